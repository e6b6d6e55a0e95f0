#include <globemodes/fem/mixed_space.h>
#include <globemodes/operators/block_system.h>
#include <globemodes/operators/system_matrices.h>
#include <globemodes/operators/weak_form.h>

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/lac/block_sparsity_pattern.h>
#include <deal.II/lac/sparsity_tools.h>

#include <algorithm>
#include <numeric>

namespace globemodes
{
  namespace
  {
    using namespace dealii;
    using Index = types::global_dof_index;
    using Indices = std::vector<Index>;

    /// The rows of one cell or face in the block matrices, in the order of CellMatrices.
    struct LocalRows
    {
      Indices displacement, pressure;
    };

    LocalRows rows_of(const MixedSpace &space, const MixedSpace::CellIterator &cell)
    {
      const FiniteElement<3> &fe = cell->get_fe();
      const Indices indices = space.global_indices(cell);
      LocalRows rows;
      for (unsigned int i = 0; i < indices.size(); ++i)
      {
        const auto [component, node] = fe.system_to_component_index(i);
        Indices &field = component == MixedSpace::pressure ? rows.pressure : rows.displacement;
        const std::size_t place =
          component == MixedSpace::pressure ? node : 3 * node + component % 3;
        field.resize(std::max(field.size(), place + 1));
        field[place] = indices[i];
      }
      return rows;
    }

    LocalRows rows_of(const FaceMatrices &face, const Unknowns &unknowns)
    {
      const std::vector<int> displacement = vector_unknowns(face.displacement_nodes);
      LocalRows rows{{displacement.begin(), displacement.end()}, {}};
      for (const int node : face.pressure_nodes)
        rows.pressure.push_back(unknowns.layout().n_global() + node);
      return rows;
    }

    Indices of_component(const Indices &displacement, const int component)
    {
      Indices rows;
      for (std::size_t i = component; i < displacement.size(); i += 3)
        rows.push_back(displacement[i]);
      return rows;
    }

    /// Which rows meet which columns, in one cell or face.
    using Couplings = std::vector<std::pair<Indices, Indices>>;

    void reinit(TrilinosWrappers::BlockSparseMatrix &matrix,
                const Unknowns &unknowns,
                const std::vector<LocalRows> &all_rows,
                const std::function<Couplings(const LocalRows &)> &couplings_of)
    {
      const std::array<const Layout *, 2> layouts = {&unknowns.layout(),
                                                     &unknowns.pressure().layout()};
      const Index n_displacements = layouts[0]->n_global();
      std::vector<IndexSet> owned;
      IndexSet all_owned(unknowns.n_global());
      for (const Layout *layout : layouts)
      {
        owned.emplace_back(layout->n_global())
          .add_range(layout->first(), layout->first() + layout->n_local());
        all_owned.add_indices(owned.back(), layout == layouts[0] ? 0 : n_displacements);
      }
      Indices touched;
      for (const LocalRows &rows : all_rows)
        for (const Indices *field : {&rows.displacement, &rows.pressure})
          std::copy_if(field->begin(), field->end(), std::back_inserter(touched),
                       [&](const Index i) { return !all_owned.is_element(i); });
      std::sort(touched.begin(), touched.end());
      IndexSet relevant = all_owned;
      relevant.add_indices(touched.begin(), std::unique(touched.begin(), touched.end()));

      BlockDynamicSparsityPattern pattern({relevant.get_view(0, n_displacements),
                                           relevant.get_view(n_displacements, relevant.size())});
      for (const LocalRows &local : all_rows)
        for (auto [rows, columns] : couplings_of(local))
          if (!rows.empty() && !columns.empty())
          {
            const int row_block = rows[0] < n_displacements ? 0 : 1,
                      column_block = columns[0] < n_displacements ? 0 : 1;
            for (Index &column : columns)
              column -= column_block * n_displacements;
            std::sort(columns.begin(), columns.end());
            for (const Index row : rows)
              pattern.block(row_block, column_block)
                .add_entries(row - row_block * n_displacements, columns.begin(), columns.end(),
                             true);
          }
      SparsityTools::distribute_sparsity_pattern(pattern, all_owned, layouts[0]->comm(), relevant);
      matrix.reinit(owned, pattern, layouts[0]->comm());
    }

    /// Adds a multiple of a dense block. Its columns are sorted first, which Epetra searches
    /// fastest.
    void add(TrilinosWrappers::BlockSparseMatrix &matrix,
             const Indices &rows,
             const Indices &columns,
             const Matrix &block,
             const double factor = 1)
    {
      if (block.size() == 0)
        return;
      const Index n_displacements = matrix.block(0, 0).m();
      const int row_block = rows[0] < n_displacements ? 0 : 1,
                column_block = columns[0] < n_displacements ? 0 : 1;
      std::vector<int> order(columns.size());
      std::iota(order.begin(), order.end(), 0);
      std::sort(order.begin(), order.end(),
                [&](const int a, const int b) { return columns[a] < columns[b]; });
      Indices sorted;
      for (const int j : order)
        sorted.push_back(columns[j] - column_block * n_displacements);
      std::vector<double> values(order.size());
      for (int i = 0; i < block.rows(); ++i)
      {
        for (std::size_t k = 0; k < order.size(); ++k)
          values[k] = factor * block(i, order[k]);
        matrix.block(row_block, column_block)
          .add(rows[i] - row_block * n_displacements, sorted.size(), sorted.data(), values.data(),
               false, true);
      }
    }

    template <typename LocalMatrices>
    void add_terms(TrilinosWrappers::BlockSparseMatrix &a,
                   const LocalRows &rows,
                   const LocalMatrices &terms)
    {
      add(a, rows.displacement, rows.displacement, terms.stiffness);
      add(a, rows.displacement, rows.pressure, terms.coupling);
      add(a, rows.pressure, rows.displacement, terms.coupling.adjoint());
      add(a, rows.pressure, rows.pressure, terms.compliance, -1);
    }

    /// Every `stride`-th row and column of a block, times a factor.
    SparseRows extract(const TrilinosWrappers::SparseMatrix &block,
                       const Layout &rows,
                       const Layout &columns,
                       const int stride = 1,
                       const double factor = 1)
    {
      SparseRows result;
      result.row_layout = rows;
      result.column_layout = columns;
      const Epetra_CrsMatrix &matrix = block.trilinos_matrix();
      result.columns.reserve(matrix.NumMyNonzeros() / stride);
      result.values.reserve(matrix.NumMyNonzeros() / stride);
      std::vector<std::pair<int, double>> entries;
      for (int i = 0; i < rows.n_local(); ++i)
      {
        int n = 0, *indices = nullptr;
        double *values = nullptr;
        matrix.ExtractMyRowView(stride * i, n, values, indices);
        entries.clear();
        for (int k = 0; k < n; ++k)
          entries.emplace_back(matrix.GCID64(indices[k]) / stride, factor * values[k]);
        if (!std::is_sorted(entries.begin(), entries.end()))
          std::sort(entries.begin(), entries.end());
        for (const auto &[column, value] : entries)
        {
          result.columns.push_back(column);
          result.values.push_back(value);
        }
        result.starts.push_back(result.columns.size());
      }
      return result;
    }
  } // namespace

  BlockSystem::BlockSystem(const Body &body,
                           const Unknowns &unknowns,
                           const ReferenceField &gravity,
                           const bool with_coriolis)
  {
    const MixedSpace space(body, unknowns);
    std::vector<LocalRows> rows(body.mesh().n_owned);
    for (const auto &cell : space.dof_handler().active_cell_iterators())
      if (cell->is_locally_owned())
        rows[cell->user_index()] = rows_of(space, cell);

    const auto components = [](const std::vector<std::pair<int, int>> &pairs)
    {
      return [pairs](const LocalRows &local)
      {
        Couplings couplings;
        for (const auto &[i, j] : pairs)
          couplings.emplace_back(of_component(local.displacement, i),
                                 of_component(local.displacement, j));
        return couplings;
      };
    };
    reinit(M, unknowns, rows, components({{0, 0}, {1, 1}, {2, 2}}));
    if (with_coriolis)
      reinit(R, unknowns, rows, components({{0, 1}, {1, 0}}));

    const std::vector<FaceMatrices> faces = face_matrices(body, unknowns, gravity);
    std::vector<LocalRows> loaded;
    for (const FaceMatrices &face : faces)
    {
      rows.push_back(rows_of(face, unknowns));
      if (face.mass.size() > 0)
        loaded.push_back(rows.back());
    }
    for (int cell = 0; cell < body.mesh().n_owned; ++cell)
      if (body.is_calm(cell))
        loaded.push_back(rows[cell]);
    const bool has_load = body.ocean() || body.has_calm_ocean();
    if (has_load)
      reinit(L, unknowns, loaded,
             [](const LocalRows &local) {
               return Couplings{{local.displacement, local.displacement}};
             });
    reinit(A, unknowns, rows,
           [](const LocalRows &local)
           {
             const auto &[u, p] = local;
             return Couplings{{u, u}, {u, p}, {p, u}, {p, p}};
           });

    for (int cell = 0; cell < body.mesh().n_owned; ++cell)
    {
      const CellMatrices terms = cell_matrices(body, unknowns, gravity, cell);
      add_terms(A, rows[cell], terms);
      const auto along = [&](const int i) { return of_component(rows[cell].displacement, i); };
      for (int i = 0; i < 3; ++i)
        add(M, along(i), along(i), terms.mass);
      if (body.is_calm(cell))
        add(L, rows[cell].displacement, rows[cell].displacement,
            calming_mass(body.cell_quadrature(cell, unknowns.degree()), unknowns.fluid_degree()));
      if (with_coriolis)
      {
        add(R, along(0), along(1), terms.mass, -1);
        add(R, along(1), along(0), terms.mass);
      }
    }
    for (std::size_t face = 0; face < faces.size(); ++face)
    {
      const LocalRows &local = rows[body.mesh().n_owned + face];
      add_terms(A, local, faces[face]);
      add(L, local.displacement, local.displacement, faces[face].mass);
      add(A, local.pressure, local.pressure, faces[face].calming, -1);
    }

    A.compress(VectorOperation::add);
    M.compress(VectorOperation::add);
    if (has_load)
      L.compress(VectorOperation::add);
    if (with_coriolis)
      R.compress(VectorOperation::add);
  }

  SystemMatrices extract_matrices(const BlockSystem &system, const Unknowns &unknowns)
  {
    const Layout &u = unknowns.layout(), &p = unknowns.pressure().layout(),
                 &nodes = unknowns.displacement().layout();
    return {extract(system.A.block(0, 0), u, u),
            extract(system.A.block(0, 1), u, p),
            extract(system.A.block(1, 0), p, u),
            extract(system.A.block(1, 1), p, p, 1, -1),
            extract(system.M.block(0, 0), nodes, nodes, 3),
            system.L.n_block_rows() > 0 ? std::optional(extract(system.L.block(0, 0), u, u))
                                        : std::nullopt};
  }

  SystemMatrices assemble_matrices(const Body &body,
                                   const Unknowns &unknowns,
                                   const ReferenceField &gravity)
  {
    return extract_matrices(BlockSystem(body, unknowns, gravity, false), unknowns);
  }
} // namespace globemodes
