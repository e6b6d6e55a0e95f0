// The Love numbers of a sphere, without a process, a file or MPI in between.

#include "love.h"

#include "turns.h"

#include <globemodes/app/love_output.h>
#include <globemodes/base/log.h>
#include <globemodes/base/text.h>

#include <pybind11/complex.h>

namespace py = pybind11;

namespace globemodes
{
  namespace
  {
    /// A list, since the arrays of pybind11 before 2.12 go wrong under NumPy 2.
    template <typename Row, typename Cell>
    py::list column(const std::vector<Row> &rows, const Cell &cell)
    {
      py::list values;
      for (const Row &row : rows)
        values.append(cell(row));
      return values;
    }

    /// A sphere needs no orders.
    constexpr auto no_order = [](const auto &) { return std::numeric_limits<double>::quiet_NaN(); };

    py::dict heat_columns(const std::vector<HeatRow> &rows)
    {
      using Row = const HeatRow &;
      return py::dict(
        py::arg("kind") = column(rows, [](Row row) { return row.kind; }),
        py::arg("period_hours") = column(rows, [](Row row) { return listed_hours(*row.response); }),
        py::arg("degree") = column(rows, [](Row row) -> double { return row.response->degree; }),
        py::arg("order") = column(rows, no_order),
        py::arg("heat_W") = column(rows, [](Row row) { return row.heat; }),
        py::arg("work_W") = column(rows, [](Row row) { return row.work; }),
        py::arg("error_W") = column(rows, [](Row row) { return row.error; }));
    }
  } // namespace

  py::object love_in_python(Input &input,
                            const std::optional<std::string> &table,
                            const std::optional<std::string> &periods,
                            const std::optional<std::string> &degrees)
  {
    Parameters parameters = input.parameters;
    Parameters::Forcing &keys = parameters.forcing;
    keys.periods_hours = trim(periods.value_or(keys.periods_hours));
    keys.degrees = trim(degrees.value_or(keys.degrees));

    std::optional<LoveResults> results;
    std::string text;
    in_turn(py::none(), true,
            [&]
            {
              const double start = logging::now();
              if (!input.idle_keys)
                input.idle_keys = parameter_warnings(parameters);
              for (const Words *warnings : {&input.warnings, &*input.idle_keys})
                for (const std::string &warning : *warnings)
                  logging::warn(warning);
              results = quick_love_numbers(parameters, input.model_of(table));
              if (!results)
                return;
              Summary summary = love_summary(parameters, *results);
              summary.total_seconds = logging::now() - start;
              text = summary_json(summary, MPI_COMM_NULL);
            });
    if (!results)
      return py::none();

    using Row = const Response &;
    const std::vector<Response> &rows = results->responses;
    const py::list degree = column(rows, [](Row row) { return row.degree; }),
                   order = column(rows, no_order);
    const py::dict numbers(py::arg("period") = column(rows, listed_hours),
                           py::arg("degree") = degree, py::arg("order") = order,
                           py::arg("response_degree") = degree, py::arg("response_order") = order,
                           py::arg("h") = column(rows, [](Row row) { return row.rows[0].love.h; }),
                           py::arg("l") = column(rows, [](Row row) { return row.rows[0].love.l; }),
                           py::arg("k") = column(rows, [](Row row) { return row.rows[0].love.k; }),
                           py::arg("error") =
                             column(rows, [](Row row) { return row.rows[0].error; }));
    return py::make_tuple(numbers, heat_columns(heat_rows(parameters, *results)), text);
  }
} // namespace globemodes
