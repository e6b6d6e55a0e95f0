#pragma once

#include <globemodes/modes/mode_set.h>

namespace globemodes
{
  class ModeOperators;

  /**
   * The planet and one of its modes at a point, in SI. The mode is normalised by its mass, and is
   * real unless the planet rotates; the motion is Re(u exp(i omega t)).
   */
  struct ModePoint
  {
    Vector3 position;

    /// The tag of the mesh's region. A generated mesh counts its shells from 1 at the centre.
    int region = 0;
    bool fluid = false;

    /// The moduli are those of the nearest isotropic material.
    double density = 0, kappa = 0, mu = 0;

    /// It points down, and includes the centrifugal force.
    Vector3 gravity;

    std::array<Complex, 3> displacement{};

    /// Entry [i][j] is the derivative of component i along axis j.
    std::array<std::array<Complex, 3>, 3> displacement_gradient{};

    /// The Eulerian perturbation; zero in a solid.
    Complex pressure;

    /// The perturbation of the gravitational potential; zero unless gravity is full.
    Complex potential;
    std::array<Complex, 3> potential_gradient{};

    double squared_displacement() const
    {
      return std::norm(displacement[0]) + std::norm(displacement[1]) + std::norm(displacement[2]);
    }
  };

  /// A quantity per unit volume. It is called on the rank that holds the point.
  using ModeIntegrand = std::function<double(const Mode &, const ModePoint &)>;

  /// The integral over the body for each mode, on every rank. Collective.
  std::vector<double> integrate_modes(const ModeOperators &operators,
                                      const ModeSet &set,
                                      const ModeIntegrand &integrand);
} // namespace globemodes
