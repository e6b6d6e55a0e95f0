// Tides with the Coriolis force in the fluids.

#include "cases.h"
#include "support/tables.h"

namespace globemodes::testing
{
  namespace
  {
    constexpr double sidereal_day = 23.93447;

    TEST(AxialTidesParallel, APolytropeHasThoseOfTheTable)
    {
      const std::vector<double> hours = {4.5, 6.476, 11};
      const std::vector<Response> found =
        tides(source_file("tests/data/polytrope.txt"),
              spin(9.92503649) + Keys{"Spectrum/Accuracy=1e-4"}, hours);
      for (const TableRow &row : table_rows("polytrope_tides.txt"))
        for (const int degree : {2, 4})
        {
          const LoveRow ours =
            row_of(found[std::find(hours.begin(), hours.end(), row.number(0)) - hours.begin()],
                   std::stoi(row[1]), degree);
          EXPECT_NEAR(ours.love.k.real(), row.number(1 + degree / 2), std::min(ours.error, 1e-4));
        }
    }

    // Bos's h and k of O1, P1, K1 and phi1. His potential has another radius, which the ratios
    // lack.
    TEST(AxialTides, TheEarthsDiurnalTidesFeelItsCoreNutation)
    {
      const std::vector<Response> found =
        tides("prem-isotropic", spin(sidereal_day), {25.81934, 24.06589, sidereal_day, 23.80448});
      const std::array<double, 4> h = {0.59626, 0.57523, 0.51490, 0.65457},
                                  k = {0.29384, 0.28326, 0.25302, 0.32312};
      for (int i = 1; i < 4; ++i)
      {
        const LoveNumbers love = row_of(found[i], 1).love, o1 = row_of(found[0], 1).love;
        EXPECT_NEAR((love.h / o1.h).real() / (h[i] / h[0]), 1, 0.005);
        EXPECT_NEAR((love.k / o1.k).real() / (k[i] / k[0]), 1, 0.005);
      }
    }

    TEST(AxialTides, AtRestTheyAreThoseOfTheRadialSolver)
    {
      const ScratchDirectory folder;
      const std::string name = shells(folder, {{3480, 11, 9, 0}, {6371, 4.5, 11, 6}});
      const Keys keys = {"Model/Rheology=3480 to 6371: maxwell viscosity=1e15",
                         "Spectrum/Accuracy=1e-6"};
      const Parameters parameters = parameters_of(name, keys);
      const std::optional<RadialModel> model = read_model(parameters.model);
      if (!model)
        FAIL();
      const Response found = tides(name, keys, {2})[0];
      const RadialResponse exact = radial_responses(*model, read_rheology(parameters.model, *model),
                                                    6.6723e-11, found.forcing, {2}, 1e-7)[0];
      for (int m = -2; m <= 2; ++m)
      {
        EXPECT_LT(row_of(found, m).love.distance(exact.love), 1e-6);
        EXPECT_NEAR(found.heat_of(single_order(2, m)) / exact.heat, 1, 1e-5);
      }
    }

    // On a rigid planet a thin ocean of depth H has k = w s/(1 - w s), with w = (3/5) rho_w/rho and
    // s = 1/(1 - omega^2 R^2/(6 g H')). Its floor holds it back as if its depth were H' = H - d
    // tanh(H/d), where d = sqrt(nu/(i omega)). That is of first order in H/R = 2e-3, which the
    // resonance amplifies.
    TEST(AxialTides, ViscosityBoundsTheResonanceOfAnOcean)
    {
      const ScratchDirectory folder;
      const double radius = 1002e3, depth = 2e3,
                   density = 3000 - 2000 * (1 - std::pow(1000 / 1002., 3)),
                   g = 4 * pi / 3 * 6.6723e-11 * density * radius,
                   omega = 0.85 * std::sqrt(6 * g * depth) / radius, w = 0.6 * 1000 / density;
      for (const double viscosity : {0.1, 100.})
      {
        const Complex d = std::sqrt(viscosity / Complex(0, omega)),
                      s = 1. / (1. - std::pow(omega * radius, 2) /
                                       (6 * g * (depth - d * std::tanh(depth / d)))),
                      exact = w * s / (1. - w * s);
        const Complex k =
          row_of(tides(shells(folder, {{1000, 3, 900, 500}, {1002, 1, 100, 0}}),
                       {"Model/Ocean=meshed", format("Forcing/Viscosity=%g", viscosity)},
                       {2 * pi / omega / 3600})[0],
                 2)
            .love.k;
        EXPECT_NEAR(k.real() / exact.real(), 1, 0.05) << k << exact;
        EXPECT_NEAR(k.imag() / exact.imag(), 1, 0.1) << k << exact;
      }
    }

    // A tide that does not turn the planet can only lose energy, and its work is what the potential
    // shows.
    TEST(AxialTides, ABuriedOceanTurnsTheTidesWorkIntoHeat)
    {
      const ScratchDirectory folder;
      const Response found =
        tides(shells(folder, {{190, 2.4, 4, 2}, {230, 1, 1.5, 0}, {252, 0.93, 3.9, 1.9}}),
              spin(32.9) + Keys{"Forcing/Viscosity=100"}, {32.9})[0];
      double work = 0, heat = 0;
      for (const int m : {-2, 2})
      {
        EXPECT_LT(row_of(found, m).love.k.imag(), 0);
        work += work_of(found.forcing, 2, row_of(found, m).love, 252e3, 6.6723e-11);
        heat += found.heat_of(single_order(2, m));
      }
      EXPECT_NEAR(work / heat, 1, 0.01);
    }
  } // namespace
} // namespace globemodes::testing
