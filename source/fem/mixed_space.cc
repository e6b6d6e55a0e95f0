#include <globemodes/fem/mixed_space.h>

#include <deal.II/base/scalar_polynomials_base.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_poly.h>
#include <deal.II/fe/fe_system.h>

namespace globemodes
{
  namespace
  {
    using namespace dealii;

    /// LagrangeSimplex, as deal.II's elements take their polynomials: values and gradients.
    class LagrangePolynomials : public ScalarPolynomialsBase<3>
    {
    public:
      explicit LagrangePolynomials(const LagrangeSimplex &basis)
        : ScalarPolynomialsBase<3>(basis.degree(), basis.size())
        , basis(&basis)
      {
      }

      void evaluate(const Point<3> &point,
                    std::vector<double> &values,
                    std::vector<Tensor<1, 3>> &gradients,
                    std::vector<Tensor<2, 3>> &second,
                    std::vector<Tensor<3, 3>> &third,
                    std::vector<Tensor<4, 3>> &fourth) const override
      {
        AssertThrow(second.empty() && third.empty() && fourth.empty(), ExcNotImplemented());
        const std::vector<Barycentric> at = {
          {1 - point[0] - point[1] - point[2], point[0], point[1], point[2]}};
        const Matrix value = basis->values(at);
        std::copy_n(value.data(), values.size(), values.begin());
        const std::array<Matrix, 3> slope = basis->gradients(at);
        for (std::size_t i = 0; i < gradients.size(); ++i)
          gradients[i] = Point<3>(slope[0](0, i), slope[1](0, i), slope[2](0, i));
      }

      double compute_value(const unsigned int i, const Point<3> &point) const override
      {
        return first_two(point).first[i];
      }

      Tensor<1, 3> compute_grad(const unsigned int i, const Point<3> &point) const override
      {
        return first_two(point).second[i];
      }

      Tensor<1, 3> compute_1st_derivative(const unsigned int i,
                                          const Point<3> &point) const override
      {
        return compute_grad(i, point);
      }

      Tensor<2, 3> compute_grad_grad(unsigned int, const Point<3> &) const override
      {
        throw ExcNotImplemented();
      }
      Tensor<2, 3> compute_2nd_derivative(unsigned int, const Point<3> &) const override
      {
        throw ExcNotImplemented();
      }
      Tensor<3, 3> compute_3rd_derivative(unsigned int, const Point<3> &) const override
      {
        throw ExcNotImplemented();
      }
      Tensor<4, 3> compute_4th_derivative(unsigned int, const Point<3> &) const override
      {
        throw ExcNotImplemented();
      }

      std::string name() const override { return "LagrangePolynomials"; }

      std::unique_ptr<ScalarPolynomialsBase<3>> clone() const override
      {
        return std::make_unique<LagrangePolynomials>(*this);
      }

    private:
      std::pair<std::vector<double>, std::vector<Tensor<1, 3>>> first_two(
        const Point<3> &point) const
      {
        std::vector<double> values(n());
        std::vector<Tensor<1, 3>> gradients(n());
        std::vector<Tensor<2, 3>> second;
        std::vector<Tensor<3, 3>> third;
        std::vector<Tensor<4, 3>> fourth;
        evaluate(point, values, gradients, second, third, fourth);
        return {values, gradients};
      }

      const LagrangeSimplex *basis;
    };

    class LagrangeElement : public FE_Poly<3>
    {
    public:
      explicit LagrangeElement(const LagrangeSimplex &basis)
        : FE_Poly<3>(LagrangePolynomials(basis),
                     FiniteElementData<3>({0, 0, 0, static_cast<unsigned int>(basis.size())},
                                          ReferenceCells::Tetrahedron,
                                          1,
                                          basis.degree(),
                                          FiniteElementData<3>::L2),
                     std::vector<bool>(basis.size(), false),
                     std::vector<ComponentMask>(basis.size(), ComponentMask(1, true)))
      {
        for (const Barycentric &point : basis.points())
          unit_support_points.emplace_back(point[1], point[2], point[3]);
      }

      std::string get_name() const override
      {
        return "LagrangeElement<3>(" + std::to_string(degree) + ")";
      }

      std::unique_ptr<FiniteElement<3>> clone() const override { return lagrange_element(degree); }

      FiniteElementDomination::Domination compare_for_domination(const FiniteElement<3> &,
                                                                 unsigned int) const override
      {
        return FiniteElementDomination::no_requirements;
      }

      using Identities = std::vector<std::pair<unsigned int, unsigned int>>;
      Identities hp_vertex_dof_identities(const FiniteElement<3> &) const override { return {}; }
      Identities hp_line_dof_identities(const FiniteElement<3> &) const override { return {}; }
      Identities hp_quad_dof_identities(const FiniteElement<3> &, unsigned int) const override
      {
        return {};
      }
    };
  } // namespace

  std::unique_ptr<FiniteElement<3>> lagrange_element(const int degree)
  {
    return std::make_unique<LagrangeElement>(LagrangeSimplex::tetrahedron(degree));
  }

  MixedSpace::MixedSpace(const Body &body, const Unknowns &unknowns)
    : unknowns(unknowns)
    , handler(*body.mesh().triangulation)
  {
    const FE_Nothing<3> nothing(ReferenceCells::Tetrahedron);
    const auto full = lagrange_element(unknowns.degree());
    const auto fluid = lagrange_element(unknowns.fluid_degree());
    hp::FECollection<3> elements;
    elements.push_back(FESystem<3>(*full, 3, nothing, 3, nothing, 1));
    elements.push_back(FESystem<3>(nothing, 3, *fluid, 3, *full, 1));

    for (const auto &cell : handler.active_cell_iterators())
      if (cell->is_locally_owned())
        cell->set_active_fe_index(body.is_fluid(cell->user_index()) ? fluid_element
                                                                    : solid_element);
    handler.distribute_dofs(elements);
  }

  std::vector<types::global_dof_index> MixedSpace::global_indices(const CellIterator &cell) const
  {
    const FiniteElement<3> &fe = cell->get_fe();
    const std::vector<int> &displacement_nodes = unknowns.displacement().nodes(cell->user_index());
    const std::vector<int> &pressure_nodes = unknowns.pressure().nodes(cell->user_index());
    std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
    for (unsigned int i = 0; i < indices.size(); ++i)
    {
      const auto [component, node] = fe.system_to_component_index(i);
      indices[i] = component == pressure ? unknowns.layout().n_global() + pressure_nodes[node]
                                         : 3 * displacement_nodes[node] + component % 3;
    }
    return indices;
  }
} // namespace globemodes
