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
        flattening = in.has_attribute("flattening") ? in.number("flattening") : 0;
        extent = locator.extent();
        duals = read_duals(file, groups.size());
        if (in.has("reference"))
        {
          exact_singlets = mode_file::read_eigenfunctions(in, "reference/");
          coefficients = in.read<float>("reference/coefficients");
        }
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
        for (int part = 0; part < (in.has("displacement_imag") ? 2 : 1); ++part)
        {
          const std::vector<PointField> fields =
            fields_at("", part == 0 ? "" : "_imag", groups.size(), *hit);
          for (std::size_t mode = 0; mode < groups.size(); ++mode)
            (*singlets)[mode][part] = fields[mode];
        }
        if (exact_singlets)
          correct(*hit, *singlets);
        return Probe{
          norm(hit->position), material("cells/gravity", *hit),
          in.has("potential") ? 4 * pi * in.number("G") * material("cells/density", *hit) : 0,
          fluid[hit->cell] != 0,
          [singlets](const int group) { return std::vector<Singlet>{(*singlets)[group]}; }};
      }

      // These three are those of MeshShapes.
      ComplexMatrix on_ground(const std::vector<Vector3> &directions,
                              const int n,
                              std::vector<double> &radii) const
      {
        const Faces &faces = ground();
        std::vector<std::optional<Hit>> hits;
        for (const Vector3 &direction : directions)
        {
          const std::optional<Hit> &hit = hits.emplace_back(locator.cast(direction, faces));
          radii.push_back(hit ? norm(hit->position) : radius);
        }
        return displacements_at(hits, n);
      }

      ComplexMatrix inside(const std::vector<Vector3> &points, const int n) const
      {
        std::vector<std::optional<Hit>> hits;
        int hint = 0;
        for (const Vector3 &x : points)
          if (const std::optional<Hit> &hit =
                hits.emplace_back(norm(x) > extent ? std::nullopt : locator.find(x, hint)))
            hint = hit->cell;
        return displacements_at(hits, n);
      }

      /// The surface has about degree^2 / 2 nodes for each face, and a wave needs three of them.
      int surface_degree() const
      {
        return std::clamp<int>(0.55 * degree * std::sqrt(surface.size() / 2.), 16, 64);
      }

    private:
      using Faces = std::vector<std::array<int, 2>>;

      /// The sea floor if there is an ocean, which toroidal modes do not move.
      const Faces &ground() const
      {
        const Vector3 ray = {0.48, 0.6, 0.64};
        const std::optional<Hit> top = locator.cast(ray, surface),
                                 floor = locator.cast(ray, solid_surface);
        return top && floor &&
                   norm(floor->position) > mode_file::least_sea_floor * norm(top->position)
                 ? solid_surface
                 : surface;
      }

      ComplexMatrix displacements_at(const std::vector<std::optional<Hit>> &hits,
                                     const int n_modes) const
      {
        struct Stencil
        {
          const int *nodes = nullptr;
          Matrix shapes;
        };
        const std::vector<int> all_nodes = in.read<int>("cells/displacement_nodes");
        const std::size_t n_per_cell = all_nodes.size() / fluid.size();
        const long n_nodes = in.shape("displacement").at(1);
        in.require(static_cast<int>(n_per_cell) >= LagrangeSimplex::tetrahedron(degree).size(),
                   "cells/displacement_nodes");
        std::vector<Stencil> stencils(hits.size());
        for (std::size_t i = 0; i < hits.size(); ++i)
          if (const std::optional<Hit> &hit = hits[i])
          {
            const int *nodes = &all_nodes[hit->cell * n_per_cell];
            stencils[i] = {
              nodes,
              LagrangeSimplex::tetrahedron(displacement_degree(hit->cell)).values({hit->point})};
            if (std::any_of(nodes, nodes + stencils[i].shapes.size(),
                            [&](const int node) { return node < 0 || node >= n_nodes; }))
              in.require(false, "cells/displacement_nodes");
          }

        ComplexMatrix result(3 * hits.size(), n_modes);
        const int n_parts = in.has("displacement_imag") ? 2 : 1;
        for (int mode = 0; mode < n_modes; ++mode)
          for (int part = 0; part < n_parts; ++part)
          {
            const std::vector<float> u =
              in.read<float>(part == 0 ? "displacement" : "displacement_imag", {{mode, 1}});
            in.require(static_cast<long>(u.size()) == 3 * n_nodes, "displacement");
            Complex *values = result.column(mode);
            for (const auto &[nodes, shapes] : stencils)
            {
              Vector3 sum = nodes != nullptr ? Vector3() : Vector3{NAN, NAN, NAN};
              for (int a = 0; a < shapes.columns(); ++a)
              {
                const float *at_node = &u[3L * nodes[a]];
                sum += shapes(0, a) * Vector3{at_node[0], at_node[1], at_node[2]};
              }
              for (int d = 0; d < 3; ++d)
                *values++ += part == 0 ? Complex(sum[d]) : Complex(0, sum[d]);
            }
          }
        return result;
      }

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

      /// The `n` stored vectors whose arrays have this prefix and suffix, at one point.
      std::vector<PointField> fields_at(const std::string &prefix,
                                        const std::string &suffix,
                                        const long n,
                                        const Hit &hit) const
      {
        std::vector<PointField> fields(n);
        for (const std::string field : {"displacement", "potential"})
        {
          const bool is_vector = field == "displacement";
          if (!is_vector && !in.has(field))
            break;
          const int p = is_vector ? displacement_degree(hit.cell) : degree;
          const LagrangeSimplex &basis = LagrangeSimplex::tetrahedron(p);
          const Matrix shapes = basis.values({hit.point});
          const std::array<Matrix, 3> slopes = basis.gradients({hit.point});
          const std::vector<int> nodes = nodes_of(field, hit.cell, p);
          const std::string name = (prefix + field).append(suffix);
          for (int a = 0; a < basis.size(); ++a)
          {
            const std::vector<float> values = in.read<float>(name, {{0, n}, {nodes[a], 1}});
            in.require(values.size() == (is_vector ? 3 : 1) * fields.size(), name);
            Vector3 slope;
            for (int d = 0; d < 3; ++d)
              slope += slopes[d](0, a) * hit.inverse_jacobian[d];
            for (long k = 0; k < n && !is_vector; ++k)
              fields[k].potential_gradient += values[k] * slope;
            for (long k = 0; k < 3 * n && is_vector; ++k)
            {
              fields[k / 3].u[k % 3] += values[k] * shapes(0, a);
              fields[k / 3].gradient[k % 3] += values[k] * slope;
            }
          }
        }
        return fields;
      }

      /// The same point of the same cell, in the spherical planet.
      Hit in_sphere(Hit hit) const
      {
        const LagrangeSimplex &basis =
          LagrangeSimplex::tetrahedron(read_degree("geometry_degree", 1));
        const std::vector<Vector3> nodes =
          points_of(in.read<double>("reference/cell_nodes", {{hit.cell, 1}}));
        const std::vector<double> radii = in.read<double>("reference/cell_radii", {{hit.cell, 1}});
        in.require(static_cast<int>(nodes.size()) == basis.size() && radii.size() == 2 &&
                     radii[0] < radii[1],
                   "reference");
        const Matrix shapes = basis.values({hit.point});
        const std::array<Matrix, 3> slopes = basis.gradients({hit.point});
        Vector3 x;
        Matrix3 t;
        for (int a = 0; a < basis.size(); ++a)
        {
          x += shapes(0, a) * nodes[a];
          for (int d = 0; d < 3; ++d)
            t[d] += slopes[d](0, a) * nodes[a];
        }
        for (int d = 0; d < 3; ++d)
          hit.inverse_jacobian[d] = cross(t[(d + 1) % 3], t[(d + 2) % 3]) / determinant(t);
        // A curved face strays a little from its sphere, and the point must stay on its own side.
        const double margin = 1e-9 * (radii[1] - radii[0]);
        hit.position = std::clamp(norm(x), radii[0] + margin, radii[1] - margin) * local_axes(x)[0];
        return hit;
      }

      /// Puts the exact radial singlets in the place of their images on the mesh.
      void correct(const Hit &hit, std::vector<Singlet> &singlets) const
      {
        const Hit there = in_sphere(hit);
        std::vector<PointField> errors = exact_singlets(there.position);
        const std::vector<PointField> images = fields_at("reference/", "", errors.size(), there);
        in.require(coefficients.size() == 2 * errors.size() * singlets.size(),
                   "reference/coefficients");
        for (std::size_t j = 0; j < errors.size(); ++j)
          add(-1, images[j], errors[j]);
        auto coefficient = coefficients.begin();
        for (Singlet &singlet : singlets)
          for (const PointField &error : errors)
            for (PointField &part : singlet)
              add(*coefficient++, error, part);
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
      Faces surface, solid_surface;

      /// Empty without the reference correction.
      mode_file::SingletsAt exact_singlets;
      std::vector<float> coefficients;
    };
  } // namespace

  ComplexMatrix read_duals(const std::filesystem::path &file, const int n_modes)
  {
    const H5Reader in(file);
    if (!in.has("modes/duals"))
      return {};
    const std::vector<double> parts = in.read<double>("modes/duals");
    ComplexMatrix duals(n_modes, n_modes);
    in.require(parts.size() == 2 * duals.size(), "modes/duals");
    for (std::size_t k = 0; k < duals.size(); ++k)
      duals(k / n_modes, k % n_modes) = {parts[2 * k], parts[2 * k + 1]};
    return duals;
  }

  mode_file::MeshShapes mode_file::read_mesh_shapes(const std::filesystem::path &file)
  {
    const auto modes = std::make_shared<const StoredModes>(file);
    return {modes->extent, modes->surface_degree(),
            [modes](const std::vector<Vector3> &directions, const int n, std::vector<double> &radii)
            { return modes->on_ground(directions, n, radii); },
            [modes](const std::vector<Vector3> &points, const int n)
            { return modes->inside(points, n); }};
  }

  std::unique_ptr<ModeFields> mode_file::read_3d(const std::filesystem::path &file)
  {
    return std::make_unique<StoredModes>(file);
  }
} // namespace globemodes
