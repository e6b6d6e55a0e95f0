#include "table.h"
#include "table_units.h"

#include <globemodes/base/format.h>
#include <globemodes/base/text.h>

#include <algorithm>
#include <cmath>

namespace globemodes::internal
{
  namespace
  {
    using Q = Quantity;

    struct Knot
    {
      int line = 0;
      double radius = 0;
      Material material;
    };

    /// Refuses a set of columns that is incomplete, and drops those that others replace.
    void settle_columns(const ModelFile &file, Table &table)
    {
      const auto error = [&](const std::string &cause)
      { return file.error(table.header_line, cause); };
      for (std::size_t i = 0; i < table.columns.size(); ++i)
        if (const Q quantity = table.columns[i].quantity;
            quantity != Q::ignored && table.find(quantity) != i)
          throw error("two columns hold " + quantity_name(quantity) + "; remove or rename one");

      for (const auto &[one, other] :
           {std::pair(Q::radius, Q::depth), std::pair(Q::density, Q::density),
            std::pair(Q::vp, Q::vpv), std::pair(Q::vs, Q::vsv)})
        if (!table.find(one) && !table.find(other))
          throw error("no column holds " + quantity_name(one) +
                      "; a model needs radius or depth, density, vp and vs");
      if (table.find(Q::vph).has_value() != table.find(Q::vsh).has_value())
        throw error("only one of vph and vsh has a column; give both or neither");

      std::vector<std::string> &notes = table.source.notes;
      for (const auto &[plain, vertical] : {std::pair(Q::vp, Q::vpv), std::pair(Q::vs, Q::vsv)})
        if (table.find(vertical) && table.ignore({plain}))
          notes.push_back(quantity_name(vertical) + " is read in place of " + quantity_name(plain) +
                          ".");
      if (table.find(Q::vph) && !table.find(Q::eta))
        notes.emplace_back("No column holds eta, so it is 1.");
      if (table.find(Q::q_kappa))
        table.ignore({Q::q_p});
      if (!table.find(Q::q_mu) && table.ignore({Q::q_p}))
        notes.emplace_back("Qp is not read, since there is no shear Q to go with it.");
      if (table.find(Q::q_p))
        notes.emplace_back("Qkappa is derived from Qp and Qs; it is infinite where shear accounts "
                           "for all of the P waves' loss.");

      std::vector<std::string> names;
      for (const Column &column : table.columns)
        names.push_back(quantity_name(column.quantity));
      table.source.columns = join(names, ", ");
    }

    Material material_of(const Table &table, const Table::Row &row)
    {
      const auto value = [&](const Q quantity, const double otherwise)
      {
        const std::optional<std::size_t> column = table.find(quantity);
        return column ? row.values[*column] : otherwise;
      };
      // In every format a Q of zero stands for no attenuation.
      const auto inverse = [&](const Q quantity)
      { return value(quantity, 0) == 0 ? 0 : 1 / value(quantity, 0); };

      Material m;
      m.density = value(Q::density, 0);
      m.vpv = value(Q::vpv, value(Q::vp, 0));
      m.vsv = value(Q::vsv, value(Q::vs, 0));
      m.vph = value(Q::vph, m.vpv);
      m.vsh = value(Q::vsh, m.vsv);
      m.eta = value(Q::eta, 1);
      m.inverse_q_mu = m.fluid() ? 0 : inverse(Q::q_mu);
      m.inverse_q_kappa = inverse(Q::q_kappa);
      if (const double inverse_q_p = inverse(Q::q_p); inverse_q_p < 0)
        m.inverse_q_kappa = inverse_q_p;
      else if (inverse_q_p > 0)
      {
        // 1/Qp = s/Qmu + (1 - s)/Qkappa, with s = 4/3 (vs/vp)^2.
        const double s = 4 * m.vsv * m.vsv / (3 * m.vpv * m.vpv);
        m.inverse_q_kappa = std::max(0., (inverse_q_p - s * m.inverse_q_mu) / (1 - s));
      }
      return m;
    }

    /// The sum of radius and depth must be the planet's radius on every row.
    void compare_radius_and_depth(const ModelFile &file, const Table &table, const double radius)
    {
      const std::optional<std::size_t> r = table.find(Q::radius), depth = table.find(Q::depth);
      if (r && depth)
        for (const Table::Row &row : table.rows)
          // Below the surface, allow for the rounding of either column.
          if (const double sum = row.values[*r] + row.values[*depth];
              std::abs(sum - radius) > 1e-3 * radius ||
              (row.values[*r] == radius && sum > (1 + 1e-6) * radius))
            throw file.error(row.line, format("radius and depth add up to %.7g km, but the largest "
                                              "radius is %.7g km; check them, and that the table "
                                              "reaches the surface",
                                              sum / 1e3, radius / 1e3));
    }

    /// The rows as checked knots, from the centre outwards.
    std::vector<Knot> ordered_knots(const ModelFile &file, Table &table)
    {
      const bool by_depth = !table.find(Q::radius);
      const char *const name = by_depth ? "depth" : "radius";
      const std::size_t column = table.find(by_depth ? Q::depth : Q::radius).value_or(0);
      const auto position = [&](const std::size_t row) { return table.rows[row].values[column]; };

      const std::size_t last = table.rows.size() - 1;
      const bool ascending = position(0) <= position(last);
      for (std::size_t i = 1; i <= last; ++i)
        if (ascending ? position(i) < position(i - 1) : position(i) > position(i - 1))
          throw file.error(table.rows[i].line,
                           format("%s %.9g km is out of order after %.9g km; list the rows in one "
                                  "direction",
                                  name, position(i) / 1e3, position(i - 1) / 1e3));

      const std::size_t least = ascending ? 0 : last;
      const double radius = position(last - least);
      if (position(least) != 0)
        throw file.error(table.rows[least].line,
                         format("the least %s is %.7g km and not 0; the model must reach from the "
                                "centre to the surface",
                                name, position(least) / 1e3));
      if (radius == 0)
        throw file.error(
          table.rows[last].line,
          format("every row is at %s 0; give rows for both centre and surface", name));
      compare_radius_and_depth(file, table, radius);

      std::vector<Knot> knots;
      for (const Table::Row &row : table.rows)
      {
        knots.push_back({row.line, by_depth ? radius - row.values[column] : row.values[column],
                         material_of(table, row)});
        if (const std::string cause = unphysical(knots.back().material); !cause.empty())
          throw file.error(row.line, cause + "; the columns were read as " + table.source.columns);
        if (const Material &m = knots.back().material; m.vpv < 30 || (!m.fluid() && m.density < 30))
          throw file.error(row.line,
                           format("vp = %g m/s and a density of %g kg/m3 are not those of a "
                                  "planet's material; use the same units on every row",
                                  m.vpv, m.density));
      }

      const bool centre_first = ascending != by_depth;
      if (!centre_first)
        std::reverse(knots.begin(), knots.end());
      table.source.direction =
        format("%zu rows by %s, %s first", knots.size(), name, centre_first ? "centre" : "surface");
      if (by_depth)
        table.source.notes.push_back(
          format("The deepest row, at %.7g km, is taken as the centre.", radius / 1e3));
      return knots;
    }

    /// Whether the profile leaves the range of two neighbouring knots by over a twentieth.
    bool overshoots(const RadialLayer &layer, const double a, const double b)
    {
      const RadialProperties lower = layer.profile(a), upper = layer.profile(b);
      for (const double t : {0.25, 0.5, 0.75})
      {
        const RadialProperties between = layer.profile(a + t * (b - a));
        for (const auto quantity :
             {&RadialProperties::density, &RadialProperties::C, &RadialProperties::L})
          if (between.*quantity > 1.05 * std::max(lower.*quantity, upper.*quantity) ||
              between.*quantity < 0.95 * std::min(lower.*quantity, upper.*quantity))
            return true;
      }
      return false;
    }

    RadialLayer make_layer(const ModelFile &file, Table &table, const std::vector<Knot> &knots)
    {
      std::vector<double> radii;
      std::vector<Material> materials;
      for (const Knot &knot : knots)
      {
        if (knot.material.fluid() != knots.front().material.fluid())
          throw file.error(knot.line,
                           format("the material changes between fluid and solid from radius %.7g "
                                  "to %.7g km; give the interface as two rows at one radius",
                                  radii.back() / 1e3, knot.radius / 1e3));
        radii.push_back(knot.radius);
        materials.push_back(knot.material);
      }

      RadialLayer layer = tabulated_layer(radii, materials, table.interpolation);
      const bool spline = table.interpolation == Interpolation::spline;
      bool warned = !spline;
      for (std::size_t i = 0; i + 1 < knots.size(); ++i)
      {
        if (const std::string cause = unphysical(layer, radii[i], radii[i + 1]); !cause.empty())
          throw file.error(knots[i].line,
                           format("the %s to line %d is unphysical: %s; add rows there, or give a "
                                  "steep step as two rows at one radius",
                                  spline ? "spline" : "straight line", knots[i + 1].line,
                                  cause.c_str()));
        if (!warned && overshoots(layer, radii[i], radii[i + 1]))
        {
          table.source.notes.push_back(
            format("The spline overshoots by more than 5%% between lines %d and %d; a steep step "
                   "is better given as two rows at one radius.",
                   knots[i].line, knots[i + 1].line));
          warned = true;
        }
      }
      return layer;
    }

    bool denser_at_surface(const std::vector<RadialLayer> &layers)
    {
      return layers.back().profile(layers.back().outer_radius).density >
             layers.front().profile(0).density;
    }
  } // namespace

  RadialModel to_model(const ModelFile &file, Table table)
  {
    settle_columns(file, table);
    if (table.rows.size() < 2)
      throw file.error(table.header_line,
                       "a model needs at least two rows, for centre and surface");
    if (table.rows.size() > limits::knots)
      throw file.error(format("there are %zu rows, and a model may have %ld; thin them out between "
                              "the discontinuities",
                              table.rows.size(), limits::knots));
    convert_to_si(file, table);
    const std::vector<Knot> knots = ordered_knots(file, table);

    // A repeated radius ends a layer, whether or not the material jumps there.
    std::vector<RadialLayer> layers;
    std::vector<std::string> unused_lines;
    for (auto begin = knots.begin(), end = begin; begin != knots.end(); begin = end)
    {
      do
        ++end;
      while (end != knots.end() && end->radius > std::prev(end)->radius);
      if (end - begin == 1)
        unused_lines.push_back(std::to_string(begin->line));
      else
        layers.push_back(make_layer(file, table, {begin, end}));
    }

    RadialModelSource &source = table.source;
    if (!unused_lines.empty())
      source.notes.push_back("Rows that bound a layer of no thickness are left out: line " +
                             join(unused_lines, ", ") + ".");
    source.interpolation = table.interpolation == Interpolation::spline
                             ? "cubic splines of the density and Love's parameters, as in MINEOS"
                             : "straight lines in the density and the speeds";
    if (table.reference_period)
      source.reference_period = *table.reference_period;
    else if (table.find(Q::q_mu) || table.find(Q::q_kappa))
    {
      source.reference_period = 1;
      source.notes.emplace_back("The file gives Q but no reference period, so 1 s is assumed.");
    }
    return to_model(file, std::move(layers), std::move(source));
  }

  RadialModel to_model_if_by_depth(const ModelFile &file, Table table)
  {
    const int line = table.header_line;
    RadialModel model = to_model(file, std::move(table));
    if (denser_at_surface(model.layers()))
      throw file.error(line, "the table has no header, and read as " + model.source().columns +
                               " it is denser at the surface than at the centre; name the "
                               "columns in a header such as 'radius rho vp vs'");
    return model;
  }

  RadialModel to_model(const ModelFile &file,
                       std::vector<RadialLayer> layers,
                       RadialModelSource source)
  {
    if (layers.size() > limits::layers)
      throw file.error(format("there are %zu layers, and a model may have %ld; give a radius twice "
                              "only at a discontinuity",
                              layers.size(), limits::layers));
    const double radius = layers.back().outer_radius;
    if (file.has_decimal_commas)
      source.notes.emplace_back("Commas in numbers are read as decimal marks.");
    if (denser_at_surface(layers))
      source.notes.emplace_back("The surface is denser than the centre; check that radius and "
                                "depth are not mixed up.");
    if (radius < 1e5)
      source.notes.push_back(
        format("The radius is only %.7g km; check the unit of length.", radius / 1e3));
    return {file.name, std::move(layers), std::move(source)};
  }
} // namespace globemodes::internal
