#pragma once

#include "model_file.h"

#include <map>

namespace globemodes::internal
{
  /// The lines of an AxiSEM file that begin with a keyword, which both of its forms share.
  class AxisemKeywords
  {
  public:
    /// Takes the line if it begins with a keyword. Throws if that was given before.
    bool take(const ModelFile &file, const Line &line);

    /// Throws if the line begins with a misspelt keyword, and else returns a note on it.
    static std::string unread(const ModelFile &file, const Line &line);

    bool empty() const { return lines.empty(); }

    /// By its name in lower case; null if it is absent.
    const Line *find(const std::string &keyword) const;

    /// The value of a switch such as `ANELASTIC T`.
    std::optional<bool> flag(const ModelFile &file, const std::string &keyword) const;

    /// 1 for `UNITS m`, 1000 for `UNITS km`, and else zero.
    double unit(const ModelFile &file) const;

    /// In seconds, from REFERENCE_FREQUENCY.
    std::optional<double> reference_period(const ModelFile &file) const;

  private:
    std::map<std::string, const Line *> lines;
  };
} // namespace globemodes::internal
