// A change dT moves a root by d omega = R u^T dT u / (2 omega), where R is its residue and u its
// complex eigenfunction. An elastic mode has R = 1, and that is Rayleigh's principle.

#include "matrices.h"

#include <globemodes/base/wigner.h>
#include <globemodes/coupling/radial_kernels.h>
#include <globemodes/model/density_jump.h>
#include <globemodes/model/dispersion.h>
#include <globemodes/model/rheology.h>

namespace globemodes
{
  namespace
  {
    using namespace coupling;

    /// So many pieces of the radius make a smooth picture.
    constexpr int least_pieces = 30;

    /// From the answers to the profiles at one point. F is eta (A - 2L).
    std::array<double, 8> of_speeds(const std::function<double(Profile)> &of,
                                    const double density_with_gravity,
                                    const RadialProperties &p)
    {
      const double vp = 2 * of(bulk), by_f = of(love_f) / (p.A - 2 * p.L);
      if (p.L == 0)
        return {density_with_gravity + of(shear), vp, 0, vp, 0, 0, 0, 0};
      return {density_with_gravity + of(shear),
              vp,
              2 * of(shear) - vp,
              2 * of(love_c),
              2 * (of(love_a) + p.A * by_f),
              2 * (of(love_l) - 2 * p.L * by_f),
              2 * of(love_n),
              of(love_f)};
    }

    /// In SI.
    Complex root_of(const RadialMode &mode)
    {
      return from_mhz(mode.frequency) * Complex(1, mode.damping / 2);
    }

    /// The change of omega over Re omega, for each profile of a planet with the real moduli of this
    /// model. There is a column for each even degree s.
    ComplexMatrix sensitivities(const Radii &radii,
                                const RadialModel &model,
                                const RadialMode &mode)
    {
      std::array<bool, n_profiles> wanted{};
      std::fill_n(wanted.begin(), radii.has_shear_stress ? spin_up : load_up, true);
      const Pole pole(radii, model, 0, wanted);
      const Complex omega = root_of(mode) * radii.units.time;
      const auto form = [&](const Pole::Singlets &test, const Pole::Singlets &trial)
      {
        std::vector<ComplexMatrix> kernels =
          pole.kernels(test, pole.loads(trial), mode.n_singlets());
        ComplexMatrix &stiffness = kernels[0], &mass = kernels[1];
        return to_complex(real_part(stiffness)) - omega * omega * to_complex(real_part(mass));
      };

      const Pole::Singlets real = pole.singlets(mode);
      ComplexMatrix work = form(real, real);
      if (mode.imaginary_part)
      {
        RadialMode part = mode;
        part.eigenfunction = mode.imaginary_part;
        const Pole::Singlets imaginary = pole.singlets(part);
        work = work - form(imaginary, imaginary) + Complex(0, 2) * form(real, imaginary);
      }

      const std::vector<double> at_pole = wigner_3j(mode.l, mode.l, 0, 0);
      ComplexMatrix result(work.rows(), 0);
      for (int s = 0; s <= 2 * mode.l; s += 2)
        result.append_columns(std::sqrt(4 * pi / (2 * s + 1)) / (mode.n_singlets() * at_pole[s]) *
                              mode.residue / (2. * omega * omega.real()) *
                              work.select_columns({s}));
      return result;
    }

    /// A planet as one mode feels it.
    class FeltPlanet
    {
    public:
      FeltPlanet(const RadialModel &given, const RadialSettings &settings, const RadialMode &mode)
        : model(given)
        , dispersed(settings.attenuation ? with_moduli_at(given, mode.frequency) : given)
        , creeps(settings.rheology && settings.rheology->has_laws())
        , rheology(settings.rheology)
        , omega(root_of(mode))
        , loss(!settings.attenuation    ? 0
               : settings.first_order_q ? q_logarithm(omega, given.source().reference_period).real()
                                        : q_logarithm(omega, given.source().reference_period))
      {
      }

      /// From the answers to changes of the model's moduli, that to a change which the laws follow.
      Complex answer(const RadialPoint &point,
                     const std::function<Complex(Profile)> &elastic,
                     const Profile profile) const
      {
        const RadialProperties p = model.properties(point.layer, point.radius);
        const Complex of_bulk = 1. + loss * p.inverse_q_kappa;
        if (p.L == 0)
          return elastic(profile) / of_bulk;

        // A change of the moduli is one of kappa, and a rest that the law of shear multiplies.
        const Complex of_shear = relaxation(point.layer, point.radius) + loss * p.inverse_q_mu;
        const double p_modulus = p.kappa() + 4 * p.mu() / 3,
                     in_kappa = profile == shear    ? p.kappa()
                                : profile == bulk   ? p_modulus
                                : profile == love_a ? 4 * p.A / 9
                                : profile == love_c ? p.C / 9
                                : profile == love_f ? 4 * p.F / 9
                                : profile == love_n ? -4 * p.N / 9
                                                    : 0;
        return of_shear * elastic(profile) +
               (of_bulk - of_shear) * in_kappa / p_modulus * elastic(bulk);
      }

      /// The model with the real parts of the moduli that Q and creep leave.
      RadialModel relaxed() const
      {
        std::vector<RadialLayer> layers = model.layers();
        for (int layer = 0; layer < model.n_layers(); ++layer)
          layers[layer].profile = [this, layer](const double radius)
          {
            RadialProperties p = dispersed.properties(layer, radius);
            const double kappa = p.kappa(), left = relaxation(layer, radius).real();
            for (double *modulus : {&p.A, &p.C, &p.F})
              *modulus = kappa + left * (*modulus - kappa);
            p.L *= left;
            p.N *= left;
            return p;
          };
        return {model.name(), std::move(layers), model.source()};
      }

      bool is_elastic() const { return !creeps && loss == 0.; }

    private:
      /// The ends of a layer have its own law.
      Complex relaxation(const int layer, const double radius) const
      {
        const RadialLayer &shell = model.layers()[layer];
        const double margin = 1e-6 * (shell.outer_radius - shell.inner_radius),
                     r =
                       std::clamp(radius, shell.inner_radius + margin, shell.outer_radius - margin);
        return creeps && !shell.fluid
                 ? rheology->at(r, model.properties(layer, r)).relaxation(omega)
                 : 1;
      }

      /// With the moduli of its own period, and with those of the mode's.
      const RadialModel &model;
      RadialModel dispersed;
      bool creeps;
      std::shared_ptr<const Rheology> rheology;
      Complex omega, loss;
    };
  } // namespace

  std::vector<RadialKernels> radial_kernels(const RadialModel &model,
                                            const RadialSettings &settings,
                                            const std::vector<RadialMode> &modes)
  {
    std::vector<double> cuts;
    for (int k = 1; k < least_pieces; ++k)
      cuts.push_back(model.radius() * k / least_pieces);
    const Radii radii = radii_for(model, settings, modes, cuts);
    std::vector<Interface> interfaces;
    for (const double radius : discontinuities(model))
      interfaces.push_back({radius, {}});
    interfaces.push_back({model.radius(), {}});

    // A column for the density at each point, and one for each interface.
    const int n = radii.n_inside;
    Matrix causes(n_profiles * radii.size(), n + interfaces.size());
    for (int q = 0; q < n; ++q)
      causes(radii.row(density, q), q) = radii.densities[q];
    for (std::size_t k = 0; k < interfaces.size(); ++k)
      add_relief(interfaces, k, radii, 1e3, causes.column(n + k));

    std::vector<RadialKernels> all;
    for (const RadialMode &mode : modes)
    {
      if (mode.frequency == 0)
        continue;
      const FeltPlanet planet(model, settings, mode);
      const ComplexMatrix elastic = sensitivities(radii, model, mode);
      const Matrix relaxed =
        real_part(planet.is_elastic() ? elastic : sensitivities(radii, planet.relaxed(), mode));
      for (int column = 0; column < elastic.columns(); ++column)
      {
        Matrix effects = causes;
        radii.complete(2 * column, effects);
        const Matrix answers = adjoint_product(effects, relaxed.select_columns({column}));
        RadialKernels &result = all.emplace_back(RadialKernels{mode.label(), 2 * column, {}, {}});
        for (int q = 0; q < n; ++q)
        {
          const RadialPoint &point = radii.points[q];
          const auto at_point = [&](const Profile p) { return elastic(radii.row(p, q), column); };
          result.points.push_back(
            {point,
             of_speeds([&](const Profile p) { return planet.answer(point, at_point, p).real(); },
                       answers(q, 0), model.properties(point.layer, point.radius))});
          for (double &value : result.points.back().values)
            value /= point.weight / 1e3;
        }
        for (std::size_t k = 0; k < interfaces.size(); ++k)
          result.relief.push_back({interfaces[k].radius, answers(n + k, 0)});
      }
    }
    return all;
  }
} // namespace globemodes
