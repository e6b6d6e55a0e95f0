#include "axisem_keywords.h"
#include "column_names.h"
#include "readers.h"

#include <globemodes/base/text.h>

#include <algorithm>

namespace globemodes::internal
{
  namespace
  {
    using Q = Quantity;

    /// Drops the columns that a keyword such as `ANELASTIC F` turns off, and requires the first
    /// of them if it turns them on.
    void apply_switch(const ModelFile &file,
                      const AxisemKeywords &keywords,
                      const std::string &keyword,
                      const std::vector<Quantity> &quantities,
                      Table &table)
    {
      const std::optional<bool> is_on = keywords.flag(file, keyword);
      if (!is_on)
        return;
      const Line &line = *keywords.find(keyword);
      if (*is_on && !table.find(quantities[0]))
        throw file.error(line.number, line.fields[0] + " is true, but COLUMNS has no " +
                                        quantity_name(quantities[0]) + "; add it, or write F");
      if (!*is_on && table.ignore(quantities))
        table.source.notes.push_back(line.fields[0] +
                                     " is false, so the columns for it are not read.");
    }
  } // namespace

  std::optional<RadialModel> read_axisem(const ModelFile &file)
  {
    if (std::none_of(file.lines.begin(), file.lines.end(),
                     [&](const Line &line)
                     { return lower_case(line.fields[0]) == "columns" && line.fields.size() > 3; }))
      return std::nullopt;

    Table table;
    table.source.format = "AxiSEM .bm";
    table.interpolation_is_fixed = true;
    table.deepest_row_is_centre = true;
    AxisemKeywords keywords;
    std::vector<const Line *> rows;
    for (const Line &line : file.lines)
      if (keywords.take(file, line))
        continue;
      else if (!rows.empty() || line.is_row() || (!keywords.empty() && line.value(0)))
        rows.push_back(&line);
      else
        table.source.notes.push_back(AxisemKeywords::unread(file, line));

    const Line &columns = *keywords.find("columns");
    std::vector<std::string> headings = headings_of(columns);
    headings.erase(headings.begin());
    set_columns(file, columns.number, headings, table);
    table.usual_unit = keywords.unit(file);
    for (Column &column : table.columns)
      if ((column.quantity == Q::radius || column.quantity == Q::depth) && column.unit == 0)
        column.unit = table.usual_unit;
    table.reference_period = keywords.reference_period(file);
    apply_switch(file, keywords, "anisotropic", {Q::vph, Q::vsh, Q::eta}, table);
    apply_switch(file, keywords, "anelastic", {Q::q_mu, Q::q_kappa, Q::q_p}, table);
    settle_columns(file, table);
    for (const Line *row : rows)
      table.add_row(file, *row);
    return to_model(file, std::move(table));
  }
} // namespace globemodes::internal
