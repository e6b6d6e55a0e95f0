#include "distribution.h"
#include "point_sets.h"

#include <globemodes/base/error.h>
#include <globemodes/fmm/laplace_fmm.h>

#include <gtest/gtest.h>

namespace globemodes::testing
{
  namespace
  {
    /// Sums of a few thousand terms, taken in different orders.
    constexpr double rounding = 1e-13;

    constexpr std::array<Cloud, 5> clouds{Cloud::cube, Cloud::sphere, Cloud::cube_surface,
                                          Cloud::lattice, Cloud::clusters};

    // The tolerance is the accuracy that the class promises.
    void expect_direct_sums(const int n, const double accuracy, const int n_samples)
    {
      const Matrix charges = random_block(n, 3);
      for (const Cloud cloud : clouds)
      {
        const std::vector<Vector3> points = make_points(cloud, n);
        const Matrix potentials = LaplaceFmm(points, accuracy, world()).potentials(charges);
        EXPECT_LT(sampled_error(points, charges, potentials, n_samples), accuracy)
          << "cloud " << static_cast<int>(cloud);
      }
    }
  } // namespace

  TEST(LaplaceFmm, MatchesDirectSums)
  {
    expect_direct_sums(5000, 1e-3, 300);
    expect_direct_sums(12000, 1e-6, 300);
    expect_direct_sums(16000, 1e-9, 200);
  }

  TEST(LongLaplaceFmm, MatchesDirectSumsAtEveryAccuracy)
  {
    for (int digits = 2; digits <= 12; ++digits)
      expect_direct_sums(40000, std::pow(10, -digits), 2000);
  }

  TEST(LaplaceFmm, GradientsMatchDirectSums)
  {
    const int n = 6000;
    const double accuracy = 1e-5;
    Matrix charges = random_block(n, 1);
    for (int i = 0; i < n; ++i)
      charges(i, 0) += 0.5;
    for (const Cloud cloud : clouds)
    {
      // In metres, and far from the origin.
      std::vector<Vector3> points = make_points(cloud, n);
      for (Vector3 &point : points)
        point = 6e6 * point + Vector3{1e9, 0, -1e8};
      const LaplaceFmm::Field field = LaplaceFmm(points, accuracy, world()).field(charges);
      EXPECT_LT(sampled_error(points, charges, field.potentials, 100), accuracy);
      for (int d = 0; d < 3; ++d)
        EXPECT_LT(sampled_error(points, charges, field.gradients[d], 100, d), 10 * accuracy);
    }
  }

  TEST(LaplaceFmm, IsLinearAcrossGroupsOfColumns)
  {
    const int n = 2000, n_columns = 301;
    const LaplaceFmm fmm(make_points(Cloud::clusters, n), 1e-3, world());
    const Matrix charges = random_block(n, n_columns), mixture = random_block(n_columns, 1);
    EXPECT_LT(relative_difference(fmm.potentials(product(charges, mixture)),
                                  product(fmm.potentials(charges), mixture)),
              rounding);
  }

  TEST(LaplaceFmm, CoincidentPointsContributeNothing)
  {
    // More copies of one point than a leaf holds drive the tree to its deepest level.
    std::vector<Vector3> points = make_points(Cloud::cube, 1000);
    points.insert(points.end(), 700, points[5]);
    const Matrix charges = random_block(points.size(), 3);
    const Matrix potentials = LaplaceFmm(points, 1e-4, world()).potentials(charges);
    EXPECT_LT(sampled_error(points, charges, potentials, 1000), 1e-4);
  }

  TEST(LaplaceFmmParallel, IsSymmetricAndIndependentOfTheRanks)
  {
    const int n = 7000;
    const Share share(n);
    const Matrix charges = random_block(n, 4), own_charges = share.of(charges);
    for (const auto &[cloud, accuracy] :
         {std::pair(Cloud::cube, 1e-2), {Cloud::sphere, 1e-6}, {Cloud::clusters, 1e-3}})
    {
      const std::vector<Vector3> points = make_points(cloud, n);
      const LaplaceFmm::Field field =
        LaplaceFmm(share.of(points), accuracy, world()).field(own_charges);
      const LaplaceFmm::Field serial = LaplaceFmm(points, accuracy, MPI_COMM_SELF).field(charges);
      EXPECT_LT(asymmetry(own_charges, field.potentials, world()), rounding);
      EXPECT_LT(relative_difference(field.potentials, share.of(serial.potentials)), rounding);
      EXPECT_LT(relative_difference(field.gradients[1], share.of(serial.gradients[1])), rounding);
    }
  }

  TEST(LaplaceFmmParallel, TakesFewPointsOrNone)
  {
    for (const int n : {0, 1, 2})
    {
      const int n_local = mpi::rank(world()) == 0 ? n : 0;
      std::vector<Vector3> points{{1, 1, 1}, {1, 4, 5}};
      points.resize(n_local);
      const LaplaceFmm fmm(points, 1e-6, world());
      const Matrix charges = random_block(n_local, 3), potentials = fmm.potentials(charges);
      ASSERT_EQ(potentials.rows(), n_local);
      for (int i = 0; i < n_local; ++i)
        EXPECT_NEAR(potentials(i, 2), n == 2 ? charges(1 - i, 2) / 5 : 0, 1e-15);
      EXPECT_EQ(fmm.potentials(Matrix(n_local, 0)).columns(), 0);
    }
  }

  TEST(LaplaceFmmParallel, RefusesBadInputOnEveryRank)
  {
    const bool is_last = mpi::rank(world()) == mpi::size(world()) - 1;
    std::vector<Vector3> points = make_points(Cloud::cube, 10);
    for (const double accuracy : {0., 1e-15, 1., std::nan("")})
      EXPECT_THROW(LaplaceFmm(points, accuracy, world()), InputError);
    EXPECT_THROW(LaplaceFmm(points, 1e-3, world()).potentials(Matrix(is_last ? 9 : 10, 1)),
                 CollectiveError);
    if (is_last)
      points[3].y = std::nan("");
    EXPECT_THROW(LaplaceFmm(points, 1e-3, world()), InputError);
  }
} // namespace globemodes::testing
