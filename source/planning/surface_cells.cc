#include "surface_cells.h"

#include <globemodes/mesh/cell_geometry.h>
#include <globemodes/mesh/closed_surface.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    /// Faces of this degree follow a rough surface with few cells, and leave the cells smooth.
    constexpr int usual_geometry_degree = 3;

    /// A natural surface is lost as about this power of the cells' size.
    constexpr double order_of_shape = 2.5;

    constexpr double least_step = 0.6, greatest_step = 0.87;
    constexpr int most_trials = 5;
  } // namespace

  // Half of the volume between the two surfaces, over the body's: see geometry_errors().
  double error_of_shape(const TetMesh &mesh, const int n_cells, MPI_Comm comm)
  {
    const CellField *lost = find_field(mesh, lost_shape_field);
    std::array<double, 2> volumes{};
    for (int cell = 0; cell < n_cells; ++cell)
    {
      const Corners x = corners(mesh, cell);
      volumes[0] += signed_volume(x);
      for (int face = 0; lost != nullptr && face < 4; ++face)
      {
        const Vector3 &a = x[(face + 1) % 4];
        volumes[1] += lost->values[4 * cell + face] *
                      norm(cross(x[(face + 2) % 4] - a, x[(face + 3) % 4] - a)) / 2;
      }
    }
    mpi::sum(volumes.data(), volumes.size(), comm);
    return volumes[1] / volumes[0] / 2;
  }

  double finer_cell_size(const double size, const double gain)
  {
    return size * std::clamp(std::pow(gain, 1 / order_of_shape), least_step, greatest_step);
  }

  Resolution surface_resolution(const Request &request, const double accuracy, const Budget &budget)
  {
    const Parameters &parameters = request.parameters;
    const std::optional<int> degree = parameters.discretization.polynomial_degree;
    Resolution resolution;
    resolution.geometry_degree =
      std::clamp(degree.value_or(usual_geometry_degree), 2, usual_geometry_degree);
    if (parameters.mesh.cell_size_km)
      return resolution;

    const ClosedSurface surface = read_closed_surface(
      parameters.mesh.file,
      parameters.mesh.length_unit == Parameters::Mesh::LengthUnit::km ? 1e3 : 1);
    double size = surface.usual_cell_size();
    for (int trial = 1; trial < most_trials; ++trial)
    {
      std::vector<std::string> unused;
      const TetMesh mesh = mesh_closed_surface(surface, size, unused, resolution.geometry_degree);
      const double gain = share_of_shape * accuracy /
                          error_of_shape(mesh, mesh.n_cells(), MPI_COMM_SELF),
                   finer = finer_cell_size(size, 0.9 * gain);
      if (gain >= 1 ||
          budget.expected_memory(mesh.n_cells() * std::pow(size / finer, 3),
                                 degree.value_or(resolution.geometry_degree), true) > budget.memory)
        break;
      size = finer;
    }
    resolution.gmsh_cell_size = size;
    return resolution;
  }
} // namespace globemodes
