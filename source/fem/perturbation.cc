// What a perturbation does to the material at one point, whatever samples its fields.

#include <globemodes/base/format.h>
#include <globemodes/fem/perturbed_material.h>
#include <globemodes/mesh/cell_geometry.h>
#include <globemodes/model/voigt.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    using Kind = VolumeField::Kind;
    constexpr int density = 0, vp = 1, vs = 2, vsv = 3, vsh = 4, vpv = 5, vph = 6, eta = 7;

    /// The new value over the old.
    double ratio(const Kind kind, const double value, const double old)
    {
      return kind == Kind::relative ? 1 + value : (kind == Kind::absolute ? 1 : 0) + value / old;
    }

    double value_of(const int quantity, const MaterialPoint &point, const Vector3 &position)
    {
      if (quantity == density)
        return point.density;
      const auto speed = [&](const double modulus)
      { return std::sqrt(std::abs(modulus) / point.density); };
      if (quantity <= vs)
      {
        const auto [kappa, mu] = voigt_averages(point.stiffness.voigt);
        return speed(quantity == vp ? kappa + 4 * mu / 3 : mu);
      }
      const RadialProperties p = love_parameters(point.stiffness, spherical_frame(position)[0]);
      return quantity == eta ? p.F / (p.A - 2 * p.L)
                             : speed(std::array{p.L, p.N, p.C, p.A}[quantity - vsv]);
    }
  } // namespace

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

  void PointChange::apply_to(MaterialPoint &point) const
  {
    scale_material(isotropic(), point);
    if (tensor)
      add_tensor(1, *tensor, point.stiffness);
  }

  std::vector<Perturbation::Part> Perturbation::parts() const
  {
    std::vector<Part> all;
    double weight = 1;
    for (const Perturbation *one = this; one != nullptr; one = one->direction.get())
    {
      for (std::size_t i = 0; i < fields.size(); ++i)
        if (const std::optional<VolumeField> &field = one->fields[i])
          all.push_back({&*field, static_cast<MaterialQuantity>(i), weight});
      for (const AnisotropicField &more : one->anisotropy)
        all.push_back({&more.field, MaterialQuantity::anisotropy, weight, &more});
      weight *= one->step;
    }
    return all;
  }

  bool Perturbation::changes_density() const
  {
    return fields[density] ||
           ((fields[vs] || fields[vsv] || fields[vsh]) && density_from_vs != 0) ||
           (direction && direction->changes_density());
  }

  bool Perturbation::is_anisotropic() const
  {
    const std::vector<Part> all = parts();
    return std::any_of(all.begin(), all.end(),
                       [](const Part &part) { return part.quantity > MaterialQuantity::vs; });
  }

  PointChange Perturbation::change(const MaterialPoint &point,
                                   const Vector3 &position,
                                   const std::vector<Part> &all,
                                   const std::vector<std::optional<double>> &values,
                                   const bool fluid) const
  {
    PointChange result;
    std::array<double, 8> &ratios = result.ratios;
    bool is_radial = false, has_more = false;
    for (std::size_t k = 0; k < all.size(); ++k)
      if (const std::optional<double> &value = values[k];
          value && !(fluid && (is_solid_only || all[k].needs_solid())))
      {
        const int i = static_cast<int>(all[k].quantity);
        const Kind kind = all[k].field->kind;
        if (all[k].anisotropy == nullptr)
          ratios[i] +=
            all[k].weight *
            (ratio(kind, *value, kind == Kind::relative ? 1 : value_of(i, point, position)) - 1);
        (i > eta ? has_more : is_radial) |= i > vs;
      }
    const double of_vs = ratios[vs] - 1 + (2 * (ratios[vsv] - 1) + (ratios[vsh] - 1)) / 3;
    ratios[density] += density_from_vs == 0 ? 0 : density_from_vs * of_vs;
    ratios[vp] += vp_from_vs == 0 ? 0 : vp_from_vs * of_vs;
    if (!is_radial && !has_more)
      return result;

    MaterialPoint scaled = point;
    scale_material(result.isotropic(), scaled);
    ElasticTensor radial = scaled.stiffness;
    if (is_radial)
      scale_about(spherical_frame(position)[0],
                  {ratios[vsv], ratios[vsh], ratios[vpv], ratios[vph], ratios[eta]}, radial);
    ElasticTensor &tensor = result.tensor.emplace(radial);
    add_tensor(-1, scaled.stiffness, tensor);
    for (std::size_t k = 0; k < all.size(); ++k)
      if (const std::optional<double> &value = values[k]; value && all[k].anisotropy != nullptr)
        add_tensor(all[k].weight * *value, all[k].anisotropy->pattern(radial, position), tensor);
    return result;
  }

  std::optional<Unphysical> unphysical(const PointChange &change,
                                       MaterialPoint point,
                                       const bool fluid)
  {
    const std::array<const char *, 8> names = {"the density", "vp",  "vs",  "vsv",
                                               "vsh",         "vpv", "vph", "eta"};
    const std::array<double, 8> &ratios = change.ratios;
    for (const int i : {vsv, vsh, vpv, vph, eta, vs, vp, density})
      if (!std::isfinite(ratios[i]))
        return {{MaterialQuantity(i), "the formula has no finite value"}};
      else if (ratios[i] <= 0 && i != eta)
        return {
          {MaterialQuantity(i), format("%s changes by %.4g%% and is no longer positive; if the "
                                       "values are in per cent, write unit=percent after them",
                                       names[i], 100 * (ratios[i] - 1))}};
    scale_material(change.isotropic(), point);
    if (!fluid && !is_positive_definite(point.stiffness.voigt))
      return {{MaterialQuantity(ratios[vs] * ratios[vp] > 1 ? vs : vp),
               format("vp changes by %.4g%% and vs by %.4g%%, which makes the bulk modulus "
                      "negative; vp must exceed 1.155 vs",
                      100 * (ratios[vp] - 1), 100 * (ratios[vs] - 1))}};
    if (!change.tensor)
      return {};
    add_tensor(1, *change.tensor, point.stiffness);
    if (!std::isfinite(voigt_averages(point.stiffness.voigt)[1]))
      return {{MaterialQuantity::anisotropy, "the formula has no finite value"}};
    if (!is_positive_definite(point.stiffness.voigt))
      return {{MaterialQuantity::anisotropy,
               "the anisotropy leaves an elastic tensor that is not positive definite, so that "
               "some strain would take no energy; if the values are in per cent, write "
               "unit=percent after them"}};
    return {};
  }

  std::string Unphysical::message(const std::vector<Perturbation::Part> &all,
                                  const std::vector<std::optional<double>> &values,
                                  const Vector3 &position) const
  {
    // The field of that quantity is to blame, or else the largest one.
    std::pair<bool, double> most = {false, -1};
    std::string origin = "Model/Perturbation";
    for (std::size_t k = 0; k < all.size(); ++k)
      if (const std::optional<double> &value = values[k])
        if (const std::pair guilt = {all[k].quantity == quantity ||
                                       (quantity == MaterialQuantity::anisotropy &&
                                        all[k].quantity > MaterialQuantity::vs),
                                     std::isfinite(*value) ? std::abs(all[k].weight * *value)
                                                           : HUGE_VAL};
            guilt > most)
        {
          most = guilt;
          origin = all[k].field->origin;
        }
    return format("%s: at %s, radius %.6g km, which is %s, %s", origin.c_str(),
                  place_text(spherical_frame(position)[0]).c_str(), norm(position) / 1e3,
                  position_text(position).c_str(), cause.c_str());
  }
} // namespace globemodes
