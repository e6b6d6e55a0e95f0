#pragma once

#include "stored_modes.h"

#include <globemodes/app/command_line.h>
#include <globemodes/app/modes.h>
#include <globemodes/output/mode_file.h>
#include <globemodes/output/report.h>
#include <globemodes/output/summary.h>
#include <globemodes/radial/shared_modes.h>

// What the commands share.
namespace globemodes
{
  /// What every command starts from.
  struct Run
  {
    const CommandLine &command_line;
    const Parameters &parameters;
    const OutputDirectory &directory;

    /// All ranks that take part. With groups, the directory is the first group's.
    MPI_Comm comm;
    double start_time;

    /// Of the radial modes that it solves for, which a wide band does not store.
    RadialObserver observer = nullptr;
  };

  void print(const std::vector<std::string> &lines);

  /// Call this once the input has passed, so that bad input gets one message and no more.
  void print_head(const Run &run, const RadialModel *model);

  /// The count of the modes, and their table.
  void print_modes(const ModeSet &set);

  /// The summary of a command that needs no mesh.
  Summary summary_of(const char *command, const RadialModel &model);

  /// Fills in what the modes tell.
  void add_modes(const ModeSet &set, Summary &summary);

  /// Stages parameters.prm.
  void write_parameters(const Run &run, const Parameters &used);

  /// The pictures for the report, from the staged modes, on rank 0; empty if none are wanted.
  std::string report_pictures(const Run &run, int n_modes);

  /// Those of Comparison/Splitting functions, if it is set. Throws InputError.
  std::vector<SplittingFunction> read_observed_splitting(const Parameters &parameters);

  /// Stages their tables, and compares them with any observed ones.
  void write_splitting(const Run &run,
                       const std::vector<SplittingFunction> &functions,
                       Summary &summary,
                       Figures &figures);

  /**
   * Adds summary.json and report.html to the staged files, and puts them all in the place of any
   * earlier results, or of those that this run published before. Collective over all ranks of the
   * run.
   */
  void publish_results(const Run &run,
                       Summary summary,
                       const RadialModel *model,
                       const std::vector<Mode> &modes,
                       const Figures &figures);

  /// Writes summary.json alone.
  void publish_summary(const Run &run, Summary summary);

  /// Writes and publishes all results of a 3-D run.
  void write_modes(const Run &run, const Modes &modes);

  /// The commands. `couple` takes a run of one rank.
  void run_modes(const Run &run);
  void run_check(const Run &run);
  void run_mesh(const Run &run);
  void run_radial(const Run &run);
  void run_couple(const Run &run);
  void run_seismograms(const Run &run);
  void run_derivatives(const Run &run);
  void run_love(const Run &run);

  /// Calls a command with a run of rank 0 alone. Collective.
  void on_one_rank(const Run &run, const std::function<void(const Run &)> &command);
} // namespace globemodes
