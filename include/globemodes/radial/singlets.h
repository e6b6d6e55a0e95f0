#pragma once

#include <globemodes/base/spherical_harmonics.h>
#include <globemodes/radial/radial_modes.h>

// Radial modes as fields in space, and the integrals over them. All is in SI.
namespace globemodes
{
  /// A real displacement at one point. `gradient[i][j]` is the derivative of u_i along x_j.
  struct PointField
  {
    Vector3 u;
    Matrix3 gradient;
    Vector3 potential_gradient;
  };

  /// The singlets of all degrees up to some highest, along one ray from the centre.
  class SingletRay
  {
  public:
    /// It leaves out those whose |m| is above `max_order`.
    SingletRay(int max_degree, const Vector3 &direction, int max_order = INT_MAX);

    const Vector3 &direction() const { return up; }

    /// As SphericalHarmonics has it.
    double harmonic(const int l, const int m) const { return terms[harmonics.index(l, m)].y; }

    /// The radius must be positive.
    PointField field(const RadialValues &values, double radius, int l, int m) const;

  private:
    /// Y, its gradient on the unit sphere, and the gradient of that.
    struct Term
    {
      double y;
      Vector3 slope;
      Matrix3 curvature;
    };

    SphericalHarmonics harmonics;
    Vector3 up;
    std::vector<Term> terms;
  };

  struct RadialPoint
  {
    int layer;
    double radius, weight;
  };

  /**
   * Gauss rules of `n_points` on pieces of the layers, from the centre outwards. The pieces end at
   * the `cuts`, and are short enough for waves of this frequency in mHz and of this degree.
   */
  std::vector<RadialPoint> radial_quadrature(const RadialModel &model,
                                             double frequency,
                                             int degree,
                                             int n_points,
                                             std::vector<double> cuts = {});

  /// The divergence of a singlet, over Y. In a fluid it comes from the pressure, which is smoother.
  double divergence(const RadialValues &values,
                    int l,
                    const RadialProperties &material,
                    double gravity,
                    double radius);
} // namespace globemodes
