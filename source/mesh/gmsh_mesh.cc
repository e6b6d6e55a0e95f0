#include "gmsh_session.h"
#include "icosahedron.h"
#include "smoothing.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/mesh/cell_geometry.h>
#include <globemodes/mesh/gmsh_mesh.h>
#include <globemodes/mesh/topology.h>

#include <algorithm>
#include <map>
#include <set>

namespace globemodes
{
  namespace
  {
    /// On a unit sphere of n subdivisions, the mean edge is about this over n.
    constexpr double unit_edge = 1.2;

    /// Cells round a sphere of fewer subdivisions than this would be curved too much.
    constexpr int least_subdivisions = 2;

    /// Up to this thickness over edge length, one layer of prisms is better than what Gmsh makes.
    constexpr double thin_shell = 0.75;

    /**
     * A triangulated sphere, and the shell below it. Gmsh's own surface meshes are not used: when
     * coarse they have bad triangles at the poles, and those of close spheres cut each other.
     */
    struct Sphere
    {
      double radius = 0;
      int subdivisions = 0;
      bool shell_is_thin = false;

      int first_vertex = 0, n_vertices = 0;
      std::vector<std::array<int, 3>> triangles;

      double edge_length() const { return unit_edge * radius / subdivisions; }
    };

    std::vector<Sphere> plan_spheres(const std::vector<double> &radii, const double cell_size)
    {
      std::vector<Sphere> spheres(radii.size());
      for (std::size_t s = radii.size(); s-- > 0;)
      {
        Sphere &sphere = spheres[s];
        sphere.radius = radii[s];
        if (s + 1 < radii.size() && spheres[s + 1].shell_is_thin)
          sphere.subdivisions = spheres[s + 1].subdivisions;
        else
          sphere.subdivisions =
            std::max<int>(least_subdivisions, std::lround(unit_edge * radii[s] / cell_size));
        sphere.shell_is_thin = s > 0 && radii[s] - radii[s - 1] < thin_shell * sphere.edge_length();
      }
      return spheres;
    }

    class BallMesher
    {
    public:
      BallMesher(const std::vector<double> &radii, const double cell_size)
        : cell_size(cell_size)
        , spheres(plan_spheres(radii, cell_size))
      {
        for (std::size_t s = 0; s < spheres.size(); ++s)
        {
          mesh.regions.push_back(
            {static_cast<int>(s) + 1, "", s == 0 ? 0 : radii[s - 1], radii[s]});
          triangulate(spheres[s]);
        }
        n_sphere_vertices = mesh.vertices.size();
      }

      /// Makes the straight cells. Returns the worst relative score among Gmsh's; 0 if it failed.
      double fill(const int attempt)
      {
        if (!fill_thick_shells(attempt))
          return 0;
        raise_worst_scores(mesh, n_sphere_vertices, [&](const int cell) { return score(cell); });
        double worst = 1;
        for (int cell = 0; cell < mesh.n_cells(); ++cell)
          worst = std::min(worst, score(cell) / size_of_cells(mesh.cell_regions[cell]));
        for (std::size_t s = 1; s < spheres.size(); ++s)
          if (spheres[s].shell_is_thin)
            fill_thin_shell(s);
        return is_watertight() ? worst : 0;
      }

      TetMesh curve(const int degree)
      {
        mesh.geometry_degree = degree;
        mesh.nodes.reserve(mesh.cells.size() * mesh.nodes_per_cell());
        for (int cell = 0; cell < mesh.n_cells(); ++cell)
        {
          const std::vector<Vector3> nodes = curved_nodes(cell, degree);
          mesh.nodes.insert(mesh.nodes.end(), nodes.begin(), nodes.end());
        }
        unify_shared_nodes(mesh);
        return std::move(mesh);
      }

    private:
      void triangulate(Sphere &sphere)
      {
        sphere.first_vertex = mesh.vertices.size();
        std::map<icosahedron::Key, int> numbers;
        for (const icosahedron::Face &face : icosahedron::faces())
          for (const auto &weights : icosahedron::lattice_triangles(sphere.subdivisions))
          {
            std::array<int, 3> triangle{};
            for (int v = 0; v < 3; ++v)
            {
              const auto [entry, is_new] =
                numbers.try_emplace(icosahedron::key(face, weights[v]), mesh.vertices.size());
              if (is_new)
                mesh.vertices.push_back(sphere.radius * icosahedron::direction(face, weights[v]));
              triangle[v] = entry->second;
            }
            sphere.triangles.push_back(triangle);
            for (int v = 0; v < 3; ++v)
              sphere_edges.insert(std::minmax(triangle[v], triangle[(v + 1) % 3]));
          }
        sphere.n_vertices = numbers.size();
      }

      void add_cell(const std::array<int, 4> &vertices, const int region)
      {
        mesh.cells.push_back(vertices);
        mesh.cell_regions.push_back(region);
        if (signed_volume(corners(mesh, mesh.n_cells() - 1)) < 0)
          std::swap(mesh.cells.back()[2], mesh.cells.back()[3]);
      }

      void fill_thin_shell(const int s)
      {
        for (std::array<int, 3> triangle : spheres[s - 1].triangles)
        {
          std::sort(triangle.begin(), triangle.end());
          for (const auto &cell : icosahedron::prism_cells)
          {
            std::array<int, 4> vertices{};
            for (int v = 0; v < 4; ++v)
              vertices[v] = triangle[cell[v][0]] + cell[v][1] * spheres[s].n_vertices;
            add_cell(vertices, s);
          }
        }
      }

      bool fill_thick_shells(const int attempt)
      {
        const GmshSession session;
        try
        {
          gmsh::option::setNumber("Mesh.OptimizeThreshold", 0.6);
          gmsh::option::setNumber("Mesh.Renumber", 0);
          for (std::size_t s = 0; s < spheres.size(); ++s)
            if (!spheres[s].shell_is_thin)
              fill_thick_shell(s, attempt);
          return true;
        }
        catch (const std::bad_alloc &)
        {
          throw;
        }
        catch (...) // Gmsh throws numbers, strings or exceptions, depending on its version.
        {
          return false;
        }
      }

      /// Hands a sphere to Gmsh, whose node numbers start at 1. Returns its surface loop.
      int add_surface(const int s, const double unit, std::map<std::size_t, int> &vertex_of) const
      {
        const Sphere &sphere = spheres[s];
        std::vector<std::size_t> nodes, triangles;
        std::vector<double> coordinates;
        for (int vertex = sphere.first_vertex; vertex < sphere.first_vertex + sphere.n_vertices;
             ++vertex)
        {
          nodes.push_back(vertex + 1);
          vertex_of[vertex + 1] = vertex;
          for (int d = 0; d < 3; ++d)
            coordinates.push_back(mesh.vertices[vertex][d] / unit);
        }
        for (const std::array<int, 3> &triangle : sphere.triangles)
          for (const int vertex : triangle)
            triangles.push_back(vertex + 1);
        const int surface = gmsh::model::addDiscreteEntity(2, s + 1);
        gmsh::model::mesh::addNodes(2, surface, nodes, coordinates);
        gmsh::model::mesh::addElementsByType(surface, 2, {}, triangles);
        return gmsh::model::geo::addSurfaceLoop({surface});
      }

      void fill_thick_shell(const int s, const int attempt)
      {
        const double unit = spheres[s].radius;
        gmsh::clear();
        // Each attempt asks for slightly smaller cells, which places the vertices anew.
        const double size = (1 - 0.02 * attempt) * std::min(cell_size, spheres[s].edge_length());
        gmsh::option::setNumber("Mesh.MeshSizeMax", size / unit);
        std::map<std::size_t, int> vertex_of;
        std::vector<int> loops{add_surface(s, unit, vertex_of)};
        if (s > 0)
          loops.push_back(add_surface(s - 1, unit, vertex_of));
        const int volume = gmsh::model::geo::addVolume(loops);
        gmsh::model::geo::synchronize();
        gmsh::model::mesh::generate(3);

        std::vector<std::size_t> nodes, cells;
        std::vector<double> x, parameters;
        gmsh::model::mesh::getNodes(nodes, x, parameters, 3, volume, false, false);
        std::map<std::size_t, Vector3> inner_nodes;
        for (std::size_t i = 0; i < nodes.size(); ++i)
          inner_nodes[nodes[i]] = unit * Vector3{x[3 * i], x[3 * i + 1], x[3 * i + 2]};
        nodes.clear();
        gmsh::model::mesh::getElementsByType(4, cells, nodes, volume);
        for (std::size_t cell = 0; cell < cells.size(); ++cell)
        {
          std::array<int, 4> vertices{};
          for (int v = 0; v < 4; ++v)
          {
            const auto [entry, is_new] =
              vertex_of.try_emplace(nodes[4 * cell + v], mesh.vertices.size());
            if (is_new)
              mesh.vertices.push_back(inner_nodes.at(entry->first));
            vertices[v] = entry->second;
          }
          add_cell(vertices, s);
        }
      }

      /// Whether Gmsh filled every shell and kept its triangles: only the surface is then open.
      bool is_watertight() const
      {
        std::size_t n_open = 0;
        for (const std::array<int, 4> &neighbours : face_neighbours(mesh))
          n_open += std::count(neighbours.begin(), neighbours.end(), -1);
        return n_open == spheres.back().triangles.size();
      }

      bool is_sphere_edge(const int a, const int b) const
      {
        return a < n_sphere_vertices && b < n_sphere_vertices &&
               sphere_edges.count(std::minmax(a, b)) > 0;
      }

      /// Whether every two vertices of the cell with a weight in `point` span an edge of a sphere.
      bool is_on_sphere(const int cell, const Barycentric &point) const
      {
        for (int i = 0; i < 4; ++i)
          for (int j = 0; j < i; ++j)
            if (point[i] > 0 && point[j] > 0 &&
                !is_sphere_edge(mesh.cells[cell][i], mesh.cells[cell][j]))
              return false;
        return true;
      }

      /// x = r n, with r and the direction of n linear, on the spheres and all through thin shells.
      std::vector<Vector3> curved_nodes(const int cell, const int degree) const
      {
        const Corners x = corners(mesh, cell);
        const bool is_thin = spheres[mesh.cell_regions[cell]].shell_is_thin;
        return blend_cell(x, degree,
                          [&](const Barycentric &point) -> std::optional<Vector3>
                          {
                            if (!is_thin && !is_on_sphere(cell, point))
                              return std::nullopt;
                            double radius = 0;
                            Vector3 direction;
                            for (int v = 0; v < 4; ++v)
                              if (point[v] > 0)
                              {
                                radius += point[v] * norm(x[v]);
                                direction += point[v] / norm(x[v]) * x[v];
                              }
                            return radius / norm(direction) * direction;
                          });
      }

      /**
       * The highest frequency of a cell goes as one over this: the inscribed radius, lessened
       * where curvature squeezes the cell. It is negative for a tangled cell. Edges of over twice
       * the sphere's lessen it too, lest smoothing buy thick cells with lost accuracy.
       */
      double score(const int cell) const
      {
        const Corners x = corners(mesh, cell);
        const std::array<double, 6> lengths = edge_lengths(x);
        const double stretch = *std::max_element(lengths.begin(), lengths.end()) /
                               (2 * spheres[mesh.cell_regions[cell]].edge_length());
        const double radius = inscribed_radius(x) / std::max(1., stretch * stretch * stretch);
        const std::array<int, 4> &v = mesh.cells[cell];
        if (radius <= 0 || std::count_if(v.begin(), v.end(),
                                         [&](const int i) { return i < n_sphere_vertices; }) < 2)
          return radius;
        const double least = bound_jacobian(curved_nodes(cell, 2).data(), 2).least;
        return radius * std::min(1., least / (6 * signed_volume(x)));
      }

      /// The inscribed radius of a regular cell on the finer sphere of a shell.
      double size_of_cells(const int s) const
      {
        return std::min(spheres[s].edge_length(), spheres[std::max(s - 1, 0)].edge_length()) /
               std::sqrt(24.);
      }

      double cell_size;
      std::vector<Sphere> spheres;
      std::set<std::pair<int, int>> sphere_edges;
      int n_sphere_vertices = 0;
      TetMesh mesh;
    };

    void check_request(const std::vector<double> &radii, const double cell_size, const int degree)
    {
      if (radii.empty() || degree < 1 || degree > LagrangeSimplex::max_degree)
        throw InputError(
          format("a generated mesh needs a sphere, and a geometry degree from 1 to %d",
                 LagrangeSimplex::max_degree));
      for (std::size_t s = 0; s < radii.size(); ++s)
        if (!(radii[s] > (s == 0 ? 0 : radii[s - 1]) && std::isfinite(radii[s])))
          throw InputError(format("the radius %.10g km of a sphere to mesh is out of order; radii "
                                  "must be positive and ascend",
                                  radii[s] / 1e3));
      if (!(cell_size > 0))
        throw InputError(format("the cell size is %g km; it must be positive", cell_size / 1e3));
      if (const double n_cells = 19 * std::pow(radii.back() / cell_size, 3); n_cells > 5e7)
        throw InputError(
          format("a cell size of %g km gives about %.2g cells, and the mesher's limit is 5e7; "
                 "use larger cells",
                 cell_size / 1e3, n_cells));
    }
  } // namespace

  TetMesh make_gmsh_mesh(const std::vector<double> &radii,
                         const double cell_size,
                         const int geometry_degree)
  {
    check_request(radii, cell_size, geometry_degree);

    // The worst cell sets the cost of the polynomial filter, so a poor mesh is worth making again.
    constexpr double good_score = 0.5;
    constexpr int max_attempts = 6;
    std::optional<BallMesher> best;
    double best_score = 0;
    for (int attempt = 0; attempt < max_attempts && best_score < good_score; ++attempt)
    {
      BallMesher mesher(radii, cell_size);
      if (const double score = mesher.fill(attempt); score > best_score)
      {
        best_score = score;
        best = std::move(mesher);
      }
    }
    if (best)
      if (TetMesh mesh = best->curve(geometry_degree); !find_tangled_cell(mesh))
        return mesh;
    throw InputError(format(
      "Gmsh made no valid mesh of these %zu spheres with cells of %g km; try a smaller cell size",
      radii.size(), cell_size / 1e3));
  }
} // namespace globemodes
