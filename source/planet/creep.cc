// From the keys of creep and of Q to a planet's rheology.

#include <globemodes/base/error.h>
#include <globemodes/model/lateral_files.h>
#include <globemodes/planet/planet.h>

namespace globemodes
{
  namespace
  {
    /// The relative change of one 1/Q, within the depths of the perturbation.
    Rheology::Field read_change(const DataSource &source,
                                const Parameters::Model::Perturbation &keys,
                                const double radius)
    {
      const VolumeField field = load_volume(source, MaterialQuantity::inverse_q, radius);
      if (!field.value || field.kind != VolumeField::Kind::relative)
        throw InputError(field.origin + " must be a formula or a grid of relative changes");
      require_depths(field, keys.greatest_depth_km);
      const Interval shell = {
        std::max(field.inner_radius, radius - 1e3 * keys.greatest_depth_km.value_or(HUGE_VAL)),
        std::min(field.outer_radius,
                 keys.least_depth_km > 0 ? radius - 1e3 * keys.least_depth_km : HUGE_VAL)};
      return [shell, value = field.value](const Vector3 &x)
      { return shell.contains(norm(x)) ? value(x) : 0; };
    }
  } // namespace

  bool Planet::CreepKeys::is_set() const
  {
    return !trim(laws).empty() || (has_q && of_q.changes_q());
  }

  std::shared_ptr<const Rheology> Planet::CreepKeys::read(const RadialModel *model,
                                                          const double radius) const
  {
    const auto result = std::make_shared<Rheology>(laws, model, radius);
    const auto change = [&](const std::string &text, const char *key)
    {
      return has_q && !Parameters::Model::Perturbation::is_zero(text)
               ? read_change({text, key}, of_q, radius)
               : nullptr;
    };
    result->change_q({change(of_q.inverse_q_kappa, "Model/Perturbation/Inverse Q kappa"),
                      change(of_q.inverse_q, "Model/Perturbation/Inverse Q")});
    return result;
  }

  void Planet::add_to_inverse_q(const std::string &text, const double step)
  {
    if (!model || !losses.q || losses.q->first_order)
      throw InputError(
        "Derivative/Inverse Q needs a radial model with a Q, and Model/Attenuation = true.");
    const Rheology::Field more =
      read_change({text, "Derivative/Inverse Q"}, creep_keys.of_q, model->radius());
    const std::shared_ptr<const Rheology> old =
      rheology ? rheology : creep_keys.read(&*model, model->radius());
    const auto sum = std::make_shared<Rheology>(*old);
    sum->change_q({[old](const Vector3 &x) { return old->q_change(x)[0]; },
                   [old, more, step](const Vector3 &x)
                   { return old->q_change(x)[1] + step * more(x); }});
    rheology = sum;
    creep_keys.of_q.inverse_q = text;
    losses.q->varies = true;
  }

  Planet Planet::forced(const std::vector<double> &followed, const double bulk_factor) const
  {
    Planet result = *this;
    result.fluid_choices.scales_pressure = true;
    result.followed_radii = followed;
    if (std::optional<Anelasticity::ConstantQ> &q = result.losses.q)
      q->period = q->given_period;
    result.dispersed.reset();
    if (const RadialModel *meshed = meshed_model();
        meshed != nullptr && meshed->source().incompressible)
      result.dispersed = stiffened_model(*meshed, bulk_factor);
    return result;
  }
} // namespace globemodes
