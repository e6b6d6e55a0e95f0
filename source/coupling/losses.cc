// Q is a weak term among the modes of the core, as in 3-D. The same reference correction then gives
// the radial model its true roots, and so brings in creep, and the modes far from the band.

#include "steps.h"

#include <globemodes/base/rough_dense.h>
#include <globemodes/model/rheology.h>
#include <globemodes/physics/physics.h>
#include <globemodes/roots/correction.h>

#include <algorithm>
#include <numeric>

namespace globemodes::coupling
{
  namespace
  {
    /// x^H B x for each column.
    std::vector<double> energies(const Matrix &matrix, const ComplexMatrix &x)
    {
      std::vector<double> result;
      for (const Complex energy :
           column_products(x, join_parts(matrix * split_parts(x)), MPI_COMM_SELF))
        result.push_back(energy.real());
      return result;
    }

    /// The rows of the corrected multiplets' singlets among the near ones.
    std::vector<int> corrected_rows(const std::vector<RadialMode> &basis, const Slice &slice)
    {
      std::vector<int> rows;
      int row = 0;
      for (const int k : slice.near)
        for (const int end = row + basis[k].n_singlets(); row < end; ++row)
          if (std::binary_search(slice.corrected.begin(), slice.corrected.end(), k))
            rows.push_back(row);
      return rows;
    }

    /// 1/Q is the energy of the loss over omega^2, with what the true radial modes have more.
    void add_first_order_q(const Matrix &of_planet,
                           const Matrix &of_sphere,
                           const SphereOnSinglets &sphere,
                           const std::vector<RadialMode> &truth,
                           const ComplexMatrix &parts,
                           const ComplexMatrix &in_sphere,
                           Roots &solution)
    {
      std::vector<double> missed = energies(of_sphere, sphere.exact_vectors);
      auto singlet = missed.begin();
      for (const RadialMode &mode : truth)
        for (int m = 0; m < mode.n_singlets(); ++m, ++singlet)
          *singlet =
            std::pow(from_mhz(mode.frequency), 2) * (mode.inverse_q - mode.damping) - *singlet;
      missed = by_shares(adjoint_product(sphere.exact_vectors, in_sphere), missed);
      const std::vector<double> own = energies(of_planet, parts);
      for (std::size_t k = 0; k < own.size(); ++k)
        solution.modes[k].inverse_q +=
          std::max(own[k] + missed[k], 0.) / std::pow(from_mhz(solution.modes[k].frequency_mhz), 2);
    }
  } // namespace

  LossTerms::LossTerms(const CouplingSettings &settings, const RadialModel &model_of_basis)
  {
    std::optional<Anelasticity::ConstantQ> q = settings.q;
    if (q)
      q->period = model_of_basis.source().reference_period;
    const Physics physics(q);
    terms = physics.further_terms();
    if (physics.first_order_loss)
      terms.push_back(*physics.first_order_loss);
    is_damped = physics.weak_terms_damp || physics.strong_terms_damp || settings.radial.rheology;
  }

  Roots add_further_terms(CoupledOperator &planet,
                          const Slice &slice,
                          const std::vector<Matrix> &departures,
                          const CoreModes &core,
                          SmallProblem problem)
  {
    const int n = core.modes.size();
    const bool is_corrected =
      !slice.corrected.empty() && (departures.size() > 3 || planet.is_damped());
    if (problem.terms.empty() && departures.size() == 3 && !is_corrected)
      return {core.modes, ComplexMatrix::identity(n)};

    const std::vector<RadialMode> own = pick(planet.basis(), slice.corrected);
    const std::vector<int> rows = corrected_rows(planet.basis(), slice);
    std::vector<RadialMode> truth;
    std::vector<double> squares;
    for (const int k : slice.corrected)
    {
      truth.push_back(*planet.true_mode(k));
      squares.insert(squares.end(), truth.back().n_singlets(), planet.square(k));
    }
    SphereOnSinglets sphere;
    if (is_corrected)
      sphere = {diagonal_matrix(squares),
                {},
                singlet_roots(truth, to_mhz(1)),
                own.size() > 1 ? singlet_overlaps(own, truth)
                               : ComplexMatrix::identity(squares.size())};

    const std::vector<Factor> factors = planet.factors(slice.near[0]);
    const std::vector<Matrix> of_sphere =
      departures.size() > 3 ? planet.of_sphere(slice.near) : std::vector<Matrix>();
    for (std::size_t k = 3; k < factors.size(); ++k)
    {
      problem.terms.push_back(
        {rough_adjoint_product(
           core.parts,
           join_parts(rough_product(departures[k] + of_sphere[k - 3], split_parts(core.parts)))),
         factors[k]});
      sphere.terms.push_back({to_complex(submatrix(of_sphere[k - 3], rows, rows)), factors[k]});
    }
    std::vector<int> columns(n);
    std::iota(columns.begin(), columns.end(), 0);
    const ComplexMatrix in_sphere = submatrix(core.parts, rows, columns);
    if (is_corrected)
      add_correction(sphere, in_sphere, problem);

    const SmallRoots roots = find_roots(problem);
    Roots result = {modes_of(roots, core.modes, to_mhz(1)), roots.vectors};
    if (problem.is_damped)
      result.left = roots.vectors * inverse(roots.products).adjoint();
    if (departures.size() > factors.size() && is_corrected)
      add_first_order_q(departures.back() + of_sphere.back(),
                        submatrix(of_sphere.back(), rows, rows), sphere, truth,
                        core.parts * roots.vectors, in_sphere * roots.vectors, result);
    return result;
  }
} // namespace globemodes::coupling
