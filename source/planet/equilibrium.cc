#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/base/mpi.h>
#include <globemodes/base/text.h>
#include <globemodes/mesh/roundness.h>
#include <globemodes/planet/equilibrium.h>
#include <globemodes/planet/radial_input.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    using Stress = Parameters::Model::Prestress;

    /// What is out of balance by less than this share of the force of gravity may be the mesh's.
    constexpr double least_imbalance = 5e-3;

    /// Clairaut's figure errs by the square of its ellipticity, which is no load below this.
    constexpr double slight_ellipticity = 0.01;

    /// Under a shear stress as large as its rigidity, a solid carries no shear wave.
    constexpr double greatest_strain = 0.5;

    bool has_solid_cells(const Body &body)
    {
      bool any = false;
      for (int cell = 0; cell < body.mesh().n_owned; ++cell)
        any = any || !body.is_fluid(cell);
      return mpi::max(any ? 1 : 0, body.comm()) > 0;
    }

    bool is_centrifugal(const Parameters &parameters)
    {
      return parameters.rotation.period_hours != 0 && parameters.rotation.centrifugal_potential;
    }

    RadialStrength strength_of(const RadialModel &model, const Parameters &parameters)
    {
      return [model, G = parameters.model.gravitational_constant_si](const double r)
      { return model.gravity(r, G); };
    }

    PrestressSettings stress_settings(const Parameters &parameters,
                                      const Planet &planet,
                                      const int degree,
                                      const double memory)
    {
      const bool has_spheres = parameters.gravity.approximation != GravityApproximation::none &&
                               parameters.mesh.file.empty();
      return {degree, memory, has_spheres ? planet.meshed_model() : nullptr,
              parameters.model.gravitational_constant_si};
    }

    /// Whoever asks for the stress by name gets no results without a true one.
    void report_imbalance(const Parameters &parameters,
                          const std::string &fault,
                          const char *consequence)
    {
      if (parameters.model.prestress == Stress::least_deviatoric)
        throw InputError(
          "Model/Prestress: no stress can bear this planet's weight, since " + fault +
          ". Mend the model; `auto` goes on with the part of the load that can be borne.");
      logging::warn(fault + "; " + consequence);
    }

    struct Sums
    {
      double volume = 0, baroclinicity = 0, area = 0, slope = 0;

      /// The integral of the slope, as a vector along the boundary, times the normal.
      Matrix3 moment;
    };

    void add_boundary(const CellPoints &points, const std::vector<GravityPoint> &field, Sums &sums)
    {
      for (int q = 0; q < points.size(); ++q)
        if (norm(field[q].g) > 0)
        {
          const Vector3 down = field[q].g / norm(field[q].g),
                        slope = down - dot(down, points.normal[q]) * points.normal[q];
          sums.area += points.weight[q];
          sums.slope += points.weight[q] * dot(slope, slope);
          for (int i = 0; i < 3; ++i)
            sums.moment[i] += points.weight[q] * slope[i] * down;
        }
    }

    /**
     * In a fluid at rest grad rho x g vanishes, and a free surface follows the level surfaces. So
     * does the boundary of a solid, if that is to have no shear stress.
     */
    void check_fluids(const Parameters &parameters, const Body &body, const ReferenceField &gravity)
    {
      const LocalMesh &mesh = body.mesh();
      Sums sums;
      for (int cell = 0; cell < mesh.n_owned; ++cell)
      {
        if (!body.is_fluid(cell))
          continue;
        const CellPoints points = body.cell_quadrature(cell, 0);
        const std::vector<GravityPoint> field = gravity(points);
        for (int q = 0; q < points.size(); ++q)
        {
          const Vector3 torque =
            cross(points.material[q].density_gradient, field[q].g) / points.material[q].density;
          sums.volume += points.weight[q];
          sums.baroclinicity += points.weight[q] * dot(torque, torque);
        }
        for (int face = 0; face < 4; ++face)
          if (const int other = mesh.neighbours[cell][face];
              other < 0 ||
              (!body.is_fluid(other) && parameters.model.prestress == Stress::hydrostatic))
          {
            const CellPoints on_face = body.face_quadrature(cell, face, 1);
            add_boundary(on_face, gravity(on_face), sums);
          }
      }
      mpi::sum(&sums.volume, sizeof(Sums) / sizeof(double), body.comm());
      if (sums.volume == 0)
        return;
      sums.area = std::max(sums.area, 1e-30);

      // The facets of a coarse geometry tilt every way, and average out of the moment's traceless
      // part. A flattening leaves its root mean square slope there, divided by sqrt(5).
      double square = sums.slope / sums.area;
      if (mesh.geometry_degree < 3)
      {
        const double mean = (sums.moment[0].x + sums.moment[1].y + sums.moment[2].z) / 3;
        square = 0;
        for (int i = 0; i < 3; ++i)
        {
          sums.moment[i][i] -= mean;
          square += 5 * dot(sums.moment[i], sums.moment[i]) / (sums.area * sums.area);
        }
      }
      const double slope = std::sqrt(square),
                   baroclinicity = std::sqrt(sums.baroclinicity / sums.volume);
      const char *consequence =
        "the equations assume balance, so modes that live in the fluid are in doubt";
      if (slope > least_imbalance)
        report_imbalance(
          parameters,
          format("the fluid is far from hydrostatic balance: its boundaries slope by "
                 "%.2g degrees against the level surfaces",
                 slope * 180 / pi),
          consequence);
      if (baroclinicity > least_imbalance)
        report_imbalance(
          parameters,
          format("the fluid is far from hydrostatic balance: its density varies along "
                 "level surfaces, with |grad rho x g|/rho = (2 pi %.2g mHz)^2",
                 body.units().frequency_in_mhz(std::sqrt(baroclinicity))),
          consequence);
    }
  } // namespace

  void refuse_break_up(const Parameters &parameters, const Planet &planet, const Body &body)
  {
    if (parameters.gravity.approximation == GravityApproximation::none ||
        !parameters.rotation.centrifugal_potential)
      return;
    const double rate = parameters.rotation.angular_velocity();
    const bool imported = !parameters.mesh.file.empty();
    double reach = 0, length = 0;
    for (const Vector3 &x : body.mesh().vertices)
    {
      reach = std::max(reach, std::hypot(x.x, x.y));
      length = std::max(length, std::abs(x.x));
    }
    // A flattened body pulls harder at its equator than a point mass, by at most this much in the
    // rate.
    const double margin = planet.is_round() && !imported ? 1 : 1.25;
    const auto orbit_at = [&](const double distance)
    {
      return std::sqrt(parameters.model.gravitational_constant_si * body.mass() /
                       std::pow(mpi::max(distance, body.comm()), 3));
    };
    // The tide and the spin together pull along x with 3 Omega^2 x.
    if (const double limit = orbit_at(length) / std::sqrt(3.);
        parameters.rotation.locked && std::abs(rate) > margin * limit)
      throw InputError(format("Rotation/Period: with an orbit of %g hours this moon is inside its "
                              "Roche limit; the tide would lift its ends away at about %.3g hours",
                              std::abs(parameters.rotation.period_hours), 2 * pi / limit / 3600));
    if (const double limit = orbit_at(reach); std::abs(rate) > margin * limit)
      throw InputError(format("Rotation/Period: %g hours is past break-up; the equator would be "
                              "in orbit at about %.3g hours",
                              std::abs(parameters.rotation.period_hours), 2 * pi / limit / 3600));
  }

  bool fills_sphere(const Body &body, const RadialModel &model)
  {
    const LocalMesh &mesh = body.mesh();
    return mpi::min(is_round(mesh, mesh.neighbours, model.radius()) ? 1 : 0, body.comm()) > 0;
  }

  bool is_hydrostatic(const Parameters &parameters, const Planet &planet)
  {
    const bool centrifugal = is_centrifugal(parameters);
    const RadialModel *model = planet.meshed_model();
    if (model != nullptr && std::all_of(model->layers().begin(), model->layers().end(),
                                        [](const RadialLayer &layer) { return layer.fluid; }))
      return true;
    if (parameters.gravity.approximation == GravityApproximation::none)
      return !centrifugal;
    if (model == nullptr || !parameters.mesh.file.empty() || !planet.has_level_layers())
      return false;
    const std::optional<Figure> &figure = planet.flattening();
    return figure
             ? centrifugal && !parameters.rotation.surface_ellipticity &&
                 (figure->is_exact() || figure->ellipticity(model->radius()) < slight_ellipticity)
             : !centrifugal;
  }

  RadialStrength gravity_under_relief(const Parameters &parameters, const Planet &planet)
  {
    return planet.has_relief() && parameters.mesh.file.empty()
             ? strength_of(*planet.radial_model(), parameters)
             : nullptr;
  }

  ReferenceField own_gravity(const Parameters &parameters,
                             const Planet &planet,
                             const Body &body,
                             const int degree)
  {
    const logging::Phase phase("gravity");
    if (parameters.gravity.approximation == GravityApproximation::none)
      return no_gravity();
    if (parameters.mesh.file.empty() && planet.is_spherical())
      return radial_gravity(*planet.radial_model(), parameters.model.gravitational_constant_si,
                            body.units());
    // A file's field may hold a centrifugal part, and need not be that of the mesh's own density.
    if (parameters.gravity.approximation == GravityApproximation::cowling &&
        !is_centrifugal(parameters) && planet.radial_model() == nullptr &&
        parameters.model.region_materials.empty() && find_field(body.mesh(), "gravity") != nullptr)
    {
      logging::info("The reference gravity is the mesh file's own");
      return tabulated_gravity(body);
    }
    return computed_gravity(body, degree, parameters.gravity.fmm_accuracy,
                            gravity_under_relief(parameters, planet));
  }

  ReferenceField reference_field(const Parameters &parameters,
                                 const Planet &planet,
                                 const Body &body,
                                 const int degree)
  {
    const logging::Phase phase("gravity");
    const bool imported = !parameters.mesh.file.empty(), centrifugal = is_centrifugal(parameters);
    ReferenceField field = own_gravity(parameters, planet, body, degree);
    if (centrifugal)
      field = with_centrifugal_force(field, spin_of(parameters), body.units());
    const RadialModel *model = planet.radial_model();
    if (const std::optional<Figure> &figure = planet.flattening();
        model != nullptr && model->is_gaseous() && body.scales_pressure() && !imported &&
        planet.has_level_layers() && parameters.gravity.approximation != GravityApproximation::none)
    {
      if (figure && figure->is_exact() && centrifugal)
        field = along_levels(field, body,
                             [levels = *figure](const double r) { return levels.gravity(r); });
      else if (!figure && !centrifugal)
        field = along_levels(field, body, strength_of(*model, parameters));
    }

    // Level layers in their hydrostatic figure are in balance, whatever a coarse mesh makes of
    // them.
    if (imported || !planet.has_level_layers() || planet.is_round() == centrifugal ||
        parameters.rotation.surface_ellipticity)
      check_fluids(parameters, body, field);
    return field;
  }

  ReferenceField with_prestress(const Parameters &parameters,
                                const Planet &planet,
                                const Body &body,
                                const ReferenceField &field,
                                const int degree)
  {
    const std::optional<Prestress> stress =
      least_deviatoric_stress(body, field, stress_settings(parameters, planet, degree, HUGE_VAL));
    return stress ? stress->field : field;
  }

  std::optional<Prestress> prestress_of(const Parameters &parameters,
                                        const Planet &planet,
                                        const Body &body,
                                        const ReferenceField &field,
                                        const int degree,
                                        const double memory)
  {
    const RadialModel *model = planet.meshed_model();
    const bool imported = !parameters.mesh.file.empty();
    if (is_hydrostatic(parameters, planet) || !has_solid_cells(body) ||
        (imported && model != nullptr && planet.has_level_layers() && !is_centrifugal(parameters) &&
         fills_sphere(body, *model)))
      return {};

    std::optional<Prestress> stress =
      least_deviatoric_stress(body, field, stress_settings(parameters, planet, degree, memory));
    if (!stress)
      throw InputError(
        format("Model/Prestress: the stress of this body cannot be found in %.3g GB. "
               "Give more memory, or set it to `hydrostatic`.",
               memory / 1e9));
    if (stress->strain > greatest_strain)
      throw InputError(format(
        "Model/Prestress: no solid can bear this load. It needs a shear stress of at least %.2g "
        "times the rigidity, in the mean (%.3g MPa over all solids). Make the solid stiffer, or "
        "its "
        "shape nearer to the hydrostatic one; `hydrostatic` leaves the stress out.",
        stress->strain, stress->shear / 1e6));
    if (stress->unborne > least_imbalance)
      report_imbalance(
        parameters,
        format("a solid is not at rest: a net force or torque accelerates it by %.2g%% of "
               "its gravity, as it does a body that spins off its axis, or a core that "
               "lies off the centre",
               100 * stress->unborne),
        "no stress can bear that part of its weight, so its slowest motions are in doubt");
    return stress;
  }
} // namespace globemodes
