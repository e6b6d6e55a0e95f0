#pragma once

#include <globemodes/base/dense.h>
#include <globemodes/model/radial_model.h>
#include <globemodes/model/spin.h>

#include <functional>

namespace globemodes::internal
{
  /**
   * The surfaces of equal density of a planet that is symmetric about z and its equator. Each has
   * the volume of the radial model's sphere that it stands for.
   */
  class LevelSurfaces
  {
  public:
    /// They begin as spheroids of this flattening at each radius, in metres. The inverse square of
    /// a
    /// surface's distance from the centre is a polynomial in mu, of degree 2 for a spheroid.
    LevelSurfaces(const RadialModel &model,
                  const std::function<double(double)> &flattening,
                  int shape_degree = 2);

    enum class Outcome
    {
      balanced,
      flies_apart,
      diverges
    };

    /// Moves them until each has one potential of gravity and spin. Throws InputError for a flow
    /// that is not finite.
    Outcome balance(const Spin &spin, double G);

    /// The distance of a surface from the centre over its mean radius, at mu = cos(colatitude).
    double stretch(double radius, double mu) const;

    /// The factor of P_2(mu) in that.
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

    /// The integrals of density times r^n P_n inside each surface, and times r^(-n - 1) P_n outside
    /// it, in powers of its mean radius: a row for each even n, and a column for each surface.
    std::array<Matrix, 2> moments() const;

    double radius, mean_density, largest_miss = 0;
    /// Over the planet's: the mean radii, from the centre; and the mean density under each.
    std::vector<double> levels, densities;
    /// In m^2/s^2, with the sign of gravity's work.
    std::vector<double> potentials;

    /// Gauss's rule for mu in the north, and the even Legendre polynomials there, a row for each.
    std::vector<double> mus, weights;
    Matrix legendre;

    /// A column for each surface: its stretch at those points, and the factors of the first
    /// polynomials in the inverse square of that.
    Matrix stretches, coefficients;

    /// Brings the stretches to that form, and to their volumes.
    void smooth();
  };
} // namespace globemodes::internal
