#pragma once

#include "damping.h"
#include "pencil.h"

namespace globemodes::radial
{
  /// Which modes of a degree are wanted. Frequencies are given as scaled omega^2.
  struct Window
  {
    double lowest = 0, highest = 0;
    bool interface_waves = false, undertones = false;

    /// Undertones below this are left out.
    double slowest_undertone = 0;
    bool eigenfunctions = false;
  };

  struct DegreeModes
  {
    std::vector<RadialMode> modes;

    /// Whether a seismic mode, or a wanted wave of an interface, lies below the window's top.
    bool below_top = false;

    /// For a window that begins at zero, the seismic modes whose omega^2 is not positive.
    int n_lower_seismic = 0;
    /// With creep: the modes that no longer ring, at their elastic frequencies; and the largest
    /// relative change of the others'.
    std::vector<RadialMode> overdamped;
    double relaxation = 0;
  };

  /// Finds, classifies and numbers the modes of one type on a grid, which must outlive it.
  class DegreeSolver
  {
  public:
    DegreeSolver(const Grid &grid, ModeType type);

    /// Rigid modes take their overtone numbers, but are not returned.
    DegreeModes solve(int l, const Window &window);

    /// The unknowns that an eigenfunction stores.
    std::size_t n_unknowns() const;

  private:
    struct Found;

    Family family(int l) const;
    std::vector<const ElementMatrices *> chain(int l) const;
    Found describe(const Pencil &pencil, int l, double eigenvalue, const Pencil::Vector &x) const;
    void attach_eigenfunction(RadialMode &mode, Pencil::Vector x);

    /// Puts the damped mode in the place of the elastic one, unless it is overdamped.
    bool damp(CreepingChain &chain,
              const Pencil &pencil,
              RadialMode &mode,
              Pencil::Vector &x) const;

    const ScaledPlanet &planet;
    ModeType type;
    std::vector<const Element *> elements;

    /// Eigenvalues below this cannot be told from zero.
    double zero = 0;
    double max_n_squared = 0;

    /// For l = 0 and for the other degrees; the eigenfunctions share them.
    std::array<std::shared_ptr<const std::vector<std::pair<Layout, int>>>, 2> layouts;
  };

  /// The indices of the regions in which modes of this type move.
  std::vector<int> regions_of(const ScaledPlanet &planet, ModeType type);
} // namespace globemodes::radial
