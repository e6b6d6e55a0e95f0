// Terms are written in x, y and z. On the half plane phi = 0, a derivative along y is
//
//   d p = i m p / s,    d u = (i (m u_s - u_phi), u_s - m u_phi, i m u_z) / s.
//
// So every slot of a field is real or imaginary, as it holds y an even or an odd number of times. A
// symmetric term joins only like slots, and a skew one only unlike ones.

#include "section_matrix.h"

#include <globemodes/base/log.h>

#include <algorithm>
#include <deque>

namespace globemodes::axial
{
  namespace
  {

    /// A channel's shape functions in the slots that an integrand uses, as trial and test
    /// functions.
    struct Functions
    {
      int row;
      Samples trial, test;
    };

    Functions functions_of(const Section &section,
                           const Piece &piece,
                           const Integrand &integrand,
                           const int side,
                           const int channel,
                           const int m,
                           std::deque<Matrix> &tables)
    {
      const Shapes &shapes = piece.shapes[side];
      Functions functions = {section.row(shapes.cell, channel), {}, {}};
      if (section.dofs[functions.row] < 0)
        return functions;
      const bool is_vector = channel < pressure;
      const Field field = is_vector             ? Field::displacement
                          : channel == pressure ? Field::pressure
                                                : Field::potential;
      const Vector3 u = is_vector ? channel_directions[channel] : Vector3{1, 0, 0},
                    around = is_vector ? Vector3{m * u.x - u.y, u.x - m * u.y, m * u.z} : m * u;
      for (int component = 0; component < 3; ++component)
        for (int derivative = 0; derivative < 4; ++derivative)
        {
          const Slot slot = {field, component, derivative, side};
          if (u[component] == 0 || !integrand.uses(slot))
            continue;
          Matrix &values = tables.emplace_back(derivative == 0   ? shapes.along_s
                                               : derivative == 2 ? shapes.along_z
                                                                 : shapes.values);
          if (derivative != 1)
            values.scale(u[component]);
          for (int a = 0; derivative == 1 && a < values.columns(); ++a)
            for (int q = 0; q < values.rows(); ++q)
              values(q, a) *= around[component] / piece.site.sides[0].position[q].x;
          functions.trial.emplace_back(slot, &values);
          const bool is_imaginary = (component == 1) != (derivative == 1);
          functions.test.emplace_back(slot, is_imaginary && integrand.symmetry() < 0
                                              ? &tables.emplace_back(-1. * values)
                                              : &values);
        }
      return functions;
    }

    double largest(const std::vector<Matrix> &matrices)
    {
      double size = 0;
      for (const Matrix &matrix : matrices)
        for (std::size_t i = 0; i < matrix.size(); ++i)
          size = std::max(size, std::abs(matrix.data()[i]));
      return size;
    }
  } // namespace

  void SectionMatrix::add(const double factor, const SectionMatrix &other)
  {
    for (std::size_t k = 0; k < other.blocks.size() && factor != 0; ++k)
      blocks.emplace_back(other.blocks[k]).values.scale(factor);
  }

  Matrix SectionMatrix::operator*(const Matrix &fields) const
  {
    const int n = fields.rows();
    Matrix result(n, fields.columns());
    for (const auto &[row, column, values] : blocks)
    {
      const int size = values.rows();
      gemm('N', 'N', size, fields.columns(), size, 1., values.data(), size, fields.data() + column,
           n, 1., result.data() + row, n);
      if (row != column)
        gemm('T', 'N', size, fields.columns(), size, 1., values.data(), size, fields.data() + row,
             n, 1., result.data() + column, n);
    }
    return result;
  }

  TermMatrix::TermMatrix(const Section &section, const Terms &terms, const bool in_vacuum)
  {
    const logging::Phase phase("assembly");
    for (const Piece &piece : section.pieces)
    {
      if (piece.in_vacuum != in_vacuum ||
          std::none_of(terms.begin(), terms.end(),
                       [&](const Term &term) { return term.applies_to(piece.site.patch); }))
        continue;
      const Integrand integrand(piece.site, terms);
      bool has_order = false;
      for (int slot = 1; slot < Slot::count; slot += 4)
        has_order = has_order || integrand.uses(Slot::of(slot));

      std::deque<Matrix> tables;
      std::vector<std::vector<Functions>> by_order;
      for (const int m : has_order ? std::vector{0, 1, -1} : std::vector{0})
      {
        by_order.emplace_back();
        for (int side = 0; side < 2 && piece.shapes[side].cell >= 0; ++side)
          for (int channel = 0; channel < n_channels; ++channel)
            by_order.back().push_back(
              functions_of(section, piece, integrand, side, channel, m, tables));
      }

      double on_diagonal = 0;
      for (int i = 0; i < static_cast<int>(by_order[0].size()); ++i)
        for (int j = i; j >= 0; --j)
        {
          std::vector<Matrix> powers(by_order.size());
          for (std::size_t k = 0; k < powers.size(); ++k)
            integrand.integrate(by_order[k][i].test, by_order[k][j].trial, powers[k]);
          // Inertia joins the first two channels only by rounding.
          const double size = largest(powers);
          on_diagonal = i == j ? size : on_diagonal;
          if (size <= (i % n_channels == lowered ? 1e-14 * on_diagonal : 0))
            continue;
          if (has_order)
            powers = {powers[0], 0.5 * (powers[1] - powers[2]),
                      0.5 * (powers[1] + powers[2]) - powers[0]};
          blocks.push_back({by_order[0][i].row, by_order[0][j].row, std::move(powers)});
        }
    }
  }

  SectionMatrix TermMatrix::at(const int m) const
  {
    SectionMatrix result;
    for (const auto &[row, column, powers] : blocks)
    {
      result.blocks.push_back({row, column, powers[0]});
      for (std::size_t k = 1; k < powers.size(); ++k)
        result.blocks.back().values.add(k == 1 ? m : m * m, powers[k]);
    }
    return result;
  }

  Harmonic::Harmonic(const SphericalHarmonics &real, const int l, const int m)
  {
    const double scale = m == 0 ? 1 : M_SQRT1_2;
    const Vector3 &up = real.direction(), south = {up.z, 0, -up.x};
    const double slope = scale * dot(real.gradient(l, std::abs(m)), south),
                 around = m == 0 ? 0 : (m > 0 ? scale : -scale) * real.gradient(l, -std::abs(m)).y;
    value = scale * real.value(l, std::abs(m));
    gradient = slope * south + Vector3{0, around, 0};
    twist = around * south + Vector3{0, slope, 0};
  }

  Matrix outer_harmonics(const Section &section, const Order &order, const int highest)
  {
    Matrix result(section.n_rows(), highest + 1);
    SphericalHarmonics harmonics(highest);
    for (const Piece &face : section.outer_faces)
      for (int q = 0; q < face.site.size(); ++q)
      {
        const CellPoints &points = face.site.sides[0];
        harmonics.evaluate(points.position[q]);
        for (int l = 0; l <= highest; ++l)
          if (order.holds(l))
          {
            const double weight = points.weight[q] * Harmonic(harmonics, l, order.m).value /
                                  std::pow(section.outer_radius, 2);
            for (int a = section.degree; a < section.n_nodes; a += section.degree + 1)
              result(section.row(face.shapes[0].cell, potential, a), l) +=
                weight * face.shapes[0].values(q, a);
          }
      }
    return result;
  }

  // Each harmonic falls as r^(-l - 1), and has the energy (l + 1) r S^2 / (4 pi G) beyond r.
  SectionMatrix outer_field(const Section &section, const Order &order)
  {
    const int highest = std::abs(order.m) + section.grid.n_sectors * section.degree *
                                              (section.planet.is_mirrored ? 2 : 1);
    const Matrix harmonics = outer_harmonics(section, order, highest);
    std::vector<double> energies;
    for (int l = 0; l <= highest; ++l)
      energies.push_back((l + 1) * section.outer_radius / (4 * pi * Units::G));
    SectionMatrix result;
    for (const Piece &test : section.outer_faces)
    {
      const int row = section.row(test.shapes[0].cell, potential);
      Matrix weighted = harmonics.block(row, 0, section.n_nodes, highest + 1);
      scale_columns(weighted, energies);
      for (const Piece &trial : section.outer_faces)
        if (const int column = section.row(trial.shapes[0].cell, potential); column <= row)
          result.blocks.push_back(
            {row, column,
             weighted * harmonics.block(column, 0, section.n_nodes, highest + 1).adjoint()});
    }
    return result;
  }

  Matrix nodal_displacement(const Section &section,
                            const std::function<Vector3(int, int)> &displacement)
  {
    Matrix field(section.n_rows(), 1);
    for (int cell = 0; cell < section.n_cells(); ++cell)
      for (int node = 0; node < section.n_nodes && section.ring_of(cell) < section.n_rings; ++node)
      {
        const Vector3 u = displacement(cell, node);
        for (int channel = 0; channel < 3; ++channel)
          field(section.row(cell, channel, node), 0) = dot(channel_directions[channel], u);
      }
    return field;
  }

  Vector3 displacement_at(const Section &section,
                          const double *field,
                          const int cell,
                          const int node)
  {
    Vector3 u;
    for (int channel = 0; channel < 3; ++channel)
      u += field[section.row(cell, channel, node)] * channel_directions[channel];
    return u;
  }
} // namespace globemodes::axial
