#include <globemodes/base/text.h>
#include <globemodes/output/tables.h>

#include <gtest/gtest.h>

using namespace globemodes;

namespace
{
  using Words = std::vector<std::string>;

  Mode singlet(const double frequency, const std::string &label, const int m, const double purity)
  {
    Mode mode;
    mode.frequency_mhz = frequency;
    mode.residual = 2e-9;
    mode.error_mhz = 1e-4 * (m + 2);
    mode.label.label = label;
    mode.label.m = m;
    mode.label.m_is_meaningful = !label.empty();
    mode.label.purity = purity;
    return mode;
  }

  /// A whole triplet, a mode without a label, and one coupled singlet of a quintuplet.
  ModeSet example()
  {
    ModeSet set;
    set.rotating = true;
    set.modes = {singlet(0.299, "1S1", -1, 0.99), singlet(0.3, "1S1", 0, 0.98),
                 singlet(0.301, "1S1", 1, 0.99), singlet(0.4, "", 0, 0),
                 singlet(0.51234567891, "0T2", 2, 0.6)};
    set.modes[3].error_mhz.reset();
    set.modes[4].label.partners = {{"0S3", 0.3}, {"1S3", 0.1}};
    set.multiplets = {{"1S1", 1, 0, {0, 1, 2}, 0.3, 0.002, 0.98, {{1e-4, 3e-3, -2e-5}}},
                      {"0T2", 2, 1, {4}, 0.51234567891, 0, 0.6, {}}};
    return set;
  }

  void add_gravity_waves(ModeSet &set, const int count)
  {
    for (int i = 0; i < count; ++i)
      set.modes.emplace_back(singlet(0.6 + 0.01 * i, "", 0, 0)).kind = ModeKind::gravity;
  }
} // namespace

TEST(Tables, ModesHaveTenDigitsAndBlanksForWhatIsUnknown)
{
  const Words lines = split_lines(modes_csv(example()));
  ASSERT_EQ(lines.size(), 6U);
  EXPECT_EQ(
    lines[0],
    "index,frequency_mHz,residual,error_mHz,kind,label,m,purity,partners,Q,uncorrected_mHz,family,"
    "period_days,inertial_period_days");
  EXPECT_EQ(lines[1], "1,0.2990000000,2.000e-09,1.000e-04,seismic,1S1,-1,0.990000,,,,,,");
  EXPECT_EQ(lines[4], "4,0.4000000000,2.000e-09,,seismic,,,0.000000,,,,,,");
  EXPECT_EQ(lines[5],
            "5,0.5123456789,2.000e-09,4.000e-04,seismic,0T2,2,0.600000,0S3:0.300 1S3:0.100,,,,,");
}

TEST(Tables, MultipletsHaveSplittingParametersOnlyWithRotation)
{
  ModeSet set = example();
  EXPECT_EQ(split_lines(multiplets_csv(set)),
            (Words{"label,count,centre_mHz,width_mHz,a,b,c",
                   "1S1,3,0.3000000000,2.000000e-03,1.000000e-04,3.000000e-03,-2.000000e-05",
                   "0T2,1,0.5123456789,0.000000e+00,,,"}));
  set.rotating = false;
  EXPECT_EQ(split_lines(multiplets_csv(set))[1], "1S1,3,0.3000000000,2.000000e-03");
}

TEST(Tables, TerminalGroupsSingletsAndMarksDoubt)
{
  const Words lines = closing_table(example());
  ASSERT_EQ(lines.size(), 5U);
  const auto squeezed = [&](const int i) { return join(split_fields(lines[i]), " "); };
  EXPECT_EQ(squeezed(1), "1S1 3 0.300000 2.000 0.300 0.980 0.100 3.000 -0.020");
  EXPECT_EQ(squeezed(2), "mode 4 1 0.400000");
  EXPECT_EQ(squeezed(3), "0T2 * 1 of 5 0.512346 0.400 0.600 coupled to 0S3 (30%), 1S3 (10%)");
  EXPECT_EQ(squeezed(4).substr(0, 18), "* a doubtful label");
  EXPECT_TRUE(closing_table(ModeSet()).empty());
}

TEST(Tables, TerminalSumsUpManyGravityWaves)
{
  ModeSet few = example(), many = example();
  add_gravity_waves(few, 3);
  add_gravity_waves(many, 21);
  EXPECT_EQ(closing_table(few).size(), 8U);
  const Words lines = closing_table(many);
  ASSERT_EQ(lines.size(), 6U);
  EXPECT_EQ(trim(lines[4]), "and 21 gravity waves from 0.600000 to 0.800000 mHz");
}
