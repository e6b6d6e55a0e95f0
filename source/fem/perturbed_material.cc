#include <globemodes/base/error.h>
#include <globemodes/base/text.h>
#include <globemodes/fem/averaging_shells.h>
#include <globemodes/fem/perturbed_material.h>
#include <globemodes/mesh/cell_geometry.h>
#include <globemodes/mesh/mesh_shells.h>
#include <globemodes/model/averaged_field.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    using Kind = VolumeField::Kind;
    using Values = std::vector<std::optional<double>>;

    /// Where a point lies in the fields.
    struct Place
    {
      Vector3 direction;

      /// In the spherical planet, which decides whether a field's limits hold the point.
      double radius;

      /// The same with the lift of the relief, and the bounds that keep it on the cell's side of
      /// every interface.
      double lifted, least, most;
    };

    std::vector<Place> places_of(const MaterialSites &sites)
    {
      const TetMesh &mesh = sites.mesh;
      const MeshRegion &region = mesh.regions[mesh.cell_regions[sites.cell]];
      const auto [inner, outer] = radial_extent(mesh, sites.cell);
      const bool is_outermost = std::none_of(mesh.regions.begin(), mesh.regions.end(),
                                             [&](const MeshRegion &other)
                                             { return other.outer_radius > region.outer_radius; });
      const double margin = 1e-9 * outer, least = region.inner_radius + margin,
                   most = is_outermost ? HUGE_VAL : region.outer_radius - margin;
      std::vector<Place> places;
      for (std::size_t q = 0; q < sites.points.size(); ++q)
      {
        const Vector3 &x = sites.reference_position[q];
        const double radius = mesh.radius_is_linear
                                ? std::clamp(sites.radius[q], inner + margin, outer - margin)
                                : std::clamp(sites.radius[q] - margin, least, most);
        places.push_back(
          {norm(x) > 0 ? x / norm(x) : Vector3{0, 0, 1}, radius,
           std::clamp(radius + (sites.lift.empty() ? 0 : sites.lift[q]), least, most), least,
           most});
      }
      return places;
    }

    bool holds(const VolumeField &field, const Place &place)
    {
      return place.radius >= field.inner_radius && place.radius <= field.outer_radius;
    }

    /// By central differences. The part across the radius neglects the planet's deformation.
    Vector3 gradient(const AveragedField &field, const Place &place, const Vector3 &radius_gradient)
    {
      constexpr double step = 1e-5;
      const Vector3 &up = place.direction;
      const double r = place.lifted, below = std::max((1 - step) * r, place.least),
                   above = std::min((1 + step) * r, place.most);
      Vector3 result =
        (field.value(above, up) - field.value(below, up)) / (above - below) * radius_gradient;
      Vector3 across = cross(up, std::abs(up.z) < 0.7 ? Vector3{0, 0, 1} : Vector3{1, 0, 0});
      across = across / norm(across);
      for (const Vector3 &t : {across, cross(up, across)})
        result +=
          (field.value(r, up + step * t) - field.value(r, up - step * t)) / (2 * step * r) * t;
      return std::isfinite(norm(result)) ? result : Vector3();
    }

    class Perturbed : public Material
    {
    public:
      Perturbed(std::shared_ptr<const Material> material,
                const Perturbation &perturbation,
                const TetMesh &mesh,
                const std::vector<AveragingShell> &shells,
                const std::vector<double> &cuts)
        : reference(std::move(material))
        , perturbation(perturbation)
        , parts(this->perturbation.parts())
        , regions(mesh.regions)
      {
        for (const Perturbation::Part &part : parts)
        {
          fields.emplace_back(*part.field, shells, cuts);
          own_regions.push_back(region_of(part));
          for (const double limit : {part.field->inner_radius, part.field->outer_radius})
            if (limit > 0 && limit < shells.back().outer_radius)
              limits.push_back(limit);
        }
        std::sort(limits.begin(), limits.end());
      }

      bool is_fluid(const int region) const override { return reference->is_fluid(region); }

      bool jumps_between_cells() const override
      {
        bool jumps = reference->jumps_between_cells();
        for (std::size_t k = 0; k < parts.size(); ++k)
          jumps = jumps || (parts[k].quantity == MaterialQuantity::density &&
                            (fields[k].is_averaged() || !limits.empty()));
        return jumps;
      }

      bool jumps_inside_cells(const int region) const override
      {
        const MeshRegion &shell = regions[region];
        const auto is_inside = [&](const double limit) {
          return shell.outer_radius == 0 ||
                 (limit > shell.inner_radius && limit < shell.outer_radius);
        };
        return reference->jumps_inside_cells(region) ||
               std::any_of(limits.begin(), limits.end(), is_inside);
      }

      LineRule radial_rule(const double inner, const double outer, const int n) const override
      {
        std::vector<double> ends = limits;
        ends.push_back(outer);
        const double thickness = outer - inner;
        LineRule rule;
        double from = inner;
        for (const double end : ends)
          if (const double to = std::min(end, outer); to - from > 1e-9 * thickness)
          {
            const double share = (to - from) / thickness;
            const LineRule part = reference->radial_rule(from, to, points_for_part(n, share));
            for (std::size_t k = 0; k < part.points.size(); ++k)
            {
              rule.points.push_back((from - inner) / thickness + share * part.points[k]);
              rule.weights.push_back(share * part.weights[k]);
            }
            from = to;
          }
        return rule;
      }

      std::vector<MaterialPoint> evaluate(const MaterialSites &sites) const override
      {
        std::vector<MaterialPoint> points = reference->evaluate(sites);
        const int region = sites.mesh.cell_regions[sites.cell];
        const std::vector<Place> places = places_of(sites);
        Values values;
        for (std::size_t q = 0; q < points.size(); ++q)
        {
          MaterialPoint &point = points[q];
          sample(places[q], region, false, values);
          // check() has seen a formula finite all round such a point.
          for (std::optional<double> &value : values)
            if (value && !std::isfinite(*value))
              value.reset();
          const PointChange found = change(point, places[q], region, values);
          Vector3 more;
          for (std::size_t k = 0; k < parts.size() && is_fluid(region); ++k)
            if (parts[k].quantity == MaterialQuantity::density && holds(*parts[k].field, places[q]))
              more += parts[k].weight *
                      gradient_change(fields[k], point, places[q], sites.radius_gradient[q]);
          point.density_gradient += more;
          found.apply_to(point);
        }
        return points;
      }

      /**
       * Refuses what is no material, as given or as averaged, and marks the parts that it meets in
       * a solid. Returns the fluid's variation.
       */
      double check(const MaterialSites &sites, std::vector<bool> &meets_solid) const
      {
        const std::vector<MaterialPoint> points = reference->evaluate(sites);
        const int region = sites.mesh.cell_regions[sites.cell];
        const std::vector<Place> places = places_of(sites);
        double variation = 0;
        Values values;
        for (std::size_t q = 0; q < points.size(); ++q)
        {
          Place place = places[q];
          PointChange found;
          for (const bool as_given : {true, false})
          {
            sample(place, region, as_given, values);
            found = change(points[q], place, region, values);
            if (const std::optional<Unphysical> fault =
                  unphysical(found, points[q], is_fluid(region)))
              throw InputError(fault->message(parts, values, place.radius * place.direction));
          }
          for (std::size_t k = 0; k < parts.size(); ++k)
            meets_solid[k] = meets_solid[k] || (values[k] && !is_fluid(region));
          if (is_fluid(region))
          {
            const Vector3 n = place.direction;
            place.direction = {n.y, 0.8 * n.z - 0.6 * n.x, 0.6 * n.z + 0.8 * n.x};
            sample(place, region, false, values);
            variation =
              std::fmax(variation, std::abs(found.ratios[0] -
                                            change(points[q], place, region, values).ratios[0]));
          }
        }
        return variation;
      }

      std::vector<std::string> description() const
      {
        std::vector<std::string> lines;
        for (std::size_t k = 0; k < parts.size(); ++k)
          if (parts[k].weight == 1)
            lines.push_back(fields[k].describe());
        return lines;
      }

    private:
      /// The index of the one region that a part changes, or -1.
      int region_of(const Perturbation::Part &part) const
      {
        if (part.anisotropy == nullptr || part.anisotropy->region.empty())
          return -1;
        std::vector<std::string> known;
        for (const MeshRegion &region : regions)
        {
          const std::string tag = std::to_string(region.tag), &wanted = part.anisotropy->region;
          if (wanted == tag || wanted == lower_case(region.name))
            return known.size();
          known.push_back(region.name.empty() ? tag : region.name);
        }
        throw InputError(part.field->origin + ": the mesh has no such region; it has " +
                         join(known, ", "));
      }

      void sample(const Place &place, const int region, const bool as_given, Values &values) const
      {
        values.assign(parts.size(), std::nullopt);
        for (std::size_t k = 0; k < parts.size(); ++k)
          if (const VolumeField &given = *parts[k].field;
              holds(given, place) && (own_regions[k] < 0 || own_regions[k] == region) &&
              !(parts[k].needs_solid() && is_fluid(region)))
            values[k] = as_given && given.value ? given.value(place.lifted * place.direction)
                                                : fields[k].value(place.lifted, place.direction);
      }

      PointChange change(const MaterialPoint &point,
                         const Place &place,
                         const int region,
                         const Values &values) const
      {
        return perturbation.change(point, place.lifted * place.direction, parts, values,
                                   is_fluid(region));
      }

      /// What one field adds to the gradient of a fluid's density.
      static Vector3 gradient_change(const AveragedField &field,
                                     const MaterialPoint &point,
                                     const Place &place,
                                     const Vector3 &radius_gradient)
      {
        const Kind kind = field.given().kind;
        const Vector3 slope = gradient(field, place, radius_gradient);
        if (kind != Kind::relative)
          return slope - (kind == Kind::total ? point.density_gradient : Vector3());
        const double value = field.value(place.lifted, place.direction);
        return point.density * slope + (std::isfinite(value) ? value : 0) * point.density_gradient;
      }

      std::shared_ptr<const Material> reference;
      Perturbation perturbation;

      /// Its parts, and for each the averaged field and what region_of() gives.
      std::vector<Perturbation::Part> parts;
      std::vector<AveragedField> fields;
      std::vector<int> own_regions;

      std::vector<MeshRegion> regions;

      /// The radii inside the mesh at which a field ends, ascending.
      std::vector<double> limits;
    };

    /// The sites at the nodes of a cell's undeformed shape, without derivatives.
    MaterialSites sites_at(const TetMesh &mesh,
                           const int cell,
                           const std::vector<Barycentric> &points,
                           const Matrix &shapes)
    {
      const std::size_t n = points.size();
      MaterialSites sites{mesh,
                          cell,
                          points,
                          std::vector<Vector3>(n),
                          {},
                          std::vector<Vector3>(n),
                          std::vector<Matrix3>(n)};
      const Vector3 *nodes = undeformed_nodes(mesh, cell);
      for (std::size_t q = 0; q < n; ++q)
      {
        for (int a = 0; a < shapes.columns(); ++a)
          sites.reference_position[q] += shapes(q, a) * nodes[a];
        sites.radius.push_back(norm(sites.reference_position[q]));
      }
      return sites;
    }
  } // namespace

  std::vector<AveragingShell> averaging_shells(const TetMesh &mesh, const int element_degree)
  {
    std::vector<AveragingShell> shells;
    for (const MeshShell &shell : mesh_shells(mesh))
      shells.push_back({shell.inner_radius, shell.outer_radius,
                        static_cast<int>(std::lround(harmonics_per_subdivision(element_degree) *
                                                     shell.subdivisions)),
                        element_degree + 3});
    return shells;
  }

  PerturbedMaterial perturb(std::shared_ptr<const Material> reference,
                            const Perturbation &perturbation,
                            const TetMesh &mesh,
                            const int element_degree,
                            const std::vector<double> &cuts)
  {
    const auto material = std::make_shared<Perturbed>(std::move(reference), perturbation, mesh,
                                                      averaging_shells(mesh, element_degree), cuts);

    PerturbedMaterial result{material, material->description()};
    const std::vector<Barycentric> points =
      LagrangeSimplex::tetrahedron(mesh.n_cells() < 2000 ? 6 : element_degree + 1).points();
    const Matrix shapes = LagrangeSimplex::tetrahedron(mesh.geometry_degree).values(points);
    const std::vector<Perturbation::Part> parts = perturbation.parts();
    std::vector<bool> meets_solid(parts.size());
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      result.fluid_density_variation =
        std::max(result.fluid_density_variation,
                 material->check(sites_at(mesh, cell, points, shapes), meets_solid));
    // A radial model's shells were checked as they were read, and a rank's part of a stored mesh
    // need not have every region.
    for (std::size_t k = 0; k < parts.size() && cuts.empty() && !mesh.whole; ++k)
      if (parts[k].quantity > MaterialQuantity::vs && !meets_solid[k])
        throw InputError(parts[k].field->origin +
                         ": the mesh has no solid there, and only a solid is anisotropic");
    return result;
  }
} // namespace globemodes
