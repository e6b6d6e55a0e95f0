#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/mesh/cell_geometry.h>
#include <globemodes/mesh/layered_mesh.h>
#include <globemodes/mesh/topology.h>

#include <algorithm>
#include <map>

namespace globemodes
{
  namespace
  {
    struct Icosahedron
    {
      /// On the unit sphere.
      std::vector<Vector3> vertices;
      std::vector<std::array<int, 3>> faces;

      Icosahedron()
      {
        const double golden = (1 + std::sqrt(5.)) / 2;
        for (const double a : {-1., 1.})
          for (const double b : {-golden, golden})
            for (const Vector3 &x : {Vector3{0, a, b}, Vector3{a, b, 0}, Vector3{b, 0, a}})
              vertices.push_back(x / norm(x));
        const auto joined = [&](const int i, const int j)
        { return dot(vertices[i], vertices[j]) > 0; };
        for (int i = 0; i < 12; ++i)
          for (int j = i + 1; j < 12; ++j)
            for (int k = j + 1; k < 12; ++k)
              if (joined(i, j) && joined(j, k) && joined(i, k))
                faces.push_back({i, j, k});
      }
    };

    /// A vertex in the cone under one face of the icosahedron.
    struct LatticePoint
    {
      /// Sphere 0 is the centre.
      int sphere;

      /// The weights of the face's corners: whole numbers that sum to the sphere's subdivisions.
      Vector3 weights;
    };

    constexpr Matrix3 unit{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

    /// All weights with this sum; none if it is negative.
    std::vector<Vector3> lattice(const int sum)
    {
      std::vector<Vector3> points;
      for (int i = 0; i <= sum; ++i)
        for (int j = 0; i + j <= sum; ++j)
          points.push_back(i * unit[0] + j * unit[1] + (sum - i - j) * unit[2]);
      return points;
    }

    class LayeredMesher
    {
    public:
      LayeredMesher(std::vector<MeshSphere> given_spheres, const int geometry_degree)
        : spheres(std::move(given_spheres))
      {
        spheres.insert(spheres.begin(), {0, 0, true});
        mesh.geometry_degree = geometry_degree;
        mesh.radius_is_linear = true;
      }

      TetMesh build()
      {
        for (std::size_t s = 0; s + 1 < spheres.size(); ++s)
        {
          if (spheres[s].ends_region)
            mesh.regions.push_back(
              {static_cast<int>(mesh.regions.size()) + 1, "", spheres[s].radius, 0});
          mesh.regions.back().outer_radius = spheres[s + 1].radius;
          for (const std::array<int, 3> &cone : icosahedron.faces)
          {
            face = cone;
            if (spheres[s + 1].subdivisions == spheres[s].subdivisions)
              add_prism_layer(s);
            else
              add_growing_layer(s);
          }
        }
        unify_shared_nodes(mesh);
        return std::move(mesh);
      }

    private:
      /// r n(b) with n = sum sin(b_i theta) v_i, normalised: it cuts each edge in equal arcs.
      Vector3 position(const double radius, const Vector3 &weights) const
      {
        if (radius == 0)
          return {};
        const double edge_angle = std::atan(2.);
        const Vector3 b = weights / (weights.x + weights.y + weights.z);
        Vector3 direction;
        for (int i = 0; i < 3; ++i)
          direction += std::sin(b[i] * edge_angle) * icosahedron.vertices[face[i]];
        return radius / norm(direction) * direction;
      }

      Vector3 position(const LatticePoint &point) const
      {
        return position(spheres[point.sphere].radius, point.weights);
      }

      int vertex_number(const LatticePoint &point)
      {
        VertexKey key{point.sphere, {}};
        for (int i = 0; i < 3; ++i)
          key.second[face[i]] = static_cast<int>(point.weights[i]);
        const auto [entry, is_new] = vertex_numbers.try_emplace(key, mesh.vertices.size());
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
        const std::vector<Vector3> &v = icosahedron.vertices;
        if (signed_volume(in_lattice) * determinant({v[face[0]], v[face[1]], v[face[2]]}) < 0)
          std::swap(points[2], points[3]);

        mesh.cells.push_back({vertex_number(points[0]), vertex_number(points[1]),
                              vertex_number(points[2]), vertex_number(points[3])});
        mesh.cell_regions.push_back(mesh.regions.size() - 1);
        add_nodes(points);
      }

      void add_nodes(const std::array<LatticePoint, 4> &points)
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

        if (points[0].sphere == 0)
        {
          // The exact map has a kink at the centre, so only the outer face follows it.
          const std::vector<Vector3> nodes =
            blend_cell(corners(mesh, mesh.n_cells() - 1), mesh.geometry_degree,
                       [&](const Barycentric &point)
                       { return point[0] == 0 ? std::optional(exact(point)) : std::nullopt; });
          mesh.nodes.insert(mesh.nodes.end(), nodes.begin(), nodes.end());
        }
        else
          for (const Barycentric &point :
               LagrangeSimplex::tetrahedron(mesh.geometry_degree).points())
            mesh.nodes.push_back(exact(point));
      }

      /// Upright tetrahedra, octahedra and inverted tetrahedra, from sphere s to the finer next.
      void add_growing_layer(const int s)
      {
        const int n = spheres[s].subdivisions;
        for (const Vector3 &p : lattice(n))
          add_cell({{{s, p}, {s + 1, p + unit[0]}, {s + 1, p + unit[1]}, {s + 1, p + unit[2]}}});
        for (const Vector3 &p : lattice(n - 1))
          add_octahedron(s, p);
        for (const Vector3 &p : lattice(n - 2))
        {
          const Vector3 top = p + Vector3{1, 1, 1};
          add_cell({{{s, top - unit[0]}, {s, top - unit[1]}, {s, top - unit[2]}, {s + 1, top}}});
        }
      }

      /// Four cells round the shortest of the three diagonals; the choice changes no outer face.
      void add_octahedron(const int s, const Vector3 &p)
      {
        const auto low = [&](const int i) { return LatticePoint{s, p + unit[i % 3]}; };
        const auto high = [&](const int i) {
          return LatticePoint{s + 1, p + Vector3{1, 1, 1} - unit[i % 3]};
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
        const int n = spheres[s].subdivisions;
        for (const Vector3 &p : lattice(n - 1))
          add_prism(s, {p + unit[0], p + unit[1], p + unit[2]});
        for (const Vector3 &p : lattice(n - 2))
        {
          const Vector3 top = p + Vector3{1, 1, 1};
          add_prism(s, {top - unit[0], top - unit[1], top - unit[2]});
        }
      }

      /**
       * Each side is cut from the foot of its lower-numbered edge, as the prism beyond cuts it.
       * Every cell has a radial edge, along which the interpolant of the direction is constant:
       * the Jacobian is then proportional to the thickness, however small that is.
       */
      void add_prism(const int s, std::array<Vector3, 3> triangle)
      {
        std::sort(triangle.begin(), triangle.end(),
                  [&](const Vector3 &a, const Vector3 &b) {
                    return vertex_number({s, a}) < vertex_number({s, b});
                  });
        const auto &[a, b, c] = triangle;
        add_cell({{{s, a}, {s, b}, {s, c}, {s + 1, c}}});
        add_cell({{{s, a}, {s, b}, {s + 1, b}, {s + 1, c}}});
        add_cell({{{s, a}, {s + 1, a}, {s + 1, b}, {s + 1, c}}});
      }

      /// The sphere, and the weights of all the icosahedron's vertices.
      using VertexKey = std::pair<int, std::array<int, 12>>;

      const Icosahedron icosahedron;
      std::vector<MeshSphere> spheres;
      std::array<int, 3> face{};
      std::map<VertexKey, int> vertex_numbers;
      TetMesh mesh;
    };
  } // namespace

  TetMesh make_layered_mesh(const std::vector<MeshSphere> &spheres, const int geometry_degree)
  {
    if (spheres.empty() || geometry_degree < 1 || geometry_degree > LagrangeSimplex::max_degree)
      throw InputError(format("a layered mesh needs a sphere, and a geometry degree from 1 to %d",
                              LagrangeSimplex::max_degree));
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

    TetMesh mesh = LayeredMesher(spheres, geometry_degree).build();
    if (const std::optional<int> cell = find_tangled_cell(mesh))
    {
      const Corners x = corners(mesh, *cell);
      const auto [low, high] = std::minmax({norm(x[0]), norm(x[1]), norm(x[2]), norm(x[3])});
      throw InputError(format("layered mesh: the cells between %g and %g km are tangled; give both "
                              "spheres of so thin a shell the same subdivisions",
                              low / 1e3, high / 1e3));
    }
    return mesh;
  }
} // namespace globemodes
