#include <globemodes/base/format.h>
#include <globemodes/output/seismogram_files.h>

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <numeric>

namespace globemodes
{
  namespace
  {
    constexpr double nanometres = 1e9;
    const std::filesystem::path folder = "seismograms";

    /// SEED's name of a seismometer's channel, whose first letter tells the rate of sampling.
    std::string channel(const double time_step, const char component)
    {
      const char band = time_step <= 0.1  ? 'B'
                        : time_step < 0.5 ? 'M'
                        : time_step < 3   ? 'L'
                        : time_step < 30  ? 'V'
                                          : 'U';
      return {band, 'H', component};
    }

    /// Appends a number as printf would, but several times as fast. `lead` comes before it, and
    /// `plus` before one that is not negative.
    void append(std::string &text,
                const char *lead,
                const char *plus,
                const double value,
                const std::chars_format style,
                const int digits)
    {
      std::array<char, 40> buffer{};
      text.append(lead)
        .append(std::signbit(value) ? "" : plus)
        .append(
          buffer.data(),
          std::to_chars(buffer.data(), buffer.data() + buffer.size(), value, style, digits).ptr);
    }

    std::string table(const std::vector<const Traces *> &columns, const double time_step)
    {
      std::string text;
      for (std::size_t i = 0; i < columns[0]->at(0).size(); ++i)
      {
        append(text, "", "", i * time_step, std::chars_format::general, 10);
        for (const Traces *traces : columns)
          for (const std::vector<double> &trace : *traces)
            append(text, " ", " ", nanometres * trace[i], std::chars_format::scientific, 7);
        text += '\n';
      }
      return text;
    }

    std::string head_of(const Event &event, const Seismogram &seismogram)
    {
      const Station &station = seismogram.station;
      return format(
        "# globemodes seismogram, format_version 1\n# event %s; station %s at latitude %.7g, "
        "longitude %.7g, depth %g m\n"
        "# Z is up, %s. The time counts from %g s after the origin.\n",
        event.name.c_str(), station.name.c_str(), station.latitude, station.longitude,
        station.depth,
        seismogram.components == "ZNE" ? "N north and E east"
                                       : format("R points away from the source at an azimuth of "
                                                "%.4f, and T 90 degrees clockwise from R",
                                                seismogram.azimuth)
                                           .c_str(),
        event.start());
    }

    /// Such as " uZ uN uE".
    std::string headings(const std::vector<std::string> &prefixes, const Seismogram &seismogram)
    {
      std::string text;
      for (const std::string &prefix : prefixes)
        for (const char letter : seismogram.components)
          text += ' ' + prefix + letter;
      return text + '\n';
    }

    void write_file(const OutputDirectory &directory,
                    const std::string &name,
                    const std::string &text)
    {
      OutputFile file(directory, name);
      file.write(text);
      file.close();
    }

    template <typename T>
    std::string bytes_of(const std::vector<T> &values)
    {
      return {reinterpret_cast<const char *>(values.data()), values.size() * sizeof(T)};
    }
  } // namespace

  // The header is 70 floats, 40 integers and 192 characters, in which -12345 means unset.
  std::string sac_file(const Event &event, const Seismogram &seismogram, const int component)
  {
    const Station &station = seismogram.station;
    const Source &source = event.sources.front();
    std::vector<float> samples, floats(70, -12345);
    for (const double value : seismogram.record.seismometer[component])
      samples.push_back(nanometres * value);
    const auto [least, most] = std::minmax_element(samples.begin(), samples.end());
    const std::vector<std::pair<int, double>> reals = {
      {0, seismogram.time_step},                                                  // delta
      {1, *least},                                                                // depmin
      {2, *most},                                                                 // depmax
      {5, event.start()},                                                         // b
      {6, event.start() + seismogram.time_step * (samples.size() - 1.)},          // e
      {7, 0},                                                                     // o
      {31, station.latitude},                                                     // stla
      {32, station.longitude},                                                    // stlo
      {34, station.depth},                                                        // stdp
      {35, source.latitude},                                                      // evla
      {36, source.longitude},                                                     // evlo
      {38, source.depth / 1e3},                                                   // evdp
      {56, std::accumulate(samples.begin(), samples.end(), 0.) / samples.size()}, // depmen
      {57, component == 0 ? 0 : std::fmod(seismogram.azimuth + 90 * (component - 1), 360)}, // cmpaz
      {58, component == 0 ? 0 : 90}}; // cmpinc
    for (const auto &[place, value] : reals)
      floats[place] = value;

    const int milliseconds = std::min(std::lround(1e3 * event.second), 86399999L);
    std::vector<std::int32_t> integers = {event.year,
                                          event.day,
                                          milliseconds / 3600000,
                                          milliseconds / 60000 % 60,
                                          milliseconds / 1000 % 60,
                                          milliseconds % 1000,
                                          6};
    integers.resize(35, -12345);
    integers[9] = samples.size();                     // npts
    integers[15] = 1;                                 // a time series
    integers[16] = 8;                                 // of acceleration in nm/s^2
    integers[17] = 11;                                // whose reference time is the origin's
    integers.insert(integers.end(), {1, 1, 1, 1, 0}); // even, left-handed, writable, with distances

    std::vector<std::string> words(24, "-12345");
    words[0] = station.code;
    words[1] = event.name.empty() ? words[1] : event.name;
    words[2] = event.name.substr(std::min<std::size_t>(8, event.name.size()));
    words[20] = channel(seismogram.time_step, seismogram.components[component]);
    words[21] = station.network.empty() ? words[21] : station.network;
    words[23] = "globemod";
    std::string text;
    for (const std::string &word : words)
      text += format("%-8.8s", word.c_str());
    return bytes_of(floats) + bytes_of(integers) + text + bytes_of(samples);
  }

  std::vector<std::string> seismogram_files(const std::string &subfolder,
                                            const Station &station,
                                            const double time_step,
                                            const std::string &components)
  {
    const std::string stem = folder / subfolder / station.name;
    std::vector<std::string> names = {stem + ".txt", stem + ".ground.txt", stem + ".spectrum.txt"};
    for (const char component : components)
      names.push_back(stem + "." + channel(time_step, component) + ".sac");
    return names;
  }

  void write_seismogram(const OutputDirectory &directory,
                        const std::string &subfolder,
                        const Event &event,
                        const Seismogram &seismogram)
  {
    const Record &record = seismogram.record;
    const double step = seismogram.time_step;
    const std::vector<std::string> names =
      seismogram_files(subfolder, seismogram.station, step, seismogram.components);
    const std::string head = head_of(event, seismogram);
    write_file(directory, names[0],
               head + "# The acceleration that a seismometer records, in nm/s^2.\n# time_s" +
                 headings({""}, seismogram) + table({&record.seismometer}, step));
    write_file(directory, names[1],
               head +
                 "# The displacement u in nm, velocity v in nm/s and acceleration a in nm/s^2 of "
                 "the ground.\n# time_s" +
                 headings({"u", "v", "a"}, seismogram) +
                 table({&record.displacement, &record.velocity, &record.acceleration}, step));

    std::string text =
      head +
      "# The seismometer's spectrum under Hann's window: amplitudes in nm/s, phases in radians.\n"
      "# frequency_mHz" +
      headings({"", "phase_"}, seismogram);
    const Spectrum &spectrum = seismogram.spectrum;
    for (std::size_t k = 0; k < spectrum.values[0].size(); ++k)
    {
      append(text, "", "", k * spectrum.step_mhz, std::chars_format::general, 10);
      for (const std::vector<Complex> &values : spectrum.values)
        append(text, " ", "", nanometres * std::sqrt(std::norm(values[k])),
               std::chars_format::scientific, 6);
      for (const std::vector<Complex> &values : spectrum.values)
        append(text, " ", " ", std::arg(values[k]), std::chars_format::fixed, 5);
      text += '\n';
    }
    write_file(directory, names[2], text);
    for (int component = 0; component < 3; ++component)
      write_file(directory, names[3 + component], sac_file(event, seismogram, component));
  }

  void write_trace_derivative(const OutputDirectory &directory,
                              const std::string &subfolder,
                              const Event &event,
                              const Seismogram &seismogram)
  {
    write_file(
      directory,
      std::filesystem::path("derivatives") / subfolder / (seismogram.station.name + ".txt"),
      head_of(event, seismogram) +
        "# The derivative of the acceleration that a seismometer records, in nm/s^2.\n# time_s" +
        headings({""}, seismogram) + table({&seismogram.record.seismometer}, seismogram.time_step));
  }
} // namespace globemodes
