#include "ordering.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>

#include <dmumps_c.h>

#include <algorithm>
#include <numeric>

namespace globemodes
{
  Triplets lower_triangle(const SparseRows &matrix)
  {
    Triplets triplets;
    matrix.view().for_entries(
      [&](const int i, const int j, const double value)
      {
        if (j <= i)
          triplets.add(i, j, value);
      });
    return triplets;
  }

  /// MUMPS's instance, with its arrays numbered from 1 as in its manual.
  struct DirectSolver::Mumps
  {
    DMUMPS_STRUC_C data{};
    std::vector<int> order;

    int &icntl(const int i) { return data.icntl[i - 1]; }
    int infog(const int i) const { return data.infog[i - 1]; }

    int run(const int job)
    {
      data.job = job;
      dmumps_c(&data);
      return infog(1);
    }

    /**
     * Delayed pivots, and wide blocks of right-hand sides, can outgrow the workspace that the
     * analysis foresaw. Returns whether the last call failed so, and more room is now allowed.
     */
    bool made_room()
    {
      const std::vector<int> short_of_workspace = {-8, -9, -11, -14, -15, -17, -20};
      if (std::count(short_of_workspace.begin(), short_of_workspace.end(), infog(1)) == 0 ||
          icntl(14) >= 1000)
        return false;
      icntl(14) = 2 * icntl(14) + 20;
      return true;
    }

    void factorise()
    {
      do
        run(2);
      while (made_room());
      check();
    }

    void check() const
    {
      if (infog(1) == -13 || infog(1) == -7)
        throw CollectiveError("out of memory in a sparse factorisation");
      if (infog(1) < 0)
        throw CollectiveError(
          format("MUMPS failed with INFOG(1) = %d, INFOG(2) = %d", infog(1), infog(2)));
    }
  };

  DirectSolver::DirectSolver(const Layout &layout,
                             Triplets entries,
                             const bool positive_definite,
                             const std::vector<std::uint64_t> &groups)
    : layout(layout)
    , matrix(std::move(entries))
    , mumps(std::make_unique<Mumps>())
  {
    mumps->order = nested_dissection(layout, matrix, groups);
    for (std::vector<int> *indices : {&matrix.rows, &matrix.columns})
      for (int &index : *indices)
        ++index;

    DMUMPS_STRUC_C &data = mumps->data;
    data.comm_fortran = MPI_Comm_c2f(layout.comm());
    data.par = 1;
    data.sym = positive_definite ? 1 : 2;
    mumps->run(-1);
    for (const int stream : {1, 2, 3, 4})
      mumps->icntl(stream) = 0;
    mumps->icntl(7) = 1;  // our own ordering
    mumps->icntl(13) = 1; // no ScaLAPACK at the root, which would lose the inertia
    mumps->icntl(18) = 3; // distributed entries
    mumps->icntl(27) = 64;
    mumps->icntl(28) = 1;
    if (!positive_definite)
      data.cntl[0] = 1e-3; // pivot threshold
    data.n = layout.n_global();
    data.nnz_loc = matrix.values.size();
    data.irn_loc = matrix.rows.data();
    data.jcn_loc = matrix.columns.data();
    data.a_loc = matrix.values.data();
    data.perm_in = mumps->order.data();
    if (data.n > 0)
      mumps->run(1);
    mumps->check();
  }

  DirectSolver::DirectSolver(const SparseRows &matrix, const std::vector<std::uint64_t> &groups)
    : DirectSolver(matrix.row_layout, lower_triangle(matrix), true, groups)
  {
    factorise();
  }

  DirectSolver::~DirectSolver()
  {
    // Ending MUMPS is collective, which an exception on one rank alone cannot afford.
    if (std::uncaught_exceptions() == 0 || mpi::size(layout.comm()) == 1)
      mumps->run(-2);
  }

  double DirectSolver::expected_bytes() const
  {
    return 1e6 * mumps->infog(17);
  }

  double DirectSolver::expected_operations() const
  {
    return mumps->data.rinfog[0];
  }

  double DirectSolver::expected_entries() const
  {
    return mumps->infog(20) < 0 ? -1e6 * mumps->infog(20) : mumps->infog(20);
  }

  void DirectSolver::accept_pivots(const double part)
  {
    mumps->data.cntl[0] = std::min(mumps->data.cntl[0], part);
  }

  void DirectSolver::factorise()
  {
    if (layout.n_global() > 0)
      mumps->factorise();
  }

  long DirectSolver::n_negative() const
  {
    return mumps->infog(12);
  }

  // The solve's workspace is what the factors leave of theirs. Narrower blocks need less of it, and
  // a new factorisation gives more.
  Matrix DirectSolver::solve(const Matrix &right_hand_sides) const
  {
    const auto with_retries = [&](const Matrix &block)
    {
      for (int &width = mumps->icntl(27);;)
      {
        if (std::optional<Matrix> x = try_solve(block))
          return std::move(*x);
        const bool is_short = mumps->infog(1) == -11 || mumps->infog(1) == -14;
        if (is_short && width > 1)
          width /= 4;
        else if (mumps->made_room())
          mumps->factorise();
        else
          mumps->check();
      }
    };
    return in_indexable_blocks(with_retries, right_hand_sides, layout.n_global());
  }

  std::optional<Matrix> DirectSolver::try_solve(const Matrix &right_hand_sides) const
  {
    const int n = right_hand_sides.columns(), n_ranks = mpi::size(layout.comm());
    Matrix x = right_hand_sides;
    if (n == 0 || layout.n_global() == 0)
      return x;
    DMUMPS_STRUC_C &data = mumps->data;
    data.nrhs = n;
    if (n_ranks == 1)
    {
      data.rhs = x.data();
      data.lrhs = x.rows();
      return mumps->run(3) >= 0 ? std::optional(std::move(x)) : std::nullopt;
    }

    std::vector<int> rows(std::max(1, x.rows()));
    std::iota(rows.begin(), rows.end(), layout.first() + 1);
    const int n_held = data.info[22];
    std::vector<int> held_rows(std::max(1, n_held));
    Matrix held(held_rows.size(), n), no_rows(1, n);
    mumps->icntl(20) = 10; // distributed right-hand sides
    mumps->icntl(21) = 1;  // and solutions, on the ranks of MUMPS's choice
    data.nloc_rhs = x.rows();
    data.lrhs_loc = rows.size();
    data.irhs_loc = rows.data();
    data.rhs_loc = x.rows() > 0 ? x.data() : no_rows.data();
    data.lsol_loc = held.rows();
    data.isol_loc = held_rows.data();
    data.sol_loc = held.data();
    if (mumps->run(3) < 0)
      return std::nullopt;

    std::vector<std::vector<int>> sent_rows(n_ranks), places(n_ranks);
    for (int i = 0; i < n_held; ++i)
    {
      const int owner = layout.owner(held_rows[i] - 1);
      sent_rows[owner].push_back(held_rows[i] - 1);
      places[owner].push_back(i);
    }
    std::vector<std::vector<double>> values(n_ranks);
    for (int r = 0; r < n_ranks; ++r)
    {
      values[r].reserve(places[r].size() * n);
      for (int j = 0; j < n; ++j)
        for (const int i : places[r])
          values[r].push_back(held(i, j));
    }
    sent_rows = mpi::exchange(sent_rows, layout.comm());
    values = mpi::exchange(values, layout.comm());
    for (int r = 0; r < n_ranks; ++r)
    {
      const double *value = values[r].data();
      for (int j = 0; j < n; ++j)
        for (const int row : sent_rows[r])
          x(row - layout.first(), j) = *value++;
    }
    return x;
  }
} // namespace globemodes
