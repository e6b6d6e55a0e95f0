#pragma once

#include <globemodes/fem/material.h>
#include <globemodes/model/lateral_fields.h>
#include <globemodes/model/radial_model.h>

// The ways in which a solid's tensor is made anisotropic: see doc/anisotropy.md.
namespace globemodes
{
  inline void add_tensor(const double factor, const ElasticTensor &more, ElasticTensor &sum)
  {
    for (int i = 0; i < 6; ++i)
      for (int j = 0; j < 6; ++j)
        sum.voigt[i][j] += factor * more.voigt[i][j];
  }

  /// Love's parameters of the tensor's mean over all turns about an axis.
  RadialProperties love_parameters(const ElasticTensor &c, const Vector3 &axis);

  /// The unit vectors of r, theta and phi. A pole counts as lying on the meridian of x.
  Matrix3 spherical_frame(const Vector3 &position);

  /// The tensor that has these constants along these three unit vectors.
  ElasticTensor from_frame(const ElasticTensor &c, const Matrix3 &axes);

  /// Multiplies vsv, vsh, vpv, vph and eta about an axis by these ratios.
  void scale_about(const Vector3 &axis, const std::array<double, 5> &ratios, ElasticTensor &c);

  /// The tensor changes of `cartesian` and `spherical` are multiples of this, in Pa.
  constexpr double unit_of_moduli = 1e11;

  /// A field of anisotropy in which the tensor is linear.
  struct AnisotropicField
  {
    enum class Kind
    {
      /// Of cylindrical anisotropy about `axis`.
      alpha,
      beta,
      gamma,
      /// The terms of vsv in cos(2 psi) and sin(2 psi).
      gc,
      gs,
      /// One of the 21 constants, which `row` and `column` name in Voigt's order.
      cartesian,
      spherical
    };

    Kind kind = Kind::alpha;
    VolumeField field;

    /// A unit vector at each position, in metres.
    std::function<Vector3(const Vector3 &x)> axis = nullptr;
    bool has_fixed_axis = true;
    int row = 0, column = 0;

    /// The name or the tag of the one region of a mesh that it changes, in lower case; or empty.
    std::string region = {};

    /// What a value of 1 adds to this tensor, at a position in metres.
    ElasticTensor pattern(const ElasticTensor &c, const Vector3 &position) const;
  };
} // namespace globemodes
