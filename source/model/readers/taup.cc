#include "readers.h"
#include "table.h"

#include <globemodes/base/text.h>

namespace globemodes::internal
{
  namespace
  {
    /// The name of a discontinuity stands on a line of its own: `outer-core`.
    bool is_label(const Line &line)
    {
      const char first = lower_case(line.fields[0])[0];
      return first >= 'a' && first <= 'z' && line.fields.size() <= 2 && !line.value(1);
    }
  } // namespace

  std::optional<RadialModel> read_taup(const ModelFile &file)
  {
    using Q = Quantity;
    const std::size_t first = file.first_row();
    const std::size_t n_columns = file.lines[first].fields.size();
    if (n_columns < 4 || n_columns > 6)
      return std::nullopt;

    Table table;
    table.set_columns({Q::depth, Q::vp, Q::vs, Q::density, Q::q_p, Q::q_mu});
    table.columns.resize(n_columns);
    table.header_line = file.lines[first].number;
    table.usual_unit = 1e3;

    bool has_labels = false;
    for (std::size_t i = first; i < file.lines.size(); ++i)
      if (is_label(file.lines[i]))
        has_labels = true;
      else
        table.add_row(file, file.lines[i]);

    // A .tvel file has two lines of title, no names and no Q.
    const bool tvel = !has_labels && n_columns == 4 && first > 0;
    table.source.format = tvel ? "TauP .tvel" : "TauP .nd";
    if (has_labels || file.has_taup_extension())
      return to_model(file, std::move(table));
    table.source.notes.emplace_back("The table has no header, so TauP's columns are assumed.");
    return to_model_if_by_depth(file, std::move(table));
  }
} // namespace globemodes::internal
