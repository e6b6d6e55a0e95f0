// Grids in the conventions of CF and GeoCSV. All hold one field, to single precision.
#include "refusal.h"

#include <globemodes/base/format.h>
#include <globemodes/model/lateral_fields.h>
#include <globemodes/model/lateral_files.h>

#include <netcdf.h>
#include <support/files.h>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  constexpr double earth = 6371e3;
  const std::vector<double> depths = {0, 1000, 2000}, latitudes = {-90, -60, -30, 0, 30, 60, 90},
                            longitudes = {0, 45, 90, 135, 180, 225, 270, 315};

  /// In per cent, and a whole number of hundredths.
  double field(const double depth, const double latitude, const double longitude)
  {
    return 1 - depth / 4000 + latitude / 300 + longitude / 900;
  }

  bool is_hole(const double depth, const double latitude, const double longitude)
  {
    return depth == 1000 && latitude == 30 && longitude == 90;
  }

  template <typename Visit>
  void for_points(const Visit &visit, const std::vector<double> &levels = depths)
  {
    for (const double depth : levels)
      for (const double latitude : latitudes)
        for (const double longitude : longitudes)
          visit(depth, latitude, longitude);
  }

  struct Netcdf
  {
    nc_type type = NC_FLOAT;
    double scale = 1;
    std::optional<double> hole = {};
    std::vector<std::pair<const char *, std::vector<double>>> numbers = {};
    std::vector<std::pair<const char *, std::string>> texts = {{"units", "%"}}, of_axis = {};
    const char *axis = "depth";
    double axis_factor = 1;
    std::vector<double> levels = depths;
  };

  class GridConventions : public ::testing::Test
  {
  protected:
    VolumeField load(const std::string &file, const std::string &options) const
    {
      return load_volume({file + " " + options, "Key"}, MaterialQuantity::vs, earth);
    }

    VolumeField text(const std::string &header,
                     const double factor,
                     const std::string &hole = "",
                     const std::string &options = "") const
    {
      std::string rows = header + "\n";
      for_points(
        [&](const double d, const double lat, const double lon)
        {
          rows +=
            format("%g|%g|%g|", lon, lat, factor * d) +
            (!hole.empty() && is_hole(d, lat, lon) ? hole : format("%.2f", field(d, lat, lon))) +
            "\n";
        });
      return load(scratch.write("grid.csv", rows), options);
    }

    VolumeField netcdf(const Netcdf &form, const std::string &options = "") const
    {
      const std::string file = scratch.path() / "grid.nc";
      int id = 0, variable = 0;
      EXPECT_EQ(nc_create(file.c_str(), NC_NETCDF4, &id), NC_NOERR);
      std::array<std::vector<double>, 3> axes = {form.levels, latitudes, longitudes};
      for (double &level : axes[0])
        level *= form.axis_factor;
      std::array<int, 3> dimensions{};
      for (int d = 2; d >= 0; --d)
      {
        const char *name = std::array{form.axis, "lat", "lon"}[d];
        nc_def_dim(id, name, axes[d].size(), &dimensions[d]);
        nc_def_var(id, name, NC_DOUBLE, 1, &dimensions[d], &variable);
        nc_put_var_double(id, variable, axes[d].data());
      }
      for (const auto &[name, value] : form.of_axis)
        nc_put_att_text(id, variable, name, value.size(), value.data());
      nc_def_var(id, "v", form.type, 3, dimensions.data(), &variable);
      for (const auto &[name, value] : form.texts)
        nc_put_att_text(id, variable, name, value.size(), value.data());
      for (const auto &[name, values] : form.numbers)
        nc_put_att_double(id, variable, name, NC_DOUBLE, values.size(), values.data());
      nc_put_att_double(id, variable, "scale_factor", NC_DOUBLE, 1, &form.scale);
      std::vector<double> values;
      for_points(
        [&](const double d, const double lat, const double lon)
        {
          values.push_back(form.hole && is_hole(d, lat, lon)
                             ? *form.hole
                             : field(d, lat, lon) / form.scale * (1 + 1e-12));
        },
        form.levels);
      EXPECT_EQ(nc_put_var_double(id, variable, values.data()), NC_NOERR);
      EXPECT_EQ(nc_close(id), NC_NOERR);
      return load(file, options);
    }

    static void expect_field(const VolumeField &found, const bool with_hole = false)
    {
      EXPECT_EQ(found.kind, VolumeField::Kind::relative);
      for_points(
        [&](const double d, const double lat, const double lon)
        {
          if (std::abs(lat) < 90)
          {
            EXPECT_NEAR(100 * found.value((earth - 1e3 * d) * direction_at(lat, lon)),
                        with_hole && is_hole(d, lat, lon) ? 0 : field(d, lat, lon), 1e-6);
          }
        });
    }

    ScratchDirectory scratch;
  };
} // namespace

TEST_F(GridConventions, EveryKindOfMissingValueIsAHole)
{
  for (const Netcdf &form :
       std::vector<Netcdf>{{NC_SHORT, 0.01, NC_FILL_SHORT},
                           {NC_INT, 0.01, NC_FILL_INT},
                           {NC_USHORT, 0.01, NC_FILL_USHORT},
                           {NC_FLOAT, 1, NC_FILL_FLOAT},
                           {NC_DOUBLE, 1, 1e300, {{"_FillValue", {1e300}}}},
                           {NC_FLOAT, 1, -0.999, {{"missing_value", {7, -0.999}}}},
                           {NC_UBYTE, 0.01, 255, {{"valid_max", {250}}}},
                           {NC_FLOAT, 1, -40, {{"valid_range", {-10, 10}}}}})
  {
    SCOPED_TRACE(form.type);
    expect_field(netcdf(form, "fill=0"), true);
    EXPECT_TRUE(refuses([&] { netcdf(form); }, "hole at latitude 30, longitude 90, depth 1000 km"));
  }
  for (const std::string lines :
       {"# dvs_units: %\n# dvs_missing_value: 99999",
        "# v_column: dvs\n# v_units: %\n# v__FillValue: 99999",
        "# field_unit: degrees|degrees|km|percent\n# field_missing: |||99999"})
  {
    const std::string header = lines + "\nlon|lat|depth|dvs";
    expect_field(text(header, 1, "99999", "fill=0"), true);
    EXPECT_TRUE(refuses([&] { text(header, 1, "99999"); }, "hole at latitude 30"));
  }
  EXPECT_TRUE(
    refuses([&] { text("# dvs_units: %\nlon|lat|depth|dvs", 1, "99999"); }, "if some mark holes"));
}

TEST_F(GridConventions, TheVerticalAxisMayPointEitherWay)
{
  const auto with_axis =
    [&](const char *name, const double factor, const decltype(Netcdf::of_axis) &attributes)
  {
    Netcdf form;
    form.axis = name;
    form.axis_factor = factor;
    form.of_axis = attributes;
    return netcdf(form);
  };
  expect_field(with_axis("z", 1, {{"positive", "down"}}));
  expect_field(with_axis("k", -1e3, {{"positive", "up"}, {"units", "meters"}}));
  expect_field(with_axis("k", 1, {{"standard_name", "depth"}, {"axis", "Z"}}));
  expect_field(with_axis("elevation", -1, {}));
  expect_field(text("# dvs_units: %\n# z_positive: up\nlon|lat|z|dvs", -1));
  expect_field(text("# dvs_units: %\nlon|lat|height (m)|dvs", -1e3));
  EXPECT_TRUE(refuses([&] { text("# dvs_units: %\nlon|lat|depth|dvs", -1); }, "negative depths"));
  EXPECT_TRUE(refuses([&] { with_axis("z", 1, {{"positive", "up"}}); }, "above the planet"));
  EXPECT_TRUE(refuses([&] { with_axis("level", 1, {{"units", "GPa"}}); }, "give it in km or m"));
}

TEST_F(GridConventions, TheLongNameMayGiveTheUnit)
{
  Netcdf form;
  for (const char *name : {"S velocity perturbation (%)", "dVs in per cent"})
  {
    form.texts = {{"long_name", name}};
    expect_field(netcdf(form));
  }
  form.texts = {{"long_name", "S velocity anomaly [km/s]"}};
  EXPECT_EQ(netcdf(form).kind, VolumeField::Kind::absolute);
}

TEST_F(GridConventions, ASingleDepthIsMarked)
{
  Netcdf form;
  EXPECT_FALSE(netcdf(form).is_map);
  form.levels = {100};
  EXPECT_TRUE(netcdf(form).is_map);
  EXPECT_EQ(netcdf(form).knots, std::vector{earth - 100e3});
}

TEST_F(GridConventions, SplinesNeedNeitherHeaderNorExtension)
{
  std::string rows;
  for (int k = 0; k < 21; ++k)
    rows += format("0.01\n0.0 0.0%d 0.0\n0.01 0.0 0.02 0.0 0.0\n", k % 7);
  const auto value = [&](const std::string &name, const std::string &bytes)
  { return load(scratch.write(name, bytes), "").on_sphere(5e6, 8).value(direction_at(10, 20)); };
  EXPECT_EQ(value("S2RTS.dat", rows), value("a.sph", "2 111 24 000111111111111111111111\n" + rows));
  EXPECT_TRUE(refuses([&] { value("S2RTS.dat", rows + "0.1\n"); }, "cut short or damaged"));
}
