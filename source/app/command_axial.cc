#include "command_axial.h"

#include "publishing.h"

#include <globemodes/axial/modes.h>
#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/output/section_picture.h>
#include <globemodes/output/tables.h>
#include <globemodes/parameters/fingerprint.h>

namespace globemodes
{
  namespace
  {
    /// The modes in modes.pvtu if Output/Mode shapes is auto.
    constexpr int default_pictures = 12;

    Summary summary_of(const AxialSolver &solver, const SectionSize &size)
    {
      Summary summary = globemodes::summary_of("modes", solver.task.model);
      summary.method = "axial";
      summary.cells = size.cells;
      summary.unknowns = size.unknowns;
      summary.degree = size.degree;
      summary.zonal_field = solver.zonal_field();
      summary.expected_seconds = std::ceil(10 * solver.expected_seconds()) / 10;
      summary.expected_memory_mb = std::round(solver.expected_bytes() / 1e6);
      summary.band_mhz = {solver.task.band.lower, solver.task.band.upper};
      return summary;
    }

    void print_head(const Run &run, const AxialSolver &solver)
    {
      print_head(run, &solver.task.model);
      print_figure(solver.zonal_field());
      print(solver.description());
    }

    /// The run must be one rank's.
    Figures stage_results(const Run &run, const AxialSolver &solver, const AxialModes &found)
    {
      const logging::Phase phase("output");
      const ModeSet &set = found.set;
      const Parameters &used = solver.task.parameters;
      const double rate = used.rotation.angular_velocity();
      run.directory.write("modes.csv", modes_csv(set, rate));
      run.directory.write("multiplets.csv", multiplets_csv(set));
      if (!found.signals.empty())
        run.directory.write("rings.csv", rings_csv(set.modes, found.signals));
      write_parameters(run, used);

      const ZonalField field = solver.zonal_field();
      write_mode_file(run.directory, set.modes, found.sections,
                      {solver.task.model.radius(), rate,
                       used.gravity.approximation == GravityApproximation::full
                         ? used.model.gravitational_constant_si
                         : 0,
                       set.n_unconverged},
                      {fingerprint(run.parameters, Product::modes),
                       fingerprint(used, Product::modes),
                       {},
                       1 - field.polar_radius / field.equatorial_radius});
      if (const std::size_t n = std::min<std::size_t>(
            used.output.mode_shapes.value_or(default_pictures), set.modes.size());
          n > 0)
        write_mode_shapes(run.directory, set.modes, found.sections, n);
      return {{"pictures", report_pictures(run, set.modes.size())}};
    }

    void warn_of_errors(const ModeSet &set, const double accuracy)
    {
      double worst = 0;
      for (const Mode &mode : set.modes)
        worst = std::max(worst, mode.error_mhz.value_or(0) / mode.frequency_mhz);
      if (worst > accuracy)
        logging::warn(
          format("the estimated errors reach %.1e, above Spectrum/Accuracy = %g, and no "
                 "higher degree lowers them enough; see the column error_mHz",
                 worst, accuracy));
    }
  } // namespace

  std::optional<AxialTask> axial_task(const Run &run)
  {
    const Command command = run.command_line.command;
    std::optional<AxialTask> task;
    mpi::together(run.comm,
                  [&]
                  {
                    const logging::Phase phase("model");
                    if (command != Command::derivatives)
                      task = axial_task(run.parameters, command != Command::seismograms);
                  });
    return task;
  }

  Forecast foresee_axial(const Run &run, AxialTask task)
  {
    const AxialSolver solver(std::move(task), run.comm);
    print_head(run, solver);
    return {solver.expected_bytes(), solver.expected_seconds(), 0, 0,
            summary_of(solver, solver.planned_size())};
  }

  void run_axial(const Run &run, AxialTask task)
  {
    protect_input(run, result_names("modes", run.parameters));
    AxialSolver solver(std::move(task), run.comm);
    print_head(run, solver);
    logging::info("Time: about " + logging::duration(solver.expected_seconds()) + " in all");
    const AxialModes found = solver.solve();
    const ModeSet &set = found.set;
    warn_of_errors(set, run.parameters.spectrum.accuracy);
    if (solver.task.slow_orders.empty())
      print_modes(set);
    else
    {
      logging::info(
        format("\n%zu modes from %.6g to %.6g mHz; the list is not complete below %.4g mHz",
               set.modes.size(), set.band_mhz.lower, set.band_mhz.upper, solver.task.floor));
      print(singlet_table(set.modes, run.parameters.rotation.angular_velocity()));
    }

    Summary summary = summary_of(solver, found.size);
    add_modes(set, summary);
    Figures figures;
    on_one_rank(run, [&](const Run &first) { figures = stage_results(first, solver, found); });
    publish_results(run, summary, &solver.task.model, set.modes, figures);
    if (set.n_unconverged > 0)
      throw CollectiveError(format("%d modes of the band did not converge, and are missing from "
                                   "modes.csv. Raise Solver/Tolerance.",
                                   set.n_unconverged));
  }
} // namespace globemodes
