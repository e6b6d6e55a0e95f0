// Modes on a mesh for the report. Their motion on the ground is expanded in vector harmonics,
//
//   u = sum of U Y up + V B - W up x B,   Y = P_l^|m| exp(i m phi),   B = grad Y / sqrt(l (l + 1)),
//
// from which the page draws it as it draws radial modes. A cut through the axis is sampled.

#include "mode_file_parts.h"
#include "report_data.h"

#include <globemodes/base/quadrature.h>
#include <globemodes/base/spherical_harmonics.h>
#include <globemodes/output/report.h>

#include <algorithm>
#include <map>
#include <numeric>

namespace globemodes
{
  namespace
  {
    using namespace report;

    /// The maps of modes on a meridional section go this far beyond their highest degree.
    constexpr int axial_degrees = 16, highest_axial_degree = 64;

    /// Up, north and east; or U, V and W.
    using Triple = std::array<Complex, 3>;

    Triple local_parts(const Matrix3 &axes, const Complex *u)
    {
      Triple parts{};
      for (int c = 0; c < 3; ++c)
        parts[c] = axes[c].x * u[0] + axes[c].y * u[1] + axes[c].z * u[2];
      return parts;
    }

    /// Gauss's latitudes, on which harmonics up to some degree are found exactly.
    class Parallels
    {
    public:
      explicit Parallels(const int degree)
        : degree(degree)
        , rule(gauss_rule(degree + 1))
        , table(static_cast<std::size_t>(size()) * size() * size())
      {
        SphericalHarmonics harmonics(degree);
        for (int row = 0; row < size(); ++row)
        {
          harmonics.evaluate(direction(row, 0));
          const Matrix3 axes = local_axes(direction(row, 0));
          for (int m = 0; m <= degree; ++m)
            for (int l = m; l <= degree; ++l)
            {
              const double weight = 4 * pi * rule.weights[row] / (m > 0 ? std::sqrt(2.) : 1),
                           k = std::sqrt(std::max(l * (l + 1.), 1.));
              table[place(l, m) + row] =
                weight * Vector3{harmonics.value(l, m), dot(harmonics.gradient(l, m), axes[1]) / k,
                                 dot(harmonics.gradient(l, -m), axes[2]) / k};
            }
        }
      }

      int size() const { return degree + 1; }
      double colatitude(const int row) const { return std::acos(2 * rule.points[row] - 1); }

      Vector3 direction(const int row, const double longitude) const
      {
        return direction_at(90 - colatitude(row) * 180 / pi, longitude * 180 / pi);
      }

      /// Sets U, V and W of one order, at l (l + 1) + m, from its motion on each parallel.
      void analyse(const int m, const std::vector<Triple> &motion, std::vector<Triple> &all) const
      {
        const Complex turn(0, m < 0 ? 1 : -1);
        for (int l = std::abs(m); l <= degree; ++l)
        {
          Complex up, north_slope, east_slope, north_twist, east_twist;
          for (int row = 0; row < size(); ++row)
          {
            const Vector3 &y = table[place(l, std::abs(m)) + row];
            up += y.x * motion[row][0];
            north_slope += y.y * motion[row][1];
            east_slope += y.y * motion[row][2];
            north_twist += y.z * motion[row][1];
            east_twist += y.z * motion[row][2];
          }
          all[l * (l + 1) + m] = {up, north_slope + turn * east_twist,
                                  east_slope - turn * north_twist};
        }
      }

      std::vector<Triple> zeros() const
      {
        return std::vector<Triple>(static_cast<std::size_t>(size()) * size());
      }

      const int degree;

    private:
      std::size_t place(const long l, const long m) const { return (m * size() + l) * size(); }

      LineRule rule;

      /// The weight times Y, B's northward part, and its eastward part over i, at longitude 0.
      std::vector<Vector3> table;
    };

    /// The harmonics that count: their places, and the real and imaginary parts of U, V and W.
    Json harmonics_json(const std::vector<Triple> &all, const double least = least_harmonic)
    {
      const auto power = [](const Triple &t)
      { return std::norm(t[0]) + std::norm(t[1]) + std::norm(t[2]); };
      double largest = 0;
      for (const Triple &triple : all)
        largest = std::max(largest, power(triple));
      std::vector<int> places;
      std::vector<double> parts;
      for (std::size_t k = 0; k < all.size(); ++k)
        if (power(all[k]) > least * least * largest)
        {
          places.push_back(k);
          for (const Complex z : all[k])
            parts.insert(parts.end(), {z.real(), z.imag()});
        }
      std::adjacent_difference(places.begin(), places.end(), places.begin());
      return {{"steps", places}, {"parts", packed(parts)}};
    }

    /// The ground's shape in km, as the U of harmonics, less its mean radius.
    Json ground_json(std::vector<Triple> radius)
    {
      const double mean = radius[0][0].real() / std::sqrt(4 * pi);
      radius[0] = {};
      for (Triple &triple : radius)
        triple[0] = std::abs(triple[0]) > 1e-5 * mean ? triple[0] / 1e3 : 0;
      return {{"radius_km", mean / 1e3}, {"relief", harmonics_json(radius, 1e-4)}};
    }

    /// `u` has three rows for each of section_points(). Adds the cuts that the page can hold.
    void add_cuts(const ComplexMatrix &u, const double extent, Json &pictures)
    {
      const std::vector<Vector3> points = section_points(extent);
      std::string mask;
      std::vector<std::pair<int, Matrix3>> inside;
      for (int i = 0; i < static_cast<int>(points.size()); ++i)
      {
        mask += std::isnan(u(3 * i, 0).real()) ? '0' : '1';
        if (mask.back() == '1')
          inside.emplace_back(3 * i, local_axes(points[i]));
      }
      Json cuts = Json::array();
      for (std::size_t size = 0;
           static_cast<int>(cuts.size()) < u.columns() && size < picture_budget;)
      {
        // The imaginary parts follow the real ones, unless they are all zero.
        std::vector<double> real, imaginary;
        for (const auto &[row, axes] : inside)
          for (const Complex z : local_parts(axes, &u(row, cuts.size())))
          {
            real.push_back(z.real());
            imaginary.push_back(z.imag());
          }
        if (std::any_of(imaginary.begin(), imaginary.end(), [](const double y) { return y != 0; }))
          real.insert(real.end(), imaginary.begin(), imaginary.end());
        size += size_of(cuts.emplace_back(packed(real, 1)));
      }
      pictures["section"] = {{"size", section_size},
                             {"extent_km", extent / 1e3},
                             {"mask", mask},
                             {"cuts", std::move(cuts)}};
    }

    Json mesh_pictures(const mode_file::MeshShapes &shapes, const int n_modes)
    {
      const Parallels parallels(shapes.surface_degree);
      const int degree = parallels.degree, n_rows = parallels.size(), n_columns = 2 * degree + 1;
      std::vector<Vector3> directions;
      std::vector<Matrix3> axes;
      for (int row = 0; row < n_rows; ++row)
        for (int column = 0; column < n_columns; ++column)
          axes.push_back(local_axes(
            directions.emplace_back(parallels.direction(row, 2 * pi * column / n_columns))));
      ComplexMatrix fourier(n_columns, n_columns);
      for (int m = -degree; m <= degree; ++m)
        for (int column = 0; column < n_columns; ++column)
          fourier(degree + m, column) =
            std::polar(1. / n_columns, -2 * pi * m * column / n_columns);

      const auto analysed = [&](const std::function<Triple(int point)> &motion_at)
      {
        ComplexMatrix grid(n_columns, 3 * n_rows);
        for (int point = 0; point < n_rows * n_columns; ++point)
        {
          const Triple motion = motion_at(point);
          for (int c = 0; c < 3 && !std::isnan(motion[0].real()); ++c)
            grid(point % n_columns, 3 * (point / n_columns) + c) = motion[c];
        }
        const ComplexMatrix orders = product(fourier, grid);
        std::vector<Triple> all = parallels.zeros(), motion(n_rows);
        for (int m = -degree; m <= degree; ++m)
        {
          for (int k = 0; k < 3 * n_rows; ++k)
            motion[k / 3][k % 3] = orders(degree + m, k);
          parallels.analyse(m, motion, all);
        }
        return all;
      };

      std::vector<double> radii;
      const ComplexMatrix u = shapes.on_ground(directions, n_modes, radii);
      Json maps = Json::array();
      for (std::size_t size = 0; static_cast<int>(maps.size()) < n_modes && size < picture_budget;)
        size += size_of(maps.emplace_back(harmonics_json(analysed(
          [&](const int point) { return local_parts(axes[point], &u(3 * point, maps.size())); }))));
      Json pictures = {
        {"kind", "sampled"},
        {"degree", degree},
        {"ground", ground_json(analysed([&](const int point) { return Triple{radii[point]}; }))},
        {"maps", std::move(maps)}};
      add_cuts(shapes.inside(section_points(shapes.extent), n_modes), shapes.extent, pictures);
      return pictures;
    }

    /// Modes that go as exp(i m phi) need sampling on one meridian alone.
    ComplexMatrix turned(const ModeFields &fields,
                         const std::vector<Mode> &modes,
                         const std::vector<Vector3> &points,
                         const int n_modes)
    {
      std::map<std::pair<long, long>, int> numbers;
      std::vector<Vector3> on_meridian;
      std::vector<int> rows;
      const double grain = 1e-10 * fields.extent;
      for (const Vector3 &x : points)
      {
        const double s = std::hypot(x.x, x.y);
        const auto [entry, is_new] =
          numbers.try_emplace({std::lround(s / grain), std::lround(x.z / grain)}, numbers.size());
        if (is_new)
          on_meridian.push_back({s, 0, x.z});
        rows.push_back(3 * entry->second);
      }
      const ComplexMatrix u = fields.displacements(on_meridian, false, n_modes);
      ComplexMatrix result(3 * points.size(), n_modes);
      for (int i = 0; i < static_cast<int>(points.size()); ++i)
      {
        const double phi = std::atan2(points[i].y, points[i].x), c = std::cos(phi),
                     s = std::sin(phi);
        for (int k = 0; k < n_modes; ++k)
        {
          const Complex wave = std::polar(1., modes[k].label.m * phi), *v = &u(rows[i], k);
          result(3 * i, k) = wave * (c * v[0] - s * v[1]);
          result(3 * i + 1, k) = wave * (s * v[0] + c * v[1]);
          result(3 * i + 2, k) = wave * v[2];
        }
      }
      return result;
    }

    double ground_radius(const ModeFields &fields, const Vector3 &direction)
    {
      const auto radius = [&](const bool below_solid)
      {
        const std::optional<ModeFields::Probe> probe = fields.probe({direction, 0, below_solid});
        return probe ? probe->radius : fields.radius;
      };
      const double top = radius(false), floor = radius(true);
      return floor > mode_file::least_sea_floor * top ? floor : top;
    }

    /// Those of a planet that is symmetric about z.
    mode_file::MeshShapes axial_shapes(const std::filesystem::path &file, const int n_modes)
    {
      const std::shared_ptr<const ModeFields> fields = read_mode_file(file);
      const std::vector<Mode> modes = read_mode_table(file);
      int degree = 0;
      for (int k = 0; k < n_modes; ++k)
      {
        const std::string &label = modes[k].label.label;
        degree = std::max({degree, std::abs(modes[k].label.m),
                           std::atoi(label.c_str() + (label.find_last_not_of("0123456789") + 1))});
      }
      return {fields->extent, std::min(degree + axial_degrees, highest_axial_degree),
              [=](const std::vector<Vector3> &directions, const int n, std::vector<double> &radii)
              {
                std::vector<Vector3> points;
                for (std::size_t i = 0; i < directions.size(); ++i)
                {
                  radii.push_back(i > 0 && directions[i].z == directions[i - 1].z
                                    ? radii.back()
                                    : ground_radius(*fields, directions[i]));
                  points.push_back((1 - 1e-7) * radii.back() * directions[i]);
                }
                return turned(*fields, modes, points, n);
              },
              [=](const std::vector<Vector3> &points, const int n)
              { return turned(*fields, modes, points, n); }};
    }
  } // namespace

  std::string stored_pictures(const std::filesystem::path &file, const int n_modes)
  {
    if (n_modes == 0)
      return "";
    const H5Reader in(file);
    const std::string kind = in.text("kind");
    if (kind == "radial" || kind == "coupled")
      return text_of(expansions(in, n_modes));
    const int n = std::min(n_modes, most_pictured_modes);
    return text_of(mesh_pictures(
      kind == "axial" ? axial_shapes(file, n) : mode_file::read_mesh_shapes(file), n));
  }
} // namespace globemodes
