// CPU times of the FMM and the single layer on one rank. Usage: benchmark_fmm_speed [--quick],
// where --quick leaves out the million points. The exit status is 1 if a target is missed.
#include "../tests/fmm/point_sets.h"
#include "../tests/fmm/surfaces.h"

#include <globemodes/base/log.h>
#include <globemodes/fmm/laplace_fmm.h>

#include <cstdio>
#include <ctime>
#include <optional>
#include <string>

namespace
{
  using namespace globemodes;
  using namespace globemodes::testing;

  constexpr double accuracy = 1e-6;

  /// That of a second call: a solver makes many, and only its first waits for fresh memory.
  template <typename Work>
  double cpu_seconds(const Work &work)
  {
    work();
    const std::clock_t start = std::clock();
    work();
    return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  }

  struct Sums
  {
    double microseconds_per_point = 0, error = 0;
  };

  /// Prints a row of the table, and returns the figures of a single vector.
  Sums time_sums(const Cloud cloud, const char *name, const int n, const int block)
  {
    const std::vector<Vector3> points = make_points(cloud, n);
    std::optional<LaplaceFmm> fmm;
    const double set_up = cpu_seconds([&] { fmm.emplace(points, accuracy, MPI_COMM_SELF); });
    const Matrix one = random_block(n, 1), many = random_block(n, block);
    Matrix potentials;
    const double single = 1e6 / n * cpu_seconds([&] { potentials = fmm->potentials(one); });
    const double error = sampled_error(points, one, potentials, 200);
    std::printf("%-8s %8d %8.2f s %8.1e %8.2f us", name, n, set_up, error, single);
    if (block > 0)
    {
      const double each = 1e6 / n / block * cpu_seconds([&] { fmm->potentials(many); });
      std::printf(" %8.2f us in blocks of %d (%.1f times faster)", each, block, single / each);
    }
    std::printf("\n");
    return {single, error};
  }

  void time_single_layer(const int n_divisions, const int degree)
  {
    const int block = 64;
    const Surface sphere = sphere_surface(n_divisions, degree);
    std::optional<SingleLayer> layer;
    const double set_up =
      cpu_seconds([&] { layer.emplace(sphere, degree, degree, accuracy, MPI_COMM_SELF); });
    const Matrix density =
      random_block(sphere.size() * LagrangeSimplex::triangle(degree).size(), block);
    std::printf("Single layer, %zu triangles of degree %d: set-up %.2f s, %.2f ms per vector in "
                "blocks of %d\n",
                sphere.size(), degree, set_up,
                1e3 / block * cpu_seconds([&] { layer->apply(density); }), block);
  }
} // namespace

int main(int argc, char **argv)
{
  const bool quick = argc == 2 && std::string(argv[1]) == "--quick";
  if (argc > 1 && !quick)
  {
    std::fprintf(stderr, "Usage: %s [--quick]\n", argv[0]);
    return 2;
  }
  MPI_Init(&argc, &argv);
  use_one_blas_thread();
  logging::keep_freed_memory();

  bool met = true;
  std::printf("Accuracy %g\ncloud      points     set-up    error   per point and vector\n",
              accuracy);
  time_sums(Cloud::sphere, "sphere", 5000, 2000);
  for (const auto &[cloud, name] : {std::pair(Cloud::cube, "cube"), {Cloud::sphere, "sphere"}})
  {
    const Sums small = time_sums(cloud, name, 100000, 64);
    met = met && small.error < accuracy;
    if (quick)
      continue;
    const Sums large = time_sums(cloud, name, 1000000, 0);
    const double growth = large.microseconds_per_point / small.microseconds_per_point;
    std::printf("  the time per point grows %.2f times (target: under 1.5)\n", growth);
    met = met && large.error < accuracy && growth < 1.5;
  }
  time_single_layer(3, 4);
  time_single_layer(23, 2);

  MPI_Finalize();
  return met ? 0 : 1;
}
