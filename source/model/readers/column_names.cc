#include "column_names.h"

#include <globemodes/base/text.h>

#include <algorithm>
#include <map>

namespace globemodes::internal
{
  namespace
  {
    using Q = Quantity;

    /// Lower-case letters and digits only, so that `Q_mu`, `Q-mu` and `Qmu` are one name.
    std::string plain(const std::string_view text)
    {
      std::string lower = lower_case(text);
      for (const auto &[sign, word] : {std::pair<std::string_view, const char *>("³", "3"),
                                       {"¹", "1"},
                                       {"ρ", "rho"},
                                       {"κ", "kappa"},
                                       {"μ", "mu"},
                                       {"µ", "mu"},
                                       {"η", "eta"}})
        if (const std::size_t place = lower.find(sign); place != std::string::npos)
          lower.replace(place, sign.size(), word);
      const auto other = [](const char c) { return (c < 'a' || c > 'z') && (c < '0' || c > '9'); };
      lower.erase(std::remove_if(lower.begin(), lower.end(), other), lower.end());
      return lower;
    }

    Quantity named_quantity(const std::string_view name)
    {
      static const std::map<std::string, Quantity> quantities = {{"radius", Q::radius},
                                                                 {"r", Q::radius},
                                                                 {"rad", Q::radius},
                                                                 {"depth", Q::depth},
                                                                 {"z", Q::depth},
                                                                 {"dep", Q::depth},
                                                                 {"density", Q::density},
                                                                 {"rho", Q::density},
                                                                 {"dens", Q::density},
                                                                 {"den", Q::density},
                                                                 {"vp", Q::vp},
                                                                 {"pvelocity", Q::vp},
                                                                 {"pwavevelocity", Q::vp},
                                                                 {"pvel", Q::vp},
                                                                 {"vs", Q::vs},
                                                                 {"svelocity", Q::vs},
                                                                 {"swavevelocity", Q::vs},
                                                                 {"svel", Q::vs},
                                                                 {"vpv", Q::vpv},
                                                                 {"vsv", Q::vsv},
                                                                 {"vph", Q::vph},
                                                                 {"vsh", Q::vsh},
                                                                 {"eta", Q::eta},
                                                                 {"qkappa", Q::q_kappa},
                                                                 {"qka", Q::q_kappa},
                                                                 {"qk", Q::q_kappa},
                                                                 {"qbulk", Q::q_kappa},
                                                                 {"qmu", Q::q_mu},
                                                                 {"qm", Q::q_mu},
                                                                 {"qs", Q::q_mu},
                                                                 {"qshear", Q::q_mu},
                                                                 {"qp", Q::q_p}};
      const auto found = quantities.find(plain(name));
      return found == quantities.end() ? Q::ignored : found->second;
    }

    /// The units of a quantity, as plain() spells them, in SI.
    std::map<std::string, double> units_of(const Quantity quantity)
    {
      if (quantity == Q::radius || quantity == Q::depth)
        return {{"m", 1},    {"meters", 1},       {"metres", 1},
                {"km", 1e3}, {"kilometers", 1e3}, {"kilometres", 1e3}};
      if (quantity == Q::density)
        return {{"kgm3", 1},   {"gcm3", 1e3}, {"gcc", 1e3},
                {"gccm", 1e3}, {"mgm3", 1e3}, {"tm3", 1e3}};
      if (quantity >= Q::vp && quantity <= Q::vsh)
        return {{"ms", 1},    {"ms1", 1},    {"msec", 1},    {"mps", 1},
                {"kms", 1e3}, {"kms1", 1e3}, {"kmsec", 1e3}, {"kmps", 1e3}};
      return {};
    }

    /// The name and the unit. Without brackets, only a known unit is taken as one.
    std::pair<std::string, std::string> split_heading(const std::string &heading)
    {
      if (const std::size_t bracket = heading.find_first_of("(["); bracket != std::string::npos)
        return {heading.substr(0, bracket), heading.substr(bracket)};
      for (std::size_t i = 1; i < std::min<std::size_t>(heading.size(), 30); ++i)
        if (std::string_view("_ /,").find(heading[i]) != std::string_view::npos &&
            is_unit(heading.substr(i + 1)))
          return {heading.substr(0, i), heading.substr(i + 1)};
      return {heading, ""};
    }
  } // namespace

  bool is_unit(const std::string &text)
  {
    const std::string unit = plain(text);
    return units_of(Q::radius).count(unit) + units_of(Q::density).count(unit) +
             units_of(Q::vp).count(unit) >
           0;
  }

  Quantity heading_quantity(const std::string &heading)
  {
    return named_quantity(split_heading(heading).first);
  }

  std::vector<std::string> headings_of(const Line &line)
  {
    // Between tabs, as between commas, a name may have several words.
    std::vector<std::string> fields = line.fields;
    if (line.text.find('\t') != std::string::npos &&
        line.text.find_first_of(",;") == std::string::npos)
    {
      std::vector<std::string> cells = split_fields(line.text, '\t');
      cells.erase(std::remove(cells.begin(), cells.end(), ""), cells.end());
      if (std::count_if(cells.begin(), cells.end(),
                        [](const std::string &cell)
                        { return heading_quantity(cell) != Q::ignored; }) >= 4)
        fields = cells;
    }

    std::vector<std::string> headings;
    bool open = false;
    for (const std::string &field : fields)
    {
      if (!headings.empty() && (open || field.find_first_of("([") == 0))
        headings.back() += " " + field;
      else
        headings.push_back(field);
      if (const std::size_t bracket = field.find_last_of("([])"); bracket != std::string::npos)
        open = field[bracket] == '(' || field[bracket] == '[';
    }
    return headings;
  }

  void set_columns(const ModelFile &file,
                   const int line,
                   const std::vector<std::string> &headings,
                   Table &table)
  {
    table.header_line = line;
    std::vector<std::string> unknown;
    for (const std::string &heading : headings)
    {
      const auto [name, unit] = split_heading(heading);
      Column column = {named_quantity(name), 0};
      const std::map<std::string, double> units = units_of(column.quantity);
      if (const auto found = units.find(plain(unit)); found != units.end())
        column.unit = found->second;
      else if (!units.empty() && !plain(unit).empty())
        throw file.error(line, "the unit in " + quote(heading) + " is not one for " +
                                 quantity_name(column.quantity) +
                                 "; use m or km, m/s or km/s, and kg/m3 or g/cm3");
      if (column.quantity == Q::ignored)
        unknown.push_back(quote(heading));
      table.columns.push_back(column);
    }
    if (!unknown.empty())
      table.source.notes.push_back("These columns are not read: " + join(unknown, ", ") + ".");
  }
} // namespace globemodes::internal
