#include "level_surfaces.h"
#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/units.h>
#include <globemodes/model/figure.h>

#include <algorithm>
#include <cmath>

namespace globemodes
{
  namespace
  {
    /// Beyond this, the neglected epsilon^2 exceeds a thousandth of the radius.
    constexpr double first_order_limit = 0.03;

    /// Surfaces that miss their levels by more get a warning, and by more than the second are
    /// refused.
    constexpr double noted_imbalance = 1e-5, worst_imbalance = 1e-3;

    /// Omega^2/(pi G rho) at the Roche limit of a uniform fluid moon, and of one that has all its
    /// mass at the centre.
    constexpr double roche_uniform = 0.09009, roche_condensed = 0.157;

    double period_in_hours(const double rotation_rate)
    {
      return 2 * pi / std::abs(rotation_rate) / 3600;
    }

    InputError roche_error(const RadialModel &model, const double rate, const double G)
    {
      const double limit = std::sqrt(roche_uniform * pi * G * model.mean_density());
      return InputError(format(
        "With an orbit of %.4g hours, %s %s: the tide tears a uniform fluid moon of its density "
        "apart at %.4g hours. Give a longer period; or for a moon that its strength holds "
        "together, "
        "its shape as Mesh/File, or Rotation/Figure = as given.",
        period_in_hours(rate), model.name().c_str(),
        std::abs(rate) > limit ? "is inside its Roche limit"
                               : "is too near its Roche limit for its figure to be found",
        period_in_hours(limit)));
    }
  } // namespace

  Figure::Figure(const RadialModel &model,
                 const double rotation_rate,
                 const double G,
                 const std::optional<double> surface_ellipticity,
                 const bool locked)
    : spin(rotation_rate * rotation_rate * model.radius() / model.gravity(model.radius(), G))
    , given_ellipticity(surface_ellipticity)
    , fluid_surface(model.layers().back().fluid)
    , locked(locked)
  {
    if (locked && rotation_rate * rotation_rate > roche_condensed * pi * G * model.mean_density())
      throw roche_error(model, rotation_rate, G);
    solve_clairaut(model);

    // The surface's epsilon is h q with q the spin parameter. The equator lies at
    // R (1 - epsilon)^(-1/3), and is in orbit when q = 1 - epsilon.
    const double response = ellipticities.back();
    break_up = std::sqrt(model.gravity(model.radius(), G) / model.radius() / (1 + response));
    if (!(std::abs(rotation_rate) < break_up))
      throw InputError(format("A rotation period of %.4g hours is past break-up: the equator of %s "
                              "would be in orbit at %.4g hours. Give a longer period.",
                              period_in_hours(rotation_rate), model.name().c_str(),
                              period_in_hours(break_up)));
    for (std::size_t i = 0; i < radii.size(); ++i)
    {
      ellipticities[i] *= spin;
      slopes[i] *= spin;
    }

    for (int i = 0; i + 1 < model.n_layers(); ++i)
      if (model.layers()[i].fluid && !model.layers()[i + 1].fluid)
        hydrostatic_top = model.layers()[i].outer_radius;
    if (given_ellipticity)
      check_given_ellipticity();
  }

  // Clairaut's equation, epsilon'' + 6 (rho/mean) (epsilon'/r + epsilon/r^2) = 6 epsilon/r^2, with
  // `mean` the mean density inside r. For eta = r epsilon'/epsilon and t = ln r it reads
  //   d eta/dt = 6 - 6 (rho/mean) (eta + 1) - eta (eta - 1),
  // and the surface has epsilon = 5 q / (2 (eta + 2)). This solves it for q = 1, by the classical
  // Runge-Kutta method between the knots. An error in the starting value dies as r^-5.
  void Figure::solve_clairaut(const RadialModel &model)
  {
    constexpr double max_step = 0.01;
    double eta = 0, log_epsilon = 0;
    const auto record = [&](const double r)
    {
      radii.push_back(r);
      ellipticities.push_back(std::exp(log_epsilon));
      slopes.push_back(eta * ellipticities.back() / r);
    };
    record(1e-3 * model.layers()[0].knots[1]);

    for (int layer = 0; layer < model.n_layers(); ++layer)
      for (const double knot : model.layers()[layer].knots)
      {
        const auto rate = [&](const double r, const double y)
        {
          const double mean = 3 * model.enclosed_mass(r) / (4 * pi * r * r * r);
          return 6 - 6 * model.properties(layer, r).density / mean * (y + 1) - y * (y - 1);
        };
        while (radii.back() < knot)
        {
          // Above a light core rho/mean is large, and the equation stiff.
          const double r = radii.back();
          const double stiffness = std::max(1., 1 - rate(r, 0) / 6);
          const double limit = r * std::exp(max_step / stiffness);
          const double next = limit > knot * (1 - 1e-9) ? knot : limit;
          const double h = std::log(next / r), middle = std::sqrt(r * next);
          const double k1 = rate(r, eta), k2 = rate(middle, eta + h / 2 * k1);
          const double k3 = rate(middle, eta + h / 2 * k2), k4 = rate(next, eta + h * k3);
          log_epsilon += h * (eta + h * (k1 + k2 + k3) / 6);
          eta += h * (k1 + 2 * k2 + 2 * k3 + k4) / 6;
          record(next);
        }
      }

    const double scale = 2.5 / (eta + 2) / ellipticities.back();
    for (std::size_t i = 0; i < radii.size(); ++i)
    {
      ellipticities[i] *= scale;
      slopes[i] *= scale;
    }
  }

  // The semi-axes r (1 - epsilon)^(-1/3) and r (1 - epsilon)^(2/3) must both grow with r. Where
  // epsilon is linear, it is enough that they do at the surface.
  void Figure::check_given_ellipticity() const
  {
    const double surface = *given_ellipticity, radius = radii.back();
    if (!(std::abs(surface) < 1))
      throw InputError(format("The surface ellipticity is %g. It is (a - c)/a and must lie between "
                              "-1 and 1; that of Mars is 5.89e-3.",
                              surface));
    const double below = ellipticity(hydrostatic_top);
    const double steepness =
      radius * (surface - below) / (radius - hydrostatic_top) / (1 - surface);
    if (steepness >= 1.5 || steepness <= -3)
      throw InputError(format("With a surface ellipticity of %g, the surface would cut into the "
                              "fluid %.4g km below it, whose ellipticity is %.4g. Give a value "
                              "nearer to that.",
                              surface, (radius - hydrostatic_top) / 1000, below));
  }

  // Cubic Hermite interpolation.
  double Figure::clairaut_ellipticity(const double radius) const
  {
    const double r = std::clamp(radius, radii.front(), radii.back());
    const std::size_t i = std::lower_bound(radii.begin() + 1, radii.end(), r) - radii.begin();
    const double h = radii[i] - radii[i - 1], t = (r - radii[i - 1]) / h;
    const double rise = ellipticities[i] - ellipticities[i - 1];
    return ellipticities[i - 1] + t * rise +
           t * (1 - t) * ((1 - t) * (h * slopes[i - 1] - rise) - t * (h * slopes[i] - rise));
  }

  Figure Figure::hydrostatic(const RadialModel &model, const Spin &spin, const double G)
  {
    const double typical = spin.rate(0.6 * model.radius());
    Figure figure(model, std::isfinite(typical) ? typical : spin.frame_rate(), G, {},
                  spin.is_locked());
    const auto start = [&](const double r) { return std::min(figure.ellipticity(r), 0.25); };

    // The flatter the planet, the fewer degrees its shape can have. A flow may have narrow jets.
    using Outcome = internal::LevelSurfaces::Outcome;
    Outcome outcome = Outcome::diverges;
    std::shared_ptr<internal::LevelSurfaces> surfaces;
    const double flattening = start(model.radius());
    for (const int degree : {40, 24, 16, 12, 8, 6})
      if (outcome != Outcome::balanced && (degree * flattening < 3 || degree <= 12) &&
          (spin.has_flow() || degree <= (flattening < 0.01 || spin.is_locked() ? 8 : 24)))
      {
        surfaces =
          std::make_shared<internal::LevelSurfaces>(model, start, degree, spin.is_locked());
        outcome = surfaces->balance(spin, G);
      }
    if (outcome == Outcome::balanced && surfaces->imbalance() > worst_imbalance)
      outcome = Outcome::diverges;

    if (outcome != Outcome::balanced && spin.is_locked())
      throw roche_error(model, spin.frame_rate(), G);
    const double hours = period_in_hours(spin.frame_rate());
    if (outcome == Outcome::flies_apart)
      throw InputError(
        format("A rotation period of %.4g hours is past break-up: as %s flattens, its equator "
               "comes into orbit. Give a longer period.",
               hours, model.name().c_str()));
    if (outcome == Outcome::diverges)
      throw InputError(
        format("The hydrostatic figure of %s does not converge at a period of %.4g hours: that is "
               "near or past break-up, and the method ends at a flattening of about 0.25. Give a "
               "longer period, or set Rotation/Figure = clairaut.",
               model.name().c_str(), hours));
    figure.surfaces = surfaces;
    return figure;
  }

  ZonalField Figure::field(const RadialModel &model) const
  {
    const double radius = model.radius();
    const int count = ZonalField().j.size();
    return {deform({radius, 0, 0}).x, deform({0, 0, radius}).z,
            surfaces ? surfaces->harmonics(count)
                     : internal::LevelSurfaces(
                         model, [&](const double r) { return ellipticity(r); }, 2, locked)
                         .harmonics(count),
            locked ? std::optional(deform({0, radius, 0}).y) : std::nullopt};
  }

  double Figure::gravity(const double radius) const
  {
    return surfaces->gravity(radius);
  }

  double Figure::degree_two(const double radius) const
  {
    return surfaces ? surfaces->degree_two(radius)
                    : -(locked ? 5. / 12 : 2. / 3) * ellipticity(radius);
  }

  double Figure::ellipticity(const double radius) const
  {
    if (surfaces)
      return 1 - surfaces->stretch(radius, {0, 0, 1}) / surfaces->stretch(radius, {1, 0, 0});
    // The tide adds three times the spin's ellipticity.
    if (locked)
      return 1 - std::exp(-4 * clairaut_ellipticity(radius));
    if (given_ellipticity && (hydrostatic_top == 0 || radius >= radii.back()))
      return *given_ellipticity;
    if (!given_ellipticity || radius <= hydrostatic_top)
      return clairaut_ellipticity(radius);
    const double t = (radius - hydrostatic_top) / (radii.back() - hydrostatic_top);
    return (1 - t) * clairaut_ellipticity(hydrostatic_top) + t * *given_ellipticity;
  }

  Vector3 Figure::semi_axes(const double radius) const
  {
    return surfaces
             ? Vector3{surfaces->stretch(radius, {1, 0, 0}), surfaces->stretch(radius, {0, 1, 0}),
                       surfaces->stretch(radius, {0, 0, 1})}
             : internal::first_order_axes(ellipticity(radius), locked);
  }

  Vector3 Figure::deform(const Vector3 &x) const
  {
    const Vector3 axes = semi_axes(norm(x)), y = {axes.x * x.x, axes.y * x.y, axes.z * x.z};
    // By way of the ellipsoid, the map stays smooth at the centre.
    return surfaces && norm(y) > 0 ? norm(x) / norm(y) * surfaces->stretch(norm(x), y / norm(y)) * y
                                   : y;
  }

  std::vector<std::string> Figure::warnings() const
  {
    std::vector<std::string> result;
    const double hydrostatic = (locked ? 4 : 1) * hydrostatic_ellipticity();
    if (!surfaces && hydrostatic > first_order_limit && (!given_ellipticity || hydrostatic_top > 0))
      result.push_back(
        format("The spin is fast for Clairaut's first-order theory: Omega^2 R^3/(G M) is %.3g and "
               "the hydrostatic ellipticity %.3g, which is uncertain by about %.0f%%. Break-up "
               "comes at a period of %.3g hours.",
               spin, hydrostatic, 100 * hydrostatic, period_in_hours(break_up)));
    if (surfaces && surfaces->imbalance() > noted_imbalance)
      result.push_back(format("The hydrostatic figure is uncertain by %.1e of the radius: the spin "
                              "is near the end of its method, or the flow has narrow jets.",
                              surfaces->imbalance()));
    if (given_ellipticity && fluid_surface &&
        std::abs(*given_ellipticity - hydrostatic) > 0.05 * hydrostatic)
      result.push_back(format("The surface is fluid, and its given ellipticity of %.4g is far from "
                              "the hydrostatic %.4g: the fluid is not in balance.",
                              *given_ellipticity, hydrostatic));
    return result;
  }
} // namespace globemodes
