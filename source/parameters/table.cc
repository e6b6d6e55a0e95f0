// The one list of keys. Reading, checking, writing and the reference all follow from it, and the
// defaults from the struct Parameters.

#include "values.h"

#include <globemodes/base/limits.h>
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
      {"Model/Radial model options", text(p.model.radial_model_options),
       "How to read a model file that has more than one reading, such as "
       "`columns=radius,rho,vp,vs`. doc/models.md lists the options."},
      {"Model/Ocean", choice(p.model.ocean, {"auto", "meshed", "load"}),
       "With `load`, a fluid on top of a solid acts in 3-D through its mass and weight, and has no "
       "cells. `auto` is `load` where that meets `Spectrum/Accuracy` and `Spectrum/Gravity waves` "
       "is false."},
      {"Model/Simplify", flag(p.model.simplify),
       "Whether to leave out of the radial model what cannot matter to seismic modes: an "
       "atmosphere, a token inner core, and a token S speed in a fluid."},
      {"Model/Region materials", text(p.model.region_materials),
       "In place of a radial model, a uniform material for each named or numbered region of "
       "`Mesh/File`, in g/cm^3 and km/s: "
       "`core: rho=11 vp=9.3 vs=0; mantle: rho=4.45 vp=11.3 vs=6.2`. In place of vp and vs, `c11` "
       "to `c66` give an elastic tensor in GPa."},
      {"Model/Gravitational constant", number(p.model.gravitational_constant_si, positive),
       "G, in m^3/(kg s^2). Unless it is set, a radial model whose file states its own G has "
       "that."},
      {"Model/Attenuation", attenuation(p.model),
       "Whether to use the radial model's Q and its dispersion, where it has them. `true` solves "
       "for the damped modes in full. `first order` is the convention of MINEOS and of published "
       "tables: elastic modes with the moduli of their own frequency, and Q from their energy."},
      {"Model/Rheology", rheology(p.model.rheology),
       "Where the solids creep, as `WHERE: LAW name=value ...` between semicolons: `3480 to 6371: "
       "maxwell viscosity=1e21`. `WHERE` is `all`, a shell in km, or a region of `Mesh/File`. "
       "doc/viscoelasticity.md lists the laws. If it is empty, those of the model file hold."},
      {"Model/Anisotropy", rheology(p.model.anisotropy),
       "Anisotropy on top of the radial model's tensor, as `WHERE: KIND name=value ...` between "
       "semicolons. `KIND` is `cylindrical`, `azimuthal` or `tensor`; doc/anisotropy.md lists "
       "their values."},
      {"Model/Prestress", choice(p.model.prestress, {"auto", "least deviatoric", "hydrostatic"}),
       "The stress that bears the planet's weight: that with the least shear, or a pressure alone. "
       "`auto` is `hydrostatic` only where that meets `Spectrum/Accuracy`."},
      {"Model/Terms", text(p.model.terms),
       "Names of further terms of the weak form, between commas. They are plug-ins, and "
       "`globemodes --help` lists those that a program has."},
      {"Model/Topography", topography(p.model.topography),
       "Relief in km on the interface at each radius: a formula in `theta` (colatitude) and "
       "`phi`, in radians, a SHTOOLS, SHADR or ICGEM file, or a grid. doc/planets-3d.md lists the "
       "options."},

      {"Model/Perturbation/Density", data_source(p.model.perturbation.density),
       "The relative change of the density: a formula in `x`, `y` and `z` (km), a `.sph` file, or "
       "a grid as text or netCDF. `unit=percent`, `unit=absolute` or `unit=total` may follow."},
      {"Model/Perturbation/Vp", data_source(p.model.perturbation.vp), "The same for the P speed."},
      {"Model/Perturbation/Vs", data_source(p.model.perturbation.vs), "The same for the S speed."},
      {"Model/Perturbation/Vsv", data_source(p.model.perturbation.vsv),
       "The same for the speed of S waves that move along the radius."},
      {"Model/Perturbation/Vsh", data_source(p.model.perturbation.vsh),
       "The same for the speed of S waves that travel and move across the radius."},
      {"Model/Perturbation/Vpv", data_source(p.model.perturbation.vpv),
       "The same for the P speed along the radius."},
      {"Model/Perturbation/Vph", data_source(p.model.perturbation.vph),
       "The same for the P speed across the radius."},
      {"Model/Perturbation/Eta", data_source(p.model.perturbation.eta),
       "The same for eta = F / (A - 2L)."},
      {"Model/Perturbation/Inverse Q", data_source(p.model.perturbation.inverse_q),
       "The relative change of 1/Q in shear: a formula or a grid."},
      {"Model/Perturbation/Inverse Q kappa", data_source(p.model.perturbation.inverse_q_kappa),
       "The same in compression."},
      {"Model/Perturbation/Density from Vs", number(p.model.perturbation.density_from_vs, Range()),
       "This times the relative change of vs is added to that of the density."},
      {"Model/Perturbation/Vp from Vs", number(p.model.perturbation.vp_from_vs, Range()),
       "This times the relative change of vs is added to that of vp."},
      {"Model/Perturbation/Least depth", number(p.model.perturbation.least_depth_km, at_least(0)),
       "Nothing changes above this depth, in km."},
      {"Model/Perturbation/Greatest depth",
       number(p.model.perturbation.greatest_depth_km, positive),
       "Nothing changes below this depth, in km. `auto` is the centre, or where a file ends. A "
       "grid with one depth or none needs a number."},

      {"Model/Crust/CRUST1 directory", path(p.model.crust.crust1_directory),
       "The folder with `crust1.bnds`, `crust1.rho`, `crust1.vp` and `crust1.vs` of CRUST1.0. They "
       "give whichever of the next five keys are empty."},
      {"Model/Crust/Surface", data_source(p.model.crust.surface),
       "The height of the solid surface in km, as in `Model/Topography`."},
      {"Model/Crust/Moho", data_source(p.model.crust.moho),
       "The Moho's depth below the radial model's surface, in km. `quantity=radius`, "
       "`quantity=thickness` or `quantity=height` may follow."},
      {"Model/Crust/Density", data_source(p.model.crust.density),
       "The crust's density in g/cm^3, as a formula or a grid. If it is empty, the radial model's "
       "layers are stretched between Moho and surface."},
      {"Model/Crust/Vp", data_source(p.model.crust.vp), "The same for the P speed, in km/s."},
      {"Model/Crust/Vs", data_source(p.model.crust.vs), "The same for the S speed, in km/s."},
      {"Model/Crust/Moho radius", number(p.model.crust.moho_radius_km, positive),
       "The radial model's interface that is the Moho, in km. `auto` is the largest jump of "
       "density in the outer twelfth of the radius."},

      {"Mesh/File", path(p.mesh.file),
       "A mesh of tetrahedra: Gmsh `.msh`, TetGen `.node`, `.vtk`, or a NormalModes "
       "`_mesh.header`, which brings its materials. Or a closed surface to be meshed, as `.stl`, "
       "`.obj`, `.ply`, a plate model, a shape of DAMIT, a grid of radii, or TetGen's. If it is "
       "empty, the radial model is meshed."},
      {"Mesh/Length unit", choice(p.mesh.length_unit, {"km", "m"}),
       "The unit of the coordinates in `Mesh/File`."},
      {"Mesh/Cell size", number(p.mesh.cell_size_km, positive),
       "The edge length of a generated mesh, in km. `auto` aims for `Spectrum/Accuracy`, or inside "
       "a closed surface is 0.4 of the mean radius."},
      {"Mesh/Generator", choice(p.mesh.generator, {"auto", "layered", "gmsh"}),
       "How a radial model is meshed. `layered` fills the shells between subdivided icosahedra, "
       "however thin; `gmsh` makes an unstructured mesh. `auto` is `gmsh` if a cell size is given "
       "and no shell is thinner than three quarters of it."},
      {"Mesh/Discontinuities", discontinuities(p.mesh.discontinuities),
       "The solid-solid discontinuities that the cell faces of a generated mesh follow. The "
       "boundaries of fluids are always followed."},
      {"Mesh/Parts", number(p.mesh.parts, at_least(0)),
       "Above 0, the command `mesh` also writes `mesh_parts.h5`, in this many parts."},
      {"Mesh/Partitioned file", path(p.mesh.partitioned_file),
       "A `mesh_parts.h5` of the same planet, of which each rank reads only its share."},

      {"Discretization/Symmetry", choice(p.discretization.symmetry, {"auto", "axial", "none"}),
       "`axial` solves a planet that is symmetric about z on a meridional section, one order at a "
       "time; `none` is 3-D. `auto` is `axial` for such a planet if `Spectrum/Orders` is set, or "
       "if the band or the tide lies where the 3-D solver cannot give it."},
      {"Discretization/Polynomial degree", number(p.discretization.polynomial_degree, {1, 6}),
       "The degree of the finite elements. `auto` aims for `Spectrum/Accuracy`."},
      {"Discretization/Fluid elements",
       choice(p.discretization.fluid_elements, {"stable", "equal order"}),
       "The spaces of a fluid's displacement and pressure. `equal order` is the paper's pair, "
       "which has false acoustic modes at higher frequencies."},
      {"Discretization/Error estimate", flag(p.discretization.error_estimate),
       "Whether to estimate the discretisation error of each frequency."},
      {"Discretization/Reference correction", flag(p.discretization.reference_correction),
       "Whether to remove the error that the mesh makes on the radial model. `auto` does so where "
       "the program chose the mesh, unless the planet is spherical and at rest."},

      {"Gravity/Approximation", choice(p.gravity.approximation, {"full", "cowling", "none"}),
       "`full` is self-gravitation, `cowling` keeps only the reference field, and `none` is "
       "plain elasticity and acoustics."},
      {"Gravity/Method", choice(p.gravity.method, {"high order", "n-body"}),
       "How the potential is integrated. `n-body` is the paper's rule of one body per cell and "
       "face. Both use the fast multipole method. `love` refuses `n-body`."},
      {"Gravity/FMM accuracy", number(p.gravity.fmm_accuracy, {LaplaceFmm::finest_accuracy, 0.1}),
       "The relative error of the fast multipole sums."},

      {"Rotation/Period", number(p.rotation.period_hours, Range()),
       "The sidereal period of the spin about z, in hours. 0 is no rotation, and a negative "
       "period reverses the spin."},
      {"Rotation/Figure", choice(p.rotation.figure, {"hydrostatic", "as given", "clairaut"}),
       "`hydrostatic` gives a generated mesh the figure of equilibrium, to all orders in the spin; "
       "`clairaut` gives it the paper's, of first order; and `as given` leaves it. An imported "
       "mesh is always as given."},
      {"Rotation/Surface ellipticity", number(p.rotation.surface_ellipticity, {-1, 1, true}),
       "The flattening of the surface. `auto` is the hydrostatic one; a number gives the paper's "
       "non-hydrostatic figure."},
      {"Rotation/Differential rotation", text(p.rotation.differential_rotation),
       "The angular velocity of a fluid's flow about z, in the turning frame and as a multiple of "
       "that frame's: a formula in `s`, the distance from the axis in km. It counts in the "
       "figure."},
      {"Rotation/Locked", flag(p.rotation.locked),
       "Whether the planet keeps one face to a distant, heavy primary along x, whose static tide "
       "then counts in the figure and in the gravity."},
      {"Rotation/Principal axes", flag(p.rotation.principal_axes),
       "Whether a shape or an imported mesh spins about its centre of mass and its axis of "
       "greatest inertia. If not, it spins about the z axis of its file."},
      {"Rotation/Centrifugal potential", flag(p.rotation.centrifugal_potential),
       "Whether the reference gravity includes the centrifugal force."},
      {"Rotation/Method", choice(p.rotation.method, {"quadratic", "projection"}),
       "`quadratic` iterates on the residual of the quadratic eigenproblem. `projection` is the "
       "paper's way: it solves that problem in a basis of non-rotating modes."},
      {"Rotation/Basis size", number(p.rotation.basis_size, at_least(1)),
       "The number of non-rotating modes in the projection. `auto` is those that rotation can move "
       "into the band."},

      {"Spectrum/Lowest frequency", number(p.spectrum.lowest_frequency_mhz, at_least(0)),
       "The lower end of the band, in mHz. `auto` lies above the essential spectrum."},
      {"Spectrum/Highest frequency", number(p.spectrum.highest_frequency_mhz, positive),
       "The upper end of the band, in mHz. `auto` gives about a hundred modes, for a planet of "
       "any size."},
      {"Spectrum/Accuracy", number(p.spectrum.accuracy, fraction),
       "The relative error of the frequencies that an `auto` cell size and degree aim for. For "
       "`love`, the absolute error of the Love numbers."},
      {"Spectrum/Gravity waves", flag(p.spectrum.gravity_waves),
       "Whether the command `radial` lists the gravity waves of fluid layers too, and a 3-D run "
       "keeps those of a thin ocean, and the short ones between fluids."},
      {"Spectrum/Degrees", text(p.spectrum.degrees),
       "The harmonic degrees that `radial` solves, and that sums of its modes hold: `all`, or a "
       "list such as `0 to 3` or `0, 2`."},
      {"Spectrum/Orders", text(p.spectrum.orders),
       "The signed orders m of a planet that is symmetric about z: `1`, or `-4 to -2`. `auto` is "
       "all that the band needs, and `-4 to 4` among the undertones."},
      {"Spectrum/Overtones", text(p.spectrum.overtones),
       "The same for the overtone numbers; g modes have negative ones."},
      {"Spectrum/Types", text(p.spectrum.types),
       "The same for the letters of the labels, among `S`, `T`, `C` and `G`. Naming `G` lists "
       "gravity waves."},

      {"Solver/Method", choice(p.solver.method, {"auto", "polynomial filter", "shift-invert"}),
       "`shift-invert` factors the matrix; `polynomial filter` only multiplies by it, and needs "
       "less memory. `love` refuses the filter."},
      {"Solver/Tolerance", number(p.solver.tolerance, fraction),
       "The bound on each mode's relative residual. `auto` is what Spectrum/Accuracy needs: 1e-3 "
       "at the default, and 1e-6 with creep or a wind. In `love` it is 1e-6, and GMRES goes to a "
       "thousandth of it."},
      {"Solver/Maximum sweeps", number(p.solver.maximum_sweeps, at_least(1)),
       "The number of sweeps after which the solver gives up. In `love` a sweep is four steps of "
       "GMRES."},
      {"Solver/Memory limit", number(p.solver.memory_limit_gb, positive),
       "The memory that the run may plan to use, in GB over all ranks. `auto` is what is free."},
      {"Solver/Groups", number(p.solver.groups, at_least(1)),
       "The groups of ranks that solve slices of the band side by side. It must divide the number "
       "of ranks, and each group needs the memory of a whole run. `love` takes one group."},

      {"Coupling/Cut-off frequency", number(p.coupling.cutoff_mhz, positive),
       "The command `couple` takes the radial modes below this, in mHz, into its basis. `auto` is "
       "1.5 times the band's upper end, and more for a low band or a high accuracy."},
      {"Coupling/Multiplets", text(p.coupling.multiplets),
       "Labels between commas. Only these multiplets are computed, coupled to whatever they need."},
      {"Coupling/Splitting functions", path(p.coupling.splitting_functions),
       "A file of measured coefficients c_st, which take the place of the model's for their "
       "multiplets."},
      {"Coupling/Self-coupling", flag(p.coupling.self_coupling),
       "Whether `couple` treats each multiplet alone. `seismograms` then sums those modes."},

      {"Seismograms/Source", path(p.seismograms.source),
       "An event or a catalogue: CMTSOLUTION, FORCESOLUTION, ndk, QuakeML, or an event file of "
       "MINEOS."},
      {"Seismograms/Event", text(p.seismograms.event),
       "Which event of a catalogue to take: its name, or its number from 1. `each` writes every "
       "event into a folder of its own, and `sum` adds them up as one."},
      {"Seismograms/Pulse", choice(p.seismograms.pulse, {"auto", "centred", "mineos"}),
       "What the half duration of a source means. A `centred` pulse lasts twice as long, about the "
       "centroid time. That of `mineos` lasts as long, from the origin time. `auto` is `mineos` "
       "for an event file of MINEOS."},
      {"Seismograms/Stations", path(p.seismograms.stations),
       "A STATIONS file of SPECFEM, FDSN station text, StationXML, a station file of MINEOS, or a "
       "table with a heading."},
      {"Seismograms/Duration", number(p.seismograms.duration_hours, positive),
       "The length of the records, in hours."},
      {"Seismograms/Time step", number(p.seismograms.time_step_seconds, positive),
       "In seconds. `auto` is 60, or as much less as the band needs. One that would alias is "
       "refused."},
      {"Seismograms/Geographic latitudes", flag(p.seismograms.geographic_latitudes),
       "Whether the latitudes of a planet of the Earth's radius are geographic, and must be made "
       "geocentric. Those of any other planet are taken as they are."},
      {"Seismograms/Components", choice(p.seismograms.components, {"ZNE", "ZRT"}),
       "Up, north and east; or up, radial (away from the source) and transverse."},
      {"Seismograms/Modes",
       choice(p.seismograms.modes, {"auto", "3-D", "radial", "coupled", "direct"}),
       "The modes to sum; `coupled` is those of `couple`. `direct` sums none, but solves the "
       "coupled equations at each frequency. `auto` is those that the output directory holds; else "
       "coupled ones if a key of `Coupling` is set, radial ones if `Spectrum/Degrees`, `Overtones` "
       "or `Types` is, and else the 3-D ones."},

      {"Forcing/Kind", choice(p.forcing.kind, {"tide", "load"}),
       "For the command `love`: a tidal potential, or a mass on the surface."},
      {"Forcing/Period", text(p.forcing.periods_hours),
       "The period of the forcing in hours, or several between commas. 0 is the static limit of an "
       "elastic planet, with the moduli of the model's reference period."},
      {"Forcing/Degrees", text(p.forcing.degrees), "Its harmonic degrees: `2, 3` or `2 to 10`."},
      {"Forcing/Harmonics", choice(p.forcing.harmonics, {"real", "travelling"}),
       "With `travelling`, the orders of love_numbers.csv are the signed m of exp(i(omega t + m "
       "phi)), so that m > 0 runs against the spin."},
      {"Forcing/Viscosity", number(p.forcing.viscosity, at_least(0)),
       "The kinematic viscosity of the fluids in a tide, in m^2/s. It bounds the resonances of an "
       "ocean."},
      {"Forcing/Solver", choice(p.forcing.solver, {"auto", "radial", "3-D"}),
       "`auto` is `radial` for a spherical planet at rest."},
      {"Forcing/Obliquity", number(p.forcing.obliquity_degrees, {0, 30}),
       "The tilt of a locked moon's axis to its orbit, in degrees. With `Forcing/Eccentricity` it "
       "makes the orbit's tide."},
      {"Forcing/Eccentricity", number(p.forcing.eccentricity, {0, 0.3}),
       "Above 0, the planet is a moon in synchronous rotation, whose orbit has this eccentricity "
       "and the period of the forcing. `love` then gives that tide's heat too."},
      {"Derivative/Density", data_source(p.derivative.density),
       "For the command `derivatives`, a change of the density as in `Model/Perturbation`, whose "
       "depths and scalings apply to it too."},
      {"Derivative/Vp", data_source(p.derivative.vp), "The same for the P speed."},
      {"Derivative/Vs", data_source(p.derivative.vs), "The same for the S speed."},
      {"Derivative/Vsv", data_source(p.derivative.vsv), "The same for `Model/Perturbation/Vsv`."},
      {"Derivative/Vsh", data_source(p.derivative.vsh), "The same for `Model/Perturbation/Vsh`."},
      {"Derivative/Vpv", data_source(p.derivative.vpv), "The same for `Model/Perturbation/Vpv`."},
      {"Derivative/Vph", data_source(p.derivative.vph), "The same for `Model/Perturbation/Vph`."},
      {"Derivative/Eta", data_source(p.derivative.eta), "The same for `Model/Perturbation/Eta`."},
      {"Derivative/Inverse Q", data_source(p.derivative.inverse_q),
       "The same for `Model/Perturbation/Inverse Q`."},
      {"Derivative/Anisotropy", rheology(p.derivative.anisotropy),
       "The same for `Model/Anisotropy`."},
      {"Derivative/Parameters", text(p.derivative.parameters),
       "A whole basis of directions, for jacobian.h5: `vs, density: degree 8, radii 3480 5000 "
       "6346; relief 3480: degree 4`. A parameter is a hat function on those radii times a real "
       "harmonic."},
      {"Derivative/Topography", topography(p.derivative.topography),
       "A change of the relief, as in `Model/Topography`."},

      {"Comparison/Splitting functions", path(p.comparison.splitting_functions),
       "A table of observed c_st in microhertz: label, s, t, the real and the imaginary part, and "
       "perhaps their errors. A heading may give another order, and blocks by multiplet are read "
       "too."},
      {"Comparison/Records", records(p.comparison.records),
       "For `seismograms` and `derivatives`, files of observed acceleration between semicolons: "
       "SAC, miniSEED or two columns of text, with the instrument's response removed, as by "
       "ObsPy's `remove_response(output='ACC')`. `ADO.Z: record.txt` names the station and the "
       "component."},
      {"Comparison/Unit", choice(p.comparison.unit, {"auto", "m/s^2", "nm/s^2"}),
       "The unit of the records. `auto` is what the file says, and else m/s^2; volts and counts "
       "are then refused."},
      {"Comparison/Window start", number(p.comparison.window_start_hours, at_least(0)),
       "The start of Hann's window, in hours after the centroid time."},
      {"Comparison/Window end", number(p.comparison.window_end_hours, positive),
       "Its end. `auto` is that of the record, or of the synthetics if they are shorter."},
      {"Comparison/Lowest frequency", number(p.comparison.lowest_frequency_mhz, at_least(0)),
       "The lowest frequency at which spectra are compared, in mHz. `auto` is that of the modes."},
      {"Comparison/Highest frequency", number(p.comparison.highest_frequency_mhz, positive),
       "The same for the highest."},

      {"Output/Checkpoint interval", number(p.output.checkpoint_interval_seconds, at_least(0)),
       "The least time between two checkpoints, in seconds. `auto` is "
       "fifty times as long as the last one took to write, and at least 30."},
      {"Output/Post-processors", text(p.output.post_processors),
       "Names of post-processors, between commas. Each writes a table of the 3-D modes, "
       "`NAME.csv`; `globemodes --help` lists them."},
      {"Output/Mode shapes", number(p.output.mode_shapes, at_least(0)),
       "How many modes, lowest first, go into `modes.pvtu`. `auto` is all that fit in about "
       "200 MB, and 0 is none. It also limits the pictures in `report.html` and the multiplets in "
       "`eigenfunctions.csv`, for which `auto` is 300."},
      {"Output/Kernels", text(p.output.kernels),
       "Labels or indices of modes, between commas. A 3-D run writes their kernels to "
       "`kernels.pvtu`, and `radial` to `kernels.csv`."},
      {"Output/Animated mode", number(p.output.animated_mode, at_least(0)),
       "The `index` in `modes.csv` of a mode to write as a time series; 0 is none."},
      {"Output/Frames", number(p.output.frames, {1, limits::animation_frames}),
       "The number of frames in one period of the animated mode."},
    };
  }
} // namespace globemodes
