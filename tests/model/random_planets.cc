#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/text.h>
#include <globemodes/model/describe.h>
#include <globemodes/model/load_radial_model.h>

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <random>

namespace globemodes
{
  namespace
  {
    using Random = std::mt19937;
    using Words = std::vector<std::string>;

    /// A knot's values by the name of their column, in km, g/cm^3 and km/s.
    using Knot = std::map<std::string, double>;

    /// Layers from the centre outwards, each its knots. Every value is linear within a layer.
    using Planet = std::vector<std::vector<Knot>>;

    /// The lines of a file, cut into fields.
    using Sheet = std::vector<Words>;

    enum class Format
    {
      mineos_table,
      mineos_polynomials,
      nd,
      tvel,
      axisem,
      headed_table,
      iris_emc
    };
    constexpr int n_formats = 7;

    double uniform(Random &random, const double a, const double b)
    {
      return a + (b - a) * (random() / 4294967296.);
    }

    bool coin(Random &random)
    {
      return random() % 2 == 0;
    }

    /// From 300 km in radius to a giant, with fluid layers anywhere, and less dense outwards.
    Planet random_planet(Random &random, const Format format)
    {
      const bool anisotropic = format != Format::nd && format != Format::tvel;
      const double size = 300 * std::pow(30, uniform(random, 0, 1));
      Planet planet(1 + random() % 6);
      double bottom = 0, density = uniform(random, 5, 14);
      for (std::vector<Knot> &layer : planet)
      {
        const double thickness = size * uniform(random, 1, 2),
                     drop = density * uniform(random, 0.01, 0.1);
        const double vp = uniform(random, 2, 12),
                     vs = random() % 3 == 0 ? 0 : vp * uniform(random, 0.3, 0.55);
        const auto factor = [&] { return anisotropic && vs > 0 ? uniform(random, 0.97, 1.03) : 1; };
        const double ph = factor(), sh = factor(), eta = factor();
        const double q_kappa = uniform(random, 1e3, 6e4),
                     q_mu = vs > 0 ? uniform(random, 50, 600) : 0;
        const int n_intervals = 1 + random() % 4;
        for (int i = 0; i <= n_intervals; ++i)
        {
          const double t = double(i) / n_intervals, fade = 1 - 0.1 * t,
                       s = 4 * vs * vs / (3 * vp * vp);
          layer.push_back({{"radius", bottom + t * thickness},
                           {"rho", density - t * drop},
                           {"vpv", vp * fade},
                           {"vsv", vs * fade},
                           {"vph", vp * ph * fade},
                           {"vsh", vs * sh * fade},
                           {"eta", eta},
                           {"qka", q_kappa},
                           {"qmu", q_mu},
                           {"qp", 1 / ((vs > 0 ? s / q_mu : 0) + (1 - s) / q_kappa)}});
        }
        bottom = layer.back()["radius"];
        density = 0.9 * layer.back()["rho"];
      }
      for (std::vector<Knot> &layer : planet)
        for (Knot &knot : layer)
          knot["depth"] = bottom - knot["radius"];
      return planet;
    }

    std::string number(const double value)
    {
      return format("%.16e", value);
    }

    void add_rows(Sheet &sheet,
                  const Planet &planet,
                  const Words &columns,
                  const bool si,
                  const bool surface_first)
    {
      const std::size_t start = sheet.size();
      for (const std::vector<Knot> &layer : planet)
        for (const Knot &knot : layer)
        {
          sheet.emplace_back();
          for (const std::string &name : columns)
            sheet.back().push_back(
              number(knot.at(name) * (si && name[0] != 'q' && name != "eta" ? 1e3 : 1)));
        }
      if (surface_first)
        std::reverse(sheet.begin() + start, sheet.end());
    }

    Sheet polynomial_card(const Planet &planet)
    {
      const double radius = planet.back().back().at("radius");
      Sheet sheet = {
        {"planet"}, {"1", "1.0", "0"}, {std::to_string(planet.size()), "0", "0", number(radius)}};
      for (const std::vector<Knot> &layer : planet)
      {
        const double a = layer.front().at("radius"), b = layer.back().at("radius");
        sheet.push_back({"5", number(a), number(b)});
        for (const char *name : {"rho", "vpv", "vsv", "qka", "qmu", "vph", "vsh", "eta"})
        {
          const double slope = (layer.back().at(name) - layer.front().at(name)) / (b - a);
          sheet.push_back(
            {number(layer.front().at(name) - slope * a), number(slope * radius), "0", "0", "0"});
        }
      }
      return sheet;
    }

    Sheet write(Random &random, const Planet &planet, const Format format)
    {
      const bool si = coin(random), surface_first = coin(random);
      Words any_order = {
        coin(random) ? "radius" : "depth", "rho", "vpv", "vsv", "qka", "qmu", "vph", "vsh", "eta"};
      std::shuffle(any_order.begin(), any_order.end(), random);

      Sheet sheet;
      switch (format)
      {
        case Format::mineos_table:
          sheet = {{"planet"}, {"1", "1.0", "1"}, {}};
          add_rows(sheet, planet,
                   {"radius", "rho", "vpv", "vsv", "qka", "qmu", "vph", "vsh", "eta"}, si,
                   surface_first);
          sheet[2] = {std::to_string(sheet.size() - 3), "0", "0"};
          break;
        case Format::mineos_polynomials:
          return polynomial_card(planet);
        case Format::nd:
          add_rows(sheet, planet, {"depth", "vpv", "vsv", "rho", "qp", "qmu"}, si, surface_first);
          if (coin(random))
            sheet.insert(sheet.begin() + 1, Words{"mantle"});
          break;
        case Format::tvel:
          sheet = {{"planet", "-", "P"}, {"planet", "-", "S"}};
          add_rows(sheet, planet, {"depth", "vpv", "vsv", "rho"}, si, surface_first);
          break;
        case Format::axisem:
          sheet = {{"NAME", "planet"},
                   {"ANELASTIC", "T"},
                   {"ANISOTROPIC", ".true."},
                   {"UNITS", si ? "m" : "km"},
                   any_order};
          sheet.back().insert(sheet.back().begin(), "COLUMNS");
          add_rows(sheet, planet, any_order, si, surface_first);
          break;
        case Format::headed_table:
          sheet = {{"A", "planet"}, any_order};
          add_rows(sheet, planet, any_order, si, surface_first);
          break;
        case Format::iris_emc:
          add_rows(sheet, planet,
                   {"radius", "depth", "rho", "vpv", "vph", "vsv", "vsh", "eta", "qmu", "qka"}, si,
                   surface_first);
          break;
      }
      return sheet;
    }

    /// The bytes of the sheet, as some editor or spreadsheet might save it.
    std::string spell(Random &random, const Sheet &sheet)
    {
      const auto pick = [&](const Words &choices) { return choices[random() % choices.size()]; };
      const std::string separator = pick({" ", "   ", "\t", ",", ", ", ";"}),
                        end = pick({"\n", "\r\n", "\r"});
      const bool decimal_comma = separator[0] != ',' && coin(random), fortran = coin(random),
                 capitals = coin(random);

      std::string text = "# densit\xe9" + end;
      for (Words fields : sheet)
      {
        for (std::string &field : fields)
        {
          const bool is_number = parse_number(field).has_value();
          for (char &c : field)
            if (is_number && c == '.' && decimal_comma)
              c = ',';
            else if (is_number && c == 'e' && fortran)
              c = 'D';
            else if (capitals)
              c = static_cast<char>(std::toupper(c));
        }
        text += join(fields, separator) + pick({"", "", separator, " ! 1 2, 3"}) + end +
                pick({"", "", end, separator + end, "# remark" + end});
      }
      if (coin(random))
        text.resize(text.size() - end.size());

      // The text is in Latin-1, whose bytes are also its code points.
      const int encoding = random() % 4;
      std::string bytes = encoding == 0 || coin(random)
                            ? ""
                            : Words{"\xef\xbb\xbf", "\xff\xfe", "\xfe\xff"}[encoding - 1];
      for (const char c : text)
        if (encoding < 2)
          bytes += encoding == 1 && c == '\xe9' ? "é" : std::string(1, c);
        else
          bytes += encoding == 2 ? std::string{c, 0} : std::string{0, c};
      return bytes;
    }

    void expect_same(const RadialModel &model, const Planet &planet, const bool has_q)
    {
      // The numbers are written in full, so only rounding is left; Qkappa from Qp magnifies it.
      const auto expect_near = [](const double value, const double expected)
      { EXPECT_NEAR(value, expected, 1e-10 * expected); };
      ASSERT_EQ(model.layers().size(), planet.size());
      for (int layer = 0; layer < model.n_layers(); ++layer)
      {
        EXPECT_EQ(model.layers()[layer].fluid, planet[layer][0].at("vsv") == 0);
        expect_near(model.layers()[layer].outer_radius, 1e3 * planet[layer].back().at("radius"));
        for (Knot knot : planet[layer])
        {
          const RadialProperties p = model.properties(layer, 1e3 * knot["radius"]);
          const auto modulus = [&](const char *speed)
          { return 1e9 * knot["rho"] * knot[speed] * knot[speed]; };
          expect_near(p.density, 1e3 * knot["rho"]);
          expect_near(p.A, modulus("vph"));
          expect_near(p.C, modulus("vpv"));
          expect_near(p.F, knot["eta"] * (modulus("vph") - 2 * modulus("vsv")));
          expect_near(p.L, modulus("vsv"));
          expect_near(p.N, modulus("vsh"));
          expect_near(p.inverse_q_kappa, has_q ? 1 / knot["qka"] : 0);
          expect_near(p.inverse_q_mu, has_q && knot["qmu"] > 0 ? 1 / knot["qmu"] : 0);
        }
      }
    }

    void damage(Random &random, std::string &bytes)
    {
      static const Words junk = {"-", "0", "1e308", "1e-320", " 1e150 ", "nan", "\n",         " ",
                                 ",", ";", "\"",    "#",      "(",       ".",   "99999999999"};
      const std::size_t place = random() % (bytes.size() + 1), length = random() % 200;
      switch (random() % 6)
      {
        case 0:
          bytes.resize(place);
          break;
        case 1:
          bytes.erase(place, length);
          break;
        case 2:
          bytes.insert(random() % (bytes.size() + 1), bytes.substr(place, length));
          break;
        case 3:
          bytes.replace(place, 1, 1, static_cast<char>(random()));
          break;
        case 4:
          bytes.insert(place, junk[random() % junk.size()]);
          break;
        default:
          // A whole field.
          const std::size_t start = std::min(bytes.find_first_of(" \n", place), bytes.size());
          bytes.replace(start, bytes.find_first_of(" \n", start + 1) - start,
                        " " + junk[random() % junk.size()]);
      }
    }
  } // namespace

  TEST(RandomPlanets, ReadBackTheSameInEveryFormatAndSpelling)
  {
    for (int seed = 0; seed < 200 * n_formats && !HasFailure(); ++seed)
    {
      Random random(seed);
      const auto format = Format(seed % n_formats);
      const Planet planet = random_planet(random, format);
      const std::string text = decode_text(spell(random, write(random, planet, format)), "planet");
      SCOPED_TRACE("seed " + std::to_string(seed) + "\n" + text);
      try
      {
        expect_same(parse_radial_model(text, "planet"), planet, format != Format::tvel);
      }
      catch (const InputError &error)
      {
        ADD_FAILURE() << error.what();
      }
    }
  }

  TEST(RandomPlanets, DamagedFilesAreRefusedByNameOrGiveASoundModel)
  {
    constexpr int n_files = 1000 * n_formats;
    int n_refused = 0;
    for (int seed = 0; seed < n_files; ++seed)
    {
      SCOPED_TRACE(seed);
      Random random(seed);
      const auto format = Format(seed % n_formats);
      const Sheet sheet = write(random, random_planet(random, format), format);
      std::string bytes = spell(random, sheet);
      // Damage to UTF-16 seldom gets past the decoder.
      if (seed % 4 != 0)
        bytes = decode_text(bytes, "planet");
      for (int n = 1 + random() % 3; n > 0; --n)
        damage(random, bytes);
      try
      {
        const RadialModel model = parse_radial_model(decode_text(bytes, "planet"), "planet");
        EXPECT_TRUE(std::isfinite(model.moment_of_inertia()) && model.mass() > 0);
        EXPECT_EQ(join(describe(model, 6.7e-11), "\n").find(" nan"), std::string::npos);
      }
      catch (const InputError &error)
      {
        EXPECT_EQ(std::string(error.what()).find("planet"), 0U) << error.what();
        ++n_refused;
      }
    }
    // Both outcomes must have been tried.
    EXPECT_GT(n_refused, n_files / 2);
    EXPECT_LT(n_refused, n_files);
  }
} // namespace globemodes
