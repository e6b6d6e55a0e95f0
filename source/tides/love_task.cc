#include "love_task.h"

#include <globemodes/axial/task.h>
#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/limits.h>
#include <globemodes/model/dispersion.h>
#include <globemodes/parameters/fingerprint.h>
#include <globemodes/parameters/spectrum_lists.h>
#include <globemodes/planet/planet.h>
#include <globemodes/planet/radial_input.h>
#include <globemodes/planning/compatibility.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    using Keys = Parameters::Forcing;

    void refuse_other_methods(const Parameters &parameters)
    {
      if (parameters.gravity.approximation != GravityApproximation::full)
        throw InputError("Gravity/Approximation: Love numbers need full gravity.");
      if (parameters.gravity.method == Parameters::Gravity::Method::n_body)
        throw InputError("Gravity/Method: `love` needs the potential among its unknowns, and the "
                         "n-body rule has none. Set it to `high order`.");
      if (parameters.solver.method == Parameters::Solver::Method::polynomial_filter)
        throw InputError("Solver/Method: the polynomial filter finds only modes, and `love` must "
                         "factorise its matrix. Set it to `auto`.");
      if (parameters.solver.groups > 1)
        throw InputError(
          "Solver/Groups: groups share out a band of modes, and `love` has none. Set it to 1.");
    }

    void refuse_size(const LoveTask &task)
    {
      if (!task.is_radial && task.degrees.back() > limits::forcing_degree_in_3d)
        throw InputError(
          format("Forcing/Degrees: the 3-D solver goes up to degree %d; Forcing/Solver = "
                 "radial goes further.",
                 limits::forcing_degree_in_3d));
      if (task.n_rows() > limits::love_rows)
        throw InputError(
          format("Forcing/Period and Forcing/Degrees: %zu periods times %zu degrees make %.0f rows "
                 "of Love numbers, and the limit is %ld. Divide them between runs.",
                 task.forcings.size(), task.degrees.size(), task.n_rows(), limits::love_rows));
    }
  } // namespace

  bool LoveTask::has_static_limit() const
  {
    return std::any_of(forcings.begin(), forcings.end(),
                       [](const Forcing &f) { return f.omega == 0; });
  }

  double LoveTask::n_rows() const
  {
    double rows = 0;
    for (const int n : degrees)
      rows += is_radial ? 1 : (2 * n + 1) * std::pow(n + listed_reach + 1, 2);
    return rows * static_cast<double>(forcings.size());
  }

  bool goes_to_radial_solver(const Parameters &parameters)
  {
    const Keys::Solver solver = parameters.forcing.solver;
    return solver == Keys::Solver::radial ||
           (solver == Keys::Solver::automatic && is_spherical_and_at_rest(parameters) &&
            parameters.forcing.viscosity == 0 && !asks_for_axial(parameters));
  }

  LoveTask read_love_task(const Parameters &parameters, std::optional<RadialModel> model)
  {
    LoveTask task = {parameters};
    Keys &keys = task.parameters.forcing;
    const bool has_orbit = keys.eccentricity > 0 || keys.obliquity_degrees > 0;
    if (parameters.rotation.locked && has_orbit && trim(keys.periods_hours) == "0")
      keys.periods_hours = format("%.17g", std::abs(parameters.rotation.period_hours));
    require_compatible(Use::love, parameters);
    refuse_mode_selection(parameters.spectrum,
                          "`love` sums no modes, and takes its degrees from Forcing/Degrees");
    refuse_other_methods(parameters);
    task.degrees = keys.degree_list();
    for (const double hours : keys.period_list())
      task.forcings.push_back(
        {keys.kind == Keys::Kind::load, hours > 0 ? 2 * pi / (3600 * hours) : 0});
    task.is_radial = goes_to_radial_solver(parameters);
    refuse_size(task);
    task.solved = task.model = read_model(parameters.model, std::move(model));
    for (Forcing &forcing : task.forcings)
      forcing.feels_q = forcing.omega > 0 && parameters.model.attenuation && task.model &&
                        task.model->has_attenuation();

    if (task.is_radial && (!task.model || !trim(parameters.model.terms).empty()))
      throw InputError(
        "Forcing/Solver: the radial solver needs a Model/Radial model, and no Model/Terms.");
    if (!task.is_radial && !parameters.mesh.partitioned_file.empty())
      throw InputError("Mesh/Partitioned file: `love` makes a mesh of its own. Leave it empty.");
    const bool is_static = task.has_static_limit();
    if (task.is_radial && (keys.viscosity > 0 || asks_for_axial(parameters)))
      throw InputError("Forcing/Solver: the radial solver has no viscosity, no section and no "
                       "orders. Set it to `auto`.");
    if (task.is_radial && parameters.rotation.locked)
      throw InputError("Rotation/Locked: the radial solver has no figure and no libration. Set "
                       "Forcing/Solver to `auto`.");
    if (has_orbit && (keys.kind == Keys::Kind::load || task.degrees[0] != 2 || is_static))
      throw InputError(
        std::string(keys.eccentricity > 0 ? "Forcing/Eccentricity" : "Forcing/Obliquity") +
        " needs a tide of degree 2, with the orbit's period.");
    if (is_static &&
        !trim(parameters.model.rheology + (task.model ? task.model->source().rheology : ""))
           .empty())
      throw InputError("Forcing/Period: 0 is the static limit of an elastic planet, and this one "
                       "creeps. Give a period in hours.");
    if (!task.model)
      return task;

    if (const std::optional<Ocean> ocean = Ocean::of(*task.model);
        ocean && leaves_out_ocean(parameters, *task.model))
    {
      task.without_ocean = true;
      task.solved = ocean->drained(*task.model);
    }
    if (keys.kind == Keys::Kind::load && task.solved.value_or(*task.model).layers().back().fluid)
      throw InputError("Forcing/Kind: a load needs a solid surface, and this planet's is fluid.");
    return task;
  }

  std::string moduli_of(const LoveTask &task)
  {
    if (!task.model || !task.model->has_attenuation())
      return {};
    if (!has_dispersion(*task.model))
      return "Moduli: the model's own at every period, since it has no reference period.";
    const std::string own = format("the model's own, at its reference period of %g s",
                                   task.model->source().reference_period);
    if (!task.parameters.model.attenuation ||
        (task.has_static_limit() && task.forcings.size() == 1))
      return "Moduli: " + own + ".";
    return "Moduli: as Q relaxes them at each period" +
           (task.has_static_limit() ? "; at 0 hours, " + own : "") + ".";
  }

  std::optional<std::string> warning_of_moduli(const LoveTask &task)
  {
    if (!task.has_static_limit() || !task.parameters.model.attenuation || !task.model ||
        !has_dispersion(*task.model))
      return {};
    return format("the static limit takes the moduli at the model's reference period of %g s. Its "
                  "Q makes them softer at the period of a real tide or load, so set Forcing/Period",
                  task.model->source().reference_period);
  }
} // namespace globemodes
