#pragma once

#include <globemodes/algebra/block.h>
#include <globemodes/fem/local_mesh.h>

#include <cstdint>

namespace globemodes
{
  /**
   * The global numbers of the Lagrange nodes of one field. deal.II 9.4 cannot orient the edges
   * and faces of tetrahedra, which elements of degree 3 and above need, so the nodes that cells
   * share are matched here, by the vertex numbers of the whole mesh.
   */
  class NodeMap
  {
  public:
    /// What the field is on one cell.
    struct CellSpace
    {
      /// Negative where the field is absent.
      int degree = -1;
      bool continuous = true;

      /// Continuous cells share nodes only within one group.
      int group = 0;
    };

    /// Collective.
    NodeMap(const LocalMesh &mesh, const std::function<CellSpace(int cell)> &space_of);

    /// A field of one degree that is continuous everywhere.
    NodeMap(const LocalMesh &mesh, int degree);

    const Layout &layout() const { return node_layout; }

    /// The rank's nodes of continuous cells, which come before those of discontinuous ones.
    int n_continuous() const { return continuous_count; }

    const CellSpace &space(const int cell) const { return spaces[cell]; }

    /// In the order of LagrangeSimplex; also for the cells of other ranks that the mesh holds.
    const std::vector<int> &nodes(const int cell) const { return cell_nodes[cell]; }

    /// For each of the rank's nodes, a key of its vertex, edge, face or cell, alike for all fields.
    const std::vector<std::uint64_t> &entity_keys() const { return keys; }

    /// Each of the rank's nodes, as a node of one of its own cells.
    struct Place
    {
      int cell, node;
    };
    const std::vector<Place> &places() const { return node_places; }

    /// For each of the rank's nodes, a hash that names it however the mesh is shared out.
    std::vector<std::uint64_t> identities(const LocalMesh &mesh) const;

  private:
    Layout node_layout;
    int continuous_count = 0;
    std::vector<CellSpace> spaces;
    std::vector<std::vector<int>> cell_nodes;
    std::vector<std::uint64_t> keys;
    std::vector<Place> node_places;
  };

  /// The unknowns of the components at these nodes: n_components node + component.
  std::vector<int> vector_unknowns(const std::vector<int> &nodes, int n_components = 3);

  /// Distributed vectors of one field, gathered so that each of the first cells finds its own
  /// values.
  class CellwiseValues
  {
  public:
    /// `vectors` has `n_components` consecutive rows for each node. Collective.
    CellwiseValues(const NodeMap &map, int n_cells, const Matrix &vectors, int n_components);

    /// These global rows, which must belong to those cells.
    Matrix at(std::vector<int> global_rows) const;

    /// A row for each unknown of the cell, and a column for each vector.
    Matrix on_cell(int cell) const;

    /// A row for each node of the cell; column n_components * vector + component.
    Matrix by_node(int cell) const;

  private:
    const NodeMap &map;
    int n_components;
    std::vector<int> nodes;
    Matrix values;
  };
} // namespace globemodes
