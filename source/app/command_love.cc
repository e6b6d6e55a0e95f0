#include "run.h"

#include <globemodes/app/love_output.h>
#include <globemodes/base/format.h>
#include <globemodes/fem/inertia.h>
#include <globemodes/planet/radial_input.h>

namespace globemodes
{
  namespace
  {
    /// The orders that are drawn if Output/Mode shapes is auto.
    constexpr int default_pictures = 5;

    Orbit orbit_of(const Parameters &parameters)
    {
      return {parameters.forcing.eccentricity, parameters.forcing.obliquity_degrees * pi / 180,
              parameters.rotation.period_hours < 0};
    }

    /// The orbit's tide, which `librating` answers, and the first orders of the first period and
    /// degree.
    std::vector<Deformation> pictured(const Parameters &parameters,
                                      const LoveResults &results,
                                      const Response &librating)
    {
      const Response &first = results.responses[0];
      const int n = first.degree, most = parameters.output.mode_shapes.value_or(default_pictures);
      if (!results.discretization || most == 0)
        return {};

      std::vector<Deformation> all;
      if (const Orbit orbit = orbit_of(parameters); orbit.has_tide())
        all.push_back({"orbit", &librating, orbit.tide(first.forcing.omega, results.radius)});
      for (int k = 0; k < std::min(most, results.is_radial ? 1 : 2 * n + 1); ++k)
      {
        const int order = k % 2 == 1 ? (k + 1) / 2 : -k / 2;
        all.push_back({format("%s_%d_%d", first.forcing.is_load ? "load" : "tide", n, order),
                       &first, single_order(n, order)});
      }
      return all;
    }

    /// In the harmonics of Forcing/Harmonics.
    std::vector<Response> listed(const Parameters &parameters, const LoveResults &results)
    {
      return parameters.forcing.harmonics == Parameters::Forcing::Harmonics::travelling
               ? travelling(results.responses)
               : results.responses;
    }

    void publish(const Run &run, const LoveResults &results)
    {
      const Parameters &parameters = run.parameters;
      const RadialModel *model = results.model ? &*results.model : nullptr;
      const Body *body = results.discretization ? &results.discretization->body : nullptr;
      Summary summary = love_summary(parameters, results);

      Figures figures;
      {
        const logging::Phase phase("output");
        run.directory.write("love_numbers.csv", love_numbers_csv(listed(parameters, results)));
        run.directory.write("heat.csv", heat_csv(heat_rows(parameters, results)));
        write_parameters(run, parameters);
        const Response librating = results.responses[0].librating();
        const std::vector<Deformation> deformations = pictured(parameters, results, librating);
        std::vector<TideMap> maps;
        if (body != nullptr && !deformations.empty())
        {
          write_deformations(run.directory, *body, deformations);
          maps = tide_maps(*body, deformations);
          run.directory.write("maps.csv", maps_csv(maps));
        }
        figures["tides"] = tide_figures(results.moduli, maps);
      }
      publish_results(run, std::move(summary), model, {}, figures);
    }

    /// Its warnings go with its files, and not with those of a finer mesh.
    void publish_before_refining(const Run &run, const LoveResults &results)
    {
      logging::Record record = {logging::warnings(), logging::phase_seconds()};
      record.warnings.insert(record.warnings.end(), results.warnings.begin(),
                             results.warnings.end());
      const logging::Recording recording(&record);
      publish(run, results);
    }
  } // namespace

  Summary love_summary(const Parameters &parameters, const LoveResults &results)
  {
    const RadialModel *model = results.model ? &*results.model : nullptr;
    const Body *body = results.discretization ? &results.discretization->body : nullptr;
    Summary summary = model != nullptr ? summary_of("love", *model) : Summary();
    summary.command = "love";
    summary.method = results.is_radial ? "radial" : results.section ? "axial" : "3-D";
    if (const std::optional<SectionSize> &section = results.section)
    {
      summary.cells = section->cells;
      summary.degree = section->degree;
      summary.unknowns = section->unknowns;
    }
    else if (!results.is_radial && body != nullptr)
    {
      summary.cells = body->mesh().n_global_cells;
      summary.degree = results.discretization->settings.degree;
      summary.unknowns = results.discretization->n_unknowns;
      summary.mesh_mass_kg = body->mass();
      if (model == nullptr)
      {
        summary.model = parameters.mesh.file.string();
        summary.radius_km = results.radius / 1e3;
        summary.mass_kg = body->mass();
        summary.moment_of_inertia = moment_of_inertia(*body);
      }
    }
    if (const Parameters::Rotation &keys = parameters.rotation;
        keys.locked && keys.figure != Parameters::Rotation::Figure::as_given && model != nullptr &&
        parameters.mesh.file.empty())
      summary.zonal_field = figure_of(parameters, *model).field(*model);
    if (const Orbit orbit = orbit_of(parameters); orbit.has_tide())
      add_orbit(results.responses[0], orbit, results.radius, summary);
    return summary;
  }

  std::vector<HeatRow> heat_rows(const Parameters &parameters, const LoveResults &results)
  {
    return heat_rows(results.responses, results.radius, parameters.model.gravitational_constant_si,
                     orbit_of(parameters));
  }

  void run_love(const Run &run)
  {
    const Parameters &parameters = run.parameters;
    const LoveOptions options = {
      parameters.output.mode_shapes != 0, [&](const RadialModel *model) { print_head(run, model); },
      [&](const LoveResults &results) { publish_before_refining(run, results); }};
    if (run.command_line.dry_run)
      return print(love_forecast(parameters, run.comm, options));

    const LoveResults results = love_numbers(parameters, run.comm, options);
    logging::info("");
    print(closing_table(listed(parameters, results)));
    if (!results.moduli.empty())
      logging::info(results.moduli);
    print(orbit_lines(love_summary(parameters, results)));
    publish(run, results);
  }
} // namespace globemodes
