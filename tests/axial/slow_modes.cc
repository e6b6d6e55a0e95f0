// Wobbles, g modes and inertial modes, against Rayleigh-Ritz on polynomials and closed forms.

#include "cases.h"
#include "support/tables.h"

namespace globemodes::testing
{
  namespace
  {
    constexpr double sidereal_day = 23.93447, jupiter_day = 9.92503649;

    double mhz_of(const double hours)
    {
      return 1 / (3.6 * hours);
    }

    /// In sidereal days.
    double period_in_space(const Mode &mode)
    {
      return 1 / (mode.frequency_mhz / mhz_of(sidereal_day) - 1);
    }

    // The table has five digits.
    TEST(WobblesParallel, UniformPlanetsHaveThoseOfTheTable)
    {
      for (const TableRow &row : table_rows("wobbles.txt"))
      {
        const ScratchDirectory folder;
        const double rate = mhz_of(row.number(4));
        const AxialModes found =
          solve(shells(folder, {{row.number(0), row.number(1), row.number(2), row.number(3)}}),
                spin(row.number(4)) + band(0, 1.5 * rate));
        ASSERT_EQ(found.set.modes.size(), 2U);
        EXPECT_NEAR(named(found, "CW").frequency_mhz / rate / row.number(5), 1, 3e-5);
        EXPECT_EQ(named(found, "CW").label.m, -1);
        EXPECT_EQ(named(found, "CW").kind, ModeKind::wobble);
        EXPECT_NEAR(named(found, "TOM").frequency_mhz / rate, 1, 1e-9);
      }
    }

    TEST(Wobbles, AReversedSpinReversesTheirOrders)
    {
      const ScratchDirectory folder;
      const std::string ball = shells(folder, {{3390, 3.93, 8, 4.5}});
      const AxialModes forward = solve(ball, spin(26) + band(0, 0.015)),
                       backward = solve(ball, spin(-26) + band(0, 0.015));
      for (const char *label : {"CW", "TOM"})
      {
        EXPECT_NEAR(named(backward, label).frequency_mhz / named(forward, label).frequency_mhz, 1,
                    1e-8);
        EXPECT_EQ(named(backward, label).label.m, -named(forward, label).label.m);
      }
    }

    // Hough's formula gives 219.36 days, to first order in a flattening of 4e-3.
    TEST(Wobbles, AFluidCoreInARigidShellNutatesAsHoughSays)
    {
      const ScratchDirectory folder;
      const AxialModes found =
        solve(shells(folder, {{3480, 5.5, 900, 0}, {6371, 5.5, 900, 500}}),
              spin(sidereal_day) + band(0.011, 0.012) + Keys{"Spectrum/Orders=1"});
      EXPECT_NEAR(period_in_space(named(found, "FCN")), 219.4, 0.003 * 219.4);
    }

    // A rigid shell that feels nothing of its core wobbles at Omega (C - A)/A_shell, with the whole
    // planet's C - A, to first order in the flattening. Such a stiff planet
    // leaves much rounding in the residuals.
    TEST(Wobbles, ARigidShellWobblesWithoutItsCores)
    {
      const ScratchDirectory folder;
      const std::string model =
        shells(folder, {{1221, 13, 900, 500}, {3480, 11, 900, 0}, {6371, 4.5, 900, 500}});
      AxialSolver solver(axial_task(parameters_of(model, spin(sidereal_day) + band(0, 0.001) +
                                                           Keys{"Spectrum/Orders=-1"}),
                                    true)
                           .value(),
                         world()); // NOLINT(bugprone-unchecked-optional-access)
      const ZonalField field = solver.zonal_field();
      const double of_shell = 8 * pi / 15 * 4500 * (std::pow(6371e3, 5) - std::pow(3480e3, 5)),
                   ratio = field.j[0] * solver.task.model.mass() *
                           std::pow(field.equatorial_radius, 2) / of_shell;
      EXPECT_NEAR(named(solver.solve(), "CW").frequency_mhz / mhz_of(sidereal_day) / ratio, 1,
                  0.01);
    }

    // Bos has 456.2 sidereal days for a PREM with rock in the place of its ocean.
    TEST(Wobbles, TheEarthHasItsFreeCoreNutation)
    {
      const AxialModes found = solve("prem-isotropic", spin(sidereal_day) + band(0, 0.012) +
                                                         Keys{"Spectrum/Orders=-1, 1"});
      EXPECT_NEAR(period_in_space(named(found, "FCN")), 456.2, 0.005 * 456.2);
      EXPECT_NEAR(named(found, "TOM").frequency_mhz / mhz_of(sidereal_day), 1, 1e-9);
      EXPECT_FALSE(found.set.complete);
    }

    // A wobble of a uniform ball is e - k q/2 of the spin, where k = 3/2 / (1 + 19 mu/(2 rho g R))
    // of an incompressible one. The formula is of first order in the flattening, which is 4e-3.
    TEST(Wobbles, CreepDampsTheChandlerWobbleAsItsLoveNumberSays)
    {
      const ScratchDirectory folder;
      const double G = 6.6723e-11, radius = 6371e3, density = 5500, mu = density * 5e3 * 5e3,
                   time = 1e8, rate = 2 * pi / 86400, g = 4 * pi / 3 * G * density * radius,
                   q = rate * rate * radius / g;
      Complex omega = q * rate;
      for (int step = 0; step < 50; ++step)
        omega = 1.25 * q * rate *
                (1. - 1. / (1. + 9.5 * mu / (1. + 1. / (Complex(0, time) * omega)) /
                                   (density * g * radius)));
      const Mode wobble =
        named(solve(shells(folder, {{6371, 5.5, 500, 5}}),
                    spin(24) + band(0, 0.001) +
                      Keys{format("Model/Rheology=all: maxwell viscosity=%g", mu * time)}),
              "CW");
      EXPECT_NEAR(wobble.frequency_mhz / to_mhz(omega.real()), 1, 0.01);
      EXPECT_NEAR(wobble.inverse_q / (2 * omega.imag() / omega.real()), 1, 0.02);
    }

    // The table's weakest modes are uncertain by 3e-5.
    TEST(GravityModes, AStablePolytropeHasThoseOfTheTable)
    {
      const AxialModes found =
        solve(source_file("tests/data/stable_polytrope.txt"),
              spin(jupiter_day) + band(0.085, 0.175) +
                Keys{"Spectrum/Orders=-4 to -2, 2 to 4", "Spectrum/Accuracy=1e-4"});
      for (const TableRow &row : table_rows("stable_polytrope_modes.txt"))
      {
        const Mode mode = nearest(found, std::stoi(row[1]), row.number(0));
        EXPECT_NEAR(mode.frequency_mhz / row.number(0), 1, 5e-5) << row[0];
        EXPECT_NEAR(mode.frequency_mhz, row.number(0),
                    2 * mode.error_mhz.value_or(0) + row.number(3) * row.number(0));
        EXPECT_EQ(mode.kind, row[2] == "g" ? ModeKind::gravity : ModeKind::seismic) << row[0];
      }
      EXPECT_EQ(found.signals.size(), found.set.modes.size());
    }

    // Its shape differs from section to section, since it lies among many weak g modes. The tide,
    // which is solved for without any modes, changes its sign there.
    TEST(GravityModes, TheStrongPartnerOfSaturnsFModeIsListed)
    {
      const std::string model = source_file("prm/models/stable_saturn.txt");
      const Mode mode =
        named(solve(model, spin(10.5606) + band(0.06, 0.067) + Keys{"Spectrum/Orders=-2"}), "-1G2");
      const double hours = 1 / (3.6 * mode.frequency_mhz);
      const std::vector<Response> found =
        tides(model, spin(10.5606) + Keys{"Spectrum/Accuracy=0.1"}, {1.005 * hours, 0.995 * hours});
      EXPECT_GT(row_of(found[0], -2).love.k.real(), 2);
      EXPECT_LT(row_of(found[1], -2).love.k.real(), -2);
    }

    // The table is the limit of a slow spin, from which this one departs by Omega^2 R^3/(G M) =
    // 1e-4.
    TEST(InertialModes, APolytropeHasThoseOfTheTable)
    {
      constexpr double hours = 300, radius = 7e7, centre = 4400;
      std::string text = "radius(km) density(g/cm3) pressure(GPa) N2\n";
      for (int i = 0; i <= 200; ++i)
      {
        const double x = pi * i / 200, density = i == 0     ? centre
                                                 : i == 200 ? 0
                                                            : centre * std::sin(x) / x;
        text += format("%.9g %.12g %.12g 0\n", i * radius / 2e5, density / 1e3,
                       2 * 6.6723e-11 * radius * radius / pi * density * density / 1e9);
      }
      const ScratchDirectory folder;
      const AxialModes found =
        solve(folder.write("polytrope.txt", text),
              spin(hours) + band(0, 2 * mhz_of(hours)) + Keys{"Spectrum/Orders=-2 to 2"});
      for (const TableRow &row : table_rows("inertial_modes.txt"))
      {
        const double ratio = row.number(3);
        const Mode mode =
          nearest(found, (ratio > 0 ? 1 : -1) * std::stoi(row[0]), std::abs(ratio) * mhz_of(hours));
        EXPECT_NEAR(mode.frequency_mhz / mhz_of(hours), std::abs(ratio), 1e-4);
        EXPECT_EQ(mode.label.label, row[1] == "1" ? "TOM" : "I" + row[1]);
      }
      EXPECT_EQ(nearest(found, 2, mhz_of(hours) * 2 / 3).label.family, "r");
    }
  } // namespace
} // namespace globemodes::testing
