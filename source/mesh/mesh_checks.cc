#include "mesh_checks.h"

#include <globemodes/base/disjoint_sets.h>
#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/mesh/cell_geometry.h>
#include <globemodes/mesh/topology.h>

#include <algorithm>
#include <map>

namespace globemodes
{
  namespace
  {
    /// Below this shape_quality() a cell is flat. A 1 m layer of 3000 km cells has 1e-6.
    constexpr double flat_shape = 1e-10;

    /// Reorders the data at one cell's nodes for an exchange of its last two vertices.
    template <typename Value>
    void reflect(std::vector<Value> &values,
                 const std::size_t cell,
                 const int degree,
                 const int n_components = 1)
    {
      const LagrangeSimplex &simplex = LagrangeSimplex::tetrahedron(degree);
      Value *first = &values[cell * simplex.size() * n_components];
      for (int node = 0; node < simplex.size(); ++node)
        if (const auto &[a, b, c, d] = simplex.index(node); c < d)
          std::swap_ranges(first + node * n_components, first + (node + 1) * n_components,
                           first + simplex.node_at({a, b, d, c}) * n_components);
    }

    class MeshChecker
    {
    public:
      MeshChecker(TetMesh &mesh, const std::string &origin, const std::vector<long> &cell_numbers)
        : mesh(mesh)
        , origin(origin)
        , cell_numbers(cell_numbers)
      {
      }

      void run()
      {
        if (mesh.cells.empty())
          throw InputError(origin + ": there are no cells");
        orient_cells();
        check_faces();
        check_folds();
        check_connection();
        check_surface();
        check_curved_cells();
        check_fields();
      }

    private:
      std::string cell_text(const int cell) const
      {
        return format("%s: cell %ld at %s", origin.c_str(), cell_numbers[cell],
                      position_text(centroid(corners(mesh, cell))).c_str());
      }

      [[noreturn]] void refuse(const int cell, const std::string &cause) const
      {
        throw InputError(cell_text(cell) + " " + cause);
      }

      void orient_cells()
      {
        for (int cell = 0; cell < mesh.n_cells(); ++cell)
        {
          const double shape = shape_quality(corners(mesh, cell));
          if (!(std::abs(shape) > flat_shape))
            refuse(cell, "is degenerate: its vertices lie in one plane; mesh again");
          if (shape > 0)
            continue;
          std::swap(mesh.cells[cell][2], mesh.cells[cell][3]);
          reflect(mesh.nodes, cell, mesh.geometry_degree);
          if (!mesh.reference_nodes.empty())
            reflect(mesh.reference_nodes, cell, mesh.geometry_degree);
          for (CellField &field : mesh.fields)
            reflect(field.values, cell, field.degree, field.n_components);
        }
      }

      int apex(const CellFace &face) const { return mesh.cells[face.cell][face.opposite]; }

      /// Sorts the faces into `inner_faces` and `outer_faces`.
      void check_faces()
      {
        const std::vector<CellFace> faces = sorted_faces(mesh);
        for (std::size_t first = 0, end = 0; first < faces.size(); first = end)
        {
          while (end < faces.size() && faces[end].vertices == faces[first].vertices)
            ++end;
          const std::size_t n = std::min<std::size_t>(end - first, 4);
          const auto number = [&](const std::size_t i)
          { return cell_numbers[faces[first + i].cell]; };
          for (std::size_t i = 1; i < n; ++i)
            for (std::size_t j = 0; j < i; ++j)
              if (apex(faces[first + i]) == apex(faces[first + j]))
                refuse(
                  faces[first + i].cell,
                  format("is a duplicate of cell %ld; list each cell once, and put each volume "
                         "in one physical group only",
                         number(j)));
          if (n > 2)
            refuse(
              faces[first + 2].cell,
              format("has a face that cells %ld and %ld share already, so they overlap; mesh again",
                     number(0), number(1)));
          if (n == 2)
            inner_faces.emplace_back(faces[first], faces[first + 1]);
          else
            outer_faces.push_back(faces[first]);
        }
      }

      /// The unit normal of the straight face that points out of its cell.
      Vector3 normal(const CellFace &face) const
      {
        const Corners x = corners(mesh, face.cell);
        const auto &[a, b, c] = face_vertices[face.opposite];
        const Vector3 area = cross(x[b] - x[a], x[c] - x[a]);
        return area / norm(area);
      }

      /// An inverted cell looks sound once it is oriented, but lies on its neighbours' side.
      void check_folds() const
      {
        std::vector<int> n_folds(mesh.cells.size()), partner(mesh.cells.size());
        for (const auto &[a, b] : inner_faces)
          if (dot(normal(a), normal(b)) > 0)
          {
            ++n_folds[a.cell];
            ++n_folds[b.cell];
            partner[a.cell] = b.cell;
            partner[b.cell] = a.cell;
          }
        const int worst = std::max_element(n_folds.begin(), n_folds.end()) - n_folds.begin();
        if (n_folds[worst] > 0)
          refuse(worst, format("is tangled: it is folded over its neighbour, cell %ld; move its "
                               "vertices back or mesh again",
                               cell_numbers[partner[worst]]));
      }

      void check_connection() const
      {
        DisjointSets bodies(mesh.n_cells());
        for (const auto &[a, b] : inner_faces)
          bodies.join(a.cell, b.cell);
        int largest = 0, n_bodies = 0;
        for (int cell = 0; cell < mesh.n_cells(); ++cell)
          if (bodies.find(cell) == cell)
          {
            ++n_bodies;
            largest = bodies.size_of(cell) > bodies.size_of(largest) ? cell : largest;
          }
        for (int cell = 0; cell < mesh.n_cells(); ++cell)
          if (bodies.find(cell) != largest)
            refuse(
              cell,
              format("is not joined to the rest: the mesh has %d disconnected bodies; merge the "
                     "nodes of their interfaces (in Gmsh, with BooleanFragments)",
                     n_bodies));
      }

      /// Unmerged and hanging nodes leave faces without a neighbour that lie back to back.
      void check_surface() const
      {
        std::map<std::pair<int, int>, std::vector<const CellFace *>> faces_at_edge;
        DisjointSets surfaces(mesh.vertices.size());
        for (const CellFace &face : outer_faces)
        {
          const auto &[a, b, c] = face.vertices;
          for (const std::pair<int, int> &edge : {std::pair(a, b), {a, c}, {b, c}})
          {
            for (const CellFace *other : faces_at_edge[edge])
              if (norm(normal(face) + normal(*other)) < 1e-5)
                refuse(face.cell,
                       format("touches cell %ld without sharing a face with it: the mesh has a "
                              "crack or a hanging node; merge its nodes or mesh again",
                              cell_numbers[other->cell]));
            faces_at_edge[edge].push_back(&face);
            surfaces.join(edge.first, edge.second);
          }
        }

        const auto distance = [&](const CellFace &face)
        { return norm(mesh.vertices[face.vertices[0]]); };
        const auto outermost = std::max_element(outer_faces.begin(), outer_faces.end(),
                                                [&](const CellFace &a, const CellFace &b)
                                                { return distance(a) < distance(b); });
        for (const CellFace &face : outer_faces)
          if (surfaces.find(face.vertices[0]) != surfaces.find(outermost->vertices[0]))
          {
            logging::warn(
              cell_text(face.cell) +
              " borders on a cavity. If the planet is not hollow, "
              "cells are missing: Gmsh saves only the volumes that are in a physical group.");
            return;
          }
      }

      void check_curved_cells()
      {
        if (mesh.geometry_degree == 1)
          return;
        const std::vector<Vector3> given = mesh.nodes;
        unify_shared_nodes(mesh);
        for (std::size_t i = 0; i < given.size(); ++i)
          if (const int cell = i / mesh.nodes_per_cell();
              norm(given[i] - mesh.nodes[i]) > 1e-6 * inscribed_radius(corners(mesh, cell)))
            refuse(cell, "and a neighbour curve the same edge or face differently, which leaves a "
                         "gap; mesh again");
        if (const std::optional<int> cell = find_tangled_cell(mesh))
          refuse(*cell,
                 "is tangled: it is curved so much that its Jacobian is not positive everywhere; "
                 "use smaller cells there, or 'gmsh -optimize_ho'");
      }

      /// Refuses the first value for which `is_valid(value, place in the field)` is false.
      template <typename Test>
      void require(const CellField &field,
                   const char *unit,
                   const double size_of_unit,
                   const char *rule,
                   const Test &is_valid) const
      {
        for (std::size_t i = 0; i < field.values.size(); ++i)
          if (!is_valid(field.values[i], i))
            refuse(i / (field.values.size() / mesh.cells.size()),
                   format("has %s = %g %s; it must be %s", field.name.c_str(),
                          field.values[i] / size_of_unit, unit, rule));
      }

      /// The upper limits catch files in m/s or kg/m^3.
      void check_fields() const
      {
        const auto is_plausible = [](const double value, std::size_t)
        { return value > 0 && value < 3e5; };
        const auto vp = std::find_if(mesh.fields.begin(), mesh.fields.end(),
                                     [](const CellField &field) { return field.name == "vp"; });
        for (const CellField &field : mesh.fields)
          if (field.name == "density")
            require(field, "g/cm^3", 1e3, "above 0 and below 300", is_plausible);
          else if (field.name == "vp")
            require(field, "km/s", 1e3, "above 0 and below 300", is_plausible);
          else if (field.name == "vs" && vp != mesh.fields.end())
            require(field, "km/s", 1e3, "from 0 to below 0.866 vp, or the bulk modulus is negative",
                    [&](const double vs, const std::size_t i)
                    { return vs >= 0 && vs < std::sqrt(0.75) * vp->values[i]; });
          else
            require(field, "in SI", 1, "finite",
                    [](const double value, std::size_t) { return std::isfinite(value); });
      }

      TetMesh &mesh;
      const std::string &origin;
      const std::vector<long> &cell_numbers;
      std::vector<std::pair<CellFace, CellFace>> inner_faces;
      std::vector<CellFace> outer_faces;
    };
  } // namespace

  void orient_and_check(TetMesh &mesh,
                        const std::string &origin,
                        const std::vector<long> &cell_numbers)
  {
    MeshChecker(mesh, origin, cell_numbers).run();
  }
} // namespace globemodes
