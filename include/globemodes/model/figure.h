#pragma once

#include <globemodes/base/vector3.h>
#include <globemodes/model/radial_model.h>

#include <optional>
#include <string>
#include <vector>

namespace globemodes
{
  /**
   * The shape of a planet that spins about z: the sphere of each radius r becomes a spheroid of
   * the same volume, whose ellipticity (a - c)/a is epsilon(r). Everything is in SI.
   */
  class Figure
  {
  public:
    /**
     * The hydrostatic figure, from Clairaut's equation. With a surface ellipticity, the figure is
     * hydrostatic only up to the top of the outermost fluid that lies under a solid, and epsilon
     * goes linearly from there to the given value; with no such fluid it has that value throughout.
     *
     * Throws InputError for a spin past break-up, and for an ellipticity that folds the layers.
     */
    Figure(const RadialModel &model,
           double rotation_rate,
           double G,
           std::optional<double> surface_ellipticity = {});

    /// Beyond the surface it keeps its value there.
    double ellipticity(double radius) const;

    /// Takes a point of the spherical planet to the flattened one. Volumes between level
    /// surfaces are kept, and with them the mass.
    Vector3 deform(const Vector3 &x) const;

    /// Omega^2 R^3 / (G M).
    double spin_parameter() const { return spin; }

    /// Clairaut's value at the surface, whatever ellipticity was given.
    double hydrostatic_ellipticity() const { return ellipticities.back(); }

    /// The rotation rate at which this planet's equator would be in orbit.
    double break_up_rate() const { return break_up; }

    /// Sentences with figures, if the spin is too fast for first-order theory or a given
    /// ellipticity takes an open ocean far from hydrostatic balance.
    std::vector<std::string> warnings() const;

  private:
    /// Clairaut's solution and its slope at ascending radii.
    std::vector<double> radii, ellipticities, slopes;

    double spin, break_up;
    std::optional<double> given_ellipticity;
    double hydrostatic_top = 0;
    bool fluid_surface;

    void solve_clairaut(const RadialModel &model);
    double clairaut_ellipticity(double radius) const;
    void check_given_ellipticity() const;
  };
} // namespace globemodes
