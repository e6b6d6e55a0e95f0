#pragma once

#include <globemodes/model/lateral_fields.h>

namespace globemodes
{
  /// A shell, and the detail that the quadrature of a mesh can carry in it.
  struct AveragingShell
  {
    double inner_radius = 0, outer_radius = 0;

    /// The highest degree of harmonics.
    int degree = 0;

    /// The number of points along the radius, which carry polynomials of one degree less.
    int n_points = 0;
  };

  /// The points for a part of a shell that has `n`: as many as RadialMaterial's rule gives it.
  int points_for_part(int n, double fraction);

  /**
   * The orthogonal projection of a field on the harmonics and radial polynomials of each shell.
   * It has the field's integral with every function that is smooth on the scale of the cells, so
   * that finer structure acts through its mean. A formula with no finer structure is used as it is.
   */
  class AveragedField
  {
  public:
    /**
     * The shells ascend without gaps, and are cut at the field's limits and at `cuts`. A formula
     * that is not finite somewhere in them is not averaged.
     */
    AveragedField(VolumeField field,
                  const std::vector<AveragingShell> &shells,
                  std::vector<double> cuts);

    const VolumeField &given() const { return field; }
    bool is_averaged() const { return !slabs.empty(); }

    /// The share of the field's mean square that the projection lost.
    double dropped_share() const { return dropped; }

    /// Beyond the field's limits, the nearest radius counts.
    double value(double radius, const Vector3 &direction) const;

    /// A line for the user, on the field and on what is resolved of it.
    std::string describe() const;

  private:
    struct Slab
    {
      AveragingShell shell;
      std::vector<double> radii;
      int n_rings = 0;

      /// A row for each radius, and a column for each place of a SphereMap.
      Matrix values;
    };

    /// Projects the field from samples that are `fineness` times denser than the least.
    void project(const std::vector<AveragingShell> &parts, int fineness);

    VolumeField field;
    std::vector<Slab> slabs;
    bool undefined = false;
    double dropped = 0, root_mean_square = 0;
  };

  /**
   * The least degree, up to `most`, above which a field between two radii has a root mean square
   * below `tolerance`, counting the degrees up to `most`.
   */
  int degree_that_matters(const VolumeField &field,
                          double inner_radius,
                          double outer_radius,
                          int most,
                          double tolerance);
} // namespace globemodes
