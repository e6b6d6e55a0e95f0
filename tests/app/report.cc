// python/tests/test_report*.py drive the page in browsers. These tests need none.

#include "program.h"

#include <globemodes/base/text.h>

#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  nlohmann::json slot_of(const std::string &page, const std::string &slot)
  {
    const std::size_t first = page.find('>', page.find("<script id=\"" + slot + "-data\"")) + 1;
    return nlohmann::json::parse(page.substr(first, page.find("</script>", first) - first));
  }
} // namespace

TEST(Report, HoldsTheTablesAsTheyAreAndEveryRadialModeInLittleRoom)
{
  const ProgramFolder folder;
  folder.expect_done({"radial", "prem"}, {"Spectrum/Highest frequency=5.5"});
  const std::size_t n_modes = folder.table("output/modes.csv").size();
  ASSERT_GT(n_modes, 300U);
  const std::string page = folder.read("output/report.html");
  EXPECT_EQ(slot_of(page, "tables")["modes.csv"]["text"], folder.read("output/modes.csv"));
  EXPECT_EQ(slot_of(page, "pictures")["basis"]["curves"].size(), n_modes);
  EXPECT_LT(page.size(), 2e6);
}

TEST(Report, NoTextOfAUserEndsASlot)
{
  const ProgramFolder folder;
  const std::string model = "<!--<script>.txt", event = "</script><b>loud";
  folder.write(model, "radius[km] rho[g/cm3] vp[km/s] vs[km/s]\n0 5.5 10 5.8\n6371 5.5 10 5.8\n");
  folder.write("event", event + " 2000 1 0 0 0 10 20 100 60 0 0 1 -1 0 1 1 1 1e25\n");
  folder.write("stations", "A XX 30 100 0 0\n");
  folder.expect_done(
    {"seismograms", model},
    {"Seismograms/Modes=radial", "Seismograms/Source=event", "Seismograms/Stations=stations"});
  const std::string page = folder.read("output/report.html");
  EXPECT_EQ(slot_of(page, "seismograms")["event"], event);
  EXPECT_TRUE(contains(slot_of(page, "run")["summary"]["model"].get<std::string>(), model));
  EXPECT_FALSE(contains(page, event) || contains(page, "<!--"));
}
