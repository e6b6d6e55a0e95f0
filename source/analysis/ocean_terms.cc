// To first order in its depth, an ocean of mass s per area adds to omega^2 the integral of
//
//   s [ -omega^2 w^2  -  4 (g/r) w^2  +  2 w Q  +  |grad_t chi|^2 / omega^2 ]
//
// over the floor: its inertia, its weight, its attraction, and its flow. Here w is the floor's
// normal motion, Q the outward slope of the potential S outside, and chi = S - g . u the potential
// that the moved floor feels. In Cowling's approximation 4 pi G rho w stands for 2 Q. The inertia
// is in the mass matrix, and this file has the others.

#include "real_modes.h"

#include <globemodes/analysis/ocean_terms.h>

namespace globemodes
{
  namespace
  {
    /// A mode's integrals over the floor, each weighted by the ocean's mass.
    struct FloorIntegrals
    {
      /// Of w^2, |grad_t w|^2 and |grad_t chi|^2.
      double height = 0, slope = 0, force = 0;

      /// Of the weight and the attraction.
      double statics = 0;

      /// Of w^2, weighted by how far the mass departs from its mean instead.
      double uneven = 0;
    };

    /// The ocean in the units of those integrals.
    struct Column
    {
      double depth, speed, gravity, radius, rotation_rate;
    };

    /**
     * The terms of second order. The column is compressed, is not thin beside the wavelength, and
     * has gravity waves; its flow feels the rotation. Where it is uneven, the terms outside the
     * operators couple modes, and have others of their size beside them.
     */
    double neglected(const FloorIntegrals &mode, const Column &ocean, const double omega)
    {
      if (!(mode.height > 0 && omega > 0))
        return 0;
      const auto &[h, c, g, r, rotation_rate] = ocean;
      const double square = omega * omega, k = std::sqrt(mode.slope / mode.height),
                   weight = 4 * g / r, flow = mode.force / square;
      const double small =
        square * h * h / (c * c) + g * h / (c * c) + g * h * k * k / square + h * (k + 2 / r);
      return small * ((square + weight) * mode.height + flow) +
             2 * std::abs(rotation_rate) / omega * flow + weight * mode.uneven;
    }

    Vector3 along_floor(const Vector3 &v, const Vector3 &normal)
    {
      return v - dot(v, normal) * normal;
    }

    /// The values and the three derivatives of a field's columns at the points of a face.
    std::array<Matrix, 4> sample(const CellPoints &points, const int degree, const Matrix &nodal)
    {
      const std::array<Matrix, 3> slopes = points.gradients(degree);
      return {product(slopes[0], nodal), product(slopes[1], nodal), product(slopes[2], nodal),
              product(points.values(degree), nodal)};
    }

    void add_face(const ModeOperators &operators,
                  const CellPoints &points,
                  const Matrix &displacements,
                  const std::optional<Matrix> &potentials,
                  const double mean_mass,
                  std::vector<FloorIntegrals> &sums)
    {
      const Body &body = operators.body();
      const int degree = operators.unknowns().degree();
      const std::array<Matrix, 4> u = sample(points, degree, displacements),
                                  S = potentials ? sample(points, degree, *potentials)
                                                 : std::array<Matrix, 4>();
      const std::vector<GravityPoint> gravity = operators.gravity()(points);
      const std::vector<double> masses = body.ocean_masses(points);
      const double four_pi_g =
        operators.settings().gravity == GravityApproximation::none ? 0 : 4 * pi * Units::G;
      const double water = body.ocean()->ocean.density / body.units().density;
      for (int j = 0; j < displacements.columns() / 3; ++j)
        for (int q = 0; q < points.size(); ++q)
        {
          const auto vector = [&](const Matrix &m) {
            return Vector3{m(q, 3 * j), m(q, 3 * j + 1), m(q, 3 * j + 2)};
          };
          const Vector3 &n = points.normal[q], &g = gravity[q].g, value = vector(u[3]);
          const double w = dot(value, n), r = norm(points.position[q]);
          Vector3 slope, force, pull;
          for (int d = 0; d < 3; ++d)
          {
            pull[d] = potentials ? S[d](q, j) : 0;
            slope[d] = dot(vector(u[d]), n) + value[d] / r;
            force[d] = pull[d] - dot(vector(u[d]), g) - dot(gravity[q].gradient[d], value);
          }
          slope = along_floor(slope, n);
          force = along_floor(force, n);
          const double attraction =
            potentials ? 2 * (dot(pull, n) + four_pi_g * points.material[q].density * w)
                       : four_pi_g * water * w;

          FloorIntegrals &sum = sums[j % sums.size()];
          const double mass = points.weight[q] * masses[q];
          sum.height += mass * w * w;
          sum.slope += mass * dot(slope, slope);
          sum.force += mass * dot(force, force);
          sum.statics += mass * w * (attraction - 4 * norm(g) / r * w);
          sum.uneven += points.weight[q] * std::abs(masses[q] - mean_mass) * w * w;
        }
    }
  } // namespace

  std::vector<OceanShift> ocean_shifts(const ModeOperators &operators,
                                       const std::vector<double> &frequencies,
                                       const ComplexMatrix &modes)
  {
    const Body &body = operators.body();
    const LocalMesh &mesh = body.mesh();
    const Units &units = body.units();
    const auto &[ocean, depths] = *body.ocean();
    const RealModes parts(operators, modes);
    const CellwiseValues u(operators.unknowns().displacement(), mesh.n_owned, parts.displacement,
                           3);
    std::optional<CellwiseValues> S;
    if (const HighOrderPerturbation *perturbation = operators.perturbation())
      S.emplace(perturbation->newton().nodes(), mesh.n_owned,
                perturbation->potential(parts.displacement), 1);

    const double mean_mass =
      ocean.density / units.density * depths.expand(0).value({0, 0, 1}) / units.length;
    std::vector<FloorIntegrals> sums(parts.n_modes);
    for (const auto &[cell, face] : body.loaded_faces())
      add_face(operators, body.face_quadrature(cell, face, operators.unknowns().degree()),
               u.by_node(cell), S ? std::optional(S->by_node(cell)) : std::nullopt, mean_mass,
               sums);
    mpi::sum(&sums.data()->height, sums.size() * sizeof(FloorIntegrals) / sizeof(double),
             body.comm());

    // In scaled units the body has the radius and the density 1.
    const Column column = {
      std::sqrt(depths.mean_square()) / units.length, ocean.speed * units.time / units.length,
      operators.settings().gravity == GravityApproximation::none ? 0 : 4 * pi * Units::G / 3, 1,
      operators.settings().rotation_rate};
    std::vector<OceanShift> shifts;
    for (int k = 0; k < parts.n_modes; ++k)
    {
      const double omega = frequencies[k];
      shifts.push_back({omega > 0 ? sums[k].statics + sums[k].force / (omega * omega) : 0,
                        neglected(sums[k], column, omega)});
    }
    return shifts;
  }

  double forecast_load_error(const RadialModel &model,
                             const Ocean &ocean,
                             const std::vector<RadialMode> &modes,
                             const RadialSettings &settings,
                             const double rotation_rate)
  {
    const double r = ocean.floor_radius,
                 g = settings.gravity == GravityApproximation::none ? 0
                                                                    : model.gravity(r, settings.G),
                 mass = ocean.density * ocean.depth * r * r;
    double worst = 0;
    for (const RadialMode &mode : modes)
    {
      // A mode of the ocean itself moves its top, and hardly its floor.
      const RadialValues floor = mode.eigenfunction(ocean.first_layer - 1, r),
                         top = mode.eigenfunction(model.n_layers() - 1, model.radius());
      const double omega = from_mhz(mode.frequency), k2 = mode.l * (mode.l + 1.) / (r * r),
                   w2 = std::max(floor.U * floor.U, top.U * top.U),
                   chi = floor.potential + g * floor.U;
      const FloorIntegrals integrals = {mass * w2, mass * k2 * w2, mass * k2 * chi * chi};
      worst = std::max(
        worst, neglected(integrals, {ocean.depth, ocean.speed, g, r, rotation_rate}, omega) /
                 (2 * omega * omega));
    }
    return worst;
  }
} // namespace globemodes
