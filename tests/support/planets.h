#pragma once

#include "world.h"

#include <globemodes/fem/body.h>
#include <globemodes/fem/node_map.h>
#include <globemodes/mesh/layered_mesh.h>
#include <globemodes/model/radial_model.h>

/// Small meshed planets, for the stages from fem on.
namespace globemodes::testing
{
  inline RadialModel uniform_ball()
  {
    return layered_model("ball", {{6371e3, 5510, 10000, 5773.5}});
  }

  inline RadialModel three_layer_earth()
  {
    return layered_model(
      "three layers",
      {{1221.5e3, 12900, 11100, 3600}, {3480e3, 11000, 9300, 0}, {6371e3, 4450, 11300, 6200}});
  }

  /// A sphere on each interface: 20 cells at the centre, and 60 in each shell, with one
  /// subdivision.
  inline TetMesh mesh_of(const RadialModel &model,
                         const int geometry_degree,
                         const int outer_subdivisions = 1)
  {
    std::vector<MeshSphere> spheres;
    for (const RadialLayer &layer : model.layers())
      spheres.push_back({layer.outer_radius, 1, true});
    if (spheres.size() == 1 && outer_subdivisions > 1)
      spheres.insert(spheres.begin(), {model.radius() / 2, 1, false});
    spheres.back().subdivisions = outer_subdivisions;
    return make_layered_mesh(spheres, geometry_degree);
  }

  inline Body make_body(const RadialModel &model, TetMesh mesh, MPI_Comm comm = world())
  {
    std::shared_ptr<Material> material = radial_material(model, mesh);
    return {distribute(mesh, comm), std::move(material), default_gravitational_constant};
  }

  /// A function of the scaled position, and of the region that the position is approached from.
  using VectorField = std::function<Vector3(const Vector3 &x, int region)>;

  /// The values of the first `n_components` of a field at this rank's nodes, as one column.
  inline Matrix nodal_values(const Body &body,
                             const NodeMap &nodes,
                             const VectorField &field,
                             const int n_components = 3)
  {
    Matrix result(n_components * nodes.layout().n_local(), 1);
    int row = 0;
    CellPoints points;
    for (const auto &[cell, node] : nodes.places())
    {
      if (points.size() == 0 || points.cell != cell)
        points = body.cell_nodes(cell, nodes.space(cell).degree);
      const Vector3 value = field(points.position[node], body.mesh().cell_regions[cell]);
      for (int i = 0; i < n_components; ++i)
        result(row++, 0) = value[i];
    }
    return result;
  }

  /// The profile of a radial model at one radius, in a body's scaled units.
  struct ScaledProfile
  {
    double r, density, kappa, mu, g, n_squared;
  };

  inline ScaledProfile profile_at(const RadialModel &model,
                                  const Units &units,
                                  const int layer,
                                  const double radius)
  {
    constexpr double G = default_gravitational_constant;
    const RadialProperties p = model.properties(layer, radius);
    return {radius / units.length,
            p.density / units.density,
            p.kappa() / units.modulus(),
            p.mu() / units.modulus(),
            model.gravity(radius, G) / units.acceleration(),
            model.buoyancy_frequency_squared(layer, radius, G) * units.time * units.time};
  }

  /// The integral over the spherical planet of a function of its profile, without any mesh.
  inline double radial_integral(const RadialModel &model,
                                const Units &units,
                                const std::function<double(const ScaledProfile &)> &integrand)
  {
    const LineRule rule = gauss_rule(20);
    double sum = 0;
    for (int layer = 0; layer < model.n_layers(); ++layer)
    {
      const double inner = model.layers()[layer].inner_radius,
                   thickness = model.layers()[layer].outer_radius - inner;
      for (std::size_t k = 0; k < rule.points.size(); ++k)
      {
        const ScaledProfile p = profile_at(model, units, layer, inner + thickness * rule.points[k]);
        sum += 4 * pi * p.r * p.r * integrand(p) * rule.weights[k] * thickness / units.length;
      }
    }
    return sum;
  }
} // namespace globemodes::testing
