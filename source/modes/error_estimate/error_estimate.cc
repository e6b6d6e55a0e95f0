#include "parts.h"

#include <globemodes/modes/error_estimate.h>

namespace globemodes
{
  namespace
  {
    /// The modes that share one pass over the cells. It bounds the memory of a wide band.
    constexpr int largest_batch = 160;

    /**
     * One degree more removes only a part of the error, taken as three quarters, and the
     * iterations stop at about nine tenths of that part.
     */
    constexpr double saturation = 1.5;

    /**
     * The fluid's displacement and pressure move omega in opposite ways, and may nearly cancel.
     * The pressure's part is known only as well as its iteration has converged.
     */
    constexpr double uncertainty = 0.1;

    std::vector<double> errors_of_squares(const ModeOperators &operators,
                                          const HighOrderPerturbation *perturbation,
                                          const std::vector<double> &frequencies,
                                          const RealModes &modes)
    {
      const estimate::Enrichment change =
        estimate::enrich(operators, perturbation, frequencies, modes);
      const std::vector<double> layers = estimate::hidden_layer_errors(operators, modes),
                                geometry = estimate::geometry_errors(operators, frequencies, modes);
      std::vector<double> errors(modes.n_modes);
      for (int k = 0; k < modes.n_modes; ++k)
      {
        const double flow = change.fluid_displacement[k], pressure = change.pressure[k];
        const double first_order = std::abs(change.consistency[k]) +
                                   std::abs(change.solid_gravity[k]) +
                                   std::abs(change.fluid_gravity[k]),
                     second_order =
                       change.solid[k] + change.potential[k] + std::abs(flow - pressure);
        errors[k] = first_order + saturation * second_order +
                    uncertainty * std::min(flow, pressure) + layers[k] + geometry[k];
      }
      return errors;
    }

    /// How far omega moves if its square falls by `change`; near zero, the root of the change.
    double error_of_root(const double omega, const double change)
    {
      return change < omega * omega ? change / (omega + std::sqrt(omega * omega - change))
                                    : std::sqrt(change);
    }
  } // namespace

  std::vector<double> estimate_errors(const ModeOperators &operators,
                                      const std::vector<double> &frequencies,
                                      const ComplexMatrix &modes)
  {
    const int n_modes = frequencies.size();
    if (n_modes == 0)
      return {};

    // The N-body rule is judged against the form of high order.
    const HighOrderPerturbation *perturbation = operators.perturbation();
    std::vector<double> errors;
    const int n_batches = (n_modes + largest_batch - 1) / largest_batch;
    for (int batch = 0; batch < n_batches; ++batch)
    {
      const int first = errors.size(), n = (n_modes - first) / (n_batches - batch);
      const std::vector<double> own(frequencies.begin() + first, frequencies.begin() + first + n);
      const std::vector<double> of_squares = errors_of_squares(
        operators, perturbation, own, RealModes(operators, modes.block(0, first, modes.rows(), n)));
      for (int k = 0; k < n; ++k)
        errors.push_back(error_of_root(own[k], of_squares[k]));
    }
    return errors;
  }
} // namespace globemodes
