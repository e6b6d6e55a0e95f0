// An event as its stations and its user see it.

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/seismograms/seismograms.h>

namespace globemodes
{
  double radial_azimuth(const Event &event,
                        const Station &station,
                        const double radius,
                        const RecordSettings &settings)
  {
    const Source &source = event.sources.front();
    const Vector3 from = ray_to(source.latitude, source.longitude, radius, settings);
    const auto [up, north, east] =
      local_axes(ray_to(station.latitude, station.longitude, radius, settings));
    // Above the source and opposite it, no direction leads away more than another.
    if (norm(cross(from, up)) < 1e-12)
      return 0;
    return 180 + std::atan2(dot(from, east), dot(from, north)) * 180 / pi;
  }

  void turn_horizontals(const double azimuth, Record &record)
  {
    const double c = std::cos(azimuth * pi / 180), s = std::sin(azimuth * pi / 180);
    for (Traces *traces :
         {&record.seismometer, &record.displacement, &record.velocity, &record.acceleration})
      for (std::size_t i = 0; i < (*traces)[0].size(); ++i)
      {
        const double north = (*traces)[1][i], east = (*traces)[2][i];
        (*traces)[1][i] = c * north + s * east;
        (*traces)[2][i] = c * east - s * north;
      }
  }

  // The scalar moment is sqrt(M : M / 2), and Mw is 2/3 (log10 M0 - 9.1) with M0 in N m. Several
  // sources add up their sizes, and lie at their mean place.
  std::string describe(const Event &event)
  {
    double moment = 0, force = 0, depth = 0, total = 0;
    Vector3 place;
    for (const Source &source : event.sources)
    {
      const std::array<double, 6> &m = source.moment;
      const double own =
                     std::hypot(norm({m[0], m[1], m[2]}) / std::sqrt(2.), norm({m[3], m[4], m[5]})),
                   weight = own + norm(source.force) > 0 ? own + norm(source.force) : 1e-30;
      moment += own;
      force += norm(source.force);
      total += weight;
      depth += weight * source.depth;
      place += weight * ray_to(source.latitude, source.longitude, 0, {});
    }
    const double latitude = std::atan2(place.z, std::hypot(place.x, place.y)) * 180 / pi,
                 longitude = std::atan2(place.y, place.x) * 180 / pi;
    return format(
      "Source: %s%s%s at %.2f %c %.2f %c, %.4g km deep%s", event.name.c_str(),
      event.name.empty() ? "" : ", ",
      (moment > 0 ? format("Mw %.2f (%.3g N m)", (std::log10(moment) - 9.1) / 1.5, moment)
                  : format("a force of %.3g N", force))
        .c_str(),
      std::abs(latitude), latitude < 0 ? 'S' : 'N', std::abs(longitude), longitude < 0 ? 'W' : 'E',
      depth / total / 1e3,
      event.sources.size() > 1 ? format(", in %zu points", event.sources.size()).c_str() : "");
  }

  void leave_out(const std::vector<std::string> &faults, const bool is_anything_left)
  {
    if (!faults.empty() && !is_anything_left)
      throw InputError(faults.front());
    for (const std::string &fault : faults)
      logging::warn(fault + (fault.back() == '.' ? "" : ".") + " It is left out.");
  }
} // namespace globemodes
