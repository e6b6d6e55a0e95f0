// Step 6: a term of one's own. A ball gets an elastic skin.

#include <globemodes/globemodes.h>

// These reach inside the library, for skin_share() alone.
#include <globemodes/app/simulation.h>
#include <globemodes/operators/block_system.h>

#include <deal.II/fe/fe.h>
#include <deal.II/lac/trilinos_vector.h>

using namespace globemodes;

constexpr double radius = 6371e3, density = 5510, vp = 10000, vs = 5773.5;

// The skin is this thick, in metres, and so many times as rigid as the rock under it.
constexpr double thickness = 10e3, contrast = 10;

// A thin skin feels only the strain e along the surface. Its energy per area is
//
//   2 mu_s e : e,   e_ab = (a . grad u . b + b . grad u . a) / 2,
//
// where a and b are two tangents, and mu_s is its rigidity times its thickness.
void skin_energy(const TermPoint &at, Integrand &energy)
{
  using symbols::grad_u;

  // All that `at` holds is in scaled units, and dividing by at.patch.units brings SI to them.
  const double mu_s =
    contrast * at.material.stiffness.voigt[3][3] * thickness / at.patch.units.length;
  for (const Vector3 &a : tangents(at.normal))
    for (const Vector3 &b : tangents(at.normal))
    {
      const Quantity e = 0.5 * (dot(a, grad_u, b) + dot(b, grad_u, a));
      energy.add(2 * mu_s, e, e);
    }
}

// This object makes the term known by its name. It belongs to A, and lives on the solid's surface.
const TermPlugin skin("skin",
                      "an elastic skin on the solid surface",
                      {Operator::stiffness, {Where::solid_surface}, skin_energy});

// A toroidal mode of degree l moves as j_l(x r/R), where x = omega R / vs. The traction under the
// skin must balance the force in it:
//
//   x j_l'(x) - j_l(x) + s (l - 1)(l + 2) j_l(x) = 0,   s = mu_s / (mu R).
//
// This is the first root, in mHz, by bisection.
double exact_frequency(const int l, const double s)
{
  double lower = 1, upper = l + 2;
  for (int step = 0; step < 60; ++step)
  {
    const double x = (lower + upper) / 2;
    const double force =
      (l - 1) * (1 + s * (l + 2)) * std::sph_bessel(l, x) - x * std::sph_bessel(l + 1, x);
    (force > 0 ? lower : upper) = x;
  }
  return to_mhz(lower * vs / radius);
}

// The share of a mode's energy that is in the skin, from deal.II's own objects.
double skin_share(const Modes &modes, const int index)
{
  // The weak form has the mesh and an FESystem for each kind of cell. The assembler turns any list
  // of terms into Trilinos block matrices; here it gets the skin alone.
  const ModeOperators &operators = modes.simulation().operators();
  const WeakForm form = operators.weak_form();
  const BlockSystem of_skin(form, {skin.function});
  const BlockSystem &of_all = *operators.matrices().system;
  if (index == 0 && !form.cells().empty())
    logging::info("The element is " + form.space().element(0).get_name());

  // Block 0 is the displacement. Each rank has its own rows of the mode.
  const dealii::IndexSet rows = of_all.A.block(0, 0).locally_owned_range_indices();
  dealii::TrilinosWrappers::MPI::Vector u(rows, modes.simulation().comm());
  for (const auto row : rows)
    u[row] = modes.mode_set().shapes(rows.index_within_set(row), index).real();
  u.compress(dealii::VectorOperation::insert);
  dealii::TrilinosWrappers::MPI::Vector force(u);
  const auto energy = [&](const BlockSystem &system)
  {
    system.A.block(0, 0).vmult(force, u);
    return u * force;
  };
  return energy(of_skin) / energy(of_all);
}

void ring_the_ball()
{
  Parameters parameters;
  parameters.model.terms = "skin";
  parameters.gravity.approximation = GravityApproximation::none;
  parameters.spectrum.lowest_frequency_mhz = 0.2;
  parameters.spectrum.highest_frequency_mhz = 0.42;
  parameters.spectrum.accuracy = 1e-4;
  const Modes modes =
    Problem(layered_model("ball", {{radius, density, vp, vs}}), parameters).solve();

  // Rayleigh's principle makes the skin's share the derivative of ln omega^2 by ln s.
  const double s = contrast * thickness / radius, exact = exact_frequency(2, s);
  const double share =
    std::log(exact_frequency(2, 1.001 * s) / exact_frequency(2, s / 1.001)) / std::log(1.001);
  logging::info(format("Without the skin, 0T2 is at %.6f mHz", exact_frequency(2, 0)));
  for (std::size_t i = 0; i < modes.size(); ++i)
    if (modes[i].label.label == "0T2")
      logging::info(format("0T2  %.6f mHz +- %.0e ; exact %.6f   in the skin %.4f ; exact %.4f",
                           modes[i].frequency_mhz, modes[i].error_mhz.value(), exact,
                           skin_share(modes, i), share));
}

int main()
{
  return run_job(ring_the_ball);
}
