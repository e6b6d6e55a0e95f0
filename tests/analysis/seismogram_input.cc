#include <globemodes/analysis/seismograms.h>
#include <globemodes/base/text.h>

#include <model/damage.h>
#include <model/refusal.h>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  const std::string cmt = " PDE 1996  3  1  0:33 16.40 -13.83 -67.56 637.0 6.9 6.8 "
                          "SOMEWHERE\nevent name:  A1\ntime shift: 29\n"
                          "Half Duration:\t20\nlatitude: -13.82\nlongitude: -67.25\ndepth: 647.1 # "
                          "km\n\nMrr: -7.59D+27\nMtt: 7.75e27\n"
                          "Mpp: -1.6e26\nMrt: -2.503e28\nMrp: 4.2e26\nMtp: -2.48e27\n",
                    mineos = "A1 1994 160 0 33 45.4 -13.82 -67.25 647.1 60 20 0 -7.59 7.75 -0.16 "
                             "-25.03 0.42 -2.48 1e27 0 0 0 0 0 0\n",
                    stations = "# name network\nAAK II 42.6 74.5 1645 30\nAAK 12 -5 200 0 0\nBJT "
                               "40 116 0.137 'A place 1 2'\n@ LHZ 0.1 0 0\n";
} // namespace

TEST(SeismogramInput, BothFormsOfAnEventAgree)
{
  for (const std::string &text : {cmt, mineos})
  {
    const Event event = parse_event(text, "file");
    ASSERT_EQ(event.sources.size(), 1U);
    const Source &source = event.sources[0];
    EXPECT_EQ(event.name, "A1");
    EXPECT_EQ(source.latitude, -13.82);
    EXPECT_EQ(source.half_duration, 20);
    EXPECT_DOUBLE_EQ(source.depth, 647.1e3);
    EXPECT_DOUBLE_EQ(source.moment[0], -7.59e20);
    EXPECT_DOUBLE_EQ(source.moment[3], -2.503e21);
  }
  EXPECT_EQ(parse_event(cmt + cmt, "file").sources.size(), 2U);
}

TEST(SeismogramInput, StationsOfBothFormsGetNamesOfTheirOwn)
{
  const std::vector<Station> all = parse_stations(stations, "file");
  ASSERT_EQ(all.size(), 3U);
  EXPECT_EQ(all[0].name + " " + all[1].name + " " + all[2].name, "II.AAK 12.AAK BJT");
  EXPECT_EQ(all[0].depth, 30);
  EXPECT_EQ(all[1].longitude, 200);
  EXPECT_EQ(all[2].latitude, 40);
  EXPECT_EQ(all[2].depth, 100);
}

TEST(SeismogramInput, FaultsAreRefusedWithTheirLine)
{
  for (const auto &fault : std::vector<std::pair<std::string, std::string>>{
         {cmt.substr(0, cmt.find("Mtp")), "line 13: the source that ends here has no line 'mtp:'"},
         {cmt + "Mrx: 1\n", "the nearest is 'mrr'"},
         {mineos + mineos, "line 2: a second event"},
         {"latitude: 95\ndepth: 1\n", "line 1: the latitude is 95"},
         {"A 1 2 3\n", "at least 19 fields"},
         {"# none\n", "is empty"}})
    EXPECT_TRUE(refuses([&] { parse_event(fault.first, "file"); }, fault.second));
  for (const auto &fault : std::vector<std::pair<std::string, std::string>>{
         {"../x XX 0 0 0 0\n", "cannot name a file"},
         {"A XX 0 0 0 0\nA XX 1 1 0 0\n", "line 2: the station 'A' is listed twice"},
         {"A XX 0 0\n", "line 1: write"},
         {"A XX 0 0 0 -5\n", "the depth is -5"},
         {"@ LHZ 0 0 0\n", "must follow its station"}})
    EXPECT_TRUE(refuses([&] { parse_stations(fault.first, "file"); }, fault.second));
}

TEST(SeismogramInput, DamageGivesOnlyInputErrors)
{
  for (const std::string &text : {cmt, mineos})
    expect_only_input_errors(text, [](const std::string &bytes)
                             { parse_event(decode_text(bytes, "file"), "file"); });
  expect_only_input_errors(stations, [](const std::string &bytes)
                           { parse_stations(decode_text(bytes, "file"), "file"); });
}
