#include "raw_mesh.h"

#include "mesh_checks.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/mesh/cell_geometry.h>

#include <unordered_map>

namespace globemodes
{
  namespace
  {
    /// The vertices are the points that are some cell's corner, in the order of the file.
    void gather_cells(RawMesh &raw, TetMesh &mesh)
    {
      const std::vector<int> points = point_indices(raw);
      mesh.geometry_degree = raw.degree;
      mesh.fields = std::move(raw.fields);
      const std::size_t n = mesh.nodes_per_cell();
      std::vector<int> vertex_of(raw.points.size(), -1);
      for (std::size_t first = 0; first < points.size(); first += n)
        for (int v = 0; v < 4; ++v)
          vertex_of[points[first + v]] = 0;
      for (std::size_t point = 0; point < raw.points.size(); ++point)
        if (vertex_of[point] == 0)
        {
          vertex_of[point] = mesh.vertices.size();
          mesh.vertices.push_back(raw.points[point]);
        }
      for (std::size_t first = 0; first < points.size(); first += n)
        mesh.cells.push_back({vertex_of[points[first]], vertex_of[points[first + 1]],
                              vertex_of[points[first + 2]], vertex_of[points[first + 3]]});
      mesh.nodes.reserve(points.size());
      for (const int point : points)
        mesh.nodes.push_back(raw.points[point]);
    }

    void gather_regions(RawMesh &raw, TetMesh &mesh)
    {
      for (const int tag : raw.cell_tags)
        raw.region_names.try_emplace(tag);
      std::map<int, int> region_of;
      for (const auto &[tag, name] : raw.region_names)
      {
        region_of[tag] = mesh.regions.size();
        mesh.regions.push_back({tag, name});
      }
      for (const int tag : raw.cell_tags)
        mesh.cell_regions.push_back(region_of[tag]);
    }
  } // namespace

  std::vector<int> point_indices(const RawMesh &raw)
  {
    std::unordered_map<long, int> index_of(raw.points.size());
    for (std::size_t i = 0; i < raw.points.size(); ++i)
      if (!index_of.try_emplace(raw.point_numbers[i], i).second)
        throw InputError(format("%s: node %ld is listed twice; give each node its own number",
                                raw.point_file.c_str(), raw.point_numbers[i]));

    const std::size_t n = LagrangeSimplex::tetrahedron(raw.degree).size();
    std::vector<int> indices;
    indices.reserve(raw.cell_points.size());
    for (const long number : raw.cell_points)
    {
      const long cell = raw.cell_numbers[indices.size() / n];
      const auto found = index_of.find(number);
      if (found == index_of.end())
        throw InputError(
          format("%s: cell %ld has node %ld, which is not among the %zu nodes; the numbering "
                 "is off, or nodes are missing",
                 raw.cell_file.c_str(), cell, number, raw.points.size()));
      if (!std::isfinite(norm(raw.points[found->second])))
        throw InputError(format("%s: node %ld of cell %ld is at %s; coordinates must be finite",
                                raw.point_file.c_str(), number, cell,
                                position_text(raw.points[found->second]).c_str()));
      indices.push_back(found->second);
    }
    return indices;
  }

  TetMesh make_checked_mesh(RawMesh raw)
  {
    TetMesh mesh;
    gather_cells(raw, mesh);
    gather_regions(raw, mesh);
    orient_and_check(mesh, raw.cell_file, raw.cell_numbers);
    return mesh;
  }
} // namespace globemodes
