#include <globemodes/operators/filter_operator.h>

namespace globemodes
{
  namespace
  {
    /**
     * One mass matrix for all three components, from the mean of theirs: the rows of this rank's
     * first nodes, which are continuous, or those of the others.
     */
    SparseRows mass_of_nodes(const SparseView &mass, const NodeMap &nodes, const bool continuous)
    {
      const Layout &all = nodes.layout();
      const int first = continuous ? 0 : nodes.n_continuous();
      const Layout part(continuous ? nodes.n_continuous() : all.n_local() - first, all.comm());
      const int shift = part.first() - all.first() - first;
      SparseBuilder builder(part, continuous ? all : part);
      mass.for_entries(
        [&](const int i, const int j, const double value)
        {
          if (i % 3 == j % 3 && part.owns(i / 3 + shift))
            builder.add(i / 3 + shift, j / 3 + (continuous ? 0 : shift), value / 3);
        });
      return builder.finish();
    }

    /// The inverse of a matrix that has a dense block for each cell.
    SparseRows inverse_of_cell_blocks(SparseRows mass)
    {
      for (int row = 0, n = 0; row < mass.n_rows(); row += n)
      {
        n = mass.starts[row + 1] - mass.starts[row];
        Matrix block(n, n);
        std::copy_n(&mass.values[mass.starts[row]], block.size(), block.data());
        std::copy_n(positive_definite_inverse(block).data(), block.size(),
                    &mass.values[mass.starts[row]]);
      }
      return mass;
    }
  } // namespace

  // In a solid, only the smooth fields need their true mass: the rough ones are stiff whatever they
  // weigh, and making them heavier lowers the top of the spectrum. A fluid has rough fields without
  // stiffness, so a continuous fluid displacement needs the whole range.
  FilterOperator::Tolerances FilterOperator::Tolerances::for_elements(const Body &body,
                                                                      const Unknowns &unknowns)
  {
    Tolerances tolerances;
    tolerances.mass = 0.08;
    if (!body.has_fluid() || unknowns.pair() == FluidPair::stable)
      tolerances.mass_range = 4;
    return tolerances;
  }

  FilterOperator::FilterOperator(const SystemMatrices &matrices,
                                 const Unknowns &unknowns,
                                 const Tolerances &tolerances)
    : stiffness(matrices.stiffness)
    , coupling(matrices.coupling)
    , constraint(matrices.constraint)
    , compliance_inverse(matrices.pressure.copy(-1), tolerances.pressure, tolerances.pressure_range)
    , continuous_mass_inverse(mass_of_nodes(matrices.mass, unknowns.displacement(), true),
                              tolerances.mass,
                              tolerances.mass_range)
    , n_continuous(unknowns.displacement().n_continuous())
    , cellwise_mass_inverse(
        inverse_of_cell_blocks(mass_of_nodes(matrices.mass, unknowns.displacement(), false)))
  {
  }

  void FilterOperator::apply_stiffness(const Panel<float> &x, Panel<float> &y) const
  {
    pressure.resize(constraint.n_rows(), x.width());
    constraint.apply(x.data(), pressure.data(), x.width());
    compliance_inverse.apply(pressure.data(), x.width());
    stiffness.apply(x.data(), y.data(), x.width());
    coupling.apply(pressure.data(), y.data(), x.width(), true);
  }

  // The three rows of a node, taken together, are one row of a panel three times as wide.
  void FilterOperator::solve_mass(Panel<float> &x) const
  {
    const int width = 3 * x.width();
    continuous_mass_inverse.apply(x.data(), width);
    scratch.resize(cellwise_mass_inverse.n_rows(), width);
    cellwise_mass_inverse.apply(x.row(3 * n_continuous), scratch.data(), width);
    std::copy_n(scratch.data(), scratch.size(), x.row(3 * n_continuous));
  }

  double FilterOperator::operations() const
  {
    return 2. * (stiffness.n_entries() + coupling.n_entries() + constraint.n_entries() +
                 compliance_inverse.degree() * compliance_inverse.n_entries() +
                 3 * continuous_mass_inverse.degree() * continuous_mass_inverse.n_entries() +
                 3 * cellwise_mass_inverse.n_entries());
  }
} // namespace globemodes
