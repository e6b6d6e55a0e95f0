#pragma once

#include <globemodes/fem/material.h>
#include <globemodes/physics/term.h>
#include <globemodes/planet/planet.h>

namespace globemodes::axial
{
  /// A planet as its meridional section sees it. All is in scaled units, and on one rank.
  class AxialPlanet
  {
  public:
    /**
     * For seismic modes in a band, which get the moduli of that band and an ocean with cells. A
     * slow motion has the model's own moduli, and may do without the ocean. Throws InputError.
     */
    AxialPlanet(const Parameters &parameters,
                const RadialModel &given,
                const Interval &band_mhz,
                bool is_slow,
                bool without_ocean = false);

    /// The part of the radial model that has cells.
    const RadialModel &model() const { return *planet.meshed_model(); }

    /// Where a point of the spherical planet goes, and the radius whose material it has there.
    std::pair<Vector3, double> place(const Vector3 &in_sphere) const;

    /// At points of the spherical planet. `inside` is a radius on their side of every interface.
    std::vector<MaterialPoint> material(double inside,
                                        const std::vector<Vector3> &in_sphere,
                                        const std::vector<double> &levels,
                                        const std::vector<Vector3> &level_gradients) const;

    /// As Material has it.
    LineRule radial_rule(const double inner, const double outer, const int n) const
    {
      return matter->radial_rule(inner * units.length, outer * units.length, n);
    }

    /// The radii that cells must follow, from the centre to the surface.
    std::vector<double> interfaces() const;

    /// The highest harmonic degree that its relief and its structure have much of.
    int lateral_degree() const;

    /// Whether gravity and the centrifugal force are normal to the surfaces of equal mean radius.
    bool is_level() const;

    /// The rate at which matter turns at this distance from the axis, if the centrifugal force
    /// counts; else zero.
    double turning(double s) const;

    /// Whether it may turn and move as a whole against no force but the centrifugal one.
    bool is_free() const;

    const Parameters parameters;
    const bool is_slow;
    const Planet planet;
    const Units units;
    const Spin spin;
    const Conditions conditions;

    /// The kinematic viscosity of its fluids, which only tides set.
    double viscosity = 0;

    /// Why a section cannot stand for it, in a sentence that names the key; empty if one can.
    std::string objection;

    /// Whether the south is the mirror image of the north.
    bool is_mirrored = true;

  private:
    void check_symmetry();

    std::optional<ReliefMap> relief;

    /// Materials are defined on tetrahedra. These have the planet's shells, and carry no unknown.
    TetMesh shells;
    std::shared_ptr<const Material> matter;
  };
} // namespace globemodes::axial
