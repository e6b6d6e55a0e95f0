#pragma once

#include "matrices.h"

// What the radial modes below a cut-off lack, for one type and degree.
namespace globemodes::coupling
{
  /// Radial functions in SI, with a column for each, and the radial model's omega^2 on them.
  struct RadialTable
  {
    int l = 0;
    bool toroidal = false;
    Kind kind = Kind::relaxation;
    Matrix values = {};
    std::vector<double> squares = {};

    /// The combinations that span what these do, and keep the radial model's stiffness diagonal.
    RadialTable reduced_to(const Matrix &combinations) const;
  };

  /**
   * Radial modes are free of traction in the wrong material, and the strain that mends this is far
   * finer than their waves. *Static functions* hold it: piecewise polynomials in the solids, less
   * their parts in the modes. Nor do the modes hold a fluid's *flows*, which compress nothing and
   * so have almost no frequency, but which the Coriolis force drives.
   */
  class Enrichment
  {
  public:
    /// `model` has the moduli of the modes. Both it and the radii must outlive this.
    Enrichment(const Radii &radii,
               std::shared_ptr<const RadialModel> model,
               double G,
               double accuracy);

    /// They are orthonormal, and orthogonal to these modes, which are all that have this type and
    /// degree below the cut-off in mHz.
    RadialTable functions(int l,
                          bool toroidal,
                          Kind kind,
                          const std::vector<const RadialMode *> &modes,
                          double cutoff) const;

    /// As multiplets. They do not refer to this.
    std::vector<RadialMode> as_modes(const RadialTable &table) const;

    /// The share of the energy of a relaxation that the polynomials miss.
    double missed_share() const { return degree == 2 ? 0.02 : 0.004; }

    int n_rows() const;

  private:
    using Function = std::function<RadialValues(int point)>;
    void append(const Function &function, Matrix &table) const;

    void add_polynomials(int l,
                         double RadialValues::*value,
                         double RadialValues::*slope,
                         Matrix &table) const;
    void add_flows(int l, bool toroidal, Matrix &table) const;
    void add_potentials(int l, Matrix &table) const;

    /// How the fluid layers beside a solid one follow as it rises by 1. Empty if they cannot.
    Function following_fluid(int l, int solid, int side) const;

    /// U, V and W times the square root of the mass of their points.
    Matrix weighted(const Matrix &table) const;

    const Radii &radii;
    std::shared_ptr<const RadialModel> model;
    double G;
    int degree = 0;
    Pole sphere;

    /// Those of the radii inside, and then both ends of each layer.
    std::shared_ptr<std::vector<RadialPoint>> points;
    std::vector<RadialProperties> materials;
    std::vector<double> gravity;
  };
} // namespace globemodes::coupling
