// A moment M that is switched on at t = 0 moves the ground by the sum over the modes of
//
//   Re[a u (1 - exp(i omega t)) / omega^2],    omega = 2 pi f (1 + i / (2 Q)).
//
// With e the mode's strain at the source, the excitation a of an elastic mode is M : conj e. With
// our norm that holds with rotation too. A damped mode has the residue of T(omega)^-1 in its place:
// see excite(). A force F has F . u for M : e. If Q is of first order, omega is complex only in the
// exponent, as in MINEOS.

#include <globemodes/base/error.h>
#include <globemodes/base/log.h>
#include <globemodes/seismograms/waves.h>

#include <algorithm>
#include <numeric>

namespace globemodes
{
  namespace
  {
    /// The excitations of the singlets of each group, from the source's work on each.
    std::vector<std::vector<Complex>> excite(const ModeFields &modes,
                                             const std::vector<std::vector<Complex>> &works)
    {
      // A sphere's T is symmetric, so a mode is its own adjoint, with no conjugate.
      std::vector<std::vector<Complex>> excitations = works;
      for (std::size_t group = 0; group < works.size(); ++group)
        for (Complex &a : excitations[group])
          a = modes.residues.empty() ? std::conj(a) : modes.residues[group] * a;

      for (int i = 0; i < modes.duals.rows(); ++i)
      {
        excitations[i] = {0};
        for (int j = 0; j < modes.duals.columns(); ++j)
          excitations[i][0] += modes.duals(i, j) * std::conj(works[j][0]);
      }
      return excitations;
    }

    std::optional<Vector3> pole_of(const ModeFields &modes,
                                   const Source &source,
                                   const RecordSettings &settings)
    {
      if (!modes.is_spherical)
        return {};
      return ray_to(source.latitude, source.longitude, modes.radius, settings);
    }

    /// A column for each group: the stations' readings of its singlets, summed with these weights
    /// if there are any.
    ComplexMatrix readings_of(const ModeFields &modes,
                              const std::vector<ModeSite> &sites,
                              const std::vector<std::vector<Complex>> *weights)
    {
      const int n_rows = n_readings * sites.size();
      if (const ModeFields *basis = modes.radial_basis())
      {
        Matrix of_singlets(n_rows, 0);
        for (std::size_t group = 0; group < basis->groups.size(); ++group)
        {
          Matrix own;
          for (std::size_t s = 0; s < sites.size(); ++s)
          {
            const std::vector<ModeFields::Singlet> singlets = sites[s].probe.singlets(group);
            if (s == 0)
              own = Matrix(n_rows, singlets.size());
            for (std::size_t m = 0; m < singlets.size(); ++m)
              std::copy_n(read_field(singlets[m][0], sites[s]).begin(), n_readings,
                          &own(n_readings * s, m));
          }
          of_singlets.append_columns(own);
        }
        return modes.sums_of(of_singlets);
      }

      ComplexMatrix readings(n_rows, modes.groups.size());
      for (int group = 0; group < readings.columns(); ++group)
        for (std::size_t s = 0; s < sites.size() && modes.groups[group].summed; ++s)
        {
          const std::vector<ModeFields::Singlet> singlets = sites[s].probe.singlets(group);
          for (std::size_t m = 0; m < singlets.size(); ++m)
          {
            const std::array<double, n_readings> real = read_field(singlets[m][0], sites[s]),
                                                 imaginary = read_field(singlets[m][1], sites[s]);
            const Complex weight = weights != nullptr ? (*weights)[group][m] : 1;
            for (int k = 0; k < n_readings; ++k)
              readings(n_readings * s + k, group) += weight * Complex(real[k], imaginary[k]);
          }
        }
      return readings;
    }
  } // namespace

  ModeSum::ModeSum(const ModeFields &modes, Event given, const RecordSettings &settings)
    : modes(modes)
    , event(std::move(given))
    , are_roots(!modes.residues.empty() || modes.duals.size() > 0)
  {
    const double lag = event.pulses_as_in_mineos ? 0.5 : 0;
    std::stable_sort(
      event.sources.begin(), event.sources.end(),
      [&](const Source &a, const Source &b)
      { return a.time_shift + lag * a.half_duration < b.time_shift + lag * b.half_duration; });
    for (const Source &source : event.sources)
    {
      logging::step();
      const auto [probe, axes] = site_of(modes, source, settings, pole_of(modes, source, settings));
      are_roots = are_roots || probe.left_singlets;
      std::vector<std::vector<Complex>> works(modes.groups.size());
      for (std::size_t group = 0; group < works.size(); ++group)
        for (const ModeFields::Singlet &singlet :
             (probe.left_singlets ? probe.left_singlets : probe.singlets)(group))
          works[group].push_back(work_on(singlet, source, axes));
      excitations.push_back(excite(modes, works));
    }
  }

  // The waves of each source join those of the earlier ones at the sample where they begin.
  void ModeSum::record(const std::vector<Station> &stations,
                       const RecordSettings &settings,
                       const Receiver &receive) const
  {
    std::vector<int> ringing;
    std::vector<Complex> rates, omegas;
    for (std::size_t group = 0; group < modes.groups.size(); ++group)
      if (const ModeFields::Group &mode = modes.groups[group];
          mode.summed && !mode.rigid && mode.frequency_mhz > 0)
      {
        const Complex root = from_mhz(mode.frequency_mhz) * Complex(1, mode.inverse_q / 2);
        ringing.push_back(group);
        rates.push_back(Complex(0, 1) * root);
        omegas.push_back(are_roots ? root : root.real());
      }
    std::vector<Pulse> pulses;
    std::vector<int> onsets;
    for (const Source &source : event.sources)
      onsets.push_back(
        std::min<double>(std::ceil(pulses.emplace_back(event, source).delay / settings.time_step),
                         settings.n_samples));
    onsets.push_back(settings.n_samples);

    const ModeFields &located = modes.radial_basis() != nullptr ? *modes.radial_basis() : modes;
    const auto locate = [&](const std::size_t station, const std::size_t source)
    {
      return site_of(located, stations[station], settings,
                     pole_of(modes, event.sources[source], settings));
    };
    const auto sum = [&](const std::vector<std::size_t> &chosen, std::vector<ModeSite> sites)
    {
      RecordBatch batch(chosen.size(), settings);
      ComplexMatrix readings, amplitudes(n_traces * chosen.size(), ringing.size());
      std::vector<double> offsets(3 * chosen.size());
      for (std::size_t k = 0; k < pulses.size(); ++k)
      {
        for (std::size_t s = 0; s < sites.size() && k > 0 && modes.is_spherical; ++s)
          sites[s] = locate(chosen[s], k);
        if (k == 0 || modes.is_spherical)
          readings = readings_of(modes, sites, modes.is_spherical ? &excitations[k] : nullptr);
        const double lateness = onsets[k] * settings.time_step - pulses[k].delay;
        for (std::size_t j = 0; j < ringing.size() && onsets[k] < settings.n_samples; ++j)
        {
          const Complex size = (modes.is_spherical ? 1 : excitations[k][ringing[j]][0]) /
                               (omegas[j] * omegas[j]),
                        wave =
                          -size * pulses[k].spectrum(omegas[j]) * std::exp(rates[j] * lateness),
                        lasting = size * pulses[k].spectrum(0);
          for (std::size_t s = 0; s < sites.size(); ++s)
          {
            const Complex *own = &readings(n_readings * s, ringing[j]);
            add_amplitudes(own, spin_at(sites[s], modes.rotation_rate), omegas[j], rates[j], wave,
                           &amplitudes(n_traces * s, j));
            for (int c = 0; c < 3; ++c)
              offsets[3 * s + c] += (lasting * own[c]).real();
          }
        }
        batch.add_waves(rates, amplitudes, onsets[k], onsets[k + 1]);
        for (std::size_t row = 0; row < offsets.size(); ++row)
          for (int i = onsets[k]; i < onsets[k + 1]; ++i)
            batch.records[row / 3].displacement[row % 3][i] += offsets[row];
        for (std::size_t j = 0; j < rates.size() && k + 1 < pulses.size(); ++j)
        {
          const Complex advance =
            std::exp(rates[j] * (settings.time_step * (onsets[k + 1] - onsets[k])));
          for (int row = 0; row < amplitudes.rows(); ++row)
            amplitudes(row, j) *= advance;
        }
      }
      for (std::size_t s = 0; s < chosen.size(); ++s)
        receive(chosen[s], std::move(batch.records[s]));
    };

    std::vector<std::string> faults;
    for (std::size_t next = 0; next < stations.size();)
    {
      std::vector<std::size_t> chosen;
      std::vector<ModeSite> sites;
      for (; next < stations.size() &&
             static_cast<int>(chosen.size()) < RecordBatch::best_size(settings);
           ++next)
        try
        {
          sites.push_back(locate(next, 0));
          chosen.push_back(next);
        }
        catch (const InputError &error)
        {
          faults.emplace_back(error.what());
        }
      if (!chosen.empty())
        sum(chosen, std::move(sites));
    }
    leave_out(faults, faults.size() < stations.size());
  }
} // namespace globemodes
