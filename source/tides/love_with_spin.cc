#include "love_with_spin.h"

#include <globemodes/base/error.h>
#include <globemodes/base/limits.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    std::string objection_of(const LoveTask &task)
    {
      const Parameters &parameters = task.parameters;
      if (parameters.forcing.solver != Parameters::Forcing::Solver::automatic)
        return "Forcing/Solver names another solver";
      if (parameters.forcing.kind == Parameters::Forcing::Kind::load)
        return "it has no loads";
      if (task.degrees.back() > limits::forcing_degree_in_3d)
        return "Forcing/Degrees go beyond its limit";
      if (task.has_static_limit() && task.forcings.size() == 1)
        return "it has no static limit; give a Forcing/Period";
      return objection_to_axial(parameters);
    }

    Parameters without_structure(Parameters parameters)
    {
      Parameters::Model &model = parameters.model;
      model.topography = model.anisotropy = "";
      model.perturbation = {};
      model.crust = {};
      return parameters;
    }
  } // namespace

  TidesWithSpin::TidesWithSpin(const LoveTask &task)
    : rest(task.forcings)
  {
    using Symmetry = Parameters::Discretization::Symmetry;
    const Parameters &parameters = task.parameters;
    const bool is_viscous = parameters.forcing.viscosity > 0,
               is_asked = parameters.discretization.symmetry == Symmetry::axial,
               has_fluid = task.solved && task.solved->has_fluid();
    if (asks_for_axial(parameters) && !is_asked)
      throw InputError("Spectrum/Orders: `love` gives all the orders of Forcing/Degrees.");
    std::string objection = objection_of(task);
    if (parameters.discretization.symmetry == Symmetry::none)
      objection = "Discretization/Symmetry is `none`";
    if (is_asked && !objection.empty())
      refuse_axial(parameters, objection);
    if (is_viscous && (!objection.empty() || !has_fluid))
      throw InputError("Forcing/Viscosity acts on the axial basis alone, and " +
                       (objection.empty() ? "this planet has no fluid with cells" : objection) +
                       ".");
    if (!task.model || !objection.empty() ||
        !(is_asked || is_viscous || (has_fluid && parameters.rotation.period_hours != 0)))
      return;

    std::vector<Forcing> moving;
    std::copy_if(rest.begin(), rest.end(), std::back_inserter(moving),
                 [](const Forcing &forcing) { return forcing.omega > 0; });
    if (moving.empty())
      return;
    axial = std::make_unique<AxialTides>(parameters, *task.model, moving, task.degrees);
    if (axial->objection().empty())
    {
      rest.erase(std::remove_if(rest.begin(), rest.end(),
                                [](const Forcing &forcing) { return forcing.omega > 0; }),
                 rest.end());
      return;
    }
    if (is_asked)
      refuse_axial(parameters, axial->objection());

    // A law of creep that varies sideways has no symmetric part.
    LoveTask &part = symmetric_part.emplace(task);
    part.parameters = without_structure(parameters);
    part.forcings = moving;
    axial = std::make_unique<AxialTides>(part.parameters, *task.model, moving, task.degrees);
    if (axial->objection().empty())
      return;
    if (is_viscous)
      throw InputError(
        "Forcing/Viscosity needs a Model/Rheology that is symmetric about the axis.");
    axial.reset();
    symmetric_part.reset();
  }

  // The structure changes the correction by about the share that it changes the answer, and by more
  // near a resonance. The planet's own error has the Coriolis force that the 3-D solver drops,
  // which is now made good.
  void correct_for_spin(const Response &exact, const Response &rough, Response &planet)
  {
    double size = 0, of_structure = 0, of_spin = 0;
    for (std::size_t j = 0; j < planet.rows.size(); ++j)
    {
      size = std::max(size, rough.rows[j].love.distance({}));
      of_structure = std::max(of_structure, planet.rows[j].love.distance(rough.rows[j].love));
      of_spin = std::max(of_spin, exact.rows[j].love.distance(rough.rows[j].love));
    }
    const double share = std::min(of_structure / size, 1.);
    for (std::size_t j = 0; j < planet.rows.size(); ++j)
    {
      LoveRow &row = planet.rows[j];
      row.love = row.love.combined(1, 1, exact.rows[j].love.combined(1, -1, rough.rows[j].love));
      row.error = exact.rows[j].error + std::abs(row.error - rough.rows[j].error) +
                  share * (2 * of_spin * (1 + 4 * of_spin / size) + rough.rows[j].error);
    }
    planet.heat = planet.heat + exact.heat - rough.heat;
    planet.amplification = exact.amplification;
    planet.doubt = planet.spin_doubt = 0;
  }
} // namespace globemodes
