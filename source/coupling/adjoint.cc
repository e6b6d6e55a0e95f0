// The assembly, transposed. The form is the sum over all entries of each matrix B_k times those of
//
//   W_k = Re sum of c_k(omega) left right^T.
//
// The moments of W_k's blocks with the harmonics, times the energies of their pairs of functions,
// are the derivatives by the profiles. So all parameters together cost one assembly.

#include "profile_changes.h"

#include <globemodes/base/log.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    using namespace coupling;
    using Group = BlockPattern::Group;

    /// The real parts of a group's rows, each times its column's factor, and then the imaginary
    /// ones with this sign.
    Matrix parts_of(const ComplexMatrix &x,
                    const Group &group,
                    const std::vector<Complex> &factors,
                    const double sign)
    {
      Matrix parts(group.size, 2 * x.columns());
      for (int j = 0; j < x.columns(); ++j)
      {
        const double a = factors.empty() ? 1 : factors[j].real(),
                     b = factors.empty() ? 0 : factors[j].imag();
        for (int i = 0; i < group.size; ++i)
        {
          const Complex z = x(group.first + i, j);
          parts(i, j) = a * z.real() - b * z.imag();
          parts(i, x.columns() + j) = sign * (a * z.imag() + b * z.real());
        }
      }
      return parts;
    }

    class Adjoint
    {
    public:
      Adjoint(ProfileChanges &changes, const BilinearForm &form)
        : changes(changes)
        , pattern(changes.planet.pattern)
        , form(form)
      {
        for (int s = 0; s < changes.n_degrees; ++s)
          derivatives.emplace_back(changes.n_rows, 2 * s + 1);
      }

      /// The block of two groups, and its mirror image.
      void add(const Group &a, const Group &b)
      {
        std::vector<Matrix> weights = weights_of(a, b);
        const AngularTable table(a.l, b.l, std::min(a.l + b.l + 1, changes.n_degrees));
        for (const std::vector<int> &tests : alike(a))
          for (const std::vector<int> &trials : alike(b))
          {
            std::vector<Pole::Loads> loads;
            loads.reserve(trials.size());
            for (const int trial : trials)
              loads.push_back(changes.loads(trial, tests[0]));
            const Pole &pole = changes.pole(tests[0]);
            std::vector<Matrix> moments(weights.size());
            for (const int channel : loads[0].channels)
              if (const int k = pole.channels()[channel].matrix; moments[k].size() == 0)
              {
                std::vector<AngularTable::Target> blocks;
                for (const int trial : trials)
                  for (const int test : tests)
                    blocks.push_back(
                      {&weights[k](pattern.starts[test] - a.first, pattern.starts[trial] - b.first),
                       a.size});
                moments[k] = table.moments(blocks);
              }
            add(pole, tests, loads, moments);
          }
      }

      /// For each degree, by the profiles of its real harmonics.
      std::vector<Matrix> derivatives;

    private:
      /// The functions of a group, by their type and kind.
      std::vector<std::vector<int>> alike(const Group &group) const
      {
        std::map<std::pair<bool, Kind>, std::vector<int>> sorted;
        for (const int k : group.members)
          sorted[{changes.singlets(k).toroidal, changes.planet.on_basis.kind(k)}].push_back(k);
        std::vector<std::vector<int>> all;
        all.reserve(sorted.size());
        for (auto &entry : sorted)
          all.push_back(std::move(entry.second));
        return all;
      }

      std::vector<Matrix> weights_of(const Group &a, const Group &b)
      {
        const Pole &pole = changes.pole(a.members[0]);
        if (scaled_group != &a)
        {
          scaled_group = &a;
          scaled.assign(pole.n_matrices(), {});
          const std::vector<Factor> of_matrices = pole_factors(changes.planet, a.members[0]);
          for (const Pole::Channel &channel : pole.channels())
            if (const int k = channel.matrix; scaled[k][0].size() == 0)
            {
              std::vector<Complex> factors;
              for (const Complex omega : form.omegas)
                factors.push_back(of_matrices[k](omega, 0));
              scaled[k] = {parts_of(form.left, a, factors, -1),
                           parts_of(form.right, a, factors, -1)};
            }
        }
        std::vector<Matrix> weights(scaled.size());
        for (int side = 0; side < (&a == &b ? 1 : 2); ++side)
        {
          const Matrix other = parts_of(side == 0 ? form.right : form.left, b, {}, 1);
          for (std::size_t k = 0; k < scaled.size(); ++k)
            if (scaled[k][0].size() > 0)
            {
              if (side == 0)
                weights[k] = Matrix(a.size, b.size);
              gemm('N', 'T', a.size, b.size, other.columns(),
                   side == 1 && is_coriolis(k) ? -1. : 1., scaled[k][side].data(), a.size,
                   other.data(), b.size, 1., weights[k].data(), a.size);
            }
        }
        return weights;
      }

      void add(const Pole &pole,
               const std::vector<int> &tests,
               const std::vector<Pole::Loads> &loads,
               const std::vector<Matrix> &moments)
      {
        const std::vector<int> &channels = loads[0].channels;
        const Pole::Singlets &front = changes.singlets(tests[0]);
        const int n = changes.radii.size(), n_pairs = tests.size() * loads.size(),
                  n_channels = channels.size(), least = std::abs(front.l - loads[0].l),
                  end = std::min(front.l + loads[0].l + 1, changes.n_degrees);
        if (channels.empty())
          return;
        const Matrix weights = pole.weights(front, loads[0], end);
        Matrix energies(n * n_channels, n_pairs);
        for (int j = 0; j < n_pairs; ++j)
          pole.energies(changes.singlets(tests[j % tests.size()]), loads[j / tests.size()],
                        energies.column(j));
        pole.for_kernels(
          channels, weights, energies, n_pairs,
          [&](Profile /*profile*/, const int s) { return std::pair(0, s < least ? 0 : n); },
          [&](const Pole::Channel &head, const int s, const Matrix &kernels)
          {
            const Matrix &own = moments[head.matrix];
            gemm('N', 'T', n, 2 * s + 1, n_pairs, pole.to_si(head), kernels.data(), n,
                 &own(s * s - least * least, 0), own.rows(), 1.,
                 &derivatives[s](changes.radii.row(head.profile, 0), 0), changes.n_rows);
          });
      }

      ProfileChanges &changes;
      const BlockPattern &pattern;
      const BilinearForm &form;

      /// For each matrix, the left and the right vectors of one group times its factor.
      const Group *scaled_group = nullptr;
      std::vector<std::array<Matrix, 2>> scaled;
    };

    void pull_back_spin(const ProfileChanges &changes, std::vector<Matrix> &derivatives)
    {
      const Radii &radii = changes.radii;
      for (const auto &[profile, from, to, factors, reverses] : changes.spin_routes)
        for (int t = -std::min(from, to); t <= std::min(from, to); ++t)
          for (std::size_t k = 0; k < ProfileChanges::of_mass.size(); ++k)
            for (int q = 0; q < radii.size(); ++q)
              derivatives[from](radii.row(ProfileChanges::of_mass[k], q), from + t) +=
                factors[from + t] * changes.mass_parts[k][q] *
                derivatives[to](radii.row(profile, q), to + (reverses ? -t : t));
    }

    /// On each sphere, the derivative by each profile times that profile's by the quantity.
    ShellKernel kernel_of(const LocalChange &change,
                          const Radii &radii,
                          const std::vector<Matrix> &derivatives)
    {
      ShellKernel kernel = {
        radii.points, std::vector(radii.size(), Harmonics(change.highest_degree)), radii.n_inside};
      for (const auto &[profile, q, slope] : change.slopes)
      {
        Harmonics by_profile(
          std::min<int>(change.highest_degree + slope.degree(), derivatives.size() - 1));
        for (int s = 0; s <= by_profile.degree(); ++s)
          for (int t = -s; t <= s; ++t)
            by_profile(s, t) = derivatives[s](radii.row(profile, q), s + t);
        const int n_rings = 2 * (change.highest_degree + slope.degree()) + 2;
        SphereMap product(n_rings, by_profile);
        const SphereMap factor(n_rings, slope);
        for (std::size_t i = 0; i < product.values.size(); ++i)
          product.values.data()[i] *= factor.values.data()[i];
        kernel.values[q].add(1, product.expand(change.highest_degree));
      }
      return kernel;
    }
  } // namespace

  std::vector<ShellKernel> form_kernels(const CoupledPlanet &planet,
                                        const BilinearForm &form,
                                        const std::vector<Variation> &variations,
                                        MPI_Comm comm)
  {
    const logging::Phase phase("kernels");
    std::optional<ProfileChanges> changes;
    mpi::together(comm, [&] { changes.emplace(planet, variations); });
    const BlockPattern &pattern = planet.pattern;
    Adjoint adjoint(*changes, form);
    const std::vector<std::array<int, 2>> pairs = pattern.pairs(changes->n_degrees);
    for (std::size_t k = 0; k < pairs.size(); ++k)
    {
      logging::step();
      if (static_cast<int>(k % mpi::size(comm)) == mpi::rank(comm))
        adjoint.add(pattern.groups[pairs[k][0]], pattern.groups[pairs[k][1]]);
    }
    std::vector<Matrix> &derivatives = adjoint.derivatives;
    for (int s = 0; s < changes->n_degrees; ++s)
    {
      mpi::sum(derivatives[s].data(), derivatives[s].size(), comm);
      changes->pull_back_gravity(s, derivatives[s]);
    }
    pull_back_spin(*changes, derivatives);
    std::vector<ShellKernel> kernels;
    for (const LocalChange &change : changes->changes)
      kernels.push_back(kernel_of(change, changes->radii, derivatives));
    return kernels;
  }
} // namespace globemodes
