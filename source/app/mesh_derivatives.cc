#include "mesh_derivatives.h"

#include "coupled_derivatives.h"
#include "stored_modes.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/fem/averaging_shells.h>
#include <globemodes/mesh/mesh_shells.h>
#include <globemodes/modes/describe.h>
#include <globemodes/modes/sensitivities.h>
#include <globemodes/planet/equilibrium.h>
#include <globemodes/planet/radial_input.h>
#include <globemodes/planning/band_choice.h>
#include <globemodes/planning/compatibility.h>

#include <numeric>

namespace globemodes
{
  namespace
  {
    /// The reference fields of two neighbouring planets, with the same errors.
    std::array<ReferenceField, 2> gravity_of(const Simulation &simulation,
                                             const Planet::Neighbours &planets,
                                             const Body &before,
                                             const Body &after)
    {
      const logging::Phase phase("gravity");
      const OperatorSettings &settings = simulation.operator_settings();
      const int degree = simulation.plan().resolution.gravity_degree();
      const bool changes = planets.changes_density || !planets.moved.empty();
      // Only in a fluid does gravity meet the moduli in one term.
      if (settings.gravity == GravityApproximation::none ||
          (!changes && !(planets.changes_fluid && before.has_fluid())))
        return {no_gravity(), no_gravity()};
      const RadialStrength sphere = gravity_under_relief(simulation.parameters(), planets.after);
      const ComputedGravity gravity(before, degree, settings.fmm_accuracy, sphere);
      std::array<ReferenceField, 2> fields;
      fields.fill(gravity.field(before));
      if (changes)
        fields[1] = planets.moved.empty()
                      ? gravity.field(after)
                      : computed_gravity(after, degree, settings.fmm_accuracy, sphere);
      if (simulation.parameters().rotation.centrifugal_potential)
        for (ReferenceField &field : fields)
          field = with_centrifugal_force(field, spin_of(simulation.parameters()), before.units());
      return fields;
    }

    void require_on_mesh(const std::vector<double> &radii, const TetMesh &mesh)
    {
      for (const double radius : radii)
        if (std::none_of(mesh.regions.begin(), mesh.regions.end(),
                         [&](const MeshRegion &region)
                         { return std::abs(region.outer_radius - radius) < 1e-9 * radius; }))
          throw InputError(
            format("Derivative/Topography: the mesh does not follow the interface at "
                   "%.7g km. Name it in Mesh/Discontinuities.",
                   radius / 1e3));
    }

    bool has_shear_stress(const Simulation &simulation)
    {
      return simulation.plan().prestress == Parameters::Model::Prestress::least_deviatoric &&
             simulation.operator_settings().gravity != GravityApproximation::none;
    }

    /// A change of Q or of the weight has a term, which the planet itself may lack.
    TermLists terms_for(const Simulation &simulation,
                        const std::vector<const Planet::Neighbours *> &changes,
                        const std::vector<Mode> &modes)
    {
      OperatorSettings settings = simulation.operator_settings();
      if (has_shear_stress(simulation))
        settings.terms.push_back(terms::shear_stress);
      for (const Planet::Neighbours *planets : changes)
        if (const std::optional<Anelasticity::ConstantQ> &q = planets->after.anelasticity().q;
            q && settings.anelasticity.q)
          settings.anelasticity.q->varies = settings.anelasticity.q->varies || q->varies;
      return {simulation.body(), settings, modes};
    }

    /// With their shapes, and labelled by `radial` unless that is empty.
    ModeSet stored_set(Simulation &simulation,
                       const std::filesystem::path &file,
                       const std::vector<RadialMode> &radial)
    {
      ModeSet set;
      Matrix parts;
      const ModeOperators &operators = simulation.operators();
      mpi::together(simulation.comm(),
                    [&]
                    {
                      set.modes = read_mode_table(file);
                      set.duals = read_duals(file, set.modes.size());
                      parts =
                        read_mode_field(file, operators.body(), operators.unknowns().displacement(),
                                        Field::displacement)
                          .value();
                    });
      set.rotating = simulation.operator_settings().rotation_rate != 0;
      set.damped = set.duals.size() > 0;
      const bool is_complex = parts.columns() > static_cast<int>(set.modes.size());
      set.shapes = from_sides(std::move(parts), is_complex);
      if (!radial.empty())
        label(operators, &radial, set);
      return set;
    }

    /// Relief moves cells and gravity alike, so each of its parameters is a direction of its own.
    std::vector<ComplexMatrix> of_relief(Simulation &simulation,
                                         const ParameterFamily &family,
                                         const ModeSet &set,
                                         const std::vector<std::vector<int>> &sets)
    {
      std::vector<int> all(set.modes.size());
      std::iota(all.begin(), all.end(), 0);
      std::vector<ComplexMatrix> sums(sets.size());
      for (int s = family.least_degree; s <= family.highest_degree; ++s)
        for (int t = -s; t <= s; ++t)
        {
          const std::vector<ComplexMatrix> own = matrix_derivatives(
            simulation, *neighbours_on_mesh(simulation, family.direction(format("Y(%d,%d)", s, t))),
            set.modes, sets,
            [&](const MixedSpace &space)
            { return eigenvectors(simulation.operators(), space, set, all); });
          for (std::size_t k = 0; k < sets.size(); ++k)
            sums[k].append_columns(own[k]);
        }
      return sums;
    }

    /// A family's hats as the mesh averages a structure, since its quadrature would miss their
    /// kinks.
    std::function<Matrix(const std::vector<double> &)> averaged_hats(const Simulation &simulation,
                                                                     const ParameterFamily &family,
                                                                     const Planet &changed)
    {
      std::vector<AveragingShell> shells =
        averaging_shells(simulation.body().mesh(), simulation.degree());
      for (AveragingShell &shell : shells)
        shell.degree = 0;
      std::vector<double> cuts;
      if (const RadialModel *model = simulation.radial_model())
        for (const RadialLayer &layer : model->layers())
          cuts.push_back(layer.outer_radius);
      for (const Perturbation *change : changed.changes())
        for (const Perturbation::Part &part : change->parts())
          cuts.insert(cuts.end(), {part.field->inner_radius, part.field->outer_radius});
      std::vector<AveragedField> hats;
      for (int k = 0; k < static_cast<int>(family.radii.size()); ++k)
      {
        VolumeField hat;
        hat.knots = family.radii;
        hat.on_sphere = [&family, k](const double radius, int /*least_rings*/) {
          return SphereMap(1, [value = family.hats({radius})(0, k)](const Vector3 &)
                           { return value; });
        };
        hats.emplace_back(hat, shells, cuts);
      }
      return [hats](const std::vector<double> &radii)
      {
        Matrix values(radii.size(), hats.size());
        for (int k = 0; k < values.columns(); ++k)
          for (int q = 0; q < values.rows(); ++q)
            values(q, k) = hats[k].value(radii[q], {0, 0, 1});
        return values;
      };
    }

    /// For each family that is no relief, and each set.
    std::vector<std::vector<ComplexMatrix>> of_materials(Simulation &simulation,
                                                         const ParameterBasis &parameters,
                                                         const ModeSet &set,
                                                         const std::vector<std::vector<int>> &sets)
    {
      std::list<Planet::Neighbours> planets;
      std::vector<const Planet::Neighbours *> changes;
      std::list<Body> bodies;
      std::vector<MeshVariation> variations;
      for (const ParameterFamily &family : parameters)
        if (!family.is_relief())
        {
          const Planet::Neighbours &pair =
            planets.emplace_back(std::move(*neighbours_on_mesh(simulation, family.direction())));
          changes.push_back(&pair);
          variations.push_back({bodies.emplace_back(simulation.body_of(pair.before)),
                                bodies.emplace_back(simulation.body_of(pair.after)), pair.step,
                                pair.changes_density, averaged_hats(simulation, family, pair.after),
                                family.least_degree, family.highest_degree});
        }
      return mesh_sensitivities(simulation.operators(), set,
                                terms_for(simulation, changes, set.modes), sets, variations,
                                simulation.plan().resolution.gravity_degree());
    }
  } // namespace

  double outer_radius(const Simulation &simulation)
  {
    const RadialModel *model = simulation.radial_model();
    return model != nullptr ? model->radius()
                            : mesh_shells(simulation.whole_mesh()).back().outer_radius;
  }

  std::unique_ptr<Planet::Neighbours> neighbours_on_mesh(const Simulation &simulation,
                                                         const Parameters::Derivative &direction)
  {
    Parameters parameters = simulation.parameters();
    parameters.derivative = direction;
    std::unique_ptr<Planet::Neighbours> planets;
    mpi::together(simulation.comm(),
                  [&]
                  {
                    planets = std::make_unique<Planet::Neighbours>(
                      simulation.planet().along(parameters, outer_radius(simulation)));
                    require_on_mesh(planets->moved, simulation.body().mesh());
                  });
    return planets;
  }

  std::vector<ComplexMatrix> matrix_derivatives(const Simulation &simulation,
                                                const Planet::Neighbours &planets,
                                                const std::vector<Mode> &modes,
                                                const std::vector<std::vector<int>> &sets,
                                                const FieldSource &source)
  {
    const Body &body = simulation.body();
    const OperatorSettings &settings = simulation.operator_settings();
    const Body before = simulation.body_of(planets.before),
               after = simulation.body_of(planets.after);
    std::array<ReferenceField, 2> gravity = gravity_of(simulation, planets, before, after);
    // The stress that bears the weight changes with it.
    if (has_shear_stress(simulation) && (planets.changes_density || !planets.moved.empty()))
    {
      const Parameters &keys = simulation.parameters();
      gravity = {with_prestress(keys, planets.before, before, gravity[0], settings.degree),
                 with_prestress(keys, planets.after, after, gravity[1], settings.degree)};
    }

    const Unknowns unknowns(body, settings.degree, settings.pair,
                            settings.gravity != GravityApproximation::none);
    const NodeMap potential(body.mesh(), settings.degree);
    const NodeMap *nodes = settings.gravity == GravityApproximation::full ? &potential : nullptr;
    std::vector<ComplexMatrix> changes = matrix_changes(
      {{before, unknowns, nodes}, gravity[0], settings.gravity, settings.rotation_rate},
      {{after, unknowns, nodes}, gravity[1], settings.gravity, settings.rotation_rate},
      terms_for(simulation, {&planets}, modes), source({body, unknowns, nodes}), modes, sets);
    for (ComplexMatrix &change : changes)
      change.scale(1 / planets.step);
    return changes;
  }

  ModeJacobian mesh_jacobian(Simulation &simulation,
                             const ParameterBasis &parameters,
                             const std::filesystem::path &file)
  {
    const Parameters &used = simulation.parameters();
    std::vector<RadialMode> radial;
    if (const RadialModel *model = simulation.radial_model();
        model != nullptr && objection_to(Use::splitting, used).empty())
      radial = modes_for_labels(used, *model, simulation.plan().band.mhz);
    const ModeSet set = stored_set(simulation, file, radial);
    return mode_jacobian(set, set.modes.size(), radial,
                         projector(simulation.operators(), set, radial), n_parameters(parameters),
                         [&](const std::vector<std::vector<int>> &sets, const auto &take)
                         {
                           std::vector<std::vector<ComplexMatrix>> all =
                             of_materials(simulation, parameters, set, sets);
                           for (std::size_t k = 0; k < parameters.size(); ++k)
                             if (parameters[k].is_relief())
                               all.insert(all.begin() + k,
                                          of_relief(simulation, parameters[k], set, sets));
                           for (std::size_t k = 0; k < sets.size(); ++k)
                           {
                             ComplexMatrix sums;
                             for (std::vector<ComplexMatrix> &of_family : all)
                               sums.append_columns(std::exchange(of_family[k], {}));
                             take(k, sums);
                           }
                         });
  }
} // namespace globemodes
