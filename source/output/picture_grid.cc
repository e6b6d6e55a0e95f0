#include "picture_grid.h"

#include <globemodes/model/voigt.h>

#include <algorithm>
#include <unordered_map>

namespace globemodes
{
  // Freudenthal's rule: with degree >= x >= y >= z >= 0 for the tetrahedron, each part is a path
  // through a unit cube that takes one step along each axis.
  std::vector<std::array<int, 4>> split_tetrahedron(const int degree)
  {
    const LagrangeSimplex &basis = LagrangeSimplex::tetrahedron(degree);
    std::vector<std::array<int, 4>> parts;
    for (int cube = 0; cube < degree * degree * degree; ++cube)
    {
      std::array<int, 3> axes = {0, 1, 2};
      do
      {
        std::array<int, 3> x = {cube % degree, cube / degree % degree, cube / degree / degree};
        std::array<int, 4> part{};
        int n = 0;
        while (n < 4 && x[0] >= x[1] && x[1] >= x[2])
        {
          part[n] = basis.node_at({degree - x[0], x[0] - x[1], x[1] - x[2], x[2]});
          ++x[axes[n++ % 3]];
        }
        if (axes[1] != (axes[0] + 1) % 3)
          std::swap(part[2], part[3]);
        if (n == 4)
          parts.push_back(part);
      } while (std::next_permutation(axes.begin(), axes.end()));
    }
    return parts;
  }

  PictureGrid::PictureGrid(const Body &body, const int degree)
    : body(body)
    , degree(degree)
    , cell_points(body.mesh().n_owned)
  {
    const LocalMesh &mesh = body.mesh();
    const NodeMap nodes(mesh,
                        [&](const int cell) {
                          return NodeMap::CellSpace{degree, true, mesh.cell_regions[cell]};
                        });
    std::unordered_map<int, int> numbers;
    for (int cell = 0; cell < mesh.n_owned; ++cell)
      for (const int node : nodes.nodes(cell))
      {
        const int point = numbers.try_emplace(node, numbers.size()).first->second;
        cell_points[cell].push_back(point);
        shares.resize(numbers.size());
        ++shares[point];
      }
    for (double &share : shares)
      share = 1 / share;

    const Units &units = body.units();
    const double speed = units.length / units.time / 1e3;
    const std::vector<std::array<int, 4>> parts = split_tetrahedron(degree);
    std::vector<float> positions(3 * shares.size());
    std::vector<std::int32_t> corners, regions, fluid;
    material_arrays = {{"density", 1, {}}, {"vp", 1, {}}, {"vs", 1, {}}};
    Matrix material(3, n_points());
    for (int cell = 0; cell < mesh.n_owned; ++cell)
    {
      const CellPoints points = body.cell_nodes(cell, degree);
      Matrix on_cell(3, points.size());
      for (int q = 0; q < points.size(); ++q)
      {
        for (int d = 0; d < 3; ++d)
          positions[3 * cell_points[cell][q] + d] = points.position[q][d] * units.length / 1e3;
        const double density = points.material[q].density;
        const auto [kappa, mu] = voigt_averages(points.material[q].stiffness.voigt);
        on_cell(0, q) = density * units.density / 1e3;
        on_cell(1, q) = std::sqrt((kappa + 4 * mu / 3) / density) * speed;
        on_cell(2, q) = body.is_fluid(cell) ? 0 : std::sqrt(mu / density) * speed;
      }
      add_cell(cell, on_cell, material);

      for (const std::array<int, 4> &part : parts)
        for (const int node : part)
          corners.push_back(cell_points[cell][node]);
      regions.insert(regions.end(), parts.size(), mesh.regions[mesh.cell_regions[cell]].tag);
      fluid.insert(fluid.end(), parts.size(), body.is_fluid(cell) ? 1 : 0);

      CellPoints &kept = cell_geometry.emplace_back();
      kept.set = points.set;
      kept.position = points.position;
      kept.inverse_jacobian = points.inverse_jacobian;
    }
    for (int i = 0; i < 3; ++i)
      for (int point = 0; point < n_points(); ++point)
        material_arrays[i].values.push_back(material(i, point));
    vtu_geometry = VtuGeometry(positions, corners, {{"region", regions}, {"fluid", fluid}});
  }

  void PictureGrid::add_cell(const int cell, const Matrix &on_cell, Matrix &means) const
  {
    for (int q = 0; q < on_cell.columns(); ++q)
    {
      const int point = cell_points[cell][q];
      const double share = shares[point];
      for (int i = 0; i < on_cell.rows(); ++i)
        means(i, point) += share * on_cell(i, q);
    }
  }

  Matrix PictureGrid::values(const NodeMap &map,
                             const Matrix &vectors,
                             const int n_components) const
  {
    const CellwiseValues field(map, body.mesh().n_owned, vectors, n_components);
    Matrix means(n_components * vectors.columns(), n_points());
    for (int cell = 0; cell < body.mesh().n_owned; ++cell)
      if (const int field_degree = map.space(cell).degree; field_degree == degree)
        add_cell(cell, field.by_node(cell).adjoint(), means);
      else if (field_degree >= 0)
        add_cell(cell,
                 product(cell_geometry[cell].values(field_degree), field.by_node(cell)).adjoint(),
                 means);
    return means;
  }

  Matrix PictureGrid::values(const std::vector<Matrix> &by_cell) const
  {
    Matrix means(by_cell.empty() ? 0 : by_cell[0].rows(), n_points());
    for (std::size_t cell = 0; cell < by_cell.size(); ++cell)
      add_cell(cell, by_cell[cell], means);
    return means;
  }

  Matrix PictureGrid::gradients(const NodeMap &map, const Matrix &vectors) const
  {
    const CellwiseValues field(map, body.mesh().n_owned, vectors, 1);
    Matrix means(3 * vectors.columns(), n_points());
    for (int cell = 0; cell < body.mesh().n_owned; ++cell)
    {
      const Matrix nodal = field.on_cell(cell);
      const std::array<Matrix, 3> slopes = cell_geometry[cell].gradients(map.space(cell).degree);
      Matrix on_cell(means.rows(), slopes[0].rows());
      for (int d = 0; d < 3; ++d)
      {
        const Matrix derivative = product(slopes[d], nodal);
        for (int j = 0; j < derivative.columns(); ++j)
          for (int q = 0; q < derivative.rows(); ++q)
            on_cell(3 * j + d, q) = derivative(q, j);
      }
      add_cell(cell, on_cell, means);
    }
    return means;
  }
} // namespace globemodes
