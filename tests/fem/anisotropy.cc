#include <globemodes/base/units.h>
#include <globemodes/fem/anisotropy.h>
#include <globemodes/model/voigt.h>

#include <gtest/gtest.h>

#include <random>

using namespace globemodes;

namespace
{
  using Kind = AnisotropicField::Kind;

  /// rho v^2 of a wave that travels along n and moves along p.
  double modulus(const ElasticTensor &c, const Vector3 &n, const Vector3 &p)
  {
    double sum = 0;
    for (int i = 0; i < 81; ++i)
      sum +=
        c(i / 27, i / 9 % 3, i / 3 % 3, i % 3) * p[i / 27] * n[i / 9 % 3] * p[i / 3 % 3] * n[i % 3];
    return sum;
  }

  Vector3 random_direction(std::mt19937 &random)
  {
    std::normal_distribution<double> normal;
    const Vector3 x = {normal(random), normal(random), normal(random)};
    return x / norm(x);
  }

  const ElasticTensor rock = ElasticTensor::isotropic(5, 3);
} // namespace

// All identities here hold to rounding.
TEST(AnisotropicField, ACylindricalOneHasItsDefinitionAboutAnyAxis)
{
  std::mt19937 random(1);
  for (int trial = 0; trial < 30; ++trial)
  {
    const Vector3 axis = random_direction(random);
    const AnisotropicField field = {Kind(trial % 3), {}, [&](const Vector3 &) { return axis; }};
    const ElasticTensor change = field.pattern(rock, random_direction(random));
    const RadialProperties p = love_parameters(change, axis);
    const std::array<double, 3> found = {p.C - p.A, p.L - p.N, p.A - 2 * p.N - p.F};
    for (int k = 0; k < 3; ++k)
      EXPECT_NEAR(found[k], k == trial % 3 ? 9 : 0, 1e-12);
    for (const double average : voigt_averages(change.voigt))
      EXPECT_NEAR(average, 0, 1e-12);
  }
}

TEST(AnisotropicField, AnAzimuthalOneCountsClockwiseFromNorth)
{
  std::mt19937 random(2);
  for (int trial = 0; trial < 30; ++trial)
  {
    const Vector3 up = random_direction(random), side = cross({0, 0, 1}, up),
                  east = side / norm(side), north = cross(up, east);
    const double psi = 0.4 * trial;
    const Vector3 along = std::cos(psi) * north + std::sin(psi) * east;
    EXPECT_NEAR(modulus(AnisotropicField{Kind::gc, {}}.pattern(rock, up), along, up),
                3 * std::cos(2 * psi), 1e-12);
    EXPECT_NEAR(modulus(AnisotropicField{Kind::gs, {}}.pattern(rock, up), along, up),
                3 * std::sin(2 * psi), 1e-12);
  }
}

TEST(AnisotropicField, ATurnedTensorCarriesItsWavesAlong)
{
  std::mt19937 random(3);
  std::uniform_real_distribution<double> uniform(-1, 1);
  for (int trial = 0; trial < 30; ++trial)
  {
    ElasticTensor c;
    for (int i = 0; i < 6; ++i)
      for (int j = 0; j <= i; ++j)
        c.voigt[i][j] = c.voigt[j][i] = uniform(random);
    const Matrix3 axes = spherical_frame(random_direction(random));
    const Vector3 n = random_direction(random), p = random_direction(random);
    const auto turned = [&](const Vector3 &v)
    { return v.x * axes[0] + v.y * axes[1] + v.z * axes[2]; };
    EXPECT_NEAR(modulus(from_frame(c, axes), turned(n), turned(p)), modulus(c, n, p), 1e-12);
  }
}
