// The speed of the filter's kernels on one rank, beside Trilinos's product and a dense one. Usage:
// benchmark_operators_kernels. Rates count two operations for each entry and vector, and CPU time.
// The exit status is 1 if a kernel is slower than Trilinos's product with as many vectors.
#include "../tests/support/planets.h"

#include <globemodes/operators/block_system.h>
#include <globemodes/operators/filter_operator.h>
#include <globemodes/operators/mode_operators.h>

#include <Epetra_MultiVector.h>

#include <cstdio>
#include <ctime>

namespace
{
  using namespace globemodes;
  using namespace globemodes::testing;

  constexpr int n_vectors = Panel<float>::best_width;

  /// In GFLOP/s: the best of three trials, each of at least a tenth of a second.
  double rate(const double operations, const std::function<void()> &work)
  {
    double best = 0;
    for (int trial = 0; trial < 3; ++trial)
    {
      const std::clock_t start = std::clock();
      int n_calls = 0;
      for (; std::clock() - start < CLOCKS_PER_SEC / 10; ++n_calls)
        work();
      best = std::max(best, 1e-9 * operations * n_calls * CLOCKS_PER_SEC / (std::clock() - start));
    }
    return best;
  }

  double sgemm_rate()
  {
    constexpr int n = 1536;
    const std::vector<float> a(static_cast<std::size_t>(n) * n, 0.5F);
    std::vector<float> c(a.size());
    return rate(2. * n * n * n,
                [&] { gemm('N', 'N', n, n, n, 1.F, a.data(), n, a.data(), n, 0.F, c.data(), n); });
  }

  double trilinos_rate(const Epetra_CrsMatrix &matrix, const int width)
  {
    Epetra_MultiVector x(matrix.DomainMap(), width), y(matrix.RangeMap(), width);
    x.Random();
    return rate(2. * matrix.NumMyNonzeros() * width, [&] { matrix.Multiply(false, x, y); });
  }

  template <typename Number>
  double kernel_rate(const SparseView &matrix)
  {
    constexpr int width = Panel<Number>::best_width;
    const SparseOperator<Number> op(matrix);
    const Panel<Number> x(random_block(matrix.column_layout, width, 1), 0, width);
    Panel<Number> y(op.n_rows(), width);
    return rate(2. * op.n_entries() * width, [&] { op.apply(x.data(), y.data(), width); });
  }

  /// Stiffness, pressure, mass solve and Clenshaw's recurrence. Only the sparse products count.
  double filter_rate(const FilterOperator &op, const Layout &layout)
  {
    const Panel<float> x(random_block(layout, n_vectors, 1), 0, n_vectors),
      current(random_block(layout, n_vectors, 2), 0, n_vectors);
    Panel<float> image(x.rows(), n_vectors), older(x.rows(), n_vectors);
    return rate(op.operations() * n_vectors,
                [&]
                {
                  op.apply_stiffness(current, image);
                  op.solve_mass(image);
                  const float *source = x.data(), *b = current.data(), *hb = image.data();
                  float *next = older.data();
#pragma omp simd
                  for (std::size_t k = 0; k < x.size(); ++k)
                    next[k] = 0.1F * source[k] + 1e-3F * hb[k] - 2 * b[k] - next[k];
                });
  }

  /// Prints a row of the table, and returns whether both kernels beat Trilinos.
  bool time_degree(const int degree, const std::vector<MeshSphere> &spheres, const double sgemm)
  {
    const RadialModel model = three_layer_earth();
    const Body body = make_body(model, make_layered_mesh(spheres, 2), MPI_COMM_SELF);
    const Unknowns unknowns(body, degree, FluidPair::stable, true);
    const SystemMatrices matrices(
      {{body, unknowns},
       radial_gravity(model, default_gravitational_constant, body.units()),
       GravityApproximation::cowling,
       0},
      standard_terms());

    const Epetra_CrsMatrix &block = matrices.system->A.block(0, 0).trilinos_matrix();
    const double one = trilinos_rate(block, 1), many = trilinos_rate(block, n_vectors),
                 in_double = kernel_rate<double>(matrices.stiffness),
                 in_float = kernel_rate<float>(matrices.stiffness),
                 step = filter_rate(
                   {matrices, unknowns, FilterOperator::Tolerances::for_elements(body, unknowns)},
                   unknowns.layout());
    std::printf("| %d | %ld | %ld | %.1f | %.1f | %.1f | %.1f | %.1f | %.1f | %.1f | %.2f |\n",
                degree, body.mesh().n_global_cells, unknowns.n_global(), one, many, in_double,
                in_float, step, in_float / one, in_float / many, in_float / sgemm);
    std::fflush(stdout);
    return std::min(in_double, in_float) > many;
  }

  /// Spheres of 1 to n subdivisions, two of which are the boundaries of the fluid core.
  std::vector<MeshSphere> spheres_of(const int n)
  {
    const std::vector<RadialLayer> layers = three_layer_earth().layers();
    const std::array<int, 3> last = {std::max(1, n / 5), (n + 2) / 2, n};
    std::vector<MeshSphere> spheres;
    for (int layer = 0, k = 1; layer < 3; ++layer)
      for (; k <= last[layer]; ++k)
      {
        const double below = spheres.empty() ? 0 : spheres.back().radius;
        spheres.push_back({below + (layers[layer].outer_radius - below) / (last[layer] - k + 1), k,
                           k == last[layer]});
      }
    return spheres;
  }
} // namespace

int main(int argc, char **argv)
{
  MPI_Init(&argc, &argv);
  use_one_blas_thread();
  const double sgemm = sgemm_rate();
  std::printf("GFLOP/s; sgemm makes %.1f\n\n"
              "| Degree | Cells | Unknowns | Trilinos, 1 vector | Trilinos, %d | Double | Float | "
              "Filter step | Float / Trilinos, 1 | Float / Trilinos, %d | Float / sgemm |\n"
              "|---|---|---|---|---|---|---|---|---|---|---|\n",
              sgemm, n_vectors, n_vectors);
  bool met = true;
  for (const auto &[degree, subdivisions] : {std::pair(1, 10), {2, 6}, {3, 4}, {4, 3}})
    met = time_degree(degree, spheres_of(subdivisions), sgemm) && met;
  MPI_Finalize();
  return met ? 0 : 1;
}
