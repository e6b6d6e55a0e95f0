#pragma once

#include <globemodes/axial/modes.h>
#include <globemodes/response/response.h>

namespace globemodes
{
  /// The tides of a planet that is symmetric about its axis, with the Coriolis force in its fluids.
  class AxialTides
  {
  public:
    /// The forcings must be tides with a period. It solves nothing, is not collective, and throws
    /// InputError.
    AxialTides(const Parameters &parameters,
               const RadialModel &model,
               std::vector<Forcing> forcings,
               std::vector<int> degrees);
    AxialTides(const AxialTides &) = delete;
    AxialTides &operator=(const AxialTides &) = delete;
    ~AxialTides();

    /// Why the planet cannot be solved, in a sentence; empty if it can.
    const std::string &objection() const;

    /// That of the finest section so far.
    SectionSize size() const;

    /// On one core.
    double expected_seconds() const;
    double expected_bytes() const;

    /**
     * Period by period with ascending degrees, in real harmonics and with the rows of the 3-D
     * solver, up to `reach` degrees above the forcing. The first has its motion. Collective.
     */
    std::vector<Response> solve(int reach, MPI_Comm comm);

  private:
    struct State;
    std::unique_ptr<State> state;
  };

  /**
   * The same responses for the harmonics exp(i m phi), in rows of the same places. Their heat and
   * their motion stay those of the real harmonics.
   */
  std::vector<Response> travelling(std::vector<Response> responses);
} // namespace globemodes
