#pragma once

#include <globemodes/seismograms/seismograms.h>

#include <map>

namespace globemodes
{
  /// Radial modes at the depths of some sources and stations alone, so that any number of them fit
  /// in memory.
  class SampledModes : public ModeFields
  {
  public:
    SampledModes(const RadialSettings &settings,
                 const std::vector<Source> &sources,
                 const std::vector<Station> &stations);

    /// Appends a group. It needs its eigenfunction, and the first one also its model.
    void add(const RadialMode &mode);

    /// Sorts the groups by their frequencies, and keeps the last of those with one label.
    void sort();

    /// Only for a place at one of those depths.
    std::optional<Probe> probe(const Place &place) const override;

  private:
    struct Level
    {
      /// None if it lies outside the planet.
      std::optional<int> layer;
      Probe probe;
      std::vector<std::array<RadialValues, 2>> values;
    };

    void place_levels(const RadialModel &model);

    GravityApproximation gravity;
    double G;
    std::vector<int> degrees;
    std::vector<std::string> labels;

    /// By the depth, and by whether it counts from the top of the solid.
    std::map<std::pair<double, bool>, Level> levels;
    bool are_damped = false;
  };
} // namespace globemodes
