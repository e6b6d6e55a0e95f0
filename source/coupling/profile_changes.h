#pragma once

#include "matrices.h"

#include <globemodes/coupling/sensitivity.h>

// From the parameters of a planet to its profiles, and back. A change of a quantity changes the
// primary profiles where it is, and nowhere else. Those of gravity and of the spin follow from
// them.
namespace globemodes::coupling
{
  /// Its basis without the static functions and the flows. Those that are left set the radii.
  std::vector<RadialMode> radial_modes_of(const CoupledPlanet &planet);

  /// The further terms that structure changes, for the model of one function of the basis; and the
  /// factors of all the matrices of a Pole with those.
  Terms loss_terms(const CoupledPlanet &planet, int function);
  std::vector<Factor> pole_factors(const CoupledPlanet &planet, int function);

  /// Whether one of those matrices is the skew one.
  inline bool is_coriolis(const int matrix)
  {
    return matrix == static_cast<int>(Operator::coriolis);
  }

  /// What a Variation does to the primary profiles.
  struct LocalChange
  {
    LocalChange(const Variation &variation, const Radii &radii, int most);

    /// The derivative of one profile at one of the radii by the quantity there, over the sphere.
    struct Slope
    {
      Profile profile;
      int point;
      Harmonics values;
    };
    std::vector<Slope> slopes;

    /// The highest degree among them, which the planet's own structure brings.
    int degree = 0;

    /// The variation's shapes at the radii.
    Matrix shapes;
    int least_degree, highest_degree;

    int n_harmonics() const
    {
      return (highest_degree + 1) * (highest_degree + 1) - least_degree * least_degree;
    }
  };

  /// The changes of some variations, and the terms that they change.
  class ProfileChanges
  {
  public:
    /// The parts of the planet must outlive it.
    ProfileChanges(const CoupledPlanet &planet, const std::vector<Variation> &variations);

    const CoupledPlanet planet;
    const Radii radii;
    std::vector<LocalChange> changes;

    /// The degrees of the profiles that change end below this; and so many rows have all of those.
    int n_degrees = 0, n_rows = 0;

    /// For the model of one function of the basis; and that function there.
    const Pole &pole(int function);
    const Pole::Singlets &singlets(int function);

    /// What one function puts on the channels that couple it to another.
    Pole::Loads loads(int trial, int test);

    /**
     * Adds to the rows of the primary profiles what they do through those of gravity. Each column
     * has the derivatives of something by the profiles of a harmonic of degree s.
     */
    void pull_back_gravity(int s, Matrix &derivatives);

    /// The mass of one degree makes a profile of the spin in a degree that differs by at most one.
    struct SpinRoute
    {
      Profile profile;
      int from, to;

      /// For each order t of the mass: the factor, and whether the profile's order is -t.
      std::vector<double> factors;
      bool reverses;
    };
    std::vector<SpinRoute> spin_routes;

    /// The primary profiles that make up that mass, and each one's part in it at each of the radii.
    static constexpr std::array<Profile, 3> of_mass = {density, shift, stretch};
    std::array<std::vector<double>, 3> mass_parts;

  private:
    void find_spin_routes();

    std::array<bool, n_profiles> wanted{};
    std::map<std::shared_ptr<const RadialModel>, Pole> poles;
    std::map<int, Pole::Singlets> known_singlets;

    /// For each degree: the profiles of gravity, in a column for each row of those of the mass.
    std::map<int, Matrix> gravity;
  };
} // namespace globemodes::coupling
