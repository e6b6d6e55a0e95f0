#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/mpi.h>
#include <globemodes/fem/local_mesh.h>

#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_description.h>
#include <deal.II/grid/tria_iterator.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparsity_pattern.h>
#include <deal.II/lac/sparsity_tools.h>

#include <algorithm>
#include <cstdint>
#include <unordered_map>

namespace globemodes
{
  namespace
  {
    using dealii::Triangulation;

    /// deal.II's face f of a tetrahedron lies opposite its vertex 3 - f.
    constexpr int opposite_vertex(const int face)
    {
      return 3 - face;
    }

    void assign_ranks(Triangulation<3> &whole, const int n_ranks)
    {
      dealii::DynamicSparsityPattern graph(whole.n_active_cells());
      for (const auto &cell : whole.active_cell_iterators())
        for (const unsigned int face : cell->face_indices())
          if (!cell->at_boundary(face))
            graph.add(cell->index(), cell->neighbor_index(face));
      dealii::SparsityPattern pattern;
      pattern.copy_from(graph);
      std::vector<unsigned int> ranks(whole.n_active_cells());
      dealii::SparsityTools::partition(pattern, n_ranks, ranks);
      for (const auto &cell : whole.active_cell_iterators())
        cell->set_subdomain_id(ranks[cell->index()]);
    }

    std::shared_ptr<Triangulation<3>> distributed_triangulation(const TetMesh &mesh, MPI_Comm comm)
    {
      std::vector<dealii::Point<3>> vertices;
      for (const Vector3 &v : mesh.vertices)
        vertices.emplace_back(v.x, v.y, v.z);
      std::vector<dealii::CellData<3>> cells(mesh.n_cells());
      for (int c = 0; c < mesh.n_cells(); ++c)
      {
        cells[c].vertices.assign(mesh.cells[c].begin(), mesh.cells[c].end());
        cells[c].material_id = mesh.cell_regions[c];
      }
      Triangulation<3> whole;
      whole.create_triangulation(vertices, cells, {});
      assign_ranks(whole, mpi::size(comm));

      auto result = std::make_shared<dealii::parallel::fullydistributed::Triangulation<3>>(comm);
      result->create_triangulation(
        dealii::TriangulationDescription::Utilities::create_description_from_triangulation(whole,
                                                                                           comm));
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

    template <typename T>
    std::vector<T> of_cells(const std::vector<T> &all,
                            const int n_cells,
                            const std::vector<int> &cells)
    {
      const std::size_t stride = all.size() / n_cells;
      std::vector<T> part;
      for (const int cell : cells)
        part.insert(part.end(), all.begin() + stride * cell, all.begin() + stride * (cell + 1));
      return part;
    }

    void copy_cells(const TetMesh &mesh, LocalMesh &local)
    {
      std::unordered_map<int, int> local_vertex;
      local.cells = of_cells(mesh.cells, mesh.n_cells(), local.global_cells);
      for (std::array<int, 4> &cell : local.cells)
        for (int &v : cell)
        {
          const auto [entry, is_new] = local_vertex.emplace(v, local.vertices.size());
          if (is_new)
          {
            local.vertices.push_back(mesh.vertices[v]);
            local.global_vertices.push_back(v);
          }
          v = entry->second;
        }
      local.cell_regions = of_cells(mesh.cell_regions, mesh.n_cells(), local.global_cells);
      local.regions = mesh.regions;
      local.geometry_degree = mesh.geometry_degree;
      local.nodes = of_cells(mesh.nodes, mesh.n_cells(), local.global_cells);
      local.reference_nodes = of_cells(mesh.reference_nodes, mesh.n_cells(), local.global_cells);
      local.radius_is_linear = mesh.radius_is_linear;
      for (const CellField &field : mesh.fields)
        local.fields.push_back({field.name, field.degree, field.n_components,
                                of_cells(field.values, mesh.n_cells(), local.global_cells)});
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

  LocalMesh distribute(const TetMesh &mesh, MPI_Comm comm)
  {
    if (mesh.n_cells() < mpi::size(comm))
      throw InputError(
        format("the mesh has %d cells, too few for %d ranks", mesh.n_cells(), mpi::size(comm)));
    LocalMesh local;
    local.comm = comm;
    local.n_global_cells = mesh.n_cells();
    local.triangulation = distributed_triangulation(mesh, comm);

    const auto number_of = [](const auto &cell)
    { return static_cast<int>(cell->id().get_coarse_cell_id()); };
    for (const auto &cell : local.triangulation->active_cell_iterators())
      if (cell->is_locally_owned())
        local.global_cells.push_back(number_of(cell));
    sort_in_space(mesh, local.global_cells);
    local.n_owned = local.global_cells.size();

    std::unordered_map<int, int> local_cell;
    for (int c = 0; c < local.n_owned; ++c)
      local_cell[local.global_cells[c]] = c;
    local.neighbours.assign(local.n_owned, {-1, -1, -1, -1});
    for (const auto &cell : local.triangulation->active_cell_iterators())
      if (cell->is_locally_owned())
      {
        cell->set_user_index(local_cell[number_of(cell)]);
        for (const unsigned int face : cell->face_indices())
          if (!cell->at_boundary(face))
          {
            const auto [entry, is_new] =
              local_cell.emplace(number_of(cell->neighbor(face)), local.global_cells.size());
            if (is_new)
              local.global_cells.push_back(entry->first);
            local.neighbours[cell->user_index()][opposite_vertex(face)] = entry->second;
          }
      }
    copy_cells(mesh, local);
    return local;
  }
} // namespace globemodes
