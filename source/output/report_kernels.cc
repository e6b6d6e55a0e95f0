#include "report_data.h"

#include <globemodes/base/wigner.h>
#include <globemodes/mesh/cell_locator.h>
#include <globemodes/output/report.h>

namespace globemodes
{
  namespace
  {
    using namespace report;

    /// The page stays under 10 MB with this many kernels.
    constexpr std::size_t most_kernels = 50;

    /// Rows of s, t and the two parts of a complex coefficient.
    /// A column for each point of the cut. The last row counts the ranks that hold it. Collective.
    Matrix on_section(const Body &body, const Kernels &kernels, const int n_rows)
    {
      const LocalMesh &mesh = body.mesh();
      const CellLocator locator({mesh.cell_nodes(0), mesh.cell_nodes(mesh.n_owned)},
                                mesh.geometry_degree);
      const std::vector<Vector3> points = section_points(mpi::max(locator.extent(), body.comm()));
      Matrix values(n_rows + 1, points.size());
      for (std::size_t i = 0; i < points.size() && mesh.n_owned > 0; ++i)
        if (const std::optional<CellLocator::Hit> hit = locator.find(points[i]))
        {
          const Matrix shapes = LagrangeSimplex::tetrahedron(kernels.degree).values({hit->point});
          values.set_block(
            0, i, product(kernels.volume[hit->cell], shapes.adjoint()).block(0, 0, n_rows, 1));
          values(n_rows, i) = 1;
        }
      mpi::sum(values.data(), values.size(), body.comm());
      return values;
    }
  } // namespace

  Json report::rows_of(const Harmonics &harmonics)
  {
    Json rows = Json::array();
    for (int s = 0; s <= std::min(harmonics.degree(), 12); ++s)
      for (int t = 0; t <= s; ++t)
      {
        const double factor = t == 0 ? 1 : parity(t) * std::sqrt(0.5);
        rows.push_back({s, t, rounded(factor * harmonics(s, t)),
                        t == 0 ? 0 : rounded(-factor * harmonics(s, -t))});
      }
    return rows;
  }

  std::string kernel_figures(const Body &body, const Kernels &kernels)
  {
    const int n = std::min(kernels.modes.size(), most_kernels);
    const Matrix section = on_section(body, kernels, 3 * n);
    Json all = Json::array();
    for (int k = 0; k < n; ++k)
    {
      std::vector<double> values;
      double largest = 1e-300;
      for (int i = 0; i < section.columns(); ++i)
        for (int row = 3 * k; row < 3 * k + 3; ++row)
          largest =
            std::fmax(largest, std::abs(values.emplace_back(section(row, i) / section(3 * n, i))));
      Json relief = Json::array();
      for (const Kernels::Relief &interface : kernels.relief)
        relief.push_back({{"radius", rounded(interface.radius / 1e3, 5)},
                          {"rows", rows_of(interface.kernels[k])}});
      all.push_back({{"mode", kernels.modes[k]},
                     {"size", section_size},
                     {"largest", rounded(largest, 2)},
                     {"section", characters(values, largest)},
                     {"relief", relief}});
    }
    return text_of(all);
  }

  std::string kernel_figures(const std::vector<RadialKernels> &kernels)
  {
    Json all = Json::array();
    for (const RadialKernels &set : kernels)
      if (set.s <= 2 && all.size() < 2 * most_kernels)
      {
        Json rows = Json::array();
        for (const auto &[place, values] : set.points)
          rows.push_back({rounded(place.radius / 1e3, 6), rounded(values[0]), rounded(values[1]),
                          rounded(values[2])});
        all.push_back({{"label", set.label}, {"s", set.s}, {"rows", rows}});
      }
    return text_of(all);
  }
} // namespace globemodes
