#include <globemodes/operators/mode_operators.h>

namespace globemodes
{
  namespace
  {
    /// The place of several fields' rows in one vector, in which each rank has its rows of all.
    class Stack
    {
    public:
      explicit Stack(std::vector<Layout> field_layouts)
        : fields(std::move(field_layouts))
        , shifts(fields.size())
      {
        int n_local = 0;
        for (const Layout &field : fields)
          n_local += field.n_local();
        layout = Layout(n_local, fields[0].comm());
        for (int rank = 0; rank < mpi::size(layout.comm()); ++rank)
        {
          int next = layout.first_of(rank);
          for (std::size_t f = 0; f < fields.size(); ++f)
          {
            shifts[f].push_back(next - fields[f].first_of(rank));
            next += fields[f].first_of(rank + 1) - fields[f].first_of(rank);
          }
        }
      }

      int row(const int field, const int index) const
      {
        return index + shifts[field][fields[field].owner(index)];
      }

      /// Adds a multiple of a block; of one on the diagonal, the lower triangle.
      void add(Triplets &target,
               const int row_field,
               const int column_field,
               const SparseRows &block,
               const double factor) const
      {
        for (int i = 0; i < block.n_rows(); ++i)
        {
          const int index = block.row_layout.first() + i, stacked = row(row_field, index);
          for (std::size_t k = block.starts[i]; k < block.starts[i + 1]; ++k)
            if (row_field != column_field || block.columns[k] <= index)
              target.add(stacked, row(column_field, block.columns[k]), factor * block.values[k]);
        }
      }

      Layout layout;

    private:
      std::vector<Layout> fields;
      std::vector<std::vector<int>> shifts;
    };

    constexpr int displacement_field = 0, pressure_field = 1, potential_field = 2;
  } // namespace

  // [ A_G  E    F^T            ]
  // [ E^T  A_p                 ]   for the displacement, the pressure and the potential S.
  // [ F         N^-1 / (4 pi G)]
  SparsePencil ModeOperators::pencil() const
  {
    std::vector<Layout> fields = {cell_map.layout(), cell_map.pressure().layout()};
    if (high_order)
      fields.push_back(high_order->newton().nodes().layout());
    const Stack stack(fields);

    SparsePencil result;
    result.layout = stack.layout;
    for (const std::uint64_t key : cell_map.displacement().entity_keys())
      result.groups.insert(result.groups.end(), 3, key);
    const auto add_keys = [&](const NodeMap &nodes)
    {
      result.groups.insert(result.groups.end(), nodes.entity_keys().begin(),
                           nodes.entity_keys().end());
    };
    add_keys(cell_map.pressure());
    stack.add(result.stiffness, displacement_field, displacement_field, system.stiffness, 1);
    stack.add(result.stiffness, pressure_field, displacement_field, system.constraint, 1);
    stack.add(result.stiffness, pressure_field, pressure_field, system.compliance, -1);
    if (high_order)
    {
      const std::size_t first = result.groups.size();
      add_keys(high_order->newton().nodes());
      for (const int row : high_order->newton().own_surface_nodes())
        result.groups[first + row] = DirectSolver::last_group;
      stack.add(result.stiffness, potential_field, displacement_field, high_order->source_matrix(),
                1);
      const Triplets laplace = high_order->newton().inverse();
      for (std::size_t k = 0; k < laplace.values.size(); ++k)
        result.stiffness.add(stack.row(potential_field, laplace.rows[k]),
                             stack.row(potential_field, laplace.columns[k]),
                             laplace.values[k] / (4 * pi * Units::G));
    }

    const Triplets mass = lower_triangle(system.mass);
    for (std::size_t k = 0; k < mass.values.size(); ++k)
      for (int component = 0; component < 3; ++component)
        result.mass.add(stack.row(displacement_field, 3 * mass.rows[k] + component),
                        stack.row(displacement_field, 3 * mass.columns[k] + component),
                        mass.values[k]);
    if (system.load)
      stack.add(result.mass, displacement_field, displacement_field, *system.load, 1);
    return result;
  }
} // namespace globemodes
