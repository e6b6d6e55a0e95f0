#pragma once

#include <globemodes/fem/ocean_load.h>
#include <globemodes/fem/perturbed_material.h>
#include <globemodes/model/radial_model.h>
#include <globemodes/model/relief.h>
#include <globemodes/parameters/parameters.h>

// From the keys of three-dimensional structure to its fields. All throw InputError.
namespace globemodes
{
  /// What Model/Topography and Model/Crust add to a radial model.
  struct Layering
  {
    /// Ascending; empty if nothing has relief.
    std::vector<Interface> interfaces;

    /// The material of the crust, as a change to the model's.
    std::optional<Perturbation> crust;

    /// In metres, the depth of an ocean that is a load; empty if it is the same everywhere.
    std::optional<Harmonics> ocean_depths;

    /// The interfaces that a direction moves, with its relief.
    std::vector<Interface> moved;

    /// Lines for the user, on what was assumed.
    std::vector<std::string> notes;
  };

  /**
   * `load` is the model's ocean if that is to have no cells, and so no interfaces. `step` times the
   * relief of `direction` is added.
   */
  Layering read_layering(const Parameters::Model &keys,
                         const RadialModel &model,
                         const std::optional<Ocean> &load,
                         const std::string &direction = "",
                         double step = 0);

  /**
   * From the keys of Model/Perturbation and the text of Model/Anisotropy, or from their likes in a
   * direction; nothing if they perturb nothing. `model` may be null. Depths count from
   * `planet_radius`, in metres.
   */
  std::optional<Perturbation> read_perturbation(const Parameters::Model::Perturbation &keys,
                                                const std::string &anisotropy,
                                                const RadialModel *model,
                                                double planet_radius,
                                                bool is_direction = false);

  /// The same for the anisotropy alone, which this key gives.
  std::vector<AnisotropicField> read_anisotropy(const std::string &text,
                                                const std::string &key,
                                                const RadialModel *model,
                                                double planet_radius);
} // namespace globemodes
