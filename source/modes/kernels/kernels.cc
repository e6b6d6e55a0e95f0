#include "volume.h"

#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/base/text.h>
#include <globemodes/fem/dispersed_material.h>
#include <globemodes/fem/perturbed_material.h>

#include <set>

namespace globemodes
{
  namespace
  {
    using namespace kernels;

    /// The degree of the relief's kernels for a mode without a label.
    constexpr int usual_degree = 12;

    /// The kernels at the nodes of a cell, in scaled units.
    std::array<Matrix, 3> at_nodes(const Subject &subject,
                                   const DistantEffects &density,
                                   const int cell,
                                   const int degree)
    {
      Site site = {subject.form.cells()[cell],
                   {subject.operators.body().cell_nodes(cell, degree), {}},
                   {},
                   {}};
      CellPoints &points = site.sides[0];
      site.gravity = subject.operators.gravity()(points);
      points.weight.assign(points.size(), 1);
      const ModeEnergy energy(subject, site);
      // The speeds are those of the model's own period.
      const std::optional<Anelasticity::ConstantQ> &law =
        subject.operators.settings().anelasticity.q;
      const double dispersion = law ? dispersion_of(*law) : 0;
      std::array<Matrix, 3> values;
      for (int i = 0; i < 3; ++i)
        values[i] = energy.derivative(
          [&](const int q, Site &changed)
          {
            // The moduli go as the squares of the speeds, and must change by twice themselves.
            std::array<double, 3> ratios = {1, 1, 1};
            ratios[i] = i == 0 ? 2 : std::sqrt(3.);
            MaterialPoint &material = changed.sides[0].material[q];
            disperse(-dispersion, points.reference_position[q], material);
            scale_material(ratios, material);
            disperse(dispersion, points.reference_position[q], material);
            add_vertical(i == 0 ? -4 * pi * Units::G * points.material[q].density : 0,
                         changed.gravity[q]);
          },
          i == 0);

      const Matrix more = density(energy);
      for (int j = 0; j < more.columns(); ++j)
        for (int q = 0; q < more.rows(); ++q)
          values[0](q, j) += points.material[q].density * more(q, j);
      if (site.patch.where == Where::fluid)
        values[2].scale(0);
      return values;
    }
  } // namespace

  Kernels mode_kernels(const ModeOperators &operators,
                       const ModeSet &set,
                       const std::vector<int> &modes,
                       const int gravity_degree)
  {
    const logging::Phase phase("kernels");
    const Body &body = operators.body();
    const WeakForm form = operators.weak_form(true);
    const Eigenvectors vectors = eigenvectors(operators, form.space(), set, modes);
    const TermLists terms(body, operators.settings(), set.modes);
    Subject subject = {operators, form, vectors, terms.lists};
    subject.factors.resize(subject.terms.size());
    std::vector<int> degrees;
    for (const Mode &mode : pick(set.modes, modes))
    {
      const Complex omega = terms.omega(mode, vectors);
      const int k = subject.pairs.size();
      subject.pairs.push_back({k, k});
      for (std::size_t list = 0; list < subject.terms.size(); ++list)
        subject.factors[list].push_back(
          subject.terms[list].at(0).factor_at(omega, mode.label.m) /
          (2. * omega * body.units().angular_frequency(mode.frequency_mhz)));
      degrees.push_back(mode.label.l < 0 ? usual_degree : 2 * mode.label.l + 2);
    }

    const DistantEffects density(subject, gravity_degree);
    Kernels result = {modes,
                      operators.unknowns().degree(),
                      {},
                      relief_kernels(subject, density.through_gravity, degrees)};
    for (int cell = 0; cell < body.mesh().n_owned; ++cell)
    {
      const std::array<Matrix, 3> values = at_nodes(subject, density, cell, result.degree);
      Matrix &nodal = result.volume.emplace_back(3 * modes.size(), values[0].rows());
      for (int q = 0; q < nodal.columns(); ++q)
        for (int row = 0; row < nodal.rows(); ++row)
          nodal(row, q) = values[row % 3](q, row / 3) * std::pow(1e3 / body.units().length, 3);
    }
    return result;
  }

  std::vector<int> named_modes(const std::string &text, const std::vector<Mode> &modes)
  {
    std::set<int> named;
    for (const std::string &word : split_fields(text, ','))
    {
      bool is_known = word.empty();
      for (std::size_t i = 0; i < modes.size() && !word.empty(); ++i)
        if (has_sensitivity(modes[i]) &&
            (lower_case(word) == lower_case(modes[i].label.label) || word == std::to_string(i + 1)))
        {
          named.insert(i);
          is_known = true;
        }
      if (!is_known)
        logging::warn(
          format("Output/Kernels: no mode of the band that rings has the label or the index %s",
                 quote(word).c_str()));
    }
    return {named.begin(), named.end()};
  }
} // namespace globemodes
