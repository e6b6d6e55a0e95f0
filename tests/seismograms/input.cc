#include <globemodes/base/text.h>
#include <globemodes/seismograms/seismograms.h>

#include <model/refusal.h>
#include <support/files.h>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  const std::string
    title = " PDE 2020  3  1 12:30 10.50 -13.0 -66.0 33.0 6.9 6.8 SOMEWHERE\n",
    keys =
      "event name:  FIRST\ntime shift: 12\nHalf Duration:\t20\nlatitude: -14\nlongitude: -67\n"
      "depth: 600 # km\n\nMrr: -8D+27\nMtt: 8e27\nMpp: 0\nMrt: -2.5e28\nMrp: 1e27\nMtp: -2e27\n",
    cmt = title + keys,
    mineos = "FIRST 2020 61 12 30 10.5 -14 -67 600 60 20 0 -8 8 0 -25 1 -2 1e27 0 0 0 0 0 0\n";

  std::string shipped(const std::string &name)
  {
    return read_text_file(source_file("tests/data/" + name));
  }

  std::vector<Event> chosen(const std::string &text, const std::string &choice)
  {
    return choose_events(parse_events(text, "file"), choice, "file");
  }
} // namespace

TEST(SeismogramInput, AllFormsOfAnEventAgree)
{
  for (const std::string &text : {cmt, mineos, shipped("catalogue.ndk"), shipped("catalogue.xml")})
  {
    SCOPED_TRACE(text);
    const Event event = chosen(text, "first").at(0);
    ASSERT_EQ(event.sources.size(), 1U);
    const Source &source = event.sources[0];
    // By `date -u -d '2020-03-01 12:30:10' +%s`.
    EXPECT_EQ(event.origin_time(), 1583065810.5);
    EXPECT_EQ(event.pulses_as_in_mineos, text == mineos);
    EXPECT_EQ(source.time_shift, text == mineos ? 0 : 12);
    EXPECT_EQ(source.latitude, -14);
    EXPECT_EQ(source.longitude, -67);
    EXPECT_EQ(source.depth, 600e3);
    EXPECT_EQ(source.half_duration, 20);
    const std::array<double, 6> moment = {-8e20, 8e20, 0, -2.5e21, 1e20, -2e20};
    for (int k = 0; k < 6; ++k)
      EXPECT_DOUBLE_EQ(source.moment[k], moment[k]);
  }
}

TEST(SeismogramInput, FieldsOfAnNdkFileMayTouch)
{
  const Source source = chosen(shipped("catalogue.ndk"), "2").at(0).sources.at(0);
  EXPECT_EQ(source.shape, Source::Shape::boxcar);
  EXPECT_EQ(source.longitude, -140.25);
  EXPECT_DOUBLE_EQ(source.moment[0], -10.3e20);
  EXPECT_DOUBLE_EQ(source.moment[5], -13e20);
}

TEST(SeismogramInput, AForceHasItsFactorAlongItsDirection)
{
  const Source source = chosen(shipped("FORCESOLUTION"), "").at(0).sources.at(0);
  EXPECT_LT(norm(source.force - Vector3{-4e15, 0, 3e15}), 1);
  EXPECT_EQ(source.shape, Source::Shape::gaussian);
  EXPECT_EQ(source.time_shift, 7);
}

TEST(SeismogramInput, ACatalogueIsNotOneEarthquake)
{
  EXPECT_EQ(chosen(cmt + cmt, "").at(0).sources.size(), 2U) << "the parts of a finite source";
  const std::string two = cmt + " PDEW2020  3  2 12 30 10.5 0 0 0 0 0 THERE\n" + keys;
  for (const std::string &text : {two, mineos + mineos, shipped("catalogue.ndk")})
  {
    EXPECT_TRUE(
      refuses([&] { chosen(text, ""); }, "holds 2 events: 1 ('FIRST', day 61 of 2020), 2 ("));
    EXPECT_TRUE(refuses([&] { chosen(text, "3"); }, "picks no single event"));
    EXPECT_EQ(chosen(text, "each").size(), 2U);
  }
  EXPECT_EQ(chosen(two, "2").at(0).day, 62);
  EXPECT_EQ(chosen(two, "sum").at(0).sources.at(1).time_shift, 86400 + 12);
  EXPECT_EQ(chosen(shipped("catalogue.xml"), "each").size(), 1U);
  EXPECT_TRUE(
    refuses([] { chosen(shipped("catalogue.xml"), "4711"); }, "no moment tensor for '4711'"));
}

TEST(SeismogramInput, StationsOfAllFormsAgree)
{
  for (const std::string &text :
       {std::string("# name network\nA XX 40 116 200 0\nB XX -5 20 9 30\n"),
        shipped("stations.xml"),
        std::string("#Network|Station|Location|Channel\nXX|A||LHZ|40|116|200|0|0|-90\nXX|A||LHN|40|"
                    "116|200|0|0|0\nXX|B|00|LHZ|-5|20|9|30|0|-90\n")})
  {
    const std::vector<Station> all = parse_stations(text, "file");
    ASSERT_EQ(all.size(), 2U);
    EXPECT_EQ(all[0].network + all[0].name + all[1].name, "XXAB");
    EXPECT_EQ(all[0].latitude, 40);
    EXPECT_EQ(all[1].longitude, 20);
    EXPECT_EQ(all[1].depth, 30);
  }
  EXPECT_EQ(
    parse_stations("XX|A|40|116|0|A site, 7|1990-01-01T00:00:00|\n", "file").at(0).longitude, 116);

  const std::vector<Station> all = parse_stations(
    "AAK II 42.6 74.5 1645 30\nAAK 12 -5 200 0 0\nBJT 40 116 0.137 'A place 1 2'\n@ LHZ 100 0 0\n",
    "file");
  EXPECT_EQ(all.at(0).name + " " + all.at(1).name + " " + all.at(2).name, "II.AAK 12.AAK BJT");
  EXPECT_EQ(all[2].depth, 0) << "MINEOS ignores the depths of its channels";
}

TEST(SeismogramInput, XmlExpandsNoEntity)
{
  const ScratchDirectory folder;
  std::string text = shipped("stations.xml");
  text.replace(text.find(">116<"), 5, ">&east;<");
  for (const std::string &entity :
       {std::string("\"116\""), "SYSTEM \"" + folder.write("east", "116").string() + "\""})
    EXPECT_TRUE(refuses(
      [&]
      {
        parse_stations(
          "<!DOCTYPE a [<!ENTITY east " + entity + ">]>" + text.substr(text.find('\n')), "file");
      },
      "line 5: the longitude is '&east;'"));
}

TEST(SeismogramInput, FaultsAreRefusedWithTheirLine)
{
  const std::string ndk = shipped("catalogue.ndk"), xml = shipped("catalogue.xml");
  for (const auto &fault : std::vector<std::pair<std::string, std::string>>{
         {cmt.substr(0, cmt.find("Mtp")), "line 13: the source that ends here has no line 'mtp:'"},
         {cmt + "Mrx: 1\n", "the nearest is 'mrr'"},
         {" PDE 2020-Jan-01 noon -14 -67 600 8 8 NOWHERE\n" + keys, "line 1: the origin time"},
         {" PDE 2021 2 29 0 0 0 -14 -67 600 8 8 NOWHERE\n" + keys, "line 1: the origin time"},
         {ndk.substr(0, ndk.rfind("V10")), "cut short"},
         {xml.substr(0, 900), "not sound XML"},
         {shipped("stations.xml"), "and not QuakeML"},
         {"latitude: 95\ndepth: 1\n", "line 1: the latitude is 95"},
         {"A 1 2 3\n", "at least 19 fields"},
         {"# none\n", "is empty"}})
    EXPECT_TRUE(refuses([&] { parse_events(fault.first, "file"); }, fault.second));
  for (const auto &fault : std::vector<std::pair<std::string, std::string>>{
         {"../x XX 0 0 0 0\n", "cannot name a file"},
         {"A XX 0 0 0 0\nA XX 1 1 0 0\n", "line 2: the station 'A' is listed twice"},
         {"A XX 0 0\n", "line 1: write"},
         {"A XX 0 0 0 -5\n", "the depth is -5"},
         {"XX|A network|1990-01-01T00:00:00||7\n", "must list stations or channels"},
         {"@ LHZ 0 0 0\n", "must follow its station"}})
    EXPECT_TRUE(refuses([&] { parse_stations(fault.first, "file"); }, fault.second));
}
