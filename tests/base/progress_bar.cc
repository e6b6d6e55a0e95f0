#include <globemodes/base/progress_bar.h>

#include <gtest/gtest.h>

using namespace globemodes;

TEST(ProgressBar, FillsByTheForecastAndClaimsNoSharePastIt)
{
  EXPECT_EQ(progress_text(50, 200, "solve"),
            "[#####               ] 50 s of about 3 min 20 s: solve");
  EXPECT_EQ(progress_text(61, 40, ""), "[    >               ] 61 s, past the forecast of 40 s");
  EXPECT_EQ(progress_text(2, 0, "mesh"), "[        >           ] 2 s: mesh");
}
