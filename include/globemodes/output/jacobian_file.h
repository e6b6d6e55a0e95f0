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

  /// Both stage their files. The directory must be one rank's.
  void write_jacobians(const OutputDirectory &directory, const Jacobians &jacobians);
  void write_misfit_kernels(const OutputDirectory &directory,
                            const ParameterBasis &parameters,
                            const std::vector<ShellKernel> &kernels);
} // namespace globemodes
