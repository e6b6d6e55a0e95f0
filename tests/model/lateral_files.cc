#include "damage.h"
#include "refusal.h"

#include <globemodes/base/format.h>
#include <globemodes/base/text.h>
#include <globemodes/base/units.h>
#include <globemodes/model/lateral_fields.h>
#include <globemodes/model/lateral_files.h>

#include <netcdf.h>
#include <support/files.h>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  constexpr double earth = 6371e3;

  /// A smooth field without symmetries, linear in the depth in km.
  double sample(const double latitude, const double longitude, const double depth = 0)
  {
    const Vector3 n = direction_at(latitude, longitude);
    return (n.x + 2 * n.y * n.z + 0.5 * n.z) * (1 + depth / 1000);
  }

  /// `pattern` takes longitude, latitude, value and depth by number.
  std::string grid_text(const char *pattern,
                        const int west,
                        const int east,
                        const int step,
                        const std::vector<double> &depths = {0})
  {
    std::string text;
    for (const double depth : depths)
      for (int latitude = step > 0 ? -90 : 90; std::abs(latitude) <= 90; latitude += step)
        for (int longitude = west; longitude <= east; longitude += std::abs(step))
          text += format(pattern, longitude, latitude, sample(latitude, longitude, depth), depth);
    return text;
  }

  class LateralFiles : public ::testing::Test
  {
  protected:
    DataSource source(const std::string &bytes,
                      const std::string &options = "",
                      const std::string &name = "in.txt") const
    {
      return {scratch.write(name, bytes).string() + " " + options, "Key"};
    }

    SurfaceField surface(const std::string &bytes, const std::string &options = "") const
    {
      return load_surface(source(bytes, options), {earth, earth, {}});
    }

    VolumeField volume(const std::string &bytes,
                       const std::string &options = "",
                       const std::string &name = "in.txt") const
    {
      return load_volume(source(bytes, options, name), MaterialQuantity::vs, earth);
    }

    /// As IRIS EMC has them, with the depth as the first dimension or the last.
    std::string netcdf_bytes(const int version, const bool depth_first, const bool with_hole) const
    {
      const std::string file = scratch.path() / "made.nc";
      int id = 0;
      EXPECT_EQ(nc_create(file.c_str(), version, &id), NC_NOERR);
      const std::array<const char *, 3> names = {"depth", "latitude", "longitude"};
      std::array<std::vector<double>, 3> axes = {{{100, 600, 2000}, {}, {}}};
      for (int i = 0; i < 12; ++i)
        axes[1].push_back(82.5 - 15 * i);
      for (int j = 0; j <= 24; ++j)
        axes[2].push_back(15 * j - 180);
      std::array<int, 3> dimensions{}, coordinates{};
      for (int d = 0; d < 3; ++d)
      {
        nc_def_dim(id, names[d], axes[d].size(), &dimensions[d]);
        nc_def_var(id, names[d], NC_FLOAT, 1, &dimensions[d], &coordinates[d]);
      }
      if (!depth_first)
        std::swap(dimensions[0], dimensions[2]);
      int dvp = 0, dvs = 0;
      const float missing = 99999;
      nc_def_var(id, "dvp", NC_FLOAT, 3, dimensions.data(), &dvp);
      nc_def_var(id, "dvs", NC_FLOAT, 3, dimensions.data(), &dvs);
      nc_put_att_text(id, dvs, "units", 1, "%");
      nc_put_att_float(id, dvs, "missing_value", NC_FLOAT, 1, &missing);
      nc_enddef(id);
      for (int d = 0; d < 3; ++d)
        nc_put_var_double(id, coordinates[d], axes[d].data());
      std::vector<double> values(3 * 12 * 25);
      for (int k = 0; k < 3; ++k)
        for (int i = 0; i < 12; ++i)
          for (int j = 0; j < 25; ++j)
            values[depth_first ? (k * 12 + i) * 25 + j : (j * 12 + i) * 3 + k] =
              with_hole && k == 1 && i == 2 && j == 14 ? missing
                                                       : sample(axes[1][i], axes[2][j], axes[0][k]);
      nc_put_var_double(id, dvs, values.data());
      EXPECT_EQ(nc_close(id), NC_NOERR);
      return read_bytes(file);
    }

    /// Cells of 30 degrees. The north-western one is an ocean, and the rest is land.
    void write_crust1(const std::string &first_bounds = "0 -4 -4 -5 -5 -5 -7 -9 -12") const
    {
      const auto write = [&](const char *name, const std::string &first, const std::string &rest)
      {
        std::string text = first + "\n";
        for (int cell = 1; cell < 72; ++cell)
          text += rest + "\n";
        scratch.write(name, text);
      };
      write("crust1.bnds", first_bounds, "1 1 1 1 1 1 -9 -19 -39");
      const std::string rho = "1.02 .92 2 0 0 2.6 2.8 3 3.3", vp = "1.5 3.8 2 0 0 6 6.5 7 8",
                        vs = "0 1.9 1 0 0 3.5 3.7 4 4.5";
      write("crust1.rho", rho, rho);
      write("crust1.vp", vp, vp);
      write("crust1.vs", vs, vs);
    }

    ScratchDirectory scratch;
  };

  const std::string spline_header = "2 111 24 000111111111111111111111\n";

  /// The same degrees 0 to 2 on every spline, which add up to one.
  std::string spline_text(const std::string &degree_2)
  {
    std::string text = spline_header;
    for (int k = 0; k < 21; ++k)
      text += "0\n0 0 0\n" + degree_2 + "\n";
    return text;
  }
} // namespace

// At a colatitude of 60 degrees, P_20 = -1/8, P_21 = 3 sqrt(3)/4 and P_22 = 9/4. The factors are
// sqrt((2 - delta_m0) (l - m)!/(l + m)!) for Schmidt, times sqrt(2l + 1) for 4 pi, over
// sqrt(4 pi) for orthonormal. The tolerance is rounding in the transforms.
TEST_F(LateralFiles, SingleCoefficientsInEveryConvention)
{
  const Vector3 n = direction_at(30, 20);
  const double phi = pi / 9, p21 = 0.75 * std::sqrt(3.);
  const std::vector<std::tuple<std::string, double, double, int>> cases = {
    {"2 0 1 0", -0.125, 1, 1},
    {"2, 1, 1.0D0, 0", p21 * std::cos(phi), std::sqrt(1 / 3.), -1},
    {"2 1 0 1", p21 * std::sin(phi), std::sqrt(1 / 3.), -1},
    {"2 2 0 1 0.1 0.1", 2.25 * std::sin(2 * phi), std::sqrt(1 / 12.), 1}};
  for (const auto &[row, plain, schmidt, sign] : cases)
  {
    for (const auto &[name, factor] : {std::pair("unnormalized", 1.),
                                       {"schmidt", schmidt},
                                       {"4pi", schmidt * std::sqrt(5.)},
                                       {"orthonormal", schmidt * std::sqrt(5 / (4 * pi))}})
      for (const bool phase : {false, true})
        EXPECT_NEAR(surface(row, format("normalization=%s phase=%s", name,
                                        phase ? "condon-shortley" : "none"))
                      .harmonics.value(n),
                    1e3 * plain * factor * (phase ? sign : 1), 1e-8)
          << row << " " << name;
  }
  EXPECT_NEAR(surface("0 0 3390 0\n", "quantity=depth unit=m").value(n), -3390, 1e-8);
}

// The complex harmonics Y_20, Y_21 and Y_22 of any table, at the same point.
TEST_F(LateralFiles, SingleCoefficientsOfSplineFiles)
{
  const double phi = pi / 9, y21 = -std::sqrt(15 / (8 * pi)) * std::sqrt(3.) / 4;
  for (const auto &[row, expected] :
       {std::pair("1 0 0 0 0", -std::sqrt(5 / (16 * pi)) / 4),
        {"0 1 0 0 0", y21 * std::cos(phi)},
        {"0 0 1 0 0", y21 * std::sin(phi)},
        {"0 0 0 1 0", std::sqrt(15 / (32 * pi)) * 0.75 * std::cos(2 * phi)}})
    EXPECT_NEAR(SplineModel(spline_text(row), "a").at_radius(5e6).value(direction_at(30, 20)),
                expected, 1e-13);
}

// From ports to SciPy of mantle_s20rts in SPECFEM3D_GLOBE, to the digits given, and of get_Vs in
// ASPECT with degree 0 kept. The latter's natural splines end 0.6 km lower, and differ near the
// ends.
TEST_F(LateralFiles, S20rtsAgreesWithPublicEvaluators)
{
  REQUIRE_DATA("wild3d/S20RTS.sph");
  const VolumeField field =
    load_volume({data_file("wild3d/S20RTS.sph"), "Key"}, MaterialQuantity::vs, earth);
  const std::vector<std::array<double, 5>> points = {
    {55, 265, 100, 0.05857943, 0.05842059},    {-15, 248, 100, -0.05020964, -0.05063849},
    {-25, 25, 2800, -0.00863012, -0.00878866}, {35, 135, 600, 0.01135374, 0.01134729},
    {-80, 10, 1500, 0.00153332, 0.00153781},   {0, 190, 2700, -0.01046191, -0.01033571},
    {89, 300, 40, -0.00403318, -0.00470488},
  };
  for (const auto &[latitude, longitude, depth, specfem, aspect] : points)
  {
    const double value =
      field.on_sphere(earth - 1e3 * depth, 0).expand(20).value(direction_at(latitude, longitude));
    EXPECT_NEAR(value, specfem, 1e-8);
    EXPECT_NEAR(value, aspect, depth > 500 && depth < 2000 ? 1e-4 : 1e-3);
  }
}

// The figures that come with the files, to their last digit.
TEST_F(LateralFiles, PublishedTopographyAndCrust)
{
  REQUIRE_DATA("wild3d/srtmp300_to_degree_90.msl");
  const Harmonics topography =
    load_surface({data_file("wild3d/srtmp300_to_degree_90.msl").string() + " unit=m", "Key"},
                 {earth, earth, {}})
      .harmonics.low_pass(60);
  EXPECT_NEAR(topography.value(direction_at(33, 88)), 4594, 0.5);
  EXPECT_NEAR(topography.value(direction_at(30, -170)), -5352, 0.5);

  const DataSource mars(data_file("wild3d/mars_surface_moho_3deg.txt"), "Key");
  const SurfaceField top = load_surface(mars, {3389.5e3, 3389.5e3, {"surface"}}),
                     moho = load_surface(mars, {3389.5e3, 3389.5e3, {"moho"}});
  std::map<double, std::string> heights, thicknesses;
  for (int i = 0; i < 60; ++i)
    for (int j = 0; j < 120; ++j)
    {
      const Vector3 n = direction_at(88.5 - 3 * i, 1.5 + 3 * j);
      heights[top.value(n)] = thicknesses[top.value(n) - moho.value(n)] = place_text(n);
    }
  EXPECT_EQ(heights.rbegin()->second, "19.5 N 226.5 E");
  EXPECT_EQ(heights.begin()->second, "37.5 S 55.5 E");
  EXPECT_NEAR(thicknesses.begin()->first, 16e3, 500);
  EXPECT_NEAR(thicknesses.rbegin()->first, 101e3, 500);
}

// Cubic interpolation of degree 2 at steps of 10 degrees errs by up to 3/128 (2 pi/18)^4 = 3.5e-4.
TEST_F(LateralFiles, MapsInAnyOrderAndRange)
{
  for (const std::string &text :
       {grid_text("%d %d %.8f\n", 0, 350, 10), grid_text("%d,%d,%.8f\n", -180, 180, -10),
        grid_text("%2$d\t%1$d\t%3$.8f\n", 0, 360, -10),
        "A title\nheight (km); Latitude; Longitude\n" +
          grid_text("%3$.8f;%2$d;%1$d\n", -175, 175, 10)})
  {
    const SurfaceField field = surface(text);
    for (const auto &[latitude, longitude] : {std::pair(33, -2), {-64, 181}, {89, 77}})
      EXPECT_NEAR(field.harmonics.low_pass(8).value(direction_at(latitude, longitude)) / 1e3,
                  sample(latitude, longitude), 4e-4);
  }
}

// At points of the grid, only single precision is lost.
TEST_F(LateralFiles, VolumesAsTextAndNetcdf)
{
  const std::vector<double> depths = {2000, 600, 100};
  const std::string rows = grid_text("%2$d|%1$d|%4$g|7|%3$.8f\n", -180, 180, 15, depths);
  const auto expect_sample = [](const VolumeField &field, const double latitude, const double scale)
  {
    EXPECT_EQ(field.inner_radius, earth - 2000e3);
    EXPECT_EQ(field.outer_radius, earth - 100e3);
    EXPECT_NEAR(field.value((earth - 850e3) * direction_at(latitude, 210)) / scale,
                sample(latitude, 210, 850), 1e-6);
  };
  expect_sample(volume(grid_text("%1$d %2$d %4$g %3$.8f\n", 0, 345, 15, depths), "unit=percent"),
                30, 0.01);
  expect_sample(volume(grid_text("%4$g %2$d %1$d %3$.8f\n", 0, 345, -15, depths), "unit=absolute"),
                30, 1e3);
  const std::string head =
    "# dataset: GeoCSV2.0\n# delimiter: |\n# dvs_units: %\n# vs_units: km.s-1\n";
  expect_sample(volume(head + "latitude|longitude|depth|dvp|dvs\n" + rows), 30, 0.01);
  const VolumeField speeds = volume(head + "latitude|longitude|depth|vp|vs\n" + rows);
  expect_sample(speeds, 30, 1e3);
  EXPECT_EQ(speeds.kind, VolumeField::Kind::total);
  for (const int version : {0, NC_64BIT_OFFSET, NC_64BIT_DATA, NC_NETCDF4})
    for (const bool depth_first : {true, false})
      expect_sample(volume(netcdf_bytes(version, depth_first, false)), 37.5, 0.01);
}

TEST_F(LateralFiles, Crust1IsAveragedWithoutItsWater)
{
  write_crust1();
  const CrustMaps maps = read_crust1(scratch.path());
  const Vector3 ocean = direction_at(75, -165), land = direction_at(75, -135);
  EXPECT_NEAR(maps.surface.value(ocean), -4, 1e-6);
  EXPECT_NEAR(maps.moho.value(ocean), -12, 1e-6);
  EXPECT_NEAR(maps.moho.value(land), -39, 1e-6);
  const double mass = 2 + 2 * 2.6 + 2 * 2.8 + 3 * 3;
  EXPECT_NEAR(maps.density.value(ocean), mass / 8, 1e-6);
  EXPECT_NEAR(maps.vs.value(ocean),
              std::sqrt((2 + 2 * 2.6 * 3.5 * 3.5 + 2 * 2.8 * 3.7 * 3.7 + 9 * 16) / mass), 1e-6);
  write_crust1("0 -4 -4 -5 -5 -5 -7 -13 -12");
  EXPECT_TRUE(refuses([&] { read_crust1(scratch.path()); }, "line 1: the interfaces in columns 8"));
}

TEST_F(LateralFiles, FaultsAreRefusedWithTheirPlace)
{
  const std::string whole = grid_text("%d %d %.3f\n", 0, 330, 30);
  std::string holed = whole;
  const std::size_t row = holed.find("60 -30 ");
  holed.erase(row, holed.find('\n', row) + 1 - row);
  const std::vector<std::array<std::string, 3>> maps = {
    {holed, "", "hole at latitude -30, longitude 60"},
    {grid_text("%d %d %.3f\n", 0, 240, 30), "", "between the longitudes 240 and 360"},
    {whole.substr(0, whole.find("\n0 60 ")), "", "between the latitudes 30 and 90"},
    {whole + "30 0 9\n", "", "line 85: this point came before"},
    {whole, "phase=none", "does not apply to a grid"},
    {whole, "units=m", "the nearest of"},
    {grid_text("%d %d %.3f %g\n", 0, 330, 30), "", "column=NAME"},
    {"0 0 6371 0\n", "", "quantity=radius"},
    {"6371.0, 3.9e14, 2\n0 0 1 0\n1 0 1 0\n", "", "line 1: this is not 'l m C S'"},
    {"1 0 1 0\n1 0 2 0\n", "", "line 2: l = 1, m = 0 is given twice"}};
  for (const auto &fault : maps)
    EXPECT_TRUE(refuses([&] { surface(fault[0], fault[1]); }, fault[2]));
  EXPECT_NEAR(surface(holed, "fill=7").value(direction_at(-30, 60)), 7e3, 1e-6);

  const std::string netcdf = netcdf_bytes(0, true, true), splines = spline_text("1 0 0 0 0");
  EXPECT_TRUE(refuses([&] { volume(netcdf); }, "latitude 52.5, longitude 30, depth 600 km"));
  EXPECT_TRUE(refuses([&] { volume(netcdf.substr(0, netcdf.size() - 9)); }, "cut short"));
  EXPECT_TRUE(refuses([&] { volume(netcdf, "column=rho"); }, "one of dvp, dvs"));
  EXPECT_TRUE(refuses([&] { volume(whole); }, "names no unit"));
  EXPECT_TRUE(refuses([&] { volume(splines.substr(0, 200), "", "a.sph"); }, "announces 189"));
}

TEST_F(LateralFiles, DamageGivesOnlyInputErrors)
{
  const auto read_volume = [&](const char *name)
  {
    return [this, name](const std::string &bytes)
    { volume(bytes, "unit=percent", name).on_sphere(6e6, 8); };
  };
  expect_only_input_errors("lon lat depth dvs\n" +
                             grid_text("%1$d %2$d %4$g %3$.2f\n", 0, 315, 45, {0, 900}),
                           read_volume("a.txt"));
  expect_only_input_errors(spline_text("1 0 0 0 0"), read_volume("a.sph"));
  for (const int version : {0, NC_64BIT_DATA})
    expect_only_input_errors(netcdf_bytes(version, true, false), read_volume("a.nc"));
  expect_only_input_errors("0 0 1 0\n1 0 2.5 0\n1 1 -1 1e-2\n2 2 3 4\n",
                           [](const std::string &text) {
                             table_to_harmonics({text, "a"}, {});
                           });
  write_crust1();
  expect_only_input_errors(read_bytes(scratch.path() / "crust1.bnds"),
                           [&](const std::string &bytes)
                           {
                             scratch.write("crust1.bnds", bytes);
                             read_crust1(scratch.path());
                           });
}
