#include "mineos_header.h"
#include "readers.h"
#include "table.h"

#include <globemodes/base/format.h>

#include <algorithm>

namespace globemodes::internal
{
  namespace
  {
    using Q = Quantity;

    /// The places of columns in a row.
    enum Place : std::size_t
    {
      vpv = 2,
      vsv = 3,
      vph = 6,
      vsh = 7,
      eta = 8
    };

    void read_rows(const ModelFile &file, const MineosHeader &header, Table &table)
    {
      const int counts_line = file.lines[header.counts_index].number;
      const std::size_t begin = header.counts_index + 1;
      std::size_t end = file.lines.size();
      while (double(end - begin) > header.counts[0] && !file.lines[end - 1].is_row())
        --end;
      if (end < file.lines.size())
        table.source.notes.push_back(
          format("The text from line %d on is not read.", file.lines[end].number));

      std::vector<std::vector<double>> rows;
      std::size_t n = 0;
      for (std::size_t i = begin; i < end; ++i)
      {
        rows.push_back(file.numbers(file.lines[i], {8, 9, 9, 9, 9, 9, 9, 9, 9}));
        if (rows.back().size() > n && n < 6)
        {
          n = rows.back().size();
          table.header_line = file.lines[i].number;
        }
      }
      if (!rows.empty() && n != 4 && n != 6 && n < 9)
        throw file.error(table.header_line,
                         format("the row has %zu columns; a MINEOS card has radius, density, "
                                "vpv, vsv, Qkappa, Qmu and, if anisotropic, vph, vsh, eta",
                                n));
      table.set_columns(
        {Q::radius, Q::density, Q::vpv, Q::vsv, Q::q_kappa, Q::q_mu, Q::vph, Q::vsh, Q::eta});
      table.columns.resize(n);
      for (std::size_t i = begin; i < end; ++i)
      {
        // Fortran reads the blank fields that end a fluid's row as zeros.
        std::vector<double> &values = rows[i - begin];
        if (n == 6 && values.size() >= 3 && values.size() < n && i + 1 < end &&
            file.lines[i].text.find_last_not_of(' ') == 9 * values.size() - 2)
          values.resize(n);
        table.add_row(file, file.lines[i].number, std::move(values));
      }
      if (double(end - begin) != header.counts[0] || end == begin)
        throw file.error(counts_line, format("the card announces %.9g knots and has %zu; correct "
                                             "the number, or check that the file is whole",
                                             header.counts[0], end - begin));
    }

    void settle_anisotropy(const MineosHeader &header, Table &table)
    {
      const auto all_rows = [&](const auto &condition)
      {
        return std::all_of(table.rows.begin(), table.rows.end(),
                           [&](const Table::Row &row) { return condition(row.values); });
      };
      std::vector<std::string> &notes = table.source.notes;
      if (!table.find(Q::vph))
      {
        if (header.anisotropic)
          notes.emplace_back("The header says anisotropic, but the rows have no vph, vsh and eta, "
                             "so the model is isotropic.");
      }
      else if (!header.anisotropic)
      {
        table.ignore({Q::vph, Q::vsh, Q::eta});
        if (!all_rows(
              [](const auto &v)
              { return v[vph] == 0 || (v[vph] == v[vpv] && v[vsh] == v[vsv] && v[eta] == 1); }))
          notes.emplace_back("The header says isotropic, so vph, vsh and eta are not read, "
                             "although they differ from the isotropic values.");
      }
      else if (all_rows([](const auto &v) { return v[vph] < v[vsh]; }))
      {
        std::swap(table.columns[vph], table.columns[vsh]);
        notes.emplace_back("Column 7 is below column 8 on every row, so they are read as vsh and "
                           "vph, the reverse of MINEOS's order.");
      }
    }

    /// MINEOS takes the outer core from the header. Here every fluid is found from vs.
    void compare_core_with_header(const MineosHeader &header, Table &table)
    {
      const auto fluid = [](const Table::Row &row) { return row.values[vsv] == 0; };
      const auto begin = table.rows.begin(), end = table.rows.end();
      const auto core = std::find_if(begin, end, fluid);
      const double nic = header.counts[1], noc = header.counts[2];
      if (noc > nic && (nic != core - begin || noc != std::find_if_not(core, end, fluid) - begin))
        table.source.notes.push_back(format("The header puts the fluid core at knots %.9g to %.9g, "
                                            "which is not where vs is zero; vs decides.",
                                            nic + 1, noc));
    }
  } // namespace

  std::optional<RadialModel> read_mineos_table(const ModelFile &file)
  {
    const std::optional<MineosHeader> header = find_mineos_header(file);
    if (!header || !header->tabular || !file.options.columns.empty())
      return std::nullopt;

    Table table;
    table.source.format = "MINEOS card, tabular";
    table.usual_unit = 1;
    table.interpolation = Interpolation::spline;
    table.reference_period = header->reference_period;
    read_rows(file, *header, table);
    settle_anisotropy(*header, table);
    compare_core_with_header(*header, table);
    return to_model(file, std::move(table));
  }
} // namespace globemodes::internal
