#pragma once

#include <globemodes/model/data_source.h>
#include <globemodes/model/geographic_grid.h>

namespace globemodes
{
  /// The height of an interface above its sphere, in metres.
  struct SurfaceField
  {
    /// The key, and how its source was understood.
    std::string origin, description;

    /// As given, before any averaging.
    std::function<double(const Vector3 &direction)> value;

    Harmonics harmonics;

    /// The variance of the height, also in the degrees beyond `harmonics`.
    double variance = 0;
  };

  /// Where an interface lies, and what the numbers of its source mean unless they say otherwise.
  struct SurfaceRequest
  {
    /// Of the interface and of the planet, in metres.
    double radius = 0, planet_radius = 0;

    /// Words that mark the column among several.
    std::vector<std::string> keywords;

    /// `height`, `depth`, `radius` or `thickness`.
    std::string quantity = "height";

    /// What a thickness is measured from, above the sphere `top_radius`; null if nothing is.
    const SurfaceField *top = nullptr;
    double top_radius = 0;
  };

  /// From a formula, a SHTOOLS file or a grid. Throws InputError.
  SurfaceField load_surface(const DataSource &source, const SurfaceRequest &request);

  /// From a grid of heights in km above the planet's radius.
  SurfaceField surface_from_grid(const GeographicGrid &grid,
                                 const std::string &origin,
                                 const SurfaceRequest &request);

  enum class MaterialQuantity
  {
    density,
    vp,
    vs,
    /// These five are about the radial axis.
    vsv,
    vsh,
    vpv,
    vph,
    eta,
    inverse_q,
    /// A pure number, such as the alpha of cylindrical anisotropy.
    anisotropy,
    /// A change of an elastic constant. It is given in GPa, and held as a fraction of 100 GPa.
    modulus
  };

  /// A change to one quantity of the material, between two radii.
  struct VolumeField
  {
    enum class Kind
    {
      /// A fraction of the reference value.
      relative,
      /// A difference from it, in SI.
      absolute,
      /// What replaces it, in SI.
      total
    };

    /// The key, and how its source was understood.
    std::string origin, description;
    Kind kind = Kind::relative;

    /// In metres. Outside these, nothing changes.
    double inner_radius = 0, outer_radius = HUGE_VAL;

    /// Ascending radii between which it is smooth.
    std::vector<double> knots;

    /// Whether it is a grid with one depth or none, which holds at every depth.
    bool is_map = false;

    /// Whether value() is fast, and the detail of the field unknown beforehand.
    bool is_formula = false;

    /// As given, before any averaging. It is empty if that would be slow to evaluate.
    std::function<double(const Vector3 &x)> value;

    /// On at least this many rings, and enough for the detail of a file.
    std::function<SphereMap(double radius, int least_rings)> on_sphere;
  };

  /**
   * From a formula, a `.sph` file or a grid. `kind` holds unless the source or its file says
   * otherwise. `name` marks its column among several, if the quantity does not. Throws InputError.
   */
  VolumeField load_volume(const DataSource &source,
                          MaterialQuantity quantity,
                          double planet_radius,
                          VolumeField::Kind kind = VolumeField::Kind::relative,
                          const std::string &name = "");

  /**
   * A quantity that may vary over orders of magnitude, in SI, at points in metres: a formula, or a
   * grid, whose logarithm is interpolated. `unit=log10` says that the source gives that logarithm.
   * Throws InputError.
   */
  std::function<double(const Vector3 &x)> load_positive_field(const DataSource &source,
                                                              double planet_radius);

  /// From a grid whose values, times `scale`, are in SI.
  VolumeField volume_from_grid(GeographicGrid grid, double planet_radius, double scale);

  /// The highest degree that is kept of any field.
  constexpr int highest_degree_kept = 128;
} // namespace globemodes
