// The radial modes make the spherical planet's matrices diagonal. What is added here is the change
// of each term of the weak form in doc/equations.md, as a stress that works against the strain of
// the other mode, or as a force that works against its displacement.

#include "matrices.h"

#include "heterogeneity.h"

#include <globemodes/model/voigt.h>

#include <algorithm>
#include <numeric>

namespace globemodes::coupling
{
  namespace
  {
    void put(const Vector3 &v, double *place)
    {
      place[0] = v.x;
      place[1] = v.y;
      place[2] = v.z;
    }

    /// What is changed at one point, times its weight.
    struct Change
    {
      double density = 0, total_density = 0;
      VoigtMatrix moduli{};

      /// Of rho g and of rho grad g, in a solid. In a fluid, rho and its slope times that of g.
      Vector3 weight, stratification;
      Matrix3 weight_gradient;
    };

    /// In a solid, rho [(div v) g - (grad v)^T g - (grad g) v], and what the potential adds.
    Vector3 solid_force(const Change &c, const PointField &v)
    {
      Vector3 force = v.divergence() * c.weight + 2 * c.density * v.potential_gradient;
      for (int i = 0; i < 3; ++i)
        force -= c.weight[i] * v.gradient[i] + v.u[i] * c.weight_gradient[i];
      return force;
    }

    /// A fluid's energy is kappa (div u)^2 + 2 rho (g . u) div u + (grad rho . g)(g . u)^2/|g|^2.
    Vector3 fluid_force(const Change &c, const PointField &v, const Vector3 &up)
    {
      return 2 * v.divergence() * c.weight +
             dot(v.u, up) * (2 * c.stratification - dot(c.stratification, up) * up);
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
        , n_rays(heterogeneity.rays().size())
      {
        for (const RadialMode &mode : basis)
          squares.insert(squares.end(), mode.n_singlets(), std::pow(from_mhz(mode.frequency), 2));
        n = squares.size();
        result = {Matrix(n, n), Matrix::identity(n), Matrix(n, n)};
      }

      Matrices run()
      {
        for (std::size_t point = 0; point < heterogeneity.radii().size(); ++point)
          add_sphere(point);
        for (int layer = 0; layer < model.n_layers() && heterogeneity.changes_gravity(); ++layer)
          add_boundary(layer);
        result.stiffness.add(1, result.stiffness.adjoint());
        result.stiffness.scale(0.5);
        for (int i = 0; i < n; ++i)
          result.stiffness(i, i) += squares[i];
        return std::move(result);
      }

    private:
      double gravity(const double radius) const
      {
        return settings.radial.gravity == GravityApproximation::none
                 ? 0
                 : model.gravity(radius, settings.radial.G);
      }

      /// Calls visit(column, ray, field) on a sphere. In a fluid the gradient is only its trace.
      template <typename Visit>
      void for_fields(const int layer, const double radius, const Visit &visit) const
      {
        const RadialProperties material = model.properties(layer, radius);
        int column = 0;
        for (const RadialMode &mode : basis)
        {
          const RadialValues values = mode.eigenfunction(layer, radius);
          const double spread = divergence(values, mode.l, material, gravity(radius), radius) / 3;
          for (int m = -mode.l; m <= mode.l; ++m, ++column)
            for (int ray = 0; ray < n_rays; ++ray)
            {
              PointField field = heterogeneity.rays()[ray].field(values, radius, mode.l, m);
              if (const double d = spread * heterogeneity.rays()[ray].harmonic(mode.l, m);
                  model.layers()[layer].fluid)
                field.gradient = {{{d, 0, 0}, {0, d, 0}, {0, 0, d}}};
              visit(column, ray, field);
            }
        }
      }

      std::vector<Change> changes(const int point, const std::vector<MaterialPoint> &material) const
      {
        const auto &[layer, r, thickness] = heterogeneity.radii()[point];
        const std::vector<GravityPoint> pull = heterogeneity.gravity_change(r, point);
        const double g = gravity(r);
        std::vector<Change> all(n_rays);
        for (int ray = 0; ray < n_rays; ++ray)
        {
          const MaterialPoint old = heterogeneity.reference(point, ray),
                              &now = material.empty() ? old : material[ray];
          const Vector3 &up = heterogeneity.rays()[ray].direction();
          const double w = thickness * r * r * heterogeneity.ray_weights()[ray];
          Change &c = all[ray];
          c.density = w * (now.density - old.density);
          c.total_density = w * now.density;
          for (int i = 0; i < 6; ++i)
            for (int j = 0; j < 6; ++j)
              c.moduli[i][j] = w * (now.stiffness.voigt[i][j] - old.stiffness.voigt[i][j]);
          c.weight = c.total_density * pull[ray].g - c.density * g * up;
          c.stratification = w * dot(old.density_gradient, up) * pull[ray].g;
          const double vertical = g > 0 ? 3 * g / r - 4 * pi * settings.radial.G * old.density : 0;
          for (int i = 0; i < 3; ++i)
          {
            c.weight_gradient[i] =
              c.total_density * pull[ray].gradient[i] + c.density * vertical * up[i] * up;
            c.weight_gradient[i][i] -= c.density * g / r;
          }
        }
        return all;
      }

      void add_sphere(const int point)
      {
        const RadialPoint &place = heterogeneity.radii()[point];
        const std::vector<MaterialPoint> material = heterogeneity.material(point);
        const bool perturbed = !material.empty(), pulled = heterogeneity.changes_gravity(),
                   rotating = settings.rotation_rate != 0,
                   heavier = perturbed && settings.perturbation->changes_density(),
                   fluid = model.layers()[place.layer].fluid;
        if (!perturbed && !pulled && !rotating)
          return;
        const std::vector<Change> change = changes(point, material);
        const auto block = [&](const bool needed, const int n_components)
        { return Matrix(n_components * n_rays, needed ? n : 0); };
        Matrix u = block(true, 3), strain = block(perturbed, 6), stress = strain,
               force = block(pulled, 3), momentum = block(heavier, 3), turned = block(rotating, 3);
        for_fields(place.layer, place.radius,
                   [&](const int column, const int ray, const PointField &v)
                   {
                     const Change &c = change[ray];
                     put(v.u, &u(3 * ray, column));
                     if (pulled)
                       put(fluid ? fluid_force(c, v, heterogeneity.rays()[ray].direction())
                                 : solid_force(c, v),
                           &force(3 * ray, column));
                     if (heavier)
                       put(c.density * v.u, &momentum(3 * ray, column));
                     if (rotating)
                       put(c.total_density * settings.rotation_rate * Vector3{-v.u.y, v.u.x, 0},
                           &turned(3 * ray, column));
                     const Matrix3 &d = v.gradient;
                     const std::array<double, 6> e = {
                       d[0].x, d[1].y, d[2].z, d[1].z + d[2].y, d[0].z + d[2].x, d[0].y + d[1].x};
                     for (int i = 0; perturbed && i < 6; ++i)
                     {
                       strain(6 * ray + i, column) = e[i];
                       stress(6 * ray + i, column) =
                         std::inner_product(e.begin(), e.end(), c.moduli[i].begin(), 0.);
                     }
                   });
        add_work(result.stiffness, strain, stress);
        add_work(result.stiffness, u, force);
        add_work(result.mass, u, momentum);
        add_work(result.coriolis, u, turned);
      }

      /// The top of a layer, if there is a fluid on either side.
      void add_boundary(const int layer)
      {
        const bool last = layer + 1 == model.n_layers(), below = model.layers()[layer].fluid,
                   above = !last && model.layers()[layer + 1].fluid;
        if (!below && !above)
          return;
        const double r = model.layers()[layer].outer_radius,
                     jump = (above ? model.properties(layer + 1, r).density : 0) -
                            (below ? model.properties(layer, r).density : 0);
        const bool has_solid = !last && below != above;
        const std::vector<GravityPoint> pull = heterogeneity.gravity_change(r, {});
        Matrix u(3 * n_rays, n), force = u;
        for_fields(has_solid && below ? layer + 1 : layer, r,
                   [&](const int column, const int ray, const PointField &v)
                   {
                     const Vector3 &up = heterogeneity.rays()[ray].direction(), &g = pull[ray].g;
                     put(v.u, &u(3 * ray, column));
                     put(r * r * heterogeneity.ray_weights()[ray] * jump * dot(v.u, up) *
                           (has_solid ? g : dot(g, up) * up),
                         &force(3 * ray, column));
                   });
        add_work(result.stiffness, u, force);
      }

      void add_work(Matrix &sum, const Matrix &motion, const Matrix &load) const
      {
        if (load.columns() > 0)
          gemm('T', 'N', n, n, load.rows(), 1., motion.data(), motion.rows(), load.data(),
               load.rows(), 1., sum.data(), n);
      }

      const RadialModel &model;
      const CouplingSettings &settings;
      const std::vector<RadialMode> &basis;
      Heterogeneity heterogeneity;
      int n_rays, n = 0;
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
