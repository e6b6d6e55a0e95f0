#include "mesh_derivatives.h"

#include <globemodes/app/tasks.h>
#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/text.h>
#include <globemodes/parameters/fingerprint.h>
#include <globemodes/parameters/spectrum_lists.h>
#include <globemodes/planet/equilibrium.h>
#include <globemodes/planet/radial_input.h>
#include <globemodes/planning/band_choice.h>
#include <globemodes/planning/compatibility.h>
#include <globemodes/radial/listed_band.h>

#include <regex>

namespace globemodes
{
  namespace
  {
    /// What observers take out of a splitting function: the spin, and the figure that it causes.
    Departures spin_alone(const Parameters &parameters, const Planet &planet)
    {
      const double rate = parameters.rotation.angular_velocity();
      Departures known = {rate, parameters.rotation.centrifugal_potential, {}, {}, {}};
      if (planet.flattening() && parameters.rotation.surface_ellipticity && rate != 0)
        known.figure.emplace(*planet.radial_model(), rate,
                             parameters.model.gravitational_constant_si);
      else if (rate != 0)
        known.figure = planet.flattening();
      return known;
    }

    /// The multiplets of Coupling/Multiplets, without their eigenfunctions.
    std::vector<RadialMode> named_multiplets(const Parameters &parameters, const RadialModel &model)
    {
      std::string text = parameters.coupling.multiplets;
      std::replace_if(
        text.begin(), text.end(), [](const char c) { return c == ',' || c == ';'; }, ' ');
      std::vector<RadialMode> named;
      for (const std::string &word : split_fields(text))
      {
        const std::string origin = "Coupling/Multiplets: " + quote(word);
        std::smatch parts;
        if (!std::regex_match(word, parts, std::regex("([0-9]{1,4})([STCstc])([0-9]{1,4})")))
          throw InputError(origin +
                           " is not the label of a multiplet. Write, for example, 0S2, 13S2, 1T4.");
        const int n = std::stoi(parts[1]), l = std::stoi(parts[3]);
        RadialSettings settings = radial_settings(parameters);
        settings.selection = {
          {l, l}, {n, n}, std::string(1, static_cast<char>(std::toupper(*parts[2].first)))};
        settings.keep_eigenfunctions = false;
        std::vector<RadialMode> found;
        std::string reason = ".";
        try
        {
          settings.highest_frequency = listed_band(model, settings, 0, 0.).upper;
          found = radial_modes(model, settings);
        }
        catch (const InputError &error)
        {
          reason = std::string(". ") + error.what();
        }
        if (found.empty())
          throw InputError(origin + " is no multiplet of this planet with a frequency" + reason);
        const Parameters::Spectrum &band = parameters.spectrum;
        if (const double f = found[0].frequency; f < band.lowest_frequency_mhz.value_or(0) ||
                                                 f > band.highest_frequency_mhz.value_or(HUGE_VAL))
          throw InputError(origin +
                           format(" lies at %.6g mHz, outside the band. Set Spectrum/Lowest "
                                  "frequency and Highest frequency to auto.",
                                  f));
        named.push_back(found[0]);
      }
      return named;
    }

    /// The band of `couple`, which holds any multiplets that are named.
    Interval band_of_coupling(const Parameters &parameters,
                              const RadialModel &model,
                              const std::vector<RadialMode> &named)
    {
      if (named.empty())
        return choose_band(parameters, model, false, HUGE_VAL);
      constexpr double margin = 0.02;
      const auto [lowest, highest] = std::minmax_element(
        named.begin(), named.end(),
        [](const RadialMode &a, const RadialMode &b) { return a.frequency < b.frequency; });
      const double reach = to_mhz(std::abs(parameters.rotation.angular_velocity()));
      return {parameters.spectrum.lowest_frequency_mhz.value_or(
                std::max(lowest->frequency / 2, (1 - margin) * lowest->frequency - reach)),
              parameters.spectrum.highest_frequency_mhz.value_or((1 + margin) * highest->frequency +
                                                                 reach)};
    }

  } // namespace

  RadialSettings radial_task(const Parameters &parameters, const RadialModel &model)
  {
    require_compatible(Use::radial, parameters);
    RadialSettings settings = radial_settings(parameters);
    const Parameters::Spectrum &keys = parameters.spectrum;
    settings.selection = mode_selection(keys);
    settings.include_gravity_waves = keys.gravity_waves || settings.selection.names_gravity_waves();
    const Interval band = listed_band(model, settings, parameters.rotation.angular_velocity(),
                                      keys.lowest_frequency_mhz, keys.highest_frequency_mhz);
    settings.lowest_frequency = band.lower;
    settings.highest_frequency = band.upper;
    warn_of_mixed_modes(model, settings);
    settings.include_rigid_modes = band.lower == 0;
    settings.rheology = std::make_shared<Rheology>(read_rheology(parameters.model, model));
    if (settings.rheology->is_lateral())
      logging::warn("`radial` takes the geometric mean of Model/Rheology over each sphere");
    return settings;
  }

  Departures departures_of(const Parameters &parameters, const Planet &planet)
  {
    Departures departures = {parameters.rotation.angular_velocity(),
                             parameters.rotation.centrifugal_potential, planet.flattening(),
                             planet.changes(), planet.interfaces()};
    if (const std::optional<Anelasticity::ConstantQ> &q = planet.anelasticity().q; q && q->varies)
    {
      const Parameters::Model::Perturbation &keys = parameters.model.perturbation;
      const double radius = planet.radial_model()->radius();
      departures.q_change = planet.laws();
      departures.limits = {radius - 1e3 * keys.least_depth_km,
                           radius - 1e3 * keys.greatest_depth_km.value_or(0)};
      for (const std::string &text :
           {keys.inverse_q, keys.inverse_q_kappa, parameters.derivative.inverse_q})
        if (!Parameters::Model::Perturbation::is_zero(text))
          for (const double knot :
               load_volume({text, "Inverse Q"}, MaterialQuantity::inverse_q, radius).knots)
            departures.limits.push_back(knot);
    }
    return departures;
  }

  CouplingTask coupling_task(const Parameters &parameters, const RadialModel &model)
  {
    require_compatible(Use::couple, parameters);
    refuse_mode_selection(parameters.spectrum, "`couple` mixes all the multiplets of its band");
    if (!parameters.mesh.file.empty())
      throw InputError("Mesh/File: `couple` uses no mesh. Leave it empty.");
    const std::vector<RadialMode> named = named_multiplets(parameters, model);
    const Interval band = band_of_coupling(parameters, model, named);
    Parameters used = with_band(parameters, band);
    // The basis has the ocean as it is. Read as a load, its depth may follow the land.
    const auto planet = std::make_shared<const Planet>(
      used, model, band, FluidChoices{used.model.ocean != Parameters::Model::Ocean::meshed});

    CouplingSettings settings;
    settings.radial = radial_settings(used);
    settings.radial.lowest_frequency = band.lower;
    settings.radial.highest_frequency = band.upper;
    used.coupling.cutoff_mhz = settings.cutoff = used.coupling.cutoff_mhz.value_or(
      automatic_cutoff(model, band.upper, used.spectrum.accuracy));
    if (settings.cutoff < band.upper)
      throw InputError(
        format("Coupling/Cut-off frequency (%g mHz) must not lie below the band's end at %g mHz.",
               settings.cutoff, band.upper));
    settings.self_coupling = used.coupling.self_coupling;
    settings.departures = departures_of(used, *planet);
    settings.known = spin_alone(used, *planet);
    settings.accuracy = used.spectrum.accuracy;
    settings.has_prestress = used.model.prestress != Parameters::Model::Prestress::hydrostatic;
    // Self-coupling leaves out so much else that it aims no further than it is asked to.
    constexpr double share_of_stress = 0.2;
    if (used.model.prestress == Parameters::Model::Prestress::automatic &&
        !is_hydrostatic(used, *planet))
      settings.radial.shear_stress =
        effect_of_shear_stress(model, settings) >
        share_of_stress * (settings.self_coupling ? settings.accuracy : settings.aim());
    for (const RadialMode &multiplet : named)
      settings.multiplets.push_back(multiplet.label());
    if (const std::filesystem::path &file = used.coupling.splitting_functions; !file.empty())
      settings.measured =
        parse_splitting_functions(read_text_file(file, limits::event_or_station_file), file);
    settings.q = planet->anelasticity().q;
    settings.terms = own_terms(used);
    settings.ocean_is_load = planet->ocean_is_load();
    settings.radial.rheology = planet->anelasticity().creeps ? planet->laws() : nullptr;
    return {used, settings, planet};
  }

  std::vector<SplittingFunction> splitting_functions(const CouplingTask &task,
                                                     const CoupledModes &modes)
  {
    return splitting_functions(modes, task.settings);
  }

  std::vector<SplittingFunction> splitting_functions(Simulation &simulation, const ModeSet &set)
  {
    const std::vector<RadialMode> &radial = simulation.radial_modes();
    return splitting_functions(set, radial, radial_settings(simulation.parameters()),
                               spin_alone(simulation.parameters(), simulation.planet()),
                               projector(simulation.operators(), set, radial));
  }

  std::vector<double> derivatives(const Simulation &simulation,
                                  const Parameters::Derivative &direction,
                                  const std::vector<Mode> &modes,
                                  const FieldSource &source)
  {
    const std::unique_ptr<Planet::Neighbours> planets = neighbours_on_mesh(simulation, direction);
    const std::vector<std::vector<int>> sets = degenerate_sets(
      modes, is_spherical_and_at_rest(simulation.parameters()) ? Degeneracy::multiplets
             : simulation.is_corrected() && simulation.operator_settings().rotation_rate == 0
               ? Degeneracy::within_errors
               : Degeneracy::exact);
    if (sets.empty())
      return std::vector<double>(modes.size());
    return degenerate_changes(modes.size(), sets,
                              matrix_derivatives(simulation, *planets, modes, sets, source), true);
  }
} // namespace globemodes
