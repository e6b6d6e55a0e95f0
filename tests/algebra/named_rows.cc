#include "distributed.h"

#include <globemodes/algebra/named_rows.h>

#include <gtest/gtest.h>

using namespace globemodes;
using namespace globemodes::testing;

TEST(NamedRowsParallel, AreFoundWhoeverHoldsThem)
{
  const auto name_of = [](const int row) { return 0x9e3779b97f4a7c15 * (row + 1); };
  const Layout layout = share_out(100, 1);
  std::vector<std::uint64_t> held, wanted;
  for (int i = 0; i < layout.n_local(); ++i)
    held.push_back(name_of(layout.first() + i));

  std::vector<int> rows;
  std::mt19937 random(mpi::rank(world()));
  for (int i = 0; i < 60; ++i)
  {
    const int row = random() % 120;
    wanted.push_back(name_of(row));
    rows.push_back(row < 100 ? row : -1);
  }
  EXPECT_EQ(find_names(wanted, held, world()), rows);
}
