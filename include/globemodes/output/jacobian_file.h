#pragma once

#include <globemodes/coupling/mode_jacobian.h>
#include <globemodes/inversion/direct.h>
#include <globemodes/inversion/parameter_basis.h>
#include <globemodes/output/output_directory.h>

// jacobian.h5 and the kernels of a misfit, whose layouts doc/inversion.md gives.
namespace globemodes
{
  constexpr const char *jacobian_file_name = "jacobian.h5", *misfit_kernels_name = "misfit_kernels";

  /// The derivatives of one run.
  struct Jacobians
  {
    ParameterBasis parameters;

    /// If there are modes.
    std::vector<Mode> modes;
    std::optional<ModeJacobian> of_modes;

    /// If there are records. The gradient has a kernel for each family of the parameters.
    double misfit = 0;
    std::optional<MisfitGradient> of_misfit;
  };

  /// The derivatives by the parameters, from a kernel for each family.
  std::vector<double> gradient_of(const ParameterBasis &basis,
                                  const std::vector<ShellKernel> &kernels);

  /// These, and each mode's df/d epsilon in a direction, in the form that the report takes.
  std::string derivative_figures(const Jacobians &found, const std::vector<double> &in_direction);

  /// A report with those figures. `page` is that of the modes, or empty; `model` may be null.
  std::string with_derivatives(const std::string &page,
                               const std::string &figures,
                               const RadialModel *model);

  /// Both stage their files. The directory must be one rank's.
  void write_jacobians(const OutputDirectory &directory, const Jacobians &jacobians);
  void write_misfit_kernels(const OutputDirectory &directory,
                            const ParameterBasis &parameters,
                            const std::vector<ShellKernel> &kernels);
} // namespace globemodes
