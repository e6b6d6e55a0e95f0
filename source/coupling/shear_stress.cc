// The stress of least shear that bears a load of one harmonic on a spherical planet. As in
// gravity/prestress.h, a pressure takes what it can of the weight, and the rest f drives a Stokes
// flow in each solid shell. With the flow U Y e_r + V grad Y, the pressure P Y and k^2 = s (s + 1),
//
//   2 e : e = 2 U'^2 + H^2 + k^2 X^2 + k^2 (k^2 - 2) V^2/r^2,   div = U' + H,
//
// where H = (2 U - k^2 V)/r and X = V' + (U - V)/r. The stress is 2 e - P.

#include "profiles.h"

namespace globemodes::coupling
{
  namespace
  {
    /// On each piece of the radii the flow is a continuous quartic, and the pressure a cubic.
    constexpr int degree = 4, per_piece = Radii::points_per_piece;

    /// The rows of Shell::fields, each with a value at every point.
    enum Part
    {
      radial_flow,
      lateral_flow,
      radial_strain,
      areal_strain,
      shear_strain,
      pressure,
      n_parts
    };

    /// Solid layers that lie on one another, in scaled units.
    class Shell
    {
    public:
      Shell(const Radii &radii, const int first, const int end, const int s)
        : radii(radii)
        , first(first)
        , n(end - first)
        , s(s)
        , k2(s * (s + 1.))
        , bottom(radii.model.layers()[radii.points[first].layer].inner_radius / radii.units.length)
        , top(radii.model.layers()[radii.points[end - 1].layer].outer_radius / radii.units.length)
      {
        tabulate();
      }

      void add_to(Matrix &profiles) const
      {
        const Matrix loads = loads_of(profiles);
        Matrix weighted = loads;
        for (int j = 0; j < loads.columns(); ++j)
          for (int i = 0; i < 2 * n; ++i)
            weighted(i, j) *= radii.volume(first + i % n) * (i < n ? 1 : k2);
        const Matrix flow = solve(stokes_matrix(), adjoint_product(rows(radial_flow, 2), weighted)),
                     found = fields * flow;
        for (int j = 0; j < loads.columns(); ++j)
          for (int i = 0; i < n; ++i)
          {
            const auto at = [&](const Part part) { return found(part * n + i, j); };
            const auto put = [&](const Profile profile, const double value)
            { profiles(radii.row(profile, first + i), j) += value; };
            const double unborne = radii.densities[first + i] * flow(flow.rows() - 1, j);
            put(load_up, loads(i, j) - unborne);
            put(load_along, loads(n + i, j) - unborne);
            put(stress_up, 2 * at(radial_strain) - at(pressure));
            put(stress_level, at(areal_strain) - at(pressure));
            put(stress_along, at(shear_strain));
            put(stress_saddle, 2 * at(lateral_flow) / radius(first + i));
          }
      }

    private:
      double radius(const int q) const { return radii.points[q].radius / radii.units.length; }

      double gravity(const int q) const
      {
        return radii.model.gravity(radii.points[q].radius, Units::G / radii.units.density) /
               radii.units.length;
      }

      Matrix rows(const Part part, const int n_of_them = 1) const
      {
        return fields.block(part * n, 0, n_of_them * n, fields.columns());
      }

      // The shapes of the flow are the two ramps of a piece, and their product times powers of t.
      void tabulate()
      {
        const int n_pieces = n / per_piece;
        fields = Matrix(n_parts * n, 3 * degree * n_pieces + 3);
        for (int i = 0; i < n; ++i)
        {
          const int piece = i / per_piece, start = 3 * degree * piece;
          const double r = radius(first + i);
          static const LineRule rule = gauss_rule(per_piece);
          const double x = rule.points[i % per_piece], t = 2 * x - 1,
                       width = radii.points[first + i].weight / radii.units.length /
                               rule.weights[i % per_piece];
          const auto add_flow = [&](const int column, const double value, const double slope)
          {
            const auto set = [&](const Part part, const double of_u, const double of_v)
            {
              fields(part * n + i, column) = of_u;
              fields(part * n + i, column + 1) = of_v;
            };
            set(radial_flow, value, 0);
            set(lateral_flow, 0, value);
            set(radial_strain, slope / width, 0);
            set(areal_strain, 2 * value / r, -k2 * value / r);
            set(shear_strain, value / r, slope / width - value / r);
          };
          add_flow(start, 1 - x, -1);
          add_flow(start + 3 * degree, x, 1);
          for (int k = 0; k < degree - 1; ++k)
            add_flow(start + 2 * k + 2, (1 - t * t) * std::pow(t, k),
                     2 * (k * std::pow(t, k - 1) - (k + 2) * std::pow(t, k + 1)));
          for (int k = 0; k < degree; ++k)
            fields(pressure * n + i, start + 2 * degree + k) = std::pow(t, k);
        }
      }

      // A load of degree 1 may have a net force. The last unknown is the acceleration that it gives
      // the shell, which then keeps its centre of mass.
      Matrix stokes_matrix() const
      {
        const auto integral = [&](const Matrix &test, Matrix trial, const bool over_square = false)
        {
          for (int j = 0; j < trial.columns(); ++j)
            for (int i = 0; i < n; ++i)
              trial(i, j) *=
                radii.volume(first + i) / (over_square ? std::pow(radius(first + i), 2) : 1);
          return adjoint_product(test, trial);
        };
        const int last = fields.columns() - 1;
        Matrix mass(n, fields.columns());
        for (int i = 0; i < n && s == 1; ++i)
          mass(i, last) = radii.densities[first + i];
        const Matrix constraints =
          integral(rows(radial_flow) + k2 * rows(lateral_flow), mass) -
          integral(rows(radial_strain) + rows(areal_strain), rows(pressure));
        Matrix matrix = 2 * integral(rows(radial_strain), rows(radial_strain)) +
                        integral(rows(areal_strain), rows(areal_strain)) +
                        k2 * integral(rows(shear_strain), rows(shear_strain)) +
                        k2 * (k2 - 2) * integral(rows(lateral_flow), rows(lateral_flow), true) +
                        constraints + constraints.adjoint();
        matrix(last, last) = s == 1 ? 0 : 1;
        return matrix;
      }

      /// The change of the potential at a point that moves with the shift.
      double felt_potential(const Matrix &profiles, const int q, const int j) const
      {
        return profiles(radii.row(potential, q), j) + gravity(q) * profiles(radii.row(shift, q), j);
      }

      /// That of the pressure of a fluid which ends at this radius; 0 if there is none.
      double fluid_pressure(const Matrix &profiles, const double r, const int j) const
      {
        for (const Radii::Run &run : radii.runs)
          if (run.is_boundary && !run.is_outside && radius(run.first) == r)
            return -radii.densities[run.first] * felt_potential(profiles, run.first, j);
        return 0;
      }

      // The parts of f along Y e_r, and then along grad Y. The pressure goes linearly from that of
      // one end to that of the other.
      Matrix loads_of(const Matrix &profiles) const
      {
        Matrix loads(2 * n, profiles.columns());
        std::vector<double> g;
        for (int q = first; q < first + n; ++q)
          g.push_back(gravity(q));
        for (int j = 0; j < loads.columns(); ++j)
        {
          const double below = fluid_pressure(profiles, bottom, j),
                       slope = (fluid_pressure(profiles, top, j) - below) / (top - bottom);
          for (int i = 0; i < n; ++i)
          {
            const int q = first + i;
            const auto at = [&](const Profile p) { return profiles(radii.row(p, q), j); };
            const double r = radius(q), rho = radii.densities[q],
                         felt_pull = at(pull) + g[i] * at(stretch) +
                                     (4 * pi * Units::G * rho - 2 * g[i] / r) * at(shift);
            loads(i, j) = -at(density) * g[i] - rho * felt_pull - slope;
            loads(n + i, j) =
              -(rho * (at(potential) + g[i] * at(shift)) + below + slope * (r - bottom)) / r;
          }
        }
        return loads;
      }

      const Radii &radii;
      int first, n, s;
      double k2, bottom, top;

      /// A column for each unknown: piece by piece, those of the flow and then of the pressure.
      Matrix fields;
    };
  } // namespace

  // A pressure bears all of a load of degree 0.
  void Radii::add_shear_stress(const int s, Matrix &profiles) const
  {
    const auto is_solid = [&](const int q) { return !model.layers()[points[q].layer].fluid; };
    for (int first = 0, end = 0; first < n_inside && s > 0; first = end)
    {
      while (end < n_inside && is_solid(end) == is_solid(first))
        ++end;
      if (is_solid(first))
        Shell(*this, first, end, s).add_to(profiles);
    }
  }
} // namespace globemodes::coupling

namespace globemodes
{
  // The long waves of a load bring most of the stress.
  double effect_of_shear_stress(const RadialModel &model, const CouplingSettings &settings)
  {
    using namespace coupling;
    constexpr int most = 8;
    RadialSettings without = settings.radial;
    without.shear_stress = false;
    const Radii radii(model, without, 0, 4, cuts_of(settings.departures, model.radius()));
    Roughness roughness;
    expand(settings.departures, radii, most, false, &roughness);
    double sum = 0, volume = 0;
    for (int q = 0; q < radii.n_inside; ++q)
    {
      sum += radii.volume(q) * roughness.stress[q];
      volume += roughness.stress[q] > 0 ? radii.volume(q) : 0;
    }
    return sum > 0 ? sum / volume : 0;
  }
} // namespace globemodes
