#include <globemodes/base/error.h>
#include <globemodes/base/log.h>
#include <globemodes/model/buoyancy.h>
#include <globemodes/model/density_jump.h>
#include <globemodes/planet/planet.h>
#include <globemodes/planet/radial_input.h>

#include <algorithm>

namespace globemodes
{
  Planet::Planet(const Parameters &parameters,
                 std::optional<RadialModel> given,
                 const Interval &band_mhz,
                 const FluidChoices &choices)
    : model(std::move(given))
    , regions(parse_region_materials(parameters.model.region_materials))
    , perturbation_keys(parameters.model.perturbation)
    , anisotropy_text(parameters.model.anisotropy)
    , has_gravity(parameters.gravity.approximation != GravityApproximation::none)
    , fluid_choices(choices)
    , creep_keys{trim(parameters.model.rheology).empty() && model ? model->source().rheology
                                                                  : parameters.model.rheology,
                 parameters.model.perturbation,
                 parameters.model.attenuation && model && model->has_attenuation()}
  {
    if (!creep_keys.has_q && perturbation_keys.changes_q())
      logging::warn("Model/Perturbation/Inverse Q has no effect, because the planet has no Q.");
    losses.creeps = !trim(creep_keys.laws).empty();
    if (!model)
      return;
    load = choices.ocean_is_load ? Ocean::of(*model) : std::nullopt;
    if (load)
      drained = load->drained(*model);
    if (parameters.rotation.has_flow() && !meshed_model()->has_fluid())
      throw InputError("Rotation/Differential rotation is the flow of a fluid, and this planet has "
                       "none with cells.");
    if (creep_keys.has_q)
    {
      Anelasticity::ConstantQ &q = losses.q.emplace();
      q.first_order = parameters.model.first_order_q;
      q.varies = perturbation_keys.changes_q();
      if (has_dispersion(*model))
      {
        // Most modes lie near the top. From inside the band, dispersion moves none of the others
        // into it.
        const double reference = std::max(0.7 * band_mhz.upper, band_mhz.centre());
        dispersed = with_moduli_at(drained.value_or(*model), reference);
        q.period = dispersed->source().reference_period;
        q.given_period = model->source().reference_period;
      }
    }
    if (model->source().incompressible)
      dispersed = stiffened_model(drained.value_or(*model), meshed_bulk_factor);
    if (creep_keys.is_set())
      rheology = creep_keys.read(&*model, model->radius());
    perturbation = read_structure(model->radius());
    layering = read_layering(parameters.model, *model, load);

    const Parameters::Rotation &rotation = parameters.rotation;
    if (parameters.mesh.file.empty() && rotation.figure != Parameters::Rotation::Figure::as_given &&
        (rotation.period_hours != 0 || rotation.surface_ellipticity))
    {
      figure = figure_of(parameters, *model);
      for (const std::string &warning : figure->warnings())
        logging::warn(warning);
    }
    if (rotation.period_hours != 0 && rotation.centrifugal_potential)
      turning_gravity = gravity_with_spin(*model, figure, rotation.angular_velocity(),
                                          parameters.model.gravitational_constant_si);
  }

  std::optional<Perturbation> Planet::read_structure(const double radius) const
  {
    return read_perturbation(perturbation_keys, anisotropy_text, radial_model(), radius);
  }

  Planet Planet::sphere() const
  {
    Planet result = *this;
    result.figure.reset();
    result.turning_gravity = nullptr;
    result.layering = {};
    result.perturbation.reset();
    result.creep_keys = {};
    return result;
  }

  void Planet::make_q_strong()
  {
    if (losses.q && !losses.q->first_order)
      losses.q->is_weak = false;
  }

  std::vector<const Perturbation *> Planet::changes() const
  {
    std::vector<const Perturbation *> result;
    for (const std::optional<Perturbation> *change : {&layering.crust, &perturbation})
      if (*change)
        result.push_back(&**change);
    return result;
  }

  std::vector<Interface> Planet::interfaces() const
  {
    std::vector<Interface> all = layering.interfaces;
    // Material that stays at its radius is followed only by its slope, so its jumps must not move.
    if (has_relief())
      for (const double radius : discontinuities(*material_model()))
        if (const auto above = std::partition_point(
              all.begin(), all.end(), [&](const Interface &i) { return i.radius < radius; });
            above != all.end() && above->radius > radius && !above->stretches_below)
          all.insert(above, {radius, {}});

    if (!load || !model || (all.empty() && !layering.ocean_depths))
      return all;
    if (all.empty())
      all.push_back({load->floor_radius, {}});
    SurfaceField top;
    top.harmonics = Harmonics(highest_degree_kept);
    if (const std::optional<SurfaceField> &floor = all.back().relief)
      top.harmonics.add(1, floor->harmonics);
    if (layering.ocean_depths)
    {
      top.harmonics.add(1, *layering.ocean_depths);
      top.harmonics(0, 0) -= load->depth * std::sqrt(4 * pi);
    }
    all.push_back({model->radius(), top, true, true});
    return all;
  }

  bool Planet::has_level_layers() const
  {
    const std::vector<const Perturbation *> all = changes();
    return !has_relief() &&
           std::none_of(all.begin(), all.end(),
                        [](const Perturbation *p) { return p->changes_density(); });
  }
} // namespace globemodes
