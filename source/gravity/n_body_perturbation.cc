#include <globemodes/fmm/laplace_fmm.h>
#include <globemodes/gravity/perturbation.h>
#include <globemodes/model/density_jump.h>

#include <numeric>

namespace globemodes
{
  namespace
  {
    constexpr int rule_degree = 2;

    struct PointBody
    {
      Vector3 centre;

      /// The mean of 1/distance from the centre over the cell or face.
      double inverse_radius = 0;

      /// The integral of div(rho u) over it, as factors of the unknowns.
      std::vector<int> unknowns;
      std::vector<double> factors;
    };

    double total(const std::vector<double> &weights)
    {
      return std::accumulate(weights.begin(), weights.end(), 0.);
    }

    Vector3 centre_of(const CellPoints &points)
    {
      Vector3 moment;
      for (int q = 0; q < points.size(); ++q)
        moment += points.weight[q] * points.position[q];
      return moment / total(points.weight);
    }

    /// The mean over a flat triangle of 1/distance from its centroid, edge by edge in closed form.
    double mean_inverse_distance(const std::array<Vector3, 3> &corners)
    {
      const Vector3 centre = (corners[0] + corners[1] + corners[2]) / 3;
      double integral = 0;
      for (int i = 0; i < 3; ++i)
      {
        const Vector3 a = corners[i] - centre, b = corners[(i + 1) % 3] - centre,
                      along = (b - a) / norm(b - a);
        const double height = norm(cross(a, along));
        integral +=
          height * (std::asinh(dot(b, along) / height) - std::asinh(dot(a, along) / height));
      }
      return 2 * integral / norm(cross(corners[1] - corners[0], corners[2] - corners[0]));
    }

    class BodyMaker
    {
    public:
      BodyMaker(const Body &body, const Unknowns &unknowns)
        : body(body)
        , mesh(body.mesh())
        , nodes(unknowns.displacement())
      {
      }

      /// Adds the cell's body, and those of the faces that it leads.
      void add_bodies(const int cell, std::vector<PointBody> &bodies) const
      {
        const CellPoints volume = body.cell_geometry(cell, rule_degree);
        PointBody inside;
        inside.centre = centre_of(volume);
        for (int face = 0; face < 4; ++face)
        {
          // The integral of 1/r over a cell is half the flux of the unit vector along r.
          const CellPoints here = body.face_quadrature(cell, face, 4);
          for (int q = 0; q < here.size(); ++q)
          {
            const Vector3 r = here.position[q] - inside.centre;
            inside.inverse_radius +=
              here.weight[q] * dot(r, here.normal[q]) / (2 * norm(r) * total(volume.weight));
          }

          const int other = mesh.neighbours[cell][face];
          if (other < 0)
          {
            add_flux(here, face, 1, inside);
            add_flux(here, face, -1, bodies.emplace_back(face_body(here, face)));
            continue;
          }
          const int other_face = mesh.face_in_neighbour(cell, face);
          const CellPoints there = body.face_quadrature(other, other_face, 4);
          if (!has_body(here, there))
          {
            // The mean of both sides keeps the mass where the displacement is discontinuous.
            add_flux(here, face, 0.5, inside);
            add_flux(there, other_face, -0.5, inside);
            continue;
          }
          add_flux(here, face, 1, inside);
          if (mesh.leads_face(cell, face))
          {
            add_flux(here, face, -1, bodies.emplace_back(face_body(here, face)));
            add_flux(there, other_face, -1, bodies.back());
          }
        }
        bodies.push_back(std::move(inside));
      }

    private:
      bool has_body(const CellPoints &here, const CellPoints &there) const
      {
        return mesh.cell_regions[here.cell] != mesh.cell_regions[there.cell] ||
               (body.material().jumps_between_cells() &&
                density_jumps(total(here.masses()), total(there.masses())));
      }

      PointBody face_body(const CellPoints &points, const int face) const
      {
        std::array<Vector3, 3> corners;
        for (int v = 0; v < 3; ++v)
          corners[v] = mesh.cell_nodes(points.cell)[(face + 1 + v) % 4] / body.units().length;
        return {centre_of(points), mean_inverse_distance(corners), {}, {}};
      }

      /// Adds a multiple of the integral of rho u . n over a face, with n out of its cell.
      void add_flux(const CellPoints &points,
                    const int face,
                    const double factor,
                    PointBody &target) const
      {
        const int degree = nodes.space(points.cell).degree;
        const std::vector<double> masses = points.masses();
        for (const int node : body.face_nodes(points.cell, face, degree))
        {
          const double *shape = points.values(degree).column(node);
          Vector3 flux;
          for (int q = 0; q < points.size(); ++q)
            flux += factor * masses[q] * shape[q] * points.normal[q];
          for (int i = 0; i < 3; ++i)
          {
            target.unknowns.push_back(3 * nodes.nodes(points.cell)[node] + i);
            target.factors.push_back(flux[i]);
          }
        }
      }

      const Body &body;
      const LocalMesh &mesh;
      const NodeMap &nodes;
    };

    struct NBodySum
    {
      SparseOperator<double> to_bodies, from_bodies;
      std::vector<double> inverse_radii;
      LaplaceFmm fmm;
    };
  } // namespace

  BlockOperator n_body_perturbation(const Body &body,
                                    const Unknowns &unknowns,
                                    const double fmm_accuracy)
  {
    std::vector<PointBody> bodies;
    const BodyMaker maker(body, unknowns);
    for (int cell = 0; cell < body.mesh().n_owned; ++cell)
      maker.add_bodies(cell, bodies);

    const Layout layout(bodies.size(), body.comm());
    SparseBuilder builder(layout, unknowns.layout());
    std::vector<Vector3> centres;
    std::vector<double> inverse_radii;
    for (const PointBody &point : bodies)
    {
      for (std::size_t k = 0; k < point.unknowns.size(); ++k)
        builder.add(layout.first() + centres.size(), point.unknowns[k], point.factors[k]);
      centres.push_back(point.centre);
      inverse_radii.push_back(point.inverse_radius);
    }
    const SparseRows rows = builder.finish();
    const auto sum = std::make_shared<NBodySum>(
      NBodySum{SparseOperator<double>(rows), SparseOperator<double>(rows.transposed()),
               inverse_radii, LaplaceFmm(centres, fmm_accuracy, body.comm())});

    return [sum](const Matrix &displacements)
    {
      const Matrix charges = sum->to_bodies(displacements);
      Matrix potentials = sum->fmm.potentials(charges);
      for (int j = 0; j < charges.columns(); ++j)
        for (int i = 0; i < charges.rows(); ++i)
          potentials(i, j) = Units::G * (potentials(i, j) + sum->inverse_radii[i] * charges(i, j));
      return sum->from_bodies(potentials);
    };
  }
} // namespace globemodes
