#pragma once

#include <globemodes/app/tasks.h>
#include <globemodes/coupling/mode_jacobian.h>
#include <globemodes/inversion/parameter_basis.h>

// The derivatives of 3-D modes. All is collective, and throws InputError.
namespace globemodes
{
  /// That of the model, or of the mesh. This one does not communicate.
  double outer_radius(const Simulation &simulation);

  /// The planet, and that a small step away in a direction.
  std::unique_ptr<Planet::Neighbours> neighbours_on_mesh(const Simulation &simulation,
                                                         const Parameters::Derivative &direction);

  /// For each of some sets of the modes, the derivative of its matrix of frequencies, in mHz.
  std::vector<ComplexMatrix> matrix_derivatives(const Simulation &simulation,
                                                const Planet::Neighbours &planets,
                                                const std::vector<Mode> &modes,
                                                const std::vector<std::vector<int>> &sets,
                                                const FieldSource &source);

  /// Of the modes of a file, which must be those of the simulation.
  ModeJacobian mesh_jacobian(Simulation &simulation,
                             const ParameterBasis &parameters,
                             const std::filesystem::path &file);
} // namespace globemodes
