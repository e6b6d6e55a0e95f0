#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/units.h>
#include <globemodes/model/relief.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    /// The place where two interfaces, or the first and the centre, cross the most.
    struct Crossing
    {
      double overlap = -HUGE_VAL;
      int upper = 0;
      Vector3 direction;
      double lower_radius = 0, upper_radius = 0;
    };

    /// Searches a lattice of half a degree, which meets the points of the usual grids.
    Crossing worst_crossing(const std::vector<Interface> &interfaces)
    {
      Crossing worst;
      for (int i = -180; i <= 180; ++i)
        for (int j = 0; j < (std::abs(i) == 180 ? 1 : 720); ++j)
        {
          const Vector3 direction = direction_at(0.5 * i, 0.5 * j);
          double lower = 0;
          for (std::size_t k = 0; k < interfaces.size(); ++k)
          {
            const std::optional<SurfaceField> &relief = interfaces[k].relief;
            const double upper = interfaces[k].radius + (relief ? relief->value(direction) : 0);
            if (lower - upper > worst.overlap + 1e-6)
              worst = {lower - upper, static_cast<int>(k), direction, lower, upper};
            lower = upper;
          }
        }
      return worst;
    }

    /// The share of the variance that is not kept; zero if that is only rounding.
    double dropped_share(const SurfaceField &relief, const Harmonics &kept)
    {
      const double lost = relief.variance - kept.power(1, kept.degree());
      return lost <= 1e-8 * (relief.variance + kept.power(0, 0)) ? 0 : lost / relief.variance;
    }

    std::string describe(const SurfaceField &relief,
                         const Harmonics &kept,
                         const SphereMap &map,
                         const bool tapered)
    {
      const auto [least, most] =
        std::minmax_element(map.values.data(), map.values.data() + map.values.size());
      const double dropped = dropped_share(relief, kept);
      return format("%s: %s; from %.4g to %.4g km on the mesh; ", relief.origin.c_str(),
                    relief.description.c_str(), *least / 1e3, *most / 1e3) +
             (dropped == 0 ? "resolved in full"
                           : format("resolved to degree %d%s, which drops %.2g%% of the variance",
                                    kept.degree(), tapered ? " with a taper" : "", 100 * dropped));
    }
  } // namespace

  void check_order(const std::vector<Interface> &interfaces)
  {
    const Crossing gap = worst_crossing(interfaces);
    if (gap.overlap < 0)
      return;
    const Interface &upper = interfaces[gap.upper], &lower = interfaces[std::max(gap.upper - 1, 0)];
    const std::string origin = upper.relief   ? upper.relief->origin
                               : lower.relief ? lower.relief->origin
                                              : "";
    const std::string place = place_text(gap.direction);
    if (gap.upper == 0)
      throw InputError(format("%s: the interface passes the centre at %s; use less relief, or "
                              "write unit=m after a source in metres",
                              origin.c_str(), place.c_str()));
    throw InputError(format(
      "%s: the interfaces of %.7g and %.7g km cross at %s, where they lie at %.6g and %.6g km; use "
      "less relief%s",
      origin.c_str(), lower.radius / 1e3, upper.radius / 1e3, place.c_str(), gap.lower_radius / 1e3,
      gap.upper_radius / 1e3,
      (upper.relief && lower.relief) || (!upper.relief && &upper == &interfaces.back())
        ? ""
        : format(", or let the other move too, by its own relief or by '%.7g: carried' in "
                 "Model/Topography",
                 (upper.relief ? lower : upper).radius / 1e3)
            .c_str()));
  }

  ReliefMap::ReliefMap(const std::vector<Interface> &interfaces,
                       const std::vector<int> &degrees,
                       const double taper)
    : maps(interfaces.size())
  {
    for (const Interface &interface : interfaces)
      radii.push_back(interface.radius);
    for (std::size_t k = 0; k < interfaces.size(); ++k)
      if (const std::optional<SurfaceField> &relief = interfaces[k].relief)
      {
        const Harmonics kept = relief->harmonics.low_pass(degrees[k], taper);
        maps[k] = SphereMap(SphereMap::rings_to_interpolate(kept.degree()), kept);
        lines.push_back(describe(*relief, kept, maps[k], taper > 0));
        complete = complete && dropped_share(*relief, kept) == 0;
      }

    // A sphere that is moved by c has the relief c . n in degree 1, and otherwise even degrees.
    for (auto interface = interfaces.rbegin(); interface != interfaces.rend(); ++interface)
      if (const std::optional<SurfaceField> &relief = interface->relief;
          interface->has_contrast && relief)
      {
        const Harmonics &h = relief->harmonics;
        shift = std::sqrt(3 / (4 * pi)) * Vector3{h(1, 1), h(1, -1), h(1, 0)};
      }
      else if (interface->has_contrast)
      {
        shift = {};
        break;
      }
  }

  double ReliefMap::height(const int interface, const Vector3 &direction) const
  {
    return maps[interface].n_rings() == 0 ? 0 : maps[interface].value(direction);
  }

  // Newton's method along the ray, with the slope that a sphere would have.
  double ReliefMap::height_from_centre(const int interface, const Vector3 &direction) const
  {
    const double radius = radii[interface];
    if (norm(shift) < 1e-12 * radius)
      return height(interface, direction);
    double distance = radius;
    for (int step = 0; step < 100; ++step)
    {
      const Vector3 x = shift + distance * direction;
      const double miss = radius + height(interface, x) - norm(x);
      distance += miss * dot(x, direction) / norm(x);
      if (std::abs(miss) < 1e-12 * radius)
        break;
    }
    return distance - radius;
  }

  Vector3 ReliefMap::operator()(const Vector3 &x) const
  {
    const double r = norm(x);
    if (r == 0)
      return shift;
    const Vector3 up = x / r;
    const int k = std::lower_bound(radii.begin(), radii.end() - 1, r) - radii.begin();
    const double below = k == 0 ? 0 : radii[k - 1], t = (r - below) / (radii[k] - below);
    const double lift = k == 0
                          ? t * t * height_from_centre(0, up)
                          : (1 - t) * height_from_centre(k - 1, up) + t * height_from_centre(k, up);
    return shift + x + lift * up;
  }
} // namespace globemodes
