#pragma once

#include <globemodes/algebra/block.h>
#include <globemodes/model/spin.h>
#include <globemodes/physics/site.h>

namespace globemodes
{
  class NewtonPotential;
  class NodeMap;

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
    /// The body must outlive this object.
    ComputedGravity(const Body &body, int degree, double fmm_accuracy);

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
  };

  ReferenceField computed_gravity(const Body &body, int degree, double fmm_accuracy);

  /// The field "gravity" that the mesh brings.
  ReferenceField tabulated_gravity(const Body &body);

  /**
   * In the fluid, g becomes `strength` of the mean radius, in SI, times that radius's downward
   * gradient. The buoyancy of a gas is the small difference of two terms that grow without bound
   * towards its surface, and only so do they have the same direction and the same error.
   */
  ReferenceField along_levels(ReferenceField gravity,
                              const Body &body,
                              std::function<double(double)> strength);

  /// Adds the centrifugal acceleration of a spin about z.
  ReferenceField with_centrifugal_force(ReferenceField gravity, double rotation_rate);

  /// The same for a rate that may differ from cylinder to cylinder.
  ReferenceField with_centrifugal_force(ReferenceField gravity,
                                        const Spin &spin,
                                        const Units &units);
} // namespace globemodes
