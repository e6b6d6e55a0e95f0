#pragma once

namespace globemodes
{
  /// An interval of the real line.
  struct Interval
  {
    double lower = 0, upper = 0;

    bool contains(const double x) const { return x >= lower && x <= upper; }
    double centre() const { return (lower + upper) / 2; }
    double width() const { return upper - lower; }
  };
} // namespace globemodes
