#include "material.h"

#include <globemodes/base/format.h>

#include <cmath>

namespace globemodes::internal
{
  RadialProperties Material::properties() const
  {
    RadialProperties p;
    p.density = density;
    p.C = density * vpv * vpv;
    p.inverse_q_kappa = inverse_q_kappa;
    if (fluid())
    {
      p.A = p.F = p.C;
      return p;
    }
    p.A = density * vph * vph;
    p.L = density * vsv * vsv;
    p.N = density * vsh * vsh;
    p.F = eta * (p.A - 2 * p.L);
    p.inverse_q_mu = inverse_q_mu;
    p.viscosity = viscosity;
    return p;
  }

  std::string unphysical(const Material &m)
  {
    if (!(m.density > 0))
      return format("the density, %g g/cm3, is not positive", m.density / 1e3);
    if (!(m.vpv > 0 && m.vph > 0))
      return format("the P speed, %g km/s, is not positive", std::fmin(m.vpv, m.vph) / 1e3);
    if (!(m.vsv >= 0 && m.vsh >= 0))
      return format("the S speed, %g km/s, is negative", std::fmin(m.vsv, m.vsh) / 1e3);
    if ((m.vsv == 0) != (m.vsh == 0))
      return "only one of vsv and vsh is zero, which is neither a fluid nor a solid";
    // The allowance is for two columns that were rounded differently.
    if (m.fluid() && std::abs(m.vph - m.vpv) > 1e-3 * m.vpv)
      return format("a fluid has one P speed, but vpv is %g and vph %g km/s", m.vpv / 1e3,
                    m.vph / 1e3);
    if (!(m.inverse_q_kappa >= 0 && m.inverse_q_mu >= 0))
      return "Q is negative";
    if (!std::isfinite(m.inverse_q_kappa + m.inverse_q_mu))
      return "Q is vanishingly small";
    if (m.vpv == m.vph && m.vsv == m.vsh && m.eta == 1 && 3 * m.vpv * m.vpv <= 4 * m.vsv * m.vsv)
      return format("vp = %g and vs = %g km/s give a negative bulk modulus (vp must exceed "
                    "1.155 vs)",
                    m.vpv / 1e3, m.vsv / 1e3);
    return unphysical(m.properties(), m.fluid());
  }

  std::string unphysical(const RadialProperties &p, const bool fluid)
  {
    if (!std::isfinite(p.density + p.A * p.C + p.F * p.F + p.L + p.N + p.density_gradient))
      return "the values are out of range";
    if (p.density <= 0)
      return "the density is not positive";
    if (!fluid && (p.L <= 0 || p.N <= 0))
      return "the shear modulus is not positive";
    if (p.C <= 0 || p.kappa() <= 0)
      return "the bulk modulus is not positive";
    if (fluid &&
        std::abs(p.A - p.C) + std::abs(p.F - p.C) + std::abs(p.L) + std::abs(p.N) > 1e-9 * p.C)
      return "the layer is fluid, which needs A = C = F and L = N = 0";
    // The allowance is for the rounding of a line that ends at zero.
    if (!(p.inverse_q_kappa > -1e-12 && p.inverse_q_mu > -1e-12))
      return "Q is negative";
    // With L, N and C positive, the elastic tensor is positive definite if (A - N) C > F^2.
    if (!fluid && (p.A - p.N) * p.C <= p.F * p.F)
      return "the speeds and eta give a negative modulus: (A - N) C must exceed F^2";
    return {};
  }

  std::string unphysical(const RadialLayer &layer, const double a, const double b)
  {
    // The profile is smooth here, so it cannot dip far between samples.
    constexpr int n_steps = 32;
    for (int i = 0; i <= n_steps; ++i)
    {
      const double r = a + (b - a) * i / n_steps;
      if (const std::string cause = unphysical(layer.profile(r), layer.fluid); !cause.empty())
        return format("at radius %.7g km %s", r / 1e3, cause.c_str());
    }
    return {};
  }
} // namespace globemodes::internal
