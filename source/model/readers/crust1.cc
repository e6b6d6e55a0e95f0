// CRUST1.0 of Laske, Masters, Ma and Pasyanos. A row of each file is one cell, from the north-west
// eastwards. Its nine columns are water, ice, three sediments, three layers of crust, and mantle.

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/text.h>
#include <globemodes/model/lateral_files.h>

namespace globemodes
{
  namespace
  {
    constexpr int n_columns = 9, ice = 1, mantle = 8;

    NumberTable read_layers(const std::filesystem::path &file)
    {
      NumberTable table(read_text_file(file), file.string());
      for (std::size_t row = 0; row < table.n_rows(); ++row)
      {
        if (table.width(row) != n_columns)
          table.refuse(row, format("there are %d numbers; CRUST1.0 has nine", table.width(row)));
        for (int layer = 0; layer < n_columns; ++layer)
          if (!(std::abs(table(row, layer)) < 1000))
            table.refuse(row, format("column %d is missing or too large; the units are km, km/s "
                                     "and g/cm3",
                                     layer + 1));
      }
      return table;
    }

    GeographicGrid empty_grid(const NumberTable &table)
    {
      const std::size_t n = std::lround(std::sqrt(table.n_rows() / 2.));
      if (2 * n * n != table.n_rows())
        throw InputError(format("%s: %zu rows do not cover the sphere in square cells; CRUST1.0 "
                                "has 64800, so the file may be cut short",
                                table.file.c_str(), table.n_rows()));
      GeographicGrid grid;
      for (std::size_t i = 0; i < n; ++i)
        grid.latitudes.push_back(90 - (i + 0.5) * 180 / n);
      for (std::size_t j = 0; j < 2 * n; ++j)
        grid.longitudes.push_back((j + 0.5) * 180 / n - 180);
      return grid;
    }
  } // namespace

  CrustMaps read_crust1(const std::filesystem::path &directory)
  {
    const NumberTable tops = read_layers(directory / "crust1.bnds"),
                      density = read_layers(directory / "crust1.rho"),
                      vp = read_layers(directory / "crust1.vp"),
                      vs = read_layers(directory / "crust1.vs");
    const GeographicGrid grid = empty_grid(tops);
    for (const NumberTable *table : {&density, &vp, &vs})
      if (table->n_rows() != tops.n_rows())
        throw InputError(format("%s: there are %zu rows, but %zu in crust1.bnds; one is cut short",
                                table->file.c_str(), table->n_rows(), tops.n_rows()));

    CrustMaps maps{grid, grid, grid, grid, grid};
    for (std::size_t row = 0; row < tops.n_rows(); ++row)
    {
      // Long waves stretch all layers of a thin crust alike, so their moduli add up.
      double mass = 0, p_modulus = 0, s_modulus = 0;
      for (int layer = ice; layer < mantle; ++layer)
      {
        const double thickness = tops(row, layer) - tops(row, layer + 1);
        // The published heights are rounded to 10 m.
        if (thickness < -0.015)
          tops.refuse(row,
                      format("the interfaces in columns %d and %d cross", layer + 1, layer + 2));
        const double weight = std::max(thickness, 0.) * density(row, layer);
        mass += weight;
        p_modulus += weight * vp(row, layer) * vp(row, layer);
        s_modulus += weight * vs(row, layer) * vs(row, layer);
      }
      const double thickness = tops(row, ice) - tops(row, mantle);
      if (!(thickness > 0 && mass > 0 && s_modulus > 0 && 3 * p_modulus > 4 * s_modulus))
        tops.refuse(row, "this cell has no solid crust; check this line in all four files");
      maps.surface.values.push_back(tops(row, ice));
      maps.moho.values.push_back(tops(row, mantle));
      maps.density.values.push_back(mass / thickness);
      maps.vp.values.push_back(std::sqrt(p_modulus / mass));
      maps.vs.values.push_back(std::sqrt(s_modulus / mass));
    }
    for (GeographicGrid *map : {&maps.surface, &maps.moho, &maps.density, &maps.vp, &maps.vs})
      map->complete(tops.file, {});
    return maps;
  }
} // namespace globemodes
