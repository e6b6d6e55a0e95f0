#include "distribution.h"
#include "point_sets.h"
#include "surfaces.h"

#include <globemodes/base/error.h>
#include <globemodes/base/units.h>

#include <gtest/gtest.h>

#include <numeric>

namespace globemodes::testing
{
  namespace
  {
    using Function = std::function<double(const Vector3 &)>;

    /// A function at the points `where` of each triangle, one triangle after the other.
    Matrix sample(const Surface &surface,
                  const int geometry_degree,
                  const std::vector<Barycentric> &where,
                  const Function &function)
    {
      const Matrix shapes = LagrangeSimplex::triangle(geometry_degree).values(where);
      Matrix values(surface.size() * where.size(), 1);
      double *value = values.data();
      for (const SurfaceTriangle &triangle : surface)
        for (int q = 0; q < shapes.rows(); ++q)
        {
          Vector3 x;
          for (int a = 0; a < shapes.columns(); ++a)
            x += shapes(q, a) * triangle.nodes[a];
          *value++ = function(x);
        }
      return values;
    }

    /// The integrals of a function against each polynomial of each triangle.
    Matrix moments(const Surface &surface,
                   const int geometry_degree,
                   const int degree,
                   const Function &function)
    {
      const SimplexRule rule = triangle_rule(21);
      const Matrix values = sample(surface, geometry_degree, rule.points, function);
      const Matrix phi = LagrangeSimplex::triangle(degree).values(rule.points);
      const auto slopes = LagrangeSimplex::triangle(geometry_degree).gradients(rule.points);
      Matrix result(surface.size() * phi.columns(), 1);
      for (std::size_t t = 0; t < surface.size(); ++t)
        for (int q = 0; q < rule.size(); ++q)
        {
          std::array<Vector3, 2> tangents;
          for (int a = 0; a < slopes[0].columns(); ++a)
            for (int d = 0; d < 2; ++d)
              tangents[d] += slopes[d](q, a) * surface[t].nodes[a];
          const double weight = rule.weights[q] * norm(cross(tangents[0], tangents[1]));
          for (int a = 0; a < phi.columns(); ++a)
            result(t * phi.columns() + a, 0) += weight * phi(q, a) * values(t * rule.size() + q, 0);
        }
      return result;
    }

    /// The error of V density, where that density has the given potential on the surface.
    double error(const Surface &surface,
                 const int geometry_degree,
                 const int degree,
                 const Function &density,
                 const Function &potential)
    {
      const SingleLayer layer(surface, geometry_degree, degree, 1e-7, world());
      const std::vector<Barycentric> nodes = LagrangeSimplex::triangle(degree).points();
      return relative_difference(layer.apply(sample(surface, geometry_degree, nodes, density)),
                                 moments(surface, geometry_degree, degree, potential));
    }

    double one(const Vector3 &)
    {
      return 1;
    }

    Vector3 lumpy(const Vector3 &direction)
    {
      const Vector3 x = direction / norm(direction);
      return (1 + 0.3 * x.x * x.y + 0.2 * x.x * x.z * x.z) * Vector3{1.6 * x.x, x.y, x.z};
    }

    /// The integral of 1 / r over a rectangle that spans `u` and `v` at the height `w`.
    double rectangle_potential(const std::array<double, 2> &u,
                               const std::array<double, 2> &v,
                               const double w)
    {
      double sum = 0;
      for (int i = 0; i < 2; ++i)
        for (int j = 0; j < 2; ++j)
        {
          const double a = u[i], b = v[j], r = std::sqrt(a * a + b * b + w * w);
          sum += (i == j ? 1 : -1) * (a * std::asinh(b / std::hypot(a, w, 1e-30)) +
                                      b * std::asinh(a / std::hypot(b, w, 1e-30)) -
                                      (w == 0 ? 0 : w * std::atan(a * b / (w * r))));
        }
      return sum;
    }

    /// The integral of 1 / (4 pi |x - y|) over x and y on the surface of a box with these sides.
    double box_energy(const Vector3 &sides)
    {
      // The potential has singular slopes at the edges; t^3 / (t^3 + (1 - t)^3) flattens them.
      LineRule rule = gauss_rule(60);
      for (std::size_t q = 0; q < rule.points.size(); ++q)
      {
        const double t = rule.points[q], divisor = 1 - 3 * t * (1 - t);
        rule.points[q] = t * t * t / divisor;
        rule.weights[q] *= 3 * std::pow(t * (1 - t) / divisor, 2);
      }
      const auto potential = [&](const Vector3 &x)
      {
        double sum = 0;
        for (int d = 0; d < 3; ++d)
          for (const double level : {0., sides[d]})
          {
            const int e = (d + 1) % 3, f = (d + 2) % 3;
            sum +=
              rectangle_potential({-x[e], sides[e] - x[e]}, {-x[f], sides[f] - x[f]}, x[d] - level);
          }
        return sum / (4 * pi);
      };
      double energy = 0;
      for (int d = 0; d < 3; ++d)
        for (std::size_t i = 0; i < rule.points.size(); ++i)
          for (std::size_t j = 0; j < rule.points.size(); ++j)
          {
            const int e = (d + 1) % 3, f = (d + 2) % 3;
            Vector3 x;
            x[e] = sides[e] * rule.points[i];
            x[f] = sides[f] * rule.points[j];
            energy += 2 * sides[e] * sides[f] * rule.weights[i] * rule.weights[j] * potential(x);
          }
      return energy;
    }
  } // namespace

  // The tolerances are the accuracy of the quadrature, 1e-4 at degrees 1 and 2 and 1e-6 above.
  // Geometry of degree 6 is a sphere to better than that.
  TEST(SingleLayer, UniformSphereHasUnitPotential)
  {
    const Surface sphere = sphere_surface(3, 6);
    for (int degree = 1; degree <= 5; ++degree)
      EXPECT_LT(error(sphere, 6, degree, one, one), degree <= 2 ? 1e-4 : 1e-6) << degree;
  }

  // Y_lm has the eigenvalue 1 / (2 l + 1). The Rayleigh quotient errs by the square of the error
  // of interpolation, which stays below the quadrature's 1e-6 up to l = 3.
  TEST(SingleLayer, HarmonicsHaveTheirEigenvalues)
  {
    const int geometry_degree = 5, degree = 4;
    const Surface sphere = sphere_surface(3, geometry_degree);
    const SingleLayer layer(sphere, geometry_degree, degree, 1e-7, world());
    for (int l = 0; l <= 3; ++l)
    {
      const Function harmonic = [l](const Vector3 &x)
      { return std::pow(Complex(x.x, x.z), l).real(); };
      const Matrix y =
        sample(sphere, geometry_degree, LagrangeSimplex::triangle(degree).points(), harmonic);
      // 2 (y, Y) - (Y, Y) is (y, y) but for that square.
      const Matrix squares = moments(sphere, geometry_degree, 1,
                                     [&](const Vector3 &x) { return harmonic(x) * harmonic(x); });
      const double mass =
        2 * adjoint_product(y, moments(sphere, geometry_degree, degree, harmonic))(0, 0) -
        std::accumulate(squares.data(), squares.data() + squares.size(), 0.);
      EXPECT_NEAR((2 * l + 1) * adjoint_product(y, layer.apply(y))(0, 0) / mass, 1, 1e-6) << l;
    }
  }

  // A conducting ellipsoid has the density 1 / |(x / a^2, y / b^2, z / c^2)|, and for b = c < a
  // the potential a b^2 acosh(a / b) / sqrt(a^2 - b^2).
  TEST(SingleLayer, ConductingSpheroidHasUniformPotential)
  {
    const double a = 1.5;
    const Surface spheroid = make_surface(icosahedron(), 4, 6,
                                          [=](const Vector3 &x) {
                                            return Vector3{a * x.x, x.y, x.z} / norm(x);
                                          });
    const Function density = [=](const Vector3 &x) { return 1 / norm({x.x / (a * a), x.y, x.z}); };
    const Function potential = [=](const Vector3 &)
    { return a * std::acosh(a) / std::sqrt(a * a - 1); };
    EXPECT_LT(error(spheroid, 6, 5, density, potential), 1e-6);
  }

  // Sharp edges, slender triangles, and faces that lie close to each other.
  TEST(SingleLayer, BoxesMatchTheClosedFormPotentialOfRectangles)
  {
    for (const Vector3 &sides : {Vector3{1, 1, 1}, Vector3{1, 0.8, 0.1}})
    {
      const Surface box =
        make_surface(unit_cube(), 2, 1,
                     [&](const Vector3 &x) {
                       return Vector3{sides.x * x.x, sides.y * x.y, sides.z * x.z};
                     });
      for (const int degree : {1, 3})
      {
        const Matrix density = sample(box, 1, LagrangeSimplex::triangle(degree).points(), one);
        const Matrix potential = SingleLayer(box, 1, degree, 1e-7, world()).apply(density);
        EXPECT_NEAR(adjoint_product(density, potential)(0, 0) / box_energy(sides), 1,
                    degree == 1 ? 1e-4 : 1e-6);
      }
    }
  }

  TEST(SingleLayer, IsPositiveDefiniteAtAnyAccuracy)
  {
    const Surface surface = make_surface(icosahedron(), 2, 3, lumpy);
    for (const int degree : {1, 2, 4})
    {
      const int n = surface.size() * LagrangeSimplex::triangle(degree).size();
      const Matrix dense = SingleLayer(surface, 3, degree, 0.1, world()).apply(Matrix::identity(n));
      EXPECT_LT(relative_difference(dense.adjoint(), dense), 1e-13);
      EXPECT_NO_THROW(positive_definite_inverse(dense));
    }
  }

  // The tolerance is rounding.
  TEST(SingleLayerParallel, IsSymmetricAndIndependentOfTheRanks)
  {
    const int degree = 2, n = LagrangeSimplex::triangle(degree).size();
    for (const Surface &surface : {make_surface(icosahedron(), 5, 2, lumpy), sphere_surface(3, 2)})
    {
      const Share share(surface.size());
      const Matrix density = random_block(surface.size() * n, 3), own = share.of(density, n);
      const Matrix result = SingleLayer(share.of(surface), 2, degree, 1e-4, world()).apply(own);
      const Matrix serial = SingleLayer(surface, 2, degree, 1e-4, MPI_COMM_SELF).apply(density);
      EXPECT_LT(asymmetry(own, result, world()), 1e-13);
      EXPECT_LT(relative_difference(result, share.of(serial, n)), 1e-13);
    }
  }

  TEST(SingleLayerParallel, RefusesBadInputOnEveryRank)
  {
    const auto expect_refusal = [](const std::function<void(Surface &)> &spoil)
    {
      Surface surface = sphere_surface(1, 1);
      spoil(surface);
      EXPECT_THROW(SingleLayer(Share(surface.size()).of(surface), 1, 1, 1e-6, world()), InputError);
    };
    expect_refusal([](Surface &surface) { surface[3].nodes.pop_back(); });
    expect_refusal([](Surface &surface) { surface[3].nodes[1] = surface[3].nodes[0]; });
    expect_refusal([](Surface &surface) { surface[3].nodes[1].x = std::nan(""); });
    expect_refusal([](Surface &surface) { surface[3].nodes[1] *= 1.1; });
    expect_refusal([](Surface &surface) { surface[3] = surface[4]; });
    EXPECT_THROW(SingleLayer({}, 1, 0, 1e-6, world()), InputError);
  }
} // namespace globemodes::testing
