#include <globemodes/modes/mode_fields.h>

#include <algorithm>

namespace globemodes
{
  Matrix3 local_axes(const Vector3 &direction)
  {
    const Vector3 up = norm(direction) > 0 ? direction / norm(direction) : Vector3{0, 0, 1};
    const double sine = std::hypot(up.x, up.y);
    const Vector3 east = sine > 0 ? Vector3{-up.y, up.x, 0} / sine : Vector3{0, 1, 0};
    return {up, cross(up, east), east};
  }

  std::function<std::vector<ModeFields::Singlet>(int group)> radial_singlets(
    const Place &place,
    const double radius,
    const std::vector<int> &degrees,
    const bool are_damped,
    MultipletValues values)
  {
    const auto ray = std::make_shared<SingletRay>(
      degrees.empty() ? 0 : *std::max_element(degrees.begin(), degrees.end()), place.direction,
      place.highest_order);
    return [ray, radius, &degrees, are_damped, highest_order = place.highest_order,
            values = std::move(values)](const int group)
    {
      const int l = degrees[group], order = std::min(l, highest_order);
      const std::array<RadialValues, 2> parts = values(group);
      std::vector<ModeFields::Singlet> singlets(2 * order + 1);
      for (int part = 0; part < (are_damped ? 2 : 1); ++part)
        for (int m = -order; m <= order; ++m)
          singlets[order + m][part] = ray->field(parts[part], radius, l, m);
      return singlets;
    };
  }
} // namespace globemodes
