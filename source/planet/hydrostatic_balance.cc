#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/base/mpi.h>
#include <globemodes/planet/hydrostatic_balance.h>

namespace globemodes
{
  namespace
  {
    struct Sums
    {
      double volume = 0, baroclinicity = 0, area = 0, slope = 0;

      /// The integral of the slope, as a vector along the boundary, times the normal.
      Matrix3 moment;
    };

    void add_boundary(const CellPoints &points, const std::vector<GravityPoint> &field, Sums &sums)
    {
      for (int q = 0; q < points.size(); ++q)
        if (norm(field[q].g) > 0)
        {
          const Vector3 down = field[q].g / norm(field[q].g),
                        slope = down - dot(down, points.normal[q]) * points.normal[q];
          sums.area += points.weight[q];
          sums.slope += points.weight[q] * dot(slope, slope);
          for (int i = 0; i < 3; ++i)
            sums.moment[i] += points.weight[q] * slope[i] * down;
        }
    }
  } // namespace

  HydrostaticImbalance hydrostatic_imbalance(const Body &body, const ReferenceField &gravity)
  {
    const LocalMesh &mesh = body.mesh();
    Sums sums;
    for (int cell = 0; cell < mesh.n_owned; ++cell)
    {
      if (!body.is_fluid(cell))
        continue;
      const CellPoints points = body.cell_quadrature(cell, 0);
      const std::vector<GravityPoint> field = gravity(points);
      for (int q = 0; q < points.size(); ++q)
      {
        const Vector3 torque =
          cross(points.material[q].density_gradient, field[q].g) / points.material[q].density;
        sums.volume += points.weight[q];
        sums.baroclinicity += points.weight[q] * dot(torque, torque);
      }
      for (int face = 0; face < 4; ++face)
        if (const int other = mesh.neighbours[cell][face]; other < 0 || !body.is_fluid(other))
        {
          const CellPoints on_face = body.face_quadrature(cell, face, 1);
          add_boundary(on_face, gravity(on_face), sums);
        }
    }
    mpi::sum(&sums.volume, sizeof(Sums) / sizeof(double), body.comm());
    if (sums.area == 0)
      return {};

    // The facets of a coarse geometry tilt every way, and average out of the moment's traceless
    // part. A flattening leaves its root mean square slope there, divided by sqrt(5).
    double square = sums.slope / sums.area;
    if (mesh.geometry_degree < 3)
    {
      const double mean = (sums.moment[0].x + sums.moment[1].y + sums.moment[2].z) / 3;
      square = 0;
      for (int i = 0; i < 3; ++i)
      {
        sums.moment[i][i] -= mean;
        square += 5 * dot(sums.moment[i], sums.moment[i]) / (sums.area * sums.area);
      }
    }
    return {std::sqrt(square), std::sqrt(sums.baroclinicity / sums.volume)};
  }

  // Either limit stands for a few thousandths of the force of gravity.
  void warn_of_imbalance(const HydrostaticImbalance &imbalance, const Units &units)
  {
    const char *consequence =
      "the equations assume balance, so modes that live in the fluid are in doubt";
    if (imbalance.boundary_slope > 5e-3)
      logging::warn(format("the fluid is far from hydrostatic balance: its boundaries slope by "
                           "%.2g degrees against the level surfaces; %s",
                           imbalance.boundary_slope * 180 / pi, consequence));
    if (imbalance.baroclinicity > 5e-3)
      logging::warn(format("the fluid is far from hydrostatic balance: its density varies along "
                           "level surfaces, with |grad rho x g|/rho = (2 pi %.2g mHz)^2; %s",
                           units.frequency_in_mhz(std::sqrt(imbalance.baroclinicity)),
                           consequence));
  }
} // namespace globemodes
