#include "slepc_types.h"

#include "slices.h"

#include <globemodes/algebra/shell_matrix.h>
#include <globemodes/base/error.h>
#include <globemodes/base/log.h>

#include <slepc/private/epsimpl.h>
#include <slepc/private/stimpl.h>

#include <algorithm>
#include <array>
#include <cstring>

namespace globemodes
{
  namespace
  {
    constexpr const char *filter_type = "polynomialfilter", *inverse_type = "factoredinverse",
                         *solver_type = "band";

    BlockOperator function_of(ST st)
    {
      return [st](const Matrix &x) { return static_cast<Transformation *>(st->data)->apply(x); };
    }

    // SLEPc's own STFILTER takes no mass matrix, and its STSHELL cannot give one.
    PetscErrorCode create_transformation(ST st)
    {
      st->usesksp = PETSC_FALSE;
      st->ops->apply = [](ST self, Vec x, Vec y)
      { return petsc_callback([&] { apply_to_vector(function_of(self), x, y); }); };
      st->ops->applymat = [](ST self, Mat x, Mat y)
      { return petsc_callback([&] { apply_to_dense(function_of(self), x, y); }); };
      st->ops->getbilinearform = [](ST self, Mat *mass)
      {
        *mass = self->A[1];
        return PetscObjectReference(reinterpret_cast<PetscObject>(*mass));
      };
      // A filter has no inverse: the eigenvalues come from the Rayleigh-Ritz step.
      st->ops->backtransform = [](ST, PetscInt, PetscScalar *, PetscScalar *) { return 0; };
      return 0;
    }

    /// What our EPS is given, and what it returns.
    struct Task
    {
      const Eigenproblem &problem;
      BandSettings settings;
      BandSolution solution;
    };

    void allocate_solution(EPS eps, const int n_modes)
    {
      eps->nev = eps->ncv = eps->mpd = std::max(n_modes, 1);
      check_petsc(EPSAllocateSolution(eps, 0));
    }

    void solve(EPS eps)
    {
      Task &task = *static_cast<Task *>(eps->data);
      Transformation &transformation = *static_cast<Transformation *>(eps->st->data);
      MPI_Comm comm = task.problem.layout.comm();
      task.settings.tolerance = eps->tol;
      task.settings.maximum_sweeps = eps->max_it;

      const BlockOperator transformed = [&](const Matrix &x) {
        return through_petsc([&](Mat in, Mat out) { return STApplyMat(eps->st, in, out); }, x,
                             comm);
      };
      const auto monitor = [&](std::vector<double> eigenvalues, std::vector<double> residuals)
      {
        std::vector<double> zeros(eigenvalues.size());
        const auto open = std::find_if(residuals.begin(), residuals.end(),
                                       [&](const double r) { return r > eps->tol; });
        check_petsc(EPSMonitor(eps, ++eps->its, open - residuals.begin(), eigenvalues.data(),
                               zeros.data(), residuals.data(), residuals.size()));
      };
      task.solution = solve_slices(
        task.problem, task.settings, transformation,
        [&](const double tolerance) { return transformation.capture(transformed, tolerance); },
        monitor);

      // PETSc's scalars are real, so the EPS itself keeps only modes at rest, and only a copy that
      // its ints can index and the memory can spare.
      const BandSolution &solution = task.solution;
      const double n_entries = mpi::max(solution.modes.size(), comm);
      const bool fits =
        n_entries <= mpi::longest_piece &&
        16 * n_entries * mpi::size(comm) < mpi::min(logging::available_memory(), comm);
      eps->nconv = task.problem.coriolis || !fits ? 0 : solution.modes.columns();
      eps->reason = solution.n_unconverged == 0 ? EPS_CONVERGED_TOL : EPS_DIVERGED_ITS;
      allocate_solution(eps, eps->nconv);
      double *vectors = nullptr;
      check_petsc(BVGetArray(eps->V, &vectors));
      for (int j = 0; j < eps->nconv; ++j)
      {
        eps->eigr[j] = solution.frequencies[j] * solution.frequencies[j];
        eps->eigi[j] = 0;
        eps->errest[j] = solution.residuals[j];
        eps->perm[j] = j;
        for (int i = 0; i < solution.modes.rows(); ++i)
          vectors[static_cast<std::size_t>(j) * solution.modes.rows() + i] =
            solution.modes(i, j).real();
      }
      check_petsc(BVRestoreArray(eps->V, &vectors));
    }

    PetscErrorCode create_solver(EPS eps)
    {
      eps->useds = PETSC_FALSE;
      eps->categ = EPS_CATEGORY_OTHER;
      eps->ops->setup = [](EPS self)
      {
        return petsc_callback(
          [&]
          {
            self->which = EPS_SMALLEST_REAL;
            allocate_solution(self, 0);
          });
      };
      eps->ops->setupsort = [](EPS self)
      {
        self->sc->comparison = SlepcCompareSmallestReal;
        return 0;
      };
      eps->ops->backtransform = [](EPS) { return 0; };
      eps->ops->solve = [](EPS self) { return petsc_callback([&] { solve(self); }); };
      return 0;
    }

    /// An EPS with the problem's shell matrices and our transformation.
    class Solver
    {
    public:
      Solver(const Eigenproblem &problem, const char *st_type, Transformation &transformation)
        : stiffness(problem.layout, problem.stiffness)
        , mass(problem.layout, problem.mass)
      {
        check_petsc(STRegister(st_type, create_transformation));
        check_petsc(EPSRegister(solver_type, create_solver));
        check_petsc(EPSCreate(problem.layout.comm(), &eps));
        check_petsc(EPSSetOperators(eps, stiffness, mass));
        check_petsc(EPSSetProblemType(eps, EPS_GHEP));
        ST st = nullptr;
        check_petsc(EPSGetST(eps, &st));
        check_petsc(STSetType(st, st_type));
        st->data = &transformation;
      }

      Solver(const Solver &) = delete;
      Solver &operator=(const Solver &) = delete;
      ~Solver() { EPSDestroy(&eps); }

      ShellMatrix stiffness, mass;
      EPS eps = nullptr;
    };

    /**
     * The filter's pass band by one of SLEPc's own solvers. A single Krylov space can miss members
     * of a multiplet, so the solve is repeated outside what is found until that adds nothing.
     */
    Capture capture_with_stock_solver(const Eigenproblem &problem,
                                      Transformation &transformation,
                                      const double tolerance)
    {
      Matrix basis(problem.layout.n_local(), 0);
      std::vector<Vec> found;
      for (int n_before = -1; basis.columns() > n_before;)
      {
        n_before = basis.columns();
        const Solver solver(problem, filter_type, transformation);
        check_petsc(EPSSetWhichEigenpairs(solver.eps, EPS_LARGEST_REAL));
        check_petsc(EPSSetDimensions(solver.eps, 16, 96, PETSC_DEFAULT));
        check_petsc(EPSSetConvergenceTest(solver.eps, EPS_CONV_ABS));
        check_petsc(EPSSetTolerances(solver.eps, tolerance, PETSC_DEFAULT));
        check_petsc(EPSSetPurify(solver.eps, PETSC_FALSE));
        check_petsc(EPSSetDeflationSpace(solver.eps, found.size(), found.data()));
        check_petsc(EPSSetFromOptions(solver.eps));
        check_petsc(EPSSolve(solver.eps));
        PetscInt n_converged = 0;
        check_petsc(EPSGetConverged(solver.eps, &n_converged));
        for (int i = 0; i < n_converged; ++i)
        {
          double gain = 0;
          check_petsc(EPSGetEigenvalue(solver.eps, i, &gain, nullptr));
          if (gain < tuning::filter::least_gain)
            continue;
          check_petsc(MatCreateVecs(solver.mass, &found.emplace_back(), nullptr));
          check_petsc(EPSGetEigenvector(solver.eps, i, found.back(), nullptr));
          basis.append_columns(to_column(found.back()));
        }
      }
      for (Vec &vector : found)
        VecDestroy(&vector);
      return {basis, {}};
    }
  } // namespace

  bool stock_solver_requested()
  {
    start_slepc();
    std::array<char, 64> type{};
    PetscBool given = PETSC_FALSE;
    check_petsc(
      PetscOptionsGetString(nullptr, nullptr, "-eps_type", type.data(), type.size(), &given));
    return given == PETSC_TRUE && std::strcmp(type.data(), solver_type) != 0;
  }

  BandSolution solve_with_slepc(const Eigenproblem &problem,
                                const BandSettings &settings,
                                Transformation &transformation)
  {
    if (stock_solver_requested())
      return solve_slices(
        problem, settings, transformation,
        [&](const double tolerance)
        { return capture_with_stock_solver(problem, transformation, tolerance); },
        [](const std::vector<double> &, const std::vector<double> &) {});

    const char *st_type =
      settings.method == SolverMethod::shift_invert ? inverse_type : filter_type;
    const Solver solver(problem, st_type, transformation);
    Task task{problem, settings, {}};
    check_petsc(EPSSetType(solver.eps, solver_type));
    solver.eps->data = &task;
    check_petsc(EPSSetTolerances(solver.eps, settings.tolerance, settings.maximum_sweeps));
    check_petsc(EPSSetFromOptions(solver.eps));
    if (std::strcmp(reinterpret_cast<PetscObject>(solver.eps->st)->type_name, st_type) != 0)
      throw InputError("-st_type: the spectral transformation follows from Solver/Method");
    check_petsc(EPSSolve(solver.eps));
    return std::move(task.solution);
  }
} // namespace globemodes
