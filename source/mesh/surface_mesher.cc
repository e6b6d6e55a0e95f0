#include "gmsh_session.h"
#include "raw_mesh.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/units.h>
#include <globemodes/mesh/closed_surface.h>
#include <globemodes/mesh/gmsh_elements.h>
#include <globemodes/mesh/quality.h>
#include <globemodes/mesh/topology.h>

#include <algorithm>
#include <map>
#include <numeric>

namespace globemodes
{
  namespace
  {
    /// Faces that meet at more than this angle form an edge of the body.
    constexpr double sharp_angle = 40 * pi / 180;

    /// The number of sharp edges over what a few creases, drawn with cells of this size, would
    /// have.
    double roughness(const ClosedSurface &surface, const double radius, const double cell_size)
    {
      std::map<std::pair<int, int>, Vector3> normals;
      std::vector<int> n_sharp(surface.vertices.size());
      for (const std::array<int, 3> &t : surface.triangles)
      {
        const std::vector<Vector3> &x = surface.vertices;
        const Vector3 n = cross(x[t[1]] - x[t[0]], x[t[2]] - x[t[0]]);
        for (int v = 0; v < 3; ++v)
          if (const auto [entry, is_new] =
                normals.try_emplace(std::minmax(t[v], t[(v + 1) % 3]), n);
              !is_new &&
              dot(n, entry->second) < std::cos(sharp_angle) * norm(n) * norm(entry->second))
          {
            ++n_sharp[t[v]];
            ++n_sharp[t[(v + 1) % 3]];
          }
      }
      // A crease that ends in the middle of a face is a wrinkle, and a corner must be a vertex.
      double n_ends = 0, n_corners = 0;
      for (const int n : n_sharp)
      {
        n_ends += n == 1 ? 1 : 0;
        n_corners += n > 2 ? 1 : 0;
      }
      return (8 * n_ends + n_corners) * cell_size * cell_size / (4 * pi * radius * radius);
    }

    /// Gmsh works on a body of unit radius. It cuts the surface in patches that it can flatten.
    void define_body(const ClosedSurface &surface, const double radius, const double angle)
    {
      std::vector<std::size_t> nodes(surface.vertices.size()), corners;
      std::iota(nodes.begin(), nodes.end(), 1);
      std::vector<double> coordinates;
      for (const Vector3 &x : surface.vertices)
        coordinates.insert(coordinates.end(), {x.x / radius, x.y / radius, x.z / radius});
      for (const std::array<int, 3> &triangle : surface.triangles)
        for (const int vertex : triangle)
          corners.push_back(vertex + 1);
      const int whole = gmsh::model::addDiscreteEntity(2);
      gmsh::model::mesh::addNodes(2, whole, nodes, coordinates);
      gmsh::model::mesh::addElementsByType(whole, 2, {}, corners);
      gmsh::model::mesh::classifySurfaces(angle, true, true, angle);
      gmsh::model::mesh::createGeometry();

      gmsh::vectorpair patches;
      gmsh::model::getEntities(patches, 2);
      std::vector<int> tags;
      for (const auto &patch : patches)
        tags.push_back(patch.second);
      gmsh::model::geo::addVolume({gmsh::model::geo::addSurfaceLoop(tags)});
      gmsh::model::geo::synchronize();
    }

    RawMesh quadratic_cells(const std::string &file, const double radius)
    {
      RawMesh raw;
      raw.point_file = raw.cell_file = file;
      raw.degree = 2;
      raw.region_names[1] = "body";
      std::vector<std::size_t> nodes, cells;
      std::vector<double> x, parameters;
      gmsh::model::mesh::getNodes(nodes, x, parameters, -1, -1, false, false);
      raw.point_numbers.assign(nodes.begin(), nodes.end());
      for (std::size_t i = 0; i < nodes.size(); ++i)
        raw.points.push_back(radius * Vector3{x[3 * i], x[3 * i + 1], x[3 * i + 2]});
      nodes.clear();
      gmsh::model::mesh::getElementsByType(gmsh_tetrahedron_type(2), cells, nodes);
      const std::vector<int> order = gmsh_node_order(2);
      raw.cell_numbers.assign(cells.begin(), cells.end());
      raw.cell_tags.assign(cells.size(), 1);
      raw.cell_points.resize(nodes.size());
      for (std::size_t i = 0; i < nodes.size(); ++i)
        raw.cell_points[i - i % order.size() + order[i % order.size()]] = nodes[i];
      return raw;
    }

    /// Straight cells of geometry degree 2, or nothing if Gmsh fails.
    std::optional<TetMesh> try_meshing(const ClosedSurface &surface,
                                       const double radius,
                                       const double cell_size,
                                       const double angle)
    {
      const GmshSession session;
      try
      {
        gmsh::option::setNumber("Mesh.MeshSizeMin", cell_size / radius);
        gmsh::option::setNumber("Mesh.MeshSizeMax", cell_size / radius);
        gmsh::option::setNumber("Mesh.MeshSizeExtendFromBoundary", 0);
        gmsh::option::setNumber("Mesh.OptimizeThreshold", 0.5);
        gmsh::option::setNumber("Mesh.SecondOrderLinear", 1);
        define_body(surface, radius, angle);
        gmsh::model::mesh::generate(3);
        gmsh::model::mesh::setOrder(2);
        return make_checked_mesh(quadratic_cells(surface.file, radius));
      }
      catch (const std::bad_alloc &)
      {
        throw;
      }
      catch (...) // Gmsh throws numbers, strings or exceptions, depending on its version.
      {
        return {};
      }
    }

    void scale_about_middle(TetMesh &mesh, const double factor)
    {
      const Vector3 middle =
        std::accumulate(mesh.vertices.begin(), mesh.vertices.end(), Vector3()) /
        mesh.vertices.size();
      for (std::vector<Vector3> *points : {&mesh.vertices, &mesh.nodes})
        for (Vector3 &x : *points)
          x = middle + factor * (x - middle);
    }
  } // namespace

  double ClosedSurface::usual_cell_size() const
  {
    return 0.4 * std::cbrt(3 * volume() / (4 * pi));
  }

  TetMesh mesh_closed_surface(const ClosedSurface &surface,
                              const std::optional<double> given_size,
                              std::vector<std::string> &notes,
                              const int geometry_degree)
  {
    const double volume = surface.volume(), radius = std::cbrt(3 * volume / (4 * pi)),
                 size = std::min(given_size.value_or(surface.usual_cell_size()), radius);
    if (const double n_cells = 19 * std::pow(radius / size, 3); n_cells > 5e6)
      throw InputError(
        format("Mesh/Cell size: %g km gives about %.2g cells in a body of mean radius "
               "%g km, and the limit is 5e6; check Mesh/Length unit",
               size / 1e3, n_cells, radius / 1e3));
    // Gmsh cuts the surface along its edges and keeps the cuts, so tiny edges would give tiny
    // cells.
    const ClosedSurface coarse = coarsened(surface, size / 8);
    const bool keeps_edges = roughness(surface, radius, size) < 1;

    for (const double shrink : {1., 0.85, 0.7, 0.5})
      for (const ClosedSurface *triangles : {&coarse, &surface})
        if (std::optional<TetMesh> mesh =
              try_meshing(*triangles, radius, shrink * size, keeps_edges ? sharp_angle : pi))
        {
          // Each edge is tried against each triangle.
          const ClosedSurface &target =
            1. * mesh->n_cells() * surface.triangles.size() < 2e9 ? surface : coarse;
          fit_surface(*mesh, target);
          if (geometry_degree > 2)
            refit_surface(*mesh, target, geometry_degree);
          const double ratio = volume / measure(*mesh).volume;
          if (std::abs(ratio - 1) > 0.2)
            continue;
          scale_about_middle(*mesh, std::cbrt(ratio));
          measure_lost_shape(*mesh, target);
          notes.push_back(format("Surface: %zu triangles, resolved by curved faces of %.4g km%s; "
                                 "the mesh is scaled by %.5f to keep the volume",
                                 surface.triangles.size(), shrink * size / 1e3,
                                 keeps_edges ? " that keep any sharp edges" : "",
                                 std::cbrt(ratio)));
          return std::move(*mesh);
        }
    throw InputError(format("%s: Gmsh made no valid mesh with cells of %.4g km; check that the "
                            "surface does not cut itself, or set a smaller Mesh/Cell size",
                            surface.file.c_str(), size / 1e3));
  }
} // namespace globemodes
