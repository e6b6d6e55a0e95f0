#include <globemodes/base/format.h>
#include <globemodes/mesh/cell_geometry.h>
#include <globemodes/mesh/quality.h>

#include <algorithm>
#include <limits>

namespace globemodes
{
  MeshQuality measure(const TetMesh &mesh)
  {
    MeshQuality result;
    result.n_cells = mesh.n_cells();
    result.n_vertices = mesh.vertices.size();
    result.geometry_degree = mesh.geometry_degree;
    for (const MeshRegion &region : mesh.regions)
      result.regions.push_back(
        {region.name.empty() ? format("region %d", region.tag) : region.name});
    result.shortest_edge = result.smallest_inscribed_radius = result.worst_shape =
      result.worst_jacobian_ratio = std::numeric_limits<double>::infinity();

    for (int cell = 0; cell < mesh.n_cells(); ++cell)
    {
      const Corners x = corners(mesh, cell);
      for (const double length : edge_lengths(x))
      {
        result.shortest_edge = std::min(result.shortest_edge, length);
        result.longest_edge = std::max(result.longest_edge, length);
      }
      result.smallest_inscribed_radius =
        std::min(result.smallest_inscribed_radius, inscribed_radius(x));
      if (const double shape = shape_quality(x); shape < result.worst_shape)
      {
        result.worst_shape = shape;
        result.worst_shape_position = centroid(x);
      }

      const JacobianBounds jacobian =
        bound_jacobian(mesh.cell_nodes(cell), mesh.geometry_degree, 0.02);
      result.worst_jacobian_ratio =
        std::min(result.worst_jacobian_ratio, jacobian.least / jacobian.mean);
      MeshQuality::Region &region = result.regions[mesh.cell_regions[cell]];
      ++region.n_cells;
      region.volume += jacobian.mean / 6;
      result.volume += jacobian.mean / 6;
    }
    return result;
  }

  MeshQuality measure(const MeshPart &part, MPI_Comm comm)
  {
    std::vector<int> owned, unused;
    for (int cell = 0; cell < part.n_cells(); ++cell)
      if (part.owners[cell] == mpi::rank(comm))
        owned.push_back(cell);
    MeshQuality result = measure(select_cells(part, owned, unused));
    result.n_cells = part.n_global_cells;
    result.n_vertices =
      1 +
      mpi::max(*std::max_element(part.global_vertices.begin(), part.global_vertices.end()), comm);
    result.volume = mpi::sum(result.volume, comm);
    for (MeshQuality::Region &region : result.regions)
      region = {region.name, static_cast<int>(mpi::sum(long{region.n_cells}, comm)),
                mpi::sum(region.volume, comm)};

    const std::vector<double> shapes = mpi::all_gather(std::vector{result.worst_shape}, comm);
    result.worst_shape_position =
      mpi::all_gather(std::vector{result.worst_shape_position},
                      comm)[std::min_element(shapes.begin(), shapes.end()) - shapes.begin()];
    result.longest_edge = mpi::max(result.longest_edge, comm);
    for (double *least : {&result.shortest_edge, &result.smallest_inscribed_radius,
                          &result.worst_shape, &result.worst_jacobian_ratio})
      *least = mpi::min(*least, comm);
    return result;
  }

  std::vector<std::string> MeshQuality::describe() const
  {
    std::vector<std::string> lines{
      format("Mesh: %d %s, %d vertices, volume %.6e km^3", n_cells,
             geometry_degree == 1 ? "straight cells"
                                  : format("curved cells of degree %d", geometry_degree).c_str(),
             n_vertices, volume / 1e9)};
    for (const Region &region : regions)
      if (region.n_cells > 0)
        lines.push_back(format("  %s: %d cells, %.6e km^3", region.name.c_str(), region.n_cells,
                               region.volume / 1e9));
    lines.push_back(format("  edges from %.5g to %.5g km, smallest inscribed radius %.4g km",
                           shortest_edge / 1e3, longest_edge / 1e3,
                           smallest_inscribed_radius / 1e3));
    lines.push_back(format("  worst shape %.2g (1 is regular), at %s", worst_shape,
                           position_text(worst_shape_position).c_str()));
    if (geometry_degree > 1)
      lines.push_back(format("  worst Jacobian ratio %.2g (1 is straight)", worst_jacobian_ratio));
    return lines;
  }
} // namespace globemodes
