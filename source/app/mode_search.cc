#include "mode_search.h"

#include "publishing.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/base/text.h>
#include <globemodes/parameters/fingerprint.h>
#include <globemodes/parameters/spectrum_lists.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    namespace fs = std::filesystem;
    using Choice = Parameters::Seismograms::Modes;

    /// The latest folder of `earlier` with all modes of this input; empty if there is none.
    fs::path find_in_earlier(const Run &run, const Objection &objection)
    {
      std::error_code error;
      std::vector<fs::path> folders(
        fs::directory_iterator(run.directory.path() / earlier_name, error), {});
      std::sort(folders.rbegin(), folders.rend());
      for (const fs::path &folder : folders)
        try
        {
          const fs::path file = folder / mode_file_name;
          if (!fs::is_regular_file(file, error))
            continue;
          if (const ModeFileHeader header = read_mode_header(file); header.n_unconverged == 0)
          {
            check_stored_modes(file, run.parameters, objection(header));
            return folder;
          }
        }
        catch (const InputError &)
        {
        }
      return {};
    }

    /// The folder that holds the modes of this input, or nothing.
    fs::path find_folder(const Run &run, const Objection &objection)
    {
      const fs::path file = run.directory.path() / mode_file_name;
      if (!fs::exists(file))
        return find_in_earlier(run, objection);
      try
      {
        check_stored_modes(file, run.parameters, objection(read_mode_header(file)));
        return run.directory.path();
      }
      catch (const InputError &)
      {
        fs::path folder = find_in_earlier(run, objection);
        if (folder.empty())
          throw;
        return folder;
      }
    }

    /// The folder in `earlier` stays as it is, since scripts may name it.
    void bring_back(const Run &run, const fs::path &folder)
    {
      Newcomer newcomer = {{}, input_files(run)};
      std::vector<std::string> names;
      mpi::on_root(run.comm,
                   [&]
                   {
                     for (const Result &result : results_in(folder))
                       if (result.has(mode_file_name))
                         newcomer.result = result;
                     for (const auto &[name, record] : newcomer.result.files)
                       names.push_back(name);
                   });
      protect_input(run, names);
      mpi::on_root(run.comm,
                   [&]
                   {
                     for (const std::string &name : names)
                       duplicate_file(folder / name, run.directory.staged(name));
                   });
      run.directory.publish(newcomer);
    }
  } // namespace

  WantedModes wanted_modes(const Parameters &parameters)
  {
    if (parameters.seismograms.modes != Choice::automatic)
      return {parameters.seismograms.modes, "Seismograms/Modes"};
    if (parameters.coupling.self_coupling)
      return {Choice::coupled, "Coupling/Self-coupling"};
    if (!trim(parameters.coupling.multiplets).empty())
      return {Choice::coupled, "Coupling/Multiplets"};
    if (!parameters.coupling.splitting_functions.empty())
      return {Choice::coupled, "Coupling/Splitting functions"};
    if (mode_selection(parameters.spectrum).is_all())
      return {Choice::automatic, ""};
    if (!is_spherical_and_at_rest(parameters))
      throw InputError("Spectrum/Degrees, Overtones or Types picks radial modes, but this planet "
                       "rotates or has 3-D structure. Seismograms/Modes = radial accepts that.");
    return {Choice::radial, "Spectrum/Degrees, Overtones or Types"};
  }

  Choice modes_to_compute(const Parameters &parameters)
  {
    const Choice wanted = wanted_modes(parameters).kind;
    return wanted != Choice::automatic      ? wanted
           : parameters.coupling.cutoff_mhz ? Choice::coupled
                                            : Choice::three_dimensional;
  }

  fs::path find_stored_modes(const Run &run, const Objection &objection)
  {
    std::string found;
    mpi::on_root(run.comm, [&] { found = find_folder(run, objection); });
    mpi::broadcast(found, run.comm);
    if (found.empty())
      return {};
    if (found != run.directory.path())
    {
      logging::info(format("The modes of this input are in %s, and %s.", found.c_str(),
                           run.command_line.dry_run
                             ? "would take the place of any others in the directory"
                             : "are brought back"));
      if (run.command_line.dry_run)
        return fs::path(found) / mode_file_name;
      bring_back(run, found);
    }
    return run.directory.path() / mode_file_name;
  }
} // namespace globemodes
