// On a mesh, the stiffness of a rigid motion is what is left of large terms that should cancel. But
// it is known exactly. The frame's forces are the acceleration H x, and the body's own stress and
// gravity turn with it. So a shift t, and a turn r = theta x x, have
//
//   A t = -M H t,    A r = M [ theta x (H x) - H r ].
//
// A motion is split into such a part, for which this takes the place of the assembled A, and an
// elastic part with no momentum. Davidson's method then finds the roots that are mostly a turn.

#include <globemodes/algebra/constrained_inverse.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/fem/rigid_motions.h>
#include <globemodes/modes/error_estimate.h>
#include <globemodes/operators/shifted_inverse.h>
#include <globemodes/roots/free_motions.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    /// The gravest elastic modes come from so many steps of inverse iteration on so many vectors.
    constexpr int n_start_steps = 5, n_start_vectors = 12;

    constexpr int most_extensions = 12, most_small_steps = 60;
    constexpr double tolerance = 1e-8;

    /// Below this share of the rotation rate, a root cannot be told from zero.
    constexpr double least_root = 1e-7;

    /// The band of the other modes keeps this factor from these.
    constexpr double clearance = 1.1;

    /// A root, and the weights of its motion in the basis. The first three are those of the turns.
    struct Root
    {
      Complex omega;
      ComplexMatrix weights;
      double residual = 0;
    };

    /// The roots of K + omega D - omega^2 M with the three largest real parts, the largest first.
    std::vector<Root> roots_of(const ComplexMatrix &K,
                               const ComplexMatrix &D,
                               const ComplexMatrix &M)
    {
      ComplexMatrix companion(6, 6);
      companion.set_block(0, 3, ComplexMatrix::identity(3));
      companion.set_block(3, 0, solve(M, K));
      companion.set_block(3, 3, solve(M, D));
      std::vector<Root> roots;
      for (const Complex omega : general_eigenproblem(companion))
        roots.push_back({omega, companion.block(0, roots.size(), 3, 1)});
      std::sort(roots.begin(), roots.end(),
                [](const Root &a, const Root &b) { return a.omega.real() > b.omega.real(); });
      roots.resize(3);
      return roots;
    }

    /// The one that is most nearly a turn about z.
    std::vector<Root>::const_iterator most_about_z(const std::vector<Root> &roots)
    {
      const auto share = [](const Root &root)
      {
        return std::abs(root.weights(2, 0)) /
               (std::abs(root.weights(0, 0)) + std::abs(root.weights(1, 0)));
      };
      return std::max_element(roots.begin(), roots.end(),
                              [&](const Root &a, const Root &b) { return share(a) < share(b); });
    }

    /// T on the three turns and a few elastic motions.
    class TurningBody
    {
    public:
      TurningBody(const ModeOperators &operators, const BodyPart &whole, const Matrix &rigid);

      /// The gravest elastic mode at rest, roughly.
      double gravest = 0;
      Matrix gravest_shape;

      /// The roots, as far as they have converged. The spin about z of a body that is not locked is
      /// none.
      std::vector<Root> find_roots();

      ComplexMatrix motion(const Root &root) const { return to_complex(basis) * root.weights; }

    private:
      /// A part of T: its factor, its products with the basis, and its matrix there.
      struct Part
      {
        Factor factor;
        BlockOperator apply;
        Matrix images, projected;
      };

      void extend(Matrix vectors);
      ComplexMatrix projected_at(Complex omega) const;

      /// The roots with the elastic motions answering as they would at this frequency.
      std::vector<Root> frozen_at(Complex omega) const;
      void settle(Root &root) const;

      const ModeOperators &operators;
      MPI_Comm comm;
      const double rate;
      const ConstrainedInverse held;
      Matrix basis;

      /// A, M and R come first.
      std::vector<Part> parts;
    };

    // The shift keeps the translations, whose stiffness is down to -3 Omega^2, from being singular.
    TurningBody::TurningBody(const ModeOperators &operators,
                             const BodyPart &whole,
                             const Matrix &rigid)
      : operators(operators)
      , comm(operators.body().comm())
      , rate(std::abs(operators.settings().rotation_rate))
      , held(shifted_inverse(operators, -4 * rate * rate - 0.01), operators.mass(rigid), comm)
      , basis(rigid.block(0, 3, rigid.rows(), 3))
    {
      const Vector3 H =
        rate * rate * (operators.settings().locked ? Vector3{3, 0, -1} : Vector3{1, 1, 0});
      const auto pulled = [&](const Vector3 &x) {
        return Vector3{H.x * x.x, H.y * x.y, H.z * x.z};
      };
      const Matrix restoring =
        nodal_vectors(operators.body(), operators.unknowns().displacement(), whole, 3,
                      [&](const int k, const Vector3 &x) {
                        return cross(whole.motion(k, x), pulled(x - whole.centre)) -
                               pulled(whole.motion(3 + k, x));
                      });

      const auto add = [&](const Term &term, BlockOperator apply, Matrix images)
      {
        parts.push_back({[term](const Complex omega, const int m)
                         { return term.factor_at(omega, m); },
                         std::move(apply),
                         std::move(images),
                         {}});
      };
      add(
        terms::elasticity, [&](const Matrix &u) { return operators.stiffness(u); },
        operators.mass(restoring));
      add(
        terms::inertia, [&](const Matrix &u) { return operators.mass(u); }, operators.mass(basis));
      add(
        terms::coriolis, [&](const Matrix &u) { return operators.coriolis(u); },
        operators.coriolis(basis));
      // Creep and Q act on the strain alone. The wobble is about as slow as the figure is round.
      const Matrix3 &I = whole.inertia;
      const double slowest = rate * std::clamp(2 * I[2].z / (I[0].x + I[1].y) - 1, 1e-6, 1.);
      for (const Term &term :
           operators.settings().physics(operators.body(), {slowest / 2, 2 * rate}).further_terms())
        add(term, operators.operator_of(term), Matrix(basis.rows(), 3));

      Matrix start = random_block(operators.unknowns().layout(), n_start_vectors, 1);
      for (int step = 0; step < n_start_steps; ++step)
      {
        start = held(operators.mass(start));
        start = start * orthonormaliser(inner_products(start, operators.mass(start), comm), 1e-12);
      }
      extend(start);
      const int n = basis.columns() - 3;
      Matrix elastic = parts[0].projected.block(3, 3, n, n);
      gravest = std::sqrt(
        std::max(hermitian_eigenproblem(elastic, parts[1].projected.block(3, 3, n, n))[0], 0.));
      gravest_shape = basis.block(0, 3, basis.rows(), n) * elastic.select_columns({0});
    }

    void TurningBody::extend(Matrix vectors)
    {
      for (int pass = 0; pass < 2; ++pass)
      {
        const Matrix &momenta = parts[1].images;
        add_product(
          vectors, -1, basis,
          solve(inner_products(momenta, basis, comm), inner_products(momenta, vectors, comm)));
        vectors =
          vectors * orthonormaliser(inner_products(vectors, operators.mass(vectors), comm), 1e-8);
      }
      basis.append_columns(vectors);
      const int n = basis.columns();
      for (Part &part : parts)
      {
        part.images.append_columns(part.apply(vectors));
        part.projected = inner_products(basis, part.images, comm);
        // The rows of the turns are as exact as their columns. Only R is skew.
        const double sign = &part == &parts[2] ? -1 : 1;
        for (int j = 0; j < n; ++j)
          for (int i = 0; i < std::min(j, 3); ++i)
            part.projected(i, j) = sign * part.projected(j, i);
      }
    }

    ComplexMatrix TurningBody::projected_at(const Complex omega) const
    {
      ComplexMatrix T(basis.columns(), basis.columns());
      for (const Part &part : parts)
        T.add(part.factor(omega, 0), to_complex(part.projected));
      return T;
    }

    // The elastic motions of the three turns make a basis of three, on which T is a quadratic.
    std::vector<Root> TurningBody::frozen_at(const Complex omega) const
    {
      const int n = basis.columns() - 3;
      const ComplexMatrix T = projected_at(omega);
      ComplexMatrix condensed(n + 3, 3);
      condensed.set_block(0, 0, ComplexMatrix::identity(3));
      condensed.set_block(3, 0, Complex(-1) * solve(T.block(3, 3, n, n), T.block(3, 0, n, 3)));
      const auto among = [&](const ComplexMatrix &a)
      { return adjoint_product(condensed, a * condensed); };
      const ComplexMatrix M = among(to_complex(parts[1].projected)),
                          D = Complex(0, 2) * among(to_complex(parts[2].projected));
      std::vector<Root> roots = roots_of(among(T) - omega * D + omega * omega * M, D, M);
      for (Root &root : roots)
        root.weights = condensed * root.weights;
      return roots;
    }

    void TurningBody::settle(Root &root) const
    {
      for (int step = 0; step < most_small_steps; ++step)
      {
        const Complex before = root.omega;
        const std::vector<Root> roots =
          frozen_at(before.real() > least_root * rate ? before : least_root * rate);
        root = *std::min_element(roots.begin(), roots.end(),
                                 [&](const Root &a, const Root &b) {
                                   return std::abs(a.omega - before) < std::abs(b.omega - before);
                                 });
        if (std::abs(root.omega - before) < 1e-13 * rate)
          return;
      }
    }

    std::vector<Root> TurningBody::find_roots()
    {
      std::vector<Root> roots = frozen_at(rate);
      if (!operators.settings().locked)
        roots.erase(most_about_z(roots));
      for (int extension = 0;; ++extension)
      {
        ComplexMatrix corrections;
        for (Root &root : roots)
        {
          settle(root);
          ComplexMatrix forces(basis.rows(), 1);
          for (const Part &part : parts)
            forces.add(part.factor(std::max(root.omega.real(), least_root * rate) +
                                     Complex(0, root.omega.imag()),
                                   0),
                       to_complex(part.images) * root.weights);
          // The square of this is the change that the elastic motions would still make to omega^2,
          // over Omega^2.
          const ComplexMatrix step = apply_to(std::cref(held), forces),
                              mass = adjoint_product(root.weights,
                                                     to_complex(parts[1].projected) * root.weights);
          root.residual =
            std::sqrt(std::abs(inner_products(step, forces, comm)(0, 0) / mass(0, 0))) / rate;
          if (root.residual > tolerance)
            corrections.append_columns(step);
        }
        if (corrections.columns() == 0 || extension == most_extensions)
          return roots;
        extend(split_parts(corrections));
      }
    }

    class Collection
    {
    public:
      Collection(const ModeOperators &operators, const Interval &band, const bool with_errors)
        : operators(operators)
        , band(band)
        , with_errors(with_errors)
      {
      }

      /// A mode without a name is rigid.
      void add(const Root &root, ComplexMatrix u, const char *name = "", const double error = 0)
      {
        const double omega = root.omega.real();
        if (!band.contains(omega))
          return;
        const Units &units = operators.body().units();
        Mode &mode = found.modes.emplace_back();
        mode.frequency_mhz = units.frequency_in_mhz(omega);
        mode.residual = root.residual;
        mode.kind = *name != 0 ? ModeKind::wobble : ModeKind::rigid;
        mode.label.label = name;
        if (std::abs(root.omega.imag()) > least_root * omega)
          mode.inverse_q = 2 * root.omega.imag() / omega;
        if (with_errors)
          mode.error_mhz = units.frequency_in_mhz(error);

        // A translation in the turning frame is a double root, whose norm with R vanishes.
        const Matrix parts = split_parts(u);
        const auto with = [&](const Matrix &image)
        { return inner_products(u, join_parts(image), operators.body().comm())(0, 0); };
        const double square = with(operators.mass(parts)).real() +
                              (*name != 0 ? with(operators.coriolis(parts)).imag() / omega : 0);
        u.scale(1 / std::sqrt(std::abs(square)));
        found.shapes.append_columns(
          operators.settings().rotation_rate != 0 ? SplitVectors(u) : SplitVectors(real_part(u)));
      }

      FreeMotions found;

    private:
      const ModeOperators &operators;
      Interval band;
      bool with_errors;
    };

    /// By descending frequency.
    std::vector<const char *> names_of(const std::vector<Root> &roots,
                                       const bool locked,
                                       const double rate)
    {
      if (!locked)
        return std::abs(roots[0].omega - rate) < std::abs(roots[1].omega - rate)
                 ? std::vector{"TOM", "CW"}
                 : std::vector{"CW", "TOM"};
      std::vector<const char *> names = {"LAT", "CW"};
      names.insert(names.begin() + (most_about_z(roots) - roots.begin()), "LIB");
      return names;
    }
  } // namespace

  FreeMotions free_motions(const ModeOperators &operators,
                           const Interval &band,
                           const bool with_errors)
  {
    const double spin = operators.settings().rotation_rate, rate = std::abs(spin);
    const bool locked = operators.settings().locked;
    // Whatever its shape, a rigid body wobbles no faster than it spins, and librates at most twice
    // as fast.
    if (band.lower > (locked ? 2 : 1) * clearance * rate)
      return {};

    const logging::Phase phase("free motions");
    const BodyPart whole = whole_body(operators.body());
    const Matrix rigid =
      rigid_motions(operators.body(), operators.unknowns().displacement(), whole);
    const auto column = [&](const int k) { return to_complex(rigid.select_columns({k})); };
    Collection all(operators, band, with_errors);
    for (int k = 0; k < 6 && !locked; ++k)
      if (rate == 0 || k % 3 == 2)
        all.add({0, {}}, column(k));
      // A body that is shifted, or drifts, in space goes round backwards in its turning frame.
      else if (k < 2)
        all.add({rate, {}},
                column(k) + Complex(0, (k == 0) == (spin > 0) ? 1 : -1) * column(1 - k));
    if (rate == 0)
      return std::move(all.found);

    TurningBody body(operators, whole, rigid);
    const std::vector<Root> roots = body.find_roots();
    const std::vector<const char *> names = names_of(roots, locked, rate);

    // The error of the mesh lies in the body's shape and in its yielding, as it does in the gravest
    // elastic mode. A tilt in space is exact whatever those are.
    const double of_mesh =
      with_errors && body.gravest > 0
        ? estimate_errors(operators, {body.gravest}, body.gravest_shape)[0] / body.gravest
        : 0;
    double fastest = rate;
    for (std::size_t k = 0; k < roots.size(); ++k)
    {
      const Root &root = roots[k];
      const double omega = root.omega.real(), from_spin = std::abs(omega - rate);
      const std::string name = names[k];
      fastest = std::max(fastest, omega);
      if (omega > least_root * rate && -root.omega.imag() < 1e-3 * omega)
        all.add(root, body.motion(root), names[k],
                (name == "TOM" ? from_spin : of_mesh * (name == "LAT" ? from_spin : omega)) +
                  std::pow(root.residual * rate, 2) / omega);
      else if (std::abs(root.omega.imag()) > 1e-3 * rate)
        logging::warn(
          format("this way of spinning is unstable: its mode %s grows by a factor of e in %.3g "
                 "hours, and is left out",
                 names[k], operators.body().units().time / std::abs(root.omega.imag()) / 3600));
    }

    // Rotation lowers the square of an elastic mode by 2 Omega omega at most.
    if (const double top = clearance * fastest;
        std::pow(body.gravest / clearance, 2) > top * (top + 2 * rate))
      all.found.gap = top;
    return std::move(all.found);
  }
} // namespace globemodes
