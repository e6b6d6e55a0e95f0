#pragma once

#include <globemodes/base/error.h>

#include <gtest/gtest.h>

#include <functional>
#include <random>

namespace globemodes::testing
{
  /// Cuts and overwrites the bytes in seeded ways. `read` must return or throw InputError.
  inline void expect_only_input_errors(const std::string &bytes,
                                       const std::function<void(const std::string &)> &read)
  {
    const std::vector<std::string> pieces = {
      "\n", " ", ",", ";", "-", "0", "#", "(", "=", "e300", "999999999", "nan", "\x7f\xff\xff\xff"};
    std::mt19937 random(bytes.size());
    int n_refused = 0;
    for (int trial = 0; trial < 300; ++trial)
    {
      std::string damaged = bytes;
      const std::size_t reach =
        trial % 2 == 0 ? bytes.size() : std::min<std::size_t>(bytes.size(), 400);
      const std::size_t place = random() % reach;
      const std::string &piece = pieces[random() % pieces.size()];
      damaged.replace(place, trial % 10 == 0 ? bytes.size() : piece.size(), piece);
      try
      {
        read(damaged);
      }
      catch (const InputError &)
      {
        ++n_refused;
      }
    }
    EXPECT_GT(n_refused, 0);
  }
} // namespace globemodes::testing
