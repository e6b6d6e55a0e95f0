#include "mesh_checks.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/mesh/own_mesh.h>

#include <algorithm>
#include <numeric>

namespace globemodes
{
  namespace
  {
    constexpr const char *origin = "The given mesh";

    [[noreturn]] void refuse(const std::string &cause)
    {
      throw InputError(origin + (": " + cause));
    }

    /// Of all cells together.
    std::size_t n_nodes(const TetMesh &mesh, const int degree, const std::string &name)
    {
      if (degree < 1 || degree > LagrangeSimplex::max_degree)
        refuse(format("the degree of %s is %d; it must be from 1 to %d", name.c_str(), degree,
                      LagrangeSimplex::max_degree));
      return mesh.cells.size() * LagrangeSimplex::tetrahedron(degree).size();
    }

    void check_length(const std::string &name, const std::size_t length, const std::size_t needed)
    {
      if (length != needed)
        refuse(format("%s has %zu entries, and the cells need %zu", name.c_str(), length, needed));
    }

    void check_vertices(const TetMesh &mesh)
    {
      std::vector<bool> used(mesh.vertices.size());
      for (int cell = 0; cell < mesh.n_cells(); ++cell)
        for (const int vertex : mesh.cells[cell])
        {
          if (vertex < 0 || vertex >= static_cast<int>(used.size()))
            refuse(format("cell %d has vertex %d, and there are %zu, counted from 0", cell, vertex,
                          used.size()));
          used[vertex] = true;
        }
      if (const auto unused = std::find(used.begin(), used.end(), false); unused != used.end())
        refuse(format("vertex %td is in no cell", unused - used.begin()));
    }

    void check_lengths(const TetMesh &mesh)
    {
      check_length("cell_regions", mesh.cell_regions.size(), mesh.cells.size());
      check_length("nodes", mesh.nodes.size(), n_nodes(mesh, mesh.geometry_degree, "the geometry"));
      if (!mesh.reference_nodes.empty())
        check_length("reference_nodes", mesh.reference_nodes.size(), mesh.nodes.size());
    }

    void check_fields(const TetMesh &mesh)
    {
      std::optional<int> material_degree;
      for (const CellField &field : mesh.fields)
      {
        const std::string name = "the field " + field.name;
        const bool is_material =
          field.name == "density" || field.name == "vp" || field.name == "vs";
        if (is_material && !material_degree)
          material_degree = field.degree;
        const int n_components = field.name == "gravity" ? 3 : 1,
                  degree = is_material                ? *material_degree
                           : field.name == lift_field ? mesh.geometry_degree
                                                      : field.degree;
        if (field.n_components != n_components || field.degree != degree)
          refuse(format("%s must have n_components = %d, and here degree = %d", name.c_str(),
                        n_components, degree));
        check_length(name, field.values.size(), n_components * n_nodes(mesh, degree, name));
      }
    }

    void check_cell(const TetMesh &mesh, const int cell)
    {
      const int region = mesh.cell_regions[cell];
      if (region < 0 || region >= static_cast<int>(mesh.regions.size()))
        refuse(format("cell %d is in region %d, and there are %zu, counted from 0", cell, region,
                      mesh.regions.size()));
      const Vector3 *x = mesh.cell_nodes(cell);
      if (!std::all_of(x, x + mesh.nodes_per_cell(),
                       [](const Vector3 &node) { return std::isfinite(norm(node)); }))
        refuse(format("cell %d has coordinates that are not finite", cell));
      for (int v = 0; v < 4; ++v)
        if (!(norm(x[v] - mesh.vertices[mesh.cells[cell][v]]) <= 1e-9 * norm(x[1] - x[0])))
          refuse(format("the first four nodes of cell %d are not its vertices; move `vertices` and "
                        "`nodes` alike",
                        cell));
    }
  } // namespace

  TetMesh complete_own_mesh(TetMesh mesh)
  {
    check_vertices(mesh);
    if (mesh.nodes.empty() && mesh.geometry_degree == 1)
      for (const std::array<int, 4> &cell : mesh.cells)
        for (const int vertex : cell)
          mesh.nodes.push_back(mesh.vertices[vertex]);
    if (mesh.regions.empty() && mesh.cell_regions.empty())
    {
      mesh.regions = {{1, ""}};
      mesh.cell_regions.resize(mesh.cells.size());
    }
    check_lengths(mesh);
    check_fields(mesh);
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      check_cell(mesh, cell);

    std::vector<long> numbers(mesh.cells.size());
    std::iota(numbers.begin(), numbers.end(), 0);
    orient_and_check(mesh, origin, numbers);
    return mesh;
  }
} // namespace globemodes
