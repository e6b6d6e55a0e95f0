#pragma once

#include <globemodes/fem/body.h>
#include <globemodes/planet/planet.h>
#include <globemodes/planning/mesh_plan.h>
#include <globemodes/solver/band_solver.h>

namespace globemodes
{
  /// What a run may take, and how many modes it must hold.
  struct Budget
  {
    /// In bytes over all ranks.
    double memory = 0;
    int n_ranks = 1;
    double n_modes = 100;
    bool rotating = false, corrected = false, creeps = false;

    /// The modes of the radial model that the correction solves for, in a wider band.
    double n_reference_modes = 0;

    /// The planet's band is widened too, though less.
    double n_solved_modes() const
    {
      return std::max(n_modes, 0.65 * n_modes + 0.35 * n_reference_modes);
    }

    /// The peak memory of a run by the filter, or by shift-invert.
    double expected_memory(double n_cells, int degree, bool factorised) const;

    /// The most cells that fit by the filter.
    double most_cells(int degree) const;
  };

  /// The mesh to generate, and the degree of the elements on it.
  struct Resolution
  {
    int degree = 2;
    int geometry_degree = 2;

    /// For Gmsh, only the spheres that end a region count.
    MeshPlan plan;

    /// In metres. It is also that of the cells in a surface.
    std::optional<double> gmsh_cell_size;

    TetMesh make_mesh() const;

    /// That of the elements for a reference gravity that has no closed form.
    int gravity_degree() const
    {
      return std::max(degree, std::min(degree + 1, std::clamp(geometry_degree, 4, 5)));
    }
  };

  /// What a mesh is sized for.
  struct Aim
  {
    double accuracy = 0;

    /// The share of the mesh's error that is left in the end.
    double remainder = 1;

    MeshRules rules;
  };

  /**
   * Settles what the parameters leave automatic, so that these modes reach the accuracy. Throws
   * InputError, with what would fit, if the request does not.
   */
  Resolution choose_resolution(const Parameters &parameters,
                               const Planet &planet,
                               const std::vector<RadialMode> &modes,
                               const Aim &aim,
                               const Budget &budget);

  /// The same for a mesh that is given, whose degree alone can be chosen. Collective.
  int choose_degree(const Parameters &parameters,
                    const Body &body,
                    double highest_frequency_mhz,
                    const Budget &budget,
                    int least_degree = 1);

  SolverMethod solver_method(const Parameters &parameters);

  /// Solver/Tolerance, or what its `auto` stands for in a planet with or without strong terms.
  double residual_tolerance(const Parameters &parameters, bool has_strong_terms);

  /// A uniform ball with the body's volume and mean properties. Collective.
  RadialModel equivalent_ball(const Body &body);
} // namespace globemodes
