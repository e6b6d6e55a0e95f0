#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/fem/dispersed_material.h>
#include <globemodes/mesh/deform.h>
#include <globemodes/mesh/mesh_shells.h>
#include <globemodes/model/buoyancy.h>
#include <globemodes/planet/planet_on_mesh.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    /**
     * Records how far the relief raised each node, so that the material can stay at its radius.
     * Stretched layers move with the mesh.
     */
    void add_lift(TetMesh &mesh, const Vector3 &centre, const std::vector<Interface> &interfaces)
    {
      CellField lift{lift_field, mesh.geometry_degree, 1, {}};
      for (int cell = 0; cell < mesh.n_cells(); ++cell)
      {
        const auto [inner, outer] = radial_extent(mesh, cell);
        const auto above =
          std::partition_point(interfaces.begin(), interfaces.end() - 1,
                               [middle = (inner + 3 * outer) / 4](const Interface &i)
                               { return i.radius < (1 - 1e-9) * middle; });
        for (int a = 0; a < mesh.nodes_per_cell(); ++a)
          lift.values.push_back(above->stretches_below ? 0
                                                       : norm(mesh.cell_nodes(cell)[a] - centre) -
                                                           norm(undeformed_nodes(mesh, cell)[a]));
      }
      mesh.fields.push_back(std::move(lift));
    }
  } // namespace

  // A sharp cut-off is the best approximation, but rings. Where that would pinch a thin layer or
  // tangle its cells, a taper is tried; the last one leaves hardly any ringing.
  void PlanetOnMesh::add_relief(TetMesh &mesh) const
  {
    const std::vector<Interface> &interfaces = planet.layering.interfaces;
    const int per_subdivision = std::min(harmonics_per_subdivision(degree), mesh.geometry_degree);
    std::vector<int> degrees;
    for (const Interface &interface : interfaces)
      degrees.push_back(std::lround(per_subdivision * subdivisions_at(mesh, interface.radius)));

    std::string failure;
    for (const double taper : {0., 0.5, 1., 2., 4., 8.})
    {
      const ReliefMap relief(interfaces, degrees, taper);
      try
      {
        TetMesh moved = mesh;
        mpi::together(comm, [&] { deform(moved, relief); });
        mesh = std::move(moved);
      }
      catch (const InputError &error)
      {
        failure = failure.empty() ? error.what() : failure;
        if (relief.is_complete())
          break;
        continue;
      }
      add_lift(mesh, relief.centre(), interfaces);
      notes.insert(notes.end(), relief.description().begin(), relief.description().end());
      return;
    }
    throw InputError("Model/Topography or Model/Crust: " + failure);
  }

  void PlanetOnMesh::shape(TetMesh &mesh) const
  {
    notes.insert(notes.end(), planet.layering.notes.begin(), planet.layering.notes.end());
    if (planet.has_relief())
      add_relief(mesh);
    if (planet.figure)
      mpi::together(comm, [&]
                    { deform(mesh, [&](const Vector3 x) { return planet.figure->deform(x); }); });
  }

  std::shared_ptr<Material> PlanetOnMesh::material(TetMesh &mesh) const
  {
    std::shared_ptr<Material> result;
    double variation = 0;
    mpi::together(comm, [&] { result = fill(mesh, variation); });
    if (variation = mpi::max(variation, comm); planet.has_gravity && variation > 1e-5)
      logging::warn(format(
        "Model/Perturbation/Density varies by %.2g%% on the level surfaces of a fluid, which "
        "breaks its hydrostatic balance; limit it to the solid with Least depth and Greatest "
        "depth",
        100 * variation));
    return result;
  }

  std::shared_ptr<Material> PlanetOnMesh::fill(TetMesh &mesh, double &fluid_density_variation) const
  {
    const std::optional<RadialModel> &model = planet.model;
    // Structure changes the speeds of the model's own period, so dispersion comes after it.
    const bool disperses =
      planet.losses.q && planet.losses.q->period != planet.losses.q->given_period;
    const RadialModel *given = disperses ? planet.meshed_model() : planet.material_model();
    std::shared_ptr<Material> result =
      planet.turning_gravity ? radial_material(balanced_model(*given, planet.turning_gravity), mesh)
      : model                ? radial_material(*given, mesh)
      : planet.regions.empty() ? field_material(mesh)
                               : region_material(planet.regions, mesh);
    std::vector<const Perturbation *> all = planet.changes();
    std::optional<Perturbation> on_mesh;
    if (!model && !planet.perturbation &&
        (planet.perturbation_keys.is_set() || !planet.anisotropy_text.empty()))
      on_mesh = planet.read_structure(mesh_shells(mesh).back().outer_radius);
    if (on_mesh)
      all.push_back(&*on_mesh);

    std::vector<double> cuts;
    for (int layer = 0; model && layer + 1 < model->n_layers(); ++layer)
      cuts.push_back(model->layers()[layer].outer_radius);
    for (const Perturbation *change : all)
    {
      const PerturbedMaterial perturbed = perturb(result, *change, mesh, degree, cuts);
      result = perturbed.material;
      notes.insert(notes.end(), perturbed.description.begin(), perturbed.description.end());
      fluid_density_variation =
        std::max(fluid_density_variation, perturbed.fluid_density_variation);
    }
    if (disperses)
      result = dispersed_material(result, dispersion_of(*planet.losses.q));
    if (planet.creep_keys.is_set())
      result = creeping_material(
        result,
        model ? planet.rheology
              : planet.creep_keys.read(nullptr, mesh_shells(mesh).back().outer_radius),
        mesh);
    return result;
  }

  OceanTreatment PlanetOnMesh::ocean(const TetMesh &mesh) const
  {
    const std::optional<RadialModel> &model = planet.model;
    const std::optional<Ocean> &load = planet.load;
    OceanTreatment treatment = {
      {}, {}, planet.fluid_choices.calm_interfaces, planet.fluid_choices.scales_pressure};
    if (const std::optional<Ocean> ocean = model ? Ocean::of(*model) : std::nullopt;
        ocean && planet.fluid_choices.calm_ocean)
      treatment.calm_above = ocean->floor_radius;
    if (!load)
      return treatment;
    Harmonics depths;
    depths(0, 0) = load->depth * std::sqrt(4 * pi);
    if (planet.layering.ocean_depths)
      depths = planet.layering.ocean_depths->low_pass(
        std::min<int>(highest_degree_kept, harmonics_per_subdivision(degree) *
                                             subdivisions_at(mesh, load->floor_radius)));
    notes.push_back(
      format("The ocean is a load, %.4g km deep", depths(0, 0) / std::sqrt(4 * pi) / 1e3) +
      (depths.degree() > 0 ? format(" on average, with bathymetry to degree %d", depths.degree())
                           : ""));
    treatment.load = {
      *load, SphereMap(std::max(8, SphereMap::rings_to_interpolate(depths.degree())), depths)};
    return treatment;
  }
} // namespace globemodes
