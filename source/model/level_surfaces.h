#pragma once

#include <globemodes/base/dense.h>
#include <globemodes/base/vector3.h>
#include <globemodes/model/radial_model.h>
#include <globemodes/model/spin.h>

#include <functional>

namespace globemodes::internal
{
  /**
   * The semi-axes of an ellipsoid of unit mean radius with this flattening (a - c)/a. It is a
   * spheroid, or has the proportions that a locked moon has to first order.
   */
  Vector3 first_order_axes(double flattening, bool triaxial);

  /**
   * The surfaces of equal density of a planet that is symmetric about its equator, and either about
   * z or about the planes x = 0 and y = 0. Each has the volume of the radial model's sphere that it
   * stands for.
   */
  class LevelSurfaces
  {
  public:
    /// They begin as ellipsoids of this flattening at each radius, in metres. The inverse square of
    /// a surface's distance from the centre is a sum of harmonics, up to degree 2 for an ellipsoid.
    LevelSurfaces(const RadialModel &model,
                  const std::function<double(double)> &flattening,
                  int shape_degree = 2,
                  bool triaxial = false);

    enum class Outcome
    {
      balanced,
      flies_apart,
      diverges
    };

    /// Moves them until each has one potential of gravity and spin. Throws InputError for a flow
    /// that is not finite.
    Outcome balance(const Spin &spin, double G);

    /// The distance of a surface from the centre over its mean radius, along a unit vector.
    double stretch(double radius, const Vector3 &direction) const;

    /// The factor of P_2(cos colatitude) in that.
    double degree_two(double radius) const;

    /// How far balance() leaves a point from its level, in parts of its distance from the centre.
    double imbalance() const { return largest_miss; }

    /// Once they are in balance: how fast the potential grows with the mean radius, in m/s^2.
    double gravity(double radius) const;

    /// J_n on the equatorial radius, for n = 2, 4 and so on.
    std::vector<double> harmonics(int count) const;

  private:
    /// The surface at or above a radius over the planet's, from the second on.
    int level_above(double s) const;

    /// The integrals of density times r^n Y inside each surface, and times r^(-n - 1) Y outside
    /// it, in powers of its mean radius: a row for each harmonic, and a column for each surface.
    std::array<Matrix, 2> moments() const;

    double radius, mean_density, largest_miss = 0;
    /// Over the planet's: the mean radii, from the centre; and the mean density under each.
    std::vector<double> levels, densities;
    /// In m^2/s^2, with the sign of gravity's work.
    std::vector<double> potentials;

    /// A real harmonic in Schmidt's norm, which is P_n for the order 0.
    struct Harmonic
    {
      int degree, order;
      double operator()(const Vector3 &direction) const;
    };

    /// Those that the symmetry allows, by ascending degree.
    std::vector<Harmonic> terms;

    /// A rule for means over the sphere, and the harmonics at its points, a row for each.
    std::vector<Vector3> directions;
    std::vector<double> weights;
    Matrix legendre;

    /// A column for each surface: its stretch at those points, and the factors of the first
    /// harmonics in the inverse square of that.
    Matrix stretches, coefficients;

    /// Brings the stretches to that form, and to their volumes.
    void smooth();
  };
} // namespace globemodes::internal
