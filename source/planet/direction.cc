// The planet, moved a little in the direction of the section Derivative.

#include <globemodes/base/error.h>
#include <globemodes/base/text.h>
#include <globemodes/planet/planet.h>

namespace globemodes
{
  namespace
  {
    /// The relative size of the step. Second order and rounding then cost 1e-4 of a derivative.
    constexpr double step_size = 1e-5;

    /// Only its order of magnitude matters, and any density or speed is some thousands in SI.
    double rough_size(const Perturbation::Part &part, const double radius)
    {
      const VolumeField &field = *part.field;
      const double thickness = std::min(field.outer_radius, radius) - field.inner_radius;
      double square = 0;
      for (int k = 0; k < 16; ++k)
        square = std::fmax(
          square,
          field.on_sphere(field.inner_radius + (k + 0.5) / 16 * thickness, 15).mean_square());
      return std::sqrt(square) /
             (field.kind == VolumeField::Kind::relative || part.quantity == MaterialQuantity::eta
                ? 1
                : 5000);
    }
  } // namespace

  Planet::Neighbours Planet::along(const Parameters &parameters, const double radius) const
  {
    const Parameters::Derivative &given = parameters.derivative;
    Parameters::Model::Perturbation keys = perturbation_keys;
    keys.density = given.density;
    keys.vp = given.vp;
    keys.vs = given.vs;
    keys.vsv = given.vsv;
    keys.vsh = given.vsh;
    keys.vpv = given.vpv;
    keys.vph = given.vph;
    keys.eta = given.eta;
    const std::optional<Perturbation> direction =
      read_perturbation(keys, given.anisotropy, radial_model(), radius, true);
    const bool moves = !trim(given.topography).empty(),
               changes_q = !Parameters::Model::Perturbation::is_zero(given.inverse_q);
    if (!direction && !moves && !changes_q)
      throw InputError("`derivatives` needs a direction. Set Derivative/Density, Vp, Vs or "
                       "Topography, or another key of that section.");
    if (moves &&
        (!model || !parameters.mesh.file.empty() || !parameters.mesh.partitioned_file.empty()))
      throw InputError("Derivative/Topography shapes a generated mesh, and one from a file is as "
                       "given.");

    Neighbours result = {*this,
                         *this,
                         0,
                         {},
                         direction && direction->changes_density(),
                         !Parameters::Model::Perturbation::is_zero(given.vp)};
    double size = 0;
    if (direction)
      for (const Perturbation::Part &part : direction->parts())
        size = std::max(size, rough_size(part, radius));
    if (moves && model)
      result.before.layering = read_layering(parameters.model, *model, load, given.topography, 0);
    for (const Interface &interface : result.before.layering.moved)
      if (const std::optional<SurfaceField> &relief = interface.relief)
      {
        result.moved.push_back(interface.radius);
        size = std::max(size, std::sqrt(relief->variance + relief->harmonics.power(0, 0)) / radius);
      }
    result.step = step_size / (size > 0 ? size : 1);
    // The first order of relief may nearly cancel, and its second does not. So the step is centred.
    for (const auto &[planet, share] : {std::pair(&result.before, -0.5), {&result.after, 0.5}})
      if (moves && model)
        planet->layering =
          read_layering(parameters.model, *model, load, given.topography, share * result.step);
    if (direction)
    {
      Perturbation sum = (model ? perturbation : read_structure(radius))
                           .value_or(Perturbation{{}, keys.density_from_vs, keys.vp_from_vs});
      sum.direction = std::make_shared<Perturbation>(*direction);
      result.before.perturbation = sum;
      sum.step = result.step;
      result.after.perturbation = sum;
    }
    if (changes_q)
    {
      result.before.add_to_inverse_q(given.inverse_q, 0);
      result.after.add_to_inverse_q(given.inverse_q, result.step);
    }
    return result;
  }
} // namespace globemodes
