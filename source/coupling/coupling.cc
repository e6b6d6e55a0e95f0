#include "matrices.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/solver/rayleigh_ritz.h>

#include <algorithm>
#include <numeric>

namespace globemodes
{
  namespace
  {
    /// The matrices are dense. This many take about 6 GB with rotation.
    constexpr int most_singlets = 4000;

    std::vector<RadialMode> basis_of(const RadialModel &model, const CouplingSettings &settings)
    {
      RadialSettings wanted = settings.radial;
      const double reach = to_mhz(std::abs(settings.rotation_rate));
      wanted.lowest_frequency =
        settings.self_coupling ? std::max(0., 0.9 * wanted.lowest_frequency - reach) : 0;
      wanted.highest_frequency =
        settings.self_coupling ? 1.1 * wanted.highest_frequency + reach : settings.cutoff;
      wanted.include_rigid_modes = !settings.self_coupling;
      wanted.include_gravity_waves =
        std::all_of(model.layers().begin(), model.layers().end(),
                    [](const RadialLayer &layer) { return layer.fluid; });
      wanted.attenuation = settings.attenuation.has_value();
      std::vector<RadialMode> basis = radial_modes(model, wanted);
      int n = 0;
      for (const RadialMode &mode : basis)
        if (n += mode.n_singlets(); n > most_singlets && !settings.self_coupling)
          throw InputError(format(
            "Coupling/Cut-off frequency: the basis may have %d singlets, and those end at %.3g mHz",
            most_singlets, mode.frequency));
      logging::info(format("Basis: %zu multiplets of %d singlets, below %.4g mHz", basis.size(), n,
                           wanted.highest_frequency));
      return basis;
    }

    /// Finds the share of each order in one multiplet's coefficients, which have this square sum.
    void set_order(const Complex *c, const double sum, const bool rotating, ModeLabel &label)
    {
      for (int m = rotating ? -label.l : 0; m <= label.l; ++m)
      {
        const Complex cosine = c[label.l + std::abs(m)], sine = c[label.l - std::abs(m)];
        const double share = m == 0 ? std::norm(cosine) / sum
                             : rotating
                               ? std::norm(cosine - Complex(0, m > 0 ? 1 : -1) * sine) / (2 * sum)
                               : (std::norm(cosine) + std::norm(sine)) / sum;
        if (share > label.m_share)
        {
          label.m_share = share;
          label.m = !rotating && std::norm(sine) > std::norm(cosine) ? -m : m;
        }
      }
      label.m_is_meaningful = rotating && label.m_share > 0.5;
    }

    /// A mode from its coefficients on the basis. Its Q is the mean over them.
    Mode describe(const Complex *c,
                  const double frequency,
                  const std::vector<RadialMode> &basis,
                  const bool rotating)
    {
      std::vector<double> shares;
      std::vector<const Complex *> starts;
      for (const RadialMode &multiplet : basis)
      {
        starts.push_back(c);
        c += multiplet.n_singlets();
        shares.push_back(std::accumulate(starts.back(), c, 0.,
                                         [](const double sum, const Complex z)
                                         { return sum + std::norm(z); }));
      }
      const double total = std::accumulate(shares.begin(), shares.end(), 0.);
      const int first = std::max_element(shares.begin(), shares.end()) - shares.begin();

      Mode mode;
      mode.frequency_mhz = frequency;
      mode.kind = basis[first].kind;
      mode.label.label = basis[first].label();
      mode.label.l = basis[first].l;
      mode.label.radial_mode = first;
      mode.label.purity = shares[first] / total;
      set_order(starts[first], shares[first], rotating, mode.label);
      for (std::size_t k = 0; k < basis.size(); ++k)
      {
        if (mode.kind != ModeKind::rigid)
          mode.inverse_q +=
            shares[k] / total * basis[k].inverse_q * std::pow(basis[k].frequency / frequency, 2);
        if (static_cast<int>(k) != first && shares[k] > 0.05 * total)
          mode.label.partners.push_back({basis[k].label(), shares[k] / total});
      }
      std::sort(mode.label.partners.begin(), mode.label.partners.end(),
                [](const ModePartner &a, const ModePartner &b) { return a.share > b.share; });
      return mode;
    }

    std::vector<Mode> coupled_modes(const RadialModel &model,
                                    const CouplingSettings &settings,
                                    const std::vector<RadialMode> &basis)
    {
      coupling::Matrices matrices;
      {
        const logging::Phase phase("assembly");
        matrices = coupling::assemble(model, settings, basis);
      }
      const logging::Phase phase("solve");
      const auto &[a, m, r] = matrices;
      RitzPairs<Complex> pairs;
      if (settings.rotation_rate != 0)
        pairs = ritz_pairs(to_complex(a), to_complex(m), to_complex(r));
      else
      {
        const RitzPairs<double> real = ritz_pairs(a, m);
        pairs = {{real.eigenvalues.begin(), real.eigenvalues.end()}, to_complex(real.coefficients)};
      }

      std::vector<Mode> modes;
      const double floor = std::pow(from_mhz(settings.radial.highest_frequency) / 100, 2);
      for (std::size_t j = 0; j < pairs.eigenvalues.size(); ++j)
      {
        const Complex omega = std::sqrt(pairs.eigenvalues[j]);
        Mode mode = describe(pairs.coefficients.column(j), to_mhz(omega.real()), basis,
                             settings.rotation_rate != 0);
        if (settings.attenuation)
          mode.frequency_mhz = settings.attenuation->frequency(mode.frequency_mhz, mode.inverse_q);
        if (mode.frequency_mhz < settings.radial.lowest_frequency ||
            mode.frequency_mhz > settings.radial.highest_frequency)
          continue;
        const Matrix x = split_parts(pairs.coefficients.select_columns({static_cast<int>(j)}));
        ComplexMatrix residual = join_parts(product(a, x));
        residual.add(-omega * omega, join_parts(product(m, x)));
        residual.add(Complex(0, 2) * omega, join_parts(product(r, x)));
        mode.residual = std::sqrt(adjoint_product(residual, residual)(0, 0).real()) /
                        std::max(std::norm(omega), floor);
        modes.push_back(mode);
      }
      return modes;
    }
  } // namespace

  ModeSet couple_modes(const RadialModel &model, const CouplingSettings &settings)
  {
    std::vector<RadialMode> basis = basis_of(model, settings);
    ModeSet set;
    set.band_mhz = {settings.radial.lowest_frequency, settings.radial.highest_frequency};
    set.rotating = settings.rotation_rate != 0;
    if (!settings.self_coupling && !basis.empty())
      set.modes = coupled_modes(model, settings, basis);
    for (std::size_t k = 0; settings.self_coupling && k < basis.size(); ++k)
      for (Mode &mode : coupled_modes(model, settings, {basis[k]}))
      {
        mode.label.radial_mode = k;
        set.modes.push_back(mode);
      }
    std::stable_sort(set.modes.begin(), set.modes.end(),
                     [](const Mode &a, const Mode &b)
                     { return a.frequency_mhz < b.frequency_mhz; });

    std::vector<ModeLabel> labels;
    std::vector<double> frequencies;
    for (const Mode &mode : set.modes)
    {
      labels.push_back(mode.label);
      frequencies.push_back(mode.frequency_mhz);
    }
    for (RadialMode &mode : basis)
      mode.frequency =
        settings.attenuation.value_or(Attenuation()).frequency(mode.frequency, mode.inverse_q);
    set.multiplets = group_multiplets(labels, frequencies, set.rotating, &basis);
    return set;
  }
} // namespace globemodes
