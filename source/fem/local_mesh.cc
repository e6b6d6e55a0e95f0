#include <globemodes/base/mpi.h>
#include <globemodes/fem/local_mesh.h>

#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_description.h>
#include <deal.II/grid/tria_iterator.h>

#include <algorithm>
#include <cstdint>

namespace globemodes
{
  namespace
  {
    /// deal.II's face f of a tetrahedron lies opposite its vertex 3 - f.
    constexpr int opposite_vertex(const int face)
    {
      return 3 - face;
    }

    std::shared_ptr<dealii::Triangulation<3>> distributed_triangulation(const MeshPart &part,
                                                                        MPI_Comm comm)
    {
      using namespace dealii;
      TriangulationDescription::Description<3, 3> description;
      description.comm = comm;
      description.settings = TriangulationDescription::Settings::default_setting;
      description.smoothing = Triangulation<3>::none;
      for (const Vector3 &v : part.vertices)
        description.coarse_cell_vertices.emplace_back(v.x, v.y, v.z);
      description.cell_infos.resize(1);
      for (int c = 0; c < part.n_cells(); ++c)
      {
        CellData<3> &cell = description.coarse_cells.emplace_back(4);
        cell.vertices.assign(part.cells[c].begin(), part.cells[c].end());
        cell.material_id = part.cell_regions[c];
        description.coarse_cell_index_to_coarse_cell_id.push_back(part.global_cells[c]);

        TriangulationDescription::CellData<3> &info = description.cell_infos[0].emplace_back();
        info.id = CellId(part.global_cells[c], std::vector<std::uint8_t>()).to_binary<3>();
        info.subdomain_id = info.level_subdomain_id = part.owners[c];
        info.manifold_id = numbers::flat_manifold_id;
        info.manifold_line_ids.fill(numbers::flat_manifold_id);
        info.manifold_quad_ids.fill(numbers::flat_manifold_id);
      }
      auto result = std::make_shared<parallel::fullydistributed::Triangulation<3>>(comm);
      result->create_triangulation(description);
      return result;
    }

    /// Sorts cells along Morton's space-filling curve.
    void sort_in_space(const TetMesh &mesh, std::vector<int> &cells)
    {
      double extent = 0;
      for (const Vector3 &v : mesh.vertices)
        extent = std::max(extent, norm(v - mesh.vertices[0]));
      std::vector<std::pair<std::uint64_t, int>> keyed;
      for (const int cell : cells)
      {
        Vector3 centre;
        for (const int v : mesh.cells[cell])
          centre += (mesh.vertices[v] - mesh.vertices[0]) / (4 * extent);
        std::uint64_t key = 0;
        for (int bit = 15; bit >= 0; --bit)
          for (int d = 0; d < 3; ++d)
            key = 2 * key + ((static_cast<unsigned>((centre[d] + 1) * 32767) >> bit) & 1);
        keyed.emplace_back(key, cell);
      }
      std::sort(keyed.begin(), keyed.end());
      for (std::size_t i = 0; i < cells.size(); ++i)
        cells[i] = keyed[i].second;
    }
  } // namespace

  int LocalMesh::face_in_neighbour(const int cell, const int face) const
  {
    const std::array<int, 4> &own = cells[cell], &other = cells[neighbours[cell][face]];
    return std::find_if(other.begin(), other.end(),
                        [&](const int v) { return std::count(own.begin(), own.end(), v) == 0; }) -
           other.begin();
  }

  std::array<int, 3> LocalMesh::face_corners(const int cell, const int face) const
  {
    std::array<int, 3> corners = {(face + 1) % 4, (face + 2) % 4, (face + 3) % 4};
    const std::array<int, 4> numbers = global_vertices_of(cell);
    std::sort(corners.begin(), corners.end(),
              [&](const int a, const int b) { return numbers[a] < numbers[b]; });
    return corners;
  }

  LocalMesh distribute(const MeshPart &part, MPI_Comm comm)
  {
    LocalMesh local;
    local.comm = comm;
    local.n_global_cells = part.n_global_cells;
    local.triangulation = distributed_triangulation(part, comm);

    // The triangulation numbers its cells as the part does.
    std::vector<int> cells, local_cell(part.n_cells(), -1);
    for (int c = 0; c < part.n_cells(); ++c)
      if (part.owners[c] == mpi::rank(comm))
        cells.push_back(c);
    sort_in_space(part, cells);
    local.n_owned = cells.size();
    for (int c = 0; c < local.n_owned; ++c)
      local_cell[cells[c]] = c;

    local.neighbours.assign(local.n_owned, {-1, -1, -1, -1});
    for (const auto &cell : local.triangulation->active_cell_iterators())
      if (cell->is_locally_owned())
      {
        cell->set_user_index(local_cell[cell->index()]);
        for (const unsigned int face : cell->face_indices())
          if (!cell->at_boundary(face))
          {
            int &other = local_cell[cell->neighbor_index(face)];
            if (other < 0)
            {
              other = cells.size();
              cells.push_back(cell->neighbor_index(face));
            }
            local.neighbours[cell->user_index()][opposite_vertex(face)] = other;
          }
      }

    static_cast<TetMesh &>(local) = select_cells(part, cells, local.global_vertices);
    for (int &v : local.global_vertices)
      v = part.global_vertices[v];
    for (const int c : cells)
      local.global_cells.push_back(part.global_cells[c]);
    return local;
  }

  LocalMesh distribute(const TetMesh &mesh, MPI_Comm comm, const std::vector<bool> &fluid_regions)
  {
    return distribute(
      extract_part(mesh, partition_cells(mesh, fluid_regions, mpi::size(comm)), mpi::rank(comm)),
      comm);
  }
} // namespace globemodes
