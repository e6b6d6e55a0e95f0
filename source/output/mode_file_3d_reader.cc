#include "mode_file_parts.h"

#include <globemodes/mesh/cell_locator.h>
#include <globemodes/model/sphere_map.h>

#include <numeric>

namespace globemodes
{
  namespace
  {
    using Hit = CellLocator::Hit;

    class StoredModes : public ModeFields
    {
    public:
      explicit StoredModes(const std::filesystem::path &file)
        : in(file)
        , degree(read_degree("degree", 1))
        , fluid_degree(std::min(read_degree("fluid_degree", 0), degree))
        , fluid(in.read<int>("cells/fluid"))
        , locator(read_locator())
      {
        mode_file::read_common(in, *this);
        rotation_rate = in.number("rotation_rate_per_s");
        extent = locator.extent();
        const std::vector<int> boundaries = in.read<int>("cells/boundary");
        in.require(boundaries.size() == 4 * fluid.size(), "cells/boundary");
        for (int i = 0; i < static_cast<int>(boundaries.size()); ++i)
        {
          if (boundaries[i] == mode_file::space)
            surface.push_back({i / 4, i % 4});
          if (boundaries[i] != mode_file::inside && fluid[i / 4] == 0)
            solid_surface.push_back({i / 4, i % 4});
        }
      }

      std::optional<Probe> probe(const Place &place) const override
      {
        std::optional<Hit> hit = locator.cast(
          place.direction, place.below_solid && !solid_surface.empty() ? solid_surface : surface);
        const double depth = place.depth - (place.below_solid ? 0 : ocean_depth(place.direction));
        if (hit && depth < -1e-9 * radius)
          return Probe{norm(hit->position), 0, 0, true, {}};
        if (hit && depth > 0)
        {
          const double top = norm(hit->position);
          hit =
            depth > top ? std::nullopt : locator.find((1 - depth / top) * hit->position, hit->cell);
        }
        if (!hit)
          return {};

        const auto singlets = std::make_shared<std::vector<Singlet>>(groups.size());
        for (int part = 0; part < (rotation_rate != 0 ? 2 : 1); ++part)
        {
          for_nodes("displacement", part, *hit, displacement_degree(hit->cell), 3,
                    [&](const int mode, const float *u, const double shape, const Vector3 &slope)
                    {
                      PointField &field = (*singlets)[mode][part];
                      for (int i = 0; i < 3; ++i)
                      {
                        field.u[i] += u[i] * shape;
                        field.gradient[i] += u[i] * slope;
                      }
                    });
          if (in.has("potential"))
            for_nodes("potential", part, *hit, degree, 1,
                      [&](const int mode, const float *potential, double, const Vector3 &slope)
                      { (*singlets)[mode][part].potential_gradient += *potential * slope; });
        }
        return Probe{
          norm(hit->position), material("cells/gravity", *hit),
          in.has("potential") ? 4 * pi * in.number("G") * material("cells/density", *hit) : 0,
          fluid[hit->cell] != 0,
          [singlets](const int group) { return std::vector<Singlet>{(*singlets)[group]}; }};
      }

      ComplexMatrix displacements(const std::vector<Vector3> &points,
                                  const bool on_surface,
                                  const int n_groups) const override
      {
        struct Stencil
        {
          std::vector<int> nodes;
          Matrix shapes;
        };
        std::vector<Stencil> stencils;
        int hint = 0;
        for (const Vector3 &x : points)
          if (const std::optional<Hit> hit = on_surface         ? locator.cast(x, surface)
                                             : norm(x) > extent ? std::nullopt
                                                                : locator.find(x, hint))
          {
            const int p = displacement_degree(hint = hit->cell);
            stencils.push_back({nodes_of("displacement", hint, p),
                                LagrangeSimplex::tetrahedron(p).values({hit->point})});
          }
          else
            stencils.emplace_back();

        ComplexMatrix result(3 * points.size(), n_groups);
        for (int mode = 0; mode < n_groups; ++mode)
          for (int part = 0; part < (rotation_rate != 0 ? 2 : 1); ++part)
          {
            const std::vector<float> u =
              in.read<float>(part == 0 ? "displacement" : "displacement_imag", {{mode, 1}});
            for (int row = 0; row < result.rows(); ++row)
            {
              const auto &[nodes, shapes] = stencils[row / 3];
              double sum = nodes.empty() ? NAN : 0;
              for (std::size_t a = 0; a < nodes.size(); ++a)
                sum += shapes(0, a) * u.at(3 * nodes[a] + row % 3);
              result(row, mode) += part == 0 ? Complex(sum) : Complex(0, sum);
            }
          }
        return result;
      }

    private:
      /// Of an ocean that is a load, and has no cells.
      double ocean_depth(const Vector3 &direction) const
      {
        if (!in.has("ocean_depth"))
          return 0;
        const std::vector<long> shape = in.shape("ocean_depth");
        in.require(shape.size() == 2 && shape[0] >= 6 && shape[1] == 2 * shape[0], "ocean_depth");
        const std::vector<double> depths = in.read<double>("ocean_depth");
        SphereMap map(shape[0]);
        std::copy(depths.begin(), depths.end(), map.values.data());
        return std::max(map.value(direction), 0.);
      }

      int read_degree(const std::string &name, const int least) const
      {
        const double value = in.number(name);
        in.require(value >= least && value <= LagrangeSimplex::max_degree, name);
        return value;
      }

      CellLocator read_locator() const
      {
        const int geometry_degree = read_degree("geometry_degree", 1);
        const std::vector<double> coordinates = in.read<double>("cells/nodes");
        in.require(!fluid.empty() &&
                     coordinates.size() ==
                       3 * fluid.size() * LagrangeSimplex::tetrahedron(geometry_degree).size(),
                   "cells/nodes");
        return {points_of(coordinates), geometry_degree};
      }

      int displacement_degree(const int cell) const
      {
        return fluid[cell] != 0 ? fluid_degree : degree;
      }

      std::vector<int> nodes_of(const std::string &field, const int cell, const int p) const
      {
        return in.read<int>("cells/" + field + "_nodes",
                            {{cell, 1}, {0, LagrangeSimplex::tetrahedron(p).size()}});
      }

      /// Calls add(mode, values, shape function, its gradient) for each mode and each node of the
      /// cell.
      void for_nodes(
        const std::string &field,
        const int part,
        const Hit &hit,
        const int p,
        const std::size_t n_components,
        const std::function<void(int, const float *, double, const Vector3 &)> &add) const
      {
        const LagrangeSimplex &basis = LagrangeSimplex::tetrahedron(p);
        const Matrix shapes = basis.values({hit.point});
        const std::array<Matrix, 3> slopes = basis.gradients({hit.point});
        const std::vector<int> nodes = nodes_of(field, hit.cell, p);
        const long n_modes = groups.size();
        for (int a = 0; a < basis.size(); ++a)
        {
          const std::vector<float> values =
            in.read<float>(part == 0 ? field : field + "_imag", {{0, n_modes}, {nodes[a], 1}});
          in.require(values.size() == n_components * n_modes, field);
          Vector3 slope;
          for (int d = 0; d < 3; ++d)
            slope += slopes[d](0, a) * hit.inverse_jacobian[d];
          for (int mode = 0; mode < n_modes; ++mode)
            add(mode, &values[n_components * mode], shapes(0, a), slope);
        }
      }

      double material(const std::string &name, const Hit &hit) const
      {
        const Matrix shapes =
          LagrangeSimplex::tetrahedron(mode_file::material_degree).values({hit.point});
        const std::vector<double> values =
          in.read<double>(name, {{hit.cell, 1}, {0, shapes.columns()}});
        return std::inner_product(shapes.data(), shapes.data() + shapes.size(), values.begin(), 0.);
      }

      H5Reader in;
      int degree, fluid_degree;
      std::vector<int> fluid;
      CellLocator locator;
      std::vector<std::array<int, 2>> surface, solid_surface;
    };
  } // namespace

  std::unique_ptr<ModeFields> mode_file::read_3d(const std::filesystem::path &file)
  {
    return std::make_unique<StoredModes>(file);
  }
} // namespace globemodes
