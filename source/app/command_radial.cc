// The commands that need no mesh.

#include "run.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/base/text.h>
#include <globemodes/coupling/coupling.h>
#include <globemodes/model/density_jump.h>
#include <globemodes/output/tables.h>
#include <globemodes/parameters/fingerprint.h>
#include <globemodes/planet/planet.h>
#include <globemodes/planning/band_choice.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    /// The multiplets in eigenfunctions.csv if Output/Mode shapes is auto: a few MB.
    constexpr int default_eigenfunctions = 300;

    /// The eigenfunctions of a wider band are not stored.
    constexpr double largest_mode_file = 1e9;

    void require_radial_model(const Run &run, const std::string &command)
    {
      if (run.parameters.model.radial_model.empty())
        throw InputError(run.command_line.input + ": `" + command +
                         "` needs a radial model. Set Model/Radial model.");
      if (!trim(run.parameters.model.terms).empty())
        throw InputError("Model/Terms: `" + command +
                         "` has the standard terms alone. Leave it empty, or use the 3-D solver.");
    }

    /// Solves again for the eigenfunctions that fit, and returns the pictures for the report.
    std::string write_radial_modes(const Run &run,
                                   const Parameters &used,
                                   const RadialModel &model,
                                   const RadialSettings &settings,
                                   const std::vector<RadialMode> &modes)
    {
      const logging::Phase phase("output");
      const double bytes = mode_file_bytes(model, modes);
      const bool stored = bytes <= largest_mode_file;
      const std::string too_large =
        format("the eigenfunctions of this band would take %.3g GB, and at most %g GB are stored",
               bytes / 1e9, largest_mode_file / 1e9);
      if (!stored && run.command_line.command == Command::seismograms)
        throw InputError("Spectrum/Highest frequency: " + too_large);
      const int n_shown =
        std::min<int>(used.output.mode_shapes.value_or(default_eigenfunctions), modes.size());
      RadialSettings again = settings;
      again.keep_eigenfunctions = true;
      if (!stored && n_shown > 0)
        again.highest_frequency =
          std::min(again.highest_frequency,
                   1.001 * std::max(modes[n_shown - 1].frequency, again.lowest_frequency) + 1e-9);
      const std::vector<RadialMode> shaped =
        stored || n_shown > 0 ? radial_modes(model, again) : std::vector<RadialMode>();

      run.directory.write("modes.csv", radial_modes_csv(modes));
      if (n_shown > 0)
        run.directory.write(
          "eigenfunctions.csv",
          eigenfunctions_csv(
            {shaped.begin(), shaped.begin() + std::min<int>(n_shown, shaped.size())}));
      write_parameters(run, used);
      if (!used.output.mode_shapes && n_shown < static_cast<int>(modes.size()))
        logging::info(format(
          "eigenfunctions.csv holds the lowest %d multiplets; Output/Mode shapes asks for more.",
          n_shown));
      if (!stored)
      {
        logging::info("There is no modes.h5: " + too_large + ".");
        return "";
      }
      write_mode_file(run.directory, model, settings, shaped,
                      {fingerprint(run.parameters, Product::radial_modes),
                       fingerprint(used, Product::radial_modes)});
      return report_pictures(run, shaped.size());
    }

    /// The radial modes keep every interface on its sphere.
    void refuse_relief(const Parameters &parameters, const Planet &planet)
    {
      if (!parameters.mesh.file.empty())
        throw InputError("Mesh/File: `couple` uses no mesh. Leave it empty.");
      const std::vector<double> sliding = fluid_boundaries(*planet.radial_model());
      for (const Interface &interface : planet.interfaces())
        if (interface.relief && std::count(sliding.begin(), sliding.end(), interface.radius) > 0)
          throw InputError(
            interface.relief->origin +
            ": `couple` cannot put relief on a fluid-solid boundary, where its basis "
            "slips on a sphere. The 3-D solver can.");
      if (planet.has_relief() || parameters.model.crust.is_set())
        throw InputError("Model/Topography and Model/Crust: `couple` takes only heterogeneity of "
                         "the volume. The 3-D solver takes relief.");
      if (!planet.is_round())
        throw InputError("Rotation/Figure: a flattened planet has relief on every interface, which "
                         "`couple` cannot hold. Set it to "
                         "`as given`, or use the 3-D solver.");
    }
  } // namespace

  void run_radial(const Run &run)
  {
    require_radial_model(run, "radial");
    const RadialModel model = read_model(run.parameters.model).value();
    RadialSettings settings = radial_settings(run.parameters);
    const Parameters::Spectrum &keys = run.parameters.spectrum;
    const Interval band =
      automatic_band(model, settings, run.parameters.rotation.angular_velocity(),
                     keys.lowest_frequency_mhz, keys.highest_frequency_mhz);
    const Parameters used = with_band(run.parameters, band);
    settings.lowest_frequency = band.lower;
    settings.highest_frequency = band.upper;
    settings.include_gravity_waves = used.spectrum.gravity_waves;
    settings.include_rigid_modes = band.lower == 0;
    settings.keep_eigenfunctions = false;

    print_head(run, &model);
    warn_of_instability(model, used);
    if (used.rotation.period_hours != 0)
      logging::info(
        "Note: these are the modes at rest. Slow rotation moves singlet m by m chi Omega.");
    std::vector<RadialMode> modes;
    {
      const logging::Phase phase("solve");
      modes = radial_modes(model, settings);
    }
    long n_singlets = 0;
    for (const RadialMode &mode : modes)
      n_singlets += mode.n_singlets();
    logging::info(format("\n%zu multiplets of %ld singlets from %.6g to %.6g mHz", modes.size(),
                         n_singlets, band.lower, band.upper));
    print(closing_table(modes));
    const std::string pictures = write_radial_modes(run, used, model, settings, modes);

    Summary summary = summary_of("radial", model);
    summary.band_mhz = {band.lower, band.upper};
    summary.n_modes = n_singlets;
    summary.n_multiplets = modes.size();
    publish_results(run, summary, &model, as_modes(modes), pictures);
  }

  void run_couple(const Run &run)
  {
    require_radial_model(run, "couple");
    const RadialModel model = read_model(run.parameters.model).value();
    const Interval band = choose_band(run.parameters, model, false, HUGE_VAL);
    Parameters used = with_band(run.parameters, band);
    const Planet planet(used, model, band);
    refuse_relief(used, planet);

    CouplingSettings settings;
    settings.radial = radial_settings(used);
    settings.radial.lowest_frequency = band.lower;
    settings.radial.highest_frequency = band.upper;
    used.coupling.cutoff_mhz = settings.cutoff =
      used.coupling.cutoff_mhz.value_or(1.5 * band.upper);
    if (settings.cutoff < band.upper)
      throw InputError(
        format("Coupling/Cut-off frequency (%g mHz) must not lie below the band's end at %g mHz.",
               settings.cutoff, band.upper));
    settings.self_coupling = used.coupling.self_coupling;
    settings.rotation_rate = used.rotation.angular_velocity();
    settings.centrifugal_potential = used.rotation.centrifugal_potential;
    settings.perturbation = planet.volume_perturbation();
    settings.attenuation = planet.attenuation();

    print_head(run, &model);
    warn_of_instability(model, used);
    const ModeSet set = couple_modes(*planet.material_model(), settings);
    print_modes(set);
    run.directory.write("modes.csv", modes_csv(set));
    run.directory.write("multiplets.csv", multiplets_csv(set));
    write_parameters(run, used);

    Summary summary = summary_of("couple", model);
    summary.method = settings.self_coupling ? "self-coupling" : "full coupling";
    add_modes(set, summary);
    publish_results(run, summary, &model, set.modes, "");
  }
} // namespace globemodes
