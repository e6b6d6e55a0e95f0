#pragma once

#include <array>
#include <cmath>

namespace globemodes
{
  /// A point or vector in space, for the stages that do without deal.II's headers.
  struct Vector3
  {
    double x = 0, y = 0, z = 0;

    double &operator[](const int i) { return i == 0 ? x : i == 1 ? y : z; }
    double operator[](const int i) const { return i == 0 ? x : i == 1 ? y : z; }
    Vector3 &operator+=(const Vector3 &b) { return *this = {x + b.x, y + b.y, z + b.z}; }
    Vector3 &operator-=(const Vector3 &b) { return *this = {x - b.x, y - b.y, z - b.z}; }
    Vector3 &operator*=(const double s) { return *this = {s * x, s * y, s * z}; }
  };

  inline Vector3 operator+(Vector3 a, const Vector3 &b)
  {
    return a += b;
  }
  inline Vector3 operator-(Vector3 a, const Vector3 &b)
  {
    return a -= b;
  }
  inline Vector3 operator-(Vector3 a)
  {
    return a *= -1;
  }
  inline Vector3 operator*(const double s, Vector3 a)
  {
    return a *= s;
  }
  inline Vector3 operator/(Vector3 a, const double s)
  {
    return a *= 1 / s;
  }
  inline double dot(const Vector3 &a, const Vector3 &b)
  {
    return a.x * b.x + a.y * b.y + a.z * b.z;
  }
  inline double norm(const Vector3 &a)
  {
    return std::sqrt(dot(a, a));
  }
  inline Vector3 cross(const Vector3 &a, const Vector3 &b)
  {
    return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
  }

  /// Two unit vectors at right angles to each other and to this unit vector.
  inline std::array<Vector3, 2> tangents(const Vector3 &n)
  {
    const Vector3 side = cross(n, std::abs(n.z) < 0.7 ? Vector3{0, 0, 1} : Vector3{1, 0, 0});
    return {side / norm(side), cross(n, side) / norm(side)};
  }

  /// A 3 x 3 matrix, by rows.
  using Matrix3 = std::array<Vector3, 3>;

  inline double determinant(const Matrix3 &a)
  {
    return dot(a[0], cross(a[1], a[2]));
  }
} // namespace globemodes
