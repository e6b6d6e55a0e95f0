#include <globemodes/algebra/touched_rows.h>
#include <globemodes/modes/reference_modes.h>

#include <algorithm>
#include <numeric>
#include <utility>

namespace globemodes
{
  namespace
  {
    /// The band that is solved reaches beyond the one asked for by this share, and by so many times
    /// what the mesh moves modes outwards there. It may go `gap_search` further, in so many steps,
    /// to end in a gap.
    constexpr double least_margin = 0.004, margin_per_error = 1.25, gap_search = 0.03;
    constexpr int gap_steps = 60;

    /// Modes this near to an end of the band, relatively, tell the size of the correction there.
    constexpr double near_end = 0.02;

    /// About how far, relatively, a mesh may move a frequency.
    constexpr double mesh_spread = 0.01;

    /// About so many singlets are sampled at a time, which bounds the memory.
    constexpr int singlets_at_a_time = 400;

    double squared_omega(const RadialMode &mode, const Units &units)
    {
      return std::pow(units.angular_frequency(mode.frequency), 2);
    }

    LabelNode node_at(const Body &body, const CellPoints &points, const int q)
    {
      const MeshRegion &region = body.mesh().regions[body.mesh().cell_regions[points.cell]];
      const Vector3 &x = points.reference_position[q];
      return {body.units().length * (norm(x) > 0 ? points.radius[q] / norm(x) : 0) * x,
              region.inner_radius, region.outer_radius, body.is_fluid(points.cell)};
    }

    /// The exact singlets at the points of a site, a table for each component.
    std::array<Matrix, 3> sample(const Body &body,
                                 const CellPoints &points,
                                 const std::vector<RadialMode> &multiplets)
    {
      std::vector<LabelNode> nodes;
      for (int q = 0; q < points.size(); ++q)
        nodes.push_back(node_at(body, points, q));
      const Matrix all = singlets_at(nodes, multiplets);
      const double scale = std::sqrt(body.units().mass());
      std::array<Matrix, 3> tables;
      for (int d = 0; d < 3; ++d)
      {
        tables[d] = Matrix(points.size(), all.columns());
        for (int j = 0; j < all.columns(); ++j)
          for (int q = 0; q < points.size(); ++q)
            tables[d](q, j) = scale * all(3 * q + d, j);
      }
      return tables;
    }

    /// M, and R for a rate of 1, of the mesh's modes (rows) with the exact singlets (columns).
    struct Overlaps
    {
      Matrix mass, coriolis;

      /// R of the mesh's modes with each other.
      Matrix own_coriolis;
    };

    /// The loads of M, and of R for a rate of 1, that the exact singlets put on the unknowns. Their
    /// interpolants would not do, since those have larger errors than the mesh's modes.
    std::array<ModeStore, 2> loads_of(const WeakForm &form,
                                      const std::vector<RadialMode> &multiplets)
    {
      const Body &body = form.space().body();
      const Unknowns &unknowns = form.space().unknowns();
      const std::array<Terms, 2> terms = {physical(standard_terms(), Operator::mass),
                                          physical(standard_terms(), Operator::coriolis)};
      std::vector<int> touched;
      for (int cell = 0; cell < body.mesh().n_owned; ++cell)
        for (const int row : form.space().rows(cell, Field::displacement))
          touched.push_back(row);
      const TouchedRows rows(unknowns.layout(), std::move(touched));

      std::array<ModeStore, 2> loads;
      for (auto next = multiplets.begin(); next != multiplets.end();)
      {
        std::vector<RadialMode> some;
        int n = 0;
        for (; next != multiplets.end() && n < singlets_at_a_time; n += (next++)->n_singlets())
          some.push_back(*next);
        std::array<Matrix, 2> sums = {Matrix(rows.size(), n), Matrix(rows.size(), n)};
        for (const std::vector<Patch> *patches : {&form.cells(), &form.faces()})
          for (const Patch &patch : *patches)
          {
            if (!any_applies(terms[0], patch))
              continue;
            const Site site = form.site(patch, unknowns.degree() - 1);
            const std::array<Matrix, 3> tables = sample(body, site.sides[0], some);
            Samples singlets;
            for (int d = 0; d < 3; ++d)
              singlets.push_back({{Field::displacement, d, Slot::value}, &tables[d]});
            for (int k = 0; k < 2 && any_applies(terms[k], patch); ++k)
            {
              const WeakForm::Loads local = form.loads(site, {site, terms[k]}, singlets);
              rows.add(sums[k], local.rows, local.values);
            }
          }
        for (int k = 0; k < 2; ++k)
          loads[k].append_columns(rows.sum(std::exchange(sums[k], {})));
      }
      return loads;
    }

    Overlaps overlaps_of(const ModeOperators &sphere,
                         const ModeStore &modes,
                         const std::vector<RadialMode> &multiplets,
                         const bool for_rotation)
    {
      const WeakForm form({sphere.body(), sphere.unknowns(), nullptr}, no_gravity(),
                          GravityApproximation::none, for_rotation ? 1 : 0);
      MPI_Comm comm = sphere.body().comm();
      const auto [inertia, coriolis] = loads_of(form, multiplets);
      Matrix mass = real_part(rough_products(modes, nullptr, inertia, comm));
      if (!for_rotation)
        return {mass, Matrix(mass.rows(), mass.columns()), Matrix(mass.rows(), mass.rows())};
      const SystemMatrices matrices(form, physical(standard_terms(), Operator::coriolis));
      const SparseOperator<double> own(matrices.coriolis);
      return {std::move(mass), real_part(rough_products(modes, nullptr, coriolis, comm)),
              real_part(rough_products(modes, std::cref(own), -1, comm))};
    }
  } // namespace

  std::vector<LabelNode> label_nodes(const ModeOperators &operators)
  {
    const Body &body = operators.body();
    const NodeMap &displacement = operators.unknowns().displacement();
    std::vector<LabelNode> nodes;
    CellPoints points;
    for (const auto &[cell, node] : displacement.places())
    {
      if (points.set == nullptr || points.cell != cell)
        points = body.cell_nodes(cell, displacement.space(cell).degree);
      nodes.push_back(node_at(body, points, node));
    }
    return nodes;
  }

  StartVectors interpolated_singlets(const ModeOperators &operators,
                                     const std::vector<RadialMode> &multiplets,
                                     const double spread)
  {
    const Units &units = operators.body().units();
    StartVectors start = {[&](const Interval &window)
                          {
                            std::vector<RadialMode> chosen;
                            std::copy_if(multiplets.begin(), multiplets.end(),
                                         std::back_inserter(chosen),
                                         [&](const RadialMode &mode)
                                         { return window.contains(squared_omega(mode, units)); });
                            Matrix singlets = singlets_at(label_nodes(operators), chosen);
                            singlets.scale(std::sqrt(units.mass()));
                            return singlets;
                          }};
    for (const RadialMode &mode : multiplets)
      start.squares.insert(start.squares.end(), mode.n_singlets(), squared_omega(mode, units));
    std::sort(start.squares.begin(), start.squares.end());
    start.spread = spread + mesh_spread;
    return start;
  }

  StartVectors modes_of_sphere(const BandSolution &solution)
  {
    std::vector<double> squares;
    for (const double omega : solution.frequencies)
      squares.push_back(omega * omega);
    return {[modes = solution.modes, squares](const Interval &window)
            {
              const auto first = std::lower_bound(squares.begin(), squares.end(), window.lower);
              return modes
                .run(first - squares.begin(),
                     std::upper_bound(first, squares.end(), window.upper) - first)
                .real;
            },
            squares, 0, true};
  }

  // The images are the combinations of the modes by the polar factor of their overlaps with the
  // singlets. That needs no labels, and holds where the mesh's error mixes two multiplets.
  ReferenceModes::ReferenceModes(const ModeOperators &sphere,
                                 const std::vector<RadialMode> &given,
                                 BandSolution solution,
                                 const bool for_rotation)
    : images(std::move(solution.modes))
  {
    std::vector<RadialMode> candidates;
    std::copy_if(given.begin(), given.end(), std::back_inserter(candidates),
                 [&](const RadialMode &mode)
                 {
                   return squared_omega(mode, sphere.body().units()) <
                          std::pow((1 + mesh_spread) * solution.band.upper, 2);
                 });
    const Overlaps overlaps = overlaps_of(sphere, images, candidates, for_rotation);
    const std::vector<double> held = column_products(overlaps.mass, overlaps.mass, MPI_COMM_SELF);
    std::vector<int> kept;
    auto first = held.begin();
    for (const RadialMode &mode : candidates)
    {
      const int n = mode.n_singlets();
      if (std::accumulate(first, first + n, 0.) > n - 0.5)
      {
        for (int m = 0; m < n; ++m)
          kept.push_back(first - held.begin() + m);
        multiplet_of.insert(multiplet_of.end(), n, multiplets.size());
        exact.insert(exact.end(), n, squared_omega(mode, sphere.body().units()));
        multiplets.push_back(mode);
      }
      first += n;
    }

    Matrix turn = overlaps.mass.select_columns(kept);
    turn = product(turn, inverse_square_root(adjoint_product(turn, turn)));
    std::vector<int> columns(images.columns());
    std::iota(columns.begin(), columns.end(), 0);
    images.mix_columns(columns, to_complex(turn));
    columns.resize(turn.columns());
    images.keep_columns(columns);

    // With e the singlets less their images, R gains R(image, e) + R(e, image).
    Matrix loads = overlaps.coriolis.select_columns(kept);
    add_product(loads, -1, overlaps.own_coriolis, turn);
    coriolis_change = adjoint_product(turn, loads);
    coriolis_change.add(-1, coriolis_change.adjoint());

    turn = turn.adjoint();
    Matrix weighted = turn;
    scale_columns(weighted, solution.residuals);
    weighted = weighted.adjoint();
    squared_residuals = column_products(weighted, weighted, MPI_COMM_SELF);

    scale_columns(turn, solution.frequencies);
    stiffness = product(turn, turn.adjoint());
    potentials = sphere.potentials(images);
  }

  ComplexMatrix ReferenceModes::coefficients(const ModeOperators &planet,
                                             const ModeStore &modes) const
  {
    MPI_Comm comm = planet.body().comm();
    const BlockOperator mass = [&](const Matrix &u) { return planet.mass(u); };
    const Matrix gram = real_part(rough_products(images, mass, 1, comm));
    return join_parts(inverse_square_root(gram) *
                      split_parts(rough_products(modes, mass, images, comm).adjoint()));
  }

  Interval ReferenceModes::band_to_solve(const Interval &band, const double clearance) const
  {
    const auto moved = [&](const double end, const double sign)
    {
      double error = 0;
      for (int j = 0; j < size(); ++j)
        if (const double miss = std::sqrt(stiffness(j, j) / exact[j]) - 1;
            std::abs(std::sqrt(exact[j]) - end) < (near_end + std::abs(miss)) * end + clearance)
          error = std::max(error, sign * miss);
      double best = 0, widest = -1;
      for (int step = 0; step <= gap_steps && widest < clearance; ++step)
      {
        const double trial =
          end *
          (1 + sign * (least_margin + margin_per_error * error + gap_search * step / gap_steps));
        double gap = HUGE_VAL;
        for (int j = 0; j < size(); ++j)
          gap = std::min(gap, std::abs(std::sqrt(stiffness(j, j)) - trial));
        if (gap > widest)
          std::tie(best, widest) = std::pair(trial, gap);
      }
      return best;
    };
    return {std::max(moved(band.lower, -1), 0.), moved(band.upper, 1)};
  }
} // namespace globemodes
