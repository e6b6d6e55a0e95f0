#pragma once

#include <globemodes/operators/energies.h>
#include <globemodes/operators/mode_operators.h>

namespace globemodes
{
  /**
   * Modes as real operators take them: the real parts, and then the imaginary parts unless all are
   * zero. A real symmetric form of a mode is the sum of the forms of its parts.
   */
  struct RealModes
  {
    /// Collective.
    RealModes(const ModeOperators &operators, const ComplexMatrix &modes)
      : n_modes(modes.columns())
    {
      const bool is_complex = std::any_of(modes.data(), modes.data() + modes.size(),
                                          [](const Complex &z) { return z.imag() != 0; });
      n_parts = mpi::max(is_complex ? 1 : 0, operators.body().comm()) > 0 ? 2 : 1;
      displacement = split_parts(modes).block(0, 0, modes.rows(), n_columns());
      pressure = operators.pressure_unknowns(displacement);
    }

    /// From parts that are split already. Collective.
    RealModes(const ModeOperators &operators, Vectors parts, const int n_modes)
      : n_modes(n_modes)
      , n_parts(parts.columns() / n_modes)
      , displacement(std::move(parts))
      , pressure(operators.pressure_unknowns(displacement))
    {
    }

    /// Collective.
    LocalFields on(const MixedSpace &space, const ModeOperators &operators) const
    {
      return {space, displacement, pressure,
              space.nodes(Field::potential) != nullptr
                ? operators.perturbation()->potential(displacement)
                : Vectors()};
    }

    int n_columns() const { return n_parts * n_modes; }

    /// Adds up the values of each mode's parts.
    std::vector<double> by_mode(const std::vector<double> &by_column) const
    {
      std::vector<double> result(n_modes);
      for (int j = 0; j < n_columns(); ++j)
        result[j % n_modes] += by_column[j];
      return result;
    }

    int n_modes, n_parts;
    Vectors displacement, pressure;
  };
} // namespace globemodes
