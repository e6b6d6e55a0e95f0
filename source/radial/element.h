#pragma once

#include "scaled_planet.h"

#include <globemodes/base/dense.h>

#include <array>
#include <memory>
#include <vector>

namespace globemodes::radial
{
  constexpr int max_element_degree = 8;

  /// The three sets of equations.
  enum class Family
  {
    radial,
    spheroidal,
    toroidal
  };

  /// P is the pressure and S the potential.
  enum Field
  {
    U,
    V,
    W,
    P,
    S,
    n_fields
  };

  /// The polynomials of one field at a point, and their derivatives along the radius.
  using BasisValues = std::array<std::array<double, max_element_degree + 1>, 2>;

  /**
   * The unknowns of an element: first its own, then those it shares with the element below, then
   * those it shares with the one above. That is also the order of elimination.
   */
  struct Layout
  {
    double inner = 0, outer = 0;
    int degree = 0;
    bool fluid = false;

    /// The unknown of each basis function of each field.
    std::array<std::vector<int>, n_fields> unknowns;
    int n_own = 0, n_lower = 0, n_upper = 0;

    int size() const { return n_own + n_lower + n_upper; }

    /// Legendre polynomials for a fluid's displacement. For the continuous fields, the two linear
    /// functions of the ends, then integrals of Legendre polynomials.
    BasisValues basis(Field field, double r) const;

    /// The value and derivative of a field that has these coefficients.
    std::array<double, 2> evaluate(Field field, double r, const double *coefficients) const;
  };

  /// The quadratic forms of an element, with k = sqrt(l (l + 1)).
  enum Form
  {
    /// The potential energy is energy_0 + k energy_1 + k^2 energy_2.
    energy_0,
    energy_1,
    energy_2,
    mass,
    /// k^2 chi = coriolis_0 + k coriolis_1.
    coriolis_0,
    coriolis_1,
    /// The energy of stratification inside a fluid.
    buoyancy,
    /// That of a fluid's free surface and of the jumps between fluids.
    interfaces,
    n_forms
  };

  struct ElementMatrices
  {
    Layout layout;
    std::array<Matrix, n_forms> forms;
  };

  /// An interval of one region, with the material reduced to quadrature weights.
  class Element
  {
  public:
    /// The planet must outlive the element.
    Element(const ScaledPlanet &planet, int region, double inner, double outer, int degree);

    /// Computed at the first call.
    const ElementMatrices &matrices(Family family) const;

    bool creeps() const { return shear_weights.size() > 0; }

    /// Adds a share of what creep changes in the potential energy, at a scaled frequency.
    void add_relaxation(Family family,
                        int l,
                        Complex omega,
                        double share,
                        ComplexMatrix &stiffness) const;

    const ScaledPlanet &planet;
    const int region;
    const double inner, outer;
    const int degree;

    /// Over the quadrature points.
    double max_n_squared = 0, max_modulus = 0, max_speed_squared = 0;

  private:
    Layout make_layout(Family family) const;
    void add_fluid_boundary(ElementMatrices &matrices, int end) const;
    bool at_region_end(int end) const;

    /// For each term of the weak form (column), its weights at 2 degree + 1 Gauss points.
    Matrix weights;
    /// The same for the moduli that relax, with the creep at those points; empty if nothing does.
    Matrix shear_weights;
    std::vector<Creep> creep;
    mutable std::vector<std::array<BasisValues, n_fields>> bases;
    mutable std::array<std::unique_ptr<ElementMatrices>, 3> cache;
  };

  /// Elements from the centre to the surface.
  using Grid = std::vector<std::shared_ptr<const Element>>;
} // namespace globemodes::radial
