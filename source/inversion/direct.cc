// At each frequency T u = f, and a station reads r^T u. A misfit then changes by
//
//   Re sum of g^T du = Re sum of lambda^T (df - dT u),    T^T lambda = g,
//
// so one more solution, the adjoint lambda, gives its derivatives by all that T and f depend on.

#include <globemodes/algebra/block.h>
#include <globemodes/base/error.h>
#include <globemodes/base/log.h>
#include <globemodes/inversion/direct.h>
#include <globemodes/seismograms/sampled_modes.h>
#include <globemodes/seismograms/waves.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    /// So many frequencies are solved together, unless their unknowns would be more than the
    /// second.
    constexpr int frequencies_at_once = 64, entries_at_once = 1000000;

    /// The steps by which a source is moved for its derivatives, in degrees and in metres.
    constexpr double angle_step = 1e-3, depth_step = 1;

    SampledModes sampled(const std::vector<RadialMode> &functions,
                         const RadialSettings &settings,
                         const std::vector<Source> &sources,
                         const std::vector<Station> &stations)
    {
      SampledModes modes(settings, sources, stations);
      for (const RadialMode &function : functions)
        modes.add(function);
      return modes;
    }

    ComplexMatrix transposed_product(const ComplexMatrix &a, const ComplexMatrix &b)
    {
      ComplexMatrix result(a.columns(), b.columns());
      gemm<Complex>('T', 'N', a.columns(), b.columns(), a.rows(), 1, a.data(), a.rows(), b.data(),
                    b.rows(), 0, result.data(), result.rows());
      return result;
    }

    ComplexMatrix columns_of(const ComplexMatrix &x, const int first, const int n)
    {
      return x.block(0, first, x.rows(), n);
    }
  } // namespace

  void DirectRinging::record(const std::vector<Station> &stations,
                             const RecordSettings &settings,
                             const Receiver &receive) const
  {
    std::vector<Complex> rates;
    for (const Complex omega : band->omegas)
      rates.push_back(Complex(0, 1) * omega);
    std::vector<std::size_t> placed;
    std::vector<std::string> faults;
    for (std::size_t k = 0; k < stations.size(); ++k)
      if (const std::string &fault = sites.at(stations[k].name).fault; fault.empty())
        placed.push_back(k);
      else
        faults.push_back(fault);
    leave_out(faults, !placed.empty());

    const std::size_t at_once = RecordBatch::best_size(settings);
    for (std::size_t first = 0; first < placed.size(); first += at_once)
    {
      const int n = std::min(at_once, placed.size() - first);
      ComplexMatrix amplitudes(n_traces * n, rates.size());
      for (int s = 0; s < n; ++s)
      {
        const Site &site = sites.at(stations[placed[first + s]].name);
        for (int j = 0; j < amplitudes.columns(); ++j)
          add_amplitudes(&readings(site.first, j), site.spin, band->omegas[j], rates[j],
                         band->weights[j], &amplitudes(n_traces * s, j));
      }
      RecordBatch batch(n, settings);
      batch.add_waves(rates, amplitudes, 0, settings.n_samples);
      for (int s = 0; s < n; ++s)
        receive(placed[first + s], std::move(batch.records[s]));
    }
  }

  DirectSolution::DirectSolution(const RadialModel &model,
                                 const CouplingSettings &settings,
                                 Passband given,
                                 const RecordSettings &places,
                                 MPI_Comm comm)
    : model(model)
    , settings(settings)
    , band(std::move(given))
    , places(places)
    , comm(comm)
    , response(model, settings, band.reach, comm)
  {
    if (response.functions().empty())
      throw InputError("The band holds no modes. Widen it.");
  }

  // The push that a force gives the whole planet is left out.
  ComplexMatrix DirectSolution::works_of(const std::vector<Source> &sources) const
  {
    const SampledModes modes = sampled(response.functions(), settings.radial, sources, {});
    ComplexMatrix works(n_unknowns(), sources.size());
    for (int j = 0; j < works.columns(); ++j)
    {
      const auto [probe, axes] = site_of(modes, sources[j], places);
      for (std::size_t k = 0; k < modes.groups.size(); ++k)
        if (int row = response.pattern.starts[k]; !modes.groups[k].rigid)
          for (const ModeFields::Singlet &singlet : probe.singlets(k))
            works(row++, j) = work_on(singlet, sources[j], axes);
    }
    return works;
  }

  void DirectSolution::place_stations(const std::vector<Station> &stations,
                                      DirectRinging &ringing) const
  {
    const SampledModes modes = sampled(response.functions(), settings.radial, {}, stations);
    ringing.of_singlets = ComplexMatrix(n_readings * stations.size(), n_unknowns());
    for (std::size_t s = 0; s < stations.size(); ++s)
    {
      logging::step();
      DirectRinging::Site &own = ringing.sites[stations[s].name];
      try
      {
        const ModeSite site = site_of(modes, stations[s], places);
        own = {static_cast<int>(n_readings * s), spin_at(site, settings.departures.rotation_rate),
               ""};
        for (std::size_t k = 0; k < modes.groups.size(); ++k)
        {
          int column = response.pattern.starts[k];
          for (const ModeFields::Singlet &singlet : site.probe.singlets(k))
          {
            const std::array<double, n_readings> real = read_field(singlet[0], site),
                                                 imaginary = read_field(singlet[1], site);
            for (int i = 0; i < n_readings; ++i)
              ringing.of_singlets(own.first + i, column) = {real[i], imaginary[i]};
            ++column;
          }
        }
      }
      catch (const InputError &error)
      {
        own.fault = error.what();
      }
    }
  }

  ComplexMatrix DirectSolution::histories(const Event &event) const
  {
    ComplexMatrix spectra(event.sources.size(), band.omegas.size());
    for (int k = 0; k < spectra.rows(); ++k)
    {
      const Pulse pulse(event, event.sources[k]);
      for (int j = 0; j < spectra.columns(); ++j)
      {
        const Complex rate = Complex(0, 1) * band.omegas[j];
        spectra(k, j) = pulse.spectrum(band.omegas[j]) * std::exp(-rate * pulse.delay) / rate;
      }
    }
    return spectra;
  }

  void DirectSolution::solve_all(const Forces &forces,
                                 const bool transposed,
                                 ComplexMatrix *fields,
                                 const ComplexMatrix &of_singlets,
                                 ComplexMatrix *readings) const
  {
    const logging::Phase phase("solve");
    const int n = band.omegas.size(), n_ranks = mpi::size(comm),
              at_once =
                std::clamp(std::min(entries_at_once / n_unknowns(), (n + n_ranks - 1) / n_ranks), 1,
                           frequencies_at_once);
    if (fields != nullptr)
      *fields = ComplexMatrix(n_unknowns(), n);
    if (readings != nullptr)
      *readings = ComplexMatrix(of_singlets.rows(), n);
    for (int round = 0; round < n; round += n_ranks * at_once)
    {
      logging::step();
      mpi::together(
        comm,
        [&]
        {
          const int first = round + mpi::rank(comm) * at_once;
          if (first >= n)
            return;
          const std::vector<Complex> omegas(band.omegas.begin() + first,
                                            band.omegas.begin() + std::min(first + at_once, n));
          const ComplexMatrix u = response.solve(omegas, forces(first, omegas), transposed);
          if (fields != nullptr)
            fields->set_block(0, first, u);
          if (readings != nullptr)
            readings->set_block(0, first, of_singlets * u);
        });
    }
    for (ComplexMatrix *result : {fields, readings})
      if (result != nullptr)
        mpi::sum(result->data(), result->size(), comm);
  }

  DirectRinging DirectSolution::solve(const Event &event,
                                      const std::vector<Station> &stations,
                                      const bool keeps_fields) const
  {
    DirectRinging ringing;
    ringing.band = &band;
    ringing.event = event;
    const ComplexMatrix works = works_of(event.sources), spectra = histories(event);
    place_stations(stations, ringing);
    solve_all([&](const int first, const std::vector<Complex> &omegas)
              { return works * columns_of(spectra, first, omegas.size()); },
              false, keeps_fields ? &ringing.fields : nullptr, ringing.of_singlets,
              &ringing.readings);
    return ringing;
  }

  DepartureMatrix DirectSolution::change_of(const DepartureChange &direction) const
  {
    return change_of_matrix({model, settings, response.planet, response.pattern}, direction, comm);
  }

  // T du = -dT u
  DirectRinging DirectSolution::derivative(const DirectRinging &ringing,
                                           const DepartureMatrix &change) const
  {
    DirectRinging result;
    result.band = &band;
    result.sites = ringing.sites;
    solve_all(
      [&](const int first, const std::vector<Complex> &omegas)
      {
        return -1. * response.mix(change(omegas, response.mix(columns_of(ringing.fields, first,
                                                                         omegas.size()))),
                                  true);
      },
      false, nullptr, ringing.of_singlets, &result.readings);
    return result;
  }

  MisfitGradient DirectSolution::gradient(const DirectRinging &ringing,
                                          const std::vector<Station> &stations,
                                          const std::vector<Traces> &slopes,
                                          const double time_step,
                                          const std::vector<Variation> &variations) const
  {
    // The misfit's derivatives by the amplitudes of the waves, and then by the readings.
    const int n = band.omegas.size();
    ComplexMatrix by_readings(ringing.readings.rows(), n);
    for (std::size_t s = 0; s < stations.size(); ++s)
    {
      const DirectRinging::Site &site = ringing.sites.at(stations[s].name);
      std::vector<double> times(slopes[s][0].size());
      for (std::size_t i = 0; i < times.size(); ++i)
        times[i] = i * time_step;
      std::array<std::vector<Complex>, 3> by_waves;
      for (int c = 0; c < 3; ++c)
        by_waves[c] = fourier_sums(times, {slopes[s][c].begin(), slopes[s][c].end()},
                                   -band.omegas[0], -band.step, n);
      for (int j = 0; j < n && site.fault.empty(); ++j)
        for (int i = 0; i < n_readings; ++i)
        {
          std::array<Complex, n_readings> unit{};
          std::array<Complex, n_traces> amplitudes{};
          unit[i] = 1;
          add_amplitudes(unit.data(), site.spin, band.omegas[j], 0, band.weights[j],
                         amplitudes.data());
          for (int c = 0; c < 3; ++c)
            by_readings(site.first + i, j) += by_waves[c][j] * amplitudes[c];
        }
    }

    ComplexMatrix adjoint;
    solve_all(
      [&](const int first, const std::vector<Complex> &omegas) {
        return transposed_product(ringing.of_singlets,
                                  columns_of(by_readings, first, omegas.size()));
      },
      true, &adjoint, {}, nullptr);
    MisfitGradient result = {{}, source_gradient(ringing.event, adjoint)};
    if (variations.empty())
      return result;
    adjoint = -1. * response.mix(adjoint);
    result.kernels = form_kernels({model, settings, response.planet, response.pattern},
                                  {band.omegas, std::move(adjoint), response.mix(ringing.fields)},
                                  variations, comm);
    return result;
  }

  // A source on an interface belongs to the layer below, so its depth is differenced downwards.
  std::vector<std::array<double, MisfitGradient::n_of_source>> DirectSolution::source_gradient(
    const Event &event,
    const ComplexMatrix &adjoint) const
  {
    const ComplexMatrix spectra = histories(event);
    std::vector<std::array<double, MisfitGradient::n_of_source>> all;
    for (std::size_t k = 0; k < event.sources.size(); ++k)
    {
      logging::step();
      std::vector<Source> trials(12, event.sources[k]);
      for (int i = 0; i < 6; ++i)
      {
        trials[i].force = {};
        trials[i].moment = {};
        trials[i].moment[i] = 1;
      }
      trials[6].latitude += angle_step;
      trials[7].latitude -= angle_step;
      trials[8].longitude += angle_step;
      trials[9].longitude -= angle_step;
      trials[10].depth += depth_step;

      // Its history, and the derivative of that by its time.
      ComplexMatrix history(spectra.columns(), 2);
      for (int j = 0; j < history.rows(); ++j)
        history(j, 1) = Complex(0, -1) * band.omegas[j] * (history(j, 0) = spectra(k, j));
      const Matrix sums = real_part(transposed_product(works_of(trials), adjoint * history));
      all.push_back({sums(0, 0), sums(1, 0), sums(2, 0), sums(3, 0), sums(4, 0), sums(5, 0),
                     (sums(6, 0) - sums(7, 0)) / (2 * angle_step),
                     (sums(8, 0) - sums(9, 0)) / (2 * angle_step),
                     1e3 * (sums(10, 0) - sums(11, 0)) / depth_step, sums(11, 1)});
    }
    return all;
  }
} // namespace globemodes
