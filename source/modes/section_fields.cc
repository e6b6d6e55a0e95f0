#include <globemodes/base/units.h>
#include <globemodes/modes/section_fields.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    /// Points keep this far from the axis and the centre, where a derivative is a limit.
    constexpr double aside = 1e-6;

    constexpr int most_newton_steps = 30;

    /// The value and the slope of each Lagrange polynomial.
    std::vector<std::array<double, 2>> lagrange(const std::vector<double> &nodes, const double t)
    {
      std::vector<std::array<double, 2>> result(nodes.size(), {1, 0});
      for (std::size_t a = 0; a < nodes.size(); ++a)
        for (std::size_t b = 0; b < nodes.size(); ++b)
          if (auto &[value, slope] = result[a]; b != a)
          {
            slope = (slope * (t - nodes[b]) + value) / (nodes[a] - nodes[b]);
            value *= (t - nodes[b]) / (nodes[a] - nodes[b]);
          }
      return result;
    }

    /// What takes a field's k-th stored value to that at a point: the i of u_phi, and the mirror.
    Complex factor_of(const int k,
                      const SectionFields::Field &field,
                      const SectionFields::Point &point)
    {
      return (k == 1 ? Complex(0, 1) : Complex(1)) *
             (point.in_south && (k == 2) != field.is_odd ? -1. : 1.);
    }

    double latitude_of(const Vector3 &x)
    {
      return std::atan2(x.z, std::hypot(x.x, x.y));
    }

    class AxialModeFields : public ModeFields
    {
    public:
      AxialModeFields(std::vector<SectionFields> all, const double G)
        : sections(std::move(all))
        , G(G)
      {
        for (const SectionFields &section : sections)
        {
          for (const SectionFields::Field &field : section.fields)
          {
            places.resize(std::max<std::size_t>(places.size(), field.index + 1));
            places[field.index] = {&section - sections.data(), &field};
          }
          for (std::size_t k = 0; k < section.nodes.size(); k += SectionFields::per_node)
            extent = std::max(extent, std::hypot(section.nodes[k], section.nodes[k + 1]));
        }
      }

      std::optional<Probe> probe(const Place &place) const override
      {
        if (sections.empty())
          return {};
        // Slow modes may lack the ocean that the last section has.
        const Vector3 up = place.direction / norm(place.direction);
        const double top = sections.back().surface(up, place.below_solid);
        const Vector3 x = std::max((1 - 1e-9) * top - place.depth, 0.) * up;
        std::vector<std::optional<SectionFields::Point>> points;
        for (const SectionFields &section : sections)
          points.push_back(section.locate(x));
        const std::optional<SectionFields::Point> point = points.back();
        if (!point || place.depth > top)
          return {};
        const auto singlets = [this, points](const bool conjugated)
        {
          return [=](const int group)
          {
            const auto &[section, field] = places[group];
            const std::optional<SectionFields::Point> &own = points[section];
            return std::vector{own ? sections[section].value(*field, *own, conjugated) : Singlet()};
          };
        };
        return Probe{norm(x),         point->gravity,  4 * pi * G * point->density,
                     point->is_fluid, singlets(false), singlets(true)};
      }

      ComplexMatrix displacements(const std::vector<Vector3> &points,
                                  const bool on_surface,
                                  const int n_groups) const override
      {
        ComplexMatrix result(3 * points.size(), n_groups);
        for (const SectionFields &section : sections)
          for (std::size_t q = 0; q < points.size(); ++q)
          {
            const Vector3 &x = points[q];
            const std::optional<SectionFields::Point> point =
              section.locate(on_surface ? (1 - 1e-9) * section.surface(x, true) / norm(x) * x : x);
            for (const SectionFields::Field &field : section.fields)
              if (field.index < n_groups)
              {
                const std::array<Complex, 3> u =
                  point ? section.displacement(field, *point) : std::array<Complex, 3>();
                for (int i = 0; i < 3; ++i)
                  result(3 * q + i, field.index) = point ? u[i] : Complex(NAN, NAN);
              }
          }
        return result;
      }

    private:
      std::vector<SectionFields> sections;
      double G;
      std::vector<std::pair<std::size_t, const SectionFields::Field *>> places;
    };
  } // namespace

  // Beyond the surface the outermost cells go on.
  SectionFields::Point SectionFields::at(const double radius, const double latitude) const
  {
    Point point;
    point.in_south = is_mirrored && latitude < 0;
    const int n = unit_nodes.size(), n_rings = fluid.size(),
              ring =
                std::lower_bound(radii.begin() + 1, radii.end() - 1, radius) - radii.begin() - 1;
    const double width = (is_mirrored ? pi / 2 : pi) / n_sectors,
                 thickness = radii[ring + 1] - radii[ring],
                 along =
                   n_sectors - std::clamp(pi / 2 - (is_mirrored ? std::abs(latitude) : latitude),
                                          aside, pi - aside) /
                                 width;
    const int sector = std::clamp<int>(along, 0, n_sectors - 1);
    const auto outwards = lagrange(
                 unit_nodes, std::max((radius - radii[ring]) / thickness, ring == 0 ? aside : 0)),
               northwards = lagrange(unit_nodes, along - sector);
    point.first_node = (sector * n_rings + ring) * n * n;
    point.is_fluid = fluid[ring] != 0;

    // The derivatives of s and z along the radius and the latitude.
    double s_r = 0, z_r = 0, s_l = 0, z_l = 0;
    for (int a = 0; a < n * n; ++a)
    {
      const double *node = &nodes[per_node * static_cast<std::size_t>(point.first_node + a)];
      const double shape = point.shapes.emplace_back(outwards[a % n][0] * northwards[a / n][0]),
                   by_r = point.along_s.emplace_back(outwards[a % n][1] * northwards[a / n][0] /
                                                     thickness),
                   by_l =
                     point.along_z.emplace_back(outwards[a % n][0] * northwards[a / n][1] / width);
      point.s += shape * node[0];
      point.z += shape * node[1];
      point.density += shape * node[2];
      point.gravity += shape * node[3];
      s_r += by_r * node[0];
      z_r += by_r * node[1];
      s_l += by_l * node[0];
      z_l += by_l * node[1];
    }
    const double area = s_r * z_l - s_l * z_r;
    point.chart_gradients = {{{z_l / area, -s_l / area}, {-z_r / area, s_r / area}}};
    for (int a = 0; a < n * n; ++a)
    {
      const double by_r = point.along_s[a], by_l = point.along_z[a];
      point.along_s[a] = (by_r * z_l - by_l * z_r) / area;
      point.along_z[a] = (by_l * s_r - by_r * s_l) / area;
    }
    return point;
  }

  SectionFields::Point SectionFields::from_sphere(const Vector3 &x) const
  {
    Point point = at(norm(x), latitude_of(x));
    point.longitude = std::atan2(x.y, x.x);
    return point;
  }

  std::optional<SectionFields::Point> SectionFields::locate(const Vector3 &x) const
  {
    const double s = std::hypot(x.x, x.y), z = is_mirrored ? std::abs(x.z) : x.z,
                 top = radii.back();
    double radius = std::min(norm(x), top), latitude = std::atan2(z, s);
    Point point;
    for (int step = 0; step < most_newton_steps; ++step)
    {
      point = at(radius, latitude);
      const auto &[of_radius, of_latitude] = point.chart_gradients;
      const double rise = of_radius[0] * (s - point.s) + of_radius[1] * (z - point.z),
                   turn = of_latitude[0] * (s - point.s) + of_latitude[1] * (z - point.z);
      if (radius == top && rise > 1e-7 * top && std::abs(turn) < 3 * aside)
        return {};
      if ((std::abs(rise) < 1e-10 * top && std::abs(turn) < 3 * aside) ||
          norm(x) < 10 * aside * top)
        break;
      radius = std::clamp(radius + rise, radius / 2, top);
      latitude =
        std::clamp(latitude + std::clamp(turn, -0.3, 0.3), is_mirrored ? 0 : -pi / 2, pi / 2);
    }
    if (std::hypot(s - point.s, z - point.z) > 1e-4 * top)
      return {};
    point.in_south = is_mirrored && x.z < 0;
    point.longitude = std::atan2(x.y, x.x);
    return point;
  }

  double SectionFields::surface(const Vector3 &direction, const bool of_solid) const
  {
    const auto solid = std::find(fluid.rbegin(), fluid.rend(), 0);
    const double radius =
                   of_solid && solid != fluid.rend() ? radii[fluid.rend() - solid] : radii.back(),
                 wanted = is_mirrored ? std::abs(latitude_of(direction)) : latitude_of(direction);
    double latitude = wanted;
    Point point;
    for (int step = 0; step < most_newton_steps; ++step)
    {
      point = at(radius, latitude);
      const double miss = wanted - std::atan2(point.z, point.s);
      if (std::abs(miss) < 1e-10 || std::abs(wanted) > pi / 2 - 2 * aside)
        break;
      latitude = std::clamp(latitude + miss, is_mirrored ? 0 : -pi / 2, pi / 2);
    }
    return std::hypot(point.s, point.z);
  }

  std::array<Complex, 3> SectionFields::displacement(const Field &field, const Point &point) const
  {
    std::array<double, per_value> sums{};
    for (std::size_t a = 0; a < point.shapes.size(); ++a)
      for (int k = 0; k < per_value; ++k)
        sums[k] += point.shapes[a] * field.values[per_value * (point.first_node + a) + k];
    const Complex turn = std::polar(1., point.longitude);
    const auto u = [&, phase = std::polar(1., field.m * point.longitude)](const int k)
    { return phase * factor_of(k, field, point) * Complex(sums[k], sums[4 + k]); };
    return {turn.real() * u(0) - turn.imag() * u(1), turn.imag() * u(0) + turn.real() * u(1), u(2)};
  }

  ModeFields::Singlet SectionFields::value(const Field &field,
                                           const Point &point,
                                           const bool conjugated) const
  {
    // For u_s, u_phi, u_z and the potential: the derivatives along s, phi and z, and the value.
    std::array<std::array<Complex, 4>, 4> local{};
    for (std::size_t a = 0; a < point.shapes.size(); ++a)
      for (int k = 0; k < 4; ++k)
      {
        const float *values = &field.values[per_value * (point.first_node + a)];
        const Complex value(values[k], conjugated ? -values[4 + k] : values[4 + k]);
        local[k][0] += point.along_s[a] * value;
        local[k][2] += point.along_z[a] * value;
        local[k][3] += point.shapes[a] * value;
      }
    const double up = point.in_south ? -1 : 1;
    for (int k = 0; k < 4; ++k)
    {
      const Complex factor = std::polar(1., field.m * point.longitude) * factor_of(k, field, point);
      for (Complex &entry : local[k])
        entry *= factor;
      local[k][1] = Complex(0, field.m) * local[k][3] / point.s;
      local[k][2] *= up;
    }
    local[0][1] -= local[1][3] / point.s;
    local[1][1] += local[0][3] / point.s;

    const double c = std::cos(point.longitude), s = std::sin(point.longitude);
    const Matrix3 axes = {{{c, s, 0}, {-s, c, 0}, {0, 0, 1}}};
    ModeFields::Singlet result{};
    for (int part = 0; part < 2; ++part)
      for (int k = 0; k < 4; ++k)
      {
        const auto of = [&](const int j)
        { return part == 0 ? local[k][j].real() : local[k][j].imag(); };
        const Vector3 gradient = of(0) * axes[0] + of(1) * axes[1] + of(2) * axes[2];
        if (k == 3)
          result[part].potential_gradient = gradient;
        for (int i = 0; i < 3 && k < 3; ++i)
        {
          result[part].u[i] += axes[k][i] * of(3);
          result[part].gradient[i] += axes[k][i] * gradient;
        }
      }
    return result;
  }

  std::unique_ptr<ModeFields> axial_mode_fields(std::vector<SectionFields> sections, const double G)
  {
    return std::make_unique<AxialModeFields>(std::move(sections), G);
  }
} // namespace globemodes
