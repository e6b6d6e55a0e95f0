#pragma once

#include <globemodes/base/plugin.h>
#include <globemodes/base/vector3.h>

#include <functional>
#include <memory>
#include <string>

namespace globemodes
{
  /**
   * Makes a function of position, in metres, known by a name that may stand wherever a formula
   * may: in `Model/Perturbation`, `Model/Topography` and `Model/Crust`. It returns what the formula
   * would, such as a relative change of vs, or km of relief.
   */
  using PerturbationPlugin = Plugin<std::function<double(const Vector3 &x)>>;

  /**
   * A user's function of position: the name of a PerturbationPlugin, or a text in muparser's
   * syntax. It may use `x`, `y`, `z`, `r`, `s` (from the axis) and `depth` in km, `theta` and `phi`
   * in radians, `lat` and `lon` in degrees, `pi`, `pow(a, b)`, and `Y(l, m)` for a function of
   * SphericalHarmonics. Copies share their state: use one thread.
   */
  class Formula
  {
  public:
    /// Depths count from `surface_radius`, in metres. Throws InputError, beginning with `origin`.
    Formula(const std::string &text, const std::string &origin, double surface_radius);

    /// At a point given in metres. It throws nothing, but need not be finite.
    double operator()(const Vector3 &x) const;

    /// Whether it uses no harmonic, and no variables but these. A plug-in may use any.
    bool uses_only(const std::vector<std::string> &variables) const;

  private:
    struct State;
    std::shared_ptr<State> state;
  };
} // namespace globemodes
