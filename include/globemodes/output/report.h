#pragma once

#include <globemodes/coupling/radial_kernels.h>
#include <globemodes/coupling/splitting.h>
#include <globemodes/modes/kernels.h>
#include <globemodes/output/seismogram_files.h>
#include <globemodes/seismograms/records.h>

#include <filesystem>
#include <map>

// report.html: one page that needs no network. Nothing here uses MPI, unless it says so.
namespace globemodes
{
  /// Modes on a mesh must be sampled for the page, and no more than so many are.
  constexpr int most_pictured_modes = 300;

  constexpr int most_pictured_stations = 12;

  /// The data of the page's optional parts, by their names: "pictures", "functions", "kernels",
  /// "tides" and "seismograms".
  using Figures = std::map<std::string, std::string>;

  /// The shapes of the first modes of a modes.h5, in the form that the page takes.
  std::string stored_pictures(const std::filesystem::path &file, int n_modes);

  /// The same for splitting functions.
  std::string splitting_figures(const std::vector<SplittingFunction> &predicted,
                                const std::vector<SplittingFunction> &observed);

  /// The same for kernels. The first is collective.
  std::string kernel_figures(const Body &body, const Kernels &kernels);
  std::string kernel_figures(const std::vector<RadialKernels> &kernels);

  /// The same for the seismograms of one event, and their comparison with records.
  std::string seismogram_figures(const Event &event,
                                 const std::vector<Seismogram> &seismograms,
                                 const std::vector<SpectralComparison> &records);

  /// The misfits as JSON, for the `comparison` of summary.json.
  std::string misfits_json(const std::vector<SplittingFunction> &predicted,
                           const std::vector<SplittingFunction> &observed);

  /// The text of a summary.json, with these misfits in place of those that it had of any records.
  std::string with_misfits(const std::string &summary,
                           const std::vector<SpectralComparison> &records);

  /**
   * The page of the run whose summary.json, parameters.prm and tables are in this folder. `model`
   * may be null. If the run has no modes.csv, `modes` are radial ones that name the peaks of its
   * spectra.
   */
  std::string report_html(const std::filesystem::path &folder,
                          const RadialModel *model,
                          const std::vector<Mode> &modes,
                          const Figures &figures);

  /// A page with these seismograms in place of its own. Any text that is no such page gives a new
  /// one.
  std::string with_seismograms(const std::string &page,
                               const Event &event,
                               const std::vector<Seismogram> &seismograms,
                               const std::vector<SpectralComparison> &records);

  /// The page itself; or if an earlier release wrote it, one made anew from the files beside it.
  std::string renewed_report(const std::string &page, const std::filesystem::path &folder);
} // namespace globemodes
