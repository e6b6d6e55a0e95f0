#include <globemodes/fmm/laplace_fmm.h>

#include "exchange.h"
#include "interactions.h"
#include "octree.h"
#include "point_kernels.h"
#include "translations.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/mpi.h>

#include <algorithm>

namespace globemodes
{
  using namespace fmm;

  namespace
  {
    /// Columns are summed in groups whose work arrays take about this many bytes on a rank.
    constexpr double work_bytes = 256e6;
    /// Narrower groups would starve GEMM, and wider ones gain nothing.
    constexpr double narrowest_group = 16, widest_group = 128;

    /// The capacity at which the direct sums of a leaf cost about as much as its translations.
    int leaf_capacity(const int order)
    {
      return std::max(128, 5 * n_terms(order) / 2);
    }

    void check_input(const std::vector<Vector3> &points, const double accuracy)
    {
      if (!(accuracy >= LaplaceFmm::finest_accuracy && accuracy < 1))
        throw InputError(format("The accuracy of the fast multipole method is %g; choose one from "
                                "%g to below 1, such as 1e-6.",
                                accuracy, LaplaceFmm::finest_accuracy));
      for (const Vector3 &point : points)
        if (!std::isfinite(dot(point, point)))
          throw InputError(format("The fast multipole method was given the point (%g, %g, %g); "
                                  "check the coordinates of the mesh.",
                                  point.x, point.y, point.z));
    }
  } // namespace

  class LaplaceFmm::Implementation
  {
  public:
    Implementation(const std::vector<Vector3> &local_points, const double accuracy, MPI_Comm comm)
      : comm(comm)
      , n_given(local_points.size())
      , translations(accuracy)
      , tree(local_points, leaf_capacity(translations.order()), comm)
      , lists(tree, translations, comm)
      , to_leaves(tree.outgoing_points, comm)
      , ghost_rows(consecutive(to_leaves.n_received(), lists.ghost_points.n_received()))
    {
      Matrix coordinates(n_given, 3);
      for (int i = 0; i < n_given; ++i)
        for (int d = 0; d < 3; ++d)
          coordinates(i, d) = local_points[i][d];
      points = to_tree_order(coordinates, 0, 3);

      const double n_series = 2. * tree.n_local_boxes + lists.ghost_multipoles.n_received();
      const double column_bytes =
        sizeof(double) * (n_given + 3. * points.rows() + n_series * n_terms(translations.order()));
      max_columns =
        std::clamp(work_bytes / mpi::max(column_bytes, comm), narrowest_group, widest_group);
    }

    /// One matrix for each of these derivatives of the potential.
    std::vector<Matrix> sum(const Matrix &charges, const std::vector<int> &derivatives) const
    {
      check_block(charges, n_given, comm);
      std::vector<Matrix> results;
      for (std::size_t k = 0; k < derivatives.size(); ++k)
        results.emplace_back(n_given, charges.columns());

      PointKernels kernels(points, tree, translations);
      const int width = group_width(charges.columns(), max_columns);
      for (int first = 0; first < charges.columns(); first += width)
      {
        const Matrix group =
          to_tree_order(charges, first, std::min(width, charges.columns() - first));
        const Matrix multipoles = upward_pass(kernels, group);
        const Matrix locals = downward_pass(kernels, group, multipoles);
        for (std::size_t k = 0; k < derivatives.size(); ++k)
          to_leaves.return_rows(results[k], first,
                                evaluate(kernels, group, multipoles, locals, derivatives[k]),
                                tree.arrival_rows);
      }
      return results;
    }

  private:
    using Kind = SolidHarmonics::Kind;

    /// Some of the caller's columns, at the points of the local leaves and then at the ghosts.
    Matrix to_tree_order(const Matrix &given, const int first_column, const int n_columns) const
    {
      Matrix rows(tree.arrival_rows.size() + ghost_rows.size() + pack_size, n_columns);
      to_leaves.send_rows(given, first_column, rows, tree.arrival_rows);
      lists.ghost_points.send_rows(rows, 0, rows, ghost_rows);
      return rows;
    }

    bool is_leaf_with_series(const int box) const
    {
      return tree.boxes[box].is_leaf && tree.boxes[box].level >= first_level_with_series;
    }

    /// A local box's points with its own series.
    PointsAndSeries own(const int box) const
    {
      return {
        {tree.boxes[box].first_point, tree.boxes[box].n_points}, box, box, translations.order()};
    }

    /// The multipoles of the local boxes, then those of the ghosts.
    Matrix upward_pass(PointKernels &kernels, const Matrix &charges) const
    {
      Matrix multipoles(n_terms(translations.order()) * charges.columns(),
                        tree.n_local_boxes + lists.ghost_multipoles.n_received());
      for (int b = 0; b < tree.n_local_boxes; ++b)
        if (is_leaf_with_series(b))
          kernels.add_to_series(Kind::regular, own(b), charges, multipoles);
      for (auto level = lists.upward.rbegin(); level != lists.upward.rend(); ++level)
        translations.apply(*level, false, multipoles, multipoles);
      lists.ghost_multipoles.send_columns(multipoles);
      return multipoles;
    }

    /// The local series of the local boxes.
    Matrix downward_pass(PointKernels &kernels,
                         const Matrix &charges,
                         const Matrix &multipoles) const
    {
      Matrix locals(multipoles.rows(), tree.n_local_boxes);
      translations.apply(lists.multipole_to_local, false, multipoles, locals);
      for (const PointsAndSeries &pair : lists.points_to_local)
        kernels.add_to_series(Kind::irregular, pair, charges, locals);
      for (const std::vector<Translation> &level : lists.upward)
        translations.apply(level, true, locals, locals);
      return locals;
    }

    Matrix evaluate(PointKernels &kernels,
                    const Matrix &charges,
                    const Matrix &multipoles,
                    const Matrix &locals,
                    const int derivative) const
    {
      Matrix result(tree.arrival_rows.size(), charges.columns());
      for (int b = 0; b < tree.n_local_boxes; ++b)
      {
        if (is_leaf_with_series(b))
          kernels.add_from_series(Kind::regular, own(b), derivative, locals, result);
        if (tree.boxes[b].is_leaf)
          kernels.add_direct(own(b).points, lists.direct[b], derivative, charges, result);
      }
      for (const PointsAndSeries &pair : lists.multipole_to_points)
        kernels.add_from_series(Kind::irregular, pair, derivative, multipoles, result);
      return result;
    }

    MPI_Comm comm;
    int n_given;
    Translations translations;
    Octree tree;
    Interactions lists;
    Exchange to_leaves;
    std::vector<int> ghost_rows;
    Matrix points;
    int max_columns = 0;
  };

  LaplaceFmm::LaplaceFmm(const std::vector<Vector3> &local_points,
                         const double accuracy,
                         MPI_Comm comm)
  {
    mpi::together(comm, [&] { check_input(local_points, accuracy); });
    implementation = std::make_unique<Implementation>(local_points, accuracy, comm);
  }

  LaplaceFmm::LaplaceFmm(LaplaceFmm &&) noexcept = default;
  LaplaceFmm &LaplaceFmm::operator=(LaplaceFmm &&) noexcept = default;
  LaplaceFmm::~LaplaceFmm() = default;

  Matrix LaplaceFmm::potentials(const Matrix &charges) const
  {
    return std::move(implementation->sum(charges, {no_derivative}).front());
  }

  LaplaceFmm::Field LaplaceFmm::field(const Matrix &charges) const
  {
    std::vector<Matrix> sums = implementation->sum(charges, {no_derivative, 0, 1, 2});
    return {std::move(sums[0]), {std::move(sums[1]), std::move(sums[2]), std::move(sums[3])}};
  }
} // namespace globemodes
