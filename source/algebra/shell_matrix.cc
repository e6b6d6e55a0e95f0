#include <globemodes/algebra/shell_matrix.h>
#include <globemodes/base/error.h>
#include <globemodes/base/format.h>

#include <slepcsys.h>

#include <algorithm>
#include <exception>
#include <utility>

namespace globemodes
{
  namespace
  {
    /// What a callback threw, on its way through PETSc's C frames.
    std::exception_ptr pending_exception;

    /// A dense matrix that shares the entries of a block of distributed vectors.
    struct DenseView
    {
      DenseView(const Matrix &block, MPI_Comm comm)
      {
        check_petsc(MatCreateDense(comm, block.rows(), PETSC_DECIDE, PETSC_DETERMINE,
                                   block.columns(), const_cast<double *>(block.data()), &matrix));
      }
      DenseView(const DenseView &) = delete;
      DenseView &operator=(const DenseView &) = delete;
      ~DenseView() { MatDestroy(&matrix); }

      Mat matrix = nullptr;
    };

    const BlockOperator &operator_of(Mat shell)
    {
      BlockOperator *op = nullptr;
      check_petsc(MatShellGetContext(shell, &op));
      return *op;
    }

    PetscErrorCode multiply_vector(Mat shell, Vec x, Vec y)
    {
      return petsc_callback([&] { apply_to_vector(operator_of(shell), x, y); });
    }

    PetscErrorCode multiply_block(Mat shell, Mat x, Mat y, void * /*context*/)
    {
      return petsc_callback([&] { apply_to_dense(operator_of(shell), x, y); });
    }
  } // namespace

  void start_slepc(const std::vector<std::string> &options)
  {
    PetscBool running = PETSC_FALSE;
    SlepcInitialized(&running);
    if (running == PETSC_FALSE)
    {
      check_petsc(PetscOptionsSetValue(nullptr, "-no_signal_handler", nullptr));
      check_petsc(SlepcInitializeNoArguments());
      PetscPushErrorHandler(PetscReturnErrorHandler, nullptr);
      // MPI_Finalize first deletes the attributes of MPI_COMM_SELF, and so ends SLEPc in time.
      int key = 0;
      MPI_Comm_create_keyval(
        MPI_COMM_NULL_COPY_FN, [](MPI_Comm, int, void *, void *) { return SlepcFinalize(); }, &key,
        nullptr);
      MPI_Comm_set_attr(MPI_COMM_SELF, key, nullptr);
    }
    std::string joined;
    for (const std::string &option : options)
      joined += option.find(' ') == std::string::npos ? option + " " : '"' + option + "\" ";
    check_petsc(PetscOptionsInsertString(nullptr, joined.c_str()));
  }

  void check_petsc(const int error_code)
  {
    if (pending_exception)
      std::rethrow_exception(std::exchange(pending_exception, nullptr));
    if (error_code == 0)
      return;
    const char *text = nullptr;
    char *detail = nullptr;
    PetscErrorMessage(error_code, &text, &detail);
    const std::string message =
      format("PETSc or SLEPc failed: %s", detail != nullptr && *detail != 0 ? detail : text);
    if (error_code == PETSC_ERR_ARG_UNKNOWN_TYPE)
      throw InputError(message);
    throw std::runtime_error(message);
  }

  int petsc_callback(const std::function<void()> &work) noexcept
  {
    try
    {
      work();
      return 0;
    }
    catch (...)
    {
      pending_exception = std::current_exception();
      return PETSC_ERR_LIB;
    }
  }

  Matrix through_petsc(const std::function<int(Mat, Mat)> &multiply, const Matrix &x, MPI_Comm comm)
  {
    const auto on_block = [&](const Matrix &block)
    {
      Matrix y(block.rows(), block.columns());
      check_petsc(multiply(DenseView(block, comm).matrix, DenseView(y, comm).matrix));
      return y;
    };
    return in_indexable_blocks(on_block, x, mpi::max(x.rows(), comm));
  }

  void apply_to_dense(const BlockOperator &op, Mat x, Mat y)
  {
    PetscInt n_rows = 0, n_columns = 0, stride = 0;
    check_petsc(MatGetLocalSize(x, &n_rows, nullptr));
    check_petsc(MatGetSize(x, nullptr, &n_columns));
    Matrix block(n_rows, n_columns);
    const double *in = nullptr;
    check_petsc(MatDenseGetLDA(x, &stride));
    check_petsc(MatDenseGetArrayRead(x, &in));
    for (int j = 0; j < n_columns; ++j)
      std::copy_n(in + static_cast<std::size_t>(j) * stride, n_rows, block.column(j));
    check_petsc(MatDenseRestoreArrayRead(x, &in));

    block = op(block);

    double *out = nullptr;
    check_petsc(MatDenseGetLDA(y, &stride));
    check_petsc(MatDenseGetArrayWrite(y, &out));
    for (int j = 0; j < n_columns; ++j)
      std::copy_n(block.column(j), n_rows, out + static_cast<std::size_t>(j) * stride);
    check_petsc(MatDenseRestoreArrayWrite(y, &out));
  }

  Matrix to_column(Vec x)
  {
    PetscInt n = 0;
    check_petsc(VecGetLocalSize(x, &n));
    Matrix column(n, 1);
    const double *in = nullptr;
    check_petsc(VecGetArrayRead(x, &in));
    std::copy_n(in, n, column.data());
    check_petsc(VecRestoreArrayRead(x, &in));
    return column;
  }

  void apply_to_vector(const BlockOperator &op, Vec x, Vec y)
  {
    const Matrix result = op(to_column(x));
    double *out = nullptr;
    check_petsc(VecGetArrayWrite(y, &out));
    std::copy_n(result.data(), result.size(), out);
    check_petsc(VecRestoreArrayWrite(y, &out));
  }

  ShellMatrix::ShellMatrix(const Layout &layout, BlockOperator block_operator, const char *name)
    : comm(layout.comm())
    , op(std::move(block_operator))
  {
    start_slepc();
    check_petsc(MatCreateShell(comm, layout.n_local(), layout.n_local(), layout.n_global(),
                               layout.n_global(), &op, &matrix));
    check_petsc(
      MatShellSetOperation(matrix, MATOP_MULT, reinterpret_cast<void (*)()>(multiply_vector)));
    check_petsc(MatShellSetMatProductOperation(matrix, MATPRODUCT_AB, nullptr, multiply_block,
                                               nullptr, MATDENSE, MATDENSE));
    check_petsc(PetscObjectSetName(reinterpret_cast<PetscObject>(matrix), name));
  }

  ShellMatrix::~ShellMatrix()
  {
    MatDestroy(&matrix);
  }

  Matrix ShellMatrix::operator()(const Matrix &x) const
  {
    return through_petsc([&](Mat in, Mat out)
                         { return MatMatMult(matrix, in, MAT_REUSE_MATRIX, PETSC_DEFAULT, &out); },
                         x, comm);
  }

  BlockOperator less_shell(const BlockOperator &op, const ShellMatrix *shell)
  {
    return [op, shell](const Vectors &x)
    {
      Vectors y = op(x);
      if (shell != nullptr)
        y.add(-1, (*shell)(x));
      return y;
    };
  }
} // namespace globemodes
