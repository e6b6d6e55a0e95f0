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
    double rough_size(const VolumeField &field, const double radius)
    {
      const double thickness = std::min(field.outer_radius, radius) - field.inner_radius;
      double square = 0;
      for (int k = 0; k < 16; ++k)
        square = std::fmax(
          square,
          field.on_sphere(field.inner_radius + (k + 0.5) / 16 * thickness, 15).mean_square());
      return std::sqrt(square) / (field.kind == VolumeField::Kind::relative ? 1 : 5000);
    }
  } // namespace

  Planet::Neighbours Planet::along(const Parameters &parameters, const double radius) const
  {
    const Parameters::Derivative &given = parameters.derivative;
    Parameters::Model::Perturbation keys = perturbation_keys;
    keys.density = given.density;
    keys.vp = given.vp;
    keys.vs = given.vs;
    const std::optional<Perturbation> direction = read_perturbation(keys, radius, "Derivative/");
    const bool moves = !trim(given.topography).empty();
    if (!direction && !moves)
      throw InputError("`derivatives` needs a direction. Set Derivative/Density, Vp, Vs or "
                       "Topography.");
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
    for (int i = 0; direction && i < 3; ++i)
      if (const std::optional<VolumeField> &field = direction->fields[i])
        size = std::max(size, rough_size(*field, radius));
    if (moves && model)
      result.before.layering = read_layering(parameters.model, *model, load, given.topography, 0);
    for (const Interface &interface : result.before.layering.moved)
      if (const std::optional<SurfaceField> &relief = interface.relief)
      {
        result.moved.push_back(interface.radius);
        size = std::max(size, std::sqrt(relief->variance + relief->harmonics.power(0, 0)) / radius);
      }
    result.step = step_size / (size > 0 ? size : 1);
    if (moves && model)
      result.after.layering =
        read_layering(parameters.model, *model, load, given.topography, result.step);
    if (direction)
    {
      Perturbation sum = (model ? perturbation : read_perturbation(perturbation_keys, radius))
                           .value_or(Perturbation());
      sum.direction = std::make_shared<Perturbation>(*direction);
      result.before.perturbation = sum;
      sum.step = result.step;
      result.after.perturbation = sum;
    }
    return result;
  }
} // namespace globemodes
