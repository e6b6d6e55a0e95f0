#include "axial_planet.h"

#include "tuning.h"

#include <globemodes/mesh/mesh_shells.h>
#include <globemodes/model/density_jump.h>
#include <globemodes/planet/equilibrium.h>
#include <globemodes/planet/planet_on_mesh.h>
#include <globemodes/planet/radial_input.h>

#include <algorithm>

namespace globemodes::axial
{
  namespace
  {
    /// What differs by less than this share counts as symmetric.
    constexpr double same = 1e-7;

    Planet planet_of(const Parameters &parameters,
                     const RadialModel &model,
                     const Interval &band_mhz,
                     const bool is_slow,
                     const bool without_ocean)
    {
      Planet planet(parameters, model, band_mhz, {without_ocean, false, false, true});
      return is_slow || model.source().incompressible ? planet.forced({}, tuning::bulk_factor)
                                                      : planet;
    }

    std::vector<double> ascending(std::vector<double> radii)
    {
      std::sort(radii.begin(), radii.end());
      radii.erase(std::unique(radii.begin(), radii.end(),
                              [](const double a, const double b) { return b - a < 1e-9 * b; }),
                  radii.end());
      return radii;
    }

    /// What a material shows to the strain along one line.
    std::array<double, 5> signature(const MaterialPoint &point, const Vector3 &a, const Vector3 &b)
    {
      double energy = 0;
      for (int i = 0; i < 81; ++i)
        energy += point.stiffness(i / 27, i / 9 % 3, i / 3 % 3, i % 3) * a[i / 27] * b[i / 9 % 3] *
                  a[i / 3 % 3] * b[i % 3];
      return {point.density, energy, point.inverse_q_kappa + point.lateral_inverse_q_kappa,
              point.inverse_q_mu + point.lateral_inverse_q_mu,
              point.creep.law != nullptr ? point.creep.time : 0};
    }
  } // namespace

  AxialPlanet::AxialPlanet(const Parameters &parameters,
                           const RadialModel &given,
                           const Interval &band_mhz,
                           const bool is_slow,
                           const bool without_ocean)
    : parameters(parameters)
    , is_slow(is_slow)
    , planet(planet_of(parameters, given, band_mhz, is_slow, without_ocean))
    , units(Units::of_planet(model().radius(),
                             model().mean_density(),
                             parameters.model.gravitational_constant_si))
    , spin(spin_of(parameters))
    , conditions{units, parameters.gravity.approximation, spin.frame_rate() * units.time, 0, true}
  {
    if (const std::vector<Interface> &all = planet.layers().interfaces; !all.empty())
      relief.emplace(all, std::vector<int>(all.size(), highest_degree_kept));

    std::vector<double> ends = discontinuities(model());
    for (const double radius : fluid_boundaries(model()))
      ends.push_back(radius);
    ends.push_back(model().radius());
    std::vector<MeshSphere> spheres;
    for (const double radius : ascending(ends))
      spheres.push_back({radius, 1, true});
    shells = make_layered_mesh(spheres, 2);
    std::vector<std::string> notes;
    matter = PlanetOnMesh(planet, tuning::structure_degree, notes).material(shells);
    if (parameters.model.prestress == Parameters::Model::Prestress::least_deviatoric &&
        !is_hydrostatic(parameters, planet))
      objection = "it has no shear stress at rest, which Model/Prestress asks for";
    check_symmetry();
  }

  std::pair<Vector3, double> AxialPlanet::place(const Vector3 &in_sphere) const
  {
    Vector3 x = units.length * in_sphere;
    double level = norm(x);
    if (relief)
    {
      const std::vector<Interface> &all = planet.layers().interfaces;
      x = (*relief)(x);
      if (!std::partition_point(all.begin(), all.end() - 1,
                                [&](const Interface &i) { return i.radius < level; })
             ->stretches_below)
        level = norm(x - relief->centre());
    }
    if (const std::optional<Figure> &figure = planet.flattening())
      x = figure->deform(x);
    return {x / units.length, level / units.length};
  }

  std::vector<MaterialPoint> AxialPlanet::material(
    const double inside,
    const std::vector<Vector3> &in_sphere,
    const std::vector<double> &levels,
    const std::vector<Vector3> &level_gradients) const
  {
    int cell = 0;
    while (cell + 1 < shells.n_cells() &&
           (shells.regions[shells.cell_regions[cell]].inner_radius > inside * units.length ||
            shells.regions[shells.cell_regions[cell]].outer_radius < inside * units.length))
      ++cell;
    const std::vector<Barycentric> unused(in_sphere.size());
    MaterialSites sites = {shells, cell, unused, {}, {}, level_gradients, {}};
    for (std::size_t q = 0; q < in_sphere.size(); ++q)
    {
      // A point on an interface has the material of its own side.
      const double radius = norm(in_sphere[q]) + 1e-9 * (inside - norm(in_sphere[q]));
      sites.reference_position.push_back(units.length * in_sphere[q]);
      sites.radius.push_back(units.length * radius);
      if (relief)
        sites.lift.push_back(units.length * (levels[q] - norm(in_sphere[q])));
    }

    std::vector<MaterialPoint> points = matter->evaluate(sites);
    for (MaterialPoint &point : points)
    {
      point.density /= units.density;
      point.density_gradient *= units.length / units.density;
      for (std::array<double, 6> &row : point.stiffness.voigt)
        for (double &entry : row)
          entry /= units.modulus();
    }
    return points;
  }

  std::vector<double> AxialPlanet::interfaces() const
  {
    std::vector<double> radii = {0};
    for (const RadialLayer &layer : model().layers())
      radii.push_back(layer.outer_radius);
    for (const Interface &interface : planet.layers().interfaces)
      radii.push_back(interface.radius);
    if (planet.laws())
      for (const RheologyEntry &entry : planet.laws()->entries())
        if (entry.radii)
          radii.insert(radii.end(), {entry.radii->lower, entry.radii->upper});
    for (const Perturbation *change : planet.changes())
      for (const std::optional<VolumeField> &field : change->fields)
        if (field)
          radii.insert(radii.end(), {field->inner_radius, field->outer_radius});
    for (double &radius : radii)
      radius = std::clamp(radius / units.length, 0., 1.);
    radii.erase(std::remove(radii.begin(), radii.end(), 0.), radii.end());
    radii = ascending(radii);
    radii.back() = 1;
    radii.insert(radii.begin(), 0);
    return radii;
  }

  int AxialPlanet::lateral_degree() const
  {
    int degree = planet.changes().empty() ? 0 : tuning::structure_degree / 2;
    for (const Interface &interface : planet.layers().interfaces)
      for (int l = 0; interface.relief && l <= interface.relief->harmonics.degree(); ++l)
        if (std::pow(interface.relief->harmonics(l, 0), 2) > 1e-3 * interface.relief->variance)
          degree = std::max(degree, l);
    return degree;
  }

  bool AxialPlanet::is_level() const
  {
    const std::optional<Figure> &figure = planet.flattening();
    return planet.has_level_layers() && (turning(1) != 0 ? figure && figure->is_exact() : !figure);
  }

  double AxialPlanet::turning(const double s) const
  {
    return parameters.rotation.centrifugal_potential ? spin.rate(s * units.length) * units.time : 0;
  }

  bool AxialPlanet::is_free() const
  {
    return conditions.gravity != GravityApproximation::cowling &&
           trim(parameters.model.terms).empty();
  }

  // Relief shows its symmetry in its harmonics, and the material at points that are turned and
  // mirrored together with a strain.
  void AxialPlanet::check_symmetry()
  {
    std::string asymmetry;
    for (const Interface &interface : planet.layers().interfaces)
      for (int l = 0; interface.relief && l <= interface.relief->harmonics.degree(); ++l)
        for (int m = -l; m <= l; ++m)
          if (std::abs(interface.relief->harmonics(l, m)) >
              same * std::sqrt(interface.relief->variance) + 1e-6)
          {
            asymmetry = m != 0 ? interface.relief->origin : asymmetry;
            is_mirrored = is_mirrored && l % 2 == 0;
          }

    const auto turned = [](const double angle)
    {
      return Matrix3{
        {{std::cos(angle), -std::sin(angle), 0}, {std::sin(angle), std::cos(angle), 0}, {0, 0, 1}}};
    };
    const std::vector<Matrix3> moves = {turned(0),
                                        turned(1),
                                        turned(-2.3),
                                        turned(2.9),
                                        Matrix3{{{1, 0, 0}, {0, -1, 0}, {0, 0, 1}}},
                                        Matrix3{{{1, 0, 0}, {0, 1, 0}, {0, 0, -1}}}};
    const auto moved = [](const Matrix3 &move, const Vector3 &x) {
      return Vector3{dot(move[0], x), dot(move[1], x), dot(move[2], x)};
    };
    const std::vector<double> radii = interfaces();
    constexpr int n_samples = 40;
    for (std::size_t ring = 1; ring < radii.size(); ++ring)
      for (int k = 0; k < n_samples; ++k)
      {
        const double height = (2 * k + 1.) / n_samples - 1, longitude = 2.4 * k,
                     radius = radii[ring - 1] +
                              (radii[ring] - radii[ring - 1]) * std::fmod(0.31 + 0.618034 * k, 1.);
        std::vector<Vector3> points;
        for (const Matrix3 &move : moves)
          points.push_back(moved(
            move, radius * moved(turned(longitude), {std::sqrt(1 - height * height), 0, height})));
        const std::vector<MaterialPoint> all = material(
          radius, points, std::vector(points.size(), radius), std::vector<Vector3>(points.size()));
        const Vector3 a = {0.3, -0.8, 0.5}, b = {0.7, -0.2, 0.6};
        const std::array<double, 5> first = signature(all[0], a, b);
        for (std::size_t i = 1; i < moves.size(); ++i)
          if (const std::array<double, 5> other =
                signature(all[i], moved(moves[i], a), moved(moves[i], b));
              !std::equal(first.begin(), first.end(), other.begin(),
                          [](const double x, const double y)
                          { return x == y || std::abs(x - y) <= same * std::abs(x); }))
          {
            is_mirrored = false;
            if (i + 1 < moves.size() && asymmetry.empty())
              asymmetry = "the material of Model/Perturbation, Crust, Anisotropy or Rheology";
          }
      }
    if (!asymmetry.empty())
      objection =
        "the planet is not symmetric about its axis: " + asymmetry + " changes with the longitude";
  }
} // namespace globemodes::axial
