#pragma once

#include "equations.h"

#include <globemodes/modes/section_fields.h>

#include <map>

namespace globemodes::axial
{
  /// One grid with elements of rising degree. A result's error is its change from one to the next.
  class Ladder
  {
  public:
    /**
     * For motions in a band of omega, with harmonics up to this degree. Slow ones need cells for
     * the planet's layers and its g modes, and seismic ones for their waves.
     */
    Ladder(const AxialPlanet &planet, const Interval &band, int highest_harmonic);

    const AxialPlanet &planet;
    const Interval band;
    Grid grid;

    /// Ascending, and at least two.
    std::vector<int> degrees;

    /// Made at the first call.
    const Equations &at(int degree);

    long n_cells() const { return static_cast<long>(grid.radii.size()) * grid.n_sectors; }

    /// About those of one order and parity.
    double n_unknowns(int degree) const;

    /// The entries of its stiffness, which set the time and the memory.
    double n_entries(int degree) const;

  private:
    struct Rung
    {
      Rung(const Ladder &ladder, const int degree)
        : section(ladder.planet, ladder.grid, degree)
        , equations(section, ladder.band)
      {
      }

      const Section section;
      const Equations equations;
    };
    std::map<int, Rung> rungs;
  };

  /// The parities that a planet's orders have.
  std::vector<Parity> parities_of(const AxialPlanet &planet);

  /// A section in SI, with no field yet.
  SectionFields empty_fields(const Section &section);

  /// The values that SectionFields has of a nodal field, whose displacement times `scale` is in SI.
  std::vector<float> values_of(const Section &section, const ComplexMatrix &field, double scale);
} // namespace globemodes::axial
