#pragma once

#include <globemodes/base/vector3.h>
#include <globemodes/fem/mixed_space.h>

#include <algorithm>

namespace globemodes
{
  /// The value, or one derivative, of one component of a field, on one side of a face.
  struct Slot
  {
    /// The `derivative` that stands for the value itself.
    static constexpr int value = 3;
    static constexpr int count = 2 * n_fields * 3 * 4;

    Field field = Field::displacement;
    int component = 0, derivative = value;

    /// 1 beyond a face, and else 0.
    int side = 0;

    constexpr int index() const
    {
      return ((side * n_fields + static_cast<int>(field)) * 3 + component) * 4 + derivative;
    }
    static constexpr Slot of(const int index)
    {
      return {static_cast<Field>(index / 12 % n_fields), index / 4 % 3, index % 4,
              index / 12 / n_fields};
    }
  };

  /// A number that depends linearly on the fields at a point, such as a strain.
  class Quantity
  {
  public:
    struct Part
    {
      int slot;
      double factor;
    };

    /// Zero. Only the parts in use are ever set or copied, since terms make these at every point.
    Quantity() {} // NOLINT(modernize-use-equals-default)
    Quantity(const Slot &slot) { parts[n++] = {slot.index(), 1}; }
    Quantity(const Quantity &other) { *this = other; }
    Quantity &operator=(const Quantity &other)
    {
      if (this != &other)
        std::copy_n(other.begin(), n = other.n, parts.begin());
      return *this;
    }

    const Part *begin() const { return parts.data(); }
    const Part *end() const { return begin() + n; }

    /// Adds a multiple of another quantity.
    Quantity &add(const double factor, const Quantity &other)
    {
      for (const Part &part : other)
      {
        int i = 0;
        while (i < n && parts[i].slot != part.slot)
          ++i;
        if (i == n)
          parts[n++] = {part.slot, 0};
        parts[i].factor += factor * part.factor;
      }
      return *this;
    }

  private:
    int n = 0;
    std::array<Part, Slot::count> parts;
  };

  inline Quantity operator+(Quantity a, const Quantity &b)
  {
    return a.add(1, b);
  }
  inline Quantity operator-(Quantity a, const Quantity &b)
  {
    return a.add(-1, b);
  }
  inline Quantity operator*(const double factor, const Quantity &a)
  {
    Quantity result;
    return result.add(factor, a);
  }

  /// A vector of quantities, and a tensor of them by its rows.
  using VectorQuantity = std::array<Quantity, 3>;
  using TensorQuantity = std::array<VectorQuantity, 3>;

  inline Quantity dot(const Vector3 &a, const VectorQuantity &b)
  {
    Quantity result;
    return result.add(a.x, b[0]).add(a.y, b[1]).add(a.z, b[2]);
  }

  /// a . T . b
  inline Quantity dot(const Vector3 &a, const TensorQuantity &t, const Vector3 &b)
  {
    Quantity result;
    return result.add(a.x, dot(b, t[0])).add(a.y, dot(b, t[1])).add(a.z, dot(b, t[2]));
  }

  /// The fields, as a term writes them. One that a cell does not have is zero there.
  namespace symbols
  {
    /// The displacement, its divergence, and its gradient: `grad_u[i][j]` is d u_i / d x_j.
    extern const VectorQuantity u;
    extern const Quantity div_u;
    extern const TensorQuantity grad_u;

    /// In Voigt's order xx, yy, zz, yz, xz, xy, with the last three doubled.
    extern const std::array<Quantity, 6> strain;

    /// The Eulerian perturbation of a fluid's pressure.
    extern const Quantity p;
    extern const VectorQuantity grad_p;

    /// On a face between two cells, the fields of the cell that the normal points into.
    extern const VectorQuantity u_beyond;
    extern const Quantity p_beyond;

    /// The perturbation of the gravitational potential. Only self-gravitation may hold it in A.
    extern const VectorQuantity grad_S;

    /**
     * Three linear functions of a cell's or a face's own, which take whatever values make its
     * energy stationary. The square of `a - fit[0]` therefore weighs only the part of `a` that is
     * not linear.
     */
    extern const VectorQuantity fit;
  } // namespace symbols
} // namespace globemodes
