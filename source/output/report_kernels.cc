#include "report_data.h"

#include <globemodes/mesh/cell_locator.h>
#include <globemodes/output/report.h>

namespace globemodes
{
  namespace
  {
    using namespace report;

    /// The page stays under 10 MB with this many kernels.
    constexpr std::size_t most_kernels = 50;

    /// A character for each value: '!' for no number, and else 'P' plus a number from -45 to 45.
    std::string characters(const std::vector<double> &values, const double largest)
    {
      std::string text;
      for (const double value : values)
        text +=
          std::isnan(value) ? '!' : static_cast<char>('P' + std::lround(45 * value / largest));
      return text;
    }

    /// A column for each point of the cut. The last row counts the ranks that hold it. Collective.
    Matrix on_section(const Body &body, const Kernels &kernels, const int n_rows, double &extent)
    {
      const LocalMesh &mesh = body.mesh();
      const CellLocator locator({mesh.cell_nodes(0), mesh.cell_nodes(mesh.n_owned)},
                                mesh.geometry_degree);
      extent = mpi::max(locator.extent(), body.comm());
      const std::vector<Vector3> points = section_points(extent);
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

  std::string kernel_figures(const Body &body, const Kernels &kernels)
  {
    const int n = std::min(kernels.modes.size(), most_kernels);
    double extent = 0;
    const Matrix section = on_section(body, kernels, 3 * n, extent);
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
                     {"extent_km", extent / 1e3},
                     {"largest", largest},
                     {"section", characters(values, largest)},
                     {"relief", relief}});
    }
    return text_of({{"list", all}, {"omitted", kernels.modes.size() - n}});
  }

  std::string kernel_figures(const std::vector<RadialKernels> &kernels)
  {
    Json all = Json::array();
    int n_omitted = 0;
    for (const RadialKernels &set : kernels)
      if (set.s <= 2 && all.size() >= 2 * most_kernels)
        ++n_omitted;
      else if (set.s <= 2)
      {
        Json rows = Json::array();
        for (const auto &[place, values] : set.points)
          rows.push_back({rounded(place.radius / 1e3, 6), rounded(values[0]), rounded(values[1]),
                          rounded(values[2])});
        all.push_back({{"label", set.label}, {"s", set.s}, {"rows", rows}});
      }
    return text_of({{"list", all}, {"omitted", n_omitted}});
  }
} // namespace globemodes
