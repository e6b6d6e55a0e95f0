// Stored modes, back on the nodes of their mesh however that is shared out.

#include "mode_file_parts.h"

#include <globemodes/base/error.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    /// For each of the rank's cells, the file's cell with the same nodes.
    std::vector<int> stored_cells(const H5Reader &in,
                                  const LocalMesh &mesh,
                                  const std::string &file_name)
    {
      const std::vector<Vector3> nodes = points_of(in.read<double>("cells/nodes"));
      const std::size_t n = mesh.nodes_per_cell();
      const double tolerance = 1e-9 * in.number("radius_m");
      // Cells are sorted along an odd direction, so that few share a place.
      const auto place_of = [](const Vector3 *x) {
        return dot({0.61, 0.37, 0.7}, x[0] + x[1] + x[2] + x[3]);
      };
      std::vector<std::pair<double, int>> places;
      for (std::size_t cell = 0; nodes.size() == n * mesh.n_global_cells && cell * n < nodes.size();
           ++cell)
        places.emplace_back(place_of(&nodes[cell * n]), cell);
      std::sort(places.begin(), places.end());
      std::vector<int> cells;
      for (int cell = 0; cell < mesh.n_owned; ++cell)
      {
        const Vector3 *own = mesh.cell_nodes(cell);
        const auto found =
          std::find_if(std::lower_bound(places.begin(), places.end(),
                                        std::pair(place_of(own) - 4 * tolerance, 0)),
                       places.end(),
                       [&](const std::pair<double, int> &place)
                       {
                         return std::equal(own, own + n, &nodes[place.second * n],
                                           [&](const Vector3 &a, const Vector3 &b)
                                           { return norm(a - b) < tolerance; });
                       });
        if (found == places.end())
          throw InputError(file_name +
                           " holds the modes of another mesh than this input makes now. "
                           "Compute the modes again, or choose another directory with -o.");
        cells.push_back(found->second);
      }
      return cells;
    }
  } // namespace

  std::optional<Matrix> read_mode_field(const std::filesystem::path &file,
                                        const Body &body,
                                        const NodeMap &nodes,
                                        const Field field)
  {
    const H5Reader in(file);
    const Units &units = body.units();
    const bool is_vector = field == Field::displacement;
    const std::string name = is_vector                  ? "displacement"
                             : field == Field::pressure ? "pressure"
                                                        : "potential";
    if (field == Field::pressure && !in.has(name))
      return {};
    const std::vector<int> cells = stored_cells(in, body.mesh(), file),
                           numbers = in.read<int>("cells/" + name + "_nodes");
    const long n_modes = in.shape("modes/frequency")[0],
               width = numbers.size() / body.mesh().n_global_cells,
               n_components = is_vector ? 3 : 1;
    const double scale =
      std::sqrt(units.mass()) / (is_vector                  ? 1
                                 : field == Field::pressure ? units.modulus() / units.length
                                                            : units.acceleration());
    Matrix values(n_components * nodes.places().size(),
                  n_modes * (in.has("displacement_imag") ? 2 : 1));
    for (int j = 0; j < values.columns(); ++j)
    {
      const std::vector<float> stored =
        in.read<float>(j < n_modes ? name : name + "_imag", {{j % n_modes, 1}});
      for (int row = 0; row < values.rows(); ++row)
      {
        const auto [cell, node] = nodes.places()[row / n_components];
        const long place =
          node < width ? n_components * numbers[cells[cell] * width + node] + row % n_components
                       : -1;
        in.require(place >= 0 && place < static_cast<long>(stored.size()), name);
        values(row, j) = scale * stored[place];
      }
    }
    return values;
  }
} // namespace globemodes
