#pragma once

#include <globemodes/base/dense.h>
#include <globemodes/base/vector3.h>

#include <mpi.h>

#include <array>
#include <memory>
#include <vector>

namespace globemodes
{
  /**
   * The sums phi_i = sum_j q_j / |x_i - x_j| over distributed points, by an adaptive fast
   * multipole method. Coincident points, and so j = i, contribute nothing.
   *
   * At any accuracy the operator is linear and symmetric to rounding, and does not depend on how
   * the points are spread over the ranks. All matrices have a row for each local point, in the
   * caller's order, and a column for each right-hand side. The constructor and the sums are
   * collective, and take the same number of columns on every rank, even on one without points.
   */
  class LaplaceFmm
  {
  public:
    static constexpr double finest_accuracy = 1e-12;

    /// `accuracy` is the relative L2 error of the potentials, from finest_accuracy to below 1.
    LaplaceFmm(const std::vector<Vector3> &local_points, double accuracy, MPI_Comm comm);
    LaplaceFmm(LaplaceFmm &&) noexcept;
    LaplaceFmm &operator=(LaplaceFmm &&) noexcept;
    ~LaplaceFmm();

    Matrix potentials(const Matrix &charges) const;

    struct Field
    {
      Matrix potentials;
      /// The components of grad phi_i = -sum_j q_j (x_i - x_j) / |x_i - x_j|^3.
      std::array<Matrix, 3> gradients;
    };

    /// The potentials and their gradients, which may be a digit less accurate.
    Field field(const Matrix &charges) const;

  private:
    class Implementation;
    std::unique_ptr<const Implementation> implementation;
  };
} // namespace globemodes
