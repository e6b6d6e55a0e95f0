#include <globemodes/mesh/cell_geometry.h>
#include <globemodes/mesh/roundness.h>

namespace globemodes
{
  bool is_round(const TetMesh &mesh,
                const std::vector<std::array<int, 4>> &neighbours,
                const double radius)
  {
    constexpr double tolerance = 1e-4;
    for (std::size_t cell = 0; cell < neighbours.size(); ++cell)
      for (int face = 0; face < 4; ++face)
        for (int k = 0; k < 4 && neighbours[cell][face] < 0; ++k)
          if (k != face && std::abs(norm(corners(mesh, cell)[k]) / radius - 1) > tolerance)
            return false;
    return true;
  }
} // namespace globemodes
