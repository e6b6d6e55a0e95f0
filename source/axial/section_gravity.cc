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
  namespace
  {
    constexpr double four_pi_g = 4 * pi * Units::G;

    double trace(const Matrix3 &tensor)
    {
      return tensor[0].x + tensor[1].y + tensor[2].z;
    }
  } // namespace

  std::vector<GravityPoint> Section::derivatives(const Piece &piece,
                                                 const Curvatures &curvatures,
                                                 const Matrix &at_nodes)
  {
    const Matrix along_s = piece.shapes[0].along_s * at_nodes,
                 along_z = piece.shapes[0].along_z * at_nodes;
    std::vector<GravityPoint> result;
    for (int q = 0; q < along_s.rows(); ++q)
      result.push_back({{along_s(q, 0), 0, along_z(q, 0)}, {}});
    if (curvatures[0].size() == 0)
      return result;
    const Matrix ss = curvatures[0] * at_nodes, sz = curvatures[1] * at_nodes,
                 zz = curvatures[2] * at_nodes;
    for (int q = 0; q < along_s.rows(); ++q)
      result[q].gradient = {{{ss(q, 0), 0, sz(q, 0)},
                             {0, along_s(q, 0) / piece.site.sides[0].position[q].x, 0},
                             {sz(q, 0), 0, zz(q, 0)}}};
    return result;
  }

  void Section::add_centrifugal_force(const Vector3 &x, GravityPoint &gravity) const
  {
    const auto [rate, shear] = planet.turning(x.x);
    gravity.g.x += rate * rate * x.x;
    gravity.gradient[0].x += rate * rate + shear;
    gravity.gradient[1].y += rate * rate;
  }

  // With r the mean radius, g = -G(r) grad r. Gauss's law on each level surface gives G, and
  // Poisson's equation its slope. A fluid is then in balance, however coarse the cells.
  void Section::take_level_gravity(const std::vector<Curvatures> &curvatures)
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
        sum.centrifugal += weight * std::pow(planet.turning(s)[0], 2) * s * slope.x;
        sum.of_slope += weight * dot(slope, slope);
      }

    // A fluid that states its N^2 has it only under the gravity that its moduli were made for.
    const Units &units = planet.units;
    const RadialModel &model = planet.model();
    const std::function<double(double)> of_moduli =
      gravity_with_spin(model, planet.planet.flattening(), planet.turning(1)[0] / units.time,
                        planet.parameters.model.gravitational_constant_si);
    for (std::size_t k = 0; k < pieces.size(); ++k)
    {
      Piece &piece = pieces[k];
      if (piece.in_vacuum)
        continue;
      const int cell = piece.shapes[0].cell;
      const bool is_stated = piece.site.patch.where == Where::fluid &&
                             model.layers()[layers[ring_of(cell)]].stated_n_squared;
      piece.site.gravity = derivatives(piece, curvatures[k], node_levels.select_columns({cell}));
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
        Vector3 &g = piece.site.gravity[q].g;
        Matrix3 &gradient = piece.site.gravity[q].gradient;
        const auto [rate, shear] = planet.turning(piece.site.sides[0].position[q].x);
        const double rise = (four_pi_g * piece.site.sides[0].material[q].density - 2 * rate * rate -
                             shear - strength * trace(gradient)) /
                            dot(g, g);
        for (int i = 0; i < 3; ++i)
          gradient[i] = -strength * gradient[i] - rise * g[i] * g;
        g *= -strength;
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

  void Section::solve_for_gravity(const std::vector<Curvatures> &curvatures)
  {
    Matrix masses(n_rows(), 1);
    for (const Piece &piece : pieces)
      for (int q = 0; q < piece.site.size() && piece.site.sides[0].normal.empty(); ++q)
        for (int a = 0; a < n_nodes; ++a)
          masses(row(piece.shapes[0].cell, potential, a), 0) +=
            piece.site.sides[0].weight[q] * piece.site.sides[0].material[q].density *
            piece.shapes[0].values(q, a);
    const Matrix attraction = potential_of(*this, masses);

    for (std::size_t k = 0; k < pieces.size(); ++k)
    {
      Piece &piece = pieces[k];
      piece.site.gravity =
        derivatives(piece, curvatures[k],
                    attraction.block(row(piece.shapes[0].cell, potential), 0, n_nodes, 1));
      for (int q = 0; q < piece.site.size(); ++q)
        add_centrifugal_force(piece.site.sides[0].position[q], piece.site.gravity[q]);
    }
  }
} // namespace globemodes::axial
