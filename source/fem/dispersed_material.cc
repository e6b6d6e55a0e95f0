#include "material_on_top.h"

#include <globemodes/base/units.h>
#include <globemodes/fem/anisotropy.h>
#include <globemodes/fem/dispersed_material.h>
#include <globemodes/model/dispersion.h>

namespace globemodes
{
  namespace
  {
    class DispersedMaterial : public MaterialOnTop
    {
    public:
      DispersedMaterial(std::shared_ptr<const Material> given, const double logarithm)
        : MaterialOnTop(std::move(given))
        , logarithm(logarithm)
      {
      }

      std::vector<MaterialPoint> evaluate(const MaterialSites &sites) const override
      {
        std::vector<MaterialPoint> points = below->evaluate(sites);
        for (std::size_t q = 0; q < points.size(); ++q)
          disperse(logarithm, sites.reference_position[q], points[q]);
        return points;
      }

    private:
      double logarithm;
    };
  } // namespace

  ElasticTensor lossy_tensor(const ElasticTensor &c,
                             const Vector3 &position,
                             const double inverse_q_kappa,
                             const double inverse_q_mu)
  {
    const Vector3 up = norm(position) > 0 ? position / norm(position) : Vector3{0, 0, 1};
    RadialProperties love = love_parameters(c, up);
    love.inverse_q_kappa = inverse_q_kappa;
    love.inverse_q_mu = inverse_q_mu;
    const RadialProperties lossy = lossy_part(love);
    ElasticTensor result = ElasticTensor::transversely_isotropic(
      lossy.A - inverse_q_mu * love.A, lossy.C - inverse_q_mu * love.C,
      lossy.F - inverse_q_mu * love.F, 0, 0, up);
    for (int i = 0; i < 6; ++i)
      for (int j = 0; j < 6; ++j)
        result.voigt[i][j] += inverse_q_mu * c.voigt[i][j];
    return result;
  }

  double dispersion_of(const Anelasticity::ConstantQ &q)
  {
    return q_logarithm(2 * pi / q.period, q.given_period).real();
  }

  void disperse(const double logarithm, const Vector3 &position, MaterialPoint &point)
  {
    const ElasticTensor lossy =
      lossy_tensor(point.stiffness, position, point.inverse_q_kappa, point.inverse_q_mu);
    for (int i = 0; i < 6; ++i)
      for (int j = 0; j < 6; ++j)
        point.stiffness.voigt[i][j] += logarithm * lossy.voigt[i][j];
    for (double *inverse_q : {&point.inverse_q_kappa, &point.inverse_q_mu})
      *inverse_q /= 1 + logarithm * *inverse_q;
  }

  std::shared_ptr<Material> dispersed_material(std::shared_ptr<const Material> given,
                                               const double logarithm)
  {
    return std::make_shared<DispersedMaterial>(std::move(given), logarithm);
  }
} // namespace globemodes
