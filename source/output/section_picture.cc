#include "vtu_file.h"

#include <globemodes/base/format.h>
#include <globemodes/output/section_picture.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    /// About so many steps go across the radius. A mode gets so many for each half wave around it.
    constexpr int radial_steps = 16, steps_per_half_wave = 3, most_half_waves = 12;

    /// The six tetrahedra of a box, by the bits of their corners.
    constexpr std::array<std::array<int, 4>, 6> tetrahedra = {
      {{0, 1, 3, 7}, {0, 3, 2, 7}, {0, 2, 6, 7}, {0, 6, 4, 7}, {0, 4, 5, 7}, {0, 5, 1, 7}}};
  } // namespace

  void write_mode_shapes(const OutputDirectory &directory,
                         const std::vector<Mode> &modes,
                         const std::vector<SectionFields> &sections,
                         const std::size_t n)
  {
    int half_waves = 4;
    for (std::size_t k = 0; k < n; ++k)
      half_waves = std::clamp(std::max(modes[k].label.l, std::abs(modes[k].label.m)), half_waves,
                              most_half_waves);
    const int n_latitudes = steps_per_half_wave * half_waves + 1,
              n_longitudes = 2 * (n_latitudes - 1);

    // Each ring has its own points, since a fluid slips along its boundaries.
    const SectionFields &drawn = sections.back();
    std::vector<Vector3> in_sphere;
    std::vector<float> positions;
    std::vector<std::int32_t> corners;
    CellArray fluid = {"fluid", {}};
    for (std::size_t ring = 0; ring < drawn.fluid.size(); ++ring)
    {
      const double inner = drawn.radii[ring], thickness = drawn.radii[ring + 1] - inner;
      const int n_steps = std::ceil(radial_steps * thickness / drawn.radii.back());
      for (int step = 0; step <= n_steps; ++step)
        for (int j = 0; j < n_latitudes; ++j)
        {
          const double radius = inner + thickness * std::clamp(1. * step / n_steps, 1e-6, 1 - 1e-6),
                       colatitude = pi * j / (n_latitudes - 1);
          const int first = in_sphere.size() * n_longitudes;
          const SectionFields::Point point = drawn.from_sphere(in_sphere.emplace_back(
            radius * Vector3{std::sin(colatitude), 0, std::cos(colatitude)}));
          for (int i = 0; i < n_longitudes; ++i)
          {
            const Complex x = std::polar(point.s, 2 * pi * i / n_longitudes);
            for (const double coordinate :
                 {x.real(), x.imag(), point.in_south ? -point.z : point.z})
              positions.push_back(static_cast<float>(coordinate / 1e3));
            if (step == n_steps || j + 1 == n_latitudes)
              continue;
            for (const std::array<int, 4> &cell : tetrahedra)
              for (const int bits : cell)
                corners.push_back(first +
                                  ((bits & 1) * n_latitudes + (bits >> 1 & 1)) * n_longitudes +
                                  (i + (bits >> 2)) % n_longitudes);
            fluid.values.insert(fluid.values.end(), tetrahedra.size(), drawn.fluid[ring]);
          }
        }
    }

    const VtuGeometry geometry(positions, corners, {fluid});
    VtuFile file(directory, "modes", geometry,
                 "Lengths in km. Each displacement has a largest size of 1.");
    for (const SectionFields &section : sections)
      for (const SectionFields::Field &field : section.fields)
      {
        if (field.index >= static_cast<int>(n))
          continue;
        std::vector<ModeFields::Singlet> values;
        double largest = 0;
        for (const Vector3 &x : in_sphere)
        {
          const auto &[real, imaginary] =
            values.emplace_back(section.value(field, section.from_sphere(x)));
          largest = std::max(largest, std::hypot(norm(real.u), norm(imaginary.u)));
        }
        const std::string &label = modes[field.index].label.label;
        const std::string name =
          format("mode_%0*d", static_cast<int>(std::to_string(modes.size()).size()),
                 field.index + 1) +
          (label.empty() ? "" : "_" + label) + "_displacement";
        std::vector<PointArray> arrays = {{name + "_real", 3, {}}, {name + "_imag", 3, {}}};
        for (const ModeFields::Singlet &value : values)
          for (int i = 0; i < n_longitudes; ++i)
          {
            const double phi = 2 * pi * i / n_longitudes, c = std::cos(phi), s = std::sin(phi);
            const Complex phase = std::polar(1 / largest, field.m * phi);
            const auto u = [&](const int k)
            { return phase * Complex(value[0].u[k], value[1].u[k]); };
            for (const Complex component : {c * u(0) - s * u(1), s * u(0) + c * u(1), u(2)})
            {
              arrays[0].values.push_back(static_cast<float>(component.real()));
              arrays[1].values.push_back(static_cast<float>(component.imag()));
            }
          }
        file.add(arrays);
      }
    file.close();
  }
} // namespace globemodes
