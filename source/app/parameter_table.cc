// The one list of keys. Reading, checking, writing and the reference all follow from it, and the
// defaults from the struct Parameters.

#include "parameter_values.h"

#include <globemodes/fmm/laplace_fmm.h>

namespace globemodes
{
  std::vector<ParameterKey> parameter_keys(Parameters &p)
  {
    using namespace parameter_values;
    return {
      {"Output directory", path(p.output_directory),
       "Where the results go; the same as `-o`. If it is not set, it lies in the working "
       "directory."},

      {"Model/Radial model", radial_model(p.model.radial_model),
       "The planet's radial profile: a model file, or a built-in name. `prem-isotropic` is "
       "elastic and has no ocean; `prem` is as published."},
      {"Model/Region materials", text(p.model.region_materials),
       "In place of a radial model, a uniform material for each named or numbered region of "
       "`Mesh/File`, in g/cm^3 and km/s: "
       "`core: rho=11 vp=9.3 vs=0; mantle: rho=4.45 vp=11.3 vs=6.2`."},
      {"Model/Gravitational constant", number(p.model.gravitational_constant_si, positive),
       "G, in m^3/(kg s^2)."},
      {"Model/Attenuation", flag(p.model.attenuation),
       "Whether to use the model's Q. At present every model is treated as elastic with either "
       "value, and one that has Q gets a note."},

      {"Mesh/File", path(p.mesh.file),
       "A mesh of tetrahedra: Gmsh `.msh`, TetGen `.node`, or a NormalModes `_mesh.header`, "
       "which brings its materials. If it is empty, the radial model is meshed."},
      {"Mesh/Length unit", choice(p.mesh.length_unit, {"km", "m"}),
       "The unit of the coordinates in `Mesh/File`."},
      {"Mesh/Cell size", number(p.mesh.cell_size_km, positive),
       "The edge length of a generated mesh, in km. `auto` aims for `Spectrum/Accuracy`."},
      {"Mesh/Generator", choice(p.mesh.generator, {"auto", "layered", "gmsh"}),
       "How a radial model is meshed. `layered` fills the shells between subdivided icosahedra, "
       "however thin; `gmsh` makes an unstructured mesh."},
      {"Mesh/Discontinuities", discontinuities(p.mesh.discontinuities),
       "The solid-solid discontinuities that the cell faces of a generated mesh follow. The "
       "boundaries of fluids are always followed."},

      {"Discretization/Polynomial degree", number(p.discretization.polynomial_degree, {1, 4}),
       "The degree of the finite elements. `auto` aims for `Spectrum/Accuracy`."},
      {"Discretization/Fluid elements",
       choice(p.discretization.fluid_elements, {"stable", "equal order"}),
       "The spaces of a fluid's displacement and pressure. `equal order` is the paper's pair, "
       "which has false acoustic modes at higher frequencies."},
      {"Discretization/Error estimate", flag(p.discretization.error_estimate),
       "Whether to estimate the discretisation error of each frequency."},

      {"Gravity/Approximation", choice(p.gravity.approximation, {"full", "cowling", "none"}),
       "`full` is self-gravitation, `cowling` keeps only the reference field, and `none` is "
       "plain elasticity and acoustics."},
      {"Gravity/Method", choice(p.gravity.method, {"high order", "n-body"}),
       "How the potential is integrated. `n-body` is the paper's rule of one body per cell and "
       "face. Both use the fast multipole method."},
      {"Gravity/FMM accuracy", number(p.gravity.fmm_accuracy, {LaplaceFmm::finest_accuracy, 0.1}),
       "The relative error of the fast multipole sums."},

      {"Rotation/Period", number(p.rotation.period_hours, Range()),
       "The sidereal period of the spin about z, in hours. 0 is no rotation, and a negative "
       "period reverses the spin."},
      {"Rotation/Figure", choice(p.rotation.figure, {"hydrostatic", "as given"}),
       "`hydrostatic` flattens a generated mesh, and `as given` does not. An imported mesh is "
       "always as given."},
      {"Rotation/Surface ellipticity", number(p.rotation.surface_ellipticity, {-1, 1, true}),
       "The flattening of the surface. `auto` is the hydrostatic one; a number gives the paper's "
       "non-hydrostatic figure."},
      {"Rotation/Centrifugal potential", flag(p.rotation.centrifugal_potential),
       "Whether the reference gravity includes the centrifugal force."},
      {"Rotation/Method", choice(p.rotation.method, {"quadratic", "projection"}),
       "`quadratic` iterates on the residual of the quadratic eigenproblem. `projection` is the "
       "paper's way: it solves that problem in a basis of non-rotating modes."},
      {"Rotation/Basis size", number(p.rotation.basis_size, at_least(1)),
       "The number of non-rotating modes in the projection."},

      {"Spectrum/Lowest frequency", number(p.spectrum.lowest_frequency_mhz, at_least(0)),
       "The lower end of the band, in mHz. `auto` lies above the essential spectrum."},
      {"Spectrum/Highest frequency", number(p.spectrum.highest_frequency_mhz, positive),
       "The upper end of the band, in mHz. `auto` gives about a hundred modes, for a planet of "
       "any size."},
      {"Spectrum/Accuracy", number(p.spectrum.accuracy, fraction),
       "The relative error of the frequencies that an `auto` cell size and degree aim for."},
      {"Spectrum/Gravity waves", flag(p.spectrum.gravity_waves),
       "Whether the command `radial` lists the gravity waves of fluid layers too."},

      {"Solver/Method", choice(p.solver.method, {"auto", "polynomial filter", "shift-invert"}),
       "`shift-invert` factors the matrix; `polynomial filter` only multiplies by it, and needs "
       "less memory."},
      {"Solver/Tolerance", number(p.solver.tolerance, fraction),
       "The bound on each mode's relative residual."},
      {"Solver/Maximum sweeps", number(p.solver.maximum_sweeps, at_least(1)),
       "The number of sweeps after which the solver gives up."},
      {"Solver/Memory limit", number(p.solver.memory_limit_gb, positive),
       "The memory that the run may plan to use, in GB over all ranks. `auto` is what is free."},

      {"Output/Mode shapes", number(p.output.mode_shapes, at_least(0)),
       "How many modes, lowest first, go into `modes.pvtu`. `auto` is all that fit in about "
       "200 MB, and 0 is none."},
      {"Output/Animated mode", number(p.output.animated_mode, at_least(0)),
       "The `index` in `modes.csv` of a mode to write as a time series; 0 is none."},
      {"Output/Frames", number(p.output.frames, at_least(1)),
       "The number of frames in one period of the animated mode."},
    };
  }
} // namespace globemodes
