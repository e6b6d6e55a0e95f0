#pragma once

#include <globemodes/base/units.h>

#include <array>
#include <vector>

namespace globemodes::testing
{
  /// A gas sphere at rest with P = K rho^(1 + 1/n), of Jupiter's size, in SI.
  struct Polytrope
  {
    static constexpr double radius = 7e7, central_density = 4000,
                            G = default_gravitational_constant;

    struct Point
    {
      double r, density, pressure, gravity;
    };

    /// Lane and Emden's equation, by the classical Runge-Kutta method. `end` is its first zero.
    Polytrope(const double n, const double end, const int n_rows)
    {
      constexpr int steps_per_row = 200;
      const double h = end / n_rows / steps_per_row, unit = radius / end,
                   central_pressure = 4 * pi * G * std::pow(central_density * unit, 2) / (n + 1);
      using State = std::array<double, 2>;
      const auto rate = [&](const double x, const State &y, const double step, const State &along)
      {
        const double theta = std::max(y[0] + step * along[0], 0.), slope = y[1] + step * along[1];
        return State{slope, x + step > 0 ? -std::pow(theta, n) - 2 * slope / (x + step) : -1. / 3};
      };
      State y = {1, 0};
      for (int i = 0; i <= n_rows * steps_per_row; ++i)
      {
        const double theta = i < n_rows * steps_per_row ? y[0] : 0;
        if (i % steps_per_row == 0)
          points.push_back({radius * i / (n_rows * steps_per_row),
                            central_density * std::pow(theta, n),
                            central_pressure * std::pow(theta, n + 1),
                            -4 * pi * G * central_density * unit * y[1]});
        const State a = rate(i * h, y, 0, {}), b = rate(i * h, y, h / 2, a),
                    c = rate(i * h, y, h / 2, b), d = rate(i * h, y, h, c);
        for (int k = 0; k < 2; ++k)
          y[k] += h * (a[k] + 2 * b[k] + 2 * c[k] + d[k]) / 6;
      }
    }

    /// The zeros for the indices 1, 1.5 and 3.
    static constexpr double end_of_1 = pi, end_of_1_5 = 3.65375373622, end_of_3 = 6.89684861938;

    std::vector<Point> points;
  };
} // namespace globemodes::testing
