#include "planets.h"

#include <globemodes/base/mpi.h>
#include <globemodes/base/spherical_harmonics.h>
#include <globemodes/radial/labels.h>

#include <gtest/gtest.h>
#include <support/world.h>

#include <cmath>
#include <random>

using namespace globemodes;
using namespace globemodes::testing;

namespace
{
  /// A product quadrature of a planet as nodes with a diagonal mass matrix, exact for products of
  /// harmonics to degree 6. The last of three ranks has no nodes.
  class Body
  {
  public:
    explicit Body(const RadialModel &model, const int n_radii = 8)
    {
      const LineRule polar = gauss_rule(8);
      const int rank = mpi::rank(world()), n_owners = std::min(2, mpi::size(world()));
      int index = 0;
      for_radii(model, 1, n_radii,
                [&](const int layer, const double r, const double weight)
                {
                  const RadialLayer &shell = model.layers()[layer];
                  for (int i = 0; i < 8 * 15; ++i)
                    if (index++ % n_owners == rank)
                    {
                      const int ring = i / 15;
                      const double z = 2 * polar.points[ring] - 1, s = std::sqrt(1 - z * z);
                      const double phi = 2 * pi * i / 15;
                      nodes.push_back({r * Vector3{s * std::cos(phi), s * std::sin(phi), z},
                                       shell.inner_radius, shell.outer_radius, shell.fluid});
                      layers.push_back(layer);
                      masses.push_back(weight * model.properties(layer, r).density *
                                       polar.weights[ring] * 4 * pi / 15);
                    }
                });
    }

    /// The real singlets of a multiplet, with m from -l to l.
    ComplexMatrix singlets(const RadialMode &mode) const
    {
      SphericalHarmonics harmonics(mode.l);
      ComplexMatrix result(3 * nodes.size(), mode.n_singlets());
      const double k = std::sqrt(std::max(1, mode.l * (mode.l + 1)));
      for (std::size_t i = 0; i < nodes.size(); ++i)
      {
        harmonics.evaluate(nodes[i].position);
        const RadialValues v = mode.eigenfunction(layers[i], norm(nodes[i].position));
        for (int m = -mode.l; m <= mode.l; ++m)
        {
          const Vector3 up = harmonics.direction(), slope = harmonics.gradient(mode.l, m) / k;
          const Vector3 u =
            v.U * harmonics.value(mode.l, m) * up + v.V * slope - v.W * cross(up, slope);
          for (int d = 0; d < 3; ++d)
            result(3 * i + d, mode.l + m) = u[d];
        }
      }
      return result;
    }

    /// i x^H R x, whose eigenvalues are the shifts of omega in a rotation of unit rate.
    ComplexMatrix coriolis(const ComplexMatrix &x) const
    {
      ComplexMatrix turned(x.rows(), x.columns());
      for (int j = 0; j < x.columns(); ++j)
        for (std::size_t i = 0; i < nodes.size(); ++i)
        {
          turned(3 * i, j) = Complex(0, -masses[i]) * x(3 * i + 1, j);
          turned(3 * i + 1, j) = Complex(0, masses[i]) * x(3 * i, j);
        }
      ComplexMatrix result = adjoint_product(x, turned);
      mpi::sum(result.data(), result.size(), world());
      return result;
    }

    std::vector<ModeLabel> label(const ComplexMatrix &modes,
                                 const bool rotating,
                                 const std::vector<RadialMode> *radial) const
    {
      const auto apply_mass = [this](Matrix x)
      {
        for (int j = 0; j < x.columns(); ++j)
          for (int i = 0; i < x.rows(); ++i)
            x(i, j) *= masses[i / 3];
        return x;
      };
      return label_modes(nodes, apply_mass, world(), modes, std::vector<double>(modes.columns(), 1),
                         rotating, radial);
    }

    std::vector<LabelNode> nodes;
    std::vector<int> layers;
    std::vector<double> masses;
  };

  ComplexMatrix mixed(const ComplexMatrix &x, const int seed)
  {
    std::mt19937 random(seed);
    Matrix rotation(x.columns(), x.columns());
    for (int j = 0; j < x.columns(); ++j)
      for (int i = 0; i <= j; ++i)
        rotation(i, j) = rotation(j, i) = 1. * random() / std::mt19937::max() - 0.5;
    hermitian_eigenproblem(rotation);
    return product(x, to_complex(rotation));
  }

  std::vector<RadialMode> three_layer_modes()
  {
    RadialSettings settings = up_to(1);
    settings.include_rigid_modes = true;
    return radial_modes(three_layer(), settings);
  }

  /// Arbitrary mixtures within each multiplet, and the multiplet of each.
  std::pair<ComplexMatrix, std::vector<int>> mixtures(const Body &body,
                                                      const std::vector<RadialMode> &radial)
  {
    ComplexMatrix modes(3 * body.nodes.size(), 0);
    std::vector<int> owners;
    for (std::size_t i = 0; i < radial.size(); ++i)
    {
      modes.append_columns(mixed(body.singlets(radial[i]), i));
      owners.resize(modes.columns(), i);
    }
    return {modes, owners};
  }
} // namespace

// Eight radial points integrate the products of eigenfunctions to 1e-4, and an overlap costs
// purity only in its square.
TEST(LabelsParallel, NamesMixturesAtRest)
{
  const auto radial = three_layer_modes();
  Body body(three_layer());
  const auto [modes, owners] = mixtures(body, radial);
  for (const bool imported : {false, true})
  {
    for (LabelNode &node : body.nodes)
      if (imported)
        node.inner_radius = node.outer_radius = 0;
    const auto labels = body.label(modes, false, &radial);
    for (std::size_t j = 0; j < labels.size(); ++j)
    {
      EXPECT_EQ(labels[j].label, radial[owners[j]].label());
      EXPECT_EQ(labels[j].radial_mode, owners[j]);
      EXPECT_NEAR(labels[j].purity, 1, 1e-6);
      EXPECT_TRUE(labels[j].partners.empty());
      EXPECT_FALSE(labels[j].l >= 2 && labels[j].meaningful_m());
    }
  }
}

TEST(LabelsParallel, GivesOrdersAtRestWhereThereIsAnAxis)
{
  const auto radial = three_layer_modes();
  const Body body(three_layer());
  const auto labels = body.label(body.singlets(named(radial, "0T3")), false, &radial);
  for (int m = -3; m <= 3; ++m)
    EXPECT_EQ(labels[m + 3].meaningful_m(), m);
}

// The singlets come from the Coriolis matrix itself, so this ties the sign of m and the value of
// chi to the equation of motion. The radial quadrature gives chi to 1e-4.
TEST(LabelsParallel, SignsOrdersSoThatTheSplittingIsMChiOmega)
{
  const auto radial = three_layer_modes();
  const Body body(three_layer());
  const double spin = 0.01, a = 3e-4, c = -2e-4;
  for (const char *name : {"0S2", "0T2", "1S1", "0S4"})
  {
    const RadialMode mode = named(radial, name);
    const ComplexMatrix real = body.singlets(mode);
    ComplexMatrix vectors = body.coriolis(real);
    const std::vector<double> shifts = hermitian_eigenproblem(vectors);
    const auto labels = body.label(product(real, vectors), true, &radial);

    std::vector<double> frequencies;
    for (int m = -mode.l; m <= mode.l; ++m)
    {
      EXPECT_EQ(labels[m + mode.l].meaningful_m(), m);
      frequencies.push_back(mode.frequency * (1 + a + c * m * m) + spin * shifts[m + mode.l]);
    }
    const auto multiplets = group_multiplets(labels, frequencies, true, &radial);
    ASSERT_EQ(multiplets.size(), 1U);
    EXPECT_TRUE(multiplets[0].complete());
    EXPECT_NEAR(multiplets[0].width / spin, 2 * mode.l * mode.chi, 2e-4 * mode.l);
    EXPECT_NEAR(multiplets[0].centre / mode.frequency, 1 + a + c * mode.l * (mode.l + 1) / 3,
                1e-10);
    const SplittingParameters splitting = multiplets[0].splitting.value_or(SplittingParameters());
    EXPECT_NEAR(splitting.a, a, 1e-10);
    EXPECT_NEAR(splitting.b * mode.frequency / spin, mode.chi, 1e-4);
    EXPECT_NEAR(splitting.c, c, 1e-10);
  }
}

TEST(LabelsParallel, OverlappingMultipletsKeepTheirSizes)
{
  const auto radial = three_layer_modes();
  const Body body(three_layer());
  ComplexMatrix both = body.singlets(named(radial, "3S1"));
  both.append_columns(body.singlets(named(radial, "1S3")));
  for (int seed = 0; seed < 5; ++seed)
  {
    int n_triplet = 0;
    for (const ModeLabel &label : body.label(mixed(both, seed), false, &radial))
    {
      n_triplet += label.label == "3S1";
      EXPECT_TRUE(label.label == "3S1" || label.label == "1S3");
      ASSERT_EQ(label.partners.size(), label.purity < 0.95 ? 1U : 0U);
      for (const ModePartner &partner : label.partners)
        EXPECT_NEAR(partner.share + label.purity, 1, 1e-6);
    }
    EXPECT_EQ(n_triplet, 3);
  }
}

TEST(LabelsParallel, InventsNoName)
{
  const auto radial = three_layer_modes();
  const Body body(three_layer());
  ComplexMatrix stranger = body.singlets(named(radial_modes(three_layer(), up_to(2)), "1T2"));
  stranger.add(0.5, body.singlets(named(radial, "0S2")));
  const auto labels = body.label(stranger, false, &radial);
  for (const ModeLabel &label : labels)
  {
    EXPECT_EQ(label.label, "");
    ASSERT_EQ(label.partners.size(), 1U);
    EXPECT_NEAR(label.partners[0].share, 0.2, 1e-4);
  }
  EXPECT_TRUE(group_multiplets(labels, {1, 2, 3, 4, 5}, false, &radial).empty());
}

// In a lopsided body the fields overlap by some 10%. Their shares must still add up to the whole.
TEST(LabelsParallel, AllowsForTheGramMatrix)
{
  const auto radial = three_layer_modes();
  Body body(three_layer());
  for (std::size_t i = 0; i < body.nodes.size(); ++i)
    body.masses[i] *= 1 + 0.4 * body.nodes[i].position.x / 6371e3;
  const auto [modes, owners] = mixtures(body, radial);
  const auto labels = body.label(modes, false, &radial);
  for (std::size_t j = 0; j < labels.size(); ++j)
  {
    EXPECT_EQ(labels[j].radial_mode, owners[j]);
    EXPECT_NEAR(labels[j].purity, 0.99, 0.01 + 1e-6);
  }
}

TEST(LabelsParallel, TellsTheSidesOfAnInterfaceBetweenFluids)
{
  const RadialModel model =
    layered_model("fluids", {{3e6, 9000, 9000, 0}, {5e6, 3000, 8000, 0}, {6e6, 2800, 9000, 5000}});
  RadialSettings settings = up_to(0.3);
  settings.include_gravity_waves = true;
  const auto radial = radial_modes(model, settings);

  // The nodes next to the interface move onto it, where the two fluids slide opposite ways.
  Body body(model, 4);
  for (LabelNode &node : body.nodes)
    if (std::abs(norm(node.position) - 3e6) < 3e5)
      node.position *= 3e6 / norm(node.position);
  for (const ModeLabel &label : body.label(body.singlets(named(radial, "0G2")), false, &radial))
  {
    EXPECT_EQ(label.label, "0G2");
    EXPECT_GT(label.purity, 0.99);
  }
}

// Quartics in each shell follow these low overtones to a few percent, whose square is missing.
TEST(LabelsParallel, GivesTypeAndDegreeWithoutARadialModel)
{
  const auto radial = radial_modes(three_layer(), up_to(0.7));
  Body body(three_layer());
  const auto [modes, owners] = mixtures(body, radial);
  for (LabelNode &node : body.nodes)
    node = {node.position + Vector3{3e6, 0, -1e6}, 0, 0, node.fluid};
  const auto labels = body.label(modes, false, nullptr);

  std::vector<double> frequencies;
  for (std::size_t j = 0; j < labels.size(); ++j)
  {
    EXPECT_EQ(labels[j].label, "?" + radial[owners[j]].label().substr(1));
    EXPECT_GT(labels[j].purity, 0.99);
    frequencies.push_back(radial[owners[j]].frequency);
  }
  const auto multiplets = group_multiplets(labels, frequencies, false, nullptr);
  ASSERT_EQ(multiplets.size(), radial.size());
  for (const Multiplet &multiplet : multiplets)
    EXPECT_TRUE(multiplet.complete() && multiplet.width == 0);
}
