#pragma once

#include "section.h"

#include <globemodes/algebra/block.h>
#include <globemodes/base/spherical_harmonics.h>

namespace globemodes::axial
{
  /// Whether a field is its own mirror image across the equator, or the negative of that.
  enum class Parity
  {
    even,
    odd,
    /// In a planet that is not mirrored.
    mixed
  };

  struct Order
  {
    int m = 0;
    Parity parity = Parity::mixed;

    /// Whether it holds a scalar harmonic or a spheroidal field of this degree, or a toroidal one.
    bool holds(const int l, const bool toroidal = false) const
    {
      return l >= std::abs(m) && (parity == Parity::mixed ||
                                  ((l + m) % 2 == 0) == (toroidal == (parity == Parity::odd)));
    }
  };

  /// A real symmetric matrix on nodal fields, as the blocks on and below its diagonal.
  struct SectionMatrix
  {
    struct Block
    {
      int row, column;
      Matrix values;
    };
    std::vector<Block> blocks;

    void add(double factor, const SectionMatrix &other);
    Matrix operator*(const Matrix &fields) const;
  };

  /**
   * The matrix of some terms of one operator, for every order: it is quadratic in m. That of skew
   * terms is i times this one.
   */
  class TermMatrix
  {
  public:
    TermMatrix(const Section &section, const Terms &terms, bool in_vacuum = false);

    SectionMatrix at(int m) const;

  private:
    struct Block
    {
      int row, column;

      /// The factors of 1, and perhaps of m and m^2.
      std::vector<Matrix> powers;
    };
    std::vector<Block> blocks;
  };

  /// A complex harmonic of unit norm where phi = 0, and its gradient on the unit sphere as u has
  /// it.
  struct Harmonic
  {
    Harmonic(const SphericalHarmonics &real, int l, int m);

    double value;
    Vector3 gradient;

    /// i e_r x the gradient.
    Vector3 twist;
  };

  /// For each degree up to the highest: what takes a nodal field to the part of its potential in
  /// that harmonic, on the outer sphere.
  Matrix outer_harmonics(const Section &section, const Order &order, int highest);

  /// The energy of the potential beyond that sphere.
  SectionMatrix outer_field(const Section &section, const Order &order);

  /// The nodal field with this displacement (u_s, u_phi, u_z) at each node of each of the planet's
  /// cells; and the reverse.
  Matrix nodal_displacement(const Section &section,
                            const std::function<Vector3(int cell, int node)> &displacement);
  Vector3 displacement_at(const Section &section, const double *field, int cell, int node);
} // namespace globemodes::axial
