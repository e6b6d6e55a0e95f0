#pragma once

#include <globemodes/modes/mode_set.h>
#include <globemodes/output/seismogram_files.h>

// report.html: one page that needs no network. Nothing here uses MPI.
namespace globemodes
{
  /// The page stays under 10 MB with this many pictures of modes, and this many stations.
  constexpr int most_pictured_modes = 300, most_pictured_stations = 12;

  /// The maps and cross-sections of the first modes, in the form that the page takes.
  std::string sample_pictures(const ModeFields &fields, int n_modes);

  /// `model` may be null, and `pictures` empty. `summary` is the text of summary.json.
  std::string report_html(const std::string &summary,
                          const RadialModel *model,
                          const std::vector<Mode> &modes,
                          const std::string &pictures);

  /// A page with these seismograms in place of its own. Any text that is no such page gives a new
  /// one.
  std::string with_seismograms(const std::string &page,
                               const Event &event,
                               const std::vector<Seismogram> &seismograms);
} // namespace globemodes
