#include "budget.h"
#include "degree_cost.h"
#include "mesh_request.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/base/mpi.h>
#include <globemodes/mesh/gmsh_mesh.h>
#include <globemodes/model/voigt.h>
#include <globemodes/planet/mesh_needs.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    /// It needs fewer unknowns than the degrees below it, and less memory than those above.
    constexpr int usual_degree = 4;

    /// Whether the gravest mode lies so far below the frequency of self-gravitation,
    /// sqrt(pi G rho), that it is a small difference of large terms.
    bool has_delicate_mode(const RadialModel &model,
                           const std::vector<RadialMode> &modes,
                           const MeshRequest &request)
    {
      const double gravitational =
        to_mhz(std::sqrt(pi * request.settings.G * model.mean_density()));
      return !modes.empty() &&
             modes.front().frequency < request.rules.delicate_frequency * gravitational;
    }

    /// The lowest and the highest degree of the elements to try.
    std::pair<int, int> range_of_degrees(const Parameters &parameters,
                                         const MeshRequest &request,
                                         const bool is_delicate,
                                         const bool by_gmsh)
    {
      if (const std::optional<int> given = parameters.discretization.polynomial_degree)
        return {*given, *given};
      const bool may_go_higher =
        !request.cell_size && !by_gmsh &&
        parameters.solver.method != Parameters::Solver::Method::polynomial_filter;
      const int lowest = request.cell_size ? 2 : 3;
      return {is_delicate ? usual_degree : lowest,
              may_go_higher ? request.rules.highest_degree : usual_degree};
    }

    /// Whether a resolution is to be preferred to that of one degree less.
    bool is_better(const Resolution &higher,
                   const Resolution &lower,
                   const Parameters &parameters,
                   const MeshRequest &request,
                   const Budget &budget)
    {
      if (higher.degree <= usual_degree)
        return !(higher.plan.limited && request.cell_size);
      const auto cost = [&](const Resolution &resolution)
      { return cost_of_degree(resolution.plan.n_cells(), resolution.degree, budget, parameters); };
      return !higher.plan.limited &&
             (lower.plan.limited || cost(higher) <= request.rules.worthwhile_degree * cost(lower));
    }

    /// Whether a resolution is accurate enough on cells that a higher degree would not make fewer.
    bool needs_no_higher_degree(const Resolution &resolution,
                                const MeshRequest &request,
                                const Budget &budget)
    {
      // The correction leaves less on a mesh of degree 4 than on one of 3 with more cells.
      const std::vector<MeshSphere> &spheres = resolution.plan.spheres;
      const bool is_coarsest =
        spheres.back().subdivisions <= 2 &&
        (!budget.corrected || spheres.size() < 2 || spheres.end()[-2].subdivisions == 1);
      return !resolution.plan.limited && resolution.plan.error <= request.accuracy &&
             (request.cell_size || (is_coarsest && resolution.degree < usual_degree));
    }

    /// Whether the highest boundary of a fluid has only twenty triangles. At degree 4 those tilt by
    /// half a degree, so that the fluid seems out of balance.
    bool fluid_is_faceted(const RadialModel &model, const MeshPlan &plan)
    {
      double top = 0;
      for (const RadialLayer &layer : model.layers())
        top = layer.fluid ? layer.outer_radius : top;
      return std::any_of(plan.spheres.begin(), plan.spheres.end(),
                         [&](const MeshSphere &sphere)
                         { return sphere.radius == top && sphere.subdivisions == 1; });
    }

    /// The degree of the polynomials that curve the cells. It is even, since the next odd one gives
    /// a sphere's volume to no higher order.
    int geometry_degree(const Resolution &resolution,
                        const Planet &planet,
                        const MeshRequest &request,
                        const Budget &budget,
                        const bool is_delicate)
    {
      const bool error_would_stay =
        !budget.corrected || fluid_is_faceted(*planet.material_model(), resolution.plan);
      const bool is_rounder = is_delicate || planet.has_relief() ||
                              resolution.degree > usual_degree ||
                              (resolution.degree >= request.rules.round_from_degree &&
                               !request.cell_size && error_would_stay);
      return (resolution.degree <= 2 ? 2 : 4) + (is_rounder ? 2 : 0);
    }

    /// A sentence on the layer whose waves are far the shortest, if there is one.
    std::string slow_layer(const RadialModel &model)
    {
      std::vector<double> speeds;
      for (const RadialLayer &layer : model.layers())
      {
        const RadialProperties p = layer.profile((layer.inner_radius + layer.outer_radius) / 2);
        speeds.push_back(std::sqrt((layer.fluid ? p.kappa() : p.mu()) / p.density));
      }
      const auto [least, most] = std::minmax_element(speeds.begin(), speeds.end());
      const RadialLayer &layer = model.layers()[least - speeds.begin()];
      return *least > *most / 20 ? ""
                                 : format(". The shortest waves are in the layer from %.7g to %.7g "
                                          "km, where %s is only %.2g km/s",
                                          layer.inner_radius / 1e3, layer.outer_radius / 1e3,
                                          layer.fluid ? "vp" : "vs", *least / 1e3);
    }

    /// The message for a mesh that the budget has cut short. It says what would fit.
    std::string refusal(const Resolution &resolution,
                        const Parameters &parameters,
                        const RadialModel &model,
                        const double accuracy,
                        const Budget &budget)
    {
      const int degree = resolution.degree;
      const std::string reason = why_no_more_cells(budget, degree);
      const double most_cells = budget.most_cells(degree);
      if (parameters.mesh.cell_size_km)
        return format(
          "Mesh/Cell size: %g km at degree %d %s; that holds about %.2g cells, of about %.3g km",
          *parameters.mesh.cell_size_km, degree, reason.c_str(), most_cells,
          1.3e-3 * model.radius() * std::cbrt(20 / std::max(most_cells, 1.)));
      const bool is_default = parameters.spectrum.accuracy == Parameters().spectrum.accuracy;
      return format("%s%g for this band at degree %d %s; that reaches about %.1e, with %.0f cells",
                    is_default ? "An accuracy of " : "Spectrum/Accuracy: ", accuracy, degree,
                    reason.c_str(), 2 * resolution.plan.error, resolution.plan.n_cells()) +
             slow_layer(model);
    }
  } // namespace

  TetMesh Resolution::make_mesh() const
  {
    if (!gmsh_cell_size)
      return make_layered_mesh(plan.spheres, geometry_degree);
    std::vector<double> radii;
    for (const MeshSphere &sphere : plan.spheres)
      if (sphere.ends_region)
        radii.push_back(sphere.radius);
    return make_gmsh_mesh(radii, *gmsh_cell_size, std::min(geometry_degree, 4));
  }

  Resolution choose_resolution(const Parameters &parameters,
                               const Planet &planet,
                               const std::vector<RadialMode> &modes,
                               const Aim &aim,
                               const Budget &budget)
  {
    const RadialModel &model = *planet.material_model();
    MeshRequest request = mesh_request(parameters, planet, modes, budget.n_modes, aim);
    const bool by_gmsh = is_meshed_by_gmsh(parameters.mesh, model, aim.rules),
               is_delicate = has_delicate_mode(model, modes, request);
    if (is_delicate && request.rules.delicate_mode_needs_fine_boundaries)
      request.rules.fine_accuracy_of_high_degrees = request.rules.fine_accuracy;
    const auto at_degree = [&](const int degree)
    {
      request.most_cells = budget.most_cells(degree);
      request.least_subdivisions = [&, degree](const double radius)
      { return least_subdivisions(planet, radius, request.modes, aim.accuracy, degree); };
      Resolution resolution;
      resolution.degree = degree;
      resolution.plan = plan_layered_mesh(model, request, degree);
      return resolution;
    };

    // With the cells given, the lowest degree that will do. Else the usual one, or a higher one if
    // that is faster.
    const auto [lowest, highest] = range_of_degrees(parameters, request, is_delicate, by_gmsh);
    Resolution best = at_degree(lowest);
    while (best.degree < highest && !needs_no_higher_degree(best, request, budget))
    {
      Resolution higher = at_degree(best.degree + 1);
      if (!is_better(higher, best, parameters, request, budget))
        break;
      best = std::move(higher);
    }

    best.plan.error *= aim.remainder;
    if (best.plan.limited)
      throw InputError(refusal(best, parameters, model, aim.accuracy, budget));
    best.geometry_degree = geometry_degree(best, planet, request, budget, is_delicate);
    if (by_gmsh)
      best.gmsh_cell_size =
        request.cell_size.value_or(0.9 * model.radius() / best.plan.spheres.back().subdivisions);
    return best;
  }

  int choose_degree(const Parameters &parameters,
                    const Body &body,
                    const double highest_frequency_mhz,
                    const Budget &budget,
                    const int least_degree)
  {
    const double n_cells = body.mesh().n_global_cells,
                 omega = body.units().angular_frequency(highest_frequency_mhz);
    int highest = 0;
    while (highest < parameters.discretization.polynomial_degree.value_or(4) &&
           n_cells <= budget.most_cells(highest + 1))
      ++highest;
    const int lowest = parameters.discretization.polynomial_degree.value_or(1);
    if (highest < lowest)
      throw InputError(format("Mesh/File: %.0f cells at degree %d %s; that holds about %.2g cells",
                              n_cells, lowest, why_no_more_cells(budget, lowest).c_str(),
                              budget.most_cells(lowest)));
    if (parameters.discretization.polynomial_degree)
      return lowest;

    // A cell spans omega edge / speed radians of the slowest wave, and counts by its share of the
    // volume. The edge is that of a regular tetrahedron of the same volume.
    std::array<double, 5> errors{};
    for (int cell = 0; cell < body.mesh().n_owned; ++cell)
    {
      const CellPoints points = body.cell_quadrature(cell, 0);
      double volume = 0;
      for (const double weight : points.weight)
        volume += weight;
      const MaterialPoint &material = points.material[0];
      const double modulus =
        body.is_fluid(cell) ? material.stiffness.bulk_modulus() : material.stiffness.voigt[3][3];
      const double edge = std::cbrt(6 * std::sqrt(2.) * volume);
      for (int degree = 1; degree <= 4; ++degree)
        errors[degree] +=
          volume * 3 / (4 * pi) *
          forecast_error(degree, omega * edge * std::sqrt(material.density / modulus));
    }
    mpi::sum(errors.data(), errors.size(), body.comm());
    int degree = 1;
    while (degree < highest &&
           (degree < least_degree || errors[degree] > parameters.spectrum.accuracy))
      ++degree;
    return degree;
  }

  SolverMethod solver_method(const Parameters &parameters)
  {
    using Method = Parameters::Solver::Method;
    const Method method = parameters.solver.method;
    return method == Method::automatic      ? SolverMethod::automatic
           : method == Method::shift_invert ? SolverMethod::shift_invert
                                            : SolverMethod::polynomial_filter;
  }

  // A frequency errs by a few times the square of its residual, which is kept under a hundredth of
  // the accuracy. But a projection errs as the residual itself does, and so do the strong terms.
  double residual_tolerance(const Parameters &parameters, const bool has_strong_terms)
  {
    return parameters.solver.tolerance.value_or(
      has_strong_terms || parameters.rotation.method == Parameters::Rotation::Method::projection
        ? Parameters::Solver::strict_tolerance
        : std::min(2e-3, std::sqrt(1e-3 * parameters.spectrum.accuracy)));
  }

  RadialModel equivalent_ball(const Body &body)
  {
    double kappa = 0, mu = 0;
    for (int cell = 0; cell < body.mesh().n_owned; ++cell)
    {
      const CellPoints points = body.cell_quadrature(cell, 0);
      for (int q = 0; q < points.size(); ++q)
      {
        const std::array<double, 2> moduli = voigt_averages(points.material[q].stiffness.voigt);
        kappa += points.weight[q] * moduli[0];
        mu += points.weight[q] * moduli[1];
      }
    }
    const Units &units = body.units();
    const double scale = units.modulus() / units.density * 3 / (4 * pi);
    kappa = scale * mpi::sum(kappa, body.comm());
    mu = scale * mpi::sum(mu, body.comm());
    return layered_model("equivalent ball",
                         {{units.length, units.density, std::sqrt(kappa + 4 * mu / 3),
                           mu > 1e-12 * kappa ? std::sqrt(mu) : 0}});
  }
} // namespace globemodes
