#include <globemodes/fem/unknowns.h>
#include <globemodes/model/density_jump.h>

#include <algorithm>
#include <numeric>
#include <set>

namespace globemodes
{
  namespace
  {
    /// For each region, the lowest region that it is joined to through fluid without a jump.
    std::vector<int> fluid_compartments(const Body &body)
    {
      const LocalMesh &mesh = body.mesh();
      std::set<std::array<int, 2>> joined;
      for (int cell = 0; cell < mesh.n_owned; ++cell)
        for (int face = 0; face < 4; ++face)
        {
          const int other = mesh.neighbours[cell][face];
          if (other < 0 || !body.is_fluid(cell) || !body.is_fluid(other) ||
              mesh.cell_regions[cell] >= mesh.cell_regions[other])
            continue;
          const double here = body.face_quadrature(cell, face, 0).material[0].density;
          const double there =
            body.face_quadrature(other, mesh.face_in_neighbour(cell, face), 0).material[0].density;
          if (!density_jumps(here, there, Jump::parts_the_pressure))
            joined.insert({mesh.cell_regions[cell], mesh.cell_regions[other]});
        }

      std::vector<int> compartment(mesh.regions.size());
      std::iota(compartment.begin(), compartment.end(), 0);
      for (const auto &[a, b] :
           mpi::all_gather(std::vector(joined.begin(), joined.end()), body.comm()))
      {
        const int low = std::min(compartment[a], compartment[b]),
                  high = std::max(compartment[a], compartment[b]);
        std::replace(compartment.begin(), compartment.end(), high, low);
      }
      return compartment;
    }

    NodeMap pressure_map(const Body &body, const int degree, const bool jumps)
    {
      const std::vector<int> compartment =
        jumps ? fluid_compartments(body) : std::vector<int>(body.mesh().regions.size());
      return {body.mesh(), [&](const int cell)
              {
                return NodeMap::CellSpace{body.is_fluid(cell) ? degree : -1, true,
                                          compartment[body.mesh().cell_regions[cell]]};
              }};
    }
  } // namespace

  Unknowns::Unknowns(const Body &body,
                     const int degree,
                     const FluidPair pair,
                     const bool pressure_jumps)
    : polynomial_degree(degree)
    , fluid_pair(pair)
    , displacement_nodes(body.mesh(),
                         [&](const int cell)
                         {
                           return body.is_fluid(cell)
                                    ? NodeMap::CellSpace{fluid_degree(),
                                                         pair == FluidPair::equal_order, 1}
                                    : NodeMap::CellSpace{degree, true, 0};
                         })
    , pressure_nodes(pressure_map(body, degree, pressure_jumps && pair == FluidPair::stable))
    , displacement_layout(3 * displacement_nodes.layout().n_local(), body.comm())
  {
  }
} // namespace globemodes
