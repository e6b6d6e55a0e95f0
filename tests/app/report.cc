#include "program.h"

#include <globemodes/base/text.h>

#include <gtest/gtest.h>

#include <unistd.h>

#include <cstdlib>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  bool has_browser()
  {
    return std::system("command -v chromium >/dev/null") == 0;
  }

  /// The page once its scripts have run, with every choice in its menus made once. The test fails
  /// on any message of its console.
  std::string drawn_page(const ProgramFolder &folder)
  {
    folder.write("page.html", folder.read("output/report.html") + R"(<script>
      for (const menu of document.querySelectorAll('select'))
        for (const option of menu.options) { menu.value = option.value; menu.dispatchEvent(new Event('change')); }
      document.body.dataset.menus = 'tried';</script>)");
    const std::string command = "cd '" + folder.path().string() +
                                "' && timeout 200 chromium --headless --disable-gpu --disable-quic "
                                "--no-first-run --disable-background-networking "
                                "--disable-component-update --disable-sync --user-data-dir=profile "
                                "--enable-logging=stderr --dump-dom " +
                                (geteuid() == 0 ? "--no-sandbox " : "") +
                                "page.html >page.txt 2>console.txt";
    EXPECT_EQ(std::system(command.c_str()), 0) << folder.read("console.txt");
    EXPECT_FALSE(contains(folder.read("console.txt"), "CONSOLE")) << folder.read("console.txt");
    std::string page = folder.read("page.txt");
    EXPECT_TRUE(contains(page, R"(data-state="drawn" data-menus="tried")"));
    return page.substr(0, page.find("<script id="));
  }

  bool shows(const std::string &page, const std::string &section)
  {
    const std::size_t start = page.find("<section id=\"" + section + '"');
    return !contains(page.substr(start, page.find('>', start) - start), "hidden");
  }
} // namespace

TEST(Report, DrawsEverySectionAndKeepsAUsersTextAsText)
{
  if (!has_browser())
    GTEST_SKIP() << "needs chromium";
  const ProgramFolder folder;
  const std::string model = "<img src=x onerror=console.log(1)><!--.txt",
                    event = "</script><b>loud";
  folder.write(model, "radius[km] rho[g/cm3] vp[km/s] vs[km/s]\n0 5.5 10 5.8\n6371 5.5 10 5.8\n");
  folder.write("event", event + " 2000 1 0 0 0 10 20 100 60 0 0 1 -1 0 1 1 1 1e25\n");
  folder.write("stations", "A XX 30 100 0 0\nB XX 0 0 0 0\n");
  folder.write("data", "0S2 2 1 0.5 -0.3 0.1 0.1\n");
  folder.write("A.txt", "0 0\n600 1e-9\n1200 -2e-9\n1800 0\n");
  folder.expect_done({"seismograms", "ball.prm"},
                     {"Model/Radial model=" + model, "Rotation/Period=12", "Output/Kernels=1, 7",
                      "Model/Perturbation/Vs=0.01*Y(2,1)", "Comparison/Splitting functions=data",
                      "Comparison/Records=A.txt", "Seismograms/Source=event",
                      "Seismograms/Stations=stations"});
  const std::string page = drawn_page(folder);
  for (const char *section : {"spectrum", "shape", "branches", "splitting", "functions", "kernels",
                              "records", "seismograms", "model", "cost"})
    EXPECT_TRUE(shows(page, section)) << section;
  EXPECT_TRUE(contains(page, "Normal modes of &lt;img src=x"));
  EXPECT_TRUE(contains(page, "Event: &lt;/script&gt;&lt;b&gt;loud"));
  for (const char *text :
       {"0S2, m = -2", "Relief at 6371 km", "Predicted, without", "hours: misfit"})
    EXPECT_TRUE(contains(page, text)) << text;
  EXPECT_FALSE(contains(page, "NaN") || contains(page, "undefined") || contains(page, "<img"));
}

TEST(Report, DrawsLoveNumbersAndTheirHeat)
{
  if (!has_browser())
    GTEST_SKIP() << "needs chromium";
  const ProgramFolder folder;
  folder.expect_done({"love", "ball.prm"}, {"Model/Rheology=all: maxwell time=1e5*10^(z/6371)",
                                            "Forcing/Period=30", "Forcing/Eccentricity=0.01"});
  const std::string page = drawn_page(folder);
  EXPECT_TRUE(shows(page, "love") && shows(page, "tides") && !shows(page, "spectrum"));
  for (const char *text :
       {"Love numbers of ball", "Heat made under the surface", "W of heat in all", "orbit"})
    EXPECT_TRUE(contains(page, text)) << text;
  EXPECT_FALSE(contains(page, "NaN") || contains(page, "undefined") || contains(page, "null"));
}

// Y(2,1) is sqrt(15/(4 pi)) x z, and the rows are those of splitting.csv.
TEST(Report, MapsHaveTheConventionOfTheTables)
{
  if (!has_browser())
    GTEST_SKIP() << "needs chromium";
  const ProgramFolder folder;
  folder.write("data", "0T2 2 1 0.5 -0.3\n");
  folder.expect_done({"couple", "ball.prm"},
                     {"Comparison/Splitting functions=data", "Model/Perturbation/Vs=0.01*Y(2,1)"});
  folder.write("output/report.html", folder.read("output/report.html") + R"(<script>
    drawFunction(0, add(document.querySelector('header'), 'div'));
    const grid = synthesize([[2, 1, -Math.SQRT1_2, Math.SQRT2]], 4);
    byId('facts').textContent = `${grid[1][4].toFixed(4)} ${grid[1][6].toFixed(4)}`;</script>)");
  const std::string page = drawn_page(folder);
  EXPECT_TRUE(contains(page, ">0.5463 1.0925<"));
  EXPECT_TRUE(contains(page, "Observed, to"));
}

TEST(Report, ThreeHundredModesStayUnderTenMegabytes)
{
  const ProgramFolder folder;
  folder.expect_done({"radial", "prem"}, {"Spectrum/Highest frequency=5.5"});
  ASSERT_GT(folder.table("output/modes.csv").size(), 300U);
  const std::string page = folder.read("output/report.html");
  EXPECT_GT(page.size(), 4e6);
  EXPECT_LT(page.size(), 8e6) << "with room for the seismograms";
}

TEST(Report, RunsWithoutShapesOrModesDrawWhatTheyHave)
{
  if (!has_browser())
    GTEST_SKIP() << "needs chromium";
  const ProgramFolder folder;
  folder.expect_done({"couple", "ball.prm"}, {});
  const std::string coupled = drawn_page(folder);
  EXPECT_TRUE(shows(coupled, "splitting") && shows(coupled, "shape") && !contains(coupled, "NaN"));
  folder.expect_done({"radial", "ball.prm"}, {"Spectrum/Lowest frequency=0", "Output/Kernels=0S2"});
  const std::string radial = drawn_page(folder);
  EXPECT_TRUE(!shows(radial, "splitting") && shows(radial, "shape") && shows(radial, "kernels") &&
              !contains(radial, "NaN"));
  folder.expect_done({"ball.prm"}, {"Spectrum/Highest frequency=0.25"});
  EXPECT_FALSE(shows(drawn_page(folder), "spectrum"));
}
