// The equations of the modes, with a right-hand side. The unknown potential includes the forcing's,
// -W. That is harmonic inside, so it enters only at the surface, as the flux -(2n + 1) W/(4 pi G
// R). A load has the mass (2n + 1) W/(4 pi G R) per area, and presses with its weight too.

#include "choose_grid.h"
#include "damping.h"
#include "eigenfunction.h"

#include <globemodes/base/log.h>
#include <globemodes/radial/band.h>
#include <globemodes/radial/love.h>

namespace globemodes
{
  namespace
  {
    using namespace radial;

    /// The scaled omega^2 that stands for zero. A fluid at rest must have a little inertia, or
    /// nothing would settle its flow.
    constexpr double nearly_static = 1e-9;

    /// The greatest N/omega that the grid follows. Beyond it, a fluid is all but static.
    constexpr double strongest_stratification = 300;

    /// A planet at one frequency, on a grid for some degrees.
    class ForcedPlanet
    {
    public:
      ForcedPlanet(ScaledPlanet given, const Forcing &forcing, const int highest_degree)
        : planet(std::move(given))
        , is_load(forcing.is_load)
        , omega(forcing.omega * planet.units.time)
        , inertia(std::max(omega * omega, nearly_static))
      {
        planet.scales_pressure = true;
        planet.omega = omega;
        // Degree 0 has no undertones.
        Resolution resolution = {inertia, highest_degree > 0 ? inertia : HUGE_VAL,
                                 std::max(highest_degree, 1)};
        resolution.is_forced = true;
        grids[0] = choose_grid(planet, resolution);
        for (const std::shared_ptr<const Element> &e : grids[0])
          grids[1].push_back(
            std::make_shared<Element>(planet, e->region, e->inner, e->outer, e->degree - 1));
      }

      RadialResponse operator()(const int degree) const
      {
        RadialResponse response = solve(grids[0], degree);
        response.error = response.love.distance(solve(grids[1], degree).love);
        return response;
      }

    private:
      RadialResponse solve(const Grid &grid, int n) const;

      ScaledPlanet planet;
      bool is_load;
      double omega, inertia;

      std::array<Grid, 2> grids;
    };

    RadialResponse ForcedPlanet::solve(const Grid &grid, const int n) const
    {
      std::vector<const Element *> elements;
      for (const std::shared_ptr<const Element> &element : grid)
        elements.push_back(element.get());
      CreepingChain chain(elements, n == 0 ? Family::radial : Family::spheroidal, n);
      chain.set_frequency(omega);
      chain.eliminate(inertia);

      const Layout &top = chain.elements.back()->layout;
      const int first = chain.starts[elements.size() - 1];
      const double g = 4. / 3, flux = (2 * n + 1) / (4 * pi * Units::G);
      CreepingChain::Vector load(chain.starts.back());
      load[first + top.unknowns[S][1]] = -flux;
      if (is_load)
        load[first + top.unknowns[U][1]] = -flux * g;
      CreepingChain::Vector x = load;
      chain.solve(x);

      std::array<std::vector<double>, 2> parts;
      CreepingChain::Vector conjugate;
      for (const Complex value : x)
      {
        parts[0].push_back(value.real());
        parts[1].push_back(value.imag());
        conjugate.push_back(std::conj(value));
      }
      const auto on_top = [&](const Field field)
      {
        return Complex(top.evaluate(field, 1, &parts[0][first])[0],
                       top.evaluate(field, 1, &parts[1][first])[0]);
      };

      RadialResponse response;
      response.degree = n;
      LoveNumbers &love = response.love;
      love = {g * on_top(U), n == 0 ? 0 : g * on_top(V) / std::sqrt(n * (n + 1.)), -on_top(S) - 1.};
      // A translation changes all three alike, and k is that of the centre of mass.
      if (n <= 1)
        love = {love.h - (n == 1 ? love.k : 0), love.l - (n == 1 ? love.k : 0), 0};

      const Units &units = planet.units;
      response.heat = omega / 2 * chain.relaxed_energy(x).imag() * units.mass() /
                      (units.time * units.acceleration() * units.length);
      response.amplification = omega * omega * chain.mass_product(conjugate, x).real() /
                               std::max(std::abs(dot(x, load) - flux), 1e-3 * flux);
      const auto layouts = Eigenfunction::layouts_of(chain.elements);
      for (int part = 0; part < 2; ++part)
        response.fields[part] =
          Eigenfunction(planet, layouts, std::move(parts[part]), 1 / units.acceleration());
      return response;
    }
  } // namespace

  bool is_overstratified(const double n_squared, const double omega)
  {
    return !(n_squared < std::pow(strongest_stratification * omega, 2));
  }

  std::vector<RadialResponse> radial_responses(const RadialModel &model,
                                               const Rheology &rheology,
                                               const double G,
                                               const Forcing &forcing,
                                               const std::vector<int> &degrees)
  {
    // The numbers are linear in a small compressibility, so two models give its limit.
    if (RadialModelSource source = model.source(); std::exchange(source.incompressible, false))
    {
      const auto with_factor = [&](const double factor)
      {
        return radial_responses(stiffened_model({model.name(), model.layers(), source}, factor),
                                rheology, G, forcing, degrees);
      };
      std::vector<RadialResponse> stiff = with_factor(2 * nearly_incompressible);
      const std::vector<RadialResponse> soft = with_factor(nearly_incompressible);
      for (std::size_t i = 0; i < stiff.size(); ++i)
      {
        stiff[i].love = stiff[i].love.combined(2, -1, soft[i].love);
        stiff[i].heat += stiff[i].heat - soft[i].heat;
      }
      return stiff;
    }

    ScaledPlanet planet(model, GravityApproximation::full, G);
    planet.rheology = forcing.omega > 0 && !rheology.is_elastic() ? &rheology : nullptr;
    ScaledPlanet neutral = planet;
    neutral.is_neutral = true;
    const EssentialSpectrum range = essential_spectrum(model, G);
    const bool is_static = is_overstratified(std::max(range.max_n_squared, -range.min_n_squared),
                                             forcing.omega),
               among_undertones = !is_static && range.max_n_squared > forcing.omega * forcing.omega;

    std::vector<RadialResponse> responses;
    for (auto first = degrees.begin(), last = first; first != degrees.end(); first = last)
    {
      last = std::upper_bound(first, degrees.end(), std::max(2 * *first, 4));
      const ForcedPlanet solve(is_static ? neutral : planet, forcing, last[-1]);
      std::optional<ForcedPlanet> solve_neutral;
      if (among_undertones)
        solve_neutral.emplace(neutral, forcing, last[-1]);
      for (auto degree = first; degree != last; ++degree)
      {
        logging::step();
        RadialResponse &response = responses.emplace_back(solve(*degree));
        // Loads of degree 0 compress the fluid, and so do not rest on its buoyancy.
        if (solve_neutral && *degree > 0)
          response.stratification = response.love.distance((*solve_neutral)(*degree).love);
        if (*degree == 0 && is_static)
          response = ForcedPlanet(planet, forcing, 0)(0);
      }
    }
    return responses;
  }
} // namespace globemodes
