#include <globemodes/base/quadrature.h>
#include <globemodes/model/averaged_field.h>
#include <globemodes/planet/mesh_needs.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    /// Of the relative change that a field makes, over the planet's volume.
    double mean_square_change(const VolumeField &field,
                              const MaterialQuantity quantity,
                              const RadialModel &model)
    {
      const double inner = field.inner_radius, outer = std::min(field.outer_radius, model.radius());
      const LineRule rule = gauss_rule(8);
      double sum = 0;
      for (std::size_t k = 0; k < rule.points.size() && inner < outer; ++k)
      {
        const double r = inner + (outer - inner) * rule.points[k];
        const RadialProperties p = model.properties(model.layer_at(r), r);
        const double old =
          field.kind == VolumeField::Kind::relative || quantity == MaterialQuantity::eta ? 1
          : quantity == MaterialQuantity::density
            ? p.density
            : std::sqrt((quantity >= MaterialQuantity::vs && quantity <= MaterialQuantity::vsh
                           ? p.mu()
                           : p.kappa() + 4 * p.mu() / 3) /
                        p.density);
        SphereMap map = field.on_sphere(r, 15);
        for (std::size_t i = 0; i < map.values.size(); ++i)
          map.values.data()[i] =
            map.values.data()[i] / old - (field.kind == VolumeField::Kind::total ? 1 : 0);
        if (const double square = map.mean_square(); std::isfinite(square))
          sum += 3 * r * r * (outer - inner) * rule.weights[k] * square;
      }
      return sum / std::pow(model.radius(), 3);
    }

    /// The highest degree of a mode that reaches this radius, whose waves must fit round it.
    int highest_degree_at(const RadialModel &model,
                          const double radius,
                          const std::vector<RadialMode> &modes)
    {
      const int layer = model.layer_at(radius);
      const RadialProperties p = model.properties(layer, radius);
      const double speed =
        std::sqrt((model.layers()[layer].fluid ? p.kappa() : p.mu()) / p.density);
      double degree = 0;
      for (const RadialMode &mode : modes)
        degree = std::max(degree, radius > 0.9 * model.radius()
                                    ? mode.l
                                    : std::min<double>(mode.l, 4 + 1.3 * from_mhz(mode.frequency) *
                                                                     radius / speed));
      return degree;
    }
  } // namespace

  // A change of shape acts as a few times its size in the moduli, through the gradients.
  double departure(const Planet &planet)
  {
    const RadialModel *model = planet.radial_model();
    const std::optional<Figure> &figure = planet.flattening();
    if (model == nullptr)
      return 0;
    double square = figure ? std::pow(2 * figure->ellipticity(model->radius()), 2) : 0;
    for (const Interface &interface : planet.layers().interfaces)
      square +=
        interface.relief ? 16 * interface.relief->variance / std::pow(model->radius(), 2) : 0;
    for (const Perturbation *change : planet.changes())
      for (const Perturbation::Part &part : change->parts())
        square +=
          (part.quantity == MaterialQuantity::density || part.anisotropy != nullptr ? 1 : 4) *
          std::pow(part.weight, 2) *
          mean_square_change(*part.field, part.quantity, *planet.meshed_model());
    return std::sqrt(square);
  }

  std::vector<MeshSphere> required_spheres(const Planet &planet)
  {
    std::vector<MeshSphere> spheres;
    for (const double radius : planet.radii_to_follow())
      spheres.push_back({radius, 1, true});
    const std::vector<Interface> &all = planet.layers().interfaces;
    for (std::size_t i = 0; i < all.size(); ++i)
      if (all[i].relief || (i > 0 && all[i - 1].relief) ||
          (i + 1 < all.size() && all[i + 1].relief))
        spheres.push_back({all[i].radius, 1, all[i].has_contrast});

    // A jump of a fluid's density is a term on faces.
    const RadialModel *model = planet.radial_model();
    if (const std::optional<Perturbation> &perturbation = planet.structure();
        model != nullptr && perturbation)
      if (const std::optional<VolumeField> &density =
            perturbation->field(MaterialQuantity::density))
        for (const double limit : {density->inner_radius, density->outer_radius})
        {
          const RadialLayer &layer = model->layers()[model->layer_at(limit)];
          const double margin = 1e-6 * model->radius();
          if (layer.fluid && limit > layer.inner_radius + margin &&
              limit < layer.outer_radius - margin)
            spheres.push_back({limit, 1, true});
        }
    return spheres;
  }

  // At first order a mode of degree l feels structure up to degree 2l. A part of it with a given
  // root mean square splits the mode by about 0.3 of that; relief h acts as a part h l / (2 r).
  int least_subdivisions(const Planet &planet,
                         const double radius,
                         const std::vector<RadialMode> &modes,
                         const double accuracy,
                         const int degree)
  {
    const RadialModel *model = planet.radial_model();
    if (model == nullptr)
      return 1;
    const int l = highest_degree_at(*model, radius, modes),
              felt = std::min(2 * l, highest_degree_kept);
    const double tolerance = accuracy / 0.3;
    int needed = 0;
    for (const Interface &interface : planet.layers().interfaces)
      if (interface.relief && interface.has_contrast && interface.radius == radius)
        while (std::sqrt(interface.relief->harmonics.power(needed + 1, felt)) * (l + 2) /
                 (2 * radius) >
               tolerance)
          ++needed;

    // The cells under a sphere are about as deep as half a wave of the modes.
    const double inner = radius * std::max(0.3, 1 - pi / (l + 1));
    for (const Perturbation *change : planet.changes())
      for (const Perturbation::Part &part : change->parts())
        needed = std::max(needed, degree_that_matters(*part.field, inner, radius, felt, tolerance));
    return std::max(1., std::ceil(1. * needed / harmonics_per_subdivision(degree)));
  }
} // namespace globemodes
