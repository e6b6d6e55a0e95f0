// The kernels of each two modes of a set at the points of quadrature, times the parameters there.

#include "volume.h"

#include <globemodes/base/log.h>
#include <globemodes/base/spherical_harmonics.h>
#include <globemodes/modes/sensitivities.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    using namespace kernels;

    /// Sets are taken together until they have so many real forms.
    constexpr std::size_t forms_at_once = 400;

    /// At the points of a cell, a column for each harmonic of a variation.
    Matrix harmonics_at(const CellPoints &points, const MeshVariation &variation)
    {
      const int least = variation.least_degree, end = variation.highest_degree + 1;
      SphericalHarmonics harmonics(end - 1);
      Matrix values(points.size(), end * end - least * least);
      for (int q = 0; q < points.size(); ++q)
      {
        harmonics.evaluate(points.reference_position[q]);
        for (int s = least, j = 0; s < end; ++s)
          for (int t = -s; t <= s; ++t)
            values(q, j++) = harmonics.value(s, t);
      }
      return values;
    }

    /// Adds a cell's part: a row for each form, and a column for each parameter.
    void add_cell(const Subject &subject,
                  const ModeEnergy &energy,
                  const MeshVariation &variation,
                  const std::function<const Matrix &()> &distant,
                  Matrix &sums)
    {
      const CellPoints &points = energy.site.sides[0];
      std::vector<double> radii = points.radius;
      for (double &radius : radii)
        radius *= variation.before.units().length;
      const Matrix shapes = variation.shapes(radii);
      if (std::all_of(shapes.data(), shapes.data() + shapes.size(),
                      [](const double x) { return x == 0; }))
        return;

      // The gradient of the density is among its distant effects.
      Site from = energy.site, to = energy.site;
      const int degree = subject.operators.unknowns().degree();
      from.sides[0].material = variation.before.cell_quadrature(points.cell, degree).material;
      to.sides[0].material = variation.after.cell_quadrature(points.cell, degree).material;
      std::vector<double> masses(points.size());
      for (int q = 0; q < points.size(); ++q)
      {
        const double more = to.sides[0].material[q].density - from.sides[0].material[q].density;
        to.sides[0].material[q].density_gradient = from.sides[0].material[q].density_gradient;
        add_vertical(-4 * pi * Units::G * more, to.gravity[q]);
        masses[q] = more * points.weight[q];
      }
      Matrix kernels(points.size(), sums.rows());
      for (std::size_t list = 0; list < subject.terms.size(); ++list)
        if (any_applies(subject.terms[list], from.patch))
          kernels.add(1, energy.of(Integrand::change(from, to, subject.terms[list], 1), list));
      if (std::any_of(masses.begin(), masses.end(), [](const double x) { return x != 0; }))
      {
        const Matrix &per_mass = distant();
        for (int j = 0; j < kernels.columns(); ++j)
          for (int q = 0; q < kernels.rows(); ++q)
            kernels(q, j) += masses[q] * per_mass(q, j);
      }

      const Matrix harmonics = harmonics_at(points, variation);
      for (int shape = 0; shape < shapes.columns(); ++shape)
        if (std::any_of(shapes.column(shape), shapes.column(shape + 1),
                        [](const double x) { return x != 0; }))
        {
          Matrix values = harmonics;
          for (int j = 0; j < values.columns(); ++j)
            for (int q = 0; q < values.rows(); ++q)
              values(q, j) *= shapes(q, shape);
          gemm('T', 'N', sums.rows(), values.columns(), points.size(), 1 / variation.step,
               kernels.data(), points.size(), values.data(), points.size(), 1.,
               sums.column(shape * values.columns()), sums.rows());
        }
    }

    /// For each variation. A complex form is two real ones, its real and its imaginary part.
    std::vector<Matrix> of_sets(const ModeOperators &operators,
                                const ModeSet &set,
                                const TermLists &terms,
                                const std::vector<std::vector<int>> &sets,
                                const std::vector<MeshVariation> &variations,
                                const int gravity_degree)
    {
      std::vector<int> modes;
      for (const std::vector<int> &members : sets)
        modes.insert(modes.end(), members.begin(), members.end());
      const WeakForm form = operators.weak_form(true);
      const Eigenvectors vectors = eigenvectors(operators, form.space(), set, modes);
      Subject subject = {operators, form, vectors, terms.lists};
      subject.factors.resize(terms.lists.size());
      int first = 0;
      for (const std::vector<int> &members : sets)
      {
        const int n = members.size();
        for (int k = 0; k < 2 * n * n; ++k)
          subject.pairs.push_back({first + k / 2 % n, first + k / 2 / n});
        for (std::size_t list = 0; list < terms.lists.size(); ++list)
        {
          const ComplexMatrix factors = operators.body().units().frequency_in_mhz(1) *
                                        terms.factors(list, pick(set.modes, members), vectors);
          for (int k = 0; k < 2 * n * n; ++k)
            subject.factors[list].push_back(factors.data()[k / 2] *
                                            (k % 2 == 0 ? 1 : Complex(0, -1)));
        }
        first += n;
      }

      std::vector<Matrix> sums;
      bool changes_density = false;
      for (const MeshVariation &variation : variations)
      {
        const int end = variation.highest_degree + 1;
        sums.emplace_back(subject.pairs.size(),
                          variation.shapes({}).columns() *
                            (end * end - variation.least_degree * variation.least_degree));
        changes_density = changes_density || variation.changes_density;
      }
      std::optional<DistantEffects> effects;
      if (changes_density)
        effects.emplace(subject, gravity_degree);
      for (const Patch &cell : form.cells())
      {
        const ModeEnergy energy(subject, form.site(cell));
        Matrix per_mass;
        const auto distant = [&]() -> const Matrix &
        { return per_mass.size() > 0 ? per_mass : per_mass = effects.value()(energy); };
        for (std::size_t v = 0; v < variations.size(); ++v)
          add_cell(subject, energy, variations[v], distant, sums[v]);
      }
      for (Matrix &sum : sums)
        mpi::sum(sum.data(), sum.size(), operators.body().comm());
      return sums;
    }
  } // namespace

  std::vector<std::vector<ComplexMatrix>> mesh_sensitivities(
    const ModeOperators &operators,
    const ModeSet &set,
    const TermLists &terms,
    const std::vector<std::vector<int>> &sets,
    const std::vector<MeshVariation> &variations,
    const int gravity_degree)
  {
    const logging::Phase phase("kernels");
    std::vector<std::vector<ComplexMatrix>> all(variations.size());
    for (auto next = sets.begin(); next != sets.end() && !variations.empty();)
    {
      std::vector<std::vector<int>> batch;
      for (std::size_t n_forms = 0; next != sets.end() && n_forms < forms_at_once; ++next)
        n_forms += 2 * next->size() * batch.emplace_back(*next).size();
      const std::vector<Matrix> sums =
        of_sets(operators, set, terms, batch, variations, gravity_degree);
      for (std::size_t v = 0; v < sums.size(); ++v)
      {
        int row = 0;
        for (const std::vector<int> &members : batch)
        {
          const int n = members.size();
          ComplexMatrix &own = all[v].emplace_back(n, n * sums[v].columns());
          for (int p = 0; p < sums[v].columns(); ++p)
            for (int k = 0; k < n * n; ++k)
              own.column(n * p)[k] = {sums[v](row + 2 * k, p), sums[v](row + 2 * k + 1, p)};
          row += 2 * n * n;
        }
      }
    }
    return all;
  }
} // namespace globemodes
