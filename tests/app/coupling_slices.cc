// `couple` on wide bands, on named multiplets and with measured splitting functions.

#include "runs.h"

#include <globemodes/base/format.h>
#include <globemodes/coupling/splitting.h>

#include <gtest/gtest.h>

#include <set>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  using Rows = std::vector<std::map<std::string, std::string>>;

  Rows modes_of(const ProgramFolder &folder,
                const std::string &model,
                const Words &keys,
                const int n_ranks = 1)
  {
    folder.expect_done({"couple", model}, keys + Words{"Output/Mode shapes=0"}, n_ranks);
    return folder.table("output/modes.csv");
  }

  std::vector<double> numbers(const Rows &rows, const std::string &column = "frequency_mHz")
  {
    std::vector<double> values;
    for (const auto &row : rows)
      values.push_back(std::stod(row.at(column)));
    return values;
  }

  Rows only(Rows rows,
            const std::function<bool(const std::map<std::string, std::string> &)> &is_kept)
  {
    rows.erase(std::remove_if(rows.begin(), rows.end(), std::not_fn(is_kept)), rows.end());
    return rows;
  }

  const Words lumpy_and_spinning = {"Model/Perturbation/Vs=0.01*Y(2,1) + 0.02*Y(3,-2)*r/6371",
                                    "Model/Perturbation/Density from Vs=0.3", "Rotation/Period=24",
                                    "Spectrum/Accuracy=1e-4"};
} // namespace

// The ball has some 800 modes in this band, so it is cut in two. A narrow band across that cut is
// one slice, with other near multiplets.
TEST(CouplingSlices, MeetWithoutLosingAModeOnAnyNumberOfRanks)
{
  const ProgramFolder folder;
  const Words keys = lumpy_and_spinning + band(1.5, 2.5);
  const Rows wide = modes_of(folder, "ball", keys);
  ASSERT_GT(wide.size(), 750U);

  // Every multiplet is whole unless an end of the band cuts it, and has its splitting function.
  std::set<std::string> with_function;
  for (const auto &row : folder.table("output/splitting.csv"))
    with_function.insert(row.at("label"));
  for (const auto &row : folder.table("output/multiplets.csv"))
  {
    const std::string &label = row.at("label");
    EXPECT_EQ(with_function.count(label), 1U) << label;
    if (Interval{1.52, 2.48}.contains(std::stod(row.at("centre_mHz"))))
    {
      EXPECT_EQ(std::stoi(row.at("count")),
                2 * std::stoi(label.substr(label.find_first_of("ST") + 1)) + 1)
        << label;
    }
  }

  const Rows narrow = modes_of(folder, "ball", lumpy_and_spinning + band(2.05, 2.2)),
             same = only(wide,
                         [](const auto &row) {
                           return Interval{2.05, 2.2}.contains(std::stod(row.at("frequency_mHz")));
                         });
  ASSERT_EQ(narrow.size(), same.size());
  const std::vector<double> found = numbers(narrow), again = numbers(same),
                            bars = numbers(same, "error_mHz");
  for (std::size_t i = 0; i < found.size(); ++i)
    EXPECT_NEAR(found[i], again[i], bars[i]) << same[i].at("label");

  EXPECT_LT(worst_difference(numbers(modes_of(folder, "ball", keys, 2)), numbers(wide)), 1e-8);
}

// Both are within the accuracy of the truth.
TEST(CouplingSlices, NamedMultipletsAreThoseOfTheirBand)
{
  const ProgramFolder folder;
  const Rows named =
               modes_of(folder, "prem", lumpy_and_spinning + Words{"Coupling/Multiplets=0S2, 0t4"}),
             all = modes_of(folder, "prem", lumpy_and_spinning + band(0.25, 1)),
             same = only(all, [](const auto &row)
                         { return row.at("label") == "0S2" || row.at("label") == "0T4"; });
  ASSERT_EQ(named.size(), 14U);
  EXPECT_LT(worst_difference(numbers(named), numbers(same)), 1e-4);
  EXPECT_LT(worst_difference(numbers(named, "Q"), numbers(same, "Q")), 3e-3);

  const Words command = {"couple", "prem"};
  folder.expect_refusal(command, {"Coupling/Multiplets=0S2, 3X2"},
                        "'3X2' is not the label of a multiplet");
  for (const char *label : {"0T0", "0S1"})
    folder.expect_refusal(command, {std::string("Coupling/Multiplets=") + label},
                          "is no multiplet of this planet");
  folder.expect_refusal({"couple", "ball"}, {"Coupling/Multiplets=0C2"},
                        "is no multiplet of this planet");
  folder.expect_refusal(command, band(0.2, 1) + Words{"Coupling/Multiplets=13S2"},
                        "outside the band");
}

// The 3-D solver gave these for prm/slichter.prm, with error bars of 1.2e-5.
TEST(CouplingSlices, TheUndertonesMoveTheSlichterTriplet)
{
  const ProgramFolder folder;
  const Rows triplet = modes_of(folder, source_file("prm/slichter.prm"), {});
  const std::vector<double> meshed = {0.04643036, 0.05239473, 0.05829700}, found = numbers(triplet);
  ASSERT_LT(worst_difference(found, meshed), 1e-3);
  for (std::size_t i = 0; i < found.size(); ++i)
    EXPECT_NEAR(found[i], meshed[i], 2 * numbers(triplet, "error_mHz")[i]);
}

// A zonal c_20 moves singlet m of degree 2 by c_20 sqrt(5/4 pi) (2 - m^2)/7, and the imaginary part
// of c_00 adds that over sqrt(4 pi) to f/2Q. The model's own structure must not count.
TEST(MeasuredSplitting, GivesTheSingletsOfItsMatrix)
{
  const ProgramFolder folder;
  folder.write("data.txt", "0S2 0 0 1.5 0.8\n0S2 2 0 6 0\n40S2 2 0 1 0\n");
  const Words keys = {"Coupling/Multiplets=0S2", "Coupling/Self-coupling=true"},
              measured = {"Coupling/Splitting functions=data.txt",
                          "Model/Perturbation/Vs=0.01*Y(2,2)"};
  const double centre = numbers(modes_of(folder, "ball", keys))[0];
  const Rows found = modes_of(folder, "ball", keys + measured);
  std::vector<double> exact;
  for (const int m : {2, 2, 1, 1, 0})
    exact.push_back(centre +
                    1e-3 * (1.5 + 6 * std::sqrt(5.) * (2 - m * m) / 7) / std::sqrt(4 * pi));
  // What is left is of second order in the decay.
  EXPECT_LT(worst_difference(numbers(found), exact), 1e-6);
  for (const auto &row : found)
    EXPECT_NEAR(centre / (2 * std::stod(row.at("Q"))) / (0.8e-3 / std::sqrt(4 * pi)), 1, 0.015);
  folder.expect_refusal({"couple", "ball"}, band(0.5, 0.6) + measured, "none of its multiplets");
}

// A model's own functions must give its singlets again, with the spin and its figure put back. The
// products of those with the structure are left, which are under 1% of the splitting.
TEST(MeasuredSplitting, OfAModelStandsForThatModel)
{
  const ProgramFolder folder;
  const Words keys = band(0.45, 0.7) + Words{"Rotation/Period=24", "Coupling/Self-coupling=true"};
  const std::vector<double> of_model = numbers(
    modes_of(folder, "prem",
             keys + Words{"Model/Perturbation/Vs=0.02*Y(2,1) - 0.03*Y(4,-3) + 0.02*Y(2,-2)"}));
  const std::string table = folder.read("output/splitting.csv");
  folder.write("data.csv", table);
  const double splitting = worst_difference(numbers(modes_of(folder, "prem", keys)), of_model);
  for (const char *alone : {"true", "false"})
  {
    const Rows found = modes_of(folder, "prem",
                                keys + Words{"Coupling/Splitting functions=data.csv",
                                             std::string("Coupling/Self-coupling=") + alone});
    const SplittingMisfit fit =
      misfit_of(parse_splitting_functions(table, "data"),
                parse_splitting_functions(folder.read("output/splitting.csv"), "found"));
    // Full coupling adds the second order of the flattening.
    EXPECT_LT(std::sqrt(fit.misfit), 0.02) << alone;
    if (alone[0] == 't')
    {
      EXPECT_LT(worst_difference(numbers(found), of_model), 0.01 * splitting);
    }
  }
}
