#pragma once

#include "tensor_harmonics.h"

#include <globemodes/coupling/coupling.h>
#include <globemodes/radial/singlets.h>

// A change to a spherical planet is a sum of harmonics, each times some functions of the radius.
namespace globemodes::coupling
{
  /// Those functions, in scaled units. All changes are those at a point that moves with the shift.
  enum Profile
  {
    density,
    /// The relative change of the whole elastic tensor, and a further one of kappa + 4 mu / 3.
    shear,
    bulk,
    /// How far a point moves outwards, the slope of that, and how far it moves through the moduli.
    shift,
    stretch,
    lift,
    /// The relative changes of Love's parameters.
    love_a,
    love_c,
    love_f,
    love_l,
    love_n,

    /// These follow from those above. The first three are the reference potential at a fixed point,
    /// its slope, and its Laplacian.
    potential,
    pull,
    laplacian,
    density_slope,
    /// The load that no pressure bears, along Y e_r and grad Y. Then the stress that bears it: the
    /// normal ones across and along the sphere, the traction along it, and the shear within it.
    load_up,
    load_along,
    stress_up,
    stress_level,
    stress_along,
    stress_saddle,
    /// The density times the vector of the spin: its parts along Y e_r, grad Y and e_r x grad Y.
    spin_up,
    spin_along,
    spin_across,

    /// The relative changes of 1/Q; and 1, which stands for the spherical planet itself.
    bulk_loss,
    shear_loss,
    unity,

    /// What anisotropy adds to the tensor: the first of a profile for each of the patterns().
    tensor,
    n_profiles = tensor + n_patterns
  };

  inline bool is_of_stress(const int profile)
  {
    return profile >= load_up && profile <= stress_saddle;
  }

  /// The radii at which the profiles are held.
  class Radii
  {
  public:
    /// For modes up to this frequency in mHz and this degree. The pieces of the rule end at `cuts`.
    Radii(const RadialModel &model,
          const RadialSettings &settings,
          double frequency,
          int degree,
          const std::vector<double> &cuts);

    /// A run of the points: a layer, a boundary seen from the fluid `layers[0]`, or the surface.
    struct Run
    {
      std::vector<int> layers;
      int first = 0, size = 0;
      bool is_boundary = false, is_outside = false;
    };

    int size() const { return points.size(); }
    int row(const Profile profile, const int point) const { return profile * size() + point; }

    /// The scaled volume, or area, that a point stands for in a unit solid angle.
    double volume(const int point) const
    {
      return points[point].weight * points[point].radius * points[point].radius /
             (units.length * units.length * units.length);
    }

    /// The points inside come in pieces of so many, each a Gauss rule.
    static constexpr int points_per_piece = 6;

    /// The slope of the density, which a solid need not give, and of the moduli.
    RadialProperties slopes(const RadialModel &of, int point) const;

    /// Adds what the density and the shift do to gravity, to a fluid's stratification and to a
    /// solid's stress. Each column has the profiles of a harmonic of degree s, in the rows that
    /// row() gives.
    void complete(int s, Matrix &profiles) const;

    const RadialModel &model;
    const GravityApproximation gravity;
    const bool has_shear_stress;
    const Units units;

    /// In SI. The first `n_inside` are those of the layers.
    std::vector<RadialPoint> points;
    int n_inside = 0;
    std::vector<Run> runs;

    /// The model's at each point, in scaled units.
    std::vector<double> densities;

    /// Parts of complete(): the potential, the pull and the Laplacian; and the stress under those.
    void add_potential(int s, Matrix &profiles) const;
    void add_shear_stress(int s, Matrix &profiles) const;
  };

  /// At each of the radii inside, what tells how far the profiles can be trusted.
  struct Roughness
  {
    /// The mean square of the relative change of the moduli.
    std::vector<double> moduli;

    /// That of the density; and that of all else whose second order is left out, as a relative
    /// change of the energy there.
    std::vector<double> density, neglected;

    /// About the relative change of a frequency by the shear stress that bears the loads.
    std::vector<double> stress;

    /// The relative error of a frequency from the degrees that truncate() took away.
    double truncation = 0;
  };

  /**
   * For each degree up to `most` that the departures have, the profiles of its real harmonics. The
   * rows from `tensor` on are there only with anisotropy. `with_unity` is for terms that the radial
   * modes lack.
   */
  std::vector<Matrix> expand(const Departures &departures,
                             const Radii &radii,
                             int most,
                             bool with_unity,
                             Roughness *roughness = nullptr);

  /// Adds what the perturbations do to the material at one of the radii, once `stretch` is known.
  void add_material(const Departures &departures,
                    const Radii &radii,
                    int point,
                    int most,
                    std::vector<Matrix> &profiles,
                    Roughness &roughness);

  /// Appends zeros up to a degree. There must be those of degree 0.
  void extend_to(int degree, std::vector<Matrix> &profiles);

  /// Adds the profiles of the spin, from those of the density and the shift. The radial model's own
  /// mass may be left out.
  void add_spin(const Radii &radii, std::vector<Matrix> &profiles, bool with_sphere = true);

  /// The degree above which the rest of the power is below this share of the whole.
  int highest_degree(const Harmonics &harmonics, double share = 1e-14);

  /// How much of the structure some modes need.
  struct Truncation
  {
    /// Of the structure, and of the modes.
    int highest_degree = 0, degree_of_modes = 0;

    /// The relative change of a frequency that may be lost.
    double tolerance = 0;
  };

  /// Takes the highest degrees away, as far as they do not matter.
  void truncate(const Radii &radii,
                const Truncation &truncation,
                std::vector<Matrix> &profiles,
                Roughness &roughness);

  /// The radii at which the departures are not smooth.
  std::vector<double> cuts_of(const Departures &departures, double planet_radius);

  /// Adds to one column what it brings that one of the interfaces is raised by so many metres.
  void add_relief(const std::vector<Interface> &interfaces,
                  std::size_t moved,
                  const Radii &radii,
                  double height,
                  double *profiles);
} // namespace globemodes::coupling
