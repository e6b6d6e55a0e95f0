#pragma once

#include <globemodes/base/vector3.h>
#include <globemodes/model/radial_model.h>
#include <globemodes/model/spin.h>

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace globemodes
{
  namespace internal
  {
    class LevelSurfaces;
  }

  /// The outside of a planet with an axis of symmetry, in SI.
  struct ZonalField
  {
    double equatorial_radius = 0, polar_radius = 0;
    /// J_2, J_4 and so on, on the equatorial radius.
    std::vector<double> j = std::vector<double>(6);

    /// A locked moon's semi-axis along y. Its equatorial radius is that along x.
    std::optional<double> intermediate_radius = {};
  };

  /**
   * The shape of a planet that spins about z: the sphere of each radius r becomes a level surface
   * of the same volume, whose ellipticity (a - c)/a is epsilon(r). Those of a locked moon are
   * triaxial, and longest along x. Everything is in SI.
   */
  class Figure
  {
  public:
    /**
     * Spheroids from Clairaut's equation, which is of first order in the spin. With a surface
     * ellipticity, the figure is hydrostatic only up to the top of the outermost fluid that lies
     * under a solid, and epsilon goes linearly from there to the given value; with no such fluid it
     * has that value throughout.
     *
     * Throws InputError for a spin past break-up, a moon inside its Roche limit, and an ellipticity
     * that folds the layers.
     */
    Figure(const RadialModel &model,
           double rotation_rate,
           double G,
           std::optional<double> surface_ellipticity = {},
           bool locked = false);

    /// The hydrostatic figure to all orders. Throws InputError if there is none, or none is found.
    static Figure hydrostatic(const RadialModel &model, const Spin &spin, double G);

    /// `model` is the one that it was made for.
    ZonalField field(const RadialModel &model) const;

    /// Whether it is the hydrostatic figure to all orders. Only then is there gravity().
    bool is_exact() const { return surfaces != nullptr; }

    /// Gravity and the centrifugal force are this times the downward gradient of the mean radius.
    double gravity(double radius) const;

    /// The factor of P_2 in a surface's distance from the centre, over its mean radius.
    double degree_two(double radius) const;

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
    /// Null for Clairaut's spheroids.
    std::shared_ptr<const internal::LevelSurfaces> surfaces;
    std::optional<double> given_ellipticity;
    double hydrostatic_top = 0;
    bool fluid_surface, locked;

    /// The semi-axes of a level surface, over its mean radius.
    Vector3 semi_axes(double radius) const;

    void solve_clairaut(const RadialModel &model);
    double clairaut_ellipticity(double radius) const;
    void check_given_ellipticity() const;
  };
} // namespace globemodes
