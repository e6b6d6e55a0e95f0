#pragma once

#include <globemodes/base/dense.h>
#include <globemodes/model/rheology.h>
#include <globemodes/radial/radial_modes.h>

#include <functional>
#include <vector>

namespace globemodes
{
  /**
   * A potential W = (r/R)^n Y lifts the surface by h W/g, moves it sideways by l grad_1 W/g, and
   * adds the potential k W. Time goes as exp(i omega t).
   */
  struct LoveNumbers
  {
    Complex h, l, k;

    /// `a` times these, and `b` times the others.
    LoveNumbers combined(const double a, const double b, const LoveNumbers &other) const
    {
      return {a * h + b * other.h, a * l + b * other.l, a * k + b * other.k};
    }

    /// The largest difference of any of the three.
    double distance(const LoveNumbers &other) const
    {
      return std::max({std::abs(h - other.h), std::abs(l - other.l), std::abs(k - other.k)});
    }
  };

  /// What forces a planet, apart from its harmonic.
  struct Forcing
  {
    /// A mass on the surface, whose own potential is W. Else W is a tide.
    bool is_load = false;
    /// In rad/s; zero is the static limit.
    double omega = 0;
  };

  /// The answer of a spherical planet to W = 1 m^2/s^2 times a harmonic of unit norm.
  struct RadialResponse
  {
    int degree = 0;
    LoveNumbers love;
    /// Their distance from those of elements of one degree less.
    double error = 0;
    /// The mean rate of heating, in W.
    double heat = 0;
    /// The kinetic energy over the work. Near a mode at omega_0 it is omega^2/|omega_0^2 -
    /// omega^2|.
    double amplification = 0;
    /// Among a fluid's undertones, how far the numbers are from those with a neutral fluid.
    double stratification = 0;
    /// The real and the imaginary part of the deformation. Their potentials include the forcing's.
    std::array<std::function<RadialValues(int layer, double radius)>, 2> fields;
  };

  /**
   * For each of the ascending degrees, with full gravity. The model's layers must end where the
   * laws do: see zoned_model(). Degree 1 is in the frame of the planet's own centre of mass.
   */
  std::vector<RadialResponse> radial_responses(const RadialModel &model,
                                               const Rheology &rheology,
                                               double G,
                                               const Forcing &forcing,
                                               const std::vector<int> &degrees);

  /// Whether a fluid with this largest |N^2| is stratified too strongly for any grid at a
  /// frequency.
  bool is_overstratified(double n_squared, double omega);
} // namespace globemodes
