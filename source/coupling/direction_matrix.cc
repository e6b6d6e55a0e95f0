#include "profile_changes.h"

namespace globemodes
{
  DepartureMatrix change_of_matrix(CoupledPlanet planet,
                                   const DepartureChange &change,
                                   MPI_Comm comm)
  {
    using namespace coupling;
    planet.varies_q = change.after.q_change != nullptr;
    const std::vector<RadialMode> &basis = planet.on_basis.basis();
    std::array<std::optional<Assembly>, 2> assemblies;
    mpi::together(comm,
                  [&]
                  {
                    assemblies[0].emplace(planet.model, planet.settings.radial, change.before,
                                          radial_modes_of(planet));
                    assemblies[1].emplace(planet.model, planet.settings.radial, change.after,
                                          radial_modes_of(planet));
                  });
    std::array<std::map<int, Assembly::Function>, 2> known;
    const auto blocks_of = [&](const std::vector<int> &rows, const std::vector<int> &columns)
    {
      std::array<std::vector<Matrix>, 2> blocks;
      for (int side = 0; side < 2; ++side)
      {
        const Pole &pole =
          assemblies[side]->pole(basis[rows[0]].model, loss_terms(planet, rows[0]));
        const auto functions = [&](const std::vector<int> &indices)
        {
          Assembly::Functions all;
          for (const int k : indices)
          {
            if (known[side].count(k) == 0)
              known[side][k] = {pole.singlets(basis[k]), planet.on_basis.kind(k)};
            all.push_back(&known[side][k]);
          }
          return all;
        };
        blocks[side] = assemblies[side]->block(pole, functions(rows), functions(columns),
                                               Assembly::Parts::departures);
      }
      for (std::size_t k = 0; k < blocks[0].size(); ++k)
        blocks[0][k] = 1 / change.step * (std::move(blocks[1][k]) - blocks[0][k]);
      return std::move(blocks[0]);
    };
    return {planet.pattern,
            {blocks_of, [&](const int function) { return pole_factors(planet, function); },
             is_coriolis, std::max(assemblies[0]->n_degrees(), assemblies[1]->n_degrees())},
            comm};
  }
} // namespace globemodes
