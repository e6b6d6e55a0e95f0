#pragma once

#include <globemodes/base/dense.h>

// Dense algebra to six digits. Large matrices take half the time in single precision; small ones
// stay in double.
namespace globemodes
{
  /// a b
  template <typename Number>
  DenseMatrix<Number> rough_product(const DenseMatrix<Number> &a, const DenseMatrix<Number> &b);

  /// a^H b
  template <typename Number>
  DenseMatrix<Number> rough_adjoint_product(const DenseMatrix<Number> &a,
                                            const DenseMatrix<Number> &b);

  /// As hermitian_eigenproblem(), but always in single precision.
  std::vector<double> rough_eigenproblem(ComplexMatrix &a, const ComplexMatrix &b);
} // namespace globemodes
