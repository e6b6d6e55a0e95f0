#include "refusal.h"

#include <globemodes/base/text.h>
#include <globemodes/model/load_radial_model.h>

#include <support/files.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    RadialModel read(const std::string &text)
    {
      return parse_radial_model(text, "file");
    }

    bool has_note(const RadialModel &model, const std::string &words)
    {
      return join(model.source().notes, "\n").find(words) != std::string::npos;
    }

    RadialProperties at_centre(const RadialModel &model)
    {
      return model.properties(0, 0);
    }

    /// A card of two knots with this first line, and these values after the radius.
    RadialModel uniform_card(const std::string &flags, const std::string &values)
    {
      return read("1066\n" + flags + "\n2 0 0\n      0." + values + "\n1000000." + values + "\n");
    }
  } // namespace

  TEST(Readers, TablesAreStraightLinesInDensityAndSpeeds)
  {
    const RadialProperties p = read("r rho vp vs\n0 6 10 6\n1000 4 8 2\n").properties(0, 5e5);
    EXPECT_DOUBLE_EQ(p.density, 5000);
    EXPECT_DOUBLE_EQ(p.C, 5000. * 9000 * 9000);
    EXPECT_DOUBLE_EQ(p.L, 5000. * 4000 * 4000);
    EXPECT_DOUBLE_EQ(p.density_gradient, -2e-3);
  }

  TEST(Readers, HeadersAsPeopleWriteThem)
  {
    for (const char *text : {"# radius rho vp vs\n0 4 8 3\n1000 4 8 3\n",
                             "Density and depth of a moon\n\nDepth (km)  Density (kg m^-3)  Vp "
                             "[km/s]  Vs [m/s]\n0 4000 8 3000\n1000 4000 8 3000\n",
                             "radius_m,rho_g_cm3,V_P,V_S,region\n0,4,8,3,core\n1e6,4,8,3,\n",
                             "R\tP velocity\tS velocity\tρ (g/cm³)\n0\t8\t3\t4\n1000\t8\t3\t4\n",
                             "radius rho eta vp vs\nkm kg/m3 m/s m/s\n------\n0 4000 1 8000 "
                             "3000\n1000 4000 1 8000 3000\n",
                             "r\tzone\tMg#\trho\tvp\tvs\n0\tcore, inner "
                             "part\t80\t4\t8\t3\n1000\tcrust\t90\t4\t8\t3 # top\n",
                             ",radius,rho,vp,vs\n0,0,4,8,3\n1,1000,4,8,3\n",
                             "\"radius\",\"rho\",\"vp\",\"vs\"\n\"0,0\",\"4,0\",\"8\","
                             "\"3\"\n\"1000,0\",\"4,0\",\"8\",\"3\"\n",
                             "0.0,4.0,8.0,3.0,0,0\n1000.0,4.0,8.0,3.0,0,0\n"})
    {
      SCOPED_TRACE(text);
      const RadialModel model = read(text);
      EXPECT_EQ(model.radius(), 1e6);
      EXPECT_EQ(at_centre(model).density, 4000);
      EXPECT_EQ(at_centre(model).C, 4000. * 8000 * 8000);
      EXPECT_EQ(at_centre(model).L, 4000. * 3000 * 3000);
    }
  }

  TEST(Readers, OddCardsAreReadAndTheAssumptionIsNoted)
  {
    const RadialModel short_rows = uniform_card("1 1 1", " 4000 8000 3000 0 0");
    EXPECT_EQ(at_centre(short_rows).N, at_centre(short_rows).L);
    EXPECT_TRUE(has_note(short_rows, "The header says anisotropic"));

    const RadialModel swapped = uniform_card("1 1 1", " 4000 8000 3000 0 0 3100 8100 1");
    EXPECT_EQ(at_centre(swapped).A, 4000. * 8100 * 8100);
    EXPECT_TRUE(has_note(swapped, "the reverse of MINEOS's order"));

    const RadialModel isotropic = uniform_card("0 1 1", " 4000 8000 3000 0 0 8100 3100 1");
    EXPECT_EQ(at_centre(isotropic).A, at_centre(isotropic).C);
    EXPECT_TRUE(has_note(isotropic, "The header says isotropic"));

    const RadialModel touching =
      uniform_card("0 -35 1", "  4000.00  8000.00  3000.001000000.0    200.0");
    EXPECT_EQ(at_centre(touching).inverse_q_kappa, 1e-6);
    EXPECT_EQ(at_centre(touching).inverse_q_mu, 0.005);
    EXPECT_EQ(touching.source().reference_period, -35);

    EXPECT_TRUE(
      has_note(read("t\n0 1 1\n2 0 2\n0 4000 8000 3000\n1e6 4000 8000 3000\n"), "vs decides"));
    EXPECT_TRUE(has_note(read("r rho vp vs\n0 4 8 3\n900 4 8 3\n900 1 2 0\n"),
                         "no thickness are left out: line 4"));
    EXPECT_TRUE(
      has_note(read("t\n0 1 1\n3 0 0\n0 5000 8000 3000\n9e5 5000 8000 3000\n1e6 4000 8000 3000\n"),
               "overshoots"));
  }

  TEST(Readers, PolynomialsWithFieldsThatTouch)
  {
    const std::string mineos = "t\n0 1 0\n1 0 0 2000\n5 0 1000\n 14.00000-12.00000\n  8.00000\n  "
                               "3.00000\n1000.0000\n100.00000100.00000\n";
    const std::string lettered =
      "    1    0    0 0.20000000E+04 IFDECK 0 IFANIS 1\n"
      "M   5    00.000000000E+000.100000000E+04\n"
      " 0.140000000D+02-0.120000000D+02\n8.\n3.\n0.008\n0.001\n8.\n3.\n1.\n";
    for (const std::string &text : {mineos, lettered})
    {
      const RadialProperties p = read(text).properties(0, 5e5);
      EXPECT_DOUBLE_EQ(p.density, 11000);
      EXPECT_DOUBLE_EQ(p.density_gradient, -6e-3);
      EXPECT_DOUBLE_EQ(p.N, 11000. * 3000 * 3000);
      EXPECT_DOUBLE_EQ(p.inverse_q_mu, 0.008);
      EXPECT_DOUBLE_EQ(p.inverse_q_kappa, 0.001);
    }
  }

  TEST(Readers, FaultsNameTheLineAndTheCause)
  {
    const std::string header = "r rho vp vs\n", top = "1000 4 8 3\n";
    const std::string bm = "COLUMNS radius rho vp vs\n0 4000 8000 3000\n1e6 4000 8000 3000\n";
    const std::vector<std::pair<std::string, std::string>> cases = {
      {"", "file: the file is empty"},
      {"some words\n", "no rows of numbers"},
      {header + top, "line 1: a model needs at least two rows"},
      {header + "0 4 8 7\n" + top, "line 2: vp = 8 and vs = 7 km/s give a negative bulk modulus"},
      {header + "0 -4 8 3\n" + top, "line 2: the density"},
      {header + "0 4 8 nan\n" + top, "line 2: 'nan' in column 4 is not a number"},
      {header + "0,4,,3\n" + top, "line 2: column 3 is empty"},
      {header + "1000 4 x y\n900 4 8 3\n0 4 8 3\n", "line 2: 'x' in column 3"},
      {header + "0 4 8 3\n1000 4 8\n", "line 3: the row has 3 columns"},
      {header + "0 4 8 3\n600 4 8 3\n500 4 8 3\n" + top, "line 4: radius 500 km is out of order"},
      {header + "100 4 8 3\n" + top, "line 2: the least radius is 100 km"},
      {header + "0 4 8 0\n" + top, "line 3: the material changes between fluid and solid"},
      {header + "0 4,5 8 3\n1000 4.5 8 3\n",
       "line 2: a number has a comma, and one on line 3 a point"},
      {header + "0 4000 8000 3000\n6371 4000 8000 3000\n",
       "line 3: the largest radius or depth, 6371, may be in m or in km"},
      {header + "0 4000 8000 3000\n1e6 4.1 8 3\n", "line 3: vp = 8 m/s and a density of 4.1 kg/m3"},
      {header + "#DIV/0! 4 8 3\n900 4 8 3\n0 4 8 3\n", "line 2: '#DIV/0!' in column 1"},
      {header + "x y 8 3\n900 4 8 3\n0 4 8 3\n", "line 2: 'x' in column 1"},
      {"r depth rho vp vs\n0 1000.5 4 8 3\n1000 0.5 4 8 3\n", "line 3: radius and depth add up"},
      {"r rho vp vs\n0 4e7 8 3\n" + top, "which no planet has"},
      {"r rho vp vs\n0 4 8 3\n1e100 4 8 3\n", "which no planet has"},
      {"r[mi] rho vp vs\n0 4 8 3\n" + top, "line 1: the unit in 'r[mi]'"},
      {"r rho vp vp\n0 4 8 3\n" + top, "line 1: two columns hold vp"},
      {"r rhoo vp vs\n0 4 8 3\n" + top, "line 1: no column holds density"},
      {"r rho vp vs qmu\n0 4 8 3 -1\n1000 4 8 3 1\n", "line 2: Q is negative"},
      {"r depth rho vp vs\n0 1100 4 8 3\n1000 100 4 8 3\n",
       "line 2: radius and depth add up to 1100 km"},
      {"r rho vp vs vph vsh eta\n0 4 8 3 8 3 1.5\n1000 4 8 3 8 3 1\n",
       "line 2: the speeds and eta give a negative modulus"},
      {"0 8 3\n1000 8 3\n", "line 1: a table of 3 columns"},
      {"UNITS cm\n" + bm, "line 1: UNITS must be followed by m or km"},
      {"ANISOTROPIC T\n" + bm, "line 1: ANISOTROPIC is true, but COLUMNS has no vph"},
      {"ANELASTC F\n" + bm, "did you mean 'anelastic'"},
      {"t\n0 1 1\n2000000000 0 0\n0 4000 8000 3000\n",
       "line 3: the card announces 2e+09 knots and has 1"},
      {"t\n0 1 1\n3 0 0\n0 4000 8000 3000\n999e3 4000 8000 3000\n1e6 4000 9000 5000\n",
       "line 4: the spline to line 5 is unphysical"},
      {"t\n0 1 0\n2 0 0 1000\n5 0 1000\n4\n8\n3\n0\n0\n", "line 3: the file announces 2 regions"},
      {"t\n0 1 0\n1 0 0 1000\n5 10 1000\n4\n8\n3\n0\n0\n", "line 4: the region reaches from 10"},
      {"t\n0 1 0\n1 0 0 1000\n5 0 1000\n4 -17 17\n8\n3\n0\n0\n",
       "line 4: in this region, at radius 500 km, the density"}};
    for (const auto &fault : cases)
      EXPECT_TRUE(testing::refuses([&] { read(fault.first); }, fault.second)) << fault.first;
  }

  TEST(Readers, PublishedFilesGiveTheirRadiusAndMass)
  {
    REQUIRE_DATA("wild/expected.txt");
    int n_files = 0;
    for (const std::string &line :
         split_lines(read_text_file(testing::data_file("wild/expected.txt"))))
      if (const std::vector<std::string> fields = split_fields(line);
          !fields.empty() && line[0] != '#')
      {
        const RadialModel model = load_radial_model(testing::data_file("wild/" + fields[0]));
        EXPECT_DOUBLE_EQ(model.radius(), 1e3 * std::stod(fields[1])) << fields[0];
        // Half a unit of the table's seventh digit.
        EXPECT_NEAR(model.mass() / std::stod(fields[2]), 1, 5e-7) << fields[0];
        ++n_files;
      }
    EXPECT_GE(n_files, 15);
  }

  TEST(Readers, BuiltInPremMatchesPublishedTablesAtTheirKnots)
  {
    for (const auto &[name, file] :
         {std::pair("prem", "wild/PREM_1s.csv"), {"prem-isotropic", "models/prem_iso.card"}})
    {
      REQUIRE_DATA(file);
      const RadialModel builtin = load_radial_model(name),
                        table = load_radial_model(testing::data_file(file));
      for (const RadialLayer &layer : table.layers())
        for (const double knot : layer.knots)
        {
          SCOPED_TRACE(std::string(name) + " at " + std::to_string(knot));
          const double r = std::clamp(knot, layer.inner_radius + 1e-3, layer.outer_radius - 1e-3);
          const RadialProperties p = builtin.properties(builtin.layer_at(r), r),
                                 q = layer.profile(r);
          // The coefficients have four decimals: up to 2e-4 km/s in a speed, twice in a modulus.
          for (const auto quantity :
               {&RadialProperties::density, &RadialProperties::A, &RadialProperties::C,
                &RadialProperties::F, &RadialProperties::L, &RadialProperties::N,
                &RadialProperties::inverse_q_kappa, &RadialProperties::inverse_q_mu})
            EXPECT_NEAR(p.*quantity, q.*quantity, 1e-4 * q.*quantity);
        }
    }
  }
} // namespace globemodes
