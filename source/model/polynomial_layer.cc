#include "polynomial_layer.h"

namespace globemodes::internal
{
  namespace
  {
    double value(const Polynomial &p, const double x)
    {
      return p[0] + x * (p[1] + x * (p[2] + x * (p[3] + x * p[4])));
    }

    Polynomial derivative(const Polynomial &p)
    {
      return {p[1], 2 * p[2], 3 * p[3], 4 * p[4], 0};
    }
  } // namespace

  Material PolynomialRegion::material(const double radius) const
  {
    const double x = radius / reference_radius;
    const auto inverse_q = [&](const Polynomial &p)
    {
      const double q = value(p, x);
      return q_is_inverse || q == 0 ? q : 1 / q;
    };
    return {1e3 * value(density, x), 1e3 * value(vpv, x), 1e3 * value(vph, x), 1e3 * value(vsv, x),
            1e3 * value(vsh, x),     value(eta, x),       inverse_q(q_kappa),  inverse_q(q_mu)};
  }

  RadialLayer PolynomialRegion::layer() const
  {
    const auto profile = [region = *this](const double radius)
    {
      RadialProperties p = region.material(radius).properties();
      p.density_gradient = 1e3 / region.reference_radius *
                           value(derivative(region.density), radius / region.reference_radius);
      return p;
    };
    const bool fluid = vsv == Polynomial{} && vsh == Polynomial{};
    return {inner_radius, outer_radius, fluid, {inner_radius, outer_radius}, profile};
  }
} // namespace globemodes::internal
