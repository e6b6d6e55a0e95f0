#pragma once

#include "keys.h"

#include <algorithm>
#include <limits>
#include <utility>

/// The types of value that a key can have. Each function ties one to a member of Parameters.
namespace globemodes::parameter_values
{
  using Value = ParameterKey::Value;

  /// The numbers that a key takes.
  struct Range
  {
    double lowest = -std::numeric_limits<double>::infinity();
    double highest = std::numeric_limits<double>::infinity();
    /// Whether the ends are left out.
    bool open = false;
  };

  constexpr Range at_least(const double lowest)
  {
    return {lowest, Range().highest, false};
  }

  constexpr Range positive{0, Range().highest, true};
  constexpr Range fraction{0, 1, true};

  Value number(double &member, Range range);
  Value number(int &member, Range range);
  Value flag(bool &member);
  Value text(std::string &member);
  Value path(std::filesystem::path &member);
  Value radial_model(std::string &member);
  Value data_source(std::string &member);
  Value topography(std::string &member);
  Value discontinuities(Parameters::Mesh::Discontinuities &member);

  /// Compares without regard to letter case, and takes hyphens and underscores for spaces.
  bool same_word(const std::string &a, const std::string &b);

  /// "`a`, `b` or `c`"
  std::string list_of_choices(const std::vector<std::string> &words);

  /// A number or `auto`.
  template <typename Number>
  Value number(std::optional<Number> &member, const Range range)
  {
    Number unused = 0;
    return {"`auto` or " + number(unused, range).allowed,
            [&member, range](const std::string &input)
            {
              Number value = 0;
              if (same_word(input, "auto"))
                member.reset();
              else if (number(value, range).read(input))
                member = value;
              else
                return false;
              return true;
            },
            [&member, range]
            {
              Number value = member.value_or(0);
              return member ? number(value, range).write() : "auto";
            }};
  }

  /// One of @p words, which name the enumerators in their order.
  template <typename Enum>
  Value choice(Enum &member, const std::vector<std::string> &words)
  {
    return {list_of_choices(words),
            [&member, words](const std::string &input)
            {
              const auto word = std::find_if(words.begin(), words.end(),
                                             [&](const auto &w) { return same_word(w, input); });
              if (word != words.end())
                member = static_cast<Enum>(word - words.begin());
              return word != words.end();
            },
            [&member, words] { return words.at(static_cast<std::size_t>(member)); }};
  }
} // namespace globemodes::parameter_values
