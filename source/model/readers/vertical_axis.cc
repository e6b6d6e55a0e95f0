#include "vertical_axis.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/text.h>

#include <algorithm>

namespace globemodes::internal
{
  namespace
  {
    const std::vector<std::string> heights = {"height", "elevation", "elev", "altitude", "alt"};
  }

  bool VerticalAxis::may_be_named(const std::string &name)
  {
    return has_word(name, heights) || has_word(name, {"z", "r", "level", "lev"});
  }

  std::vector<double> VerticalAxis::depths(std::vector<double> points,
                                           const double surface_radius,
                                           const std::string &file) const
  {
    const std::string label = name + " " + unit;
    const bool in_metres = has_word(label, {"m", "meter", "meters", "metre", "metres"});
    if (!in_metres && !trim(unit).empty() &&
        !has_word(unit, {"km", "kms", "kilometer", "kilometers", "kilometre", "kilometres"}))
      throw InputError(file + ": the vertical axis " + quote(name) + " is in " + quote(unit) +
                       "; give it in km or m");

    const auto [least, most] = std::minmax_element(points.begin(), points.end());
    const bool is_depth = axis_named(name) == GridAxis::depth,
               is_radius = axis_named(name) == GridAxis::radius || has_word(name, {"r"}),
               is_up = has_word(positive, {"up", "down"})
                         ? has_word(positive, {"up"})
                         : has_word(name, heights) || (!is_depth && -*least > *most);
    for (double &point : points)
    {
      point *= in_metres ? 1 : 1e3;
      point = is_radius ? surface_radius - point : is_up ? -point : point;
    }

    const auto [top, bottom] = std::minmax_element(points.begin(), points.end());
    if (*bottom > 1.01 * surface_radius)
      throw InputError(format("%s: the depths reach %g km, in a planet of radius %g km; give "
                              "them in km, or call their column depth_m",
                              file.c_str(), *bottom / 1e3, surface_radius / 1e3));
    // A model may begin on the mountains, but not lie mostly above them.
    if (*top < 0 && (*bottom <= 0 || (-*top > *bottom && -*top > 0.01 * surface_radius)))
      throw InputError(format("%s: %s gives negative depths, from %g to %g km, which lie above the "
                              "planet; if it points the other way, say so with the attribute "
                              "'positive' (up or down), and else check its unit",
                              file.c_str(), quote(name).c_str(), *top / 1e3, *bottom / 1e3 + 0.));
    return points;
  }
} // namespace globemodes::internal
