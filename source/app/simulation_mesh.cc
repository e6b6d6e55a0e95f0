// From the plan of a mesh, or from its file, to the distributed body.

#include "fingerprint.h"
#include "simulation_state.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/text.h>
#include <globemodes/mesh/closed_surface.h>
#include <globemodes/mesh/mesh_files.h>
#include <globemodes/mesh/quality.h>

namespace globemodes
{
  namespace
  {
    std::vector<bool> fluid_regions(const TetMesh &mesh, const Material &material)
    {
      std::vector<bool> flags;
      while (flags.size() < mesh.regions.size())
        flags.push_back(material.is_fluid(flags.size()));
      return flags;
    }
  } // namespace

  TetMesh Simulation::State::whole_mesh(std::vector<std::string> &notes) const
  {
    const double unit = parameters.mesh.length_unit == Parameters::Mesh::LengthUnit::km ? 1e3 : 1;
    const std::optional<double> &size_km = parameters.mesh.cell_size_km;
    if (given_mesh)
      return *given_mesh;
    if (is_surface_file(parameters.mesh.file))
      return mesh_closed_surface(read_closed_surface(parameters.mesh.file, unit),
                                 size_km ? std::optional(1e3 * *size_km) : std::nullopt, notes);
    if (imported())
      return read_mesh(parameters.mesh.file, unit,
                       parameters.discretization.polynomial_degree.value_or(2));
    TetMesh mesh = resolution.make_mesh();
    planet->shape(mesh, resolution.degree, notes);
    return mesh;
  }

  std::shared_ptr<Material> Simulation::State::material_on(TetMesh &mesh,
                                                           std::vector<std::string> &notes) const
  {
    return planet->material(mesh, structure_degree(), notes);
  }

  // The degree on an imported mesh is chosen later, from its material.
  int Simulation::State::structure_degree() const
  {
    return imported() ? parameters.discretization.polynomial_degree.value_or(3) : resolution.degree;
  }

  MeshPart Simulation::State::stored_part()
  {
    const std::filesystem::path &file = parameters.mesh.partitioned_file;
    const PartitionHeader header = read_partition_header(file);
    if (mpi::rank(comm) == 0)
      if (const std::string change =
            first_difference(header.fingerprint, fingerprint(parameters, Product::mesh));
          !change.empty())
        throw InputError(format("Mesh/Partitioned file: %s was made from other input: %s.",
                                file.c_str(), change.c_str()));
    resolution.degree = parameters.discretization.polynomial_degree.value_or(header.element_degree);
    mesh_lines = split_lines(header.description);
    MeshPart part = read_mesh_part(file, mpi::rank(comm), mpi::size(comm));
    resolution.geometry_degree = imported() ? resolution.geometry_degree : part.geometry_degree;
    return part;
  }

  void Simulation::State::make_body()
  {
    const logging::Phase phase("mesh");
    operators.reset();
    MeshPart part;
    std::shared_ptr<Material> material;
    std::optional<OceanLoad> load;
    const auto make_part = [&]
    {
      if (partitioned())
      {
        part = stored_part();
        material = material_on(part, mesh_lines);
        load = planet->ocean_load(part, structure_degree(), mesh_lines);
        return;
      }
      std::vector<std::string> notes;
      TetMesh mesh = whole_mesh(notes);
      material = material_on(mesh, notes);
      load = planet->ocean_load(mesh, structure_degree(), notes);
      mesh_lines = measure(mesh).describe();
      mesh_lines.insert(mesh_lines.end(), notes.begin(), notes.end());
      part =
        extract_part(mesh, partition_cells(mesh, fluid_regions(mesh, *material), mpi::size(comm)),
                     mpi::rank(comm));
    };
    mpi::together(comm, make_part);
    body = std::make_unique<Body>(distribute(part, comm), material,
                                  parameters.model.gravitational_constant_si,
                                  OceanTreatment{std::move(load), calm_above, calm_interfaces});
  }

  void Simulation::State::plan_mesh(const double accuracy)
  {
    const logging::Phase phase("mesh");
    mpi::together(
      comm, [&]
      { resolution = choose_resolution(parameters, *planet, expected_modes, accuracy, budget); });
    origin.planned_accuracy = accuracy;
  }

  TetMesh Simulation::whole_mesh() const
  {
    std::vector<std::string> notes;
    return state->whole_mesh(notes);
  }

  void Simulation::write_parts(const std::filesystem::path &file, const std::string &shown_as) const
  {
    std::vector<std::string> notes, of_material;
    TetMesh mesh = state->whole_mesh(notes);
    const std::vector<bool> fluid = fluid_regions(mesh, *state->material_on(mesh, of_material));
    std::vector<std::string> lines = measure(mesh).describe();
    lines.insert(lines.end(), notes.begin(), notes.end());
    write_partitioned_mesh(mesh, fluid, parameters().mesh.parts,
                           {fingerprint(parameters(), Product::mesh), join(lines, "\n") + '\n',
                            degree(), state->origin.ocean_is_load},
                           file, shown_as);
  }
} // namespace globemodes
