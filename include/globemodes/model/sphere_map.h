#pragma once

#include <globemodes/base/dense.h>
#include <globemodes/base/vector3.h>

#include <array>
#include <functional>
#include <string>
#include <vector>

namespace globemodes
{
  /// The unit vector at a latitude and an east longitude, in degrees.
  Vector3 direction_at(double latitude, double longitude);

  /// The latitude, and the east longitude from 0 to 360, of a direction; in degrees.
  std::array<double, 2> latitude_longitude(const Vector3 &direction);

  /// "19.5 N 226.5 E", for messages.
  std::string place_text(const Vector3 &direction);

  /// A function on the sphere, by its coefficients in the basis of SphericalHarmonics.
  class Harmonics
  {
  public:
    explicit Harmonics(const int degree = 0)
      : max_degree(degree)
      , coefficients((degree + 1) * (degree + 1))
    {
    }

    int degree() const { return max_degree; }
    double &operator()(const int l, const int m) { return coefficients[l * (l + 1) + m]; }
    double operator()(const int l, const int m) const { return coefficients[l * (l + 1) + m]; }

    double value(const Vector3 &direction) const;

    /// The mean square over the sphere of the degrees from `first` to `last`.
    double power(int first, int last) const;

    /// Cut off above `degree`, and multiplied by exp(-taper l (l + 1) / degree^2).
    Harmonics low_pass(int degree, double taper = 0) const;

    /// Adds `factor` times another expansion, up to this one's degree.
    void add(double factor, const Harmonics &other);

  private:
    int max_degree;
    std::vector<double> coefficients;
  };

  /**
   * A function on the sphere, by its values on n rings at the colatitudes (i + 1/2) pi/n, and 2n
   * meridians from longitude 0 on. Fejer's rule on these integrates degrees below n exactly.
   */
  class SphereMap
  {
  public:
    explicit SphereMap(const int n_rings = 0)
      : values(2 * n_rings, n_rings)
    {
    }

    /// Samples a function of the direction.
    SphereMap(int n_rings, const std::function<double(const Vector3 &)> &function);

    SphereMap(int n_rings, const Harmonics &expansion);

    /// Enough rings for value() to be within 0.3% at this degree, and 1e-4 at half of it.
    static int rings_to_interpolate(int degree);

    int n_rings() const { return values.columns(); }
    double colatitude(int ring) const;
    double longitude(int meridian) const;

    /// The solid angle that each point of a ring stands for.
    double area(int ring) const;

    double mean_square() const;

    /// Exact if the function's own degree and this one add up to less than n_rings().
    Harmonics expand(int degree) const;

    /// The places in `values`, and the weights, of quintic interpolation in both angles.
    struct Stencil
    {
      std::array<int, 36> places;
      std::array<double, 36> weights;
    };
    static Stencil stencil(int n_rings, const Vector3 &direction);

    double value(const Vector3 &direction) const;

    /// A row for each meridian, and a column for each ring.
    Matrix values;
  };

  /// Writes the values at `x` of the Lagrange polynomials on `n` nodes.
  void lagrange_weights(const double *nodes, int n, double x, double *weights);
} // namespace globemodes
