#include <globemodes/algebra/block.h>
#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/coupling/departure_matrix.h>

#include <algorithm>
#include <climits>
#include <map>

namespace globemodes
{
  namespace
  {
    /// A basis of at most so many singlets keeps all its blocks.
    constexpr int small_basis = 2500;

    /// The share of the free memory that the blocks may take.
    constexpr double memory_share = 0.7;
  } // namespace

  BlockPattern::BlockPattern(const CoupledOperator &planet,
                             const Interval &band,
                             const bool self_coupling)
    : starts(planet.basis().size())
    , self_coupling(self_coupling)
  {
    const std::vector<RadialMode> &basis = planet.basis();
    std::map<std::tuple<bool, int, int>, Group> sorted;
    for (int k = 0; k < static_cast<int>(basis.size()); ++k)
    {
      is_near.push_back(self_coupling ||
                        (k < planet.n_modes() && band.contains(basis[k].frequency)));
      Group &group = sorted[{!is_near[k], basis[k].l, self_coupling ? k : 0}];
      group.members.push_back(k);
      group.l = basis[k].l;
      group.is_near = is_near[k];
    }
    for (auto &[key, group] : sorted)
    {
      group.first = n_singlets;
      for (const int k : group.members)
        starts[k] = std::exchange(n_singlets, n_singlets + basis[k].n_singlets());
      group.size = n_singlets - group.first;
      groups.push_back(std::move(group));
    }
  }

  std::vector<std::array<int, 2>> BlockPattern::pairs(const int n_degrees) const
  {
    std::vector<std::array<int, 2>> all;
    const int n = groups.size();
    for (int a = 0; a < n; ++a)
      for (int b = a; b < (self_coupling ? a + 1 : n); ++b)
        if ((groups[a].is_near || n_singlets <= small_basis) &&
            std::abs(groups[a].l - groups[b].l) < n_degrees)
          all.push_back({a, b});
    return all;
  }

  DepartureMatrix::Terms terms_of(CoupledOperator &planet)
  {
    return {[&planet](const std::vector<int> &rows, const std::vector<int> &columns)
            { return planet.block(rows, columns); },
            [&planet](const int function) { return planet.factors(function); },
            [&planet](const int factor) { return planet.is_skew(factor); },
            planet.has_rays() ? INT_MAX : planet.n_degrees()};
  }

  DepartureMatrix::DepartureMatrix(const BlockPattern &pattern, const Terms &terms, MPI_Comm comm)
    : pattern(pattern)
  {
    const logging::Phase phase("assembly");
    for (const BlockPattern::Group &group : pattern.groups)
      blocks.resize(factors.emplace_back(terms.factors(group.members[0])).size());
    far_blocks.resize(blocks.size());
    for (std::size_t k = 0; k < blocks.size(); ++k)
      mirrors.push_back(terms.is_skew(k) ? -1 : 1);
    const std::vector<std::array<int, 2>> pairs = pattern.pairs(terms.n_degrees);
    const int n_ranks = mpi::size(comm);
    double bytes = 0;
    for (const auto &[a, b] : pairs)
      bytes += (pattern.groups[b].is_near ? 8. : 4.) * blocks.size() * pattern.groups[a].size *
               pattern.groups[b].size;
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    const double free = mpi::min(logging::available_memory() / mpi::size(machine), comm);
    MPI_Comm_free(&machine);
    if (bytes > memory_share * free)
      throw InputError(
        format("The coupling of %d singlets would take %.3g GB on each rank, and %.3g GB are free. "
               "Narrow the band, lower Coupling/Cut-off frequency, or set Coupling/Self-coupling.",
               pattern.n_singlets, bytes / 1e9, free / 1e9));

    for (std::size_t first = 0; first < pairs.size(); first += n_ranks)
    {
      logging::step();
      std::vector<Matrix> own;
      if (const std::size_t k = first + mpi::rank(comm); k < pairs.size())
        own =
          terms.blocks(pattern.groups[pairs[k][0]].members, pattern.groups[pairs[k][1]].members);
      own.resize(blocks.size());
      for (int rank = 0; rank < n_ranks && first + rank < pairs.size(); ++rank)
        for (std::size_t k = 0; k < blocks.size(); ++k)
        {
          const BlockPattern::Group &a = pattern.groups[pairs[first + rank][0]],
                                    &b = pattern.groups[pairs[first + rank][1]];
          Matrix values = rank == mpi::rank(comm) && own[k].size() > 0 ? std::move(own[k])
                                                                       : Matrix(a.size, b.size);
          if (n_ranks > 1)
            mpi::sum(values.data(), values.size(), comm);
          if (std::all_of(values.data(), values.data() + values.size(),
                          [](const double x) { return x == 0; }))
            continue;
          if (b.is_near)
            blocks[k].push_back({a.first, b.first, std::move(values)});
          else
            std::copy_n(values.data(), values.size(),
                        far_blocks[k]
                          .emplace_back(Block<float>{a.first, b.first, {a.size, b.size}})
                          .values.data());
        }
    }
  }

  bool DepartureMatrix::is_zero() const
  {
    const auto is_empty = [](const auto &list) { return list.empty(); };
    return std::all_of(blocks.begin(), blocks.end(), is_empty) &&
           std::all_of(far_blocks.begin(), far_blocks.end(), is_empty);
  }

  template <typename Real>
  DenseMatrix<Real> DepartureMatrix::product(const Blocks<Real> &some,
                                             const std::vector<Complex> &omegas,
                                             const ComplexMatrix &x,
                                             const bool transposed) const
  {
    const int n = x.rows();
    DenseMatrix<Real> sums(n, 2 * x.columns()), parts = sums;
    for (std::size_t k = 0; k < some.size(); ++k)
    {
      const double mirror = mirrors[k];
      for (std::size_t g = 0; g < factors.size() && !some[k].empty(); ++g)
        for (int j = 0; j < x.columns(); ++j)
        {
          const Complex factor = (transposed ? mirror : 1) * factors[g][k](omegas[j], 0);
          for (int i = pattern.groups[g].first, end = i + pattern.groups[g].size; i < end; ++i)
          {
            parts(i, j) = factor.real() * x(i, j).real() - factor.imag() * x(i, j).imag();
            parts(i, x.columns() + j) =
              factor.real() * x(i, j).imag() + factor.imag() * x(i, j).real();
          }
        }
      for (const auto &[row, column, b] : some[k])
      {
        gemm<Real>('N', 'N', b.rows(), parts.columns(), b.columns(), 1, b.data(), b.rows(),
                   &parts(column, 0), n, 1, &sums(row, 0), n);
        if (row != column)
          gemm<Real>('T', 'N', b.columns(), parts.columns(), b.rows(), mirror, b.data(), b.rows(),
                     &parts(row, 0), n, 1, &sums(column, 0), n);
      }
    }
    return sums;
  }

  ComplexMatrix DepartureMatrix::operator()(const std::vector<Complex> &omegas,
                                            const ComplexMatrix &x,
                                            const bool transposed) const
  {
    Matrix sums = product(blocks, omegas, x, transposed);
    const DenseMatrix<float> of_far = product(far_blocks, omegas, x, transposed);
    std::transform(sums.data(), sums.data() + sums.size(), of_far.data(), sums.data(), std::plus());
    return join_parts(sums);
  }
} // namespace globemodes
