#include <globemodes/base/error.h>
#include <globemodes/model/spin.h>

#include <cmath>

namespace globemodes
{
  Spin::Spin(const double frame_rate, const std::string &flow, const bool locked)
    : frame(frame_rate)
    , locked(locked)
  {
    if (trim(flow).empty() || parse_number(flow) == 0.)
      return;
    const std::string key = "Rotation/Differential rotation";
    if (frame == 0)
      throw InputError(key + " is a multiple of the frame's rate. Set Rotation/Period.");
    wind.emplace(flow, key, 0);
    if (!PerturbationPlugin::find(flow) && !wind->uses_only({"s"}))
      throw InputError(key + ": a steady flow turns on cylinders, so its formula may use only s, "
                             "the distance from the axis in km.");
  }

  double Spin::rate(const double s) const
  {
    return frame * (1 + (wind ? (*wind)({s, 0, 0}) : 0));
  }

  double Spin::shear(const double s) const
  {
    constexpr double step = 1e-5;
    return wind
             ? (std::pow(rate((1 + step) * s), 2) - std::pow(rate((1 - step) * s), 2)) / (2 * step)
             : 0;
  }
} // namespace globemodes
