#pragma once

#include <optional>
#include <string>
#include <vector>

namespace globemodes::internal
{
  /// What Model/Radial model options settles about a table. All is empty unless it is given.
  struct ReadingOptions
  {
    /// From words such as `columns=radius,rho,vp,vs length=km`. Throws InputError.
    explicit ReadingOptions(const std::string &text);

    bool any = false;

    /// Headings, in place of the file's own.
    std::vector<std::string> columns;

    /// Units, in SI.
    double length = 0, density = 0, speed = 0, modulus = 0;

    /// Of a planet whose table is by depth, in metres.
    std::optional<double> radius;

    /// Whether the deepest row's material goes on to the centre.
    bool extend = false;

    /// Whether each row is a uniform layer below its radius or depth.
    bool rows_are_layers = false;

    /// Where a fluid meets a solid between two rows: 0 at the lower, 1 at the upper.
    std::optional<double> boundary;
  };

  /// The end of a message that offers an option.
  inline std::string offer(const std::string &option)
  {
    return "set Model/Radial model options = " + option;
  }
} // namespace globemodes::internal
