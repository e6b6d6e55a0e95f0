#pragma once

#include <globemodes/base/dense.h>
#include <globemodes/radial/singlets.h>

namespace globemodes
{
  /// A point given by its direction from the centre, and by its depth in metres along that ray.
  struct Place
  {
    Vector3 direction;
    double depth = 0;

    /// Whether the depth counts from the top of the solid, and not from that of an ocean.
    bool below_solid = false;

    /// Of a radial multiplet, only the singlets up to this |m| are wanted.
    int highest_order = INT_MAX;
  };

  inline void add(const double factor, const PointField &field, PointField &sum)
  {
    sum.u += factor * field.u;
    sum.potential_gradient += factor * field.potential_gradient;
    for (int i = 0; i < 3; ++i)
      sum.gradient[i] += factor * field.gradient[i];
  }

  /// Up, north and east. At a pole they are those of the meridian of longitude 0.
  Matrix3 local_axes(const Vector3 &direction);

  /// Modes that can be evaluated anywhere, whoever computed them. All is in SI, and on one process.
  class ModeFields
  {
  public:
    virtual ~ModeFields() = default;

    /// Singlets that share a frequency: a radial multiplet, or one 3-D mode.
    struct Group
    {
      double frequency_mhz = 0, inverse_q = 0;
      bool rigid = false;

      /// Whether it is part of a seismogram. With creep the others still bear on its excitation.
      bool summed = true;
    };

    /// The real and the imaginary part of a singlet.
    using Singlet = std::array<PointField, 2>;

    /// The planet and its modes at one place.
    struct Probe
    {
      double radius = 0, gravity = 0;

      /// 4 pi G rho if the modes perturb the potential, and else zero.
      double poisson_term = 0;
      bool fluid = false;

      /// The singlets of a group, normalised as doc/equations.md says.
      std::function<std::vector<Singlet>(int group)> singlets;

      /// Their left eigenvectors, if the modes are damped and have neither duals nor residues.
      std::function<std::vector<Singlet>(int group)> left_singlets = nullptr;
    };

    /// Nothing if the place is outside the planet. It must not outlive this object.
    virtual std::optional<Probe> probe(const Place &place) const = 0;

    /**
     * For the pictures of modes that are not radial, the displacement of one singlet of each of the
     * first groups, in a column with three rows for each point; NaN outside the planet. With
     * `on_surface` the points give directions.
     */
    virtual ComplexMatrix displacements(const std::vector<Vector3> & /*points*/,
                                        bool /*on_surface*/,
                                        int /*n_groups*/) const
    {
      return {};
    }

    /// If each mode is a sum of the real singlets of radial modes: those modes. Else null.
    virtual const ModeFields *radial_basis() const { return nullptr; }

    /// From some values of each of those singlets, in a column for each, those of each mode.
    virtual ComplexMatrix sums_of(const Matrix & /*of_singlets*/) const { return {}; }

    /// By ascending frequency.
    std::vector<Group> groups;

    /// As ModeSet has them.
    ComplexMatrix duals;
    /// Of each group, if they are damped radial modes: see RadialMode::residue.
    std::vector<Complex> residues;

    /// Of the ball with the planet's volume, and of the smallest about the centre that holds it.
    double radius = 0, extent = 0;

    /// Whether the groups are radial multiplets, which are the same about any axis.
    bool is_spherical = false;

    /// About z, in rad/s.
    double rotation_rate = 0;

    /// The (a - c)/a of the figure on which the fields are given. Up is normal to that spheroid.
    double flattening = 0;
  };

  /// The real and the imaginary part of a radial multiplet at one radius.
  using MultipletValues = std::function<std::array<RadialValues, 2>(int group)>;

  /// Probe::singlets of radial multiplets of these degrees, which must outlive it.
  std::function<std::vector<ModeFields::Singlet>(int group)> radial_singlets(
    const Place &place,
    double radius,
    const std::vector<int> &degrees,
    bool are_damped,
    MultipletValues values);

  /// Leaves all but these groups out of the seismograms.
  inline void sum_only(const std::vector<int> &groups, ModeFields &modes)
  {
    for (ModeFields::Group &group : modes.groups)
      group.summed = false;
    for (const int group : groups)
      modes.groups.at(group).summed = true;
  }
} // namespace globemodes
