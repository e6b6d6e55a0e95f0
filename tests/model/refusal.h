#pragma once

#include <globemodes/base/error.h>

#include <gtest/gtest.h>

namespace globemodes::testing
{
  /// Whether the action throws an InputError whose message holds these words.
  template <typename Action>
  ::testing::AssertionResult refuses(const Action &action, const std::string &words)
  {
    try
    {
      action();
    }
    catch (const InputError &error)
    {
      if (std::string(error.what()).find(words) != std::string::npos)
        return ::testing::AssertionSuccess();
      return ::testing::AssertionFailure() << "expected \"" << words << "\" in: " << error.what();
    }
    return ::testing::AssertionFailure() << "accepted; expected \"" << words << '"';
  }
} // namespace globemodes::testing
