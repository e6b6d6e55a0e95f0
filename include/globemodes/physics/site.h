#pragma once

#include <globemodes/fem/body.h>

#include <functional>

namespace globemodes
{
  /**
   * The stress of a planet at rest is `rest` less `pressure` times the unit tensor. That pressure
   * is continuous, is all the stress of a fluid, and vanishes on a free surface. What it leaves of
   * the weight rho g is the `load`, which `rest` bears.
   */
  struct StressPoint
  {
    double pressure = 0;
    Matrix3 rest;
    Vector3 load;

    /// The deviatoric stress tau, and sqrt(tau : tau / 2).
    Matrix3 shear() const;
    double size_of_shear() const;
  };

  /// The effective gravity at a point, which points down, and its symmetric gradient.
  struct GravityPoint
  {
    Vector3 g;
    Matrix3 gradient;

    /// Zero unless it has been found: see gravity/prestress.h.
    StressPoint stress = {};
  };

  /// The gravity of the planet at rest, in scaled units, at points of a rank's own cells.
  using ReferenceField = std::function<std::vector<GravityPoint>(const CellPoints &)>;

  /// The kinds of cell and of face. A face with a fluid is seen from that fluid.
  enum class Where
  {
    solid,
    fluid,
    solid_surface,
    fluid_surface,
    fluid_solid,
    fluid_fluid
  };

  /// What holds in a whole planet.
  struct Conditions
  {
    /// Dividing by these brings a quantity from SI to the units of the terms.
    Units units;
    GravityApproximation gravity = GravityApproximation::full;

    /// About z.
    double rotation_rate = 0;

    /// That of an ocean that is a load; zero if there is none.
    double ocean_density = 0;
    /// Whether the pressure's shape functions are the density times the polynomials.
    bool scales_pressure = false;
  };

  /// One cell or face.
  struct Patch : Conditions
  {
    Where where = Where::solid;

    /// The tag of the mesh's region. A generated mesh counts its shells from 1 at the centre.
    int region = 0;

    /// Whether the pressure has its own nodes on each side of a face between fluids.
    bool pressure_jumps = false;

    /// Whether its shortest gravity waves are to be slowed.
    bool is_calm = false;

    /// The cell and the number of the face in it, on this side and beyond; -1 for none.
    std::array<int, 2> cells = {-1, -1}, faces = {-1, -1};
  };

  /// The planet at one point of a patch: all that a term may depend on, in the patch's units.
  struct TermPoint
  {
    const Patch &patch;
    const Vector3 &position;

    /// On a face, the unit normal out of the cell.
    const Vector3 &normal;

    /// On this side, and beyond a face between two cells.
    const MaterialPoint &material, &beyond;

    /// The effective gravity, which points down, and its gradient.
    const Vector3 &g;
    const Matrix3 &grad_g;

    /// On the solid surface, the mass per area of an ocean that is a load.
    double ocean_mass;

    const StressPoint &stress;
  };

  /// A patch with its points of quadrature.
  struct Site
  {
    Patch patch;

    /// On this side, and beyond. What does not apply is left empty.
    std::array<CellPoints, 2> sides;
    std::vector<GravityPoint> gravity;
    std::vector<double> ocean_masses;

    int size() const { return sides[0].size(); }
    TermPoint point(int q) const;
  };
} // namespace globemodes
