// The scheme of Eckart, Scuflaire and Osaki. At a node of U, the point (U, V) turns one way round
// the origin where the wave is sound, and the other way where it is a gravity wave. The order is
// the number of the first nodes less that of the others. For l = 1 it takes Takata's variables
// instead,
//
//   J U + (S - r S')/(3 g)   and the Lagrangian pressure,   with J = 1 - 4 pi G rho r/(3 g),
//
// and the order skips 0, which is the translation.

#include "gas_order.h"

#include <algorithm>

namespace globemodes::radial
{
  namespace
  {
    /// Where a mode has less than this part of its greatest density of energy, its nodes are noise.
    constexpr double least_energy = 1e-8;
  } // namespace

  int gas_order(const ScaledPlanet &planet,
                const Chain<double> &chain,
                const std::vector<double> &x)
  {
    struct Point
    {
      double first, second, energy;
    };

    std::vector<Point> points;
    double greatest = 0;
    for (std::size_t e = 0; e < chain.elements.size(); ++e)
    {
      const Layout &layout = chain.elements[e]->layout;
      for (const double t : line_rule(layout.degree).points)
      {
        const double r = layout.inner + t * (layout.outer - layout.inner);
        const Sample s = planet.at(planet.model->layer_at(r * planet.units.length), r);
        const auto at = [&](const Field field)
        { return layout.evaluate(field, r, &x[chain.starts[e]]); };
        const double u = at(U)[0], v = at(V)[0];
        Point point = {u, v, s.rho * r * r * (u * u + v * v)};
        if (chain.l == 1)
        {
          const auto [potential, slope] = at(S);
          point.first =
            (1 - s.four_pi_G * s.rho * r / (3 * s.g)) * u + (potential - r * slope) / (3 * s.g);
          point.second = at(P)[0] - s.g * u;
        }
        greatest = std::max(greatest, point.energy);
        // Takata's first variable vanishes at the centre.
        if (chain.l > 1 || !points.empty() || std::abs(point.first) > 1e-3 * std::abs(u))
          points.push_back(point);
      }
    }

    // At the surface U and V have one sign. A gravity wave that dies out below it has its last node
    // there.
    const auto last =
      std::find_if(points.rbegin(), points.rend(),
                   [&](const Point &point) { return point.energy > least_energy * greatest; });
    int order = chain.l > 1 && last != points.rend() && last->first * last->second < 0 ? -1 : 0;
    for (std::size_t i = 1; i < points.size(); ++i)
      if (const Point &a = points[i - 1], &b = points[i];
          (a.first > 0) != (b.first > 0) && std::min(a.energy, b.energy) > least_energy * greatest)
        order += (a.second * b.first - b.second * a.first) < 0 ? 1 : -1;
    return chain.l == 1 && order >= 0 ? order + 1 : order;
  }
} // namespace globemodes::radial
