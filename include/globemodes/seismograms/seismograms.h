#pragma once

#include <globemodes/modes/mode_fields.h>

#include <filesystem>

namespace globemodes
{
  /// A point source. Angles are in degrees, and all else is in SI.
  struct Source
  {
    double latitude = 0, longitude = 0, depth = 0;

    /// The time of the centroid after the origin time, and half the length of the pulse.
    double time_shift = 0, half_duration = 0;

    /// Mrr, Mtt, Mpp, Mrt, Mrp and Mtp, with r up, t south and p east.
    std::array<double, 6> moment{};

    /// Up, north and east.
    Vector3 force = {};

    enum class Shape
    {
      /// The source grows at a rate of this shape, and stays.
      triangle,
      boxcar,
      gaussian,
      /// The source itself has this shape, and passes. The Gaussian has unit area, and Ricker's
      /// wavelet unit height and a dominant period of twice the half duration.
      gaussian_pulse,
      ricker
    };
    Shape shape = Shape::triangle;
  };

  struct Event
  {
    std::string name;

    /// Of the origin: the year, the day of the year from 1, and the seconds of the day.
    int year = 1970, day = 1;
    double second = 0;

    /// Empty if a catalogue gives no mechanism.
    std::vector<Source> sources;

    /// Whether, as in MINEOS, a pulse begins at its time shift and lasts one half duration in all.
    bool pulses_as_in_mineos = false;

    /// Why this entry of a catalogue cannot be used, if so. That matters only if it is chosen.
    std::string fault = {};

    /// In seconds from the start of 1970.
    double origin_time() const;

    /// The time shift of the earliest source, at which the records begin.
    double start() const;
  };

  struct Station
  {
    /// The name of its files is its code, or NETWORK.CODE where two stations share a code.
    std::string name, code, network;

    /// In degrees, and in metres below the solid surface.
    double latitude = 0, longitude = 0, depth = 0;

    /// What a file says of the station, or of one of its channels, for some time.
    struct Epoch
    {
      /// In seconds from the start of 1970.
      double start = -HUGE_VAL, end = HUGE_VAL;
      double latitude = 0, longitude = 0, depth = 0;

      /// The codes of a channel, and the direction in which it is positive: up, north and east.
      std::string location, channel;
      std::optional<Vector3> direction;
    };
    std::vector<Epoch> epochs = {};

    /**
     * The station where it stood at the time of an event, with the epochs of that time alone, or
     * else the nearest. Throws InputError if it has several sites, and the time picks none.
     */
    Station at(const Event &event) const;
  };

  /// The events of a file in any format of doc/seismograms.md, from decode_text(). Throws
  /// InputError.
  std::vector<Event> parse_events(const std::string &text, const std::string &file_name);

  /// Those that Seismograms/Event picks: one, unless it is `each`. Throws InputError.
  std::vector<Event> choose_events(const std::vector<Event> &catalogue,
                                   const std::string &given,
                                   const std::string &file_name);

  /// The stations of a file in any format of doc/seismograms.md, each at the site of its first
  /// epoch. Throws InputError.
  std::vector<Station> parse_stations(const std::string &text, const std::string &file_name);

  /// The name, with _ for what has no place in that of a file.
  std::string file_name_for(const std::string &name);

  struct RecordSettings
  {
    double time_step = 60;
    int n_samples = 0;

    /// Whether the latitudes of a planet of the Earth's size are made geocentric.
    bool geographic_latitudes = true;
  };

  /// Up, north and east.
  using Traces = std::array<std::vector<double>, 3>;

  /// In SI.
  struct Record
  {
    /// The acceleration that a seismometer records. A gravimeter records its first trace.
    Traces seismometer;

    /// The motion of the ground alone.
    Traces displacement, velocity, acceleration;
  };

  /// The ringing that one event causes, however it is found.
  class Synthetics
  {
  public:
    virtual ~Synthetics() = default;

    /// Takes the index of a station, and its record.
    using Receiver = std::function<void(std::size_t station, Record record)>;

    /// A station outside the planet gets a warning and no record. Throws InputError if all are.
    virtual void record(const std::vector<Station> &stations,
                        const RecordSettings &settings,
                        const Receiver &receive) const = 0;
  };

  /// The sum of the modes that one event excites.
  class ModeSum : public Synthetics
  {
  public:
    /// The modes must outlive it. Throws InputError for a source that is in no solid.
    ModeSum(const ModeFields &modes, Event event, const RecordSettings &settings);

    void record(const std::vector<Station> &stations,
                const RecordSettings &settings,
                const Receiver &receive) const override;

  private:
    const ModeFields &modes;
    Event event;

    /// M : conj(strain) + F . conj(u), as [source][group][singlet]. A spherical planet is turned so
    /// that the source lies on its axis, where only five singlets of a multiplet have any strain.
    std::vector<std::vector<std::vector<Complex>>> excitations;
    bool are_roots = false;
  };

  /// From the centre of a planet of this radius, to a latitude and a longitude of the input.
  Vector3 ray_to(double latitude, double longitude, double radius, const RecordSettings &settings);

  /// At a station, the direction away from the event's first source: in degrees clockwise from
  /// north.
  double radial_azimuth(const Event &event,
                        const Station &station,
                        double radius,
                        const RecordSettings &settings);

  /// Turns north and east into that direction, and the one 90 degrees clockwise from it.
  void turn_horizontals(double azimuth, Record &record);

  /// Its magnitude or its force, and its place, for the log.
  std::string describe(const Event &event);

  /// Warns of each fault, as of one that leaves something out; but throws the first as InputError
  /// if nothing is left.
  void leave_out(const std::vector<std::string> &faults, bool is_anything_left);

  struct Spectrum
  {
    double step_mhz = 0;

    /// The integral of a trace times Hann's window and exp(-i omega t), from frequency zero on.
    std::array<std::vector<Complex>, 3> values;
  };

  /// At four or more frequencies to each that the record resolves.
  Spectrum tapered_spectrum(const Traces &traces, double time_step, double highest_mhz);
} // namespace globemodes
