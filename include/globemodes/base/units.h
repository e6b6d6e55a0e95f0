#pragma once

#include <cmath>

namespace globemodes
{
  constexpr double pi = 3.14159265358979323846;

  /// CODATA 2018, in SI.
  constexpr double default_gravitational_constant = 6.67430e-11;

  /// How much of gravity the equations keep.
  enum class GravityApproximation
  {
    /// The reference field and the perturbation of the potential.
    full,
    /// The reference field alone.
    cowling,
    /// Plain elasticity and acoustics.
    none
  };

  /// From an angular frequency in 1/s.
  constexpr double to_mhz(const double angular_frequency)
  {
    return angular_frequency * 500 / pi;
  }

  /// To an angular frequency in 1/s.
  constexpr double from_mhz(const double frequency)
  {
    return frequency * pi / 500;
  }

  /**
   * The units that the solvers work in: the planet's radius, its mean density, and the time
   * 1/sqrt(pi G density), which makes G = 1/pi. Each member is its unit in SI, so dividing by
   * it scales a quantity. Models and meshes are in SI.
   */
  struct Units
  {
    double length = 1;
    double density = 1;
    double time = 1;

    /// The gravitational constant in these units.
    static constexpr double G = 1 / pi;

    static Units of_planet(const double radius, const double mean_density, const double G_in_si)
    {
      return {radius, mean_density, 1 / std::sqrt(pi * G_in_si * mean_density)};
    }

    double mass() const { return density * length * length * length; }
    double acceleration() const { return length / (time * time); }
    double modulus() const { return density * length * length / (time * time); }

    /// From a scaled angular frequency.
    double frequency_in_mhz(const double omega) const { return to_mhz(omega / time); }

    /// To a scaled angular frequency.
    double angular_frequency(const double mhz) const { return from_mhz(mhz) * time; }
  };
} // namespace globemodes
