#pragma once

#include <globemodes/coupling/coupling.h>
#include <globemodes/operators/mode_operators.h>

// Splitting functions, in the convention of doc/splitting.md.
namespace globemodes
{
  /// Some modes, with the right eigenvectors x and the left ones y.
  struct Projection
  {
    /// A column for each, with its parts in some real singlets.
    ComplexMatrix right, left;

    /// i y_j^H R x_k, in 1/s.
    ComplexMatrix turning;
  };

  /// Takes the indices of the modes, and those of the radial multiplets.
  using Projector = std::function<Projection(const std::vector<int> &, const std::vector<int> &)>;

  /// Both are collective, and refer to their arguments. The modes beside the band follow the
  /// others.
  Projector projector(const CoupledModes &modes);
  Projector projector(const ModeOperators &operators,
                      const ModeSet &set,
                      const std::vector<RadialMode> &radial);

  /**
   * Those of each whole multiplet, and of each two that are strongly mixed. The labels of the set
   * refer to `radial`. The Coriolis force is left out, and so is the first order of `known`.
   */
  std::vector<SplittingFunction> splitting_functions(const ModeSet &set,
                                                     const std::vector<RadialMode> &radial,
                                                     const RadialSettings &settings,
                                                     const Departures &known,
                                                     const Projector &project);

  /// The same for coupled modes. Those beside the band help where it cuts through mixed multiplets.
  std::vector<SplittingFunction> splitting_functions(const CoupledModes &modes,
                                                     const CouplingSettings &settings);

  /// A table of observations, from decode_text(). Throws InputError.
  std::vector<SplittingFunction> parse_splitting_functions(const std::string &text,
                                                           const std::string &file_name);

  /// Over the coefficients that both have, from degree 1 on; or over those of one degree.
  struct SplittingMisfit
  {
    int count = 0;

    /// The squared norm of the difference over that of the observation, and the cosine between
    /// both.
    double misfit = 0, correlation = 0;

    /// The mean square of the differences over their errors, where there are any.
    std::optional<double> chi_squared;
  };
  SplittingMisfit misfit_of(const std::vector<SplittingFunction> &observed,
                            const std::vector<SplittingFunction> &predicted,
                            std::optional<int> degree = {});
} // namespace globemodes
