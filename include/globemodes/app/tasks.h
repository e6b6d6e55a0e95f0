#pragma once

#include <globemodes/app/simulation.h>
#include <globemodes/coupling/splitting.h>
#include <globemodes/modes/derivatives.h>

// What the commands compute, apart from their files. All throw InputError.
namespace globemodes
{
  /// The settings of the 1-D solver for the command `radial`, with the band.
  RadialSettings radial_task(const Parameters &parameters, const RadialModel &model);

  /// Of a planet with a radial model. They refer to it.
  Departures departures_of(const Parameters &parameters, const Planet &planet);

  struct CouplingTask
  {
    /// With the band and the cut-off filled in.
    Parameters used;
    CouplingSettings settings;

    /// The settings refer to it.
    std::shared_ptr<const Planet> planet;
  };
  CouplingTask coupling_task(const Parameters &parameters, const RadialModel &model);

  std::vector<SplittingFunction> splitting_functions(const CouplingTask &task,
                                                     const CoupledModes &modes);

  /// None without a radial model. Collective.
  std::vector<SplittingFunction> splitting_functions(Simulation &simulation, const ModeSet &set);

  /// The modes on a space, with the potential if gravity is full. Collective.
  using FieldSource = std::function<Eigenvectors(const MixedSpace &)>;

  /// For each mode, df/d epsilon in mHz. Collective.
  std::vector<double> derivatives(const Simulation &simulation,
                                  const Parameters::Derivative &direction,
                                  const std::vector<Mode> &modes,
                                  const FieldSource &source);
} // namespace globemodes
