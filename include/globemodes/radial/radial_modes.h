#pragma once

#include <globemodes/base/units.h>
#include <globemodes/model/mode_selection.h>
#include <globemodes/model/radial_model.h>
#include <globemodes/radial/mode_kind.h>

#include <complex>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace globemodes
{
  class Rheology;

  /// The families of a spherical planet's modes.
  enum class ModeType
  {
    /// S, with the radial modes as l = 0.
    spheroidal,
    /// T, of the outermost solid shell.
    toroidal,
    /// C, of the solid regions below a fluid. If there are several, n counts through them all.
    core_toroidal
  };

  /// The letter in the label of a mode that is no gravity wave.
  constexpr char letter_of(const ModeType type)
  {
    return type == ModeType::spheroidal ? 'S' : type == ModeType::toroidal ? 'T' : 'C';
  }

  /**
   * An eigenfunction at one radius, in SI. With Y a spherical harmonic of unit norm on the sphere
   * and k = sqrt(l (l + 1)), a singlet's displacement is
   *
   *   u = U Y e_r + V grad_1 Y / k - W e_r x grad_1 Y / k,
   *
   * and the integral of rho (U^2 + V^2 + W^2) r^2 dr is 1.
   */
  struct RadialValues
  {
    double U = 0, V = 0, W = 0;

    /// Their derivatives along the radius.
    double dU = 0, dV = 0, dW = 0;

    /// The perturbation of the potential, whose negative gradient is that of gravity, and its
    /// derivative. Both are zero unless gravity is full.
    double potential = 0, d_potential = 0;

    /// The Eulerian perturbation of the pressure in a fluid, and its derivative; zero in a solid.
    double pressure = 0, d_pressure = 0;
  };

  /// A multiplet of 2l + 1 singlets.
  struct RadialMode
  {
    ModeType type = ModeType::spheroidal;

    /**
     * The overtone number counts the seismic and rigid modes of this type and degree from 0.
     * Gravity waves are counted apart: those of surfaces and interfaces upwards from 0, and the
     * undertones of a stratified fluid downwards from -1.
     */
    int n = 0;
    int l = 0;

    /// In mHz.
    double frequency = 0;
    ModeKind kind = ModeKind::seismic;

    /// Slow rotation moves singlet m by m chi Omega.
    double chi = 0;

    /// 1/Q; zero unless the settings ask for attenuation.
    double inverse_q = 0;

    /// The eigenfunction in a layer of the model. A radius (m) outside it goes to its nearest end.
    std::function<RadialValues(int layer, double radius)> eigenfunction;

    /// The model whose layers those are.
    std::shared_ptr<const RadialModel> model;

    /// The radius times d omega / d l, in m/s, at fixed moduli; zero for l = 0.
    double group_velocity = 0;

    /// The part of 1/Q that a law of creep causes: 2 Im omega / Re omega.
    double damping = 0;

    /// In a planet without a solid, the name that its field gives the mode: "f", "p1" or "g2"; and
    /// "i" for the wave of an interface. Else it is empty.
    std::string family = {};

    /**
     * A damped mode is `eigenfunction` plus i times this, which is else empty. Its phase makes the
     * two parts orthogonal, and the real one has the unit norm.
     */
    std::function<RadialValues(int layer, double radius)> imaginary_part = nullptr;

    /// -2 omega/(u^T T'(omega) u), by which a force's work on the mode u is multiplied to excite
    /// it.
    std::complex<double> residue = 1;

    /// "0S2", "1T3", "0C2"; a gravity wave is "0G2" or "-1G2".
    std::string label() const;
    char letter() const { return kind == ModeKind::gravity ? 'G' : letter_of(type); }
    int n_singlets() const { return 2 * l + 1; }
  };

  /// Which modes radial_modes() computes.
  struct RadialSettings
  {
    GravityApproximation gravity = GravityApproximation::full;
    double G = default_gravitational_constant;

    /// Whether to use the model's Q, for that of the modes and for the dispersion of the moduli.
    bool attenuation = false;

    /// The band, in mHz.
    double lowest_frequency = 0, highest_frequency = 0;

    /**
     * Also list the modes of kind gravity. Surface and interface waves are followed until they
     * leave the band, which for an ocean takes thousands of degrees. Undertones are infinitely
     * many: they are listed up to degree 16, unless `highest_degree` or the selection says
     * otherwise, and down to a tenth of the mean buoyancy frequency. In a gas that floor holds only
     * if neither the band nor the selected overtones have a lower end.
     */
    bool include_gravity_waves = false;

    /// Also list 0S1, 0T1 and 0C1 at zero frequency, whatever the band. In the Cowling
    /// approximation 0S1 has a frequency and is a seismic mode like any other.
    bool include_rigid_modes = false;

    /// Stop at this l even if the band holds more.
    std::optional<int> highest_degree;

    /// Without them RadialMode::eigenfunction is empty, and a wide band takes little memory.
    bool keep_eigenfunctions = true;

    /// Divides the size of the elements; for studies of convergence.
    double refinement = 1;

    /// Whether the gravity waves include the undertones, which take most of the time.
    bool include_undertones = true;

    /**
     * If it has laws, the modes are the roots of the nonlinear problem, and those that are
     * overdamped get a warning. The model's layers must end where the laws do: see zoned_model().
     */
    std::shared_ptr<const Rheology> rheology = nullptr;

    /// Only these modes are listed, and only their degrees are solved. No label changes by that.
    ModeSelection selection = {};

    /// With `attenuation`: whether the modes are MINEOS's, which are elastic with the moduli of
    /// their own frequency and have a Q from their energy, and not the complex roots.
    bool first_order_q = false;

    /// For their kernels and their coupling: whether the solids bear a lateral load by shear
    /// stress.
    bool shear_stress = false;
  };

  /**
   * Every mode in the band, by ascending frequency, to about 1e-7.
   * The method is that of the appendix on full mode coupling in Shi, Li, Xi, Saad and de Hoop,
   * "A non-perturbative approach to computing seismic normal modes in rotating planets".
   */
  std::vector<RadialMode> radial_modes(const RadialModel &model, const RadialSettings &settings);

  /**
   * The labels of the modes, up to degree 16, that gravity leaves without a positive omega^2: those
   * of a light inner core, or of a heavy solid on a soft one. radial_modes() skips them and their
   * overtone numbers. Convection in a fluid is not among them. The band does not matter.
   */
  std::vector<std::string> unstable_modes(const RadialModel &model, const RadialSettings &settings);
} // namespace globemodes
