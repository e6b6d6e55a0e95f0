#include "readers.h"
#include "table.h"

#include <algorithm>

namespace globemodes::internal
{
  std::optional<RadialModel> read_iris_emc(const ModelFile &file)
  {
    using Q = Quantity;
    const auto begin = file.lines.begin() + file.first_row(), end = file.lines.end();

    Table table;
    if (begin->fields.size() == 10)
      table.set_columns({Q::radius, Q::depth, Q::density, Q::vpv, Q::vph, Q::vsv, Q::vsh, Q::eta,
                         Q::q_mu, Q::q_kappa});
    // TauP's six columns begin with depth, vp and vs, so their third is below their second.
    else if (begin->fields.size() == 6 && begin->value(2) > begin->value(1) &&
             std::all_of(begin, end,
                         [](const Line &line) { return line.value(2) > line.value(3); }))
      table.set_columns({Q::depth, Q::density, Q::vp, Q::vs, Q::q_kappa, Q::q_mu});
    else
      return std::nullopt;

    table.source.format = "IRIS EMC table";
    table.source.notes.emplace_back("The table has no header, so its columns are assumed.");
    table.header_line = begin->number;
    table.usual_unit = 1e3;
    for (auto line = begin; line != end; ++line)
      table.add_row(file, *line);
    if (table.find(Q::radius))
      return to_model(file, std::move(table));
    return to_model_if_by_depth(file, std::move(table));
  }
} // namespace globemodes::internal
