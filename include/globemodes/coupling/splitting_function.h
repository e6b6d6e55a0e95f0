#pragma once

#include <globemodes/base/dense.h>

#include <string>

namespace globemodes
{
  /// In the convention of doc/splitting.md.
  struct SplittingFunction
  {
    /// A multiplet; and the other one, if this is a function of cross-coupling.
    std::string label, partner;

    /// The multiplets that it is strongly mixed with.
    std::vector<std::string> mixed_with;

    /// In microhertz, for t from 0 to s. That of degree 0 holds the attenuation as its imaginary
    /// part.
    struct Coefficient
    {
      int s = 0, t = 0;
      Complex value;

      /// Of an observation's two parts; zero if they are not known.
      Complex error = 0;

      /// The same coefficient of the decay rate f/(2Q), less that of the radial mode.
      Complex anelastic = 0;
    };
    std::vector<Coefficient> coefficients;
  };

} // namespace globemodes
