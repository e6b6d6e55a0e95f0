#include "publishing.h"

#include <globemodes/app/post_processor.h>
#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/base/text.h>
#include <globemodes/parameters/fingerprint.h>
#include <globemodes/parameters/input_files.h>
#include <globemodes/planning/band_choice.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    namespace fs = std::filesystem;
    using Kind = Result::Kind;

    Kind kind_of(const Summary &summary)
    {
      const std::string &command = summary.command;
      if (command == "check" || (summary.n_modes == 0 && summary.n_unconverged > 0))
        return Kind::notes;
      return command == "mesh"          ? Kind::mesh
             : command == "love"        ? Kind::love
             : command == "seismograms" ? Kind::seismograms
             : command == "derivatives" ? Kind::derivatives
                                        : Kind::modes;
    }

    bool is_solution(const Result &result)
    {
      return result.kind == Kind::modes || result.kind == Kind::love;
    }

    Result result_of(const Run &run, const Summary &summary)
    {
      Result result;
      result.kind = kind_of(summary);
      result.title = summary.command;
      if (!result.is_derived())
        result.title += "_" + fs::path(summary.model).stem().string();
      result.is_costly = is_solution(result) && summary.cells.has_value();

      // It makes no other planet that its mesh is read in parts.
      Parameters planet = run.parameters;
      planet.mesh.partitioned_file.clear();
      result.inputs = {fingerprint(planet, Product::modes)};
      if (const auto &[lower, upper] = summary.band_mhz; upper > 0)
        result.inputs.push_back(fingerprint(with_band(planet, {lower, upper}), Product::modes));
      return result;
    }

    bool any_result(const Run &run, const std::function<bool(const Result &)> &counts)
    {
      bool found = false;
      mpi::on_root(run.comm,
                   [&]
                   {
                     const Manifest results = results_in(run.directory.path());
                     found = std::any_of(results.begin(), results.end(), counts);
                   });
      return mpi::max(found ? 1 : 0, run.comm) > 0;
    }

    /// The first few of them.
    std::string listed(std::vector<std::string> names)
    {
      constexpr std::size_t most_named = 12;
      const std::size_t n = names.size();
      names.resize(std::min(n, most_named));
      return join(names, ", ") + (n > most_named ? format(" and %zu more", n - most_named) : "");
    }

    void print_plan(const fs::path &folder, const Newcomer &newcomer)
    {
      const Succession plan = plan_succession(folder, newcomer);
      for (const Succession::Archive &archive : plan.archives)
        logging::info(format("It would move the earlier results (%s) to %s.",
                             archive.results[0].title.c_str(), (folder / archive.folder).c_str()));
      std::vector<std::string> removed;
      for (const auto &[name, record] : plan.removed)
        removed.push_back(name);
      if (!removed.empty())
        logging::info("It would remove these, which took little time: " + listed(removed) + ".");
      for (auto result = plan.manifest.begin(); result + 1 < plan.manifest.end(); ++result)
        logging::info("It would keep the results of this input (" + result->title + ").");

      const Manifest ours = results_in(folder);
      for (const auto &[name, record] : newcomer.result.files)
        if (fs::exists(folder / name) &&
            std::none_of(ours.begin(), ours.end(),
                         [&name = name](const Result &result) { return result.has(name); }))
          logging::info(format("Your %s would be kept as %s, if a result takes its name.",
                               name.c_str(), place_aside(folder / name).filename().c_str()));
    }
  } // namespace

  std::vector<fs::path> input_files(const Run &run)
  {
    std::vector<fs::path> files = {run.command_line.input};
    relocated_keys(
      run.parameters,
      [&](const std::string &, const std::string &path, const std::vector<std::string> &read)
      {
        files.insert(files.end(), read.begin(), read.end());
        return path;
      });
    return files;
  }

  std::vector<std::string> result_names(const std::string &command, const Parameters &parameters)
  {
    if (command == "check")
      return {summary_name};
    if (command == "derivatives")
      return {"derivatives.csv", "jacobian.h5", "misfit_kernels.pvtu", "derivatives.html"};
    if (command == "direct")
      return {parameters_name, "report.html", summary_name};
    std::vector<std::string> names;
    const auto add = [&](const std::vector<std::string> &more, const bool wanted = true)
    { names.insert(names.end(), more.begin(), wanted ? more.end() : more.begin()); };
    if (command == "mesh")
    {
      add({"mesh.msh", "material.pvtu"});
      add({"mesh_parts.h5"}, parameters.mesh.parts > 0);
      return names;
    }
    const bool has_kernels = !trim(parameters.output.kernels).empty();
    add({"love_numbers.csv", "heat.csv", "maps.csv", "response.pvtu"}, command == "love");
    add({"modes.csv", mode_file_name}, command != "love");
    add({"eigenfunctions.csv"}, command == "radial");
    add({"kernels.csv", "relief_kernels.csv"}, command == "radial" && has_kernels);
    add({"multiplets.csv", "splitting.csv", "cross_coupling.csv"},
        command == "couple" || command == "modes");
    if (command == "modes")
    {
      add({"modes.pvtu"}, parameters.output.mode_shapes != 0);
      add({"rings.csv"}, parameters.rotation.period_hours != 0);
      for (const PostProcessorPlugin *plugin :
           find_post_processors(parameters.output.post_processors))
        add({plugin->name + ".csv"});
    }
    add({parameters_name, "report.html", summary_name});
    return names;
  }

  void protect_input(const Run &run, const std::vector<std::string> &names)
  {
    const auto check = [&]
    {
      // The parameters that a run writes can stand for those that it read.
      for (const std::string &name : names_among(run.directory.path(), names, input_files(run)))
        if (name != parameters_name)
          throw InputError(format("%s is an input of this run, and has the name of one of its "
                                  "results. Rename it, or choose another directory with -o.",
                                  (run.directory.path() / name).c_str()));
    };
    mpi::on_root(run.comm, check);
  }

  void publish_staged(const Run &run, const Summary &summary)
  {
    Newcomer newcomer;
    mpi::on_root(run.comm, [&] { newcomer = {result_of(run, summary), input_files(run)}; });
    run.directory.publish(newcomer);
  }

  void print_succession(const Run &run,
                        const Summary &summary,
                        const std::vector<std::string> &names)
  {
    logging::info(format("This is a dry run. The real one may write into %s: %s.",
                         run.directory.path().c_str(), listed(names).c_str()));
    mpi::on_root(run.comm,
                 [&]
                 {
                   Newcomer newcomer = {result_of(run, summary), input_files(run)};
                   for (const std::string &name : names)
                     newcomer.result.files[name] = {};
                   print_plan(run.directory.path(), newcomer);
                 });
  }

  bool holds_solution(const Run &run)
  {
    return any_result(run, is_solution);
  }

  bool holds_solution_of(const Run &run, const Summary &summary)
  {
    return any_result(run,
                      [&](const Result &result)
                      {
                        return is_solution(result) && result.has(summary_name) &&
                               result.shares_input_with(result_of(run, summary));
                      });
  }
} // namespace globemodes
