#pragma once

#include <globemodes/fem/body.h>
#include <globemodes/fem/node_map.h>

// The parts of a body that hang together, and how they move as wholes.
namespace globemodes
{
  /// Some cells of a body, with their mass. All is in scaled units.
  struct BodyPart
  {
    /// A flag for each of the rank's own cells.
    std::vector<bool> has_cell;

    double volume = 0, mass = 0;
    Vector3 centre;

    /// The tensor of inertia about that centre of mass.
    Matrix3 inertia;

    /// Whether it reaches the planet's surface, and its greatest distance from the origin.
    bool is_open = false;
    double reach = 0;

    /// Rigid motion k at a point: three shifts, and then three turns about the centre of mass.
    Vector3 motion(int k, const Vector3 &x) const;
  };

  /// Collective.
  BodyPart whole_body(const Body &body);

  /// The connected solids, or the connected fluids, from the outermost inwards. Collective.
  std::vector<BodyPart> connected_parts(const Body &body, bool fluid);

  /// `n` vector fields at the nodes of a part, a column for each. They vanish at all other nodes.
  Matrix nodal_vectors(const Body &body,
                       const NodeMap &nodes,
                       const BodyPart &part,
                       int n,
                       const std::function<Vector3(int k, const Vector3 &x)> &field);

  /// The six rigid motions of a part, at those nodes.
  Matrix rigid_motions(const Body &body, const NodeMap &nodes, const BodyPart &part);
} // namespace globemodes
