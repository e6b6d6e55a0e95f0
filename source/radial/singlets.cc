#include <globemodes/base/quadrature.h>
#include <globemodes/radial/singlets.h>

#include <algorithm>

namespace globemodes
{
  // Second derivatives are central differences of the first, which err by about 1e-9.
  SingletRay::SingletRay(const int max_degree, const Vector3 &direction, const int max_order)
    : harmonics(max_degree, max_order)
    , terms(harmonics.size())
  {
    const auto for_terms = [&](const Vector3 &x, const auto &work)
    {
      harmonics.evaluate(x);
      for (int l = 0; l <= max_degree; ++l)
        for (int m = -std::min(l, max_order); m <= std::min(l, max_order); ++m)
          work(terms[harmonics.index(l, m)], harmonics.value(l, m), harmonics.gradient(l, m));
    };
    for_terms(direction,
              [](Term &term, const double y, const Vector3 &slope) {
                term = {y, slope, {}};
              });
    up = harmonics.direction();

    const double step = 1e-4 / (max_degree + 1);
    for (const Vector3 &t : tangents(up))
      for (const double sign : {-1., 1.})
        for_terms(up + sign * step * t,
                  [&](Term &term, double, const Vector3 &slope)
                  {
                    for (int i = 0; i < 3; ++i)
                      term.curvature[i] += sign * slope[i] / (2 * step) * t;
                  });
  }

  // u = U Y n + V B/k - W n x B/k, where n is the direction and B the slope of Y. On the unit
  // sphere the gradient of n is 1 - n n.
  PointField SingletRay::field(const RadialValues &f,
                               const double radius,
                               const int l,
                               const int m) const
  {
    const auto &[y, b, curvature] = terms[harmonics.index(l, m)];
    const double over_k = l > 0 ? 1 / std::sqrt(l * (l + 1.)) : 0, over_r = 1 / radius;
    const Vector3 c = cross(up, b), along = f.dU * y * up + over_k * (f.dV * b - f.dW * c);
    PointField result;
    result.u = f.U * y * up + over_k * (f.V * b - f.W * c);
    result.potential_gradient = f.d_potential * y * up + f.potential * over_r * b;

    const Matrix3 level = {Vector3{1, 0, 0} - up.x * up, Vector3{0, 1, 0} - up.y * up,
                           Vector3{0, 0, 1} - up.z * up};
    for (int i = 0; i < 3; ++i)
    {
      const int j = (i + 1) % 3, k = (i + 2) % 3;
      Vector3 across = f.U * (up[i] * b + y * level[i]) + f.V * over_k * curvature[i];
      if (f.W != 0)
        across -= f.W * over_k *
                  (b[k] * level[j] - b[j] * level[k] + up[j] * curvature[k] - up[k] * curvature[j]);
      result.gradient[i] = along[i] * up + over_r * across;
    }
    return result;
  }

  std::vector<RadialPoint> radial_quadrature(const RadialModel &model,
                                             const double frequency,
                                             const int degree,
                                             const int n_points,
                                             std::vector<double> cuts)
  {
    cuts.push_back(HUGE_VAL);
    std::sort(cuts.begin(), cuts.end());
    const LineRule rule = gauss_rule(n_points);
    std::vector<RadialPoint> points;
    for (int index = 0; index < model.n_layers(); ++index)
    {
      const RadialLayer &layer = model.layers()[index];
      const RadialProperties p =
        model.properties(index, (layer.inner_radius + layer.outer_radius) / 2);
      const double wavenumber =
        std::max(from_mhz(frequency) * std::sqrt(p.density / (layer.fluid ? p.C : p.L)),
                 std::clamp(degree, 4, 2000) / model.radius());
      double from = layer.inner_radius;
      for (const double cut : cuts)
        if (const double to = std::min(cut, layer.outer_radius); to > from + 1e-9 * model.radius())
        {
          const int n_pieces = std::ceil((to - from) * wavenumber / (0.45 * n_points));
          const double width = (to - from) / n_pieces;
          for (int piece = 0; piece < n_pieces; ++piece)
            for (int q = 0; q < n_points; ++q)
              points.push_back(
                {index, from + width * (piece + rule.points[q]), width * rule.weights[q]});
          from = to;
        }
    }
    return points;
  }

  double divergence(const RadialValues &f,
                    const int l,
                    const RadialProperties &material,
                    const double gravity,
                    const double radius)
  {
    return material.L == 0 ? (material.density * gravity * f.U - f.pressure) / material.kappa()
                           : f.dU + (2 * f.U - std::sqrt(l * (l + 1.)) * f.V) / radius;
  }
} // namespace globemodes
