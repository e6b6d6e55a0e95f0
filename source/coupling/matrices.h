#pragma once

#include "blocks.h"
#include "pole.h"

namespace globemodes::coupling
{
  /// A, M and R in SI, on the real singlets of some multiplets, each by ascending m.
  struct Matrices
  {
    Matrix stiffness, mass, coriolis;

    /// The whole matrix of each further term, the spherical planet's part included.
    std::vector<Matrix> further = {};
  };

  int highest_degree(const std::vector<RadialMode> &modes);

  /// Radii that suit these modes and these cuts.
  Radii radii_for(const RadialModel &model,
                  const RadialSettings &settings,
                  const std::vector<RadialMode> &modes,
                  const std::vector<double> &cuts);

  /// What a multiplet of the basis is, and so what couples it to others.
  enum class Kind
  {
    /// A radial mode, which all departures couple.
    mode,
    /// A static function, which the material and the spin do. What a shift of the points would add
    /// is cancelled by the second order of that shift, which the terms lack.
    relaxation,
    /// A flow of a fluid, which only the Coriolis force does.
    flow
  };

  /// Whether a profile couples a multiplet of this kind.
  bool couples(Profile profile, Kind kind);

  /**
   * What departures add to the matrices of radial modes. It is exact in the moduli and the mass,
   * and of first order in the shift of the points and in the change of gravity.
   */
  class Assembly
  {
  public:
    /// For any of these modes. The model must outlive it. Throws InputError.
    Assembly(const RadialModel &model,
             const RadialSettings &settings,
             const Departures &departures,
             const std::vector<RadialMode> &modes,
             bool with_further_terms = false,
             const std::optional<Truncation> &truncation = {});
    Assembly(const Assembly &) = delete;
    Assembly &operator=(const Assembly &) = delete;

    /// It takes the moduli of the first multiplet's model, which must always come with the same
    /// further terms.
    Matrices operator()(const std::vector<RadialMode> &basis, const Terms &further = {});

    /// That of such a model.
    const Pole &pole(const std::shared_ptr<const RadialModel> &model, const Terms &further);

    struct Function
    {
      Pole::Singlets singlets;
      Kind kind = Kind::mode;
    };
    using Functions = std::vector<const Function *>;

    enum class Parts
    {
      /// What the departures add to A, M and R; or to those and the further terms.
      core,
      departures,
      /// The latter with the spherical planet's part of the further terms; or that part alone.
      whole,
      sphere
    };

    /// A, M, R and any further terms in SI, with the singlets of some functions for rows and those
    /// of others for columns.
    std::vector<Matrix> block(const Pole &pole,
                              const Functions &rows,
                              const Functions &columns,
                              Parts parts);

    /**
     * For rows of one type, degree and kind, and for each of some columns with its omega in 1/s: a
     * matrix with a column for each row, whose products are those of the blocks of
     * A - omega^2 M + 2 i omega R, summed over all their entries. It is empty if those vanish.
     */
    void for_strengths(const Pole &pole,
                       const Functions &rows,
                       const Functions &columns,
                       const std::vector<double> &omegas,
                       const std::function<void(int column, const Matrix &)> &visit) const;

    /// The degrees of structure end below this.
    int n_degrees() const { return profiles.size(); }

    /// Whether the departures change the material of a solid, or spin it.
    bool strains_solid() const;

    const Radii radii;

    /// What the profiles leave out, and how strong they are.
    Roughness roughness;

  private:
    /// For each real harmonic of one degree, the values of a profile on a range of the radii.
    struct Packed
    {
      int first = 0;
      Matrix values;
    };

    /// For each matrix, a row for each real harmonic from the least degree on, and a column for
    /// each test function with each load in turn. It is empty if it vanishes.
    std::vector<Matrix> factors(const Pole &pole,
                                const Functions &tests,
                                const std::vector<Pole::Loads> &loads) const;

    const AngularTable &table(int la, int lb);

    double rotation_rate;

    /// For each degree and each profile.
    std::vector<std::array<Packed, n_profiles>> profiles;
    std::array<bool, n_profiles> wanted{};
    std::map<std::shared_ptr<const RadialModel>, Pole> poles;
    std::map<std::pair<int, int>, AngularTable> tables;
    double table_bytes = 0;
  };
} // namespace globemodes::coupling
