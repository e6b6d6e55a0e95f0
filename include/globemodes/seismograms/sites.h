#pragma once

#include <globemodes/seismograms/seismograms.h>

// How a source works on modes, and what a station reads of them. All is in SI.
namespace globemodes
{
  /// A source or a station among some modes, which must outlive it.
  struct ModeSite
  {
    ModeFields::Probe probe;

    /// Up, north and east, in the frame in which the modes are taken.
    Matrix3 axes;
  };

  /// Both throw InputError. With a `pole`, radial modes are taken about that axis, and only in the
  /// orders that a source on it excites.
  ModeSite site_of(const ModeFields &modes,
                   const Source &source,
                   const RecordSettings &settings,
                   const std::optional<Vector3> &pole = {});
  ModeSite site_of(const ModeFields &modes,
                   const Station &station,
                   const RecordSettings &settings,
                   const std::optional<Vector3> &pole = {});

  /// M : e + F . u, for a singlet u with the strain e.
  Complex work_on(const ModeFields::Singlet &singlet, const Source &source, const Matrix3 &axes);

  /// A source in time.
  class Pulse
  {
  public:
    Pulse(const Event &event, const Source &source);

    /// That of the rate at which the source changes, about its middle.
    Complex spectrum(Complex omega) const;

    /// Half its length, and the time of its middle after the start of the records.
    double half_duration, delay;

  private:
    Source::Shape shape;
  };

  /**
   * What a station reads of a field, along up, north and east: the displacement, and then what
   * gravity adds to the acceleration that an instrument feels.
   */
  constexpr int n_readings = 6;
  std::array<double, n_readings> read_field(const PointField &field, const ModeSite &site);

  /// The twelve traces of a Record, in the order of its members.
  constexpr int n_traces = 12;

  /**
   * Adds the amplitudes of those traces, for a displacement with these readings that goes as
   * exp(rate t). The instrument takes it for one of the frequency omega, which differs from -i rate
   * only if Q is of first order. `spin` is 2 Omega in the station's axes.
   */
  void add_amplitudes(const Complex *readings,
                      const Vector3 &spin,
                      Complex omega,
                      Complex rate,
                      Complex factor,
                      Complex *amplitudes);

  /// That vector.
  Vector3 spin_at(const ModeSite &site, double rotation_rate);
} // namespace globemodes
