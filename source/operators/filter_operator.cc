#include <globemodes/operators/filter_operator.h>

namespace globemodes
{
  namespace
  {
    SparseRows leading_rows(SparseRows matrix, const int n_rows)
    {
      matrix.starts.resize(n_rows + 1);
      matrix.columns.resize(matrix.starts.back());
      matrix.values.resize(matrix.starts.back());
      return matrix;
    }

    /// The inverse of the rows from `first` on, which are a dense block for each cell.
    SparseRows inverse_of_cell_blocks(const SparseRows &mass, const int first)
    {
      const Layout layout(mass.n_rows() - first, mass.row_layout.comm());
      SparseBuilder builder(layout, layout);
      for (int row = first, n = 0; row < mass.n_rows(); row += n)
      {
        n = mass.starts[row + 1] - mass.starts[row];
        Matrix block(n, n);
        std::copy_n(&mass.values[mass.starts[row]], block.size(), block.data());
        std::vector<int> rows(n);
        for (int i = 0; i < n; ++i)
          rows[i] = layout.first() + row - first + i;
        builder.add(rows, rows, positive_definite_inverse(block));
      }
      return builder.finish();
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
    , compliance_inverse(matrices.compliance, tolerances.pressure, tolerances.pressure_range)
    , continuous_mass_inverse(leading_rows(matrices.mass, unknowns.displacement().n_continuous()),
                              tolerances.mass,
                              tolerances.mass_range)
    , n_continuous(unknowns.displacement().n_continuous())
    , cellwise_mass_inverse(inverse_of_cell_blocks(matrices.mass, n_continuous))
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
