#include "probes.h"

#include "tuning.h"

namespace globemodes::axial
{
  namespace
  {
    /// `motion` gets the harmonic at a node, and the node's distance from the centre and direction.
    template <typename Motion>
    Matrix harmonic_field(const Section &section, const int l, const int m, const Motion &motion)
    {
      SphericalHarmonics harmonics(l);
      return nodal_displacement(
        section,
        [&](const int cell, const int node)
        {
          const Vector3 &x = section.positions[cell * section.n_nodes + node];
          harmonics.evaluate(x);
          return motion(Harmonic(harmonics, l, m), norm(x), harmonics.direction());
        });
    }
  } // namespace

  Matrix tidal_force(const Section &section, const int l, const int m)
  {
    return harmonic_field(section, l, m,
                          [l](const Harmonic &y, const double r, const Vector3 &up) {
                            return l == 0 ? Vector3()
                                          : std::pow(r, l - 1) * (l * y.value * up + y.gradient);
                          });
  }

  Matrix tidal_potential(const Section &section, const int l, const int m)
  {
    Matrix field(section.n_rows(), 1);
    SphericalHarmonics harmonics(l);
    for (int cell = 0; cell < section.n_cells(); ++cell)
      for (int node = 0; node < section.n_nodes; ++node)
      {
        const Vector3 &x = section.positions[cell * section.n_nodes + node];
        harmonics.evaluate(x);
        field(section.row(cell, potential, node), 0) =
          std::pow(norm(x), l) * Harmonic(harmonics, l, m).value;
      }
    return field;
  }

  Matrix twist(const Section &section, const int l, const int m)
  {
    return harmonic_field(section, l, m,
                          [l](const Harmonic &y, const double r, const Vector3 &)
                          { return std::pow(r, l) * y.twist; });
  }

  Singlets::Singlets(const Section &section,
                     const Order &order,
                     const std::vector<RadialMode> &modes)
    : fields(section.n_rows(), 0)
  {
    int highest = 0;
    for (int k = 0; k < static_cast<int>(modes.size()); ++k)
      if (order.holds(modes[k].l, modes[k].type != ModeType::spheroidal))
      {
        indices.push_back(k);
        highest = std::max(highest, modes[k].l);
      }

    // The nodes lie on rays and on spheres, which are those of the vacuum and of the first sector.
    const int n = section.degree + 1, stride = section.n_rings + 1;
    std::vector<SphericalHarmonics> rays;
    for (int ray = 0; ray < section.grid.n_sectors * n; ++ray)
      rays.emplace_back(highest).evaluate(
        section.in_sphere[(ray / n * stride + section.n_rings) * section.n_nodes + ray % n * n]);
    for (const int k : indices)
    {
      const RadialMode &mode = modes[k];
      std::vector<RadialValues> spheres;
      for (int i = 0; i < section.n_rings * n; ++i)
        spheres.push_back(mode.eigenfunction(
          section.layers[i / n],
          section.planet.units.length * norm(section.in_sphere[i / n * section.n_nodes + i % n])));
      const double across = std::max(std::sqrt(mode.l * (mode.l + 1.)), 1.);
      fields.append_columns(nodal_displacement(
        section,
        [&](const int cell, const int node)
        {
          const SphericalHarmonics &ray = rays[cell / stride * n + node / n];
          const RadialValues &f = spheres[section.ring_of(cell) * n + node % n];
          const Harmonic y(ray, mode.l, order.m);
          return f.U * y.value * ray.direction() + (f.V * y.gradient - f.W * y.twist) / across;
        }));
    }
  }

  Matrix unit_momenta(const Equations &equations, const Matrix &motions)
  {
    Matrix momenta = equations.mass * motions;
    std::vector<double> scales = column_products(motions, momenta, MPI_COMM_SELF);
    for (double &scale : scales)
      scale = scale > 0 ? 1 / std::sqrt(scale) : 0;
    scale_columns(momenta, scales);
    return momenta;
  }

  Observables::Observables(const Equations &equations, const Order &order)
  {
    const Section &section = equations.section;
    Matrix motions(section.n_rows(), 0);
    const auto add = [&](const Entry &entry, const Matrix &motion)
    {
      entries.push_back(entry);
      motions.append_columns(entry.region < 0 ? motion : equations.within(entry.region, motion));
    };
    const int m = order.m, least = std::max(std::abs(m), 2);
    for (int l = least; l <= least + tuning::tidal_reach; ++l)
      if (order.holds(l))
        add({Kind::tide, l, -1, false}, tidal_force(section, l, m));

    for (int region = 0; region <= equations.regions.back(); ++region)
    {
      const bool is_solid = section.is_fluid(0) == (region % 2 == 1);
      if (order.holds(1, true) && (m != 0 || is_solid))
        add({Kind::turn, 1, region, is_solid}, rigid_turn(section, m));
      if (order.holds(1) && is_solid && equations.regions.back() > 0)
        add({Kind::shift, 1, region, true}, rigid_shift(section, m));
    }

    // A shell of fluid has hardly any smooth inertial modes.
    for (int l = least; l <= std::abs(m) + tuning::twist_reach && section.is_fluid(0); ++l)
      if (order.holds(l, true) && section.planet.conditions.rotation_rate != 0)
        add({Kind::twist, l, 0, false}, twist(section, l, m));
    momenta = unit_momenta(equations, motions);
  }
} // namespace globemodes::axial
