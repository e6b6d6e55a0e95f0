#include <globemodes/base/format.h>
#include <globemodes/base/text.h>
#include <globemodes/output/tables.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    std::string row(const std::vector<std::string> &fields)
    {
      return join(fields, ",") + '\n';
    }

    std::string ten_digits(const double value)
    {
      return format("%#.10g", value);
    }

    std::string quality(const double inverse_q)
    {
      return inverse_q > 0 ? format("%.6g", 1 / inverse_q) : "";
    }

    /// Enough for the wiggles of an overtone, and for a mode that clings to an interface.
    int n_radial_steps(const RadialMode &mode)
    {
      return std::clamp(std::max(12 * std::abs(mode.n), 4 * mode.l), 200, 2000);
    }
  } // namespace

  std::string modes_csv(const ModeSet &set, const double rotation_rate)
  {
    std::string text = "index,frequency_mHz,residual,error_mHz,kind,label,m,purity,partners,Q,"
                       "uncorrected_mHz,family,period_days,inertial_period_days\n";
    int index = 0;
    for (const Mode &mode : set.modes)
    {
      const ModeLabel &label = mode.label;
      const std::optional<int> m = label.meaningful_m();
      std::vector<std::string> partners;
      for (const ModePartner &partner : label.partners)
        partners.push_back(format("%s:%.3f", partner.label.c_str(), partner.share));
      // The tilt-over mode stands still in space.
      const auto days = [&](const double mhz)
      {
        return (mode.kind == ModeKind::wobble || mode.kind == ModeKind::inertial) &&
                   std::abs(mhz) > 1e-7 * mode.frequency_mhz
                 ? format("%.8g", 1e3 / 86400 / std::abs(mhz))
                 : "";
      };
      text += row(
        {std::to_string(++index), ten_digits(mode.frequency_mhz), format("%.3e", mode.residual),
         mode.error_mhz ? format("%.3e", *mode.error_mhz) : "", to_string(mode.kind), label.label,
         m ? std::to_string(*m) : "", format("%.6f", label.purity), join(partners, " "),
         quality(mode.inverse_q), mode.uncorrected_mhz ? ten_digits(*mode.uncorrected_mhz) : "",
         label.family, days(mode.frequency_mhz),
         m ? days(mode.frequency_mhz - *m * to_mhz(rotation_rate)) : ""});
    }
    return text;
  }

  std::string rings_csv(const std::vector<Mode> &modes,
                        const std::vector<std::optional<RingSignal>> &signals)
  {
    std::string text = "index,label,family,l,m,frequency_mHz,inertial_mHz,pattern_speed_deg_day,"
                       "lindblad_km,vertical_km,inner_lindblad_km,inner_vertical_km,potential\n";
    for (std::size_t i = 0; i < modes.size(); ++i)
    {
      const ModeLabel &label = modes[i].label;
      const RingSignal signal = signals[i].value_or(RingSignal());
      std::vector<std::string> cells = {std::to_string(i + 1),
                                        label.label,
                                        label.family,
                                        label.l >= 0 ? std::to_string(label.l) : "",
                                        signals[i] ? std::to_string(label.m) : "",
                                        ten_digits(modes[i].frequency_mhz),
                                        signals[i] ? ten_digits(signal.inertial_mhz) : ""};
      for (const std::optional<double> &value :
           {signal.pattern_speed, signal.lindblad[0], signal.vertical[0], signal.lindblad[1],
            signal.vertical[1], signal.potential})
        cells.push_back(value ? format("%.8g", *value) : "");
      text += row(cells);
    }
    return text;
  }

  std::string multiplets_csv(const ModeSet &set)
  {
    std::string text = "label,count,centre_mHz,width_mHz";
    text += set.rotating ? ",a,b,c\n" : "\n";
    for (const Multiplet &multiplet : set.multiplets)
    {
      text += format("%s,%d,%s,%.6e", multiplet.label.c_str(), multiplet.count(),
                     ten_digits(multiplet.centre).c_str(), multiplet.width);
      if (const auto &fit = multiplet.splitting; set.rotating)
        text += fit ? format(",%.6e,%.6e,%.6e", fit->a, fit->b, fit->c) : ",,,";
      text += '\n';
    }
    return text;
  }

  std::string radial_modes_csv(const std::vector<RadialMode> &modes)
  {
    std::string text = "label,frequency_mHz,kind,chi,n,l,Q,group_velocity_km_s,family\n";
    for (const RadialMode &mode : modes)
      text += row(
        {mode.label(), ten_digits(mode.frequency), to_string(mode.kind), format("%.7g", mode.chi),
         std::to_string(mode.n), std::to_string(mode.l), quality(mode.inverse_q),
         mode.l > 0 && mode.kind != ModeKind::rigid ? format("%.7g", mode.group_velocity / 1e3)
                                                    : "",
         mode.family});
    return text;
  }

  std::string splitting_csv(const std::vector<SplittingFunction> &functions, const bool cross)
  {
    std::string text = std::string("label,s,t,real_uHz,imag_uHz,") +
                       (cross ? "partner" : "mixed_with") +
                       ",anelastic_real_uHz,anelastic_imag_uHz\n";
    for (const SplittingFunction &function : functions)
      if (function.partner.empty() != cross)
        for (const SplittingFunction::Coefficient &c : function.coefficients)
          text += format("%s,%d,%d,%.6e,%.6e,%s,%.6e,%.6e\n", function.label.c_str(), c.s, c.t,
                         c.value.real(), c.value.imag(),
                         (cross ? function.partner : join(function.mixed_with, " ")).c_str(),
                         c.anelastic.real(), c.anelastic.imag());
    return text;
  }

  std::string derivatives_csv(const std::vector<Mode> &modes,
                              const std::vector<double> &derivatives_mhz)
  {
    std::string text = "index,label,frequency_mHz,derivative_mHz\n";
    for (std::size_t i = 0; i < modes.size(); ++i)
      text += row({std::to_string(i + 1), modes[i].label.label, ten_digits(modes[i].frequency_mhz),
                   format("%.6e", derivatives_mhz[i])});
    return text;
  }

  std::string kernels_csv(const std::vector<RadialKernels> &kernels)
  {
    std::string text = "label,s,layer,radius_km,weight_km," +
                       row({RadialKernels::names.begin(), RadialKernels::names.end()});
    for (const RadialKernels &set : kernels)
      for (const auto &[place, values] : set.points)
      {
        text += format("%s,%d,%d,%.9g,%.9g", set.label.c_str(), set.s, place.layer + 1,
                       place.radius / 1e3, place.weight / 1e3);
        for (const double value : values)
          text += format(",%.7g", value);
        text += '\n';
      }
    return text;
  }

  std::string relief_kernels_csv(const std::vector<RadialKernels> &kernels)
  {
    std::string text = "label,s,radius_km,relief\n";
    for (const RadialKernels &set : kernels)
      for (const auto &[radius, value] : set.relief)
        text += format("%s,%d,%.9g,%.7g\n", set.label.c_str(), set.s, radius / 1e3, value);
    return text;
  }

  std::string eigenfunctions_csv(const std::vector<RadialMode> &modes)
  {
    std::string text = "label,layer,radius_km,U,V,W,potential,pressure,"
                       "U_imag,V_imag,W_imag,potential_imag,pressure_imag\n";
    for (const RadialMode &mode : modes)
      for (int layer = 0; layer < mode.model->n_layers(); ++layer)
      {
        const RadialLayer &shell = mode.model->layers()[layer];
        const double thickness = shell.outer_radius - shell.inner_radius;
        const int n_steps =
          std::max(2., std::ceil(n_radial_steps(mode) * thickness / mode.model->radius()));
        for (int step = 0; step <= n_steps; ++step)
        {
          const double radius = shell.inner_radius + thickness * step / n_steps;
          text += format("%s,%d,%.9g", mode.label().c_str(), layer + 1, radius / 1e3);
          for (const RadialValues &f :
               {mode.eigenfunction(layer, radius),
                mode.imaginary_part ? mode.imaginary_part(layer, radius) : RadialValues()})
            text += format(",%.7g,%.7g,%.7g,%.7g,%.7g", f.U, f.V, f.W, f.potential, f.pressure);
          text += '\n';
        }
      }
    return text;
  }
} // namespace globemodes
