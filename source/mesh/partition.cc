#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/mesh/partition.h>
#include <globemodes/mesh/topology.h>

#include <metis.h>

#include <algorithm>
#include <unordered_map>

namespace globemodes
{
  namespace
  {
    template <typename T>
    std::vector<T> of_cells(const std::vector<T> &all,
                            const int n_cells,
                            const std::vector<int> &cells)
    {
      const std::size_t stride = all.size() / n_cells;
      std::vector<T> part;
      part.reserve(stride * cells.size());
      for (const int cell : cells)
        part.insert(part.end(), all.begin() + stride * cell, all.begin() + stride * (cell + 1));
      return part;
    }
  } // namespace

  std::vector<int> partition_cells(const TetMesh &mesh,
                                   const std::vector<bool> &fluid_regions,
                                   const int n_parts)
  {
    if (mesh.n_cells() < n_parts)
      throw InputError(
        format("the mesh has %d cells, too few for %d ranks or parts", mesh.n_cells(), n_parts));
    std::vector<idx_t> owners(mesh.n_cells());
    if (n_parts == 1)
      return {owners.begin(), owners.end()};

    std::vector<idx_t> starts = {0}, adjacent, weights;
    for (const std::array<int, 4> &neighbours : face_neighbours(mesh))
    {
      std::copy_if(neighbours.begin(), neighbours.end(), std::back_inserter(adjacent),
                   [](const int cell) { return cell >= 0; });
      starts.push_back(adjacent.size());
    }
    const auto is_fluid = [&](const int region)
    { return !fluid_regions.empty() && fluid_regions[region]; };
    const long n_fluid =
      std::count_if(mesh.cell_regions.begin(), mesh.cell_regions.end(), is_fluid);
    idx_t n = mesh.n_cells(), parts = n_parts, cut = 0,
          n_kinds = std::min(n_fluid, n - n_fluid) >= 20L * n_parts ? 2 : 1;
    for (const int region : mesh.cell_regions)
      for (int kind = 0; kind < n_kinds; ++kind)
        weights.push_back(n_kinds == 1 || is_fluid(region) == (kind == 1) ? 1 : 0);

    // Recursive bisection gives neighbouring parts neighbouring numbers.
    if (METIS_PartGraphRecursive(&n, &n_kinds, starts.data(), adjacent.data(), weights.data(),
                                 nullptr, nullptr, &parts, nullptr, nullptr, nullptr, &cut,
                                 owners.data()) != METIS_OK)
      throw std::runtime_error("METIS could not partition the mesh");

    // It can leave a part of a tiny mesh empty.
    std::vector<int> sizes(n_parts);
    for (const idx_t owner : owners)
      ++sizes[owner];
    for (int cell = 0; cell < n && *std::min_element(sizes.begin(), sizes.end()) == 0; ++cell)
      if (sizes[owners[cell]] > 1)
      {
        --sizes[owners[cell]];
        ++sizes[owners[cell] = std::min_element(sizes.begin(), sizes.end()) - sizes.begin()];
      }
    return {owners.begin(), owners.end()};
  }

  TetMesh select_cells(const TetMesh &mesh,
                       const std::vector<int> &cells,
                       std::vector<int> &vertices)
  {
    TetMesh part;
    std::unordered_map<int, int> numbers;
    vertices.clear();
    part.cells = of_cells(mesh.cells, mesh.n_cells(), cells);
    for (std::array<int, 4> &cell : part.cells)
      for (int &v : cell)
      {
        const auto [entry, is_new] = numbers.emplace(v, vertices.size());
        if (is_new)
        {
          part.vertices.push_back(mesh.vertices[v]);
          vertices.push_back(v);
        }
        v = entry->second;
      }
    part.cell_regions = of_cells(mesh.cell_regions, mesh.n_cells(), cells);
    part.regions = mesh.regions;
    part.geometry_degree = mesh.geometry_degree;
    part.nodes = of_cells(mesh.nodes, mesh.n_cells(), cells);
    part.reference_nodes = of_cells(mesh.reference_nodes, mesh.n_cells(), cells);
    part.radius_is_linear = mesh.radius_is_linear;
    part.whole = mesh.whole;
    for (const CellField &field : mesh.fields)
      part.fields.push_back({field.name, field.degree, field.n_components,
                             of_cells(field.values, mesh.n_cells(), cells)});
    return part;
  }

  MeshPart extract_part(const TetMesh &mesh, const std::vector<int> &owners, const int part)
  {
    std::vector<bool> touched(mesh.vertices.size());
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      for (const int v : mesh.cells[cell])
        touched[v] = touched[v] || owners[cell] == part;

    MeshPart result;
    result.n_global_cells = mesh.n_cells();
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      if (std::any_of(mesh.cells[cell].begin(), mesh.cells[cell].end(),
                      [&](const int v) { return touched[v]; }))
      {
        result.global_cells.push_back(cell);
        result.owners.push_back(owners[cell]);
      }
    static_cast<TetMesh &>(result) =
      select_cells(mesh, result.global_cells, result.global_vertices);
    return result;
  }
} // namespace globemodes
