#pragma once

#include <globemodes/modes/mode_fields.h>

namespace globemodes
{
  /// Motions of one order each, on the curved cells of a meridional section. All is in SI.
  struct SectionFields
  {
    /// The nodes along a cell's edge, on [0, 1].
    std::vector<double> unit_nodes;

    /// The radii of the spherical planet that bound the rings, and whether each ring is fluid.
    std::vector<double> radii;
    std::vector<int> fluid;

    /// They run north from the equator if the south is a mirror image, and else from the pole.
    int n_sectors = 0;
    bool is_mirrored = false;

    /// As [sector][ring][node northwards][node outwards]: s, z, the density and gravity.
    std::vector<double> nodes;
    static constexpr int per_node = 4;

    struct Field
    {
      /// Its place in the table of modes, and its order.
      int index = 0, m = 0;

      /// Whether it is the negative of its mirror image.
      bool is_odd = false;

      /// At each node, the real and then the imaginary parts of u_s, u_phi / i, u_z and the
      /// potential, where phi = 0.
      std::vector<float> values;
    };
    std::vector<Field> fields;
    static constexpr int per_value = 8;

    /// A point in a cell, with that cell's shape functions and their gradients there.
    struct Point
    {
      int first_node = 0;
      bool is_fluid = false, in_south = false;
      double s = 0, z = 0, longitude = 0, density = 0, gravity = 0;
      std::vector<double> shapes, along_s, along_z;

      /// Those of the mean radius and of the latitude in the spherical planet.
      std::array<std::array<double, 2>, 2> chart_gradients{};
    };

    /// The point that this one of the spherical planet has become.
    Point from_sphere(const Vector3 &x) const;

    /// Nothing outside the planet.
    std::optional<Point> locate(const Vector3 &x) const;

    /// The distance from the centre to the surface, or to the top of the solid if there is one.
    double surface(const Vector3 &direction, bool of_solid) const;

    /// With `conjugated`, of the conjugate values: the left eigenvector of a damped mode.
    ModeFields::Singlet value(const Field &field,
                              const Point &point,
                              bool conjugated = false) const;

    /// Its displacement alone, which costs far less.
    std::array<Complex, 3> displacement(const Field &field, const Point &point) const;

  private:
    Point at(double radius, double latitude) const;
  };

  /// Modes whose shapes lie on some sections. `G` is zero unless they perturb the potential.
  std::unique_ptr<ModeFields> axial_mode_fields(std::vector<SectionFields> sections, double G);
} // namespace globemodes
