#include "order_matrix.h"

namespace globemodes::axial
{
  Numbering::Numbering(const Section &section,
                       const Order &order,
                       const std::vector<Channel> &channels)
    : unknowns(section.n_rows(), -1)
  {
    const int last = section.degree;
    std::vector<int> of_dof(section.n_dofs, -1);
    std::array<int, n_channels> of_centre = {-1, -1, -1, -1, -1};
    for (int cell = 0; cell < section.n_cells(); ++cell)
      for (const Channel channel : channels)
      {
        const int ring = section.ring_of(cell), sector = cell / (section.n_rings + 1);
        const bool is_continuous = channel >= pressure || !section.is_fluid(ring),
                   off_axis = order.m + (channel == raised    ? 1
                                         : channel == lowered ? -1
                                                              : 0) !=
                              0,
                   is_odd = order.parity == (channel == vertical ? Parity::even : Parity::odd);
        for (int node = 0; node < section.n_nodes; ++node)
        {
          const int row = section.row(cell, channel, node), along = node / (last + 1);
          const bool at_centre = is_continuous && ring == 0 && node % (last + 1) == 0,
                     at_south = sector == 0 && along == 0,
                     at_north = sector + 1 == section.grid.n_sectors && along == last,
                     on_axis = at_centre || at_north || (at_south && !section.planet.is_mirrored);
          if (section.dofs[row] < 0 ||
              (is_continuous && ((on_axis && off_axis) || ((at_centre || at_south) && is_odd))))
            continue;
          int &unknown = at_centre ? of_centre[channel] : of_dof[section.dofs[row]];
          if (unknown < 0)
            unknown = size++;
          unknowns[row] = unknown;
        }
      }
    n_nodal = size;
  }

  Matrix Numbering::to_nodes(const Matrix &x) const
  {
    Matrix nodal(unknowns.size(), x.columns());
    for (int j = 0; j < x.columns(); ++j)
      for (int row = 0; row < nodal.rows(); ++row)
        nodal(row, j) = unknowns[row] < 0 ? 0 : x(unknowns[row], j);
    return nodal;
  }

  Matrix Numbering::to_loads(const Matrix &nodal) const
  {
    Matrix loads(size, nodal.columns());
    for (int j = 0; j < nodal.columns(); ++j)
      for (int row = 0; row < nodal.rows(); ++row)
        if (unknowns[row] >= 0)
          loads(unknowns[row], j) += nodal(row, j);
    return loads;
  }

  Matrix OrderMatrix::apply(const Numbering &numbering, const Matrix &x) const
  {
    Matrix result = numbering.to_loads(cells * numbering.to_nodes(x));
    for (const auto &[unknown, column] : borders)
    {
      add_product(result, 1, column, x.block(unknown, 0, 1, x.columns()));
      const Matrix row = adjoint_product(column, x);
      for (int j = 0; j < x.columns(); ++j)
        result(unknown, j) += row(0, j);
    }
    return result;
  }

  std::vector<double> OrderMatrix::diagonal(const Numbering &numbering) const
  {
    std::vector<double> entries(numbering.size);
    for (const auto &[row, column, values] : cells.blocks)
      for (int a = 0; a < values.rows() && row == column; ++a)
        if (const int unknown = numbering.unknowns[row + a]; unknown >= 0)
          entries[unknown] += values(a, a);
    for (const auto &[unknown, column] : borders)
      entries[unknown] += 2 * column(unknown, 0);
    return entries;
  }
} // namespace globemodes::axial
