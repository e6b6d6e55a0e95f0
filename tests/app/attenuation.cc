#include "runs.h"
#include "support/tables.h"

#include <globemodes/base/format.h>
#include <globemodes/base/text.h>
#include <globemodes/base/units.h>

#include <gtest/gtest.h>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  /// The built-in ball as a MINEOS card, with Q_kappa = Q_mu = q and this reference period.
  std::string ball_card(const double q, const double period)
  {
    std::string text = format("ball\n1 %g 1\n4 0 0\n", period);
    for (const double radius : {0., 2000e3, 4000e3, 6371e3})
      text += format("%.0f. 5510. 10000. 5773.5 %g %g 10000. 5773.5 1.\n", radius, q, q);
    return text;
  }

  /// Compares each row of modes.csv with MINEOS's multiplet of its label.
  void expect_mineos(const ProgramFolder &folder,
                     const std::size_t n_rows,
                     const double in_frequency,
                     const double in_q)
  {
    std::map<std::string, Words> table;
    for (const std::string &line : split_lines(read_bytes(source_file("tests/data/prem_q.txt"))))
      if (const Words fields = split_fields(line); fields.at(0) != "#")
        table[fields[1] + fields[0] + fields[2]] = fields;
    std::vector<double> frequencies, qualities;
    for (const auto &row : folder.table("output/modes.csv"))
    {
      frequencies.push_back(std::stod(table.at(row.at("label"))[3]));
      qualities.push_back(std::stod(table.at(row.at("label"))[4]));
    }
    EXPECT_EQ(frequencies.size(), n_rows);
    EXPECT_LT(worst_difference(folder.column("output/modes.csv", "frequency_mHz"), frequencies),
              in_frequency);
    EXPECT_LT(worst_difference(folder.column("output/modes.csv", "Q"), qualities), in_q);
  }

  /// A ball whose 1/Q in shear falls linearly from 1/15 at the centre to 1/300 at the surface, with
  /// lumps and the Coriolis force.
  Words lossy_ball(const ScratchDirectory &folder)
  {
    std::string card = "ball\n0 1000 1\n11 0 0\n";
    for (int i = 0; i <= 10; ++i)
      card += format("%.0f 5510 10000 5773.5 0 %.8f\n", 637100. * i,
                     1 / (1. / 15 + (1. / 300 - 1. / 15) * i / 10));
    return {"Model/Radial model=" + folder.write("lossy.card", card).string(),
            "Model/Perturbation/Vs=0.04*x*z/6371^2+0.02*y/6371",
            "Rotation/Period=24",
            "Rotation/Figure=as given",
            "Rotation/Centrifugal potential=false",
            "Gravity/Approximation=none"};
  }

  /// The lowest modes of a wide band must be those of a narrow one, whose ends lie in gaps.
  void expect_same_in_both_bands(const Words &command,
                                 const Words &keys,
                                 const Interval &narrow,
                                 const Interval &wide)
  {
    const ProgramFolder folder;
    folder.expect_done(command + Words{"-o", "narrow"}, keys + band(narrow.lower, narrow.upper));
    folder.expect_done(command + Words{"-o", "wide"}, keys + band(wide.lower, wide.upper));
    const auto found = folder.table("narrow/modes.csv");
    auto again = folder.table("wide/modes.csv");
    const auto number = [](const auto &row, const char *name) { return std::stod(row.at(name)); };
    again.erase(std::remove_if(again.begin(), again.end(),
                               [&](const auto &row)
                               { return !narrow.contains(number(row, "frequency_mHz")); }),
                again.end());
    ASSERT_EQ(found.size(), again.size());
    ASSERT_GT(found.size(), 5U);
    for (std::size_t i = 0; i < found.size(); ++i)
    {
      // A run without error bars is held to those of the mesh at its finest.
      const double bar = found[i].at("error_mHz").empty()
                           ? 1e-5 * number(found[i], "frequency_mHz")
                           : std::max(number(found[i], "error_mHz"), number(again[i], "error_mHz"));
      EXPECT_NEAR(number(found[i], "frequency_mHz"), number(again[i], "frequency_mHz"), bar)
        << found[i].at("label");
      EXPECT_NEAR(number(found[i], "Q") / number(again[i], "Q"), 1, 3e-3) << found[i].at("label");
    }
  }
} // namespace

TEST(Attenuation, ALossyBallHasTheRootsOfRayleighRitz)
{
  const ScratchDirectory folder;
  const Outcome ball =
    run("ball", lossy_ball(folder) + band(0.2, 0.6) + Words{"Spectrum/Accuracy=2e-5"});
  std::vector<double> frequencies, qualities, found;
  for (const TableRow &row : table_rows("attenuating_ball.txt"))
  {
    frequencies.push_back(row.number(0));
    qualities.push_back(row.number(1));
  }
  for (const Mode &mode : ball.modes)
    found.push_back(1 / mode.inverse_q);
  EXPECT_LT(worst_difference(ball.frequencies(), frequencies), 2e-5);
  EXPECT_LT(worst_difference(found, qualities), 3e-3);
  expect_honest_estimates(ball.modes, frequencies);
}

// Without gravity, one Q for both moduli makes omega^2 = omega_0^2 (1 + L(omega)/Q) on any mesh.
// The tolerance is that of the roots, and ten times the digits of the table.
TEST(Attenuation, AUniformQGivesTheRootsOfItsLaw)
{
  constexpr double q = 40, period = 10;
  const ProgramFolder folder;
  folder.write("q.card", ball_card(q, period));
  const Words keys = {"Model/Radial model=q.card", "Gravity/Approximation=none",
                      "Spectrum/Highest frequency=0.42"};
  for (const Words &command : {Words{"radial", "ball.prm"}, {"ball.prm"}, {"couple", "ball.prm"}})
  {
    folder.expect_done(command, keys + Words{"Model/Attenuation=false"});
    std::vector<double> frequencies = folder.column("output/modes.csv", "frequency_mHz"), qualities;
    for (double &frequency : frequencies)
    {
      Complex root = frequency;
      for (int iteration = 0; iteration < 8; ++iteration)
        root =
          frequency * std::sqrt(1. + 2 / (pi * q) * std::log(Complex(0, 1e-3) * root * period));
      frequency = root.real();
      qualities.push_back(root.real() / (2 * root.imag()));
    }
    folder.expect_done(command, keys);
    EXPECT_LT(worst_difference(folder.column("output/modes.csv", "frequency_mHz"), frequencies),
              1e-6)
      << command[0];
    EXPECT_LT(worst_difference(folder.column("output/modes.csv", "Q"), qualities), 1e-4)
      << command[0];
  }
}

// 3S1 and 1S3 mix strongly, and have a Q of 800 and of 280.
TEST(Attenuation, CoupledModesDoNotDependOnTheBand)
{
  expect_same_in_both_bands({"couple", source_file("prm/earth.prm")},
                            {"Coupling/Cut-off frequency=1.5"}, {0.9, 0.96}, {0.25, 1.3});
}

// On one mesh, since a wider band would get a finer one.
TEST(LongAttenuation, TheEarthsModesDoNotDependOnTheBand)
{
  expect_same_in_both_bands({source_file("prm/earth.prm")},
                            {"Mesh/Generator=layered", "Mesh/Cell size=4000",
                             "Mesh/Discontinuities=fluid only",
                             "Discretization/Polynomial degree=4",
                             "Discretization/Reference correction=true", "Output/Mode shapes=0"},
                            {0.9, 0.96}, {0.25, 1.2});
}

// To first order the Coriolis force adds m chi Omega to omega, and leaves the decay rate as it is.
// So Q goes as the frequency.
TEST(Attenuation, RotationChangesQByTheSplitting)
{
  const ProgramFolder folder;
  folder.expect_done({"couple", "prem"},
                     band(0.25, 0.35) +
                       Words{"Rotation/Period=23.9345", "Coupling/Cut-off frequency=0.8"});
  const std::vector<double> f = folder.column("output/modes.csv", "frequency_mHz"),
                            q = folder.column("output/modes.csv", "Q");
  ASSERT_EQ(f.size(), 5U);
  // The second order is the square of the splitting of 3%.
  EXPECT_NEAR(q[4] / q[0], f[4] / f[0], 3e-3);
}

// Without gravity, one Q for both moduli scales every omega^2 by 1 + 2 ln(f T)/(pi Q), and is every
// mode's Q. The tolerance is the neglected second order, (ln(f/f_ref)/Q)^2 or less.
TEST(Attenuation, AUniformQScalesEveryFrequency)
{
  constexpr double q = 80;
  const ProgramFolder folder;
  for (const Words &command : {Words{"radial", "ball.prm"}, {"ball.prm"}, {"couple", "ball.prm"}})
  {
    const Words keys = {"Model/Radial model=q.card", "Gravity/Approximation=none",
                        "Solver/Tolerance=1e-6"};
    const auto run_with = [&](const double period, const Words &more)
    {
      folder.write("q.card", ball_card(q, period));
      folder.expect_done(command, keys + more);
      return folder.column("output/modes.csv", "frequency_mHz");
    };
    const std::vector<double> elastic = run_with(10, {"Model/Attenuation=false"});
    EXPECT_EQ(folder.table("output/modes.csv").at(0).at("Q"), "");
    std::vector<double> dispersed = elastic;
    for (std::size_t i = 0; i < elastic.size(); ++i)
      for (int iteration = 0; iteration < 5; ++iteration)
        dispersed[i] =
          elastic[i] * std::sqrt(1 + 2 / (pi * q) * std::log(1e-3 * dispersed[i] * 10));
    EXPECT_LT(worst_difference(run_with(10, {"Model/Attenuation=first order"}), dispersed), 4e-5);

    // A negative reference period gives Q without dispersion. The strains of the 3-D modes have a
    // coarser quadrature than their stiffness.
    EXPECT_LT(worst_difference(run_with(-1, {"Model/Attenuation=first order"}), elastic), 1e-9);
    EXPECT_LT(worst_difference(folder.column("output/modes.csv", "Q"),
                               std::vector<double>(elastic.size(), q)),
              command.size() == 1 ? 5e-3 : 1e-5);
  }
}

// The same in a wide band, far from the reference period. The move is 3e-3. The tolerance is its
// square and 5e-3 of it, for the quadrature of Q in 3-D. The softening of the moduli makes 2e-4.
TEST(Attenuation, TheDispersionAllowsForTheSoftenedModuli)
{
  constexpr double q = 60;
  const ProgramFolder folder;
  folder.write("q.card", ball_card(q, 1));
  for (const Words &command : {Words{"radial", "ball.prm"}, {"ball.prm"}})
  {
    const auto gravest = [&](const std::string &attenuation)
    {
      folder.expect_done(command,
                         {"Model/Radial model=q.card", "Gravity/Approximation=none",
                          "Spectrum/Highest frequency=0.8", "Model/Attenuation=" + attenuation});
      return folder.column("output/modes.csv", "frequency_mHz").at(0);
    };
    const double elastic = gravest("false");
    double exact = elastic;
    for (int iteration = 0; iteration < 5; ++iteration)
      exact = elastic * std::sqrt(1 + 2 / (pi * q) * std::log(1e-3 * exact));
    EXPECT_NEAR(gravest("first order") / exact, 1, 3e-5) << command[0];
  }
}

TEST(Attenuation, AQTooLowForTheLawIsRefused)
{
  const ProgramFolder folder;
  folder.write("q.card", ball_card(3, 1));
  folder.expect_refusal({"radial", "ball.prm"}, {"Model/Radial model=q.card"}, "Q is so low");
}

// The tolerances of these two are those that the manual promises.
TEST(Attenuation, RadialPremMatchesMineos)
{
  const ProgramFolder folder;
  folder.expect_done({"radial", prem_without_ocean(folder)},
                     {"Spectrum/Lowest frequency=0.04", "Spectrum/Highest frequency=2",
                      "Model/Attenuation=first order"});
  expect_mineos(folder, 57, 1e-4, 1e-2);
}

TEST(LongAttenuation, PremInThreeDimensionsMatchesMineos)
{
  const ProgramFolder folder;
  folder.expect_done({prem_without_ocean(folder)},
                     {"Spectrum/Lowest frequency=0.04", "Spectrum/Highest frequency=1",
                      "Output/Mode shapes=0", "Model/Attenuation=first order"});
  expect_mineos(folder, 91, 1e-3, 3e-2);
}
