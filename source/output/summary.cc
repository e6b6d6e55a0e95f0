#include <globemodes/base/log.h>
#include <globemodes/base/mpi.h>
#include <globemodes/base/tally.h>
#include <globemodes/output/summary.h>

#include <nlohmann/json.hpp>

namespace globemodes
{
  namespace
  {
    using Json = nlohmann::ordered_json;

    template <typename T>
    Json or_null(const std::optional<T> &value)
    {
      return value ? Json(*value) : Json();
    }

    double to_thousandths(const double value)
    {
      return std::round(1e3 * value) / 1e3;
    }
  } // namespace

  const char *version()
  {
    return GLOBEMODES_VERSION;
  }

  std::string summary_json(const Summary &summary, MPI_Comm comm)
  {
    const bool is_alone = comm == MPI_COMM_NULL;
    const double memory = logging::peak_memory();
    Json seconds;
    for (const auto &[phase, time] : logging::phase_seconds())
      seconds[phase] = to_thousandths(time);
    seconds["total"] = to_thousandths(summary.total_seconds);

    const std::optional<ZonalField> &field = summary.zonal_field;
    Json harmonics;
    for (std::size_t k = 0; field && k < field->j.size(); ++k)
      harmonics[std::to_string(2 * k + 2)] = field->j[k];

    Json axes, librations;
    if (field)
      axes = {field->equatorial_radius / 1e3,
              field->intermediate_radius.value_or(field->equatorial_radius) / 1e3,
              field->polar_radius / 1e3};
    for (const Summary::Libration &solid : summary.librations)
      librations.push_back({{"radius_km", solid.radius_km},
                            {"amplitude_deg", solid.amplitude_deg},
                            {"phase_deg", solid.phase_deg},
                            {"error_deg", solid.error_deg}});

    const Tally own = tally;
    const auto of_each_rank = [&](const double value)
    { return is_alone ? std::vector{value} : mpi::all_gather<double>({value}, comm); };

    const Json json = {
      {"format_version", 2},
      {"version", version()},
      {"command", summary.command},
      {"model", summary.model},
      {"radius_km", summary.radius_km},
      {"equatorial_radius_km", field ? Json(field->equatorial_radius / 1e3) : Json()},
      {"polar_radius_km", field ? Json(field->polar_radius / 1e3) : Json()},
      {"semi_axes_km", axes},
      {"J", harmonics},
      {"mass_kg", summary.mass_kg},
      {"moment_of_inertia", or_null(summary.moment_of_inertia)},
      {"mesh_mass_kg", or_null(summary.mesh_mass_kg)},
      {"cells", or_null(summary.cells)},
      {"degree", or_null(summary.degree)},
      {"unknowns", or_null(summary.unknowns)},
      {"ranks", is_alone ? 1 : mpi::size(comm)},
      {"method", summary.method},
      {"band_mHz", summary.band_mhz},
      {"modes", or_null(summary.n_modes)},
      {"multiplets", or_null(summary.n_multiplets)},
      {"unconverged", or_null(summary.n_unconverged)},
      {"unconverged_mHz", summary.missing_mhz},
      {"complete", summary.complete},
      {"corrected", summary.corrected},
      {"heat_W", or_null(summary.heat_w)},
      {"heat_error_W", or_null(summary.heat_error_w)},
      {"libration_deg", librations.empty() ? Json() : librations[0]["amplitude_deg"]},
      {"libration_error_deg", librations.empty() ? Json() : librations[0]["error_deg"]},
      {"librations", librations},
      {"free_libration_periods_hours",
       librations.empty() ? Json() : Json(summary.free_periods_hours)},
      {"seconds", seconds},
      {"expected_seconds", or_null(summary.expected_seconds)},
      {"peak_memory_mb", to_thousandths((is_alone ? memory : mpi::sum(memory, comm)) / 1e6)},
      {"expected_memory_mb", or_null(summary.expected_memory_mb)},
      {"each_rank",
       {{"operations", of_each_rank(own.operations)},
        {"bytes_sent", of_each_rank(own.bytes_sent)},
        {"peak_memory_mb", of_each_rank(to_thousandths(memory / 1e6))}}},
      {"comparison", summary.comparison.empty() ? Json() : Json::parse(summary.comparison)},
      {"warnings", logging::warnings()}};
    // A file name need not be UTF-8.
    return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
  }
} // namespace globemodes
