// Step 1: the lowest modes of a uniform, self-gravitating ball.

#include <globemodes/globemodes.h>

using namespace globemodes;

void ring_the_ball()
{
  // The model is one shell: its outer radius, density, vp and vs. Models are in SI.
  const RadialModel ball = layered_model("ball", {{6371e3, 5510, 10000, 5773.5}});

  // The parameters are the keys of a parameter file, with their defaults and their units.
  Parameters parameters;
  parameters.spectrum.lowest_frequency_mhz = 0.2;
  parameters.spectrum.highest_frequency_mhz = 0.5;
  parameters.spectrum.accuracy = 1e-3;

  // The problem chooses a mesh and a degree for that accuracy. The log prints on one rank only.
  Problem problem(ball, parameters);
  logging::info(format("%d cells of degree %d, %ld unknowns", problem.mesh().n_cells(),
                       problem.degree(), problem.n_unknowns()));

  // A multiplet of degree l has 2l + 1 singlets, and each comes with an error bar.
  const Modes modes = problem.solve();
  for (const Mode &mode : modes)
    logging::info(format("%-4s %.6f mHz +- %.0e", mode.label.label.c_str(), mode.frequency_mhz,
                         mode.error_mhz.value()));

  // The same files as the program writes: modes.csv, modes.pvtu, report.html and the rest.
  modes.write("output");
}

// run_job() starts and ends MPI, and turns a failure into one message and an exit status.
int main()
{
  return run_job(ring_the_ball);
}
