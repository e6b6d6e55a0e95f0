#include "shuffled_mesh.h"
#include "support/planets.h"

#include <globemodes/fem/mixed_space.h>

#include <deal.II/fe/fe.h>
#include <deal.II/grid/tria.h>

#include <gtest/gtest.h>

namespace
{
  using namespace globemodes;
  using namespace globemodes::testing;

  /// Gathers a field through rows(), and evaluates it by the FESystem's shape functions.
  void expect_polynomials_are_reproduced(const Body &body, const Unknowns &unknowns)
  {
    const auto polynomial = [](const Vector3 &x, const int degree, const int component)
    { return (component + 1) * std::pow(0.5 + x.x - 0.7 * x.y + 0.2 * component * x.z, degree); };
    const auto displacement = [&](const Vector3 &x, const int region)
    {
      const int degree = region == 1 ? unknowns.fluid_degree() : unknowns.degree(),
                first =
                  region == 1 ? MixedSpace::fluid_displacement : MixedSpace::solid_displacement;
      return Vector3{polynomial(x, degree, first), polynomial(x, degree, first + 1),
                     polynomial(x, degree, first + 2)};
    };
    const auto pressure = [&](const Vector3 &x, int) {
      return Vector3{polynomial(x, unknowns.degree(), MixedSpace::pressure), 0, 0};
    };
    std::vector<double> all;
    for (const Matrix &part : {nodal_values(body, unknowns.displacement(), displacement),
                               nodal_values(body, unknowns.pressure(), pressure, 1)})
      for (const double value :
           mpi::all_gather(std::vector(part.data(), part.data() + part.size()), world()))
        all.push_back(value);

    const MixedSpace space(body, unknowns);
    const dealii::Point<3> point(0.1, 0.25, 0.3);
    int n_cells = 0;
    double worst = 0;
    for (const auto &cell : body.mesh().triangulation->active_cell_iterators())
      if (cell->is_locally_owned())
      {
        ++n_cells;
        const bool fluid = cell->material_id() == 1;
        Vector3 x;
        for (int i = 0; i < 3; ++i)
          x[i] = (0.35 * cell->vertex(0)[i] + 0.1 * cell->vertex(1)[i] + 0.25 * cell->vertex(2)[i] +
                  0.3 * cell->vertex(3)[i]) /
                 body.units().length;

        const dealii::FiniteElement<3> &fe = space.element(cell->user_index());
        std::vector<double> values(fe.n_components());
        for (unsigned int i = 0; i < fe.n_dofs_per_cell(); ++i)
        {
          const auto [block, row] = fe.system_to_block_index(i);
          const unsigned int component = fe.system_to_component_index(i).first;
          if (component == MixedSpace::potential)
            continue;
          const int unknown = component == MixedSpace::pressure
                                ? unknowns.layout().n_global() +
                                    space.rows(cell->user_index(), Field::pressure).at(row)
                                : space.rows(cell->user_index(), Field::displacement).at(row);
          values.at(component) += all.at(unknown) * fe.shape_value(i, point);
        }
        for (unsigned int c = 0; c <= MixedSpace::pressure; ++c)
        {
          const bool of_fluid = c >= MixedSpace::fluid_displacement;
          const int degree =
            of_fluid && c < MixedSpace::pressure ? unknowns.fluid_degree() : unknowns.degree();
          worst = std::max(
            worst, std::abs(values.at(c) - (of_fluid == fluid ? polynomial(x, degree, c) : 0)));
        }
      }
    EXPECT_EQ(n_cells, body.mesh().n_owned);
    // Straight cells hold these polynomials exactly, and the values reach 100.
    EXPECT_LT(worst, 1e-12);
  }

  TEST(MixedSpaceParallel, EachComponentHoldsItsOwnField)
  {
    const RadialModel model = three_layer_earth();
    const Body body = make_body(model, shuffled(mesh_of(model, 1), 4));
    for (int degree = 1; degree <= 4; ++degree)
      for (const FluidPair pair : {FluidPair::stable, FluidPair::equal_order})
      {
        SCOPED_TRACE(degree);
        expect_polynomials_are_reproduced(body, Unknowns(body, degree, pair, true));
      }
  }
} // namespace
