#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/model/sphere_map.h>
#include <globemodes/seismograms/sites.h>

namespace globemodes
{
  namespace
  {
    /// (1 - f)^2 of the Earth, with the flattening that MINEOS takes.
    constexpr double geocentric_factor = 0.99329534;

    /// On the axis of their harmonics, singlets of a higher order have no strain.
    constexpr int orders_at_pole = 2;

    std::optional<ModeSite> locate(const ModeFields &modes,
                                   Place place,
                                   const std::optional<Vector3> &pole)
    {
      // Up is normal to the planet's figure.
      const Vector3 ray = place.direction;
      Matrix3 axes = local_axes({ray.x, ray.y, ray.z / std::pow(1 - modes.flattening, 2)});
      if (pole)
      {
        const auto [up, north, east] = local_axes(*pole);
        for (Vector3 *v : {&place.direction, axes.data(), &axes[1], &axes[2]})
          *v = {dot(*v, east), dot(*v, north), dot(*v, up)};
        place.highest_order = orders_at_pole;
      }
      std::optional<ModeFields::Probe> probe = modes.probe(place);
      return probe ? std::optional(ModeSite{std::move(*probe), axes}) : std::nullopt;
    }

    double work(const Source &source, const Matrix3 &axes, const PointField &field)
    {
      const std::array<double, 6> &m = source.moment;
      const Matrix3 &gradient = field.gradient;
      const Vector3 force =
        source.force.x * axes[0] + source.force.y * axes[1] + source.force.z * axes[2];
      const Matrix3 frame = {axes[0], -axes[1], axes[2]};
      const auto slope = [&](const int i, const int j)
      {
        return dot(frame[i], {dot(gradient[0], frame[j]), dot(gradient[1], frame[j]),
                              dot(gradient[2], frame[j])});
      };
      return dot(force, field.u) + m[0] * slope(0, 0) + m[1] * slope(1, 1) + m[2] * slope(2, 2) +
             m[3] * (slope(0, 1) + slope(1, 0)) + m[4] * (slope(0, 2) + slope(2, 0)) +
             m[5] * (slope(1, 2) + slope(2, 1));
    }
  } // namespace

  Vector3 ray_to(const double latitude,
                 const double longitude,
                 const double radius,
                 const RecordSettings &settings)
  {
    Vector3 x = direction_at(latitude, longitude);
    if (settings.geographic_latitudes && std::abs(radius - 6371e3) < 50e3)
      x.z *= geocentric_factor;
    return x / norm(x);
  }

  ModeSite site_of(const ModeFields &modes,
                   const Source &source,
                   const RecordSettings &settings,
                   const std::optional<Vector3> &pole)
  {
    const std::optional<ModeSite> site = locate(
      modes,
      {ray_to(source.latitude, source.longitude, modes.radius, settings), source.depth, false},
      pole);
    if (!site || site->probe.fluid)
      throw InputError(format("Seismograms/Source: at a depth of %g km the source lies %s",
                              source.depth / 1e3,
                              site ? "in a fluid; it must be in a solid" : "outside the planet"));
    return *site;
  }

  ModeSite site_of(const ModeFields &modes,
                   const Station &station,
                   const RecordSettings &settings,
                   const std::optional<Vector3> &pole)
  {
    const std::optional<ModeSite> site = locate(
      modes,
      {ray_to(station.latitude, station.longitude, modes.radius, settings), station.depth, true},
      pole);
    if (!site)
      throw InputError(
        format("Seismograms/Stations: at a depth of %g km %s lies outside the planet",
               station.depth / 1e3, station.name.c_str()));
    return *site;
  }

  Complex work_on(const ModeFields::Singlet &singlet, const Source &source, const Matrix3 &axes)
  {
    return {work(source, axes, singlet[0]), work(source, axes, singlet[1])};
  }

  Pulse::Pulse(const Event &event, const Source &source)
    : half_duration(source.half_duration / (event.pulses_as_in_mineos ? 2 : 1))
    , delay(source.time_shift - event.start() + (event.pulses_as_in_mineos ? half_duration : 0))
    , shape(source.shape)
  {
  }

  Complex Pulse::spectrum(const Complex omega) const
  {
    const auto sinc = [](const Complex x) { return x != 0. ? std::sin(x) / x : 1.; };
    // SPECFEM narrows its Gaussians by this factor, so that they resemble the triangle.
    const Complex i = {0, 1}, phase = omega * half_duration, narrowed = phase / 1.628 / 2.,
                  relative = phase / pi;
    switch (shape)
    {
      case Source::Shape::triangle:
        return sinc(phase / 2.) * sinc(phase / 2.);
      case Source::Shape::boxcar:
        return sinc(phase);
      case Source::Shape::gaussian:
        return std::exp(-narrowed * narrowed);
      case Source::Shape::gaussian_pulse:
        return i * omega * std::exp(-narrowed * narrowed);
      default:
        return 4 * std::sqrt(pi) * i * relative * relative * relative *
               std::exp(-relative * relative);
    }
  }

  // Gravity acts through the perturbation of the potential, the move through the reference field
  // (free air), and the tilt of the ground.
  std::array<double, n_readings> read_field(const PointField &field, const ModeSite &site)
  {
    const ModeFields::Probe &probe = site.probe;
    const auto &[up, north, east] = site.axes;
    const double lift = dot(field.u, up), curvature = probe.gravity / probe.radius;
    Vector3 tilt = up.x * field.gradient[0] + up.y * field.gradient[1] + up.z * field.gradient[2];
    tilt -= dot(tilt, up) * up;
    const Vector3 pull = field.potential_gradient +
                         (probe.poisson_term - 3 * curvature) * lift * up + curvature * field.u +
                         probe.gravity * tilt;
    return {lift,          dot(field.u, north), dot(field.u, east),
            dot(pull, up), dot(pull, north),    dot(pull, east)};
  }

  Vector3 spin_at(const ModeSite &site, const double rotation_rate)
  {
    return 2 * rotation_rate * Vector3{site.axes[0].z, site.axes[1].z, site.axes[2].z};
  }

  // The instrument feels -omega^2 u, the pull, and i omega 2 Omega x u. Up, north and east are
  // left-handed, which turns the sign of the cross product.
  void add_amplitudes(const Complex *readings,
                      const Vector3 &spin,
                      const Complex omega,
                      const Complex rate,
                      const Complex factor,
                      Complex *amplitudes)
  {
    const Complex square = omega * omega, turning = Complex(0, 1) * omega;
    for (int c = 0; c < 3; ++c)
    {
      const int a = (c + 1) % 3, b = (c + 2) % 3;
      const Complex u = factor * readings[c];
      amplitudes[c] +=
        factor * (readings[3 + c] + turning * (spin[b] * readings[a] - spin[a] * readings[b])) -
        square * u;
      amplitudes[3 + c] += u;
      amplitudes[6 + c] += rate * u;
      amplitudes[9 + c] -= square * u;
    }
  }
} // namespace globemodes
