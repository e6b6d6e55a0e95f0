#include "tabulated_layer.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace globemodes::internal
{
  namespace
  {
    using Profile = std::function<RadialProperties(double)>;

    /// The interval between two knots that holds a radius, and the place t in [0, 1] within it.
    struct Segment
    {
      std::size_t i = 0;
      double width = 0, t = 0;

      Segment(const std::vector<double> &radii, const double radius)
        : i(std::upper_bound(radii.begin() + 1, radii.end() - 1, radius) - radii.begin() - 1)
        , width(radii[i + 1] - radii[i])
        , t((radius - radii[i]) / width)
      {
      }

      double line(const double lower, const double upper) const
      {
        return lower + t * (upper - lower);
      }

      /// A straight line in the logarithm; zero unless both ends are positive.
      double geometric(const double lower, const double upper) const
      {
        return lower > 0 && upper > 0 ? lower * std::pow(upper / lower, t) : 0;
      }
    };

    /// The slopes at the knots of the cubic spline through (x, y).
    std::vector<double> spline_slopes(const std::vector<double> &x, const std::vector<double> &y)
    {
      const std::size_t n = x.size() - 1;
      std::vector<double> h(n), chord(n);
      for (std::size_t i = 0; i < n; ++i)
      {
        h[i] = x[i + 1] - x[i];
        chord[i] = (y[i + 1] - y[i]) / h[i];
      }
      std::vector<double> s(n + 1, chord[0]);
      if (n == 1)
        return s;
      s[0] = chord[0] + (chord[0] - chord[1]) * h[0] / (h[0] + h[1]);
      s[n] = chord[n - 1] + (chord[n - 1] - chord[n - 2]) * h[n - 1] / (h[n - 1] + h[n - 2]);

      // A continuous second derivative gives a diagonally dominant tridiagonal system:
      //   h_i s_{i-1} + 2 (h_{i-1} + h_i) s_i + h_{i-1} s_{i+1}
      //     = 3 (h_i chord_{i-1} + h_{i-1} chord_i).
      std::vector<double> upper(n, 0.);
      for (std::size_t i = 1; i < n; ++i)
      {
        const double pivot = 2 * (h[i - 1] + h[i]) - h[i] * upper[i - 1];
        upper[i] = h[i - 1] / pivot;
        s[i] = (3 * (h[i] * chord[i - 1] + h[i - 1] * chord[i]) - h[i] * s[i - 1]) / pivot;
      }
      for (std::size_t i = n - 1; i > 0; --i)
        s[i] -= upper[i] * s[i + 1];
      return s;
    }

    class SplineProfile
    {
    public:
      SplineProfile(std::vector<double> knots, const std::vector<Material> &materials)
        : radii(std::move(knots))
        , slopes(radii.size())
      {
        for (const Material &material : materials)
          values.push_back(material.properties());
        for (const auto quantity : quantities)
        {
          std::vector<double> column;
          for (const RadialProperties &value : values)
            column.push_back(value.*quantity);
          column = spline_slopes(radii, column);
          for (std::size_t i = 0; i < radii.size(); ++i)
            slopes[i].*quantity = column[i];
        }
      }

      RadialProperties operator()(const double radius) const
      {
        const Segment at(radii, radius);
        const RadialProperties &lower = values[at.i], &upper = values[at.i + 1];
        RadialProperties p;
        for (const auto quantity : quantities)
        {
          // Hermite's cubic, y_0 + t (c_1 + t (c_2 + t c_3)).
          const double rise = upper.*quantity - lower.*quantity;
          const double c1 = at.width * slopes[at.i].*quantity;
          const double c3 = c1 + at.width * slopes[at.i + 1].*quantity - 2 * rise;
          const double c2 = rise - c1 - c3;
          p.*quantity = lower.*quantity + at.t * (c1 + at.t * (c2 + at.t * c3));
          if (quantity == &RadialProperties::density)
            p.density_gradient = (c1 + at.t * (2 * c2 + 3 * at.t * c3)) / at.width;
        }
        p.inverse_q_kappa = at.line(lower.inverse_q_kappa, upper.inverse_q_kappa);
        p.inverse_q_mu = at.line(lower.inverse_q_mu, upper.inverse_q_mu);
        p.viscosity = at.geometric(lower.viscosity, upper.viscosity);
        return p;
      }

    private:
      static constexpr std::array<double RadialProperties::*, 6> quantities = {
        &RadialProperties::density, &RadialProperties::A, &RadialProperties::C,
        &RadialProperties::F,       &RadialProperties::L, &RadialProperties::N};

      std::vector<double> radii;
      std::vector<RadialProperties> values, slopes;
    };

    struct LinearProfile
    {
      std::vector<double> radii;
      std::vector<Material> materials;

      RadialProperties operator()(const double radius) const
      {
        const Segment at(radii, radius);
        const Material &lower = materials[at.i], &upper = materials[at.i + 1];
        Material material;
        for (const auto quantity :
             {&Material::density, &Material::vpv, &Material::vph, &Material::vsv, &Material::vsh,
              &Material::eta, &Material::inverse_q_kappa, &Material::inverse_q_mu})
          material.*quantity = at.line(lower.*quantity, upper.*quantity);
        material.viscosity = at.geometric(lower.viscosity, upper.viscosity);
        RadialProperties p = material.properties();
        p.density_gradient = (upper.density - lower.density) / at.width;
        return p;
      }
    };
  } // namespace

  RadialLayer tabulated_layer(const std::vector<double> &radii,
                              const std::vector<Material> &materials,
                              const Interpolation interpolation)
  {
    return {radii.front(), radii.back(), materials.front().fluid(), radii,
            interpolation == Interpolation::spline ? Profile(SplineProfile(radii, materials))
                                                   : Profile(LinearProfile{radii, materials})};
  }
} // namespace globemodes::internal
