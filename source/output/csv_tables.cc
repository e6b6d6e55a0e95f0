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

  std::string modes_csv(const ModeSet &set)
  {
    std::string text =
      "index,frequency_mHz,residual,error_mHz,kind,label,m,purity,partners,Q,uncorrected_mHz\n";
    int index = 0;
    for (const Mode &mode : set.modes)
    {
      const ModeLabel &label = mode.label;
      const std::optional<int> m = label.meaningful_m();
      std::vector<std::string> partners;
      for (const ModePartner &partner : label.partners)
        partners.push_back(format("%s:%.3f", partner.label.c_str(), partner.share));
      text += row(
        {std::to_string(++index), ten_digits(mode.frequency_mhz), format("%.3e", mode.residual),
         mode.error_mhz ? format("%.3e", *mode.error_mhz) : "", to_string(mode.kind), label.label,
         m ? std::to_string(*m) : "", format("%.6f", label.purity), join(partners, " "),
         quality(mode.inverse_q), mode.uncorrected_mhz ? ten_digits(*mode.uncorrected_mhz) : ""});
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
    std::string text = "label,frequency_mHz,kind,chi,n,l,Q\n";
    for (const RadialMode &mode : modes)
      text += row({mode.label(), ten_digits(mode.frequency), to_string(mode.kind),
                   format("%.7g", mode.chi), std::to_string(mode.n), std::to_string(mode.l),
                   quality(mode.inverse_q)});
    return text;
  }

  std::string eigenfunctions_csv(const std::vector<RadialMode> &modes)
  {
    std::string text = "label,layer,radius_km,U,V,W,potential,pressure\n";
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
          const RadialValues values = mode.eigenfunction(layer, radius);
          text +=
            format("%s,%d,%.9g,%.7g,%.7g,%.7g,%.7g,%.7g\n", mode.label().c_str(), layer + 1,
                   radius / 1e3, values.U, values.V, values.W, values.potential, values.pressure);
        }
      }
    return text;
  }
} // namespace globemodes
