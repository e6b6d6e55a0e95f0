#pragma once

#include <globemodes/coupling/radial_kernels.h>
#include <globemodes/coupling/splitting.h>
#include <globemodes/modes/kernels.h>
#include <globemodes/output/seismogram_files.h>
#include <globemodes/seismograms/records.h>

#include <map>

// report.html: one page that needs no network. Nothing here uses MPI, unless it says so.
namespace globemodes
{
  /// The page stays under 10 MB with this many pictures of modes, and this many stations.
  constexpr int most_pictured_modes = 300, most_pictured_stations = 12;

  /// The data of the page's optional parts, by their names: "pictures", "functions", "kernels" and
  /// "tides".
  using Figures = std::map<std::string, std::string>;

  /// The maps and cross-sections of the first modes, in the form that the page takes.
  std::string sample_pictures(const ModeFields &fields, int n_modes);

  /// The same for splitting functions.
  std::string splitting_figures(const std::vector<SplittingFunction> &predicted,
                                const std::vector<SplittingFunction> &observed);

  /// The same for kernels. The first is collective.
  std::string kernel_figures(const Body &body, const Kernels &kernels);
  std::string kernel_figures(const std::vector<RadialKernels> &kernels);

  /// The misfits as JSON, for the `comparison` of summary.json.
  std::string misfits_json(const std::vector<SplittingFunction> &predicted,
                           const std::vector<SplittingFunction> &observed);

  /// The text of a summary.json, with these misfits in place of those that it had of any records.
  std::string with_misfits(const std::string &summary,
                           const std::vector<SpectralComparison> &records);

  /// `model` may be null. `summary` is the text of summary.json.
  std::string report_html(const std::string &summary,
                          const RadialModel *model,
                          const std::vector<Mode> &modes,
                          const Figures &figures);

  /// A page with these seismograms in place of its own. Any text that is no such page gives a new
  /// one.
  std::string with_seismograms(const std::string &page,
                               const Event &event,
                               const std::vector<Seismogram> &seismograms,
                               const std::vector<SpectralComparison> &records);
} // namespace globemodes
