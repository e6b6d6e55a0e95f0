#include "real_modes.h"

#include <globemodes/analysis/attenuation.h>
#include <globemodes/model/dispersion.h>
#include <globemodes/model/voigt.h>

namespace globemodes
{
  namespace
  {
    /// Adds the integral of kappa/Q_kappa (div u)^2 + 2 mu/Q_mu |dev e(u)|^2 for each vector.
    void add_solid_loss(const CellPoints &points,
                        const int degree,
                        const Matrix &u,
                        std::vector<double> &loss)
    {
      std::array<Matrix, 3> slopes = points.gradients(degree);
      for (Matrix &slope : slopes)
        slope = product(slope, u);
      std::vector<double> of_compression, of_shear;
      for (int q = 0; q < points.size(); ++q)
      {
        const MaterialPoint &material = points.material[q];
        const auto [kappa, mu] = voigt_averages(material.stiffness.voigt);
        of_shear.push_back(points.weight[q] * mu * material.inverse_q_mu);
        of_compression.push_back(points.weight[q] * kappa * material.inverse_q_kappa -
                                 2 * of_shear[q] / 3);
      }
      for (std::size_t j = 0; j < loss.size(); ++j)
      {
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (int q = 0; q < points.size(); ++q)
        {
          const auto d = [&](const int i, const int k) { return slopes[k](q, 3 * j + i); };
          const double xx = d(0, 0), yy = d(1, 1), zz = d(2, 2), xy = d(0, 1) + d(1, 0),
                       xz = d(0, 2) + d(2, 0), yz = d(1, 2) + d(2, 1);
          sum += of_compression[q] * (xx + yy + zz) * (xx + yy + zz) +
                 of_shear[q] * (2 * (xx * xx + yy * yy + zz * zz) + xy * xy + xz * xz + yz * yz);
        }
        loss[j] += sum;
      }
    }

    /// The same in a fluid, where kappa div u = -(p + rho g . u). The fields are at the points.
    void add_fluid_loss(const CellPoints &points,
                        const std::vector<GravityPoint> &gravity,
                        const Matrix &u,
                        const Matrix &p,
                        std::vector<double> &loss)
    {
      for (std::size_t j = 0; j < loss.size(); ++j)
        for (int q = 0; q < points.size(); ++q)
        {
          const MaterialPoint &material = points.material[q];
          const double lagrangian =
            p(q, j) +
            material.density * dot(gravity[q].g, {u(q, 3 * j), u(q, 3 * j + 1), u(q, 3 * j + 2)});
          loss[j] += points.weight[q] * material.inverse_q_kappa /
                     material.stiffness.bulk_modulus() * lagrangian * lagrangian;
        }
    }
  } // namespace

  double Attenuation::frequency(const double found_mhz, const double inverse_q) const
  {
    return reference_mhz ? dispersed_frequency(found_mhz, inverse_q, *reference_mhz, given_period)
                         : found_mhz;
  }

  // The softening of the moduli steepens the move. Where the material's Q is half the mode's, it
  // does so twice as much as frequency() takes it to.
  double Attenuation::error(const double found_mhz, const double inverse_q) const
  {
    const Attenuation unsoftened = {reference_mhz, 1e3 / reference_mhz.value_or(1)};
    return std::abs(frequency(found_mhz, inverse_q) - unsoftened.frequency(found_mhz, inverse_q));
  }

  std::vector<double> inverse_quality_factors(const ModeOperators &operators,
                                              const std::vector<double> &frequencies,
                                              const ComplexMatrix &modes)
  {
    const Body &body = operators.body();
    const Unknowns &unknowns = operators.unknowns();
    const RealModes parts(operators, modes);
    const CellwiseValues u(unknowns.displacement(), body.mesh().n_owned, parts.displacement, 3),
      p(unknowns.pressure(), body.mesh().n_owned, parts.pressure, 1);
    std::vector<double> loss(parts.n_columns());
    for (int cell = 0; cell < body.mesh().n_owned; ++cell)
    {
      // Strains have one degree less than the displacement.
      const CellPoints points = body.cell_quadrature(cell, unknowns.degree() - 1);
      if (body.is_fluid(cell))
        add_fluid_loss(points, operators.gravity()(points),
                       product(points.values(unknowns.fluid_degree()), u.by_node(cell)),
                       product(points.values(unknowns.degree()), p.by_node(cell)), loss);
      else
        add_solid_loss(points, unknowns.degree(), u.by_node(cell), loss);
    }
    mpi::sum(loss.data(), loss.size(), body.comm());
    loss = parts.by_mode(loss);
    for (std::size_t k = 0; k < loss.size(); ++k)
      loss[k] = frequencies[k] > 0 ? loss[k] / (frequencies[k] * frequencies[k]) : 0;
    return loss;
  }
} // namespace globemodes
