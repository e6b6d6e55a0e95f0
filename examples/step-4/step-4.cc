// Step 4: rotation splits a multiplet, and perturbation theory holds only while the spin is slow.

#include <globemodes/globemodes.h>

using namespace globemodes;

namespace
{
  // The multiplet 0S2 at rest, from the 1-D solver. It brings the splitting parameter chi.
  RadialMode football_mode(const RadialModel &model)
  {
    RadialSettings settings;
    settings.highest_frequency = 0.5;
    for (const RadialMode &mode : radial_modes(model, settings))
      if (mode.label() == "0S2")
        return mode;
    throw InputError("0S2 is not below 0.5 mHz");
  }

  void spin_the_ball()
  {
    const RadialModel ball = load_radial_model("ball");
    const RadialMode at_rest = football_mode(ball);

    for (const double hours : {24., 6.})
    {
      // A period is all that rotation needs. The mesh takes the hydrostatic figure, gravity gains
      // the centrifugal force, and the Coriolis force makes the eigenproblem quadratic.
      Parameters parameters;
      parameters.rotation.period_hours = hours;
      parameters.spectrum.lowest_frequency_mhz = 0.3;
      parameters.spectrum.highest_frequency_mhz = 0.5;
      const Modes modes = Problem(ball, parameters).solve();

      // Each singlet now has an order m. To first order in the spin it moves by m chi Omega.
      const double spin = to_mhz(parameters.rotation.angular_velocity());
      for (const Mode &mode : modes.singlets("0S2"))
        logging::info(format("0S2  %2g h  m = %2d  %.6f mHz; to first order %.6f", hours,
                             mode.label.m, mode.frequency_mhz,
                             at_rest.frequency + mode.label.m * at_rest.chi * spin));
    }
  }
} // namespace

int main()
{
  return run_job(spin_the_ball);
}
