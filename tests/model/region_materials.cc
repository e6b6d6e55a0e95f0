#include "refusal.h"

#include <globemodes/model/region_materials.h>

namespace globemodes
{
  TEST(RegionMaterials, NamesAndNumbersInSeismologistsUnits)
  {
    const auto materials =
      parse_region_materials("Outer core: rho=11 vp=9.3 vs=0; 2 : VS = 6.2, Rho=4.45,vp=1.13D1;");
    ASSERT_EQ(materials.size(), 2U);
    EXPECT_EQ(materials[0].region, "Outer core");
    EXPECT_TRUE(materials[0].fluid());
    EXPECT_DOUBLE_EQ(materials[0].kappa(), 11e3 * 9300 * 9300);
    EXPECT_EQ(materials[1].region, "2");
    EXPECT_FALSE(materials[1].fluid());
    EXPECT_DOUBLE_EQ(materials[1].density, 4450);
    EXPECT_DOUBLE_EQ(materials[1].vp, 11300);
    EXPECT_DOUBLE_EQ(materials[1].vs, 6200);
    EXPECT_TRUE(parse_region_materials(" ").empty());
  }

  TEST(RegionMaterials, FaultsNameTheRegionAndTheCause)
  {
    const std::vector<std::pair<std::string, std::string>> cases = {
      {"a: rho=3 vp=5 vs=4.5", "region 'a': vp = 5 and vs = 4.5 km/s give a negative bulk modulus"},
      {"a: rho=0 vp=5 vs=2", "region 'a': the density"},
      {"a: rho=3 vp=-5 vs=2", "region 'a': the P speed"},
      {"a: rho=3 vp=5 vs=-2", "region 'a': the S speed"},
      {"a: roh=3 vp=5 vs=2", "did you mean 'rho'"},
      {"a: rho=3 vp=5 vp=6 vs=2", "region 'a': vp is given twice"},
      {"a: rho=3 vp=5", "region 'a': vs is missing"},
      {"a: rho=3,3 vp=5 vs=2", "'3,3', which is not a number"},
      {"a: rho=3300 vp=5 vs=2", "the units are g/cm3 and km/s"},
      {"a: rho=3 vp=5 vs=2 b: rho=3 vp=5 vs=2", "';' between regions"},
      {"a: rho=3 vp=5 vs=2; A: rho=3 vp=5 vs=2", "region 'A' is given twice"},
      {"rho=3 vp=5 vs=2", "names no region"}};
    for (const auto &fault : cases)
      EXPECT_TRUE(testing::refuses([&] { parse_region_materials(fault.first); }, fault.second));
  }
} // namespace globemodes
