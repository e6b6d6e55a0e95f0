#pragma once

#include <globemodes/mesh/layered_mesh.h>
#include <globemodes/radial/radial_modes.h>

namespace globemodes
{
  /// The angle between neighbouring vertices of the icosahedron.
  constexpr double icosahedron_edge = 1.107;

  /// The cells between two spheres. The centre has no subdivisions.
  inline double cells_in_shell(const double below, const double above)
  {
    return 20 * (above * above + above * below + below * below);
  }

  /// Whether a shell is thick enough for its inner sphere to have one subdivision less.
  bool can_coarsen(double inner_radius, const MeshSphere &outer);

  /// Forecasts each mode's error from where its kinetic energy lies, and how short its waves are
  /// there.
  class ShellErrors
  {
  public:
    /// Where a mode is slower than the waves of its length, its error is larger, by up to
    /// `stiffest`.
    ShellErrors(const RadialModel &model,
                const std::vector<RadialMode> &modes,
                int degree,
                double stiffest);

    int n_modes() const { return profiles.size(); }

    /// One shell's share of each mode's error.
    std::vector<double> of_shell(const MeshSphere &inner, const MeshSphere &outer) const;

    std::vector<double> operator()(const std::vector<MeshSphere> &spheres) const;

  private:
    /// Integrals from the centre to each of `radii`.
    struct Profile
    {
      double angular_wavenumber = 0;
      std::vector<double> energy{0}, energy_times_wavenumber{0};
    };

    int degree;
    std::vector<double> radii{0};
    std::vector<Profile> profiles;
  };

  /**
   * The cheapest stack of spheres, among those that hold `required` with at least their
   * subdivisions, whose forecast errors are all within `accuracy`; or else the most accurate one of
   * at most `most_cells`. No other sphere comes within `thinnest_shell` of a neighbour.
   */
  std::vector<MeshSphere> cheapest_spheres(const ShellErrors &errors,
                                           const std::vector<MeshSphere> &required,
                                           double accuracy,
                                           double thinnest_shell,
                                           double most_cells);

  double count_cells(const std::vector<MeshSphere> &spheres);
} // namespace globemodes
