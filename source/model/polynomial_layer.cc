#include "polynomial_layer.h"

#include <globemodes/base/format.h>

#include <algorithm>
#include <cmath>

namespace globemodes::internal
{
  namespace
  {
    double value(const Polynomial &p, const double x)
    {
      double sum = 0;
      for (std::size_t k = p.size(); k-- > 0;)
        sum = p[k] + x * sum;
      return sum;
    }

    double slope(const Polynomial &p, const double x)
    {
      double sum = 0;
      for (std::size_t k = p.size(); k-- > 1;)
        sum = k * p[k] + x * sum;
      return sum;
    }

    bool is_zero(const Polynomial &p)
    {
      return std::all_of(p.begin(), p.end(), [](const double c) { return c == 0; });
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
    Material m = {1e3 * value(density, x), 1e3 * value(vpv, x), 1e3 * value(vph, x),
                  1e3 * value(vsv, x),     1e3 * value(vsh, x), value(eta, x),
                  inverse_q(q_kappa),      inverse_q(q_mu)};
    if (has_ratios)
    {
      m.vpv = m.vph * std::sqrt(value(vpv, x));
      m.vsh = m.vsv * std::sqrt(value(vsh, x));
    }
    return m;
  }

  RadialLayer PolynomialRegion::layer() const
  {
    const auto profile = [region = *this](const double radius)
    {
      RadialProperties p = region.material(radius).properties();
      p.density_gradient =
        1e3 / region.reference_radius * slope(region.density, radius / region.reference_radius);
      return p;
    };
    const bool fluid = is_zero(vsv) && (has_ratios || is_zero(vsh));
    return {inner_radius, outer_radius, fluid, {inner_radius, outer_radius}, profile};
  }

  std::string PolynomialRegion::fault(const double top) const
  {
    const double a = inner_radius, b = outer_radius;
    if (a != top || b <= a)
      return format("the region reaches from %.9g to %.9g km, but must begin at %.9g km and end "
                    "above that",
                    a / 1e3, b / 1e3, top / 1e3);
    if (b > 1e10 || material(a).density > 1e6 || material(a).vpv < 30)
      return "the values are those of no planet; check their units";
    constexpr int n_steps = 8;
    for (int i = 0; i <= n_steps; ++i)
    {
      const double r = a + (b - a) * i / n_steps;
      if (const std::string cause = unphysical(material(r)); !cause.empty())
        return format("in this region, at radius %.7g km, %s", r / 1e3, cause.c_str());
    }
    return unphysical(layer(), a, b);
  }
} // namespace globemodes::internal
