// Some modes lie mostly in a few multiplets, have a little in some more, and a trace in all others.
// So y^H dT x needs only the rows of dT of the first few, against all columns, and the block among
// the next. With L = conj(y), and with each factor of T at the frequency of its own column,
//
//   y_i^H dT x_j = 1/2 sum over those rows of [ L_i^T (dT x_j) + x_j^T (dT^T L_i) ],
//
// where a column that is not among the rows counts twice, for the row that it stands for. Between
// multiplets that both hold much of the modes, dT is exact. Elsewhere a parameter has only its own
// harmonic, as in a spherical planet at rest, which errs by the product of two small parts.

#include "profile_changes.h"

#include <globemodes/base/log.h>
#include <globemodes/base/wigner.h>

#include <algorithm>
#include <numeric>

namespace globemodes
{
  using namespace coupling;

  namespace
  {
    /// The amplitudes in a mode from which a multiplet is among the first few, and among the next.
    constexpr double large_part = 0.2, small_part = 0.02;

    /// From these products of two amplitudes on, dT has what a mass does through the spin; and the
    /// harmonics that the planet's own structure adds.
    constexpr double part_for_spin = 0.02, part_for_structure = 0.08;

    /// Up to so many singlets times parameters, all those bounds are lowered by this factor.
    constexpr double cheap_work = 2e6, factor_if_cheap = 0.2;

    /// The parameters of one shape and one degree.
    struct ShapeSlot
    {
      int change, shape, first_parameter;
    };

    /// An entry of the block of one harmonic.
    struct Entry
    {
      int row, column;
      double value;
    };
  } // namespace

  struct ModeSensitivities::Work
  {
    Work(const CoupledPlanet &planet, const std::vector<Variation> &variations);

    int degree(const int function) const { return changes.planet.on_basis.basis()[function].l; }
    const AngularTable &table(int la, int lb, int n_degrees);
    const std::vector<std::vector<Entry>> &entries(int la, int lb);

    /// Calls `take` for each degree below `end` that joins two functions, with a column of the
    /// derivatives by the profiles for each matrix.
    void for_kernels(int a, int b, int end, const std::function<void(int s, Matrix &)> &take);

    /// A row for each matrix, and a column for each slot of the degrees that join two functions.
    const Matrix &leading_factors(int a, int b);

    /// A row for each harmonic that joins them, and a column for each parameter of each matrix.
    Matrix whole_factors(int a, int b, bool with_structure);

    /// Adds to those the products of the parameters with the slopes, in harmonics of one degree.
    void add_products(const Matrix &kernel,
                      int degree,
                      bool with_structure,
                      const ProfileChanges::SpinRoute *route,
                      int first_row,
                      Matrix &factors);

    /// Both add rows of dT times the vectors: a column for each singlet of `a`, parameter by
    /// parameter.
    void add_whole(int a,
                   int b,
                   bool with_structure,
                   double weight,
                   const Matrix &vectors,
                   ComplexMatrix &sums);
    void add_leading(int a,
                     const std::vector<std::pair<int, double>> &weights,
                     const std::map<int, Matrix> &vectors,
                     ComplexMatrix &sums);

    ProfileChanges changes;
    int n_parameters = 0, n_matrices = 0;
    std::vector<int> first_parameters;

    /// For each degree: its slots, where they begin among all, and the profiles of each in a
    /// column.
    std::vector<std::vector<ShapeSlot>> slots;
    std::vector<int> first_slots = {0};
    std::vector<Matrix> leading;

    std::map<std::array<int, 3>, AngularTable> tables;
    std::map<std::array<int, 2>, std::vector<std::vector<Entry>>> known_entries;
    std::map<std::array<int, 2>, Matrix> known_factors;
  };

  ModeSensitivities::Work::Work(const CoupledPlanet &planet,
                                const std::vector<Variation> &variations)
    : changes(planet, variations)
    , n_matrices(pole_factors(changes.planet, 0).size())
  {
    for (int v = 0; v < static_cast<int>(changes.changes.size()); ++v)
    {
      const LocalChange &change = changes.changes[v];
      first_parameters.push_back(n_parameters);
      slots.resize(std::max<int>(slots.size(), change.highest_degree + 1));
      for (int shape = 0; shape < change.shapes.columns(); ++shape)
        for (int s = change.least_degree; s <= change.highest_degree; n_parameters += 2 * s++ + 1)
          slots[s].push_back({v, shape, n_parameters});
    }
    for (int s = 0; s < static_cast<int>(slots.size()); ++s)
    {
      first_slots.push_back(first_slots.back() + slots[s].size());
      Matrix &profiles = leading.emplace_back(changes.n_rows, slots[s].size());
      for (int j = 0; j < profiles.columns(); ++j)
      {
        const LocalChange &change = changes.changes[slots[s][j].change];
        for (const auto &[profile, q, slope] : change.slopes)
          profiles(changes.radii.row(profile, q), j) =
            change.shapes(q, slots[s][j].shape) * slope(0, 0) / std::sqrt(4 * pi);
      }
      if (profiles.size() > 0)
        changes.radii.complete(s, profiles);
    }
  }

  const AngularTable &ModeSensitivities::Work::table(const int la,
                                                     const int lb,
                                                     const int n_degrees)
  {
    const int end = std::min(la + lb + 1, n_degrees);
    return tables.try_emplace({la, lb, end}, la, lb, end).first->second;
  }

  const std::vector<std::vector<Entry>> &ModeSensitivities::Work::entries(const int la,
                                                                          const int lb)
  {
    const auto [place, is_new] = known_entries.try_emplace({la, lb});
    if (!is_new)
      return place->second;
    const int least = std::abs(la - lb), end = std::min<int>(la + lb + 1, slots.size()),
              n = end * end - least * least;
    std::vector blocks(n, Matrix(2 * la + 1, 2 * lb + 1));
    std::vector<AngularTable::Target> targets;
    targets.reserve(n);
    for (Matrix &block : blocks)
      targets.push_back({block.data(), block.rows()});
    AngularTable(la, lb, end).fill(Matrix::identity(n), targets);
    for (const Matrix &block : blocks)
    {
      std::vector<Entry> &own = place->second.emplace_back();
      for (int i = 0; i < block.rows(); ++i)
        for (int j = 0; j < block.columns(); ++j)
          if (std::abs(block(i, j)) > 1e-14)
            own.push_back({i, j, block(i, j)});
    }
    return place->second;
  }

  void ModeSensitivities::Work::for_kernels(const int a,
                                            const int b,
                                            const int end,
                                            const std::function<void(int, Matrix &)> &take)
  {
    const Pole &pole = changes.pole(a);
    const Pole::Loads loads = changes.loads(b, a);
    const int n = changes.radii.size();
    Matrix energies(n, loads.channels.size()), kernel(changes.n_rows, n_matrices);
    pole.energies(changes.singlets(a), loads, energies.data());
    const Matrix weights = pole.weights(changes.singlets(a), loads, end);
    for (int s = std::abs(degree(a) - degree(b)); s < end; ++s)
    {
      if (std::all_of(weights.column(s), weights.column(s + 1),
                      [](const double w) { return w == 0; }))
        continue;
      std::fill_n(kernel.data(), kernel.size(), 0.);
      for (int c = 0; c < weights.rows(); ++c)
        if (const Pole::Channel &channel = pole.channels()[loads.channels[c]]; weights(c, s) != 0)
        {
          const double weight = weights(c, s) * pole.to_si(channel), *energy = energies.column(c);
          double *sums = &kernel(changes.radii.row(channel.profile, 0), channel.matrix);
#pragma omp simd
          for (int q = 0; q < n; ++q)
            sums[q] += weight * energy[q];
        }
      take(s, kernel);
    }
  }

  const Matrix &ModeSensitivities::Work::leading_factors(const int a, const int b)
  {
    const auto [place, is_new] = known_factors.try_emplace({a, b});
    Matrix &factors = place->second;
    if (!is_new)
      return factors;
    const int least = std::abs(degree(a) - degree(b)),
              end = std::min<int>(degree(a) + degree(b) + 1, slots.size());
    factors = Matrix(n_matrices, first_slots[end] - first_slots[least]);
    for_kernels(a, b, end,
                [&](const int s, const Matrix &kernel)
                {
                  if (!slots[s].empty())
                    factors.set_block(0, first_slots[s] - first_slots[least],
                                      adjoint_product(kernel, leading[s]));
                });
    return factors;
  }

  // The product of two harmonics has a third by Gaunt's integral, which is the block of a function.
  void ModeSensitivities::Work::add_products(const Matrix &kernel,
                                             const int degree,
                                             const bool with_structure,
                                             const ProfileChanges::SpinRoute *route,
                                             const int first_row,
                                             Matrix &factors)
  {
    for (std::size_t v = 0; v < changes.changes.size(); ++v)
    {
      const LocalChange &change = changes.changes[v];
      const int n_shapes = change.shapes.columns(), most = with_structure ? change.degree : 0,
                least = std::max(degree - change.highest_degree, 0),
                end = std::min(degree + change.highest_degree, most) + 1;
      if (end <= least)
        continue;
      Matrix sums(end * end, n_shapes * n_matrices);
      for (const LocalChange::Slope &slope : change.slopes)
        for (int column = 0; column < sums.columns(); ++column)
          if (const double weight =
                change.shapes(slope.point, column % n_shapes) *
                kernel(changes.radii.row(slope.profile, slope.point), column / n_shapes);
              weight != 0)
          {
            // The coefficients of all degrees follow that of degree 0.
            const int last = std::min(end, slope.values.degree() + 1);
#pragma omp simd
            for (int i = least * least; i < last * last; ++i)
              sums(i, column) += weight * slope.values(0, i);
          }

      for (int s = change.least_degree; s <= change.highest_degree; ++s)
      {
        const int from = std::abs(degree - s), to = std::min(degree + s + 1, end);
        if (to <= from)
          continue;
        const std::vector<double> at_pole = wigner_3j(s, degree, 0, 0);
        Matrix weights = sums.block(from * from, 0, to * to - from * from, sums.columns()),
               blocks(2 * degree + 1, (2 * s + 1) * sums.columns());
        std::vector<AngularTable::Target> targets;
        for (int column = 0; column < weights.columns(); ++column)
        {
          targets.push_back({blocks.column((2 * s + 1) * column), blocks.rows()});
          for (int l = from; l < to; ++l)
            for (int i = l * l; i < (l + 1) * (l + 1); ++i)
              weights(i - from * from, column) *=
                at_pole[l] * std::sqrt((2 * l + 1.) * (2 * s + 1) * (2 * degree + 1) / (4 * pi));
        }
        table(degree, s, to).fill(weights, targets);
        const int middle = route != nullptr ? route->to : degree, reach = std::min(middle, degree);
        for (int j = 0; j < blocks.columns(); ++j)
        {
          const int column = j / (2 * s + 1),
                    parameter = first_parameters[v] + column % n_shapes * change.n_harmonics() +
                                s * s - change.least_degree * change.least_degree + j % (2 * s + 1);
          double *own = &factors(first_row + middle, column / n_shapes * n_parameters + parameter);
          for (int t = -reach; t <= reach; ++t)
            own[route != nullptr && route->reverses ? -t : t] +=
              (route != nullptr ? route->factors[degree + t] : 1) * blocks(degree + t, j);
        }
      }
    }
  }

  Matrix ModeSensitivities::Work::whole_factors(const int a, const int b, const bool with_structure)
  {
    const int least = std::abs(degree(a) - degree(b)),
              end = std::min<int>({degree(a) + degree(b) + 1, changes.n_degrees,
                                   with_structure ? INT_MAX : static_cast<int>(slots.size()) + 1});
    Matrix factors(std::max(end * end - least * least, 0), n_matrices * n_parameters);
    const Radii &radii = changes.radii;
    constexpr int coriolis = static_cast<int>(Operator::coriolis);
    for_kernels(a, b, end,
                [&](const int s, Matrix &kernel)
                {
                  changes.pull_back_gravity(s, kernel);
                  add_products(kernel, s, with_structure, nullptr, s * s - least * least, factors);
                  for (const ProfileChanges::SpinRoute &route : changes.spin_routes)
                    if (const double *spin = &kernel(radii.row(route.profile, 0), coriolis);
                        route.to == s && std::any_of(spin, spin + radii.size(),
                                                     [](const double x) { return x != 0; }))
                    {
                      Matrix of_mass(kernel.rows(), kernel.columns());
                      for (std::size_t k = 0; k < ProfileChanges::of_mass.size(); ++k)
                        for (int q = 0; q < radii.size(); ++q)
                          of_mass(radii.row(ProfileChanges::of_mass[k], q), coriolis) =
                            changes.mass_parts[k][q] * spin[q];
                      add_products(of_mass, route.from, with_structure, &route,
                                   s * s - least * least, factors);
                    }
                });
    return factors;
  }

  void ModeSensitivities::Work::add_whole(const int a,
                                          const int b,
                                          const bool with_structure,
                                          const double weight,
                                          const Matrix &vectors,
                                          ComplexMatrix &sums)
  {
    const Matrix factors = whole_factors(a, b, with_structure);
    const int la = degree(a), lb = degree(b),
              end = std::lround(std::sqrt(factors.rows() + (la - lb) * (la - lb)));
    // So many blocks are filled together.
    constexpr int at_once = 64;
    Matrix blocks((2 * la + 1) * at_once, 2 * lb + 1);
    for (int k = 0; k < n_matrices && factors.size() > 0; ++k)
      for (int first = 0; first < n_parameters; first += at_once)
      {
        const int n = std::min(at_once, n_parameters - first);
        const Matrix own = factors.block(0, k * n_parameters + first, factors.rows(), n);
        if (std::all_of(own.data(), own.data() + own.size(), [](const double x) { return x == 0; }))
          continue;
        std::vector<AngularTable::Target> targets;
        targets.reserve(n);
        for (int p = 0; p < n; ++p)
          targets.push_back({&blocks((2 * la + 1) * p, 0), blocks.rows()});
        table(la, lb, end).fill(own, targets);
        gemm('N', 'T', vectors.rows(), (2 * la + 1) * n, 2 * lb + 1, weight,
             vectors.column(k * (2 * lb + 1)), vectors.rows(), blocks.data(), blocks.rows(), 1.,
             reinterpret_cast<double *>(sums.column((2 * la + 1) * first)), vectors.rows());
      }
  }

  // The factors do not depend on the order, so the functions of one degree are summed first.
  void ModeSensitivities::Work::add_leading(const int a,
                                            const std::vector<std::pair<int, double>> &weights,
                                            const std::map<int, Matrix> &vectors,
                                            ComplexMatrix &sums)
  {
    const int la = degree(a), lb = degree(weights[0].first), least = std::abs(la - lb),
              end = std::min<int>(la + lb + 1, slots.size()), length = 2 * sums.rows();
    if (end <= least || first_slots[end] == first_slots[least])
      return;
    Matrix all(length * (2 * lb + 1), n_matrices * weights.size()),
      factors(all.columns(), first_slots[end] - first_slots[least]);
    for (std::size_t i = 0; i < weights.size(); ++i)
    {
      const auto [b, weight] = weights[i];
      std::copy_n(vectors.at(b).data(), vectors.at(b).size(), all.column(n_matrices * i));
      factors.set_block(n_matrices * i, 0, weight * leading_factors(a, b));
    }
    const Matrix summed = all * factors;
    const std::vector<std::vector<Entry>> &blocks = entries(la, lb);
    for (int s = least; s < end; ++s)
      for (std::size_t j = 0; j < slots[s].size(); ++j)
        for (int t = 0; t <= 2 * s; ++t)
          for (const Entry &entry : blocks[s * s - least * least + t])
          {
            const double value = entry.value,
                         *from =
                           &summed(length * entry.column, first_slots[s] - first_slots[least] + j);
            auto *to = reinterpret_cast<double *>(
              sums.column((2 * la + 1) * (slots[s][j].first_parameter + t) + entry.row));
#pragma omp simd
            for (int i = 0; i < length; ++i)
              to[i] += value * from[i];
          }
  }

  ModeSensitivities::ModeSensitivities(const CoupledPlanet &planet,
                                       const std::vector<Variation> &variations)
    : work(std::make_unique<Work>(planet, variations))
  {
  }

  ModeSensitivities::~ModeSensitivities() = default;

  int ModeSensitivities::n_parameters() const
  {
    return work->n_parameters;
  }

  ComplexMatrix ModeSensitivities::operator()(const BilinearForm &modes)
  {
    const CoupledPlanet &planet = work->changes.planet;
    const int n = modes.omegas.size(), n_parameters = work->n_parameters;
    std::map<int, double> amplitudes;

    // For each function, matrix and singlet: the parts of x and then of L, times their factors.
    std::map<int, Matrix> vectors;
    std::vector<Complex> factors;
    for (int b = 0; b < static_cast<int>(planet.pattern.starts.size()); ++b)
    {
      const int first = planet.pattern.starts[b], size = 2 * work->degree(b) + 1;
      double square = 0;
      for (int j = 0; j < n; ++j)
        square = std::max(square,
                          std::accumulate(&modes.right(first, j), &modes.right(first, j) + size, 0.,
                                          [](const double sum, const Complex z)
                                          { return sum + std::norm(z); }));
      if (square == 0)
        continue;
      amplitudes[b] = std::sqrt(square);
      if (factors.empty())
        for (const Factor &factor : pole_factors(planet, b))
          for (const Complex omega : modes.omegas)
            factors.push_back(factor(omega, 0));
      Matrix &own = vectors[b] = Matrix(4 * n, work->n_matrices * size);
      for (int column = 0; column < own.columns(); ++column)
      {
        const int k = column / size, row = first + column % size;
        auto *parts = reinterpret_cast<Complex *>(own.column(column));
        for (int j = 0; j < n; ++j)
        {
          parts[j] = factors[k * n + j] * modes.right(row, j);
          parts[n + j] = (is_coriolis(k) ? -1. : 1.) * factors[k * n + j] * modes.left(row, j);
        }
      }
    }

    const double scale =
                   1. * planet.pattern.n_singlets * n_parameters < cheap_work ? factor_if_cheap : 1,
                 large = scale * large_part, small = scale * small_part,
                 for_spin = scale * part_for_spin, for_structure = scale * part_for_structure;
    ComplexMatrix result(n, n * n_parameters), sums;
    for (const auto &[a, of_a] : amplitudes)
    {
      if (of_a < small)
        continue;
      const int size = 2 * work->degree(a) + 1;
      sums = ComplexMatrix(2 * n, size * n_parameters);
      std::map<int, std::vector<std::pair<int, double>>> by_degree;
      for (const auto &[b, of_b] : amplitudes)
      {
        const double weight = of_a >= large                   ? (of_b >= large ? 1 : 2)
                              : of_b >= small && of_b < large ? 1
                                                              : 0;
        if (weight == 0 || (planet.pattern.self_coupling && a != b))
          continue;
        if (of_a * of_b >= (work->changes.spin_routes.empty() ? for_structure : for_spin))
          work->add_whole(a, b, of_a * of_b >= for_structure, weight, vectors[b], sums);
        else
          by_degree[work->degree(b)].emplace_back(b, weight);
      }
      for (const auto &[l, weights] : by_degree)
        work->add_leading(a, weights, vectors, sums);

      const int row = planet.pattern.starts[a], stride = modes.right.rows();
      for (int p = 0; p < n_parameters; ++p)
      {
        gemm<Complex>('T', 'T', n, n, size, 0.5, &modes.left(row, 0), stride, &sums(0, size * p),
                      2 * n, 1, result.column(n * p), n);
        gemm<Complex>('N', 'N', n, n, size, 0.5, &sums(n, size * p), 2 * n, &modes.right(row, 0),
                      stride, 1, result.column(n * p), n);
      }
    }
    ComplexMatrix inverses(n, n);
    for (int j = 0; j < n; ++j)
      for (int i = 0; i < n; ++i)
        inverses(i, j) = 1. / (modes.omegas[i] + modes.omegas[j]);
    for (std::size_t i = 0; i < result.size(); ++i)
      result.data()[i] *= inverses.data()[i % inverses.size()];
    return result;
  }
} // namespace globemodes
