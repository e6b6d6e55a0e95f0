// Below the real axis T is far from singular, and is nearly diagonal once the multiplets that lie
// close together are mixed. That preconditions GMRES (Al-Attar, Woodhouse and Deuss, 2012).

#include <globemodes/algebra/gmres.h>
#include <globemodes/base/log.h>
#include <globemodes/coupling/response.h>

#include <algorithm>
#include <map>

namespace globemodes
{
  namespace
  {
    /// The end of a record magnifies the residual a thousandfold.
    constexpr double tolerance = 1e-7;
    constexpr int most_steps = 300;

    /// A cluster has at most so many singlets. From half as many on, it ends at the widest gap.
    constexpr int largest_cluster = 500;

    /// Modes within this share beyond the band's ends are near.
    constexpr double near_margin = 0.05;

    Interval near_band(const Interval &band, const CouplingSettings &settings)
    {
      const double reach = to_mhz(std::abs(settings.departures.rotation_rate));
      return {std::max((1 - near_margin) * band.lower - reach, 1e-9 * band.upper),
              (1 + near_margin) * band.upper + reach};
    }

    Complex square_of(const RadialMode &mode)
    {
      return std::pow(from_mhz(mode.frequency) * Complex(1, mode.inverse_q / 2), 2);
    }

    void conjugate(ComplexMatrix &x)
    {
      std::transform(x.data(), x.data() + x.size(), x.data(),
                     [](const Complex z) { return std::conj(z); });
    }
  } // namespace

  CoupledResponse::CoupledResponse(const RadialModel &model,
                                   const CouplingSettings &settings,
                                   const Interval &band,
                                   MPI_Comm comm)
    : planet(model, settings, comm)
    , pattern(planet, near_band(band, settings), settings.self_coupling)
    , departure(pattern, terms_of(planet), comm)
    , true_functions(planet.basis())
  {
    const logging::Phase phase("assembly");
    take_true_modes(model, settings);
    std::vector<int> near;
    for (int k = 0; k < planet.n_modes() && !departure.is_zero(); ++k)
      if (pattern.is_near[k])
        near.push_back(k);
    const auto gap_before = [&](const std::size_t i)
    {
      return i == near.size()
               ? HUGE_VAL
               : planet.basis()[near[i]].frequency - planet.basis()[near[i - 1]].frequency;
    };
    for (std::size_t first = 0, end = 1; first < near.size(); first = end++)
    {
      int size = 0;
      for (std::size_t i = first; i < near.size() && !settings.self_coupling; ++i)
      {
        const int before = std::exchange(size, size + planet.basis()[near[i]].n_singlets());
        if (size > largest_cluster)
          break;
        if (2 * before < largest_cluster || gap_before(i + 1) > gap_before(end))
          end = i + 1;
      }
      add_cluster({near.begin() + first, near.begin() + end});
    }
  }

  void CoupledResponse::take_true_modes(const RadialModel &model, const CouplingSettings &settings)
  {
    const std::vector<RadialMode> &basis = planet.basis();
    std::map<std::string, int> by_label;
    RadialSettings wanted = settings.radial;
    wanted.lowest_frequency = HUGE_VAL;
    wanted.highest_frequency = 0;
    for (int k = 0; k < static_cast<int>(basis.size()); ++k)
    {
      squares.push_back(settings.self_coupling ? square_of(basis[k]) : planet.square(k));
      if (k >= planet.n_modes() || basis[k].kind == ModeKind::rigid)
        continue;
      by_label[basis[k].label()] = k;
      wanted.lowest_frequency =
        std::min(wanted.lowest_frequency, wanted.rheology ? 0 : 0.9 * basis[k].frequency);
      wanted.highest_frequency = std::max(wanted.highest_frequency, 1.03 * basis[k].frequency);
      wanted.include_gravity_waves |= basis[k].kind == ModeKind::gravity;
    }

    std::map<std::pair<int, ModeType>, std::vector<int>> families;
    std::vector<bool> is_replaced(basis.size());
    // The basis of self-coupling has the true modes already.
    if ((settings.q || wanted.rheology) && !by_label.empty() && !settings.self_coupling)
      for (RadialMode &mode : radial_modes(model, wanted))
        if (const auto twin = by_label.find(mode.label()); twin != by_label.end())
        {
          const int k = twin->second;
          squares[k] = square_of(mode);
          true_functions[k] = std::move(mode);
          is_replaced[k] = true;
          families[{basis[k].l, basis[k].type}].push_back(k);
        }
    for (int k = 0; k < static_cast<int>(basis.size()); ++k)
      if (!is_replaced[k])
        shares.push_back({k, k, 1});
    for (const auto &[key, members] : families)
    {
      const ComplexMatrix overlaps =
        multiplet_overlaps(pick(basis, members), pick(true_functions, members));
      for (int j = 0; j < overlaps.columns(); ++j)
        for (int i = 0; i < overlaps.rows(); ++i)
          shares.push_back({members[i], members[j], overlaps(i, j)});
    }
  }

  // Between two multiplets the factors are frozen at the mean of their frequencies.
  void CoupledResponse::add_cluster(const std::vector<int> &members)
  {
    logging::step();
    Cluster cluster;
    std::map<int, int> starts;
    for (const int k : members)
    {
      starts[k] = cluster.rows.size();
      for (int m = 0; m < true_functions[k].n_singlets(); ++m)
        cluster.rows.push_back(pattern.starts[k] + m);
    }
    const int n = cluster.rows.size();
    ComplexMatrix frozen(n, n), x(n, n);
    const std::vector<Matrix> blocks = planet.block(members, members);
    const std::vector<Factor> factors = planet.factors(members[0]);
    for (std::size_t k = 0; k < factors.size(); ++k)
      for (const int a : members)
        for (const int b : members)
        {
          const Complex factor = factors[k](
            from_mhz(std::sqrt(true_functions[a].frequency * true_functions[b].frequency)), 0);
          for (int j = starts[b];
               j < starts[b] + true_functions[b].n_singlets() && blocks[k].size() > 0; ++j)
            for (int i = starts[a], end = i + true_functions[a].n_singlets(); i < end; ++i)
              frozen(i, j) += factor * blocks[k](i, j);
        }
    for (const auto &[a, b, value] : shares)
      if (starts.count(a) > 0 && starts.count(b) > 0)
        for (int m = 0; m < true_functions[a].n_singlets(); ++m)
          x(starts[a] + m, starts[b] + m) = value;
    frozen = frozen * x;
    conjugate(x);
    frozen = adjoint_product(x, frozen);
    for (const int k : members)
      for (int i = starts[k]; i < starts[k] + true_functions[k].n_singlets(); ++i)
        frozen(i, i) += squares[k];

    hermitian_eigenproblem(cluster.vectors = hermitian_part(frozen));
    cluster.squares = column_products(cluster.vectors, frozen * cluster.vectors, MPI_COMM_SELF);
    clusters.push_back(std::move(cluster));
  }

  ComplexMatrix CoupledResponse::mix(const ComplexMatrix &x, const bool transposed) const
  {
    ComplexMatrix result(x.rows(), x.columns());
    for (int j = 0; j < x.columns(); ++j)
      for (const auto &[a, b, value] : shares)
      {
        const Complex *from = &x(pattern.starts[transposed ? a : b], j);
        Complex *to = &result(pattern.starts[transposed ? b : a], j);
        for (int m = 0, n = true_functions[a].n_singlets(); m < n; ++m)
          to[m] += Complex(value.real() * from[m].real() - value.imag() * from[m].imag(),
                           value.real() * from[m].imag() + value.imag() * from[m].real());
      }
    return result;
  }

  ComplexMatrix CoupledResponse::of_sphere(const std::vector<Complex> &omegas,
                                           ComplexMatrix x,
                                           const bool inverted) const
  {
    for (int j = 0; j < x.columns(); ++j)
      for (std::size_t k = 0; k < squares.size(); ++k)
      {
        const Complex gap = squares[k] - omegas[j] * omegas[j], residue = true_functions[k].residue,
                      factor = inverted ? residue / gap : gap / residue;
        for (int i = pattern.starts[k], end = i + true_functions[k].n_singlets(); i < end; ++i)
          x(i, j) *= factor;
      }
    return x;
  }

  // The transpose of V d V^H takes x to conj(V conj(d) V^H conj(x)).
  ComplexMatrix CoupledResponse::precondition(const std::vector<Complex> &omegas,
                                              const ComplexMatrix &x,
                                              const bool transposed) const
  {
    ComplexMatrix result = of_sphere(omegas, x, true);
    const auto turned = [&](const Complex z) { return transposed ? std::conj(z) : z; };
    for (const auto &[rows, vectors, own_squares] : clusters)
    {
      ComplexMatrix part(rows.size(), x.columns());
      for (int j = 0; j < x.columns(); ++j)
        for (int i = 0; i < part.rows(); ++i)
          part(i, j) = turned(x(rows[i], j));
      part = adjoint_product(vectors, part);
      for (int j = 0; j < x.columns(); ++j)
        for (int i = 0; i < part.rows(); ++i)
          part(i, j) /= turned(own_squares[i] - omegas[j] * omegas[j]);
      part = vectors * part;
      for (int j = 0; j < x.columns(); ++j)
        for (int i = 0; i < part.rows(); ++i)
          result(rows[i], j) = turned(part(i, j));
    }
    return result;
  }

  // With the preconditioner on the left, the residual is near the error of the solution itself.
  ComplexMatrix CoupledResponse::solve(const std::vector<Complex> &omegas,
                                       const ComplexMatrix &forces,
                                       const bool transposed) const
  {
    if (departure.is_zero())
      return of_sphere(omegas, forces, true);
    const auto rest = [&](const ComplexMatrix &x)
    {
      ComplexMatrix product = mix(departure(omegas, mix(x), transposed), true);
      product.add(1, of_sphere(omegas, x, false));
      return precondition(omegas, product, transposed) - x;
    };
    std::optional<ComplexMatrix> solution =
      gmres(rest, precondition(omegas, forces, transposed), tolerance, most_steps, MPI_COMM_SELF);
    if (!solution)
      throw std::runtime_error("The direct solution does not converge. The planet is too far from "
                               "a sphere; sum its 3-D modes instead.");
    return std::move(*solution);
  }
} // namespace globemodes
