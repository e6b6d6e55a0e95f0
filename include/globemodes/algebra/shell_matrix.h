#pragma once

#include <globemodes/algebra/block.h>

#include <string>

struct _p_Mat;
struct _p_Vec;

namespace globemodes
{
  /// Starts PETSc and SLEPc unless they are running; MPI must be. They end with MPI.
  void start_slepc(const std::vector<std::string> &options = {});

  /// Throws if a call of PETSc or SLEPc has failed.
  void check_petsc(int error_code);

  /// Runs `work` inside a callback of PETSc; check_petsc() rethrows what it throws.
  int petsc_callback(const std::function<void()> &work) noexcept;

  /// The y that `multiply` makes of x, with both as PETSc's dense matrices. Collective.
  Matrix through_petsc(const std::function<int(_p_Mat *x, _p_Mat *y)> &multiply,
                       const Matrix &x,
                       MPI_Comm comm);

  /// y = op(x), for two of PETSc's dense matrices.
  void apply_to_dense(const BlockOperator &op, _p_Mat *x, _p_Mat *y);
  void apply_to_vector(const BlockOperator &op, _p_Vec *x, _p_Vec *y);

  /// A copy of this rank's entries.
  Matrix to_column(_p_Vec *x);

  /// An operator as a PETSc shell matrix, which multiplies vectors and whole blocks.
  class ShellMatrix
  {
  public:
    ShellMatrix(const Layout &layout, BlockOperator op, const char *name = "operator");
    ShellMatrix(const ShellMatrix &) = delete;
    ShellMatrix &operator=(const ShellMatrix &) = delete;
    ~ShellMatrix();

    operator _p_Mat *() const { return matrix; }

    /// The product, through MatMatMult.
    Matrix operator()(const Matrix &x) const;

  private:
    MPI_Comm comm;
    BlockOperator op;
    _p_Mat *matrix = nullptr;
  };

  /// An operator less a shell matrix, which may be null.
  BlockOperator less_shell(const BlockOperator &op, const ShellMatrix *shell);
} // namespace globemodes
