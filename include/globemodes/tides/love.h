#pragma once

#include <globemodes/axial/tides.h>
#include <globemodes/planning/discretization.h>
#include <globemodes/response/response.h>

namespace globemodes
{
  /// The answers of a planet to the keys of Forcing.
  struct LoveResults
  {
    /// The planet that was solved, without an ocean that was left out; empty if there is no model.
    std::optional<RadialModel> model;
    bool is_radial = false;
    /// In metres.
    double radius = 0;

    /// Period by period, with ascending degrees. Only the first keeps its motion.
    std::vector<Response> responses;

    /// That of a 3-D run. The radial solver has a coarse one only if it is asked for.
    std::shared_ptr<const Discretization> discretization;

    /// If the axial basis found them all. Any `discretization` then serves the pictures alone.
    std::optional<SectionSize> section;

    /// A sentence on the period at which the moduli were taken; empty if the model has no Q.
    std::string moduli;

    /// On resonances, on fluids, and on an accuracy that is missed.
    std::vector<std::string> warnings;
  };

  struct LoveOptions
  {
    /// Whether the radial solver's results need a mesh to draw on.
    bool pictured = false;

    /// Called when the input has passed. The model is null if there is none.
    std::function<void(const RadialModel *)> once_read = nullptr;

    /// Gets the best results so far, before a finer mesh is solved. Their warnings are not logged.
    std::function<void(const LoveResults &)> before_refining = nullptr;
  };

  /// Collective; it throws InputError on every rank.
  LoveResults love_numbers(const Parameters &parameters,
                           MPI_Comm comm,
                           const LoveOptions &options = {});

  /**
   * The same on this process alone, without MPI and without the motion. A `model` stands for that
   * of the keys, which must have passed check_parameters() but for their periods and degrees. It is
   * empty if the task needs the 3-D solver, or a plan of its memory.
   */
  std::optional<LoveResults> quick_love_numbers(const Parameters &parameters,
                                                std::optional<RadialModel> model);

  /// Checks the same input, and returns lines on what that call would do and cost. Collective.
  std::vector<std::string> love_forecast(const Parameters &parameters,
                                         MPI_Comm comm,
                                         const LoveOptions &options = {});
} // namespace globemodes
