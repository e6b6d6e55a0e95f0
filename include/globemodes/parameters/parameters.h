#pragma once

#include <globemodes/base/units.h>

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace globemodes
{
  /**
   * Everything that a user can choose, in the user's units. A default-constructed object holds
   * the defaults of the parameter file, and an empty std::optional stands for `auto`. The keys
   * are described in doc/parameters.md.
   */
  struct Parameters
  {
    struct Model
    {
      /// Each text is a formula or a path, and may end in options: see DataSource.
      struct Perturbation
      {
        std::string density = "0", vp = "0", vs = "0";
        /// Changes of the speeds along and across the radius, and of eta.
        std::string vsv = "0", vsh = "0", vpv = "0", vph = "0", eta = "0";
        double density_from_vs = 0, vp_from_vs = 0;
        double least_depth_km = 0;
        std::optional<double> greatest_depth_km;
        /// Not among what is_set() tells of, since they leave the elastic planet as it is.
        std::string inverse_q = "0", inverse_q_kappa = "0";

        static bool is_zero(const std::string &text);
        bool is_anisotropic() const
        {
          return !(is_zero(vsv) && is_zero(vsh) && is_zero(vpv) && is_zero(vph) && is_zero(eta));
        }
        bool is_set() const
        {
          return !is_zero(density) || !is_zero(vp) || !is_zero(vs) || is_anisotropic();
        }
        bool changes_q() const { return !is_zero(inverse_q) || !is_zero(inverse_q_kappa); }
      };

      /// An empty text keeps what CRUST1.0, or else the radial model, has.
      struct Crust
      {
        std::string surface, moho, density, vp, vs;
        std::filesystem::path crust1_directory;
        std::optional<double> moho_radius_km;

        bool is_set() const
        {
          return !(surface + moho + density + vp + vs).empty() || !crust1_directory.empty();
        }
      };

      /// What a thin fluid on top of the planet is to a 3-D run.
      enum class Ocean
      {
        automatic,
        meshed,
        load
      };

      /// The stress that bears the planet's weight.
      enum class Prestress
      {
        automatic,
        least_deviatoric,
        hydrostatic
      };

      /// One of builtin_model_names(), or else a path. May be empty if there is a mesh.
      std::string radial_model;
      /// As typed: `core: rho=11 vp=9.3 vs=0; mantle: ...`
      std::string region_materials;
      double gravitational_constant_si = default_gravitational_constant;
      /// Whether the model's Q counts; and if so, whether only as MINEOS has it.
      bool attenuation = true, first_order_q = false;
      /// As typed: `3480: 2*cos(2*theta); 6371: topography.sh unit=m`
      std::string topography;
      Perturbation perturbation;
      Crust crust;
      /// As typed: `columns=radius,rho,vp,vs`
      std::string radial_model_options;
      Ocean ocean = Ocean::automatic;
      bool simplify = true;
      /// As typed: names of plug-ins between commas.
      std::string terms;
      /// As typed: `3480 to 6371: maxwell viscosity=1e21`
      std::string rheology;
      /// As typed: `0 to 1221.5: cylindrical alpha=0.067 beta=0.007 gamma=-0.027`
      std::string anisotropy;
      Prestress prestress = Prestress::automatic;
    };

    struct Mesh
    {
      enum class LengthUnit
      {
        km,
        m
      };

      enum class Generator
      {
        automatic,
        layered,
        gmsh
      };

      /// The solid-solid discontinuities that cell faces follow. Those of fluids always are.
      struct Discontinuities
      {
        enum class Rule
        {
          automatic,
          all,
          fluid_only,
          listed
        };

        Rule rule = Rule::automatic;
        /// For Rule::listed; ascending when read from text.
        std::vector<double> radii_km;
      };

      /// Empty: mesh the radial model.
      std::filesystem::path file;
      LengthUnit length_unit = LengthUnit::km;
      std::optional<double> cell_size_km;
      Generator generator = Generator::automatic;
      Discontinuities discontinuities;
      /// Zero: the command `mesh` writes no partitioned file.
      int parts = 0;
      std::filesystem::path partitioned_file;
    };

    struct Discretization
    {
      enum class FluidElements
      {
        stable,
        equal_order
      };

      enum class Symmetry
      {
        automatic,
        axial,
        none
      };

      Symmetry symmetry = Symmetry::automatic;
      std::optional<int> polynomial_degree;
      FluidElements fluid_elements = FluidElements::stable;
      bool error_estimate = true;
      std::optional<bool> reference_correction;
    };

    struct Gravity
    {
      enum class Method
      {
        high_order,
        n_body
      };

      GravityApproximation approximation = GravityApproximation::full;
      Method method = Method::high_order;
      double fmm_accuracy = 1e-7;
    };

    struct Rotation
    {
      enum class Figure
      {
        hydrostatic,
        as_given,
        clairaut
      };

      enum class Method
      {
        quadratic,
        projection
      };

      /// Zero is no rotation; a negative period reverses the spin.
      double period_hours = 0;
      Figure figure = Figure::hydrostatic;
      bool centrifugal_potential = true;
      Method method = Method::quadratic;
      std::optional<int> basis_size;
      std::optional<double> surface_ellipticity;
      /// As typed: a formula in `s`.
      std::string differential_rotation = "0";
      /// Whether the planet keeps one face to a distant, heavy primary along x.
      bool locked = false;
      /// Whether a shape or a mesh is moved to its centre of mass and its principal axes.
      bool principal_axes = true;

      bool has_flow() const { return !Model::Perturbation::is_zero(differential_rotation); }

      /// The signed rate of spin about z, in 1/s.
      double angular_velocity() const
      {
        return period_hours == 0 ? 0 : 2 * pi / (3600 * period_hours);
      }
    };

    struct Spectrum
    {
      std::optional<double> lowest_frequency_mhz;
      std::optional<double> highest_frequency_mhz;
      double accuracy = 1e-3;
      bool gravity_waves = false;
      /// As typed: `all`, or lists such as `0 to 3`, `0, 1` and `S, T`.
      std::string degrees = "all", overtones = "all", types = "all";
      /// As typed: `auto`, or signed orders such as `1` and `-4 to -2`.
      std::string orders = "auto";
    };

    struct Solver
    {
      enum class Method
      {
        automatic,
        polynomial_filter,
        shift_invert
      };

      Method method = Method::automatic;

      /// For whatever errs as the residual itself does, and not as its square.
      static constexpr double strict_tolerance = 1e-6;
      std::optional<double> tolerance;
      int maximum_sweeps = 40;
      /// Over all ranks.
      std::optional<double> memory_limit_gb;
      int groups = 1;
    };

    struct Coupling
    {
      std::optional<double> cutoff_mhz;
      bool self_coupling = false;
      /// As typed: labels between commas.
      std::string multiplets;
      /// Measured coefficients, which take the place of the model's.
      std::filesystem::path splitting_functions;
    };

    struct Seismograms
    {
      enum class Modes
      {
        automatic,
        three_dimensional,
        radial,
        coupled,
        direct
      };

      enum class Components
      {
        zne,
        zrt
      };

      /// Whose meaning the half duration of a source has.
      enum class Pulse
      {
        automatic,
        centred,
        mineos
      };

      std::filesystem::path source, stations;
      double duration_hours = 24;
      std::optional<double> time_step_seconds;
      bool geographic_latitudes = true;
      Modes modes = Modes::automatic;
      /// As typed: a name, a number from 1, `each` or `sum`.
      std::string event;
      Pulse pulse = Pulse::automatic;
      Components components = Components::zne;
    };

    struct Output
    {
      std::optional<double> checkpoint_interval_seconds;
      /// As typed: names between commas.
      std::string post_processors;
      std::optional<int> mode_shapes;
      /// The `index` of modes.csv, from 1; zero is none.
      int animated_mode = 0;
      int frames = 24;
      /// As typed: labels or indices between commas.
      std::string kernels;
    };

    /// A direction in which the planet may change, written as in Model.
    struct Derivative
    {
      std::string density = "0", vp = "0", vs = "0", topography;
      std::string vsv = "0", vsh = "0", vpv = "0", vph = "0", eta = "0", inverse_q = "0";
      std::string anisotropy;
      /// As typed: `vs, density: degree 8, radii 3480 5000 6346; relief 3480: degree 4`
      std::string parameters;
    };

    struct Comparison
    {
      enum class Unit
      {
        automatic,
        metres,
        nanometres
      };

      std::filesystem::path splitting_functions;
      /// As typed: `ADO: record.txt; more.mseed`
      std::string records;
      Unit unit = Unit::automatic;
      double window_start_hours = 0;
      std::optional<double> window_end_hours, lowest_frequency_mhz, highest_frequency_mhz;
    };

    struct Forcing
    {
      enum class Kind
      {
        tide,
        load
      };

      enum class Solver
      {
        automatic,
        radial,
        three_dimensional
      };

      enum class Harmonics
      {
        real,
        travelling
      };

      Kind kind = Kind::tide;
      Harmonics harmonics = Harmonics::real;
      /// As typed: `12.42, 24` and `2, 3` or `2 to 10`.
      std::string periods_hours = "0", degrees = "2";
      Solver solver = Solver::automatic;
      double eccentricity = 0, obliquity_degrees = 0;
      /// The kinematic viscosity of the fluids, in m^2/s.
      double viscosity = 0;

      /// The lists. They throw InputError.
      std::vector<double> period_list() const;
      std::vector<int> degree_list() const;
    };

    std::filesystem::path output_directory = "output";
    Model model;
    Mesh mesh;
    Discretization discretization;
    Gravity gravity;
    Rotation rotation;
    Spectrum spectrum;
    Solver solver;
    Coupling coupling;
    Seismograms seismograms;
    Output output;
    Derivative derivative;
    Comparison comparison;
    Forcing forcing;
  };

  /**
   * Reads @p input, which is a parameter file (.prm, .json, or the `global_conf` of NormalModes) or
   * a radial model (any other file, or a built-in name), then applies @p overrides of the form
   * `Section/Key=value` in their order, and ends with check_parameters(). Paths in a file are
   * relative to that file, all others (the default output directory too) to the working directory;
   * those given come back absolute. Throws InputError. Uses no MPI, and opens neither model nor
   * mesh.
   */
  Parameters read_parameters(const std::string &input,
                             const std::vector<std::string> &overrides = {});

  /// Throws InputError if a value is out of its range, or if keys contradict each other.
  void check_parameters(const Parameters &parameters);

  /// A sentence for each key that is set, but that the other keys leave without effect.
  std::vector<std::string> parameter_warnings(const Parameters &parameters);

  /// A parameter file with every key, which reads back the same from any directory.
  std::string to_prm(const Parameters &parameters);

  enum class ReferenceFormat
  {
    prm,
    json,
    markdown
  };

  /// Every key with its default. The prm and json forms are valid parameter files.
  std::string parameter_reference(ReferenceFormat format);
} // namespace globemodes
