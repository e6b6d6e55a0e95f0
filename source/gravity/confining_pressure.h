#pragma once

#include <globemodes/algebra/direct_solver.h>
#include <globemodes/fem/rigid_motions.h>
#include <globemodes/gravity/prestress.h>
#include <globemodes/gravity/prestress_adjoint.h>

namespace globemodes
{
  /**
   * A continuous pressure that bears as much of a body's weight as a pressure can: all of a
   * fluid's, and the part of a solid's that is a gradient. On the surface it is zero, or the weight
   * of an ocean that is a load.
   *
   * The pressure of a fluid that solids enclose is known but for a constant. So there are several
   * *cases*: the first bears the weight, and each other one raises the pressure of one such fluid.
   */
  class ConfiningPressure
  {
  public:
    /// Collective. The body must outlive this object.
    ConfiningPressure(const Body &body,
                      const ReferenceField &gravity,
                      const PrestressSettings &settings);

    int n_cases() const { return count; }

    /// rho g - grad p at some points, as a column for each case and a matrix for each component.
    std::array<Matrix, 3> loads(const CellPoints &points,
                                const std::vector<GravityPoint> &gravity) const;

    /// That of the first case.
    std::vector<double> values(const CellPoints &points) const;

    /**
     * The adjoint of the first case. It takes fields that work on its load in the solids to those
     * that work on the weight everywhere, at the nodes of this degree in each own cell. Collective.
     */
    void pull_back(int node_degree, std::vector<VectorFields> &fields) const;

    /// Keeps one case, which is the sum of all with these weights, and frees the factors.
    void combine(const Matrix &weights);

  private:
    /// The weight that the radial model's pressure leaves, a column for each component.
    Matrix weight_beyond_sphere(const CellPoints &points,
                                const std::vector<GravityPoint> &gravity) const;

    const Body &body;
    int degree, count = 1;
    NodeMap nodes;
    std::unique_ptr<DirectSolver> solver;

    /// The radial model, and its pressure in Pa at evenly spaced radii from the centre.
    std::optional<RadialModel> sphere;
    double G;
    std::vector<double> of_sphere;

    /// The rest of the pressure at the nodes of each own cell, with a column for each case.
    std::vector<Matrix> nodal;
  };
} // namespace globemodes
