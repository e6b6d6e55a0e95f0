// Step 2: the Earth's fluid core, and the essential spectrum.

#include <globemodes/globemodes.h>

using namespace globemodes;

namespace
{
  // A parcel of fluid that is lifted bobs at the buoyancy frequency N, wherever N^2 is positive.
  // The model alone tells the largest N, in mHz.
  double largest_buoyancy_frequency(const RadialModel &model)
  {
    double largest_square = 0;
    for (int layer = 0; layer < model.n_layers(); ++layer)
    {
      const RadialLayer &shell = model.layers()[layer];
      for (int i = 0; shell.fluid && i <= 100; ++i)
      {
        const double radius =
          shell.inner_radius + (shell.outer_radius - shell.inner_radius) * i / 100;
        largest_square =
          std::max(largest_square,
                   model.buoyancy_frequency_squared(layer, radius, default_gravitational_constant));
      }
    }
    return to_mhz(std::sqrt(largest_square));
  }

  void ring_the_earth()
  {
    const RadialModel earth = load_radial_model("prem-isotropic");

    // A band that begins too low on purpose. Cell faces follow only the core's two boundaries, and
    // the mantle's layers lie inside the cells, which keeps the mesh small.
    Parameters parameters;
    parameters.spectrum.lowest_frequency_mhz = 0.005;
    parameters.spectrum.highest_frequency_mhz = 0.43;
    parameters.spectrum.accuracy = 1e-2;
    parameters.mesh.discontinuities.rule = Parameters::Mesh::Discontinuities::Rule::fluid_only;
    Problem problem(earth, parameters);

    // Below this frequency lie infinitely many undertones. The solver will say so, and begin above.
    logging::info(format("The essential spectrum ends at %.5f mHz; on the mesh, at %.5f mHz",
                         largest_buoyancy_frequency(earth), problem.essential_spectrum_mhz()));
    const Modes modes = problem.solve();

    // Modes are normalised by their mass, so this is the fluid's share of the kinetic energy.
    const std::vector<double> in_fluid =
      modes.integrate([](const Mode &, const ModePoint &point)
                      { return point.fluid ? point.density * point.squared_displacement() : 0; });
    for (std::size_t i = 0; i < modes.size(); ++i)
      logging::info(format("%-4s %.6f mHz %7.4f in the fluid", modes[i].label.label.c_str(),
                           modes[i].frequency_mhz, in_fluid[i]));
    if (modes.is_complete())
      logging::info("The mesh has no other mode above the essential spectrum and in the band.");
  }
} // namespace

int main()
{
  return run_job(ring_the_earth);
}
