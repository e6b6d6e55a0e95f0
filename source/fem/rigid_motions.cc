#include <globemodes/base/disjoint_sets.h>
#include <globemodes/fem/rigid_motions.h>

namespace globemodes
{
  namespace
  {
    BodyPart weigh(const Body &body, std::vector<bool> has_cell)
    {
      const LocalMesh &mesh = body.mesh();
      BodyPart part;
      part.has_cell = std::move(has_cell);

      // The integrals of the density times the products of x, y, z and 1.
      Matrix moments(4, 4);
      for (int cell = 0; cell < mesh.n_owned; ++cell)
      {
        if (!part.has_cell[cell])
          continue;
        const CellPoints points = body.cell_quadrature(cell, mesh.geometry_degree);
        Matrix powers(points.size(), 4);
        for (int q = 0; q < points.size(); ++q)
        {
          for (int d = 0; d < 4; ++d)
            powers(q, d) = d < 3 ? points.position[q][d] : 1;
          part.volume += points.weight[q];
          part.reach = std::max(part.reach, norm(points.position[q]));
        }
        moments.add(1, integrate(powers, points.masses(), powers));
        for (const int neighbour : mesh.neighbours[cell])
          part.is_open = part.is_open || neighbour < 0;
      }
      mpi::sum(moments.data(), moments.size(), body.comm());
      part.volume = mpi::sum(part.volume, body.comm());
      part.reach = mpi::max(part.reach, body.comm());
      part.is_open = mpi::max(part.is_open ? 1 : 0, body.comm()) > 0;

      part.mass = moments(3, 3);
      part.centre = Vector3{moments(0, 3), moments(1, 3), moments(2, 3)} / part.mass;
      const auto central = [&](const int i, const int j)
      { return moments(i, j) - part.mass * part.centre[i] * part.centre[j]; };
      for (int i = 0; i < 3; ++i)
        for (int j = 0; j < 3; ++j)
          part.inertia[i][j] =
            (i == j ? central(0, 0) + central(1, 1) + central(2, 2) : 0) - central(i, j);
      return part;
    }
  } // namespace

  Vector3 BodyPart::motion(const int k, const Vector3 &x) const
  {
    Vector3 axis;
    axis[k % 3] = 1;
    return k < 3 ? axis : cross(axis, x - centre);
  }

  BodyPart whole_body(const Body &body)
  {
    return weigh(body, std::vector<bool>(body.mesh().n_owned, true));
  }

  std::vector<BodyPart> connected_parts(const Body &body, const bool fluid)
  {
    const LocalMesh &mesh = body.mesh();
    const auto is_sought = [&](const int cell)
    { return cell >= 0 && body.is_fluid(cell) == fluid; };
    std::vector<std::array<int, 2>> links;
    for (int cell = 0; cell < mesh.n_owned; ++cell)
      for (int face = 0; face < 4 && is_sought(cell); ++face)
        if (const int other = mesh.neighbours[cell][face];
            is_sought(other) && mesh.leads_face(cell, face))
          links.push_back({mesh.global_cells[cell], mesh.global_cells[other]});
    DisjointSets sets(mesh.n_global_cells);
    for (const auto &[a, b] : mpi::all_gather(links, body.comm()))
      sets.join(a, b);

    std::vector<int> leaders;
    for (int cell = 0; cell < mesh.n_owned; ++cell)
      if (is_sought(cell) && sets.find(mesh.global_cells[cell]) == mesh.global_cells[cell])
        leaders.push_back(mesh.global_cells[cell]);

    std::vector<BodyPart> parts;
    for (const int leader : mpi::all_gather(leaders, body.comm()))
    {
      std::vector<bool> has_cell(mesh.n_owned);
      for (int cell = 0; cell < mesh.n_owned; ++cell)
        has_cell[cell] = sets.find(mesh.global_cells[cell]) == leader;
      parts.push_back(weigh(body, std::move(has_cell)));
    }
    std::stable_sort(parts.begin(), parts.end(),
                     [](const BodyPart &a, const BodyPart &b) { return a.reach > b.reach; });
    return parts;
  }

  Matrix nodal_vectors(const Body &body,
                       const NodeMap &nodes,
                       const BodyPart &part,
                       const int n,
                       const std::function<Vector3(int, const Vector3 &)> &field)
  {
    Matrix vectors(3 * nodes.layout().n_local(), n);
    CellPoints points;
    for (int row = 0; row < nodes.layout().n_local(); ++row)
    {
      const auto [cell, node] = nodes.places()[row];
      if (!part.has_cell[cell])
        continue;
      if (points.set == nullptr || points.cell != cell)
        points = body.cell_nodes(cell, nodes.space(cell).degree);
      for (int k = 0; k < n; ++k)
      {
        const Vector3 value = field(k, points.position[node]);
        for (int d = 0; d < 3; ++d)
          vectors(3 * row + d, k) = value[d];
      }
    }
    return vectors;
  }

  Matrix rigid_motions(const Body &body, const NodeMap &nodes, const BodyPart &part)
  {
    return nodal_vectors(body, nodes, part, 6,
                         [&](const int k, const Vector3 &x) { return part.motion(k, x); });
  }
} // namespace globemodes
