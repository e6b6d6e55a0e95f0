// deal.II's triangulation is the rectangle of the mean radius and the latitude, and the mapping
// takes it to the planet. The mapping has the elements' degree, so they hold every rigid motion.

#include "section.h"

#include "tuning.h"

#include <globemodes/base/log.h>
#include <globemodes/model/density_jump.h>

#include <deal.II/base/multithread_info.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_tools.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q_cache.h>
#include <deal.II/grid/tria.h>
#include <deal.II/hp/fe_collection.h>

namespace globemodes::axial
{
  namespace
  {
    using namespace dealii;

    /// What fills a cell. Fluids of different densities take turns, so that the pressure over the
    /// density can jump between them.
    enum Filling
    {
      solid,
      first_fluid,
      second_fluid,
      vacuum
    };

    /// The components: a solid's displacement, a fluid's, the two pressures, and the potential.
    hp::FECollection<2> elements(const int degree)
    {
      const FE_Q<2> continuous(degree);
      const FE_DGQ<2> broken(degree);
      const FE_Nothing<2> nothing;
      const auto either = [&](const bool has, const FiniteElement<2> &element)
      { return has ? &element : &nothing; };
      hp::FECollection<2> all;
      for (const Filling filling : {solid, first_fluid, second_fluid, vacuum})
        all.push_back(FESystem<2>(
          std::vector<const FiniteElement<2> *>{
            either(filling == solid, continuous),
            either(filling == first_fluid || filling == second_fluid, broken),
            either(filling == first_fluid, continuous), either(filling == second_fluid, continuous),
            &continuous},
          std::vector<unsigned int>{3, 3, 1, 1, 1}));
      return all;
    }

    std::vector<Filling> fillings_of(const Section &section)
    {
      const auto density = [&](const int ring, const double radius)
      {
        return section.planet.model()
          .properties(section.layers[ring], radius * section.planet.units.length)
          .density;
      };
      std::vector<Filling> fillings;
      for (int ring = 0; ring < section.n_rings; ++ring)
        if (!section.is_fluid(ring))
          fillings.push_back(solid);
        else if (ring == 0 || fillings.back() == solid)
          fillings.push_back(first_fluid);
        else
          fillings.push_back(density_jumps(density(ring - 1, section.grid.radii[ring]),
                                           density(ring, section.grid.radii[ring])) ==
                                 (fillings.back() == first_fluid)
                               ? second_fluid
                               : first_fluid);
      fillings.push_back(vacuum);
      return fillings;
    }

    void make_rectangle(const int nx, const int ny, Triangulation<2> &triangulation)
    {
      std::vector<Point<2>> vertices;
      std::vector<CellData<2>> cells;
      for (int j = 0; j <= ny; ++j)
        for (int i = 0; i <= nx; ++i)
        {
          const unsigned int first = vertices.size();
          vertices.emplace_back(1. * i / nx, 1. * j / ny);
          if (i < nx && j < ny)
            cells.emplace_back().vertices = {first, first + 1, first + nx + 1, first + nx + 2};
        }
      triangulation.create_triangulation(vertices, cells, SubCellData());
    }

    template <typename Entry>
    Matrix table(const FEValuesBase<2> &values, const Entry &entry)
    {
      Matrix result(values.n_quadrature_points, values.dofs_per_cell);
      for (int a = 0; a < result.columns(); ++a)
        for (int q = 0; q < result.rows(); ++q)
          result(q, a) = entry(a, q);
      return result;
    }

    Shapes shapes_of(const int cell, const FEValuesBase<2> &values)
    {
      return {cell, table(values, [&](int a, int q) { return values.shape_value(a, q); }),
              table(values, [&](int a, int q) { return values.shape_grad(a, q)[0]; }),
              table(values, [&](int a, int q) { return values.shape_grad(a, q)[1]; })};
    }
  } // namespace

  void Section::place_nodes()
  {
    const QGaussLobatto<1> lobatto(degree + 1);
    for (const Point<1> &point : lobatto.get_points())
      unit_nodes.push_back(point[0]);
    node_levels = Matrix(n_nodes, n_cells());
    const double span = planet.is_mirrored ? pi / 2 : pi;
    for (int cell = 0; cell < n_cells(); ++cell)
      for (int node = 0; node < n_nodes; ++node)
      {
        const int ring = ring_of(cell), sector = cell / (n_rings + 1);
        const double t = unit_nodes[node % (degree + 1)],
                     colatitude =
                       span * (1 - (sector + unit_nodes[node / (degree + 1)]) / grid.n_sectors),
                     radius =
                       ring < n_rings ? (1 - t) * grid.radii[ring] + t * grid.radii[ring + 1] : 1;
        in_sphere.push_back(radius * Vector3{std::sin(colatitude), 0, std::cos(colatitude)});
        const auto [x, level] = planet.place(in_sphere.back());
        positions.push_back(x);
        node_levels(node, cell) = level;
      }

    // The sphere depends on the planet alone, and not on where the nodes are.
    for (int k = 0; k <= 32; ++k)
      outer_radius =
        std::max(outer_radius,
                 tuning::vacuum *
                   norm(planet.place({std::sin(k * pi / 32), 0, std::cos(k * pi / 32)}).first));
    for (int cell = n_rings; cell < n_cells(); cell += n_rings + 1)
      for (int node = 0; node < n_nodes; ++node)
        positions[cell * n_nodes + node] +=
          unit_nodes[node % (degree + 1)] *
          (outer_radius * in_sphere[cell * n_nodes + node] - positions[cell * n_nodes + node]);
  }

  Section::Section(const AxialPlanet &planet, Grid cells, const int degree)
    : planet(planet)
    , grid(std::move(cells))
    , degree(degree)
    , n_nodes((degree + 1) * (degree + 1))
    , n_rings(static_cast<int>(grid.radii.size()) - 1)
  {
    const logging::Phase phase("mesh");
    const auto middle = [&](const int ring)
    { return (grid.radii[ring] + grid.radii[ring + 1]) / 2; };
    for (int ring = 0; ring < n_rings; ++ring)
      layers.push_back(planet.model().layer_at(middle(ring) * planet.units.length));
    const std::vector<Filling> fillings = fillings_of(*this);
    place_nodes();

    MultithreadInfo::set_thread_limit(1);
    Triangulation<2> triangulation;
    make_rectangle(n_rings + 1, grid.n_sectors, triangulation);
    const std::vector<unsigned int> in_rows =
      FETools::hierarchic_to_lexicographic_numbering<2>(degree);
    MappingQCache<2> mapping(degree);
    mapping.initialize(triangulation,
                       [&](const Triangulation<2>::cell_iterator &cell)
                       {
                         std::vector<Point<2>> points;
                         for (const unsigned int node : in_rows)
                           points.emplace_back(positions[cell->index() * n_nodes + node].x,
                                               positions[cell->index() * n_nodes + node].z);
                         return points;
                       });

    // The elements take long to make, and are the same for every planet.
    static std::map<int, hp::FECollection<2>> made;
    if (made.count(degree) == 0)
      made.emplace(degree, elements(degree));
    DoFHandler<2> dof_handler(triangulation);
    for (const auto &cell : dof_handler.active_cell_iterators())
      cell->set_active_fe_index(fillings[ring_of(cell->index())]);
    dof_handler.distribute_dofs(made.at(degree));
    n_dofs = dof_handler.n_dofs();
    dofs.assign(n_rows(), -1);
    for (const auto &cell : dof_handler.active_cell_iterators())
    {
      std::vector<types::global_dof_index> indices(cell->get_fe().n_dofs_per_cell());
      cell->get_dof_indices(indices);
      for (unsigned int i = 0; i < indices.size(); ++i)
      {
        const auto [component, index] = cell->get_fe().system_to_component_index(i);
        const int channel = component < 6   ? static_cast<int>(component % 3)
                            : component < 8 ? pressure
                                            : potential;
        dofs[row(cell->index(), channel, component / 3 == 1 ? index : in_rows[index])] = indices[i];
      }
    }

    // All fields have the shape functions of this one element.
    const FE_DGQ<2> scalar(degree);
    const int n_points = degree + tuning::extra_points;
    const QGauss<1> gauss(n_points);
    constexpr UpdateFlags flags =
      static_cast<UpdateFlags>(0U + update_values + update_gradients + update_JxW_values);
    FEValues<2> plain(mapping, scalar, QGauss<2>(n_points), flags);
    // The harmonics on the outer sphere are shorter than any shape function.
    FEFaceValues<2> on_inner_face(mapping, scalar, gauss, flags | update_normal_vectors),
      on_outer_face(mapping, scalar, QGauss<1>(2 * n_points + 4), flags | update_normal_vectors);

    const auto add_side = [&](const int cell, const FEValuesBase<2> &values, Piece &piece)
    {
      const int side = piece.shapes[0].cell < 0 ? 0 : 1, ring = ring_of(cell);
      const Shapes &shapes = piece.shapes[side] = shapes_of(cell, values);
      CellPoints &points = piece.site.sides[side];
      std::vector<double> levels(shapes.values.rows());
      std::vector<Vector3> slopes(levels.size());
      points.position = points.reference_position = slopes;
      points.radius = levels;
      for (int q = 0; q < points.size(); ++q)
      {
        for (int a = 0; a < n_nodes; ++a)
        {
          const double shape = shapes.values(q, a);
          points.position[q] += shape * positions[cell * n_nodes + a];
          points.reference_position[q] += shape * in_sphere[cell * n_nodes + a];
          points.radius[q] += shape * norm(in_sphere[cell * n_nodes + a]);
          levels[q] += shape * node_levels(a, cell);
          slopes[q] +=
            node_levels(a, cell) * Vector3{shapes.along_s(q, a), 0, shapes.along_z(q, a)};
        }
        points.reference_position[q] *= points.radius[q] / norm(points.reference_position[q]);
        points.weight.push_back((planet.is_mirrored ? 4 : 2) * pi * points.position[q].x *
                                values.JxW(q));
      }
      points.material = ring < n_rings
                          ? planet.material(middle(ring), points.reference_position, levels, slopes)
                          : std::vector<MaterialPoint>(points.size());
      if (side == 1)
        return;
      piece.site.gravity.resize(points.size());
      piece.site.patch.region = ring < n_rings ? layers[ring] + 1 : 0;
      piece.levels = std::move(levels);
      piece.slopes = std::move(slopes);
    };
    const auto new_piece = [&](const Where where, std::vector<Piece> &list) -> Piece &
    {
      Piece &piece = list.emplace_back();
      piece.site.patch = {planet.conditions, where};
      return piece;
    };
    const auto add_face = [&](const Where where, const int cell, const int face,
                              const bool has_beyond, std::vector<Piece> &list) -> Piece &
    {
      Piece &piece = new_piece(where, list);
      FEFaceValues<2> &on_face = ring_of(cell) < n_rings ? on_inner_face : on_outer_face;
      on_face.reinit(Triangulation<2>::cell_iterator(&triangulation, 0, cell), face);
      add_side(cell, on_face, piece);
      for (const Tensor<1, 2> &normal : on_face.get_normal_vectors())
        piece.site.sides[0].normal.push_back({normal[0], 0, normal[1]});
      if (const int other = cell + 2 * face - 1; has_beyond)
      {
        on_face.reinit(Triangulation<2>::cell_iterator(&triangulation, 0, other), 1 - face);
        add_side(other, on_face, piece);
      }
      return piece;
    };

    for (int ring = 0; ring <= n_rings; ++ring)
    {
      // A profile that is rough inside a ring gets more points along the radius.
      std::optional<FEValues<2>> finer;
      if (const LineRule rule =
            ring < n_rings ? planet.radial_rule(grid.radii[ring], grid.radii[ring + 1], n_points)
                           : LineRule();
          static_cast<int>(rule.points.size()) > n_points)
        finer.emplace(mapping, scalar,
                      QAnisotropic<2>(
                        Quadrature<1>(std::vector<Point<1>>(rule.points.begin(), rule.points.end()),
                                      rule.weights),
                        gauss),
                      flags);
      FEValues<2> &values = finer ? *finer : plain;

      for (int cell = ring; cell < n_cells(); cell += n_rings + 1)
      {
        values.reinit(Triangulation<2>::cell_iterator(&triangulation, 0, cell));
        Piece &piece = new_piece(is_fluid(ring) ? Where::fluid : Where::solid, pieces);
        piece.in_vacuum = ring == n_rings;
        add_side(cell, values, piece);

        if (ring == n_rings)
          add_face(Where::solid_surface, cell, 1, false, outer_faces);
        else if (ring + 1 == n_rings)
          add_face(is_fluid(ring) ? Where::fluid_surface : Where::solid_surface, cell, 1, false,
                   pieces);
        for (int face = ring > 0 ? 0 : 1; face < 2 && is_fluid(ring); ++face)
          if (const Filling beyond = fillings[ring + 2 * face - 1]; beyond == solid)
            add_face(Where::fluid_solid, cell, face, true, pieces);
          else if (face == 1 && beyond != vacuum && beyond != fillings[ring])
            add_face(Where::fluid_fluid, cell, face, true, pieces).site.patch.pressure_jumps = true;
      }
    }

    if (planet.conditions.gravity != GravityApproximation::none && planet.is_level())
      take_level_gravity();
    else
      solve_for_gravity();
    differentiate_gravity();
  }

  Matrix Section::interpolate(const int other_degree, const Matrix &fields) const
  {
    if (other_degree == degree)
      return fields;
    const FE_DGQ<1> other(other_degree);
    const int n = other_degree + 1;
    Matrix along(degree + 1, n), weights(n_nodes, n * n);
    for (int b = 0; b < n; ++b)
      for (int a = 0; a <= degree; ++a)
        along(a, b) = other.shape_value(b, Point<1>(unit_nodes[a]));
    for (int b = 0; b < n * n; ++b)
      for (int a = 0; a < n_nodes; ++a)
        weights(a, b) = along(a % (degree + 1), b % n) * along(a / (degree + 1), b / n);
    Matrix result(n_rows(), fields.columns());
    gemm('N', 'N', n_nodes, n_cells() * n_channels * fields.columns(), n * n, 1., weights.data(),
         n_nodes, fields.data(), n * n, 0., result.data(), n_nodes);
    return result;
  }
} // namespace globemodes::axial
