// The extension module globemodes._core. The package around it is plain Python.

#include <globemodes/app/commands.h>
#include <globemodes/app/job.h>
#include <globemodes/app/tasks.h>
#include <globemodes/base/error.h>
#include <globemodes/model/load_radial_model.h>
#include <globemodes/output/tables.h>

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <mutex>

namespace py = pybind11;
using namespace globemodes;

namespace
{
  using Words = std::vector<std::string>;

  /// Seconds between two looks for a signal.
  constexpr double patience = 0.1;

  /**
   * Does the work without the interpreter's lock, and one piece at a time, since the log and PETSc
   * belong to the process. An exception of the listener, or of a signal's handler, ends it.
   */
  void without_lock(const py::object &listener,
                    const bool may_stop,
                    const std::function<void()> &work)
  {
    static std::mutex mutex;
    std::exception_ptr stop, failure;
    {
      const py::gil_scoped_release release;
      const std::lock_guard lock(mutex);
      logging::reset();
      logging::listen(
        [&, next = logging::now() + patience](const std::string &line) mutable
        {
          if (!stop && (!line.empty() || logging::now() > next))
            try
            {
              next = logging::now() + patience;
              const py::gil_scoped_acquire acquire;
              if (PyErr_CheckSignals() != 0)
                throw py::error_already_set();
              if (!listener.is_none())
                listener(py::bytes(line));
            }
            catch (const py::error_already_set &)
            {
              stop = std::current_exception();
            }
          if (stop && may_stop && std::uncaught_exceptions() == 0)
            throw CollectiveError("stopped");
        });
      try
      {
        work();
      }
      catch (...)
      {
        failure = std::current_exception();
      }
      logging::listen(nullptr);
    }
    if (stop || failure)
      std::rethrow_exception(stop ? stop : failure);
  }

  MPI_Comm communicator(const std::optional<int> handle)
  {
    join_process();
    return handle ? MPI_Comm_f2c(*handle) : MPI_COMM_WORLD;
  }

  std::vector<char *> pointers_to(Words &words)
  {
    std::vector<char *> pointers;
    for (std::string &word : words)
      pointers.push_back(word.data());
    return pointers;
  }

  void run(Words words, const std::optional<int> handle, const py::object &listener)
  {
    words.insert(words.begin(), "globemodes");
    const CommandLine command_line = parse_command_line(words.size(), pointers_to(words).data());
    if (command_line.input.empty())
      throw InputError("This command computes nothing.");
    MPI_Comm comm = communicator(handle);
    // One rank cannot stop alone.
    without_lock(listener, mpi::size(comm) == 1, [&] { run_command(command_line, comm); });
  }

  /// A loop asks for the same keys again and again, and reading them takes milliseconds.
  const Parameters &parameters_of(const std::string &input, const Words &overrides)
  {
    static std::tuple<std::string, Words, Parameters> last;
    auto &[last_input, last_overrides, parameters] = last;
    if (input != last_input || overrides != last_overrides || !is_builtin_model(input) ||
        !is_builtin_model(parameters.model.radial_model))
      last = {input, overrides, read_parameters(input, overrides)};
    return parameters;
  }

  py::dict radial(const std::string &input,
                  const Words &overrides,
                  const std::optional<std::string> &table)
  {
    std::vector<RadialMode> modes;
    Words warnings;
    double seconds = 0;
    without_lock(
      py::none(), true,
      [&]
      {
        const Parameters &parameters = parameters_of(input, overrides);
        const std::optional<RadialModel> model = read_model(
          parameters.model,
          table ? std::optional(parse_radial_model(*table, "RadialModel")) : std::nullopt);
        if (!model)
          throw InputError(input + ": `radial` needs a radial model. Set Model/Radial model.");
        RadialSettings settings = radial_task(parameters, *model);
        settings.keep_eigenfunctions = false;
        const double start = logging::now();
        modes = radial_modes(*model, settings);
        seconds = logging::now() - start;
        warnings = logging::warnings();
      });
    return py::dict(py::arg("table") = radial_modes_csv(modes), py::arg("seconds") = seconds,
                    py::arg("warnings") = warnings);
  }
} // namespace

PYBIND11_MODULE(_core, module)
{
  // The package's own class must exist without this module.
  py::register_local_exception_translator(
    [](std::exception_ptr error)
    {
      try
      {
        std::rethrow_exception(std::move(error));
      }
      catch (const InputError &input)
      {
        const py::object message = py::bytes(input.what()).attr("decode")("utf-8", "replace");
        PyErr_SetObject(py::module_::import("globemodes._errors").attr("InputError").ptr(),
                        message.ptr());
      }
    });
  module.def("run", run);
  module.def("radial", radial);
  module.def("main",
             [](Words words) { return run_program(words.size(), pointers_to(words).data()); });
  module.def("own_communicator", [] { return join_process(), MPI_Comm_c2f(MPI_COMM_SELF); });
  module.def("ranks",
             [](const std::optional<int> handle)
             {
               MPI_Comm comm = communicator(handle);
               return std::pair(mpi::rank(comm), mpi::size(comm));
             });
  module.def("broadcast",
             [](std::string bytes, const std::optional<int> handle)
             {
               MPI_Comm comm = communicator(handle);
               MPI_Barrier(comm);
               mpi::broadcast(bytes, comm);
               return py::bytes(bytes);
             });
  module.def("parameter_reference", [] { return parameter_reference(ReferenceFormat::prm); });
  py::module_::import("atexit").attr("register")(py::cpp_function(leave_process));
}
