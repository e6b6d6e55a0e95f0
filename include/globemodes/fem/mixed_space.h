#pragma once

#include <globemodes/fem/unknowns.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/hp/fe_collection.h>

namespace globemodes
{
  /**
   * The hp collection of the mixed method: one FESystem for solid cells and one for fluid cells,
   * each with the components of solid displacement, fluid displacement and pressure.
   *
   * The elements declare all their degrees of freedom inside the cell, so the DoFHandler numbers
   * them cell by cell, and deal.II's tools are right for vectors in that numbering at any degree.
   * global_indices() merges the twins into the unknowns of the matrices.
   */
  class MixedSpace
  {
  public:
    static constexpr unsigned int solid_element = 0, fluid_element = 1;

    /// The first component of each field.
    static constexpr unsigned int solid_displacement = 0, fluid_displacement = 3, pressure = 6;

    using CellIterator = dealii::DoFHandler<3>::active_cell_iterator;

    /// Collective.
    MixedSpace(const Body &body, const Unknowns &unknowns);

    const dealii::DoFHandler<3> &dof_handler() const { return handler; }

    /**
     * The rows of a cell's shape functions in the block matrices, in the order of its FESystem.
     * The pressure's follow all those of the displacement.
     */
    std::vector<dealii::types::global_dof_index> global_indices(const CellIterator &cell) const;

  private:
    const Unknowns &unknowns;
    dealii::DoFHandler<3> handler;
  };

  /// The Lagrange element of any degree on tetrahedra, with all nodes declared inside the cell.
  std::unique_ptr<dealii::FiniteElement<3>> lagrange_element(int degree);
} // namespace globemodes
