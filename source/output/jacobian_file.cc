#include <globemodes/base/h5_file.h>
#include <globemodes/output/jacobian_file.h>
#include <globemodes/output/summary.h>

namespace globemodes
{
  namespace
  {
    void write_parameters(H5Writer &out, const ParameterBasis &basis)
    {
      std::vector<std::string> quantities;
      std::vector<double> radii;
      std::vector<int> degrees, orders;
      for (const ParameterFamily &family : basis)
        for (const double radius : family.radii)
          for (int s = family.least_degree; s <= family.highest_degree; ++s)
            for (int t = -s; t <= s; ++t)
            {
              quantities.push_back(family.quantity);
              radii.push_back(radius / 1e3);
              degrees.push_back(s);
              orders.push_back(t);
            }
      out.add_strings("parameters/quantity", quantities);
      out.add("parameters/radius", radii, {}, "km");
      out.add("parameters/s", degrees);
      out.add("parameters/t", orders);
    }

    /// A column of the matrix is a row of the array.
    void write_matrix(H5Writer &out,
                      const std::string &name,
                      const Matrix &matrix,
                      const std::string &units)
    {
      if (matrix.rows() > 0)
        out.add(name, std::vector(matrix.data(), matrix.data() + matrix.size()), {matrix.rows()},
                units);
    }

    void write_modes(H5Writer &out, const std::vector<Mode> &modes, const ModeJacobian &jacobian)
    {
      std::vector<std::string> labels, partners, parts;
      std::vector<double> frequencies;
      for (const Mode &mode : modes)
      {
        labels.push_back(mode.label.label);
        frequencies.push_back(mode.frequency_mhz);
      }
      out.add_strings("modes/label", labels);
      out.add("modes/frequency", frequencies, {}, "mHz");
      write_matrix(out, "frequency", jacobian.frequency, "mHz");
      write_matrix(out, "Q", jacobian.q, "1");

      std::vector<int> degrees, orders;
      labels.clear();
      for (const ModeJacobian::Coefficient &c : jacobian.coefficients)
      {
        labels.push_back(c.label);
        partners.push_back(c.partner);
        degrees.push_back(c.s);
        orders.push_back(c.t);
        parts.emplace_back(c.is_imaginary ? "imag" : "real");
      }
      out.add_strings("coefficients/label", labels);
      out.add_strings("coefficients/partner", partners);
      out.add("coefficients/s", degrees);
      out.add("coefficients/t", orders);
      out.add_strings("coefficients/part", parts);
      write_matrix(out, "splitting", jacobian.splitting, "microhertz");
      write_matrix(out, "anelastic", jacobian.anelastic, "microhertz");
    }
  } // namespace

  std::vector<double> gradient_of(const ParameterBasis &basis,
                                  const std::vector<ShellKernel> &kernels)
  {
    std::vector<double> gradient;
    for (std::size_t k = 0; k < basis.size(); ++k)
    {
      const ParameterFamily &family = basis[k];
      std::vector<double> radii, own(family.size());
      for (const RadialPoint &point : kernels[k].points)
        radii.push_back(point.radius);
      const Matrix hats = family.hats(radii);
      for (int hat = 0; hat < hats.columns(); ++hat)
        for (int q = 0; q < hats.rows(); ++q)
          for (int s = family.least_degree; s <= family.highest_degree && hats(q, hat) != 0; ++s)
            for (int t = -s; t <= s; ++t)
              own[family.index(hat, s, t)] += hats(q, hat) * kernels[k].values[q](s, t);
      gradient.insert(gradient.end(), own.begin(), own.end());
    }
    return gradient;
  }

  void write_jacobians(const OutputDirectory &directory, const Jacobians &jacobians)
  {
    H5Writer out(directory.staged(jacobian_file_name), directory.path() / jacobian_file_name,
                 directory.comm());
    out.set("content", std::string("derivatives"));
    out.set("format_version", stored_format);
    out.set("version", std::string(version()));
    write_parameters(out, jacobians.parameters);
    if (jacobians.of_modes)
      write_modes(out, jacobians.modes, *jacobians.of_modes);
    if (const std::optional<MisfitGradient> &gradient = jacobians.of_misfit)
    {
      out.set("misfit", jacobians.misfit);
      out.add("misfit_gradient", gradient_of(jacobians.parameters, gradient->kernels), {},
              "1, or 1/km for relief");
      std::vector<double> of_sources;
      for (const auto &own : gradient->of_sources)
        of_sources.insert(of_sources.end(), own.begin(), own.end());
      out.add("source_gradient", of_sources, {MisfitGradient::n_of_source},
              "by Mrr, Mtt, Mpp, Mrt, Mrp, Mtp in N m; latitude, longitude in degrees; depth in "
              "km; time in s");
    }
    out.close();
  }
} // namespace globemodes
