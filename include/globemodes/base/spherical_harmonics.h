#pragma once

#include <globemodes/base/vector3.h>

#include <algorithm>
#include <climits>
#include <vector>

namespace globemodes
{
  /**
   * The real spherical harmonics up to some degree in one direction, with unit norm on the sphere
   * and no Condon-Shortley sign: Y_lm goes as cos(m phi) for m >= 0 and as sin(|m| phi) for m < 0,
   * so that Y_11, Y_1,-1 and Y_10 are positive multiples of x, y and z.
   */
  class SphericalHarmonics
  {
  public:
    /// It leaves out those whose |m| is above `max_order`.
    explicit SphericalHarmonics(int max_degree, int max_order = INT_MAX);

    /// One of them alone.
    static double single(int l, int m, const Vector3 &x);

    /// Evaluates all of them in the direction of `x`, poles included. The origin counts as +z.
    void evaluate(const Vector3 &x);

    /// The unit vector of that direction.
    const Vector3 &direction() const { return unit; }

    double value(const int l, const int m) const { return values[index(l, m)]; }

    /// The gradient on the unit sphere, in Cartesian components.
    const Vector3 &gradient(const int l, const int m) const { return gradients[index(l, m)]; }

    /// The place of one among all, degree by degree; and their number.
    int index(const int l, const int m) const
    {
      const int left_out = std::max(l - max_order, 0);
      return l * (l + 1) - left_out * left_out + m;
    }
    int size() const { return index(max_degree, max_order) + 1; }

  private:
    int max_degree, max_order;
    Vector3 unit;

    /// The factors of the recurrence in l, at index(l, m).
    std::vector<double> factors;
    std::vector<double> values;
    std::vector<Vector3> gradients;
  };
} // namespace globemodes
