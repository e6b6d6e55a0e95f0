#include "model/refusal.h"
#include "shuffled_mesh.h"
#include "support/files.h"
#include "support/planets.h"

#include <globemodes/base/format.h>
#include <globemodes/mesh/deform.h>
#include <globemodes/mesh/topology.h>
#include <globemodes/model/load_radial_model.h>
#include <globemodes/model/region_materials.h>

#include <gtest/gtest.h>

namespace
{
  using namespace globemodes;
  using namespace globemodes::testing;

  TEST(LocalMeshParallel, OwnsEachCellOnceAndKnowsItsNeighbours)
  {
    const TetMesh mesh = shuffled(mesh_of(three_layer_earth(), 2, 2), 1);
    const LocalMesh local = distribute(mesh, world());
    const std::vector<std::array<int, 4>> neighbours = face_neighbours(mesh);
    for (int cell = 0; cell < local.n_owned; ++cell)
    {
      EXPECT_EQ(local.global_vertices_of(cell), mesh.cells[local.global_cells[cell]]);
      for (int face = 0; face < 4; ++face)
      {
        const int other = local.neighbours[cell][face];
        EXPECT_EQ(other < 0 ? -1 : local.global_cells[other],
                  neighbours[local.global_cells[cell]][face]);
      }
    }
    std::vector<int> owned =
                       mpi::all_gather(std::vector(local.global_cells.begin(),
                                                   local.global_cells.begin() + local.n_owned),
                                       world()),
                     all(mesh.n_cells());
    std::sort(owned.begin(), owned.end());
    std::iota(all.begin(), all.end(), 0);
    EXPECT_EQ(owned, all);
  }

  // Along the radius the gradient adds up to the difference of the densities. An error of 2e-6 of
  // the density moves an ocean's waves by half of that; the rounding of the rows alone is 5e-6.
  TEST(Body, TheBuoyancyOfARoundedTableIsIntegratedExactly)
  {
    std::string table = "radius[km] rho[kg/m3] vp[km/s] vs[km/s]\n0 3400 7 4\n1400 3400 7 4\n";
    for (int i = 0; i <= 150; ++i)
      table += format("%.4f %.2f 1.6 0\n", 1400 + i / 1.5, 1100 - 0.3637 * std::clamp(i, 1, 149));
    const ScratchDirectory folder;
    const RadialModel model = load_radial_model(folder.write("moon.txt", table));
    TetMesh mesh = make_layered_mesh({{1400e3, 1, true}, {1500e3, 1, true}}, 2);
    const std::shared_ptr<Material> material = radial_material(model, mesh);
    const LineRule rule = material->radial_rule(1400e3, 1500e3, 7);
    const std::vector<Barycentric> points(rule.points.size());
    MaterialSites sites = {mesh, mesh.n_cells() - 1, points, {}, {}, {}, {}};
    for (const double t : rule.points)
    {
      sites.radius.push_back(1400e3 + 100e3 * t);
      sites.reference_position.push_back({0, 0, sites.radius.back()});
      sites.radius_gradient.push_back({0, 0, 1});
    }
    const std::vector<MaterialPoint> values = material->evaluate(sites);
    double change = 0;
    for (std::size_t q = 0; q < values.size(); ++q)
      change += 100e3 * rule.weights[q] * values[q].density_gradient.z;
    EXPECT_NEAR(change, model.properties(1, 1500e3).density - model.properties(1, 1400e3).density,
                2e-6 * 1100);
  }

  TEST(BodyParallel, BothSidesOfAFaceCoincide)
  {
    const RadialModel model = three_layer_earth();
    const Body body = make_body(model, shuffled(mesh_of(model, 4), 2));
    const LocalMesh &mesh = body.mesh();
    double mismatch = 0, flux = 0;
    for (int cell = 0; cell < mesh.n_owned; ++cell)
      for (int face = 0; face < 4; ++face)
      {
        const CellPoints here = body.face_quadrature(cell, face, 4);
        const int other = mesh.neighbours[cell][face];
        if (other < 0)
        {
          for (int q = 0; q < here.size(); ++q)
            flux += here.weight[q] * dot(here.position[q], here.normal[q]);
          continue;
        }
        const CellPoints there = body.face_quadrature(other, mesh.face_in_neighbour(cell, face), 4);
        for (int q = 0; q < here.size(); ++q)
          mismatch += norm(here.position[q] - there.position[q]) +
                      norm(here.normal[q] + there.normal[q]) +
                      std::abs(here.weight[q] / there.weight[q] - 1);
      }
    // The rounding of 20,000 points, summed.
    EXPECT_LT(mismatch, 1e-9);
    // Gauss's theorem for x on a body of unit radius, to the error of the rule for its volume.
    EXPECT_NEAR(mpi::sum(flux, world()) / (4 * pi), 1, 1e-5);
  }

  /// In kg m^2, about z.
  double moment_of_inertia(const Body &body)
  {
    double sum = 0;
    for (int cell = 0; cell < body.mesh().n_owned; ++cell)
    {
      const CellPoints points = body.cell_quadrature(cell, 2);
      const std::vector<double> masses = points.masses();
      for (int q = 0; q < points.size(); ++q)
        sum += masses[q] * (std::pow(points.position[q].x, 2) + std::pow(points.position[q].y, 2));
    }
    return mpi::sum(sum, world()) * body.units().mass() * std::pow(body.units().length, 2);
  }

  // The whole mantle and crust of PREM lie in one layer of cells. A rule that did not follow their
  // jumps would err by 1e-3; the tolerance is the error of these spheres of degree 6.
  TEST(BodyParallel, HasTheMassAndMomentOfLayersInsideItsCells)
  {
    const RadialModel model = load_radial_model("prem-isotropic");
    TetMesh mesh = shuffled(
      make_layered_mesh({{1221.5e3, 1, true}, {3480e3, 2, true}, {model.radius(), 2, true}}, 6), 3);
    const Body body = make_body(model, mesh);
    EXPECT_TRUE(body.has_fluid());
    EXPECT_NEAR(body.units().length / model.radius(), 1, 1e-5);
    EXPECT_NEAR(body.mass() / model.mass(), 1, 1e-5);
    EXPECT_NEAR(moment_of_inertia(body) / model.moment_of_inertia(), 1, 1e-5);

    // The material follows a deformation.
    deform(mesh, [](const Vector3 &x) { return Vector3{1.25 * x.x, x.y, 0.8 * x.z}; });
    const Body stretched = make_body(model, mesh);
    EXPECT_NEAR(stretched.mass() / model.mass(), 1, 1e-5);
    EXPECT_NEAR(moment_of_inertia(stretched) / model.moment_of_inertia(), (1.25 * 1.25 + 1) / 2,
                1e-5);
  }

  TEST(RadialMaterial, FindsTheLayersOfAnImportedMesh)
  {
    const RadialModel model = three_layer_earth();
    const TetMesh generated = mesh_of(model, 1, 2);
    TetMesh imported = generated;
    imported.regions = {{1, "all", 0, 0}};
    imported.cell_regions.assign(imported.n_cells(), 0);
    TetMesh in_kilometres = imported;

    const std::shared_ptr<Material> material = radial_material(model, imported);
    for (int cell = 0; cell < imported.n_cells(); ++cell)
    {
      const int region = imported.cell_regions[cell], layer = generated.cell_regions[cell];
      EXPECT_EQ(imported.regions[region].outer_radius, model.layers()[layer].outer_radius);
      EXPECT_EQ(material->is_fluid(region), layer == 1);
    }

    deform(in_kilometres, [](const Vector3 &x) { return x / 1000; });
    EXPECT_TRUE(refuses([&] { radial_material(model, in_kilometres); }, "Mesh/Length unit"));
  }

  TetMesh core_and_mantle()
  {
    TetMesh mesh = make_layered_mesh({{3e6, 1, true}, {6e6, 1, true}}, 1);
    mesh.regions = {{7, "Core", 0, 0}, {9, "", 0, 0}};
    return mesh;
  }

  TEST(RegionMaterial, MatchesByNameOrTag)
  {
    const TetMesh mesh = core_and_mantle();
    const Body body(
      distribute(mesh, world()),
      region_material(parse_region_materials("9: rho=4 vp=10 vs=5; core: rho=12 vp=9 vs=0"), mesh),
      default_gravitational_constant);
    // The core has an eighth of the volume.
    EXPECT_NEAR(body.units().density, 5000, 1e-9);
    for (int cell = 0; cell < body.mesh().n_owned; ++cell)
    {
      const bool core = body.mesh().cell_regions[cell] == 0;
      const ElasticTensor c = body.cell_quadrature(cell, 1).material[0].stiffness;
      EXPECT_EQ(body.is_fluid(cell), core);
      EXPECT_NEAR(c(2, 2, 2, 2) * body.units().modulus(), core ? 972e9 : 400e9, 1);
      EXPECT_NEAR(c(0, 2, 2, 0) * body.units().modulus(), core ? 0 : 100e9, 1);
    }
  }

  TEST(RegionMaterial, RefusesAnythingButOneForEachRegion)
  {
    const TetMesh mesh = core_and_mantle();
    const auto with = [&](const std::vector<std::string> &regions)
    {
      return [&mesh, regions]
      {
        std::vector<RegionMaterial> materials;
        for (const std::string &region : regions)
          materials.push_back({region, 4000, 10000, 5000});
        region_material(materials, mesh);
      };
    };
    EXPECT_TRUE(refuses(with({"core", "mantle"}), "no region 'mantle'; it has Core (7), 9"));
    EXPECT_TRUE(refuses(with({"core", "7", "9"}), "region Core (7) is given twice"));
    EXPECT_TRUE(refuses(with({"core"}), "region 9 of the mesh has no material"));
    EXPECT_TRUE(refuses([&] { field_material(mesh); }, "brings no materials"));
  }

  TEST(ElasticTensor, HasLovesParametersInTheFrameOfItsAxis)
  {
    const Vector3 n = Vector3{2, -1, 2} / 3, s = Vector3{1, 2, 0} / std::sqrt(5), t = cross(n, s);
    const ElasticTensor c = ElasticTensor::transversely_isotropic(11, 9, 4, 2, 3, n);
    const auto along = [&](const Vector3 &a, const Vector3 &b, const Vector3 &u, const Vector3 &v)
    {
      double sum = 0;
      for (int m = 0; m < 81; ++m)
      {
        const int i = m / 27, j = m / 9 % 3, k = m / 3 % 3, l = m % 3;
        sum += c(i, j, k, l) * a[i] * b[j] * u[k] * v[l];
      }
      return sum;
    };
    EXPECT_NEAR(along(s, s, s, s), 11, 1e-13);
    EXPECT_NEAR(along(n, n, n, n), 9, 1e-13);
    EXPECT_NEAR(along(n, n, t, t), 4, 1e-13);
    EXPECT_NEAR(along(n, s, n, s), 2, 1e-13);
    EXPECT_NEAR(along(s, t, s, t), 3, 1e-13);
    EXPECT_NEAR(along(s, s, t, t), 11 - 2 * 3, 1e-13);
    EXPECT_NEAR(along(n, s, s, s), 0, 1e-13);
  }
} // namespace
