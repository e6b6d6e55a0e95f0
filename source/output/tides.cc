#include "picture_grid.h"
#include "report_data.h"

#include <globemodes/base/text.h>
#include <globemodes/output/tides.h>

namespace globemodes
{
  namespace
  {
    /// The rows of the terminal, and the least degree of the maps.
    constexpr std::size_t most_shown = 40;
    constexpr int map_degree = 8;

    double hours_of(const Response &response)
    {
      return response.forcing.omega > 0 ? 2 * pi / response.forcing.omega / 3600 : 0;
    }

    std::string text_of(const std::optional<int> order)
    {
      return order ? std::to_string(*order) : "";
    }

    const char *kind_of(const Response &response)
    {
      return response.forcing.is_load ? "load" : "tide";
    }

    /// The cells kind, period_hours, degree and order.
    std::string head_of(const char *kind, const Response &response, const std::optional<int> order)
    {
      return format("%s,%.10g,%d,", kind, hours_of(response), response.degree) + text_of(order);
    }

    /// The rows in which a harmonic answers itself.
    std::vector<std::pair<const Response *, const LoveRow *>> own_rows(
      const std::vector<Response> &responses)
    {
      std::vector<std::pair<const Response *, const LoveRow *>> rows;
      for (const Response &response : responses)
        for (const LoveRow &row : response.rows)
          if (row.response_degree == response.degree && row.response_order == row.order)
            rows.emplace_back(&response, &row);
      return rows;
    }

    /// The heat goes as the square of the motion.
    double relative_heat_error(const Response &response)
    {
      double size = 0, error = 0;
      for (const LoveRow &row : response.rows)
        if (row.response_degree == response.degree && row.response_order == row.order)
        {
          size = std::max(size, row.love.distance({}));
          error = std::isnan(row.error) ? row.error : std::max(error, row.error);
        }
      return response.heat_error.value_or(2 * error / size);
    }

    std::string complex_text(const Complex z)
    {
      return format("%.6f", z.real()) +
             (std::abs(z.imag()) >= 5e-7 ? format(" %+.6fi", z.imag()) : "");
    }

    std::vector<std::vector<std::string>> shown_cells(const std::vector<Response> &responses)
    {
      std::vector<std::vector<std::string>> cells = {
        {"hours", "degree", "order", "h", "l", "k", "error"}};
      for (const auto &[response, row] : own_rows(responses))
        if (cells.size() <= most_shown)
          cells.push_back({format("%.7g", hours_of(*response)), std::to_string(response->degree),
                           text_of(row->order), complex_text(row->love.h),
                           complex_text(row->love.l), complex_text(row->love.k),
                           format("%.1e", row->error)});
      return cells;
    }
  } // namespace

  std::string love_numbers_csv(const std::vector<Response> &responses)
  {
    std::string text = "kind,period_hours,degree,order,response_degree,response_order,h,h_imag,l,"
                       "l_imag,k,k_imag,error\n";
    for (const Response &response : responses)
      for (const LoveRow &row : response.rows)
      {
        text += head_of(kind_of(response), response, row.order) +
                format(",%d,", row.response_degree) + text_of(row.response_order);
        for (const Complex z : {row.love.h, row.love.l, row.love.k})
          text += format(",%.10g,%.10g", z.real() + 0., z.imag() + 0.);
        text += std::isnan(row.error) ? ",\n" : format(",%.3e\n", row.error);
      }
    return text;
  }

  double listed_hours(const Response &response)
  {
    return parse_number(format("%.10g", hours_of(response))).value_or(0);
  }

  std::vector<HeatRow> heat_rows(const std::vector<Response> &responses,
                                 const double radius,
                                 const double G,
                                 const Orbit &orbit)
  {
    std::vector<HeatRow> rows;
    for (const auto &[response, row] : own_rows(responses))
    {
      const int n = response->degree;
      const double heat =
        row->order ? response->heat_of(single_order(n, *row->order)) : response->heat(0, 0).real();
      rows.push_back({kind_of(*response), response, row->order, heat,
                      work_of(response->forcing, n, row->love, radius, G) + 0.,
                      heat * relative_heat_error(*response)});
    }

    for (const Response &held : responses)
      if (orbit.has_tide() && held.degree == 2)
      {
        const Response response = held.librating();
        const OrderWeights weights = orbit.tide(response.forcing.omega, radius);
        Complex k;
        for (const LoveRow &row : response.rows)
          for (int m = -2; m <= 2 && row.response_degree == 2; ++m)
            if (row.order.value_or(m) == m)
              k += std::conj(weights[2 + row.response_order.value_or(m)]) * row.love.k *
                   weights[2 + m];
        const double heat = response.heat_of(weights);
        rows.push_back({"orbit",
                        &held,
                        {},
                        heat,
                        work_of(response.forcing, 2, {0, 0, k}, radius, G) + 0.,
                        heat * relative_heat_error(held)});
      }
    return rows;
  }

  std::string heat_csv(const std::vector<HeatRow> &rows)
  {
    std::string text = "kind,period_hours,degree,order,heat_W,work_W,error_W\n";
    for (const HeatRow &row : rows)
      text += head_of(row.kind, *row.response, row.order) +
              format(",%.7g,%.7g", row.heat, row.work) +
              (std::isnan(row.error) ? ",\n" : format(",%.3e\n", row.error));
    return text;
  }

  void add_orbit(const Response &response,
                 const Orbit &orbit,
                 const double radius,
                 Summary &summary)
  {
    constexpr double degrees = 180 / pi;
    const OrderWeights weights = orbit.tide(response.forcing.omega, radius);
    const double heat = response.librating().heat_of(weights);
    summary.heat_w = heat;
    summary.heat_error_w = heat * relative_heat_error(response);
    if (!response.libration)
      return;
    const Libration &libration = *response.libration;
    for (int i = 0; i < libration.turns.rows(); ++i)
    {
      Complex turn;
      double error = 0;
      for (int j = 0; j < libration.turns.columns(); ++j)
      {
        turn += libration.turns(i, j) * weights[j];
        error += libration.errors(i, j) * std::abs(weights[j]);
      }
      summary.librations.push_back({libration.radii[i] / 1e3, degrees * std::abs(turn),
                                    degrees * std::arg(Complex(0, 1) * turn), degrees * error});
    }
    for (const double rate : libration.free_rates)
      summary.free_periods_hours.push_back(2 * pi / rate / 3600);
  }

  std::vector<std::string> orbit_lines(const Summary &summary)
  {
    const auto error_of = [](const double error)
    { return std::isnan(error) ? "" : format(" (error %.2g)", error); };
    std::vector<std::string> lines, periods;
    if (summary.heat_w)
      lines.push_back(format("The orbit's tide makes %.4g W of heat", *summary.heat_w) +
                      error_of(summary.heat_error_w.value_or(NAN)) + ".");
    for (const Summary::Libration &solid : summary.librations)
      lines.push_back(format("The solid under %.5g km librates by %.6g degrees", solid.radius_km,
                             solid.amplitude_deg) +
                      error_of(solid.error_deg) + ".");
    for (const double hours : summary.free_periods_hours)
      periods.push_back(std::isnan(hours) ? "one that is not stable" : format("%.5g hours", hours));
    if (!periods.empty())
      lines.push_back("Free librations in longitude: " + join(periods, ", ") + ".");
    return lines;
  }

  std::vector<std::string> closing_table(const std::vector<Response> &responses)
  {
    std::vector<std::string> lines;
    for (const std::vector<std::string> &c : shown_cells(responses))
      lines.push_back(format("%10s %6s %5s %21s %21s %21s %8s", c[0].c_str(), c[1].c_str(),
                             c[2].c_str(), c[3].c_str(), c[4].c_str(), c[5].c_str(), c[6].c_str()));
    if (const std::size_t n = own_rows(responses).size(); n > most_shown)
      lines.push_back(format("... and %zu more, in love_numbers.csv", n - most_shown));
    return lines;
  }

  void write_deformations(const OutputDirectory &directory,
                          const Body &body,
                          const std::vector<Deformation> &deformations)
  {
    const int degree = std::min(body.mesh().geometry_degree, 4);
    const PictureGrid grid(body, degree);
    VtuFile file(
      directory, "response", grid.geometry(),
      "Lengths in km, density in g/cm^3, vp and vs in km/s. Displacement in m and heating in "
      "W/m^3, for the orbit's tide or for a potential of 1 m^2/s^2.");
    file.add(grid.material());
    for (const Deformation &deformation : deformations)
    {
      std::vector<Matrix> by_cell;
      for (int cell = 0; cell < body.mesh().n_owned; ++cell)
      {
        const std::vector<Deformation::Point> points =
          deformation.at(body, body.cell_nodes(cell, degree));
        Matrix &values = by_cell.emplace_back(7, points.size());
        for (int q = 0; q < values.columns(); ++q)
          for (int row = 0; row < 7; ++row)
            values(row, q) = row < 6 ? points[q].displacement[row / 3][row % 3] : points[q].heating;
      }

      const Matrix values = grid.values(by_cell);
      std::vector<PointArray> arrays = {{deformation.name + "_displacement_real", 3, {}},
                                        {deformation.name + "_displacement_imag", 3, {}},
                                        {deformation.name + "_heating", 1, {}}};
      for (int point = 0; point < grid.n_points(); ++point)
        for (int row = 0; row < 7; ++row)
          arrays[row / 3].values.push_back(values(row, point));
      file.add(arrays);
    }
    file.close();
  }

  std::vector<TideMap> tide_maps(const Body &body, const std::vector<Deformation> &deformations)
  {
    std::vector<TideMap> maps;
    for (const Deformation &deformation : deformations)
    {
      // The heat goes as the square of the motion, and so has twice its degree.
      const double heat = deformation.response->heat_of(deformation.weights);
      maps.push_back(
        {deformation.name, heat,
         deformation.maps(
           body, std::max(map_degree, (heat > 0 ? 2 : 1) * deformation.response->degree))});
    }
    return maps;
  }

  std::string maps_csv(const std::vector<TideMap> &maps)
  {
    std::string text = "forcing,degree,order,lift_m,lift_m_imag,heat_W_per_m2\n";
    for (const auto &[name, heat, parts] : maps)
      for (int l = 0; l <= parts[0].degree(); ++l)
        for (int m = -l; m <= l; ++m)
          text += name + format(",%d,%d,%.7g,%.7g,%.7g\n", l, m, parts[0](l, m), parts[1](l, m),
                                parts[2](l, m));
    return text;
  }

  std::string tide_figures(const std::string &moduli, const std::vector<TideMap> &maps)
  {
    report::Json shown = report::Json::array();
    for (const auto &[name, heat, parts] : maps)
      shown.push_back({{"name", name},
                       {"heat_W", report::rounded(heat)},
                       {"lift", report::rows_of(parts[0])},
                       {"flux", report::rows_of(parts[2])}});
    return report::text_of({{"moduli", moduli}, {"maps", shown}});
  }
} // namespace globemodes
