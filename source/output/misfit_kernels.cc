// The kernels are drawn on spheres of latitude and longitude, with six tetrahedra between each
// eight neighbours.

#include "vtu_file.h"

#include <globemodes/base/format.h>
#include <globemodes/base/spherical_harmonics.h>
#include <globemodes/output/jacobian_file.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    constexpr int most_spheres = 48, least_rings = 24, most_rings = 90;

    std::vector<std::int32_t> corners_of(const int n_spheres, const int n_rings)
    {
      constexpr std::array<std::array<int, 4>, 6> tetrahedra = {
        {{0, 1, 3, 7}, {0, 3, 2, 7}, {0, 2, 6, 7}, {0, 6, 4, 7}, {0, 4, 5, 7}, {0, 5, 1, 7}}};
      std::vector<std::int32_t> corners;
      for (int sphere = 0; sphere + 1 < n_spheres; ++sphere)
        for (int ring = 0; ring < n_rings; ++ring)
          for (int meridian = 0; meridian < 2 * n_rings; ++meridian)
            for (const std::array<int, 4> &tetrahedron : tetrahedra)
              for (const int corner : tetrahedron)
                corners.push_back(((sphere + corner % 2) * (n_rings + 1) + ring + corner / 2 % 2) *
                                    2 * n_rings +
                                  (meridian + corner / 4) % (2 * n_rings));
      return corners;
    }

    /// Per km^3 at one of the radii; or for relief, per km and solid angle.
    Harmonics kernel_at(const ParameterFamily &family, const ShellKernel &kernel, const int q)
    {
      Harmonics sum(family.highest_degree);
      const RadialPoint &point = kernel.points[q];
      if (!family.is_relief())
        sum.add(1e9 / (point.weight * point.radius * point.radius), kernel.values[q]);
      else
        for (const Harmonics &values : kernel.values)
          sum.add(1, values);
      return sum;
    }
  } // namespace

  void write_misfit_kernels(const OutputDirectory &directory,
                            const ParameterBasis &parameters,
                            const std::vector<ShellKernel> &kernels)
  {
    int degree = 0;
    for (const ParameterFamily &family : parameters)
      degree = std::max(degree, family.highest_degree);
    const int n_rings = std::clamp(3 * degree, least_rings, most_rings),
              n_inside = kernels[0].n_inside, n_spheres = std::min(most_spheres, n_inside);
    std::vector<Vector3> directions;
    for (int ring = 0; ring <= n_rings; ++ring)
      for (int meridian = 0; meridian < 2 * n_rings; ++meridian)
        directions.push_back(direction_at(90 - 180. * ring / n_rings, 180. * meridian / n_rings));
    SphericalHarmonics harmonics(degree);
    Matrix table(directions.size(), harmonics.size());
    for (int i = 0; i < table.rows(); ++i)
    {
      harmonics.evaluate(directions[i]);
      for (int s = 0; s <= degree; ++s)
        for (int t = -s; t <= s; ++t)
          table(i, harmonics.index(s, t)) = harmonics.value(s, t);
    }

    const auto point_of = [&](const int sphere)
    { return sphere * (n_inside - 1) / (n_spheres - 1); };
    std::vector<float> positions;
    for (int sphere = 0; sphere < n_spheres; ++sphere)
      for (const Vector3 &direction : directions)
        for (int d = 0; d < 3; ++d)
          positions.push_back(kernels[0].points[point_of(sphere)].radius / 1e3 * direction[d]);
    VtuFile file(directory, misfit_kernels_name, {positions, corners_of(n_spheres, n_rings), {}},
                 "The kernels of the misfit, per km^3; those of relief per km and solid angle. "
                 "Lengths are in km.");
    for (std::size_t k = 0; k < parameters.size(); ++k)
    {
      const ParameterFamily &family = parameters[k];
      Matrix coefficients(table.columns(), n_spheres);
      for (int sphere = 0; sphere < n_spheres; ++sphere)
      {
        const Harmonics values = kernel_at(family, kernels[k], point_of(sphere));
        for (int s = family.least_degree; s <= family.highest_degree; ++s)
          for (int t = -s; t <= s; ++t)
            coefficients(harmonics.index(s, t), sphere) = values(s, t);
      }
      const Matrix values = table * coefficients;
      const bool is_repeated = std::any_of(parameters.begin(), parameters.begin() + k,
                                           [&](const ParameterFamily &other)
                                           { return other.quantity == family.quantity; });
      file.add({{family.is_relief() || is_repeated
                   ? format("%s_%g", family.quantity.c_str(), family.radii[0] / 1e3)
                   : family.quantity,
                 1,
                 {values.data(), values.data() + values.size()}}});
    }
    file.close();
  }
} // namespace globemodes
