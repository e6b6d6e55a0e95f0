// A tide W pulls with rho grad W. Its answer of order m solves T(omega) x = f on the section.

#include "ladder.h"
#include "order_problem.h"
#include "probes.h"
#include "tuning.h"

#include <globemodes/axial/tides.h>
#include <globemodes/base/log.h>
#include <globemodes/physics/terms.h>

#include <algorithm>
#include <utility>

namespace globemodes
{
  using namespace axial;

  namespace
  {
    /// G M/R^2 in scaled units.
    constexpr double surface_gravity = 4. / 3;

    /// A tide that stands still in space tilts the planet without end, but deforms it as one does
    /// whose omega is this much larger.
    constexpr double aside = 1e-8;

    /// The part of exp(i m phi) in a real harmonic of the same |m|.
    Complex part_in_real(const int m, const int real_order)
    {
      return std::abs(m) != std::abs(real_order) ? 0
             : m == 0                            ? Complex(1)
             : real_order > 0                    ? Complex(M_SQRT1_2)
                                                 : Complex(0, m > 0 ? -M_SQRT1_2 : M_SQRT1_2);
    }

    void add(const Complex factor, const LoveRow &row, LoveRow &sum)
    {
      sum.love.h += factor * row.love.h;
      sum.love.l += factor * row.love.l;
      sum.love.k += factor * row.love.k;
      sum.error += std::abs(factor) * row.error;
    }

    /// The place of a row among those of a degree n, which go up to `highest`.
    int place_of(const int n, const int highest, const int order, const int l, const int m)
    {
      return (n + order) * (highest + 1) * (highest + 1) + l * (l + 1) + m;
    }

    AxialPlanet forced_planet(const Parameters &parameters, const RadialModel &model)
    {
      AxialPlanet planet(parameters, model, {1, 1}, true, leaves_out_ocean(parameters, model));
      planet.viscosity =
        parameters.forcing.viscosity * planet.units.time / std::pow(planet.units.length, 2);
      return planet;
    }

    /// What one harmonic of a tide does.
    struct Answer
    {
      /// For each degree from 0, in the order of the tide.
      std::vector<LoveRow> rows;
      double heat = 0, amplification = 0;
    };

    /// The loads whose work on a motion is its h, l and k in each degree.
    std::array<Matrix, 3> gauges(const Section &section, const Order &order, const int highest)
    {
      std::array<Matrix, 3> loads = {Matrix(section.n_rows(), highest + 1),
                                     Matrix(section.n_rows(), highest + 1),
                                     outer_harmonics(section, order, highest)};
      std::vector<double> scales;
      for (int l = 0; l <= highest; ++l)
        scales.push_back(-std::pow(section.outer_radius, l + 1));
      scale_columns(loads[2], scales);

      SphericalHarmonics harmonics(highest);
      for (const Piece &face : section.pieces)
      {
        const bool is_fluid = face.site.patch.where == Where::fluid_surface;
        const CellPoints &points = face.site.sides[0];
        for (int q = 0;
             q < points.size() && (is_fluid || face.site.patch.where == Where::solid_surface); ++q)
        {
          const Vector3 &x = points.position[q], &normal = points.normal[q];
          const double angle =
            surface_gravity * points.weight[q] * dot(normal, x) / std::pow(norm(x), 3);
          harmonics.evaluate(x);
          for (int l = 0; l <= highest; ++l)
            for (int kind = 0; kind < 2 && order.holds(l); ++kind)
            {
              const Harmonic y(harmonics, l, order.m);
              Vector3 force = kind == 0 ? angle * y.value * harmonics.direction()
                                        : angle / std::max(l * (l + 1), 1) * y.gradient;
              // The top of a gas has no mass to hold its displacement, but u . n = p/(rho g) there.
              const double lift = is_fluid ? dot(force, normal) : 0;
              force = force - lift * normal;
              const std::array<double, 4> of_channels = {
                dot(force, channel_directions[raised]), dot(force, channel_directions[lowered]),
                force.z, is_fluid ? lift / norm(face.site.gravity[q].g) : 0};
              for (int i = 0; i < 4 * section.n_nodes; ++i)
                loads[kind](section.row(face.shapes[0].cell, 0, i), l) +=
                  of_channels[i / section.n_nodes] * face.shapes[0].values(q, i % section.n_nodes);
            }
        }
      }
      return loads;
    }

    /// The mean radius of a picture's point, on the side of an interface that its cell is on.
    Vector3 in_sphere(const Body &body, const CellPoints &points, const int q)
    {
      const MeshRegion &region = body.mesh().regions[body.mesh().cell_regions[points.cell]];
      const Vector3 &x = points.reference_position[q];
      const double margin = 1e-9 * region.outer_radius;
      return std::clamp(points.radius[q] * body.units().length, region.inner_radius + margin,
                        region.outer_radius - margin) *
             (norm(x) > 0 ? x / norm(x) : Vector3{0, 0, 1});
    }

    /// `sections` has one field each, for the orders from -n to n.
    Motion motion_of(std::vector<SectionFields> all)
    {
      return [sections = std::make_shared<const std::vector<SectionFields>>(std::move(all))](
               const Body &body, const CellPoints &points, const OrderWeights &weights)
      {
        const int n = sections->size() / 2;
        std::vector<std::array<PointField, 2>> values(points.size());
        for (int m = -n; m <= n; ++m)
        {
          Complex weight;
          for (int order = -n; order <= n; ++order)
            weight += part_in_real(m, order) * weights[n + order];
          const SectionFields &section = (*sections)[n + m];
          for (int q = 0; q < points.size() && weight != 0.; ++q)
          {
            const auto [real, imaginary] =
              section.value(section.fields[0], section.from_sphere(in_sphere(body, points, q)));
            add(weight.real(), real, values[q][0]);
            add(-weight.imag(), imaginary, values[q][0]);
            add(weight.imag(), real, values[q][1]);
            add(weight.real(), imaginary, values[q][1]);
          }
        }
        return values;
      };
    }
  } // namespace

  struct AxialTides::State
  {
    State(const Parameters &parameters,
          const RadialModel &model,
          std::vector<Forcing> all,
          std::vector<int> listed)
      : forcings(std::move(all))
      , degrees(std::move(listed))
      , planet(forced_planet(parameters, model))
      , ladder(planet, band(), degrees.back() + tuning::tidal_reach)
      , finest(ladder.degrees[1])
    {
    }

    Interval band() const
    {
      Interval range = {HUGE_VAL, 0};
      for (const Forcing &forcing : forcings)
        range = {std::min(range.lower, forcing.omega * planet.units.time),
                 std::max(range.upper, forcing.omega * planet.units.time)};
      return range;
    }

    /// For each of some degrees, on one section. `shape` gets the field of the first, if it is
    /// given.
    std::vector<Answer> answers(int degree,
                                double omega,
                                const Order &order,
                                const std::vector<int> &of_tide,
                                int reach,
                                SectionFields *shape);

    /// The same on finer sections until they agree.
    std::vector<Answer> settled(double omega,
                                const Order &order,
                                const std::vector<int> &of_tide,
                                int reach,
                                SectionFields *shape);

    const std::vector<Forcing> forcings;
    const std::vector<int> degrees;
    const AxialPlanet planet;
    Ladder ladder;
    int finest;

    /// For each degree of the elements: the matrix that takes a potential to its force.
    std::map<int, TermMatrix> attractions;
  };

  std::vector<Answer> AxialTides::State::answers(const int degree,
                                                 double omega,
                                                 const Order &order,
                                                 const std::vector<int> &of_tide,
                                                 const int reach,
                                                 SectionFields *shape)
  {
    const Equations &equations = ladder.at(degree);
    const Section &section = equations.section;
    const Units &units = planet.units;

    OrderProblem problem(equations, order, equations.shell >= 0);
    if (problem.free_frequency && std::abs(omega - *problem.free_frequency) < aside * omega)
      omega = (1 + aside) * *problem.free_frequency;

    // The tide acts as the potential does, so that a fluid can balance it exactly.
    Matrix forces(section.n_rows(), 0);
    for (const int n : of_tide)
      forces.append_columns(tidal_potential(section, n, order.m));
    forces = (attractions.try_emplace(degree, section, Terms{terms::attraction})
                .first->second.at(order.m) *
              forces);
    const ComplexMatrix x = problem.respond(omega, problem.loads(forces));
    const Matrix deformation = problem.deformation(split_parts(x));

    std::array<ComplexMatrix, 3> numbers;
    const std::array<Matrix, 3> loads = gauges(section, order, of_tide.back() + reach);
    for (int kind = 0; kind < 3; ++kind)
      numbers[kind] = join_parts(adjoint_product(loads[kind], deformation));
    const std::vector<Complex> works = column_products(to_complex(forces), join_parts(deformation),
                                                       MPI_COMM_SELF),
                               kinetic = column_products(join_parts(deformation),
                                                         join_parts(equations.mass * deformation),
                                                         MPI_COMM_SELF);
    ComplexMatrix losses(x.rows(), x.columns());
    for (std::size_t k = 0; k < problem.further.size(); ++k)
      losses.add(equations.further[k].factor(omega, order.m).imag(),
                 join_parts(problem.apply(problem.further[k], split_parts(x))));
    const std::vector<Complex> lost = column_products(x, losses, MPI_COMM_SELF);
    std::vector<Answer> all;
    for (int j = 0; j < x.columns(); ++j)
    {
      const int n = of_tide[j];
      Answer &answer = all.emplace_back();
      for (int l = 0; l <= n + reach; ++l)
        answer.rows.push_back(
          {order.m, l, order.m, {numbers[0](l, j), numbers[1](l, j), numbers[2](l, j)}});
      answer.heat = omega / 2 * lost[j].real() * units.mass() /
                    (units.time * units.acceleration() * units.length);
      answer.amplification = omega * omega * kinetic[j].real() /
                             std::max(std::abs(works[j]), 1e-3 * (2 * n + 1) / (4 * pi * Units::G));
      // At the top of a resonance the work grows with the motion, and no longer shows it.
      answer.amplification = std::max(answer.amplification, std::abs(numbers[2](n, j)) / 2);
    }
    if (shape != nullptr)
    {
      *shape = empty_fields(section);
      shape->fields.push_back({0, order.m, order.parity == Parity::odd,
                               values_of(section, join_parts(deformation).select_columns({0}),
                                         1 / units.acceleration())});
    }
    return all;
  }

  std::vector<Answer> AxialTides::State::settled(const double omega,
                                                 const Order &order,
                                                 const std::vector<int> &of_tide,
                                                 const int reach,
                                                 SectionFields *shape)
  {
    std::vector<Answer> last = answers(ladder.degrees[0], omega, order, of_tide, reach, nullptr),
                        best;
    double least = HUGE_VAL;
    for (std::size_t rung = 1;
         rung < ladder.degrees.size() && least > planet.parameters.spectrum.accuracy; ++rung)
    {
      const std::vector<Answer> before =
        std::exchange(last, answers(ladder.degrees[rung], omega, order, of_tide, reach, shape));
      finest = std::max(finest, ladder.degrees[rung]);
      double worst = 0;
      for (std::size_t j = 0; j < last.size(); ++j)
      {
        const double size = last[j].rows[of_tide[j]].love.distance({});
        for (std::size_t l = 0; l < last[j].rows.size(); ++l)
          last[j].rows[l].error =
            last[j].rows[l].love.distance(before[j].rows[l].love) +
            ladder.at(ladder.degrees[rung]).error_of_model * size * (1 + last[j].amplification);
        worst =
          std::max(worst, last[j].rows[of_tide[j]].love.distance(before[j].rows[of_tide[j]].love));
      }
      if (worst < least || best.empty())
        std::tie(best, least) = std::pair(last, worst);
    }
    return best;
  }

  AxialTides::AxialTides(const Parameters &parameters,
                         const RadialModel &model,
                         std::vector<Forcing> forcings,
                         std::vector<int> degrees)
    : state(std::make_unique<State>(parameters, model, std::move(forcings), std::move(degrees)))
  {
  }

  AxialTides::~AxialTides() = default;

  const std::string &AxialTides::objection() const
  {
    return state->planet.objection;
  }

  SectionSize AxialTides::size() const
  {
    return {state->ladder.n_cells(), std::lround(state->ladder.n_unknowns(state->finest)),
            state->finest};
  }

  double AxialTides::expected_seconds() const
  {
    const Anelasticity &losses = state->planet.planet.anelasticity();
    return tuning::seconds_besides +
           state->ladder.n_entries(state->finest) *
             (tuning::setup_seconds_per_entry +
              tuning::tide_seconds_per_entry * state->forcings.size() *
                (2 * state->degrees.back() + 1) * std::min<int>(state->degrees.size(), 2) *
                (losses.q || losses.creeps || state->planet.viscosity > 0 ? tuning::complex_cost
                                                                          : 1));
  }

  double AxialTides::expected_bytes() const
  {
    return tuning::bytes_of_rank +
           2 * tuning::bytes_per_entry * state->ladder.n_entries(state->finest);
  }

  std::vector<Response> AxialTides::solve(const int reach, MPI_Comm comm)
  {
    const logging::Phase phase("solve");
    const std::vector<int> &degrees = state->degrees;
    std::vector<Response> responses;
    for (const Forcing &forcing : state->forcings)
      for (const int n : degrees)
      {
        Response &response =
          responses.emplace_back(Response{forcing, n, {}, ComplexMatrix(2 * n + 1, 2 * n + 1)});
        for (int order = -n; order <= n; ++order)
          for (int l = 0; l <= n + reach; ++l)
            for (int m = -l; m <= l; ++m)
              response.rows.push_back({order, l, m, {}});
      }
    const auto enter = [&](const Answer &answer, const int m, Response &response)
    {
      const int n = response.degree;
      response.amplification = std::max(response.amplification, answer.amplification);
      for (int a = -std::abs(m); a <= std::abs(m); a += std::max(2 * std::abs(m), 1))
        for (int b = -std::abs(m); b <= std::abs(m); b += std::max(2 * std::abs(m), 1))
        {
          const Complex weight = std::conj(part_in_real(m, b)) * part_in_real(m, a);
          response.heat(n + b, n + a) += weight * answer.heat;
          for (int l = std::abs(m); l <= n + reach; ++l)
            add(weight, answer.rows[l], response.rows[place_of(n, n + reach, a, l, b)]);
        }
    };

    // Every rank draws the first response, and so solves its orders.
    std::vector<SectionFields> shapes(2 * degrees[0] + 1);
    int job = 0;
    const auto solve_order = [&](const std::size_t period, const Order &order)
    {
      std::vector<int> places, of_tide;
      for (std::size_t k = 0; k < degrees.size(); ++k)
        if (order.holds(degrees[k]))
        {
          places.push_back(period * degrees.size() + k);
          of_tide.push_back(degrees[k]);
        }
      if (places.empty())
        return;
      const bool is_own = job++ % mpi::size(comm) == mpi::rank(comm);
      if (!is_own && places[0] > 0)
        return;
      const std::vector<Answer> answers =
        state->settled(state->forcings[period].omega * state->planet.units.time, order, of_tide,
                       reach, places[0] == 0 ? &shapes[degrees[0] + order.m] : nullptr);
      for (std::size_t j = 0; j < answers.size() && is_own; ++j)
        enter(answers[j], order.m, responses[places[j]]);
    };
    mpi::together(comm,
                  [&]
                  {
                    for (std::size_t period = 0; period < state->forcings.size(); ++period)
                      for (int m = -degrees.back(); m <= degrees.back(); ++m)
                        for (const Parity parity : parities_of(state->planet))
                          solve_order(period, {m, parity});
                  });

    for (Response &response : responses)
    {
      ComplexMatrix numbers(4, response.rows.size());
      for (int j = 0; j < numbers.columns(); ++j)
      {
        const LoveRow &row = response.rows[j];
        std::copy_n(std::array{row.love.h, row.love.l, row.love.k, Complex(row.error)}.begin(), 4,
                    numbers.column(j));
      }
      mpi::sum(numbers.data(), numbers.size(), comm);
      for (int j = 0; j < numbers.columns(); ++j)
      {
        response.rows[j].love = {numbers(0, j), numbers(1, j), numbers(2, j)};
        response.rows[j].error = numbers(3, j).real();
      }
      mpi::sum(response.heat.data(), response.heat.size(), comm);
      response.amplification = mpi::max(response.amplification, comm);
    }
    state->finest = mpi::max(state->finest, comm);
    responses[0].motion = motion_of(std::move(shapes));
    return responses;
  }

  std::vector<Response> travelling(std::vector<Response> responses)
  {
    for (Response &response : responses)
    {
      const std::vector<LoveRow> real = response.rows;
      const int n = response.degree, highest = real.back().response_degree;
      for (LoveRow &row : response.rows)
      {
        if (!row.order || !row.response_order)
          continue;
        const int m = *row.order, answered = *row.response_order;
        row.love = {};
        row.error = 0;
        for (int a = -std::abs(m); a <= std::abs(m); a += std::max(2 * std::abs(m), 1))
          for (int b = -std::abs(answered); b <= std::abs(answered);
               b += std::max(2 * std::abs(answered), 1))
            add(part_in_real(answered, b) * std::conj(part_in_real(m, a)),
                real[place_of(n, highest, a, row.response_degree, b)], row);
      }
    }
    return responses;
  }
} // namespace globemodes
