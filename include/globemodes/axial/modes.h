#pragma once

#include <globemodes/axial/task.h>
#include <globemodes/modes/rings.h>
#include <globemodes/modes/section_fields.h>

namespace globemodes
{
  /// The size of the finest section that was used, or that is planned.
  struct SectionSize
  {
    long cells = 0, unknowns = 0;
    int degree = 0;
  };

  /// The modes of a planet that is symmetric about its axis. They are the same on every rank.
  struct AxialModes
  {
    /// Without shapes, which only the first rank's `sections` have.
    ModeSet set;
    std::vector<SectionFields> sections;

    /// One for each mode of a rotating planet with a fluid on top; else empty.
    std::vector<std::optional<RingSignal>> signals;
    SectionSize size;
  };

  /// Finds those modes, an order at a time. doc/slow-modes.md describes the method.
  class AxialSolver
  {
  public:
    /// Plans the sections, and solves nothing. It throws InputError on every rank.
    AxialSolver(AxialTask task, MPI_Comm comm);
    AxialSolver(const AxialSolver &) = delete;
    AxialSolver &operator=(const AxialSolver &) = delete;
    ~AxialSolver();

    const AxialTask task;

    /// Lines for the user, on the sections and the orders.
    std::vector<std::string> description() const;
    SectionSize planned_size() const;
    ZonalField zonal_field() const;

    /// The wall time and the memory of all ranks to expect.
    double expected_seconds() const;
    double expected_bytes() const;

    /// The ranks share out the orders. Collective.
    AxialModes solve();

  private:
    /// The part of the band among the undertones, or that above them.
    struct Part;

    MPI_Comm comm;
    std::vector<std::unique_ptr<Part>> parts;
  };
} // namespace globemodes
