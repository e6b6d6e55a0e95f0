// The report of a release whose page had no slot for the tables.

#include "report_data.h"

#include <globemodes/output/manifest.h>
#include <globemodes/output/mode_file.h>
#include <globemodes/output/report.h>

namespace globemodes
{
  using namespace report;

  std::string renewed_report(const std::string &page, const std::filesystem::path &folder)
  {
    const Json old_run = Json::parse(slot_of(page, "run"), nullptr, false);
    if (!slot_of(page, "tables").empty() || !old_run.is_object() ||
        !std::filesystem::exists(folder / summary_name))
      return page;
    const std::filesystem::path file = folder / mode_file_name;
    const std::vector<Mode> modes = read_mode_table(file);
    Figures figures = {{"pictures", stored_pictures(file, modes.size())}};

    // These two were bare lists.
    for (const char *slot : {"functions", "kernels"})
      if (const Json list = Json::parse(slot_of(page, slot), nullptr, false); list.is_array())
        figures[slot] = text_of({{"list", list}, {"omitted", 0}});
    const std::string renewed = report_html(folder, nullptr, modes, figures);
    Json run = Json::parse(slot_of(renewed, "run"));
    run["profile"] = old_run.value("profile", Json());
    return filled(renewed, "run", text_of(run));
  }
} // namespace globemodes
