#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/fem/rigid_motions.h>
#include <globemodes/planet/principal_axes.h>

namespace globemodes
{
  namespace
  {
    /// Moments of inertia that differ by less than this share are equal, as far as a mesh can tell.
    constexpr double same_moment = 2e-3;

    /// A smaller move, in radii or in radians, changes a frequency by its square at most.
    constexpr double least_move = 3e-4;

    /// The unit vector nearest to `wanted` among the principal axes whose moment is that of one.
    Vector3 nearest_axis(const Matrix &axes,
                         const std::vector<double> &moments,
                         const int one,
                         const Vector3 &wanted)
    {
      const auto axis = [&](const int k) { return Vector3{axes(0, k), axes(1, k), axes(2, k)}; };
      Vector3 sum;
      for (int k = 0; k < 3; ++k)
        if (std::abs(moments[k] - moments[one]) < same_moment * moments[2])
          sum += dot(axis(k), wanted) * axis(k);
      return norm(sum) > 1e-3 ? sum / norm(sum) : axis(one);
    }

    /// The new x, y and z.
    Matrix3 principal_frame(const Matrix3 &inertia, const bool locked)
    {
      Matrix axes(3, 3);
      for (int k = 0; k < 9; ++k)
        axes(k / 3, k % 3) = inertia[k / 3][k % 3];
      const std::vector<double> moments = hermitian_eigenproblem(axes);
      const Vector3 z = nearest_axis(axes, moments, 2, {0, 0, 1});

      // This is where the shortest turn between the two z axes takes x.
      Vector3 x = Vector3{1, 0, 0} - z.x / (1 + z.z) * (z + Vector3{0, 0, 1});
      if (const Vector3 longest = nearest_axis(axes, moments, 0, x),
          level = longest - dot(longest, z) * z;
          locked && norm(level) > 0.5)
        x = level / norm(level);
      return {x, cross(z, x), z};
    }
  } // namespace

  std::optional<TetMesh> on_principal_axes(const Body &body,
                                           const bool locked,
                                           std::vector<std::string> &notes)
  {
    const BodyPart whole = whole_body(body);
    const Matrix3 frame = principal_frame(whole.inertia, locked);
    if (std::max({std::hypot(whole.centre.x, whole.centre.y), locked ? norm(whole.centre) : 0,
                  norm(frame[0] - Vector3{1, 0, 0}), norm(frame[2] - Vector3{0, 0, 1})}) <
        least_move)
      return {};

    const Vector3 centre = body.units().length * whole.centre;
    TetMesh mesh = body.mesh();
    if (mesh.reference_nodes.empty())
      mesh.reference_nodes = mesh.nodes;
    for (std::vector<Vector3> *points : {&mesh.vertices, &mesh.nodes})
      for (Vector3 &x : *points)
        x = {dot(frame[0], x - centre), dot(frame[1], x - centre), dot(frame[2], x - centre)};
    notes.push_back(format(
      "The body spins about its centre of mass and its principal axis. In its file "
      "the origin is (%.5g, %.5g, %.5g) km, z is (%.5f, %.5f, %.5f) and x is (%.5f, %.5f, %.5f)",
      centre.x / 1e3, centre.y / 1e3, centre.z / 1e3, frame[2].x, frame[2].y, frame[2].z,
      frame[0].x, frame[0].y, frame[0].z));
    return mesh;
  }

  void warn_of_off_centre_spin(const Parameters &parameters, const Body &body)
  {
    if (parameters.rotation.period_hours == 0)
      return;
    const Vector3 centre = whole_body(body).centre, km = body.units().length / 1e3 * centre;
    // Mars's figure lies a thousandth of its radius from its centre of mass.
    if (std::hypot(centre.x, centre.y) > 5e-3)
      logging::warn(format("the body spins about the z axis, but its centre of mass lies %.3g km "
                           "from that axis, at (%.4g, %.4g, %.4g) km; a free body cannot, so move "
                           "the centre of mass to the origin",
                           std::hypot(km.x, km.y), km.x, km.y, km.z));
  }
} // namespace globemodes
