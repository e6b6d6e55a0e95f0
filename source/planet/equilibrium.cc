#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/base/mpi.h>
#include <globemodes/base/text.h>
#include <globemodes/planet/equilibrium.h>
#include <globemodes/planet/hydrostatic_balance.h>

#include <algorithm>

namespace globemodes
{
  void refuse_break_up(const Parameters &parameters, const Planet &planet, const Body &body)
  {
    if (parameters.gravity.approximation == GravityApproximation::none ||
        !parameters.rotation.centrifugal_potential)
      return;
    const double rate = parameters.rotation.angular_velocity();
    const bool imported = !parameters.mesh.file.empty();
    double reach = 0;
    for (const Vector3 &x : body.mesh().vertices)
      reach = std::max(reach, std::hypot(x.x, x.y));
    const double limit = std::sqrt(parameters.model.gravitational_constant_si * body.mass() /
                                   std::pow(mpi::max(reach, body.comm()), 3));
    // A flattened body pulls harder at its equator than a point mass, by at most this much in the
    // rate.
    if (std::abs(rate) > 1.25 * limit || (planet.is_round() && !imported && std::abs(rate) > limit))
      throw InputError(format("Rotation/Period: %g hours is past break-up; the equator would be "
                              "in orbit at about %.3g hours",
                              std::abs(parameters.rotation.period_hours), 2 * pi / limit / 3600));
  }

  void warn_of_off_centre_spin(const Parameters &parameters, const Body &body)
  {
    if (parameters.rotation.period_hours == 0)
      return;
    Vector3 centre;
    for (int cell = 0; cell < body.mesh().n_owned; ++cell)
    {
      const CellPoints points = body.cell_quadrature(cell, 0);
      const std::vector<double> masses = points.masses();
      for (int q = 0; q < points.size(); ++q)
        centre += masses[q] * 3 / (4 * pi) * points.position[q];
    }
    mpi::sum(&centre.x, 3, body.comm());
    // Mars's figure lies a thousandth of its radius from its centre of mass.
    const Vector3 km = body.units().length / 1e3 * centre;
    if (std::hypot(centre.x, centre.y) > 5e-3)
      logging::warn(format("the body spins about the z axis, but its centre of mass lies %.3g km "
                           "from that axis, at (%.4g, %.4g, %.4g) km; a free body cannot, so move "
                           "the centre of mass to the origin",
                           std::hypot(km.x, km.y), km.x, km.y, km.z));
  }

  ReferenceField reference_field(const Parameters &parameters,
                                 const Planet &planet,
                                 const Body &body,
                                 const int degree)
  {
    const logging::Phase phase("gravity");
    const double rate = parameters.rotation.angular_velocity();
    const bool imported = !parameters.mesh.file.empty();
    const bool centrifugal = rate != 0 && parameters.rotation.centrifugal_potential;
    ReferenceField field;
    if (parameters.gravity.approximation == GravityApproximation::none)
      field = no_gravity();
    else if (!imported && planet.is_spherical())
      field = radial_gravity(*planet.radial_model(), parameters.model.gravitational_constant_si,
                             body.units());
    // A file's field may hold a centrifugal part, and need not be that of the mesh's own density.
    else if (parameters.gravity.approximation == GravityApproximation::cowling && !centrifugal &&
             planet.radial_model() == nullptr && parameters.model.region_materials.empty() &&
             find_field(body.mesh(), "gravity") != nullptr)
    {
      logging::info("The reference gravity is the mesh file's own");
      field = tabulated_gravity(body);
    }
    else
      field = computed_gravity(body, degree, parameters.gravity.fmm_accuracy);
    if (centrifugal)
      field = with_centrifugal_force(field, rate * body.units().time);
    // Level layers in their hydrostatic figure are in balance, whatever a coarse mesh makes of
    // them.
    if (imported || !planet.has_level_layers() || planet.is_round() == centrifugal ||
        parameters.rotation.surface_ellipticity)
      warn_of_imbalance(hydrostatic_imbalance(body, field), body.units());
    return field;
  }
} // namespace globemodes
