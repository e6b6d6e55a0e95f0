#include <globemodes/base/format.h>
#include <globemodes/base/text.h>
#include <globemodes/output/tables.h>

#include <algorithm>
#include <map>

namespace globemodes
{
  namespace
  {
    /// More gravity waves than this are summed up in one line.
    constexpr std::size_t most_gravity_waves = 10;

    constexpr std::size_t most_radial_rows = 40;

    /// The lines of cells in columns. The first and the last are set left, the others right.
    std::vector<std::string> aligned(const std::vector<std::vector<std::string>> &rows)
    {
      std::vector<int> widths(rows[0].size());
      for (const std::vector<std::string> &row : rows)
        for (std::size_t j = 0; j < row.size(); ++j)
          widths[j] = std::max<int>(widths[j], row[j].size());
      std::vector<std::string> lines;
      for (const std::vector<std::string> &row : rows)
      {
        std::string line;
        for (std::size_t j = 0; j < row.size(); ++j)
          line +=
            format("  %*s", j == 0 || j + 1 == row.size() ? -widths[j] : widths[j], row[j].c_str());
        lines.push_back(line.substr(0, line.find_last_not_of(' ') + 1));
      }
      return lines;
    }

    template <typename Modes>
    bool any_has_q(const Modes &modes)
    {
      return std::any_of(modes.begin(), modes.end(),
                         [](const auto &mode) { return mode.inverse_q > 0; });
    }

    std::string rounded_q(const double inverse_q)
    {
      return inverse_q > 0 ? format("%.1f", 1 / inverse_q) : "";
    }

    /// The kind unless it is seismic, and each partner with its greatest share in a member.
    std::string remarks(const ModeSet &set, const Multiplet &group)
    {
      std::map<std::string, double> shares;
      for (const int i : group.members)
        for (const ModePartner &partner : set.modes[i].label.partners)
          shares[partner.label] = std::max(shares[partner.label], partner.share);
      std::vector<std::pair<std::string, double>> ranked(shares.begin(), shares.end());
      std::stable_sort(ranked.begin(), ranked.end(),
                       [](const auto &a, const auto &b) { return a.second > b.second; });
      std::vector<std::string> partners, parts;
      for (const auto &[label, share] : ranked)
        partners.push_back(format("%s (%.0f%%)", label.c_str(), 100 * share));

      if (const ModeKind kind = set.modes[group.members[0]].kind; kind != ModeKind::seismic)
        parts.emplace_back(to_string(kind));
      if (!partners.empty())
        parts.push_back("coupled to " + join(partners, ", "));
      return join(parts, "; ");
    }

    bool is_doubtful(const ModeSet &set, const Multiplet &group)
    {
      return !group.label.empty() && set.modes[group.members[0]].kind != ModeKind::wobble &&
             std::any_of(group.members.begin(), group.members.end(),
                         [&](const int i) { return set.modes[i].label.doubtful(); });
    }

    std::vector<std::string> cells_of(const ModeSet &set, const Multiplet &group)
    {
      std::optional<double> error;
      for (const int i : group.members)
        if (const std::optional<double> &estimate = set.modes[i].error_mhz)
          error = std::max(error.value_or(0), std::abs(*estimate));

      const bool named = !group.label.empty();
      std::vector<std::string> cells = {named ? group.label + (is_doubtful(set, group) ? " *" : "")
                                              : format("mode %d", group.members[0] + 1),
                                        !named || group.complete()
                                          ? std::to_string(group.count())
                                          : format("%d of %d", group.count(), 2 * group.l + 1),
                                        format("%.6f", group.centre),
                                        group.count() > 1 ? format("%.3f", 1e3 * group.width) : "",
                                        error ? format("%.3f", 1e3 * *error) : "",
                                        named ? format("%.3f", group.lowest_purity) : ""};
      if (const SplittingParameters fit = group.splitting.value_or(SplittingParameters());
          set.rotating)
        for (const double value : {fit.a, fit.b, fit.c})
          cells.push_back(group.splitting ? format("%.3f", 1e3 * value) : "");
      if (any_has_q(set.modes))
        cells.push_back(rounded_q(set.modes[group.members[group.count() / 2]].inverse_q));
      cells.push_back(remarks(set, group));
      return cells;
    }

    /// The multiplets, and a group of one for each mode outside them, by ascending centre.
    std::vector<Multiplet> groups_of(const ModeSet &set)
    {
      std::vector<Multiplet> groups = set.multiplets;
      std::vector<bool> grouped(set.modes.size());
      for (const Multiplet &multiplet : groups)
        for (const int i : multiplet.members)
          grouped[i] = true;
      for (int i = 0; i < static_cast<int>(grouped.size()); ++i)
        if (!grouped[i])
          groups.push_back({set.modes[i].kind == ModeKind::wobble ? set.modes[i].label.label : "",
                            0,
                            -1,
                            {i},
                            set.modes[i].frequency_mhz,
                            0,
                            set.modes[i].label.purity,
                            {}});
      std::stable_sort(groups.begin(), groups.end(),
                       [](const Multiplet &a, const Multiplet &b) { return a.centre < b.centre; });
      return groups;
    }

    std::string summary_line(const std::vector<double> &frequencies, const char *what)
    {
      return format("  and %zu %s from %.6f to %.6f mHz", frequencies.size(), what,
                    frequencies.front(), frequencies.back());
    }
  } // namespace

  std::vector<std::string> singlet_table(const std::vector<Mode> &modes, const double rotation_rate)
  {
    std::vector<std::vector<std::string>> rows = {
      {"label", "m", "frequency/mHz", "error/mHz", "Q", "kind"}};
    const auto days = [](const double mhz) { return 1e3 / 86400 / std::abs(mhz); };
    for (const Mode &mode : modes)
    {
      const ModeLabel &label = mode.label;
      std::string kind = to_string(mode.kind) + (label.family.empty() ? "" : ", " + label.family);
      const double in_space = mode.frequency_mhz - label.m * to_mhz(rotation_rate);
      if (mode.kind == ModeKind::wobble && label.label != "TOM")
        kind += label.m * rotation_rate < 0 ? format(", %.6g days", days(mode.frequency_mhz))
                                            : format(", %.6g days in space", days(in_space));
      rows.push_back({label.label, std::to_string(label.m), format("%.8g", mode.frequency_mhz),
                      format("%.1e", mode.error_mhz.value_or(0)), rounded_q(mode.inverse_q), kind});
    }
    return aligned(rows);
  }

  std::vector<std::string> closing_table(const ModeSet &set)
  {
    std::vector<double> waves;
    for (const Mode &mode : set.modes)
      if (mode.kind == ModeKind::gravity)
        waves.push_back(mode.frequency_mhz);
    const bool sum_up_waves = waves.size() > most_gravity_waves;

    std::vector<std::vector<std::string>> rows = {
      {"label", "singlets", "centre/mHz", "width/uHz", "error/uHz", "purity"}};
    if (set.rotating)
      rows[0].insert(rows[0].end(), {"1000 a", "1000 b", "1000 c"});
    if (any_has_q(set.modes))
      rows[0].emplace_back("Q");
    rows[0].emplace_back();
    bool any_doubt = false;
    for (const Multiplet &group : groups_of(set))
      if (!sum_up_waves ||
          std::any_of(group.members.begin(), group.members.end(),
                      [&](const int i) { return set.modes[i].kind != ModeKind::gravity; }))
      {
        rows.push_back(cells_of(set, group));
        any_doubt = any_doubt || is_doubtful(set, group);
      }

    std::vector<std::string> lines = rows.size() > 1 ? aligned(rows) : std::vector<std::string>();
    if (sum_up_waves)
      lines.push_back(summary_line(waves, "gravity waves"));
    if (any_doubt)
      lines.emplace_back("  * a doubtful label: it leaves out a good part of a singlet's energy");
    return lines;
  }

  std::vector<std::string> closing_table(const std::vector<RadialMode> &modes)
  {
    const bool sum_up_waves = std::count_if(modes.begin(), modes.end(),
                                            [](const RadialMode &mode) {
                                              return mode.kind == ModeKind::gravity;
                                            }) > static_cast<long>(most_gravity_waves);

    std::vector<std::vector<std::string>> rows = {
      {"label", "frequency/mHz", "period/s", "chi", any_has_q(modes) ? "Q" : "", ""}};
    std::vector<double> waves, others;
    for (const RadialMode &mode : modes)
      if (sum_up_waves && mode.kind == ModeKind::gravity)
        waves.push_back(mode.frequency);
      else if (rows.size() > most_radial_rows)
        others.push_back(mode.frequency);
      else
        rows.push_back({mode.label(), format("%.6f", mode.frequency),
                        mode.frequency > 0 ? format("%.3f", 1e3 / mode.frequency) : "",
                        format("%.5f", mode.chi), rounded_q(mode.inverse_q),
                        mode.kind == ModeKind::seismic ? "" : to_string(mode.kind)});

    std::vector<std::string> lines = rows.size() > 1 ? aligned(rows) : std::vector<std::string>();
    if (!others.empty())
      lines.push_back(summary_line(others, "more"));
    if (!waves.empty())
      lines.push_back(summary_line(waves, "gravity waves"));
    return lines;
  }
} // namespace globemodes
