#pragma once

#include <stdexcept>
#include <string>

namespace globemodes
{
  /**
   * Something that the user can mend in the input; the program ends with exit status 2. The
   * message names the file, line or key, then the cause and, where it is known, the remedy.
   * Every other exception ends the program with exit status 1.
   */
  class InputError : public std::runtime_error
  {
  public:
    using std::runtime_error::runtime_error;
  };

  /// A failure that every rank raises together, such as a solver that does not converge.
  class CollectiveError : public std::runtime_error
  {
  public:
    using std::runtime_error::runtime_error;
  };
} // namespace globemodes
