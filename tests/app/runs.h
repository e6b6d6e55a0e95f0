#pragma once

#include <globemodes/app/simulation.h>

#include "program.h"
#include "support/world.h"

/// Whole 3-D runs through the library, and their comparison with independent answers.
namespace globemodes::testing
{
  struct Outcome : ModeSet
  {
    Parameters parameters;
    std::optional<RadialModel> model;
    long n_cells = 0, n_unknowns = 0;

    std::vector<double> frequencies(std::optional<ModeKind> kind = {}) const;

    /// The singlets of one multiplet, by ascending m with rotation.
    std::vector<Mode> singlets(const std::string &label) const;
  };

  /// The parameters of a file or a model, with keys as `--set` takes them, and the tables' G.
  Parameters parameters_of(const std::string &input, const std::vector<std::string> &keys);

  Outcome run(const std::string &input,
              const std::vector<std::string> &keys,
              MPI_Comm comm = world());

  /// The keys of a band.
  std::vector<std::string> band(double lowest, double highest);

  /// The model of two solid shells around a fluid one, as a file in this folder.
  std::string three_layer_model(const ScratchDirectory &folder);

  /// A uniform fluid ball of the Earth's radius and mean density.
  std::string fluid_ball_model(const ScratchDirectory &folder, double sound_speed_in_km_per_s);

  /// The numbers of a file with one on each line, and comments after #.
  std::vector<double> read_frequencies(const std::filesystem::path &file);

  /// The 1-D solver's seismic multiplets in the run's band.
  std::vector<RadialMode> radial_answer(const Outcome &outcome);

  /**
   * Expects exactly the 1-D solver's seismic modes, each under its own name and within the
   * tolerance, and error estimates that hold if there are any. Returns each multiplet's worst
   * error.
   */
  std::map<std::string, double> expect_radial_modes(const Outcome &outcome, double tolerance);

  /**
   * Expects the promise of error_mHz: 95% of the errors are within twice their estimates, and the
   * median estimate is under so many times the median error.
   */
  void expect_honest_estimates(const std::vector<Mode> &modes,
                               const std::vector<double> &exact,
                               double most_ratio = 10);
} // namespace globemodes::testing
