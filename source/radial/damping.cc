// A damped mode obeys A(omega) x = omega^2 M x, for a complex omega. With the moduli frozen at a
// trial omega, inverse iteration gives an eigenvalue lambda(omega), and the secant method finds
// where that is omega^2.

#include "damping.h"

namespace globemodes::radial
{
  namespace
  {
    using Vector = Chain<Complex>::Vector;

    /// The error of a root, relative to it, if its steps went on shrinking only as they do now.
    constexpr double root_tolerance = 5e-9;
    constexpr int most_iterations = 20;

    /// A step in the share of the creep must keep this much of the mode, or it is halved.
    constexpr double least_overlap = 0.9, least_step = 1e-7;

    /// |x^H M y|^2 for vectors of unit mass.
    double overlap(const CreepingChain &chain, Vector x, const Vector &y)
    {
      for (Complex &value : x)
        value = std::conj(value);
      return std::norm(chain.mass_product(x, y));
    }

    /// `last_step` led to the first omega, and is zero if that is no root's estimate.
    std::optional<Complex> find_root(CreepingChain &chain,
                                     const double share,
                                     Complex omega,
                                     Complex last_step,
                                     Vector &x)
    {
      Complex last_omega, last_gap;
      for (int iteration = 0; iteration < most_iterations; ++iteration)
      {
        chain.set_frequency(omega, share);
        const Complex shift = omega * omega;
        chain.eliminate(shift);

        Complex eigenvalue;
        Vector load = chain.apply_mass(x);
        for (int sweep = 0; sweep < (last_step == 0. ? 2 : 1); ++sweep)
        {
          x = load;
          chain.solve(x);
          const Complex product = dot(x, load);
          load = chain.apply_mass(x);
          eigenvalue = shift + product / dot(x, load);
          double mass = 0;
          for (std::size_t i = 0; i < x.size(); ++i)
            mass += (std::conj(x[i]) * load[i]).real();
          for (std::size_t i = 0; i < x.size(); ++i)
          {
            x[i] /= std::sqrt(mass);
            load[i] /= std::sqrt(mass);
          }
        }

        const Complex gap = std::sqrt(eigenvalue) - omega,
                      step = iteration == 0 ? gap : gap * (omega - last_omega) / (last_gap - gap);
        last_omega = omega;
        last_gap = gap;
        omega += step;
        if (!(omega.real() > std::abs(omega.imag()) / 100))
          return {};
        // With frozen moduli, the first step errs by about the relaxation's part of it.
        const double ratio =
          last_step == 0. ? 1
                          : std::abs(iteration == 0 ? 4. * last_step / omega : step / last_step);
        if (std::abs(step) * std::min(ratio, 1.) < root_tolerance * std::abs(omega))
          return omega;
        last_step = step;
      }
      return {};
    }
  } // namespace

  std::vector<const ElementMatrices *> matrices_of(const std::vector<const Element *> &elements,
                                                   const Family family)
  {
    std::vector<const ElementMatrices *> matrices;
    for (const Element *element : elements)
      matrices.push_back(&element->matrices(family));
    return matrices;
  }

  CreepingChain::CreepingChain(const std::vector<const Element *> &elements,
                               const Family family,
                               const int l)
    : Chain(matrices_of(elements, family), l)
    , parts(elements)
    , family(family)
    , elastic(stiffness)
  {
  }

  void CreepingChain::set_frequency(const Complex omega, const double share)
  {
    for (std::size_t e = 0; e < parts.size(); ++e)
      if (parts[e]->creeps())
        parts[e]->add_relaxation(family, l, omega, share, stiffness[e] = elastic[e]);
  }

  Complex CreepingChain::relaxed_energy(const Vector &x) const
  {
    Complex sum;
    for (std::size_t e = 0; e < parts.size(); ++e)
      for (int j = 0; parts[e]->creeps() && j < elastic[e].columns(); ++j)
        for (int i = 0; i < elastic[e].rows(); ++i)
          sum += (stiffness[e](i, j) - elastic[e](i, j)) *
                 (std::conj(x[starts[e] + i]) * x[starts[e] + j]).real();
    return sum;
  }

  std::optional<Complex> follow_root(CreepingChain &chain, const double omega, Vector &x)
  {
    Complex root = omega;
    for (double share = 0, step = 1; share < 1;)
    {
      Vector next = x;
      const double trial = std::min(share + step, 1.);
      Complex first_order;
      if (share == 0)
      {
        chain.set_frequency(omega, trial);
        first_order = std::sqrt(omega * omega + chain.relaxed_energy(x)) - omega;
      }
      if (const std::optional<Complex> found =
            find_root(chain, trial, root + first_order, first_order, next);
          found && overlap(chain, x, next) > least_overlap)
      {
        root = *found;
        x = std::move(next);
        share = trial;
        step *= 2;
      }
      else if ((step = (trial - share) / 2) < least_step)
        return {};
    }
    return root;
  }
} // namespace globemodes::radial
