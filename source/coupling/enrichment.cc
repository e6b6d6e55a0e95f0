#include "enrichment.h"

#include "ray.h"

#include <globemodes/algebra/block.h>

#include <algorithm>

namespace globemodes::coupling
{
  namespace
  {
    constexpr int per_piece = Radii::points_per_piece, n_functions = radial_functions.size();

    /// A function that the modes hold but for this share of its mass is left out.
    constexpr double least_mass = 1e-5;

    /// A fluid layer has a flow for every second point of its quadrature, up to so many.
    constexpr int most_flows = 12;

    /// A piece thinner than this share of the planet has only linear functions.
    constexpr double thin_piece = 4e-3;

    RadialValues values_at(const double *column, const int point)
    {
      RadialValues f;
      for (int i = 0; i < n_functions; ++i)
        f.*radial_functions[i] = column[n_functions * point + i];
      return f;
    }

    /// Where S obeys Poisson's equation, half the attraction is the whole of self-gravitation.
    Term stiffness_of_sphere(const GravityApproximation gravity)
    {
      return {
        Operator::stiffness,
        {Where::solid, Where::fluid, Where::fluid_surface, Where::fluid_solid, Where::fluid_fluid},
        [gravity, all = physical(standard_terms(), Operator::stiffness)](const TermPoint &at,
                                                                         Integrand &energy)
        {
          for (const Term &term : all)
            if (term.applies_to(at.patch))
              term.integrand(at, energy);
          if (gravity == GravityApproximation::full && terms::attraction.applies_to(at.patch))
            energy.add(at.material.density, symbols::u, symbols::grad_S);
        }};
    }

    std::array<bool, n_profiles> unity_alone()
    {
      std::array<bool, n_profiles> wanted{};
      wanted[unity] = true;
      return wanted;
    }

    /// The eigenvectors whose eigenvalues lie above a bound, and those eigenvalues.
    std::vector<double> keep_above(const double bound, Matrix &matrix)
    {
      std::vector<double> values = hermitian_eigenproblem(matrix);
      const int first = std::upper_bound(values.begin(), values.end(), bound) - values.begin();
      matrix = matrix.block(0, first, matrix.rows(), matrix.columns() - first);
      return {values.begin() + first, values.end()};
    }
  } // namespace

  RadialTable RadialTable::reduced_to(const Matrix &combinations) const
  {
    if (combinations.columns() == 0)
      return {l, toroidal, kind};
    const Matrix span =
      combinations * orthonormaliser(adjoint_product(combinations, combinations), 1e-12);
    Matrix stiffness = adjoint_product(span, diagonal_matrix(squares) * span);
    std::vector<double> found = hermitian_eigenproblem(stiffness);
    return {l, toroidal, kind, values * (span * stiffness), std::move(found)};
  }

  Enrichment::Enrichment(const Radii &radii,
                         std::shared_ptr<const RadialModel> of_modes,
                         const double G,
                         const double accuracy)
    : radii(radii)
    , model(std::move(of_modes))
    , G(radii.gravity == GravityApproximation::none ? 0 : G)
    , sphere(radii, *model, 0, unity_alone(), {stiffness_of_sphere(radii.gravity)})
    , points(std::make_shared<std::vector<RadialPoint>>(radii.points.begin(),
                                                        radii.points.begin() + radii.n_inside))
  {
    constexpr int few_pieces = 15;
    degree = radii.n_inside <= few_pieces * per_piece || accuracy < 3e-5 ? 3 : 2;
    for (int layer = 0; layer < model->n_layers(); ++layer)
      for (const double radius :
           {model->layers()[layer].inner_radius, model->layers()[layer].outer_radius})
        points->push_back({layer, std::max(radius, 1e-9 * model->radius()), 0});
    for (const RadialPoint &point : *points)
    {
      materials.push_back(model->properties(point.layer, point.radius));
      gravity.push_back(model->gravity(point.radius, this->G));
    }
  }

  int Enrichment::n_rows() const
  {
    return n_functions * points->size();
  }

  void Enrichment::append(const Function &function, Matrix &table) const
  {
    Matrix column(n_rows(), 1);
    for (int q = 0; q < static_cast<int>(points->size()); ++q)
    {
      const RadialValues f = function(q);
      for (int i = 0; i < n_functions; ++i)
        column(n_functions * q + i, 0) = f.*radial_functions[i];
    }
    table.append_columns(column);
  }

  // The flow is the gradient of chi = a (r/top)^l + b (bottom/r)^(l + 1). It compresses nothing, so
  // its pressure is rho g U. At its far end U vanishes, or chi does if that end is free.
  Enrichment::Function Enrichment::following_fluid(const int l,
                                                   const int solid,
                                                   const int side) const
  {
    int last = solid + side;
    while (last + side >= 0 && last + side < model->n_layers() &&
           model->layers()[last + side].fluid)
      last += side;
    const int lowest = std::min(last, solid + side), highest = std::max(last, solid + side);
    const double bottom = model->layers()[lowest].inner_radius,
                 top = model->layers()[highest].outer_radius;
    const bool is_free = highest == model->n_layers() - 1;
    if (l == 0 && !is_free)
      return nullptr;
    const auto powers = [=](const double r) {
      return std::array{std::pow(r / top, l), std::pow(bottom / r, l + 1)};
    };
    const auto slope = [=](const double r, const double a, const double b)
    { return (l * a * powers(r)[0] - (l + 1) * b * powers(r)[1]) / r; };
    const double near = side > 0 ? bottom : top, far = side > 0 ? top : bottom,
                 a = far == 0 ? 1 : (is_free ? -1 : (l + 1.) / l) * powers(far)[1],
                 b = far == 0 ? 0 : powers(far)[0], scale = 1 / slope(near, a, b);
    return [=](const int q)
    {
      RadialValues f;
      const auto &[layer, r, weight] = (*points)[q];
      if (layer < lowest || layer > highest)
        return f;
      const double chi = scale * (a * powers(r)[0] + b * powers(r)[1]), k = std::sqrt(l * (l + 1.)),
                   rho = materials[q].density, g = gravity[q];
      f.U = scale * slope(r, a, b);
      f.V = k * chi / r;
      f.dU = (k * f.V - 2 * f.U) / r;
      f.dV = (k * f.U - f.V) / r;
      f.pressure = rho * g * f.U;
      f.d_pressure =
        (materials[q].density_gradient * g + rho * (4 * pi * G * rho - 2 * g / r)) * f.U +
        rho * g * f.dU;
      return f;
    };
  }

  // Each piece of a solid has its bubbles, and each of their ends but the centre a hat.
  void Enrichment::add_polynomials(const int l,
                                   double RadialValues::*value,
                                   double RadialValues::*slope,
                                   Matrix &table) const
  {
    const int n_pieces = radii.n_inside / per_piece;
    std::vector<double> ends = {0};
    for (int q = 0; q < radii.n_inside; ++q)
      if (ends.back() += radii.points[q].weight; q % per_piece == per_piece - 1)
        ends.push_back(ends.back());
    ends.insert(ends.begin(), 0);
    const auto layer_of = [&](const int piece) { return radii.points[piece * per_piece].layer; };
    const auto is_solid = [&](const int piece)
    { return piece >= 0 && piece < n_pieces && !model->layers()[layer_of(piece)].fluid; };
    const auto piece_of = [&](const int q)
    {
      const int end = q - radii.n_inside;
      return end < 0
               ? q / per_piece
               : (radii.runs[end / 2].first + end % 2 * (radii.runs[end / 2].size - 1)) / per_piece;
    };
    // Of order 0 and 1 these are the hats at the two ends of a piece.
    const auto on_piece = [&](const int piece, const int order, const int q)
    {
      RadialValues f;
      if (piece_of(q) != piece || !is_solid(piece))
        return f;
      const double width = ends[piece + 1] - ends[piece],
                   x = 2 * ((*points)[q].radius - ends[piece]) / width - 1;
      f.*value = std::array{(1 - x) / 2, (1 + x) / 2, 1 - x * x, x - x * x * x}[order];
      f.*slope = std::array{-0.5, 0.5, -2 * x, 1 - 3 * x * x}[order] * 2 / width;
      return f;
    };

    for (int piece = 0; piece < n_pieces; ++piece)
    {
      for (int order = 2; order <= degree && is_solid(piece) &&
                          ends[piece + 1] - ends[piece] > thin_piece * model->radius();
           ++order)
        append([&](const int q) { return on_piece(piece, order, q); }, table);
      if (!is_solid(piece) && !is_solid(piece + 1))
        continue;
      Function fluid;
      if (value == &RadialValues::U && piece + 1 < n_pieces &&
          is_solid(piece) != is_solid(piece + 1))
      {
        fluid = is_solid(piece) ? following_fluid(l, layer_of(piece), 1)
                                : following_fluid(l, layer_of(piece + 1), -1);
        if (!fluid)
          continue;
      }
      append(
        [&](const int q)
        {
          return fluid && !is_solid(piece_of(q)) ? fluid(q)
                 : piece_of(q) == piece          ? on_piece(piece, 1, q)
                                                 : on_piece(piece + 1, 0, q);
        },
        table);
    }
  }

  // A toroidal flow has any W. A spheroidal one has any U that vanishes at both ends of its layer,
  // and the V that leaves it no pressure: div u = rho g U / kappa.
  void Enrichment::add_flows(const int l, const bool toroidal, Matrix &table) const
  {
    for (int layer = 0; layer < model->n_layers() && l > 0; ++layer)
      for (int n = 0;
           model->layers()[layer].fluid && n < std::min(radii.runs[layer].size / 2, most_flows);
           ++n)
      {
        const double a = model->layers()[layer].inner_radius,
                     b = model->layers()[layer].outer_radius, step = 1e-6 * (b - a);
        const auto polynomial = [&](const double r)
        { return std::cos(n * std::acos(std::clamp((2 * r - a - b) / (b - a), -1., 1.))); };
        const auto rise = [&](const double r)
        { return r * (r - a) * (b - r) * polynomial(r) / (b * b * b); };
        append(
          [&](const int q)
          {
            RadialValues f;
            const double r = (*points)[q].radius;
            if ((*points)[q].layer == layer && toroidal)
              f.W = polynomial(r);
            else if ((*points)[q].layer == layer)
            {
              f.U = rise(r);
              f.dU = (rise(r + step) - rise(r - step)) / (2 * step);
              f.V = (r * f.dU +
                     (2 - r * materials[q].density * gravity[q] / materials[q].kappa()) * f.U) /
                    std::sqrt(l * (l + 1.));
            }
            return f;
          },
          table);
      }
  }

  // U is a shift of the points that keeps the mass of each shell, and V changes that mass.
  void Enrichment::add_potentials(const int l, Matrix &table) const
  {
    const Units &units = radii.units;
    Matrix profiles(radii.row(density_slope, 0), table.columns());
    for (int j = 0; j < table.columns(); ++j)
      for (int q = 0; q < radii.n_inside; ++q)
      {
        const RadialValues f = values_at(table.column(j), q);
        const double r = radii.points[q].radius;
        profiles(radii.row(shift, q), j) = f.U / units.length;
        profiles(radii.row(stretch, q), j) = -2 * f.U / r;
        profiles(radii.row(density, q), j) = radii.densities[q] * std::sqrt(l * (l + 1.)) * f.V / r;
      }
    radii.add_potential(l, profiles);
    const auto place = [](double RadialValues::*function)
    {
      return std::find(radial_functions.begin(), radial_functions.end(), function) -
             radial_functions.begin();
    };
    for (int j = 0; j < table.columns(); ++j)
      for (int q = 0; q < radii.n_inside; ++q)
      {
        double *values = &table(n_functions * q, j);
        values[place(&RadialValues::potential)] =
          profiles(radii.row(potential, q), j) * units.acceleration() * units.length;
        values[place(&RadialValues::d_potential)] =
          profiles(radii.row(pull, q), j) * units.acceleration();
      }
  }

  Matrix Enrichment::weighted(const Matrix &table) const
  {
    Matrix result(3 * radii.n_inside, table.columns());
    for (int q = 0; q < radii.n_inside; ++q)
    {
      const double root =
        radii.points[q].radius * std::sqrt(radii.points[q].weight * materials[q].density);
      for (int j = 0; j < table.columns(); ++j)
        for (int i = 0; i < 3; ++i)
          result(3 * q + i, j) = root * table(n_functions * q + i, j);
    }
    return result;
  }

  RadialTable Enrichment::functions(const int l,
                                    const bool toroidal,
                                    const Kind kind,
                                    const std::vector<const RadialMode *> &modes,
                                    const double cutoff) const
  {
    RadialTable result = {l, toroidal, kind};
    Matrix &table = result.values;
    using F = RadialValues;
    if (kind == Kind::flow)
      add_flows(l, toroidal, table);
    else if (!toroidal)
      add_polynomials(l, &F::U, &F::dU, table);
    if (kind != Kind::flow && l > 0)
      add_polynomials(l, toroidal ? &F::W : &F::V, toroidal ? &F::dW : &F::dV, table);
    if (table.size() == 0)
      return result;
    if (!toroidal && radii.gravity == GravityApproximation::full)
      add_potentials(l, table);

    const auto gram = [&]
    {
      const Matrix sampled = weighted(table);
      return adjoint_product(sampled, sampled);
    };
    table = table * orthonormaliser(gram(), 1e-10);
    if (!modes.empty())
    {
      Matrix known;
      for (const RadialMode *mode : modes)
        append([&](const int q)
               { return mode->eigenfunction((*points)[q].layer, (*points)[q].radius); },
               known);
      const Matrix sampled = weighted(known);
      add_product(
        table, -1, known,
        solve(adjoint_product(sampled, sampled), adjoint_product(sampled, weighted(table))));
      Matrix rest = gram();
      std::vector<double> scales = keep_above(least_mass, rest);
      for (double &scale : scales)
        scale = 1 / std::sqrt(scale);
      scale_columns(rest, scales);
      if (scales.empty())
        return {l, toroidal, kind};
      table = table * rest;
    }

    result.squares.resize(table.columns());
    std::vector<Pole::Singlets> singlets;
    for (const RadialMode &function : as_modes(result))
      singlets.push_back(sphere.singlets(function));
    Matrix stiffness =
      std::pow(radii.units.time, -2) * hermitian_part(sphere.of_sphere(singlets)[0]);
    // Below the cut-off a static function can only be a gravity wave, or an unstable mode.
    result.squares =
      keep_above(kind == Kind::flow ? -HUGE_VAL : 0.8 * std::pow(from_mhz(cutoff), 2), stiffness);
    table = result.squares.empty() ? Matrix() : table * stiffness;
    return result;
  }

  std::vector<RadialMode> Enrichment::as_modes(const RadialTable &table) const
  {
    std::vector<RadialMode> modes(table.values.columns());
    const auto values = std::make_shared<const Matrix>(table.values);
    for (int j = 0; j < values->columns(); ++j)
    {
      RadialMode &mode = modes[j];
      mode.type = table.toroidal ? ModeType::toroidal : ModeType::spheroidal;
      mode.kind = table.kind == Kind::flow ? ModeKind::gravity : ModeKind::seismic;
      mode.l = table.l;
      mode.n = -1 - j;
      mode.frequency = to_mhz(std::sqrt(std::max(table.squares[j], 0.)));
      mode.model = model;
      mode.eigenfunction = [values, j, points = points,
                            n_inside = radii.n_inside](const int layer, const double radius)
      {
        const double *column = values->column(j);
        const int bottom = n_inside + 2 * layer;
        if (radius <= (*points)[bottom].radius || radius >= (*points)[bottom + 1].radius)
          return values_at(column, radius <= (*points)[bottom].radius ? bottom : bottom + 1);
        int q = std::partition_point(points->begin(), points->begin() + n_inside - 1,
                                     [&](const RadialPoint &point)
                                     { return point.radius + point.weight * 0.4 < radius; }) -
                points->begin();
        q -= (*points)[q].layer > layer ? 1 : (*points)[q].layer < layer ? -1 : 0;
        if ((*points)[q].radius == radius)
          return values_at(column, q);
        const int first = q - q % per_piece;
        std::array<double, per_piece> nodes{}, weights{};
        for (int i = 0; i < per_piece; ++i)
          nodes[i] = (*points)[first + i].radius;
        lagrange_weights(nodes.data(), per_piece, radius, weights.data());
        RadialValues f;
        for (int i = 0; i < per_piece; ++i)
          for (int k = 0; k < n_functions; ++k)
            f.*radial_functions[k] += weights[i] * column[n_functions * (first + i) + k];
        return f;
      };
    }
    return modes;
  }
} // namespace globemodes::coupling
