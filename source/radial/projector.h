#pragma once

#include <globemodes/radial/labels.h>

#include <array>
#include <vector>

namespace globemodes::radial
{
  /// Radial functions at the nodes, which with the harmonics of a degree make 2l + 1 fields.
  struct Shape
  {
    int l = 0;
    bool toroidal = false;

    /// U and V, or W in the first place.
    std::vector<std::array<float, 2>> values;
  };

  /// One of those fields.
  struct Column
  {
    const Shape *shape;
    int m;
  };

  /// Shape by shape, with m from -l to l.
  std::vector<Column> columns_of(const std::vector<Shape> &shapes);

  /// Three rows for each of a run of nodes.
  Matrix fields(const std::vector<Column> &columns,
                const std::vector<Vector3> &positions,
                int first_node,
                int n_nodes);

  /// Projects some distributed vectors on the fields of any list of shapes. Collective.
  class Projector
  {
  public:
    /// The harmonics are taken about the origin of `positions`.
    Projector(std::vector<Vector3> positions,
              const MassOperator &apply_mass,
              MPI_Comm comm,
              const ComplexMatrix &modes);

    /**
     * G^(-1/2) B^T M x / |x| for each mode x (column), where B holds the fields, shape by shape
     * with m from -l to l, and G = B^T M B. These are the coefficients in the orthonormal basis
     * nearest to B, so their squares are shares of the kinetic energy and sum to at most 1.
     */
    ComplexMatrix coefficients(const std::vector<Shape> &shapes) const;

  private:
    /// B^T y over this rank's rows, without ever holding all of B.
    Matrix local_products(const std::vector<Column> &columns, const Matrix &y) const;

    std::vector<Vector3> positions;
    const MassOperator &apply_mass;
    MPI_Comm comm;
    int n_modes;

    /// The columns that the mass matrix takes at a time.
    int block_width;

    /// M x / |x|: the real parts, then the imaginary ones unless all are zero.
    Matrix loads;
  };
} // namespace globemodes::radial
