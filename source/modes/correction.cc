// With c the parts of the mesh's modes in the images of the radial singlets, H the sphere's
// stiffness among those, and L their exact omega^2, the corrected omega^2 are the eigenvalues of
//
//   diag(omega^2) + c^H (L - H) c + i (omega_i + omega_j) c^H D c,
//
// where D is the Coriolis matrix of the singlets less that of their images.
// L has the ocean and the dispersion in it, so their part on the sphere is taken off the diagonal.
// Images beyond the planet's band enter at second order.

#include "correction.h"

#include <globemodes/base/assignment.h>
#include <globemodes/modes/reference_modes.h>

namespace globemodes
{
  namespace
  {
    /// Modes with less than this in the images, as an ocean's waves have, stay as they are.
    constexpr double least_share = 1e-4;

    /// Structure moves the singlets beyond the band by about this share of their omega^2, so
    /// smaller gaps to them mean nothing.
    constexpr double least_gap = 0.005;

    /**
     * A remainder is a small difference, which may vanish by chance in one singlet. So each mode
     * gets the root mean square of the multiplets that it is made of.
     */
    std::vector<double> pooled(const ReferenceModes &reference,
                               const ComplexMatrix &before,
                               const ComplexMatrix &after,
                               const std::vector<double> &squares)
    {
      std::vector<double> sums(reference.multiplets.size()), weights = sums, of_singlets;
      for (int i = 0; i < before.columns(); ++i)
        for (int j = 0; j < reference.size(); ++j)
        {
          sums[reference.multiplet_of[j]] += std::norm(before(j, i)) * squares[i];
          weights[reference.multiplet_of[j]] += std::norm(before(j, i));
        }
      for (const int k : reference.multiplet_of)
        of_singlets.push_back(weights[k] > 0 ? sums[k] / weights[k] : 0);
      return by_shares(after, of_singlets);
    }

    /**
     * The mesh also mixes the modes with singlets beyond the band that was solved. To second order,
     * undoing that adds this to the matrix. `changed` is (L - H) c.
     */
    ComplexMatrix from_beyond(const ReferenceModes &reference,
                              const ComplexMatrix &c,
                              ComplexMatrix changed,
                              const ComplexMatrix &corrected)
    {
      add_product(changed, -1, c, adjoint_product(c, changed));
      const std::vector<double> held = by_shares(c.adjoint(), std::vector<double>(c.columns(), 1));
      ComplexMatrix amplitudes(changed.rows(), changed.columns());
      for (int i = 0; i < changed.columns(); ++i)
        for (int j = 0; j < changed.rows(); ++j)
          if (const double gap = corrected(i, i).real() - reference.exact[j]; held[j] < 0.5)
            amplitudes(j, i) =
              changed(j, i) * gap / (gap * gap + std::pow(least_gap * reference.exact[j], 2));
      ComplexMatrix result = adjoint_product(changed, amplitudes);
      result.add(1, result.adjoint());
      result.scale(0.5);
      return result;
    }

    /// At rest the eigenvectors are real.
    std::vector<double> diagonalise(ComplexMatrix &matrix, const bool rotating)
    {
      if (rotating)
        return hermitian_eigenproblem(matrix);
      Matrix real = split_parts(matrix).block(0, 0, matrix.rows(), matrix.columns());
      std::vector<double> eigenvalues = hermitian_eigenproblem(real);
      matrix = to_complex(real);
      return eigenvalues;
    }
  } // namespace

  std::vector<double> by_shares(const ComplexMatrix &coefficients,
                                const std::vector<double> &values)
  {
    std::vector<double> sums(coefficients.columns());
    for (int i = 0; i < coefficients.columns(); ++i)
      for (int j = 0; j < coefficients.rows(); ++j)
        sums[i] += std::norm(coefficients(j, i)) * values[j];
    return sums;
  }

  std::vector<int> origins(const ComplexMatrix &mixing)
  {
    const int n = mixing.rows();
    Matrix shares(n, n);
    for (int j = 0; j < n; ++j)
      for (int i = 0; i < n; ++i)
        shares(i, j) = std::norm(mixing(i, j)) > 1e-3 / n ? std::norm(mixing(i, j)) : 0;
    std::vector<int> rows = best_assignment(shares, std::vector<int>(n, 1));
    for (int i = 0; i < n; ++i)
      if (std::count(rows.begin(), rows.end(), i) == 0)
        *std::find(rows.begin(), rows.end(), -1) = i;
    return rows;
  }

  void correct_modes(std::shared_ptr<const ReferenceModes> reference,
                     const std::vector<Mode> &of_images,
                     const ComplexMatrix &coefficients,
                     const ModeOperators &operators,
                     ModeSet &set)
  {
    const Units &units = operators.body().units();
    const auto square = [&](const Mode &mode)
    { return std::pow(units.angular_frequency(mode.frequency_mhz), 2); };
    const std::vector<double> ones(reference->size(), 1), held = by_shares(coefficients, ones);
    std::vector<int> chosen;
    for (int i = 0; i < static_cast<int>(set.modes.size()); ++i)
    {
      set.modes[i].uncorrected_mhz = set.modes[i].frequency_mhz;
      if (set.modes[i].kind != ModeKind::rigid && held[i] > least_share)
        chosen.push_back(i);
    }
    const std::vector<Mode> old = pick(set.modes, chosen);
    const ComplexMatrix before = coefficients.select_columns(chosen);

    // A loss is omega^2 / Q.
    Matrix change = reference->stiffness;
    change.scale(-1);
    std::vector<double> shifts, losses, exact_losses;
    for (int j = 0; j < reference->size(); ++j)
    {
      change(j, j) += reference->exact[j];
      shifts.push_back(square(of_images[j]) - reference->stiffness(j, j));
      losses.push_back(square(of_images[j]) * of_images[j].inverse_q);
      exact_losses.push_back(reference->exact[j] *
                             reference->multiplets[reference->multiplet_of[j]].inverse_q);
    }
    shifts = by_shares(before, shifts);
    losses = by_shares(before, losses);
    const ComplexMatrix changed = product(to_complex(change), before);
    ComplexMatrix mixing = adjoint_product(before, changed);
    if (set.rotating)
    {
      ComplexMatrix turning =
        adjoint_product(before, product(to_complex(reference->coriolis_change), before));
      std::vector<double> omegas;
      for (const Mode &mode : old)
        omegas.push_back(std::sqrt(square(mode)));
      scale_columns(turning, omegas);
      turning.scale({0, operators.settings().rotation_rate});
      mixing.add(1, turning);
      mixing.add(1, turning.adjoint());
    }
    std::vector<double> residuals, errors;
    for (std::size_t i = 0; i < old.size(); ++i)
    {
      mixing(i, i) += square(old[i]) - shifts[i];
      losses[i] = square(old[i]) * old[i].inverse_q - losses[i];
      residuals.push_back(std::pow(old[i].residual, 2));
      errors.push_back(std::pow(old[i].error_mhz.value_or(0), 2));
    }

    mixing.add(1, from_beyond(*reference, before, changed, mixing));

    const std::vector<double> squares = diagonalise(mixing, set.rotating);
    const ComplexMatrix after = product(before, mixing);
    const std::vector<int> from = origins(mixing);
    const std::vector<double> shares = by_shares(after, ones), carried = by_shares(mixing, errors);
    errors = pooled(*reference, before, after, errors);
    residuals = by_shares(mixing, residuals);
    losses = by_shares(mixing, losses);
    exact_losses = by_shares(after, exact_losses);
    for (std::size_t k = 0; k < old.size(); ++k)
    {
      Mode &mode = set.modes[chosen[k]] = old[from[k]];
      mode.frequency_mhz = units.frequency_in_mhz(std::sqrt(std::max(squares[k], 0.)));
      mode.residual = std::sqrt(residuals[k]);
      if (mode.inverse_q > 0 && squares[k] > 0)
        mode.inverse_q = std::max(exact_losses[k] + losses[k], 0.) / squares[k];
      if (mode.error_mhz)
        mode.error_mhz = std::sqrt(errors[k] + std::max(1 - shares[k], 0.) * carried[k]);
    }
    mix_columns(set.shapes, chosen, mixing);
    set.coefficients = coefficients;
    set.coefficients.set_columns(chosen, after);
    set.reference = std::move(reference);
  }
} // namespace globemodes
