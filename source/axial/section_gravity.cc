// The gravity of the planet at rest, at the points of a section.

#include "order_problem.h"
#include "tuning.h"

#include <globemodes/model/buoyancy.h>
#include <globemodes/model/voigt.h>
#include <globemodes/physics/terms.h>
#include <globemodes/planet/equilibrium.h>

#include <map>

namespace globemodes::axial
{
  // With r the mean radius, g = -G(r) grad r. Gauss's law on each level surface gives G. A fluid is
  // then in balance, however coarse the cells.
  void Section::take_level_gravity()
  {
    // Each level has the same points in every sector: those of one ring, face and radial place.
    struct Fluxes
    {
      double area = 0, centrifugal = 0, of_slope = 0;
    };
    std::map<std::array<int, 4>, Fluxes> sums;
    const int along_level = degree + tuning::extra_points;
    const auto level_of = [&](const Piece &piece, const int q) -> Fluxes &
    {
      return sums[{ring_of(piece.shapes[0].cell), static_cast<int>(piece.site.patch.where),
                   piece.shapes[1].cell < 0 ? 0 : piece.shapes[1].cell - piece.shapes[0].cell,
                   q % (piece.site.size() / along_level)}];
    };
    for (const Piece &piece : pieces)
      for (int q = 0; q < piece.site.size() && !piece.in_vacuum; ++q)
      {
        const CellPoints &points = piece.site.sides[0];
        const Vector3 &slope = piece.slopes[q];
        const double weight = points.weight[q] / (points.normal.empty() ? 1 : norm(slope)),
                     s = points.position[q].x;
        Fluxes &sum = level_of(piece, q);
        sum.area += weight;
        sum.centrifugal += weight * std::pow(planet.turning(s), 2) * s * slope.x;
        sum.of_slope += weight * dot(slope, slope);
      }

    // A fluid that states its N^2 has it only under the gravity that its moduli were made for.
    const Units &units = planet.units;
    const RadialModel &model = planet.model();
    const std::function<double(double)> of_moduli =
      gravity_with_spin(model, planet.planet.flattening(), planet.turning(1) / units.time,
                        planet.parameters.model.gravitational_constant_si);
    for (Piece &piece : pieces)
    {
      if (piece.in_vacuum)
        continue;
      const int cell = piece.shapes[0].cell;
      const bool is_stated = piece.site.patch.where == Where::fluid &&
                             model.layers()[layers[ring_of(cell)]].stated_n_squared;

      for (int q = 0; q < piece.site.size(); ++q)
      {
        const double r = piece.levels[q];
        const Fluxes &sum = level_of(piece, q);
        // The weights of a level sum to its volume for each unit of mean radius, 4 pi r^2.
        const double strength = is_stated ? of_moduli(r * units.length) / units.acceleration()
                                          : (Units::G * model.enclosed_mass(r * units.length) /
                                               units.mass() / (r * r) * sum.area -
                                             sum.centrifugal) /
                                              sum.of_slope;
        piece.site.gravity[q].g = -strength * piece.slopes[q];
      }
    }
  }

  // A solid bears the pull along its layers, and the weight of its extra density, over about its
  // radius. That stress changes its stiffness by as much.
  double Section::error_of_model() const
  {
    double stress = 0, stiffness = 0;
    for (const Piece &piece : pieces)
      if (piece.site.patch.where == Where::solid && !piece.in_vacuum)
        for (int q = 0; q < piece.site.size(); ++q)
        {
          const CellPoints &points = piece.site.sides[0];
          const MaterialPoint &material = points.material[q];
          const Vector3 &g = piece.site.gravity[q].g, &slope = piece.slopes[q];
          const double level_density = planet.model()
                                         .properties(layers[ring_of(piece.shapes[0].cell)],
                                                     piece.levels[q] * planet.units.length)
                                         .density /
                                       planet.units.density,
                       pull = material.density * norm(cross(g, slope)) / norm(slope) +
                              std::abs(material.density - level_density) * norm(g);
          stress += points.weight[q] * pull * points.radius[q];
          stiffness += points.weight[q] * voigt_averages(material.stiffness.voigt)[1];
        }
    // Relief leaves the layers inside nearly level, and weighs on them from above.
    for (const Piece &piece : pieces)
      if (piece.site.patch.where == Where::solid_surface ||
          piece.site.patch.where == Where::fluid_solid)
        for (int q = 0; q < piece.site.size(); ++q)
        {
          const TermPoint at = piece.site.point(q);
          stress += piece.site.sides[0].weight[q] *
                    std::abs(at.material.density - at.beyond.density) *
                    norm(cross(at.g, at.normal)) * dot(at.position, at.position) / 3;
        }
    return (planet.planet.flattening() ? tuning::error_of_figure : 0) +
           (planet.model().source().incompressible ? 1 / tuning::bulk_factor : 0) +
           (is_hydrostatic(planet.parameters, planet.planet) ? 0 : stress / stiffness / 2);
  }

  void Section::solve_for_gravity()
  {
    Matrix masses(n_rows(), 1);
    for (const Piece &piece : pieces)
      for (int q = 0; q < piece.site.size() && piece.site.sides[0].normal.empty(); ++q)
        for (int a = 0; a < n_nodes; ++a)
          masses(row(piece.shapes[0].cell, potential, a), 0) +=
            piece.site.sides[0].weight[q] * piece.site.sides[0].material[q].density *
            piece.shapes[0].values(q, a);
    const Matrix attraction = planet.conditions.gravity == GravityApproximation::none
                                ? Matrix(n_rows(), 1)
                                : potential_of(*this, masses);

    for (Piece &piece : pieces)
    {
      const Shapes &shapes = piece.shapes[0];
      const Matrix at_nodes = attraction.block(row(shapes.cell, potential), 0, n_nodes, 1),
                   along_s = shapes.along_s * at_nodes, along_z = shapes.along_z * at_nodes;
      for (int q = 0; q < piece.site.size(); ++q)
      {
        const double s = piece.site.sides[0].position[q].x;
        piece.site.gravity[q].g = {along_s(q, 0) + std::pow(planet.turning(s), 2) * s, 0,
                                   along_z(q, 0)};
      }
    }
  }

  // Cells meet at a slight kink, where g turns. A solid that slid past it would meet a false
  // stiffness. So g is first made continuous along each ring, and across the equator and the axis.
  void Section::differentiate_gravity()
  {
    std::map<int, std::pair<Piece *, Matrix>> solids;
    for (Piece &piece : pieces)
      if (piece.site.patch.where == Where::solid && !piece.in_vacuum)
      {
        const Matrix &values = piece.shapes[0].values;
        Matrix g(values.rows(), 2);
        for (int q = 0; q < g.rows(); ++q)
        {
          g(q, 0) = piece.site.gravity[q].g.x;
          g(q, 1) = piece.site.gravity[q].g.z;
        }
        solids[piece.shapes[0].cell] = {
          &piece, solve(adjoint_product(values, values), adjoint_product(values, g))};
      }

    for (auto &[cell, solid] : solids)
    {
      auto &[piece, nodal] = solid;
      const auto north = solids.find(cell + n_rings + 1);
      for (int a = 0, b = n_nodes - degree - 1; a <= degree; ++a, ++b)
      {
        if (cell <= n_rings)
          nodal(a, planet.is_mirrored ? 1 : 0) = 0;
        if (north == solids.end())
          nodal(b, 0) = 0;
        for (int k = 0; k < 2 && north != solids.end(); ++k)
          north->second.second(a, k) = nodal(b, k) = (north->second.second(a, k) + nodal(b, k)) / 2;
      }

      const Shapes &shapes = piece->shapes[0];
      const Matrix g = shapes.values * nodal, along_s = shapes.along_s * nodal,
                   along_z = shapes.along_z * nodal;
      for (int q = 0; q < g.rows(); ++q)
      {
        const double shear = (along_s(q, 1) + along_z(q, 0)) / 2;
        piece->site.gravity[q].g = {g(q, 0), 0, g(q, 1)};
        piece->site.gravity[q].gradient = {{{along_s(q, 0), 0, shear},
                                            {0, g(q, 0) / piece->site.sides[0].position[q].x, 0},
                                            {shear, 0, along_z(q, 1)}}};
      }
    }
  }
} // namespace globemodes::axial
