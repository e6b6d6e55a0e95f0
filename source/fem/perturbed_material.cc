#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/fem/perturbed_material.h>
#include <globemodes/mesh/cell_geometry.h>
#include <globemodes/mesh/mesh_shells.h>
#include <globemodes/model/averaged_field.h>
#include <globemodes/model/voigt.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    using Kind = VolumeField::Kind;
    constexpr int density = 0, vp = 1, vs = 2;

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

    /// The new value over the old.
    double ratio(const Kind kind, const double value, const double old)
    {
      return kind == Kind::relative ? 1 + value : (kind == Kind::absolute ? 1 : 0) + value / old;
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
        , regions(mesh.regions)
      {
        for (int i = 0; i < 3; ++i)
          if (const std::optional<VolumeField> &field = perturbation.fields[i])
          {
            fields[i].emplace(*field, shells, cuts);
            for (const double limit : {field->inner_radius, field->outer_radius})
              if (limit > 0 && limit < shells.back().outer_radius)
                limits.push_back(limit);
          }
        if (perturbation.direction)
        {
          along =
            std::make_unique<Perturbed>(reference, *perturbation.direction, mesh, shells, cuts);
          limits.insert(limits.end(), along->limits.begin(), along->limits.end());
        }
        std::sort(limits.begin(), limits.end());
      }

      bool is_fluid(const int region) const override { return reference->is_fluid(region); }

      bool jumps_between_cells() const override
      {
        return reference->jumps_between_cells() || (along && along->jumps_between_cells()) ||
               (fields[density] && (fields[density]->is_averaged() || !limits.empty()));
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
        const bool fluid = is_fluid(sites.mesh.cell_regions[sites.cell]);
        const std::vector<Place> places = places_of(sites);
        for (std::size_t q = 0; q < points.size(); ++q)
        {
          MaterialPoint &point = points[q];
          std::array<double, 3> factors = ratios(point, places[q], fluid, false);
          // check() has seen a formula finite all round such a point.
          for (double &factor : factors)
            factor = std::isfinite(factor) ? factor : 1;
          if (fluid)
            point.density_gradient += gradient_change(point, places[q], sites.radius_gradient[q]);
          scale_material(factors, point);
        }
        return points;
      }

      /// Refuses what is no material, as given or as averaged. Returns the fluid's variation.
      double check(const MaterialSites &sites) const
      {
        const std::vector<MaterialPoint> points = reference->evaluate(sites);
        const bool fluid = is_fluid(sites.mesh.cell_regions[sites.cell]);
        const std::vector<Place> places = places_of(sites);
        double variation = 0;
        for (std::size_t q = 0; q < points.size(); ++q)
        {
          const Place &place = places[q];
          for (const bool as_given : {true, false})
            check_point(points[q], ratios(points[q], place, fluid, as_given), place, fluid);
          if (fluid)
          {
            const Vector3 &n = place.direction;
            Place turned = place;
            turned.direction = {n.y, 0.8 * n.z - 0.6 * n.x, 0.6 * n.z + 0.8 * n.x};
            variation =
              std::fmax(variation, std::abs(ratios(points[q], place, true, false)[density] -
                                            ratios(points[q], turned, true, false)[density]));
          }
        }
        return variation;
      }

      std::vector<std::string> description() const
      {
        std::vector<std::string> lines;
        for (const std::optional<AveragedField> &field : fields)
          if (field)
            lines.push_back(field->describe());
        return lines;
      }

    private:
      /// The new density, vp and vs over the old.
      std::array<double, 3> ratios(const MaterialPoint &point,
                                   const Place &place,
                                   const bool fluid,
                                   const bool as_given) const
      {
        std::array<std::optional<double>, 3> values;
        for (int i = 0; i < (fluid ? 2 : 3); ++i)
          if (const std::optional<AveragedField> &field = fields[i];
              field && holds(field->given(), place))
            values[i] = as_given && field->given().value
                          ? field->given().value(place.lifted * place.direction)
                          : field->value(place.lifted, place.direction);
        std::array<double, 3> result = perturbation.ratios(point, values, fluid);
        if (along && perturbation.step != 0)
        {
          const std::array<double, 3> more = along->ratios(point, place, fluid, as_given);
          for (int i = 0; i < 3; ++i)
            result[i] += perturbation.step * (more[i] - 1);
        }
        return result;
      }

      /// What is added to the gradient of a fluid's density.
      Vector3 gradient_change(const MaterialPoint &point,
                              const Place &place,
                              const Vector3 &radius_gradient) const
      {
        const Vector3 more =
          along ? perturbation.step * along->gradient_change(point, place, radius_gradient)
                : Vector3();
        const std::optional<AveragedField> &field = fields[density];
        if (!field || !holds(field->given(), place))
          return more;
        const Kind kind = field->given().kind;
        const Vector3 slope = gradient(*field, place, radius_gradient);
        if (kind != Kind::relative)
          return more + slope - (kind == Kind::total ? point.density_gradient : Vector3());
        const double value = field->value(place.lifted, place.direction);
        return more + point.density * slope +
               (std::isfinite(value) ? value : 0) * point.density_gradient;
      }

      void check_point(MaterialPoint point,
                       const std::array<double, 3> &ratios,
                       const Place &place,
                       const bool fluid) const
      {
        const auto refuse = [&](const int wanted, const std::string &cause)
        {
          std::string origin = "Derivative";
          for (const int i : {density, vp, vs, wanted})
            origin = fields[i] ? fields[i]->given().origin : origin;
          throw InputError(format("%s: at %s, radius %.6g km, which is %s, %s", origin.c_str(),
                                  place_text(place.direction).c_str(), place.radius / 1e3,
                                  position_text(place.radius * place.direction).c_str(),
                                  cause.c_str()));
        };
        const std::array<const char *, 3> names = {"the density", "vp", "vs"};
        for (const int i : {vs, vp, density})
          if (!std::isfinite(ratios[i]))
            refuse(i, "the formula has no finite value");
          else if (ratios[i] <= 0)
            refuse(i, format("%s changes by %.4g%% and is no longer positive; if the values are in "
                             "per cent, write unit=percent after them",
                             names[i], 100 * (ratios[i] - 1)));
        scale_material(ratios, point);
        if (!fluid && !is_positive_definite(point.stiffness.voigt))
          refuse(ratios[vs] * ratios[vp] > 1 ? vs : vp,
                 format("vp changes by %.4g%% and vs by %.4g%%, which makes the bulk modulus "
                        "negative; vp must exceed 1.155 vs",
                        100 * (ratios[vp] - 1), 100 * (ratios[vs] - 1)));
      }

      std::shared_ptr<const Material> reference;
      std::array<std::optional<AveragedField>, 3> fields;
      Perturbation perturbation;
      std::unique_ptr<const Perturbed> along;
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

  std::array<double, 3> Perturbation::ratios(const MaterialPoint &point,
                                             const std::array<std::optional<double>, 3> &values,
                                             const bool fluid) const
  {
    const auto [kappa, mu] = voigt_averages(point.stiffness.voigt);
    const std::array<double, 3> old = {point.density,
                                       std::sqrt((kappa + 4 * mu / 3) / point.density),
                                       std::sqrt(std::abs(mu) / point.density)};
    std::array<double, 3> result = {1, 1, 1};
    for (int i = 0; i < (!fluid ? 3 : is_solid_only ? 0 : 2); ++i)
    {
      const std::optional<VolumeField> &given = fields[i];
      if (const std::optional<double> &value = values[i]; given && value)
        result[i] = ratio(given->kind, *value, old[i]);
    }
    result[density] += density_from_vs == 0 ? 0 : density_from_vs * (result[vs] - 1);
    result[vp] += vp_from_vs == 0 ? 0 : vp_from_vs * (result[vs] - 1);
    return result;
  }

  void scale_material(const std::array<double, 3> &ratios, MaterialPoint &point)
  {
    VoigtMatrix &c = point.stiffness.voigt;
    const auto [kappa, mu] = voigt_averages(c);
    const double shear = ratios[density] * ratios[vs] * ratios[vs],
                 extra = (ratios[density] * ratios[vp] * ratios[vp] - shear) * (kappa + 4 * mu / 3);
    for (int i = 0; i < 6; ++i)
      for (int j = 0; j < 6; ++j)
        c[i][j] = shear * c[i][j] + (i < 3 && j < 3 ? extra : 0);
    point.density *= ratios[density];
  }

  PerturbedMaterial perturb(std::shared_ptr<const Material> reference,
                            const Perturbation &perturbation,
                            const TetMesh &mesh,
                            const int element_degree,
                            const std::vector<double> &cuts)
  {
    std::vector<AveragingShell> shells;
    for (const MeshShell &shell : mesh_shells(mesh))
      shells.push_back({shell.inner_radius, shell.outer_radius,
                        static_cast<int>(std::lround(harmonics_per_subdivision(element_degree) *
                                                     shell.subdivisions)),
                        element_degree + 3});
    const auto material =
      std::make_shared<Perturbed>(std::move(reference), perturbation, mesh, shells, cuts);

    PerturbedMaterial result{material, material->description()};
    const std::vector<Barycentric> points =
      LagrangeSimplex::tetrahedron(mesh.n_cells() < 2000 ? 6 : element_degree + 1).points();
    const Matrix shapes = LagrangeSimplex::tetrahedron(mesh.geometry_degree).values(points);
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      result.fluid_density_variation = std::max(
        result.fluid_density_variation, material->check(sites_at(mesh, cell, points, shapes)));
    return result;
  }
} // namespace globemodes
