#include "column_names.h"
#include "readers.h"

#include <globemodes/base/format.h>
#include <globemodes/base/text.h>

#include <algorithm>
#include <map>

namespace globemodes::internal
{
  namespace
  {
    using Q = Quantity;
    using Keywords = std::map<std::string, const Line *>;

    std::string value_of(const Line &line)
    {
      return line.fields.size() == 2 ? lower_case(line.fields[1]) : "";
    }

    /// Drops the columns that a keyword such as `ANELASTIC F` turns off, and requires the first
    /// of them if it turns them on.
    void apply_switch(const ModelFile &file,
                      const Keywords &keywords,
                      const std::string &keyword,
                      const std::vector<Quantity> &quantities,
                      Table &table)
    {
      const auto found = keywords.find(keyword);
      if (found == keywords.end())
        return;
      const Line &line = *found->second;
      const std::string &name = line.fields[0];
      std::string value = value_of(line);
      value.erase(std::remove(value.begin(), value.end(), '.'), value.end());
      if (value == "t" || value == "true")
      {
        if (!table.find(quantities[0]))
          throw file.error(line.number, name + " is true, but COLUMNS has no " +
                                          quantity_name(quantities[0]) + "; add it, or write F");
      }
      else if (value != "f" && value != "false")
        throw file.error(line.number, name + " must be followed by T or F");
      else if (table.ignore(quantities))
        table.source.notes.push_back(name + " is false, so the columns for it are not read.");
    }

    void apply_units(const ModelFile &file, const Line &line, Table &table)
    {
      const std::string unit = value_of(line);
      if (unit != "m" && unit != "km")
        throw file.error(line.number, "UNITS must be followed by m or km");
      table.usual_unit = unit == "m" ? 1 : 1e3;
      for (Column &column : table.columns)
        if ((column.quantity == Q::radius || column.quantity == Q::depth) && column.unit == 0)
          column.unit = table.usual_unit;
    }
  } // namespace

  std::optional<RadialModel> read_axisem(const ModelFile &file)
  {
    const std::vector<std::string> known = {"columns",     "units", "anelastic",
                                            "anisotropic", "name",  "description"};
    const auto keyword = [](const Line &line) { return lower_case(line.fields[0]); };
    if (std::none_of(file.lines.begin(), file.lines.end(),
                     [&](const Line &line)
                     { return keyword(line) == "columns" && line.fields.size() > 3; }))
      return std::nullopt;

    Table table;
    table.source.format = "AxiSEM .bm";
    Keywords keywords;
    std::vector<const Line *> rows;
    for (const Line &line : file.lines)
    {
      const std::string word = keyword(line);
      if (std::find(known.begin(), known.end(), word) != known.end())
      {
        if (!keywords.emplace(word, &line).second)
          throw file.error(line.number, line.fields[0] + " is given twice; remove one");
      }
      else if (!rows.empty() || line.is_row() || (!keywords.empty() && line.value(0)))
        rows.push_back(&line);
      else if (const std::string nearest = nearest_match(word, known);
               line.fields.size() == 2 && edit_distance(word, nearest) <= 2 && word.size() > 3)
        throw file.error(line.number, quote(line.fields[0]) + " is not a keyword; did you mean " +
                                        quote(nearest) + "?");
      else
        table.source.notes.push_back(
          format("Line %d, %s, is not read.", line.number, quote(trim(line.text)).c_str()));
    }

    const Line &columns = *keywords.at("columns");
    std::vector<std::string> headings = headings_of(columns);
    headings.erase(headings.begin());
    set_columns(file, columns.number, headings, table);
    if (keywords.count("units") != 0)
      apply_units(file, *keywords.at("units"), table);
    apply_switch(file, keywords, "anisotropic", {Q::vph, Q::vsh, Q::eta}, table);
    apply_switch(file, keywords, "anelastic", {Q::q_mu, Q::q_kappa, Q::q_p}, table);
    for (const Line *row : rows)
      table.add_row(file, *row);
    return to_model(file, std::move(table));
  }
} // namespace globemodes::internal
