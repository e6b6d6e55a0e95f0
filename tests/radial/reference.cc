#include "planets.h"
#include "reference_tables.h"

#include <globemodes/model/load_radial_model.h>

#include <gtest/gtest.h>
#include <support/files.h>

#include <sstream>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  constexpr auto full = GravityApproximation::full, cowling = GravityApproximation::cowling,
                 none = GravityApproximation::none;

  /// The lines of a file that are not comments, cut after their fifth word.
  std::string rows_of(const std::string &file)
  {
    std::istringstream lines(read_bytes(data_file(file)));
    std::string rows;
    for (std::string line, word; std::getline(lines, line);)
    {
      std::istringstream words(line);
      for (int i = 0; i < 5 && line[0] != '#' && words >> word; ++i)
        rows += word + ' ';
    }
    return rows;
  }

  void expect_table(const RadialModel &model,
                    const GravityApproximation gravity,
                    const double top,
                    const std::string &table,
                    const double tolerance)
  {
    RadialSettings settings = up_to(top, gravity);
    settings.lowest_frequency = 0.04;
    const std::vector<RadialMode> modes = radial_modes(model, settings);

    std::istringstream rows(table);
    std::size_t n_rows = 0;
    std::string type, n, l;
    for (double frequency = 0, chi = 0; rows >> type >> n >> l >> frequency >> chi; ++n_rows)
    {
      const RadialMode mode = named(modes, n + type + l);
      EXPECT_NEAR(mode.frequency / frequency, 1, tolerance) << mode.label();
      EXPECT_NEAR(mode.chi, chi, 10 * tolerance) << mode.label();
      EXPECT_EQ(mode.kind, ModeKind::seismic);
    }
    EXPECT_EQ(modes.size(), n_rows);
  }
} // namespace

// The solver aims at 1e-7, and the tables give chi to seven decimals.
TEST(RadialReference, Ball)
{
  expect_table(ball(), full, 1.5, reference::ball, 1e-7);
  expect_table(ball(), cowling, 1.5, reference::ball_cowling, 1e-7);
  expect_table(ball(), none, 1.5, reference::ball_no_gravity, 1e-7);
}

TEST(RadialReference, ThreeLayers)
{
  expect_table(three_layer(), full, 1.5, reference::three_layer, 1e-7);
  expect_table(three_layer(), cowling, 1.5, reference::three_layer_cowling, 1e-7);
  expect_table(three_layer(), none, 1.5, reference::three_layer_no_gravity, 1e-7);
}

// The table is of another copy of PREM's polynomials, rounded to five decimals. The two models'
// frequencies differ by up to 7e-6, and by 2e-5 for the Slichter mode, which hangs on the small
// jump in density.
TEST(RadialReference, BuiltInPrem)
{
  expect_table(load_radial_model("prem"), full, 1.5, reference::prem, 5e-5);
}

// These are of a card with 195 knots, whose splines depart from the polynomials by rounding.
TEST(RadialReference, IsotropicPremInEveryGravity)
{
  for (const auto &[name, gravity] :
       {std::pair("prem_iso", full), {"prem_iso_cowling", cowling}, {"prem_iso_nogravity", none}})
  {
    std::istringstream lines(read_bytes(source_file("tests/data/radial_tables.txt")));
    std::string rows;
    for (std::string model, row; lines >> model && std::getline(lines, row);)
      rows += model == name ? row : "";
    expect_table(load_radial_model("prem-isotropic"), gravity, 2, rows, 5e-5);
  }
}

// The tables themselves are converged to 4e-8.
TEST(RadialReference, PublishedCards)
{
  REQUIRE_DATA("reference/prem_iso.txt");
  const auto check = [](const std::string &model, const std::string &suffix,
                        const GravityApproximation gravity, const double top)
  {
    SCOPED_TRACE(model + suffix);
    expect_table(load_radial_model(data_file("models/" + model + ".card")), gravity, top,
                 rows_of("reference/" + model + suffix + ".txt"), 2e-7);
  };
  for (const char *model : {"ball", "three_layer", "prem_iso"})
  {
    check(model, "", full, 2);
    check(model, "_cowling", cowling, 2);
    check(model, "_nogravity", none, 2);
  }
  for (const char *model : {"1066a", "mars_dwak", "prem_poly", "prem_ti_ocean"})
    check(model, "", full, 2);
  check("moon_weber", "", full, 4);
}

// 1e-4 is the accuracy asked of these files; their other interpolation would differ by as much.
TEST(RadialReference, UsersFiles)
{
  REQUIRE_DATA("wild/expected.txt");
  std::istringstream rows(rows_of("wild/expected.txt"));
  int n_files = 0;
  std::string file;
  for (double radius = 0, mass = 0, s = 0, t = 0; rows >> file >> radius >> mass >> s >> t;
       ++n_files)
  {
    const auto modes = radial_modes(load_radial_model(data_file("wild/" + file)), up_to(1.1));
    EXPECT_NEAR(named(modes, "0S2").frequency / s, 1, 1e-4) << file;
    EXPECT_NEAR(named(modes, "0T2").frequency / t, 1, 1e-4) << file;
  }
  EXPECT_GE(n_files, 15);
}
