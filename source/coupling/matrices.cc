// The radial modes make the spherical planet's matrices diagonal. What is added here is the change
// of each term of the weak form, with the radial modes for its shape functions.

#include "matrices.h"

#include "heterogeneity.h"

#include <algorithm>
#include <map>

namespace globemodes::coupling
{
  namespace
  {
    /**
     * A fluid's terms are taken to first order. Its pressure belongs to the old material, and their
     * first order is then the whole change of kappa (div u)^2.
     */
    constexpr double fluid_step = 1e-6;

    double value_of(const Slot &slot, const PointField &field, const double pressure)
    {
      if (slot.field == Field::pressure)
        return pressure;
      if (slot.field == Field::potential)
        return field.potential_gradient[slot.derivative];
      return slot.derivative == Slot::value ? field.u[slot.component]
                                            : field.gradient[slot.component][slot.derivative];
    }

    class Assembly
    {
    public:
      Assembly(const RadialModel &model,
               const CouplingSettings &settings,
               const std::vector<RadialMode> &basis)
        : model(model)
        , settings(settings)
        , basis(basis)
        , heterogeneity(model,
                        settings,
                        std::max_element(basis.begin(),
                                         basis.end(),
                                         [](const RadialMode &a, const RadialMode &b)
                                         { return a.l < b.l; })
                          ->l)
        , rays(heterogeneity.rays())
      {
        for (const RadialMode &mode : basis)
          squares.insert(squares.end(), mode.n_singlets(), std::pow(from_mhz(mode.frequency), 2));
        n = squares.size();
        result = {Matrix(n, n), Matrix::identity(n), Matrix(n, n)};
        if (settings.radial.gravity == GravityApproximation::full)
          stiffness.push_back(terms::attraction);
      }

      Matrices run()
      {
        for (std::size_t point = 0; point < heterogeneity.radii().size(); ++point)
          add_sphere(point);
        for (int layer = 0; layer < model.n_layers() && heterogeneity.changes_gravity(); ++layer)
          add_boundary(layer);
        for (int i = 0; i < n; ++i)
          result.stiffness(i, i) += squares[i];
        return std::move(result);
      }

    private:
      /// The spherical planet on the rays, in one layer or on the boundary between two.
      Site sphere(const Where where,
                  const std::vector<int> &layers,
                  const double r,
                  const double thickness) const
      {
        const bool weighs = settings.radial.gravity != GravityApproximation::none;
        const double g = weighs ? model.gravity(r, settings.radial.G) : 0,
                     poisson =
                       weighs ? 4 * pi * settings.radial.G * model.properties(layers[0], r).density
                              : 0;
        Site site = {
          {{Units(), settings.radial.gravity, settings.rotation_rate}, where}, {}, {}, {}};
        for (std::size_t ray = 0; ray < rays.size(); ++ray)
        {
          const Vector3 &up = rays[ray].direction();
          site.sides[0].position.push_back(r * up);
          site.sides[0].normal.push_back(layers.back() < layers[0] ? -up : up);
          site.sides[0].weight.push_back(thickness * r * r * heterogeneity.ray_weights()[ray]);
          site.gravity.push_back(spherical_gravity(g, poisson, r, up));
          for (std::size_t side = 0; side < layers.size(); ++side)
            site.sides[side].material.push_back(heterogeneity.reference(layers[side], r, ray));
        }
        return site;
      }

      void add_sphere(const int point)
      {
        const auto &[layer, r, thickness] = heterogeneity.radii()[point];
        add(
          sphere(model.layers()[layer].fluid ? Where::fluid : Where::solid, {layer}, r, thickness),
          {layer}, r, heterogeneity.material(point), heterogeneity.gravity_change(r, point));
      }

      /// The top of a layer, if there is a fluid on either side.
      void add_boundary(const int layer)
      {
        const bool last = layer + 1 == model.n_layers(), below = model.layers()[layer].fluid,
                   above = !last && model.layers()[layer + 1].fluid;
        if (!below && !above)
          return;
        const double r = model.layers()[layer].outer_radius;
        const std::vector<int> layers = last    ? std::vector{layer}
                                        : below ? std::vector{layer, layer + 1}
                                                : std::vector{layer + 1, layer};
        add(sphere(last             ? Where::fluid_surface
                   : below && above ? Where::fluid_fluid
                                    : Where::fluid_solid,
                   layers, r, 1),
            layers, r, {}, heterogeneity.gravity_change(r, {}));
      }

      /// Adds what a site gains from another material, unless that is empty, and from more gravity.
      void add(const Site &before,
               const std::vector<int> &layers,
               const double r,
               std::vector<MaterialPoint> material,
               const std::vector<GravityPoint> &pull)
      {
        Site after = before;
        if (!material.empty())
          after.sides[0].material = std::move(material);
        for (int q = 0; q < after.size(); ++q)
        {
          after.gravity[q].g += pull[q].g;
          for (int i = 0; i < 3; ++i)
            after.gravity[q].gradient[i] += pull[q].gradient[i];
        }
        const double step = before.patch.where == Where::solid ? 1 : fluid_step;
        const std::array<Integrand, 3> changes = {Integrand::change(before, after, stiffness, step),
                                                  Integrand::change(before, after, mass, 1),
                                                  Integrand(after, coriolis)};

        std::array<std::map<int, Matrix>, 2> tables;
        Samples samples;
        for (int index = 0; index < Slot::count; ++index)
          if (const Slot slot = Slot::of(index);
              changes[0].uses(slot) || changes[1].uses(slot) || changes[2].uses(slot))
            samples.emplace_back(slot, &(tables[slot.side][index] = Matrix(rays.size(), n)));
        for (int side = 0; side < 2; ++side)
          if (!tables[side].empty())
            sample(layers[side], r, tables[side]);
        changes[0].integrate(samples, samples, result.stiffness);
        changes[1].integrate(samples, samples, result.mass);
        changes[2].integrate(samples, samples, result.coriolis);
      }

      /// Fills the table of each slot with the singlets on a sphere.
      void sample(const int layer, const double radius, std::map<int, Matrix> &tables) const
      {
        std::vector<PointField> fields(rays.size());
        int column = 0;
        for (const RadialMode &mode : basis)
        {
          const RadialValues values = mode.eigenfunction(layer, radius);
          for (int m = -mode.l; m <= mode.l; ++m, ++column)
          {
            for (std::size_t ray = 0; ray < rays.size(); ++ray)
              fields[ray] = rays[ray].field(values, radius, mode.l, m);
            for (auto &[index, table] : tables)
              for (std::size_t ray = 0; ray < rays.size(); ++ray)
                table(ray, column) = value_of(Slot::of(index), fields[ray],
                                              values.pressure * rays[ray].harmonic(mode.l, m));
          }
        }
      }

      const RadialModel &model;
      const CouplingSettings &settings;
      const std::vector<RadialMode> &basis;
      Heterogeneity heterogeneity;
      const std::vector<SingletRay> &rays;
      Terms stiffness = physical(standard_terms(), Operator::stiffness),
            mass = physical(standard_terms(), Operator::mass),
            coriolis = physical(standard_terms(), Operator::coriolis);
      int n = 0;
      std::vector<double> squares;
      Matrices result;
    };
  } // namespace

  Matrices assemble(const RadialModel &model,
                    const CouplingSettings &settings,
                    const std::vector<RadialMode> &basis)
  {
    return Assembly(model, settings, basis).run();
  }
} // namespace globemodes::coupling
