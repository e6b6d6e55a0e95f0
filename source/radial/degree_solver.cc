#include "degree_solver.h"

#include "damping.h"
#include "eigenfunction.h"
#include "gas_order.h"
#include <algorithm>
#include <cmath>

namespace globemodes::radial
{
  namespace
  {
    enum class Nature
    {
      seismic,
      interface_wave,
      undertone,
      /// The planet's translation, which the discretisation has lifted off zero.
      translation
    };
  } // namespace

  struct DegreeSolver::Found
  {
    double eigenvalue = 0, chi = 0;

    /// The derivative of the eigenvalue by l.
    double slope = 0;
    Nature nature = Nature::seismic;

    /// Whether it is about half an undertone.
    bool mixed = false;
    /// In a plain gas its nodes tell its overtone number, and no count is needed.
    std::optional<int> order;
    Pencil::Vector x;
  };

  std::vector<int> regions_of(const ScaledPlanet &planet, const ModeType type)
  {
    std::vector<int> regions;
    for (std::size_t i = 0; i < planet.regions.size(); ++i)
      if (type == ModeType::spheroidal || !planet.regions[i].fluid)
        regions.push_back(i);
    if (type == ModeType::toroidal && !regions.empty())
      regions.erase(regions.begin(), regions.end() - 1);
    if (type == ModeType::core_toroidal && !regions.empty())
      regions.pop_back();
    return regions;
  }

  DegreeSolver::DegreeSolver(const Grid &grid, const ModeType type)
    : planet(grid.front()->planet)
    , type(type)
  {
    const std::vector<int> regions = regions_of(planet, type);
    const bool self_weight = type == ModeType::spheroidal && planet.has_gravity();
    double stiffness = 0, speed_squared = 0;
    for (const std::shared_ptr<const Element> &element : grid)
      if (std::find(regions.begin(), regions.end(), element->region) != regions.end())
      {
        elements.push_back(element.get());
        max_n_squared = std::max(max_n_squared, element->max_n_squared);
        speed_squared = std::max(speed_squared, element->max_speed_squared);
        const Region &region = planet.regions[element->region];
        const double depth = type == ModeType::spheroidal ? 1 : region.outer - region.inner;
        if (!region.fluid)
          stiffness += element->max_modulus / ((element->outer - element->inner) * depth);
      }
    // Rounding moves a zero eigenvalue in proportion to the stiffness of the thinnest elements,
    // and the discretisation moves a translation in proportion to gravity, which is of order 1.
    zero = std::max(1e-14 * stiffness, self_weight ? 1e-5 : 1e-8 * speed_squared);
  }

  Family DegreeSolver::family(const int l) const
  {
    return type != ModeType::spheroidal ? Family::toroidal
           : l == 0                     ? Family::radial
                                        : Family::spheroidal;
  }

  std::vector<const ElementMatrices *> DegreeSolver::chain(const int l) const
  {
    return matrices_of(elements, family(l));
  }

  std::size_t DegreeSolver::n_unknowns() const
  {
    std::size_t n = 0;
    for (const ElementMatrices *matrices : chain(1))
      n += matrices->layout.size();
    return n;
  }

  DegreeSolver::Found DegreeSolver::describe(const Pencil &pencil,
                                             const int l,
                                             const double eigenvalue,
                                             const Pencil::Vector &x) const
  {
    Found found;
    found.eigenvalue = eigenvalue;
    found.x = x;
    if (l == 0)
      return found;
    const double k = std::sqrt(l * (l + 1.));
    found.chi = (pencil.evaluate(coriolis_0, x) + k * pencil.evaluate(coriolis_1, x)) / (k * k);
    found.slope = pencil.slope(x);
    if (type != ModeType::spheroidal)
      return found;

    if (l == 1 && planet.gravity != GravityApproximation::cowling)
    {
      const Pencil::Vector translation = pencil.uniform(1, k);
      if (std::pow(pencil.mass_product(translation, x), 2) > pencil.evaluate(mass, translation) / 2)
      {
        found.nature = Nature::translation;
        return found;
      }
    }

    if (planet.is_plain_gas())
    {
      found.order = gas_order(planet, pencil, x);
      found.nature = found.order < 0 ? Nature::undertone : Nature::seismic;
      return found;
    }

    // A thin ocean that a mode of the solid merely lifts is no gravity wave, however heavy it is.
    const double inside = pencil.evaluate(buoyancy, x, true) / eigenvalue;
    const double boundaries = pencil.evaluate(interfaces, x, true) / eigenvalue;
    if (inside + boundaries > 0.5 && pencil.evaluate(mass, x, true) > 0.25)
      found.nature = inside > boundaries ? Nature::undertone : Nature::interface_wave;
    found.mixed = std::abs(inside - 0.5) < 0.2;
    return found;
  }

  void DegreeSolver::attach_eigenfunction(RadialMode &mode, Pencil::Vector x)
  {
    auto &shared = layouts[mode.l > 0];
    if (!shared)
      shared = Eigenfunction::layouts_of(chain(mode.l));

    const auto &[top, start] = shared->back();
    if (top.evaluate(type == ModeType::spheroidal ? U : W, top.outer, x.data() + start)[0] < 0)
      for (double &value : x)
        value = -value;
    mode.eigenfunction =
      Eigenfunction(planet, shared, std::move(x), 1 / std::sqrt(planet.units.mass()));
  }

  // The eigenfunction that is kept is the nearest real one, which errs by about 1/Q.
  bool DegreeSolver::damp(CreepingChain &chain,
                          const Pencil &pencil,
                          RadialMode &mode,
                          Pencil::Vector &x) const
  {
    CreepingChain::Vector damped(x.begin(), x.end());
    const std::optional<Complex> root =
      follow_root(chain, planet.units.angular_frequency(mode.frequency), damped);
    if (!root)
      return false;
    mode.frequency = planet.units.frequency_in_mhz(root->real());
    mode.inverse_q = mode.damping = std::max(2 * root->imag() / root->real(), 0.);

    const Complex turn = std::polar(1., -std::arg(chain.mass_product(damped, damped)) / 2);
    for (std::size_t i = 0; i < x.size(); ++i)
      x[i] = (turn * damped[i]).real();
    const double length = std::sqrt(pencil.mass_product(x, x));
    for (double &value : x)
      value /= length;
    return true;
  }

  // The motions of the fluids that compress nothing make a cluster of eigenvalues up to the
  // largest N^2, the discrete form of the essential spectrum. Its size is known from the numbers of
  // unknowns. So the count above the cluster tells how many other modes hide inside or below it,
  // and the search goes down into it only as far as it takes to find those.
  DegreeModes DegreeSolver::solve(const int l, const Window &window)
  {
    if (elements.empty() || (l == 0 && type != ModeType::spheroidal))
      return {};
    Pencil pencil(chain(l), l);

    const bool has_cluster = type == ModeType::spheroidal && l > 0;
    const int n_cluster = has_cluster ? pencil.fluid_excess() + planet.n_other_interfaces : 0;
    const double cluster_top = std::max(zero, has_cluster ? 1.001 * max_n_squared : 0);
    const bool undertones = has_cluster && window.undertones && window.lowest < cluster_top;
    const bool all_seismic = !has_cluster || planet.n_stable_interfaces == 0;

    const Pencil::Bound top =
      pencil.factorize(std::max(window.highest, undertones ? cluster_top : zero));
    const bool counted = top.shift >= cluster_top;
    const int n_rigid =
      l == 1 && type == ModeType::spheroidal && planet.gravity != GravityApproximation::cowling;
    int n_unfound = top.count - n_cluster;

    std::vector<Found> found;
    bool mixed = false;
    const auto keep = [&](const double eigenvalue, const Pencil::Vector &x)
    {
      found.push_back(describe(pencil, l, eigenvalue, x));
      const Nature nature = found.back().nature;
      n_unfound -= nature == Nature::seismic || nature == Nature::interface_wave;
      mixed |= found.back().mixed;
      if ((!window.eigenfunctions && planet.rheology == nullptr) || eigenvalue < window.lowest)
        found.back().x = {};
    };

    const auto goes_on = [&](const double eigenvalue)
    {
      if (planet.is_plain_gas() && l > 0)
        return eigenvalue > (undertones
                               ? window.slowest_undertone
                               : std::max(window.lowest, planet.only_undertones_below(l))) &&
               (undertones || found.empty() || found.back().nature != Nature::undertone);
      return !counted || n_unfound > n_rigid || (mixed && eigenvalue > window.lowest) ||
             (undertones && eigenvalue > window.slowest_undertone);
    };

    Pencil::Bound bottom = top;
    const bool skips_lower = all_seismic && window.lowest >= cluster_top;
    if (counted && top.count > n_cluster)
    {
      bottom = pencil.factorize(skips_lower ? std::min(window.lowest, top.shift) : cluster_top);
      bottom.count = std::max(bottom.count, n_cluster);
      pencil.visit(bottom, top,
                   [&](const double eigenvalue, const Pencil::Vector &x)
                   {
                     keep(eigenvalue, x);
                     return true;
                   });
    }
    if (!skips_lower && cluster_top > zero && goes_on(std::min(top.shift, cluster_top)))
      pencil.visit(pencil.factorize(zero), bottom,
                   [&](const double eigenvalue, const Pencil::Vector &x)
                   {
                     keep(eigenvalue, x);
                     return goes_on(eigenvalue);
                   });

    // What the count shows and the search did not meet lies lower still, and keeps its overtone
    // numbers: the translation, then any wave of an interface that is missing, then seismic modes.
    const auto is_undertone = [](const Found &f) { return f.nature == Nature::undertone; };
    const auto is_wave = [](const Found &f) { return f.nature == Nature::interface_wave; };
    const int n_lower = counted ? std::max(0, n_unfound - n_rigid) : 0;
    const int n_waves = std::count_if(found.begin(), found.end(), is_wave);
    int next_wave = std::clamp(all_seismic ? 0 : planet.n_stable_interfaces - n_waves, 0, n_lower);
    int next_seismic = n_rigid + n_lower - next_wave;
    int next_undertone = -std::count_if(found.begin(), found.end(), is_undertone);

    std::optional<CreepingChain> creeping;
    if (std::any_of(elements.begin(), elements.end(), std::mem_fn(&Element::creeps)))
      creeping.emplace(elements, family(l), l);

    DegreeModes result;
    result.n_lower_seismic = n_lower - next_wave;
    result.below_top = planet.is_plain_gas() && !counted
                         ? !found.empty() && !is_undertone(found.front())
                         : next_seismic > 0;
    for (auto f = found.rbegin(); f != found.rend(); ++f)
    {
      if (f->nature == Nature::translation)
        continue;
      const bool seismic = f->nature == Nature::seismic;
      RadialMode mode;
      mode.n = (seismic ? next_seismic : is_undertone(*f) ? next_undertone : next_wave)++;
      if (seismic || !counted)
        mode.n = f->order.value_or(mode.n);
      const bool wanted =
        seismic || (is_undertone(*f) ? window.undertones : window.interface_waves);
      if (!wanted || f->eigenvalue > window.highest)
        continue;
      result.below_top |= !is_undertone(*f);
      if (f->eigenvalue <
          (is_undertone(*f) ? std::max(window.lowest, window.slowest_undertone) : window.lowest))
        continue;
      mode.type = type;
      mode.l = l;
      mode.frequency = planet.units.frequency_in_mhz(std::sqrt(f->eigenvalue));
      mode.kind = seismic ? ModeKind::seismic : ModeKind::gravity;
      mode.chi = f->chi;
      if (planet.n_solid_regions == 0 && planet.has_gravity())
      {
        // The fundamental is a gas's first seismic mode, and a liquid's last wave. So is a
        // translation.
        const int order = mode.n + (l == 0 || (l > 1 && !planet.is_gaseous) ? 1 : 0);
        mode.family = is_undertone(*f) ? "g" + std::to_string(-mode.n)
                      : seismic        ? (order > 0 ? "p" + std::to_string(order) : "f")
                      : !planet.is_gaseous && l > 1 && mode.n + 1 == planet.n_stable_interfaces
                        ? "f"
                        : "i";
      }
      mode.group_velocity =
        f->slope / (2 * std::sqrt(f->eigenvalue)) * planet.units.length / planet.units.time;
      mode.model = planet.model;
      const double elastic = mode.frequency;
      if (creeping && !damp(*creeping, pencil, mode, f->x))
      {
        result.overdamped.push_back(std::move(mode));
        continue;
      }
      result.relaxation = std::max(result.relaxation, std::abs(1 - mode.frequency / elastic));
      if (window.eigenfunctions)
        attach_eigenfunction(mode, std::move(f->x));
      result.modes.push_back(std::move(mode));
    }
    return result;
  }
} // namespace globemodes::radial
