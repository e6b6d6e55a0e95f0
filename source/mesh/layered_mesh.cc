#include "icosahedron.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/mesh/cell_geometry.h>
#include <globemodes/mesh/layered_mesh.h>
#include <globemodes/mesh/topology.h>

#include <algorithm>
#include <map>
#include <numeric>

namespace globemodes
{
  namespace
  {
    using icosahedron::corner;
    using icosahedron::lattice;

    /// A vertex in the cone under one face of the icosahedron.
    struct LatticePoint
    {
      /// Sphere 0 is the centre.
      int sphere;

      /// The weights of the face's corners: whole numbers that sum to the sphere's subdivisions.
      Vector3 weights;
    };

    class LayeredMesher
    {
    public:
      explicit LayeredMesher(std::vector<MeshSphere> given_spheres)
        : spheres(std::move(given_spheres))
      {
        spheres.insert(spheres.begin(), {0, 0, true});
        mesh.radius_is_linear = true;
      }

      /// The nodes of these cells, one cell after another.
      std::vector<Vector3> nodes_of(const std::vector<int> &cells, const int geometry_degree)
      {
        degree = geometry_degree;
        for (std::size_t k = 0; k < cells.size(); ++k)
          places[cells[k]] = k;
        curved.resize(cells.size() * LagrangeSimplex::tetrahedron(degree).size());
        build();
        return std::move(curved);
      }

      TetMesh build()
      {
        for (std::size_t s = 0; s + 1 < spheres.size(); ++s)
        {
          if (spheres[s].ends_region)
            mesh.regions.push_back(
              {static_cast<int>(mesh.regions.size()) + 1, "", spheres[s].radius, 0});
          mesh.regions.back().outer_radius = spheres[s + 1].radius;
          for (const icosahedron::Face &cone : icosahedron::faces())
          {
            face = cone;
            if (spheres[s + 1].subdivisions == spheres[s].subdivisions)
              add_prism_layer(s);
            else
              add_growing_layer(s);
          }
        }
        return std::move(mesh);
      }

    private:
      Vector3 position(const double radius, const Vector3 &weights) const
      {
        return radius == 0 ? Vector3{} : radius * icosahedron::direction(face, weights);
      }

      Vector3 position(const LatticePoint &point) const
      {
        return position(spheres[point.sphere].radius, point.weights);
      }

      int vertex_number(const LatticePoint &point)
      {
        const auto [entry, is_new] = vertex_numbers.try_emplace(
          {point.sphere, icosahedron::key(face, point.weights)}, mesh.vertices.size());
        if (is_new)
          mesh.vertices.push_back(position(point));
        return entry->second;
      }

      void add_cell(std::array<LatticePoint, 4> points)
      {
        // The orientation comes from the lattice, so that a folded cell shows as a negative one.
        Corners in_lattice;
        for (int v = 0; v < 4; ++v)
          in_lattice[v] = {points[v].weights.x, points[v].weights.y, 1. * points[v].sphere};
        if (signed_volume(in_lattice) < 0)
          std::swap(points[2], points[3]);

        mesh.cells.push_back({vertex_number(points[0]), vertex_number(points[1]),
                              vertex_number(points[2]), vertex_number(points[3])});
        mesh.cell_regions.push_back(mesh.regions.size() - 1);
        for (const int vertex : mesh.cells.back())
          mesh.nodes.push_back(mesh.vertices[vertex]);
        if (const auto place = places.find(mesh.n_cells() - 1); place != places.end())
        {
          const std::vector<Vector3> nodes = curved_nodes(points);
          std::copy(nodes.begin(), nodes.end(), curved.data() + place->second * nodes.size());
        }
      }

      std::vector<Vector3> curved_nodes(const std::array<LatticePoint, 4> &points) const
      {
        const auto exact = [&](const Barycentric &point)
        {
          double radius = 0;
          Vector3 weights;
          for (int v = 0; v < 4; ++v)
          {
            radius += point[v] * spheres[points[v].sphere].radius;
            weights += point[v] * points[v].weights;
          }
          return position(radius, weights);
        };

        // The exact map has a kink at the centre, so only the outer face follows it.
        if (points[0].sphere == 0)
          return blend_cell(corners(mesh, mesh.n_cells() - 1), degree,
                            [&](const Barycentric &point)
                            { return point[0] == 0 ? std::optional(exact(point)) : std::nullopt; });
        std::vector<Vector3> nodes;
        for (const Barycentric &point : LagrangeSimplex::tetrahedron(degree).points())
          nodes.push_back(exact(point));
        return nodes;
      }

      /// Upright tetrahedra, octahedra and inverted tetrahedra, from sphere s to the finer next.
      void add_growing_layer(const int s)
      {
        const int n = spheres[s].subdivisions;
        for (const Vector3 &p : lattice(n))
          add_cell(
            {{{s, p}, {s + 1, p + corner[0]}, {s + 1, p + corner[1]}, {s + 1, p + corner[2]}}});
        for (const Vector3 &p : lattice(n - 1))
          add_octahedron(s, p);
        for (const Vector3 &p : lattice(n - 2))
        {
          const Vector3 top = p + Vector3{1, 1, 1};
          add_cell(
            {{{s, top - corner[0]}, {s, top - corner[1]}, {s, top - corner[2]}, {s + 1, top}}});
        }
      }

      /// Four cells round the shortest of the three diagonals; the choice changes no outer face.
      void add_octahedron(const int s, const Vector3 &p)
      {
        const auto low = [&](const int i) { return LatticePoint{s, p + corner[i % 3]}; };
        const auto high = [&](const int i) {
          return LatticePoint{s + 1, p + Vector3{1, 1, 1} - corner[i % 3]};
        };
        const auto length = [&](const int i) { return norm(position(high(i)) - position(low(i))); };

        // The margin keeps rounding from deciding between equal diagonals.
        int d = 0;
        for (int i = 1; i < 3; ++i)
          if (length(i) < (1 - 1e-9) * length(d))
            d = i;
        const std::array<LatticePoint, 4> ring{low(d + 1), low(d + 2), high(d + 1), high(d + 2)};
        for (int i = 0; i < 4; ++i)
          add_cell({low(d), high(d), ring[i], ring[(i + 1) % 4]});
      }

      void add_prism_layer(const int s)
      {
        const auto by_number = [&](const Vector3 &a, const Vector3 &b) {
          return vertex_number({s, a}) < vertex_number({s, b});
        };
        for (std::array<Vector3, 3> &triangle :
             icosahedron::lattice_triangles(spheres[s].subdivisions))
        {
          std::sort(triangle.begin(), triangle.end(), by_number);
          for (const auto &cell : icosahedron::prism_cells)
          {
            std::array<LatticePoint, 4> points{};
            for (int v = 0; v < 4; ++v)
              points[v] = {s + cell[v][1], triangle[cell[v][0]]};
            add_cell(points);
          }
        }
      }

      std::vector<MeshSphere> spheres;
      icosahedron::Face face{};

      /// By sphere and lattice point.
      std::map<std::pair<int, icosahedron::Key>, int> vertex_numbers;
      TetMesh mesh;

      /// The cells that are to be curved, with their places among the nodes.
      std::map<int, std::size_t> places;
      std::vector<Vector3> curved;
      int degree = 1;
    };
  } // namespace

  TetMesh layered_skeleton(const std::vector<MeshSphere> &spheres)
  {
    if (spheres.empty())
      throw InputError("a layered mesh needs a sphere");
    MeshSphere below{0, 0};
    for (const MeshSphere &sphere : spheres)
    {
      if (!(sphere.radius > below.radius && std::isfinite(sphere.radius)))
        throw InputError(
          format("layered mesh: the radius %.10g km follows %.10g km; list the spheres from "
                 "the centre outwards",
                 sphere.radius / 1e3, below.radius / 1e3));
      if (sphere.subdivisions < std::max(1, below.subdivisions) ||
          sphere.subdivisions > below.subdivisions + 1)
        throw InputError(format("layered mesh: the sphere at %g km has %d subdivisions after %d; "
                                "begin with one, and add at most one at a time",
                                sphere.radius / 1e3, sphere.subdivisions, below.subdivisions));
      below = sphere;
    }

    return LayeredMesher(spheres).build();
  }

  void curve_cells(TetMesh &part,
                   const std::vector<int> &cells,
                   const std::vector<MeshSphere> &spheres,
                   const int geometry_degree)
  {
    if (geometry_degree < 1 || geometry_degree > LagrangeSimplex::max_degree)
      throw InputError(
        format("a layered mesh needs a geometry degree from 1 to %d", LagrangeSimplex::max_degree));
    part.geometry_degree = geometry_degree;
    part.nodes = LayeredMesher(spheres).nodes_of(cells, geometry_degree);
    unify_shared_nodes(part);
    if (const std::optional<int> cell = find_tangled_cell(part))
    {
      const Corners x = corners(part, *cell);
      const auto [low, high] = std::minmax({norm(x[0]), norm(x[1]), norm(x[2]), norm(x[3])});
      throw InputError(format("layered mesh: the cells between %g and %g km are tangled; give both "
                              "spheres of so thin a shell the same subdivisions",
                              low / 1e3, high / 1e3));
    }
  }

  TetMesh make_layered_mesh(const std::vector<MeshSphere> &spheres, const int geometry_degree)
  {
    TetMesh mesh = layered_skeleton(spheres);
    std::vector<int> all(mesh.n_cells());
    std::iota(all.begin(), all.end(), 0);
    curve_cells(mesh, all, spheres, geometry_degree);
    return mesh;
  }
} // namespace globemodes
