#pragma once

#include "profiles.h"

#include <globemodes/physics/term.h>

// A spherical planet and its singlets along one ray from the centre, as the terms take them. All is
// in scaled units.
namespace globemodes::coupling
{
  /// The points of one run of radii, with the weights of a unit solid angle. `up` has unit length.
  Site site_on_ray(const Radii &radii,
                   const RadialModel &model,
                   double rotation_rate,
                   const Radii::Run &run,
                   const Vector3 &up);

  /// That of Love's parameters times a factor.
  ElasticTensor tensor_of(const RadialProperties &p, double factor, const Vector3 &up);

  inline constexpr std::array radial_functions = {
    &RadialValues::U,         &RadialValues::V,           &RadialValues::W,
    &RadialValues::dU,        &RadialValues::dV,          &RadialValues::dW,
    &RadialValues::potential, &RadialValues::d_potential, &RadialValues::pressure,
    &RadialValues::d_pressure};

  /// From SI.
  RadialValues scaled(RadialValues f, const Units &units);

  /// The fields of one singlet at one point.
  class SingletPoint
  {
  public:
    SingletPoint(const SingletRay &ray, const RadialValues &f, double r, int l, int m);

    double operator[](const Slot &slot) const
    {
      if (slot.field == Field::pressure)
        return slot.derivative == Slot::value ? pressure : push[slot.derivative];
      if (slot.field == Field::potential)
        return field.potential_gradient[slot.derivative];
      return slot.derivative == Slot::value ? field.u[slot.component]
                                            : field.gradient[slot.component][slot.derivative];
    }

  private:
    PointField field;
    double pressure;
    Vector3 push;
  };
} // namespace globemodes::coupling
