#pragma once

#include <globemodes/operators/mode_operators.h>
#include <globemodes/radial/labels.h>
#include <globemodes/solver/band_solver.h>

// What a mesh makes of the modes of the radial model, whose exact values the 1-D solver knows.
// doc/correction.md says how that corrects the modes of a 3-D planet. All functions are collective.
namespace globemodes
{
  /// The nodes of the displacement, where they lie in the spherical planet.
  std::vector<LabelNode> label_nodes(const ModeOperators &operators);

  /// The singlets of some multiplets, interpolated on the mesh. They refer to the arguments.
  StartVectors interpolated_singlets(const ModeOperators &operators,
                                     const std::vector<RadialMode> &multiplets,
                                     double spread);

  /**
   * The modes of the sphere, for a planet on the same mesh. The images would not do: the mesh
   * spreads a multiplet over several slices, and each image is a mixture of all its modes.
   */
  StartVectors modes_of_sphere(const BandSolution &solution);

  /// Singlets come multiplet by multiplet, with m from -l to l.
  struct ReferenceModes
  {
    /// Those of the multiplets that the `solution` on the sphere holds whole.
    ReferenceModes(const ModeOperators &sphere,
                   const std::vector<RadialMode> &candidates,
                   BandSolution solution,
                   bool for_rotation = true);

    std::vector<RadialMode> multiplets;

    /// For each singlet: the index of its multiplet, and its exact omega^2 in scaled units.
    std::vector<int> multiplet_of;
    std::vector<double> exact;

    /// For each singlet, the nearest combination of the mesh's modes. These are orthonormal.
    ModeStore images;

    /// For each image, the mean square of the residuals of the modes that it is made of.
    std::vector<double> squared_residuals;

    /// The sphere's stiffness among the images. Without an error it would be diag(exact).
    Matrix stiffness;

    /// R among the singlets less R among the images, for a rotation rate of 1. It is zero unless it
    /// was asked for.
    Matrix coriolis_change;

    /// Their potentials, if gravity is full.
    ModeStore potentials;

    int size() const { return exact.size(); }

    /// A column for each mode of a planet on the same mesh, with its part in each image.
    ComplexMatrix coefficients(const ModeOperators &planet, const ModeStore &modes) const;

    /**
     * The band of omega that a planet must be solved in, so that the corrected modes of `band` have
     * all that they mix with. Its ends keep `clearance` from all singlets if they can.
     */
    Interval band_to_solve(const Interval &band, double clearance) const;
  };
} // namespace globemodes
