#pragma once

#include "section_matrix.h"

namespace globemodes::axial
{
  /// The unknown of each row of a nodal field, where a field of some order may differ from zero.
  struct Numbering
  {
    Numbering(const Section &section, const Order &order, const std::vector<Channel> &channels);

    /// -1 for a row that is zero.
    std::vector<int> unknowns;

    /// Those from `n_nodal` on belong to no node.
    int size = 0, n_nodal = 0;

    /// The nodal fields of some unknowns, and the transpose of that map.
    Matrix to_nodes(const Matrix &x) const;
    Matrix to_loads(const Matrix &nodal) const;
  };

  /// A real symmetric matrix on such unknowns.
  struct OrderMatrix
  {
    SectionMatrix cells;

    /// The unknowns of no node, each with its column. That has half of its diagonal entry.
    std::vector<std::pair<int, Matrix>> borders = {};

    Matrix apply(const Numbering &numbering, const Matrix &x) const;
    std::vector<double> diagonal(const Numbering &numbering) const;
  };
} // namespace globemodes::axial
