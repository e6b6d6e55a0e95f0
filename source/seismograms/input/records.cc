#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/table_fields.h>
#include <globemodes/seismograms/records.h>

#include <libmseed.h>

#include <algorithm>
#include <cstring>
#include <map>

namespace globemodes
{
  namespace
  {
    constexpr std::size_t sac_header = 632;
    constexpr int unset = -12345;

    /// By the last letter of a channel's name.
    int component_of(const std::string &channel, const std::string &origin)
    {
      const std::size_t found =
        channel.empty() ? 0 : std::string("zne").find(lower_case(channel).back());
      if (found == std::string::npos)
        throw InputError(format("%s: the channel %s is not Z, N or E. Rotate it, or name its "
                                "component as in 'STATION.Z: file'.",
                                origin.c_str(), quote(channel).c_str()));
      return found;
    }

    /// A trace with the name of its channel.
    using Channel = std::pair<Observation, std::string>;

    /// The words of a SAC file, in either byte order.
    struct SacWords
    {
      const std::string &bytes;
      bool swapped;

      template <typename T>
      T at(const std::size_t word) const
      {
        std::string part = bytes.substr(4 * word, 4);
        if (swapped)
          std::reverse(part.begin(), part.end());
        T value{};
        std::memcpy(&value, part.data(), 4);
        return value;
      }

      bool is_sac() const
      {
        return bytes.size() >= sac_header && (at<int>(76) == 6 || at<int>(76) == 7);
      }

      std::string text(const std::size_t place) const
      {
        const std::string padded = bytes.substr(440 + 8 * place, 8),
                          word(trim(padded.substr(0, padded.find('\0'))));
        return word == "-12345" ? "" : word;
      }
    };

    Channel read_sac(const SacWords &sac, const std::string &file_name, const Event &event)
    {
      const int n = sac.at<int>(79), quantity = sac.at<int>(86);
      const double step = sac.at<float>(0);
      if (n < 0 || sac.bytes.size() < sac_header + 4 * static_cast<std::size_t>(n) || !(step > 0) ||
          !std::isfinite(step + sac.at<float>(5) + sac.at<float>(7)) || sac.at<int>(85) != 1 ||
          sac.at<int>(105) == 0)
        throw InputError(file_name + " is cut short, or is no evenly sampled SAC record.");
      if (quantity == 6 || quantity == 7)
        throw InputError(format("%s holds a %s, and the comparison needs an acceleration.",
                                file_name.c_str(), quantity == 6 ? "displacement" : "velocity"));
      double start = sac.at<float>(5) - event.start();
      if (const int year = sac.at<int>(70); year > 0 && year < 10000)
      {
        Event reference;
        reference.year = year;
        reference.day = std::clamp(sac.at<int>(71), 1, 366);
        reference.second = 3600. * sac.at<int>(72) + 60. * sac.at<int>(73) + sac.at<int>(74) +
                           1e-3 * sac.at<int>(75);
        start += reference.origin_time() - event.origin_time();
      }
      else if (sac.at<float>(7) != unset)
        start -= sac.at<float>(7);
      Observation record = {file_name, sac.text(0), 0, {}, {}, quantity == 8};
      for (int i = 0; i < n; ++i)
      {
        record.times.push_back(start + i * step);
        record.values.push_back(sac.at<float>(sac_header / 4 + i));
      }
      return {record, sac.text(20)};
    }

    std::vector<Channel> read_mini_seed(std::string bytes,
                                        const std::string &file_name,
                                        const Event &event)
    {
      // The library would print its own complaints.
      ms_loginit([](char *) {}, nullptr, [](char *) {}, nullptr);
      std::map<std::string, Channel> channels;
      const std::size_t size = bytes.size();
      // It may read past the end of a damaged record, by as far as a header can point.
      bytes.resize(size + (1 << 20));
      for (std::size_t offset = 0; offset < size;)
      {
        MSRecord *parsed = nullptr;
        const int status = msr_parse(
          &bytes[offset], std::min<std::size_t>(size - offset, MAXRECLEN), &parsed, -1, 1, 0);
        const std::unique_ptr<MSRecord, void (*)(MSRecord *)> part(parsed, [](MSRecord *r)
                                                                   { msr_free(&r); });
        if (status != 0 || part->reclen <= 0)
          throw InputError(format("%s: the miniSEED record at byte %zu is damaged or cut short.",
                                  file_name.c_str(), offset));
        offset += part->reclen;
        if (part->sampletype == 'a' || part->numsamples == 0 || !(part->samprate > 0))
          continue;
        const std::string name =
          join({part->network, part->station, part->location, part->channel}, ".");
        Observation &record =
          channels
            .try_emplace(
              name,
              Observation{
                format("%s, %s", file_name.c_str(), name.c_str()), part->station, 0, {}, {}},
              part->channel)
            .first->second.first;
        const double start =
          1. * part->starttime / HPTMODULUS - event.origin_time() - event.start();
        for (long i = 0; i < part->numsamples; ++i)
          if (const double t = start + i / part->samprate;
              record.times.empty() || t > record.times.back())
          {
            record.times.push_back(t);
            record.values.push_back(
              part->sampletype == 'd'   ? static_cast<double *>(part->datasamples)[i]
              : part->sampletype == 'f' ? 1. * static_cast<float *>(part->datasamples)[i]
                                        : static_cast<std::int32_t *>(part->datasamples)[i]);
          }
      }
      std::vector<Channel> all;
      for (auto &entry : channels)
        all.push_back(std::move(entry.second));
      return all;
    }

    Channel read_columns(const std::string &text, const std::string &file_name)
    {
      Observation record = {file_name, "", 0, {}, {}};
      int number = 0;
      for (const std::string &line : split_lines(text))
      {
        ++number;
        const std::vector<std::string> fields = table_fields(line);
        if (fields.empty() || (record.times.empty() && !parse_number(fields[0])))
          continue;
        const std::optional<double> time = parse_number(fields[0]),
                                    value = parse_number(fields.back());
        if (fields.size() != 2 || !time || !value ||
            (!record.times.empty() && *time <= record.times.back()))
          throw InputError(
            format("%s, line %d: a row needs two numbers, a later time in seconds and "
                   "an acceleration",
                   file_name.c_str(), number));
        record.times.push_back(*time);
        record.values.push_back(*value);
      }
      return {record, ""};
    }
  } // namespace

  std::vector<Observation> parse_records(const std::string &bytes,
                                         const std::string &file_name,
                                         const std::string &name,
                                         const Event &event)
  {
    std::vector<Channel> channels;
    if (const SacWords sac = {bytes, !SacWords{bytes, false}.is_sac()}; sac.is_sac())
      channels = {read_sac(sac, file_name, event)};
    else if (bytes.size() >= MINRECLEN && MS_ISVALIDHEADER(bytes.data()))
      channels = read_mini_seed(bytes, file_name, event);
    else
      channels = {read_columns(decode_text(bytes, file_name), file_name)};

    const std::size_t dot = name.rfind('.');
    const bool names_component = dot != name.npos && dot + 2 == name.size();
    std::vector<Observation> records;
    for (auto &[record, channel] : channels)
    {
      if (!name.empty())
        record.station = names_component ? name.substr(0, dot) : name;
      record.component =
        component_of(names_component && channels.size() == 1 ? name : channel, record.origin);
      if (record.times.size() > 2 &&
          (!names_component || record.component == component_of(name, name)))
        records.push_back(std::move(record));
    }
    if (records.empty())
      throw InputError(file_name +
                       " holds no such record. It must be SAC, miniSEED, or two columns of text.");
    return records;
  }
} // namespace globemodes
