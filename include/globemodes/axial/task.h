#pragma once

#include <globemodes/base/interval.h>
#include <globemodes/model/radial_model.h>
#include <globemodes/parameters/parameters.h>

// Which runs go to the axial basis. Nothing here is collective, and all may throw InputError.
namespace globemodes
{
  /// Whether the keys ask for it by name, or by their orders.
  bool asks_for_axial(const Parameters &parameters);

  /// The key that only the 3-D solver can follow, in a sentence; empty if there is none.
  std::string objection_to_axial(const Parameters &parameters);

  /// Throws InputError with a sentence on why the axial basis cannot do what was asked of it.
  [[noreturn]] void refuse_axial(const Parameters &parameters, const std::string &objection);

  /// The modes that the axial basis is to find.
  struct AxialTask
  {
    /// With the band filled in.
    Parameters parameters;
    RadialModel model;

    /// In mHz: the band, and where the undertones end.
    Interval band;
    double floor = 0;

    /// Those to search above that floor, and below it.
    std::vector<int> seismic_orders, slow_orders;

    /// The highest degree of the seismic modes.
    int highest_degree = 0;
  };

  /// Nothing if the run is one for the 3-D solver. Unless `may_choose`, only the keys send it here.
  std::optional<AxialTask> axial_task(const Parameters &parameters, bool may_choose);

  /// Whether a slow motion leaves out the planet's ocean, whose own waves are no sphere's.
  bool leaves_out_ocean(const Parameters &parameters, const RadialModel &model);
} // namespace globemodes
