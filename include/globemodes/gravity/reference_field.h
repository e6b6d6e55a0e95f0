#pragma once

#include <globemodes/algebra/block.h>
#include <globemodes/model/spin.h>
#include <globemodes/physics/site.h>

namespace globemodes
{
  class NewtonPotential;
  class NodeMap;

  /// The strength of a sphere's gravity at a radius, both in SI.
  using RadialStrength = std::function<double(double)>;

  /// In a spherical planet, from the strength of gravity and 4 pi G rho at the radius r.
  GravityPoint spherical_gravity(double g, double poisson, double r, const Vector3 &up);

  ReferenceField no_gravity();

  /// The closed form, for a radial model on a spherical mesh. `G` is in SI.
  ReferenceField radial_gravity(const RadialModel &model, double G, const Units &units);

  /// The nodal values of the potential of the body's own density. Collective.
  Matrix reference_potential(const Body &body, const NewtonPotential &newton);

  /// The field of a body's own density, whatever its shape, through the FMM. All is collective.
  class ComputedGravity
  {
  public:
    /**
     * The body must outlive this object. Elements of a lower degree than the mesh's cannot follow
     * the potential across a thin layer with relief. Given the gravity of the sphere that the mesh
     * was made from, they are left only what that does not explain.
     */
    ComputedGravity(const Body &body, int degree, double fmm_accuracy, RadialStrength sphere = {});

    /// For any body of the same shape.
    ReferenceField field(const Body &filled) const;

    const NodeMap &nodes() const;

    /**
     * The adjoint. `work(cell)` has a row for each node of a cell, and the factors of g_x in `n`
     * linear functions of g, then those of g_y and g_z. The result has their derivatives by the
     * density, per volume, at the nodes.
     */
    Matrix adjoint(int n, const std::function<Matrix(int cell)> &work) const;

  private:
    const Body &body;
    std::shared_ptr<const NewtonPotential> newton;

    /// The inverse of the mass matrix of its elements.
    BlockOperator project;

    /// Empty unless it is needed.
    RadialStrength sphere;

    /// Where the sphere's centre has gone: the mean shift of the body's points.
    Vector3 centre;

    /// The gradient of the part of the potential that the elements are spared, a column for each
    /// component.
    Matrix known_slopes(const CellPoints &points) const;

    /// What that part adds to a cell's loads.
    Matrix known_loads(int cell) const;
  };

  ReferenceField computed_gravity(const Body &body,
                                  int degree,
                                  double fmm_accuracy,
                                  RadialStrength sphere = {});

  /// The field "gravity" that the mesh brings.
  ReferenceField tabulated_gravity(const Body &body);

  /**
   * In the fluid, g becomes `strength` of the mean radius, in SI, times that radius's downward
   * gradient. The buoyancy of a gas is the small difference of two terms that grow without bound
   * towards its surface, and only so do they have the same direction and the same error.
   */
  ReferenceField along_levels(ReferenceField gravity, const Body &body, RadialStrength strength);

  /// Adds the centrifugal acceleration of a spin about z.
  ReferenceField with_centrifugal_force(ReferenceField gravity, double rotation_rate);

  /// The same for a rate that may differ from cylinder to cylinder.
  ReferenceField with_centrifugal_force(ReferenceField gravity,
                                        const Spin &spin,
                                        const Units &units);
} // namespace globemodes
