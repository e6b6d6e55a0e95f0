#pragma once

#include <globemodes/model/lateral_fields.h>

namespace globemodes
{
  /// A sphere of the radial model that relief either moves or must leave in place.
  struct Interface
  {
    /// In metres.
    double radius = 0;
    std::optional<SurfaceField> relief;

    /// Whether the material jumps here. Without that, relief moves only the mesh.
    bool has_contrast = true;

    /// Whether the layers down to the next interface are stretched to fill the space between them.
    bool stretches_below = false;
  };

  /**
   * A map of the spherical planet that gives its interfaces their relief, low-pass filtered.
   *
   * Points move along the radius, by an amount that is linear between interfaces and falls with the
   * square of the radius inside the first. If every interface with a contrast has relief, radii
   * count from the centre of the first of them, so that a translation of all is followed exactly.
   */
  class ReliefMap
  {
  public:
    /// The interfaces ascend. Each has a degree for Harmonics::low_pass().
    ReliefMap(const std::vector<Interface> &interfaces,
              const std::vector<int> &degrees,
              double taper = 0);

    Vector3 operator()(const Vector3 &x) const;

    /// Where the centre goes.
    const Vector3 &centre() const { return shift; }

    /// Whether the filter took nothing away.
    bool is_complete() const { return complete; }

    /// Lines for the user, on each relief and on what is resolved of it.
    const std::vector<std::string> &description() const { return lines; }

  private:
    /// The filtered relief of an interface, in a direction from the origin.
    double height(int interface, const Vector3 &direction) const;

    /// The relief as seen from centre().
    double height_from_centre(int interface, const Vector3 &direction) const;

    std::vector<double> radii;
    std::vector<SphereMap> maps;
    Vector3 shift;
    bool complete = true;
    std::vector<std::string> lines;
  };

  /// Throws InputError, naming the place, if the interfaces cross as they are given.
  void check_order(const std::vector<Interface> &interfaces);
} // namespace globemodes
