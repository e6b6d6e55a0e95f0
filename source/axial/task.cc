#include "axial_planet.h"
#include "tuning.h"

#include <globemodes/axial/task.h>
#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/parameters/spectrum_lists.h>
#include <globemodes/planet/equilibrium.h>
#include <globemodes/planet/radial_input.h>
#include <globemodes/planning/band_choice.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    /// The highest order; and the highest that is searched among the undertones unless asked for.
    constexpr int highest_order = 128, usual_slow_order = 4;

    /// A fluid on top is thin under this part of the radius.
    constexpr double thin_ocean = 0.01;

    std::optional<IntegerSet> listed_orders(const Parameters &parameters)
    {
      const std::string text = lower_case(trim(parameters.spectrum.orders));
      if (text == "auto" || text == "all")
        return {};
      return parse_integer_set(text, "Spectrum/Orders", {-highest_order, highest_order});
    }

    /// In mHz, for orders up to this one. A wind carries the undertones along.
    double end_of_undertones(const Parameters &parameters,
                             const RadialModel &model,
                             const int order)
    {
      const Spin spin = spin_of(parameters);
      double rate = std::abs(spin.frame_rate()), drift = 0;
      for (int k = 1; k <= 100 && spin.has_flow(); ++k)
      {
        const double s = k * model.radius() / 100;
        rate =
          std::max(rate, std::sqrt(std::pow(spin.rate(s), 2) + std::max(spin.shear(s), 0.) / 4));
        drift = std::max(drift, std::abs(spin.rate(s) - spin.frame_rate()));
      }
      const EssentialSpectrum spectrum =
        parameters.gravity.approximation == GravityApproximation::none
          ? EssentialSpectrum()
          : essential_spectrum(model, parameters.model.gravitational_constant_si,
                               spin.frame_rate());
      return spectrum.highest_frequency(rate) + to_mhz(order * drift);
    }

    /// About where the spin takes the prograde f modes of a planet without a solid, in mHz, for
    /// each degree from 2 until one lies above `top`.
    std::vector<double> prograde_f_modes(const Parameters &parameters,
                                         const RadialModel &model,
                                         const double top)
    {
      std::vector<double> all;
      const double own =
        to_mhz(std::sqrt(model.gravity(model.radius(), parameters.model.gravitational_constant_si) /
                         model.radius()));
      // No planet has slower ones than a uniform ball.
      for (int l = 2;
           !has_solid(model) && l <= 2 * usual_slow_order && (all.empty() || all.back() < top); ++l)
        all.push_back(own * std::sqrt(2. * l * (l - 1) / (2 * l + 1)) *
                        (1 - flattening_shift(parameters, model)) -
                      to_mhz(std::abs(parameters.rotation.angular_velocity())));
      return all;
    }

    /// Whether the lowest f mode of a planet without a solid lies among its undertones.
    bool hides_f_modes(const Parameters &parameters, const RadialModel &model, const double floor)
    {
      if (has_solid(model) || parameters.gravity.approximation == GravityApproximation::none ||
          prograde_f_modes(parameters, model, 0)[0] > floor)
        return false;
      const double spin = to_mhz(std::abs(parameters.rotation.angular_velocity())),
                   flattened = 1 - flattening_shift(parameters, model);
      RadialSettings settings = radial_settings(elastic(parameters));
      settings.highest_frequency = (floor + spin) / flattened;
      settings.include_gravity_waves = true;
      settings.include_undertones = settings.keep_eigenfunctions = false;
      settings.selection.degrees = {2, 2};
      return !radial_modes(model, settings).empty();
    }

    bool needs_axial(const Parameters &parameters, const RadialModel &model, const double floor)
    {
      const double lowest = parameters.spectrum.lowest_frequency_mhz.value_or(0),
                   highest = parameters.spectrum.highest_frequency_mhz.value_or(HUGE_VAL);
      const bool rotates = parameters.rotation.period_hours != 0;
      if (!swamped_by_undertones(parameters, model).empty() && !rotates)
        return false;
      if (lowest >= floor || (!rotates && has_solid(model)))
        return false;
      return highest < (lowest > 0 || !parameters.spectrum.lowest_frequency_mhz ? 1 : 2) * floor ||
             (lowest > 0 ? model.has_fluid() : hides_f_modes(parameters, model, floor));
    }

    Interval band_of(const Parameters &parameters, const RadialModel &model, const double floor)
    {
      std::optional<double> lowest = parameters.spectrum.lowest_frequency_mhz,
                            highest = parameters.spectrum.highest_frequency_mhz;
      if (!lowest && hides_f_modes(parameters, model, floor))
        lowest = std::max(0.9 * prograde_f_modes(parameters, model, 0)[0], 0.);
      if (highest && (lowest ? *lowest >= *highest && !parameters.spectrum.lowest_frequency_mhz
                             : *highest < floor))
        lowest = 0;
      if (lowest && highest)
        return {*lowest, *highest};
      const Interval band =
        automatic_band(model, radial_settings(parameters), parameters.rotation.angular_velocity(),
                       lowest && *lowest > floor ? lowest : std::nullopt, highest);
      return {lowest.value_or(band.lower), band.upper};
    }

    void choose_orders(const std::optional<IntegerSet> &listed, AxialTask &task)
    {
      const Parameters &parameters = task.parameters;
      const double spin = to_mhz(std::abs(parameters.rotation.angular_velocity()));
      const bool is_seismic = task.band.upper > task.floor;
      if (is_seismic)
        for (const RadialMode &mode : modes_between(
               elastic(parameters), task.model,
               {0.5 * task.band.upper,
                (1.03 * task.band.upper + spin) / (1 - flattening_shift(parameters, task.model))},
               false))
          task.highest_degree = std::max(task.highest_degree, mode.l);
      task.highest_degree = std::max(task.highest_degree, 2);
      const int n_hidden =
        prograde_f_modes(parameters, task.model, std::min(task.floor, task.band.upper)).size();
      for (int m = -highest_order; m <= highest_order; ++m)
      {
        if (listed && !listed->contains(m))
          continue;
        if (is_seismic && std::abs(m) <= task.highest_degree)
          task.seismic_orders.push_back(m);
        if (task.band.lower < task.floor && task.floor > 1e-3 * task.band.upper &&
            (listed || std::abs(m) <= std::max(usual_slow_order, n_hidden)) &&
            (task.model.has_fluid() || (std::abs(m) == 1 && spin > 0)))
          task.slow_orders.push_back(m);
      }
      if (listed && task.seismic_orders.empty() && task.slow_orders.empty())
        throw InputError(format(
          "Spectrum/Orders: the band from %.4g to %.4g mHz has no mode of order %s; its orders go "
          "from %d to %d.",
          task.band.lower, task.band.upper, parameters.spectrum.orders.c_str(),
          is_seismic ? -task.highest_degree : -1, is_seismic ? task.highest_degree : 1));
    }
  } // namespace

  bool asks_for_axial(const Parameters &parameters)
  {
    using Symmetry = Parameters::Discretization::Symmetry;
    const bool has_orders = listed_orders(parameters).has_value();
    if (has_orders && parameters.discretization.symmetry == Symmetry::none)
      throw InputError("Spectrum/Orders: the 3-D solver finds all orders together. Set "
                       "Discretization/Symmetry to `auto`, or leave out the orders.");
    return has_orders || parameters.discretization.symmetry == Symmetry::axial;
  }

  std::string objection_to_axial(const Parameters &p)
  {
    if (!p.mesh.file.empty() || !p.mesh.partitioned_file.empty() || p.model.radial_model.empty())
      return "it needs a Model/Radial model, and no mesh file";
    if (p.rotation.locked)
      return "with Rotation/Locked the planet is not symmetric about its axis";
    const std::vector<std::pair<bool, const char *>> keys = {
      {p.gravity.method == Parameters::Gravity::Method::n_body, "Gravity/Method"},
      {p.rotation.method == Parameters::Rotation::Method::projection, "Rotation/Method"},
      {p.solver.method == Parameters::Solver::Method::polynomial_filter, "Solver/Method"},
      {p.discretization.fluid_elements != Parameters::Discretization::FluidElements::stable,
       "Discretization/Fluid elements"},
      {p.discretization.reference_correction.value_or(false),
       "Discretization/Reference correction"},
      {!trim(p.output.post_processors).empty(), "Output/Post-processors"},
      {!trim(p.output.kernels).empty(), "Output/Kernels"},
      {p.output.animated_mode > 0, "Output/Animated mode"},
      {!p.comparison.splitting_functions.empty(), "Comparison/Splitting functions"}};
    for (const auto &[is_set, key] : keys)
      if (is_set)
        return format("the value of %s is one for the 3-D solver", key);
    return "";
  }

  void refuse_axial(const Parameters &parameters, const std::string &objection)
  {
    throw InputError(
      format("%s asks for the axial basis, but %s.",
             listed_orders(parameters) ? "Spectrum/Orders" : "Discretization/Symmetry",
             objection.c_str()));
  }

  bool leaves_out_ocean(const Parameters &parameters, const RadialModel &model)
  {
    using Choice = Parameters::Model::Ocean;
    const std::optional<Ocean> ocean = Ocean::of(model);
    return ocean && (parameters.model.ocean == Choice::load ||
                     (parameters.model.ocean == Choice::automatic &&
                      ocean->depth < thin_ocean * model.radius()));
  }

  std::optional<AxialTask> axial_task(const Parameters &parameters, const bool may_choose)
  {
    const bool is_asked = asks_for_axial(parameters);
    if (!is_asked && (!may_choose || parameters.discretization.symmetry ==
                                       Parameters::Discretization::Symmetry::none))
      return {};
    if (const std::string objection = objection_to_axial(parameters); !objection.empty())
    {
      if (is_asked)
        refuse_axial(parameters, objection);
      return {};
    }
    check_parameters(parameters);
    refuse_mode_selection(parameters.spectrum, "the 3-D solver finds all the modes of its band");
    const std::optional<RadialModel> model = read_model(parameters.model);
    if (!model)
      return {};
    const double floor = end_of_undertones(parameters, *model, usual_slow_order);
    if (!is_asked && !needs_axial(parameters, *model, end_of_undertones(parameters, *model, 0)))
      return {};

    const Interval band = band_of(parameters, *model, floor);
    // The figure takes long to find, and matters here only for the stress.
    Parameters checked = parameters;
    if (model->has_fluid() &&
        parameters.model.prestress != Parameters::Model::Prestress::least_deviatoric)
      checked.rotation.figure = Parameters::Rotation::Figure::as_given;
    const axial::AxialPlanet planet(checked, *model, band, true);
    if (is_asked && !planet.objection.empty())
      refuse_axial(parameters, planet.objection);
    // The 3-D solver has the wobbles of a solid too, and its stress.
    if (!planet.objection.empty() ||
        (!is_asked && !model->has_fluid() && !is_hydrostatic(parameters, planet.planet)))
      return {};
    const std::optional<IntegerSet> listed = listed_orders(parameters);
    AxialTask task = {with_band(parameters, band),      *model, band,
                      axial::tuning::clearance * floor, {},     {}};
    choose_orders(listed, task);
    if (parameters.rotation.has_flow())
    {
      task.floor =
        axial::tuning::clearance *
        end_of_undertones(parameters, *model, std::max(task.highest_degree, usual_slow_order));
      task.seismic_orders = task.slow_orders = {};
      choose_orders(listed, task);
    }
    return task;
  }
} // namespace globemodes
