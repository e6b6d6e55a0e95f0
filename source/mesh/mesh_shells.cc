#include <globemodes/mesh/cell_geometry.h>
#include <globemodes/mesh/mesh_shells.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    /// Radii that differ by less than this, relatively, are those of one sphere.
    constexpr double same_sphere = 1e-10;

    std::vector<double> sorted_vertex_radii(const TetMesh &mesh)
    {
      std::vector<double> radii(mesh.vertices.size());
      for (int cell = 0; cell < mesh.n_cells(); ++cell)
        for (int v = 0; v < 4; ++v)
          radii[mesh.cells[cell][v]] = norm(undeformed_nodes(mesh, cell)[v]);
      std::sort(radii.begin(), radii.end());
      return radii;
    }

    /// A sphere of n subdivisions has 10 n^2 + 2 vertices. It is zero if there is no sphere.
    double subdivisions_of_sphere(const std::vector<double> &radii, const double radius)
    {
      const double n_vertices =
        std::upper_bound(radii.begin(), radii.end(), (1 + same_sphere) * radius) -
        std::lower_bound(radii.begin(), radii.end(), (1 - same_sphere) * radius);
      return n_vertices < 12 ? 0 : std::sqrt((n_vertices - 2) / 10);
    }

    /// The mean edge of the cells that reach a radius, or failing those, of all.
    double edge_at(const TetMesh &mesh, const double radius)
    {
      std::array<double, 2> volume{}, count{};
      for (int cell = 0; cell < mesh.n_cells(); ++cell)
      {
        const auto [inner, outer] = radial_extent(mesh, cell);
        const int reaches = inner <= radius && radius <= outer ? 1 : 0;
        volume[reaches] += signed_volume(corners(mesh, cell));
        ++count[reaches];
      }
      const int group = count[1] > 0 ? 1 : 0;
      return std::cbrt(6 * std::sqrt(2.) * volume[group] / count[group]);
    }
  } // namespace

  const Vector3 *undeformed_nodes(const TetMesh &mesh, const int cell)
  {
    return (mesh.reference_nodes.empty() ? mesh.nodes : mesh.reference_nodes).data() +
           static_cast<std::size_t>(cell) * mesh.nodes_per_cell();
  }

  std::array<double, 2> radial_extent(const TetMesh &mesh, const int cell)
  {
    const Vector3 *x = undeformed_nodes(mesh, cell);
    const auto [inner, outer] = std::minmax({norm(x[0]), norm(x[1]), norm(x[2]), norm(x[3])});
    return {inner, outer};
  }

  std::vector<MeshShell> mesh_shells(const TetMesh &mesh)
  {
    if (mesh.whole)
      return mesh.whole->shells;
    const std::vector<double> radii = sorted_vertex_radii(mesh);
    const double extent = radii.back();
    std::vector<MeshShell> shells;
    for (double inner = 0; inner < (1 - same_sphere) * extent; inner = shells.back().outer_radius)
      if (mesh.radius_is_linear)
      {
        const double outer =
          *std::upper_bound(radii.begin(), radii.end(), (1 + same_sphere) * inner);
        shells.push_back({inner, outer, subdivisions_of_sphere(radii, outer)});
      }
      else
      {
        const double edge = edge_at(mesh, inner), step = std::max(edge, extent / 24),
                     outer = inner + 1.3 * step > extent ? extent : inner + step;
        shells.push_back({inner, outer, std::max(1., 1.2 * outer / edge)});
      }
    return shells;
  }

  double subdivisions_at(const TetMesh &mesh, const double radius)
  {
    if (mesh.whole)
      return std::partition_point(mesh.whole->shells.begin(), mesh.whole->shells.end() - 1,
                                  [&](const MeshShell &shell)
                                  { return shell.outer_radius < (1 - same_sphere) * radius; })
        ->subdivisions;
    const double n = subdivisions_of_sphere(sorted_vertex_radii(mesh), radius);
    return n > 0 ? n : std::max(1., 1.2 * radius / edge_at(mesh, radius));
  }
} // namespace globemodes
