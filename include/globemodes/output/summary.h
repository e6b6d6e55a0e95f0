#pragma once

#include <globemodes/model/figure.h>

#include <mpi.h>

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace globemodes
{
  /// The release, as "1.2.3".
  const char *version();

  /// The facts of a run for summary.json. What does not apply to a command stays empty.
  struct Summary
  {
    std::string command, model, method;
    std::optional<long> cells, unknowns;
    std::optional<int> degree;
    double radius_km = 0, mass_kg = 0;
    /// In kg m^2, about z, of the same body as the mass.
    std::optional<double> moment_of_inertia;
    std::optional<double> mesh_mass_kg, expected_memory_mb, expected_seconds;
    std::array<double, 2> band_mhz{};

    /// Singlets.
    std::optional<long> n_modes;
    std::optional<int> n_multiplets, n_unconverged;
    std::vector<double> missing_mhz;
    bool complete = false, corrected = false;
    double total_seconds = 0;
    /// That of the figure, without any relief.
    std::optional<ZonalField> zonal_field;
    /// The heat of an orbit's tide, and its error.
    std::optional<double> heat_w, heat_error_w;

    /// How that tide turns one solid of a locked moon: by `amplitude` sin(omega t + `phase`).
    struct Libration
    {
      double radius_km, amplitude_deg, phase_deg, error_deg;
    };

    /// From the outermost solid inwards; and the periods of their free librations, ascending.
    std::vector<Libration> librations;
    std::vector<double> free_periods_hours;

    /// The misfits to observations, as JSON; empty if there are none.
    std::string comparison;
  };

  /// The text of summary.json, with the ranks, memory, phases and warnings added. Collective;
  /// with MPI_COMM_NULL it is that of this process, and needs no MPI.
  std::string summary_json(const Summary &summary, MPI_Comm comm);
} // namespace globemodes
