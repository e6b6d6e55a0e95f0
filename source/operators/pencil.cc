#include <globemodes/algebra/stack.h>
#include <globemodes/operators/mode_operators.h>

namespace globemodes
{
  namespace
  {
    constexpr int displacement_field = 0, pressure_field = 1, potential_field = 2;
  } // namespace

  // [ A_G  E    F^T            ]
  // [ E^T  -C                  ]   for the displacement, the pressure and the potential S.
  // [ F         N^-1 / (4 pi G)]
  SparsePencil ModeOperators::pencil(const bool with_potential) const
  {
    std::vector<Layout> fields = {cell_map.layout(), cell_map.pressure().layout()};
    if (with_potential)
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
    // The solver appends the mass. Growing step by step would take up to three times the room.
    const Triplets laplace = with_potential ? high_order->newton().inverse() : Triplets();
    const std::size_t n_of_mass = (mass_operator.n_entries() + cell_map.layout().n_local()) / 2;
    result.mass.reserve(1.1 * n_of_mass);
    result.stiffness.reserve(0.55 * (stiffness_operator.n_entries() + constraint.n_entries()) +
                             1.1 * n_of_mass + constraint.n_entries() + laplace.values.size() +
                             (with_potential ? high_order->source_matrix().values.size() : 0));
    stack.add(result.stiffness, displacement_field, displacement_field, system.stiffness);
    stack.add(result.stiffness, pressure_field, displacement_field, system.constraint);
    stack.add(result.stiffness, pressure_field, pressure_field, system.pressure);
    if (with_potential)
    {
      const std::size_t first = result.groups.size();
      add_keys(high_order->newton().nodes());
      for (const int row : high_order->newton().own_surface_nodes())
        result.groups[first + row] = DirectSolver::last_group;
      stack.add(result.stiffness, potential_field, displacement_field,
                high_order->source_matrix().view());
      for (std::size_t k = 0; k < laplace.values.size(); ++k)
        result.stiffness.add(stack.row(potential_field, laplace.rows[k]),
                             stack.row(potential_field, laplace.columns[k]),
                             laplace.values[k] / (4 * pi * Units::G));
    }

    stack.add(result.mass, displacement_field, displacement_field, system.mass);
    return result;
  }
} // namespace globemodes
