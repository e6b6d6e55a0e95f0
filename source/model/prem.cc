#include "prem.h"

#include "polynomial_layer.h"

namespace globemodes::internal
{
  namespace
  {
    /// The polynomials of Dziewonski and Anderson (1981), "Preliminary reference Earth model".
    std::vector<PolynomialRegion> prem_regions()
    {
      std::vector<PolynomialRegion> regions;
      const auto add = [&](const double outer_radius, const Polynomial &density,
                           const Polynomial &vp, const Polynomial &vs, const double q_mu)
      {
        const double inner_radius = regions.empty() ? 0 : regions.back().outer_radius;
        regions.push_back(
          {inner_radius, outer_radius, 6371e3, density, vp, vp, vs, vs, {1}, {57823}, {q_mu}});
      };

      // Inner and outer core.
      add(1221.5e3, {13.0885, 0, -8.8381}, {11.2622, 0, -6.3640}, {3.6678, 0, -4.4475}, 84.6);
      regions.back().q_kappa = {1327.7};
      add(3480e3, {12.5815, -1.2638, -3.6426, -5.5281}, {11.0487, -4.0362, 4.8023, -13.5732}, {},
          0);

      // Lower mantle.
      const Polynomial density = {7.9565, -6.4761, 5.5283, -3.0807};
      add(3630e3, density, {15.3891, -5.3181, 5.5242, -2.5514}, {6.9254, 1.4672, -2.0834, 0.9783},
          312);
      add(5600e3, density, {24.9520, -40.4673, 51.4832, -26.6419},
          {11.1671, -13.7818, 17.4575, -9.2777}, 312);
      add(5701e3, density, {29.2766, -23.6027, 5.5242, -2.5514},
          {22.3459, -17.2473, -2.0834, 0.9783}, 312);

      // Transition zone.
      add(5771e3, {5.3197, -1.4836}, {19.0957, -9.8672}, {9.9839, -4.9324}, 143);
      add(5971e3, {11.2494, -8.0298}, {39.7027, -32.6166}, {22.3512, -18.5856}, 143);
      add(6151e3, {7.1089, -3.8045}, {20.3926, -12.2569}, {8.9496, -4.4597}, 143);

      // The low-velocity zone and the lid, which differ in Q alone.
      for (const auto &[outer_radius, q_mu] : {std::pair(6291e3, 80.), std::pair(6346.6e3, 600.)})
      {
        add(outer_radius, {2.6910, 0.6924}, {0.8317, 7.2180}, {5.8582, -1.4678}, q_mu);
        regions.back().vph = {3.5908, 4.6172};
        regions.back().vsh = {-1.0839, 5.7176};
        regions.back().eta = {3.3687, -2.4778};
      }

      // Crust and ocean.
      add(6356e3, {2.9}, {6.8}, {3.9}, 600);
      add(6368e3, {2.6}, {5.8}, {3.2}, 600);
      add(6371e3, {1.02}, {1.45}, {}, 0);
      return regions;
    }

    RadialModel make_model(const std::string &name,
                           const std::vector<PolynomialRegion> &regions,
                           const double reference_period)
    {
      std::vector<RadialLayer> layers;
      for (const PolynomialRegion &region : regions)
        layers.push_back(region.layer());
      RadialModelSource source;
      source.format = "built in";
      source.interpolation = "the polynomials of Dziewonski and Anderson (1981)";
      source.reference_period = reference_period;
      return {name, std::move(layers), std::move(source)};
    }
  } // namespace

  RadialModel prem(const std::string &name)
  {
    return make_model(name, prem_regions(), 1);
  }

  RadialModel isotropic_prem(const std::string &name)
  {
    std::vector<PolynomialRegion> regions = prem_regions();
    regions.pop_back();
    regions.back().outer_radius = regions.back().reference_radius;
    for (PolynomialRegion &region : regions)
    {
      for (std::size_t k = 0; k < region.vpv.size(); ++k)
        region.vpv[k] = region.vph[k] = (region.vpv[k] + region.vph[k]) / 2;
      for (std::size_t k = 0; k < region.vsv.size(); ++k)
        region.vsv[k] = region.vsh[k] = (region.vsv[k] + region.vsh[k]) / 2;
      region.eta = {1};
      region.q_kappa = region.q_mu = {};
    }
    return make_model(name, regions, -1);
  }
} // namespace globemodes::internal
