#include "raw_mesh.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/mesh/cell_geometry.h>
#include <globemodes/mesh/topology.h>

#include <algorithm>
#include <numeric>
#include <unordered_map>

namespace globemodes
{
  namespace
  {
    /// Below this shape_quality() a cell is flat. A 1 m layer of 3000 km cells has 1e-6.
    constexpr double flat_shape = 1e-10;

    /// Disjoint sets of the numbers below a size.
    class Components
    {
    public:
      explicit Components(const std::size_t size)
        : parent(size)
      {
        std::iota(parent.begin(), parent.end(), 0);
      }

      int find(int i)
      {
        while (parent[i] != i)
          i = parent[i] = parent[parent[i]];
        return i;
      }

      void join(const int i, const int j)
      {
        const int root = find(i);
        parent[root] = find(j);
      }

    private:
      std::vector<int> parent;
    };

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
      explicit MeshChecker(RawMesh given)
        : raw(std::move(given))
      {
      }

      TetMesh run()
      {
        if (raw.cell_numbers.empty())
          throw InputError(raw.cell_file + ": there are no cells");
        gather_cells();
        gather_regions();
        orient_cells();
        check_faces();
        check_folds();
        check_connection();
        check_surface();
        check_curved_cells();
        check_fields();
        return std::move(mesh);
      }

    private:
      std::string cell_text(const int cell) const
      {
        return format("%s: cell %ld at %s", raw.cell_file.c_str(), raw.cell_numbers[cell],
                      position_text(centroid(corners(mesh, cell))).c_str());
      }

      [[noreturn]] void refuse(const int cell, const std::string &cause) const
      {
        throw InputError(cell_text(cell) + " " + cause);
      }

      /// The vertices are the points that are some cell's corner, in the order of the file.
      void gather_cells()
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

      void gather_regions()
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
          { return raw.cell_numbers[faces[first + i].cell]; };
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
                               raw.cell_numbers[partner[worst]]));
      }

      void check_connection() const
      {
        Components bodies(mesh.cells.size());
        for (const auto &[a, b] : inner_faces)
          bodies.join(a.cell, b.cell);
        std::vector<int> sizes(mesh.cells.size());
        for (int cell = 0; cell < mesh.n_cells(); ++cell)
          ++sizes[bodies.find(cell)];
        const int largest = std::max_element(sizes.begin(), sizes.end()) - sizes.begin();
        for (int cell = 0; cell < mesh.n_cells(); ++cell)
          if (bodies.find(cell) != largest)
            refuse(
              cell,
              format("is not joined to the rest: the mesh has %ld disconnected bodies; merge the "
                     "nodes of their interfaces (in Gmsh, with BooleanFragments)",
                     mesh.n_cells() - std::count(sizes.begin(), sizes.end(), 0)));
      }

      /// Unmerged and hanging nodes leave faces without a neighbour that lie back to back.
      void check_surface() const
      {
        std::map<std::pair<int, int>, std::vector<const CellFace *>> faces_at_edge;
        Components surfaces(mesh.vertices.size());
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
                              raw.cell_numbers[other->cell]));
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
                   format("has %s = %g %s in its material files; it must be %s", field.name.c_str(),
                          field.values[i] / size_of_unit, unit, rule));
      }

      /// The upper limits catch files in m/s or kg/m^3.
      void check_fields() const
      {
        const auto is_plausible = [](const double value, std::size_t)
        { return value > 0 && value < 3e5; };
        const CellField *vp = nullptr;
        for (const CellField &field : mesh.fields)
          if (field.name == "density")
            require(field, "g/cm^3", 1e3, "above 0 and below 300", is_plausible);
          else if (field.name == "vp")
          {
            require(field, "km/s", 1e3, "above 0 and below 300", is_plausible);
            vp = &field;
          }
          else if (field.name == "vs" && vp != nullptr)
            require(field, "km/s", 1e3, "from 0 to below 0.866 vp, or the bulk modulus is negative",
                    [&](const double vs, const std::size_t i)
                    { return vs >= 0 && vs < std::sqrt(0.75) * vp->values[i]; });
          else
            require(field, "in SI", 1, "finite",
                    [](const double value, std::size_t) { return std::isfinite(value); });
      }

      RawMesh raw;
      TetMesh mesh;
      std::vector<std::pair<CellFace, CellFace>> inner_faces;
      std::vector<CellFace> outer_faces;
    };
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
    return MeshChecker(std::move(raw)).run();
  }
} // namespace globemodes
