#include <globemodes/base/format.h>
#include <globemodes/mesh/cell_geometry.h>
#include <globemodes/mesh/topology.h>

#include <algorithm>
#include <limits>

namespace globemodes
{
  namespace
  {
    using Index = LagrangeSimplex::Index;

    /// (i0 + i1 + i2 + i3)! / (i0! i1! i2! i3!)
    double multinomial(const Index &index)
    {
      double result = 1;
      int n = 0;
      for (const int i : index)
        for (int k = 1; k <= i; ++k)
          result = result * ++n / k;
      return result;
    }

    std::vector<Vector3> operator*(const Matrix &matrix, const std::vector<Vector3> &x)
    {
      std::vector<Vector3> result(matrix.rows());
      for (int j = 0; j < matrix.columns(); ++j)
        for (int i = 0; i < matrix.rows(); ++i)
          result[i] += matrix(i, j) * x[j];
      return result;
    }

    /// The Bernstein polynomials multinomial(i) lambda^i, in the order of the Lagrange nodes.
    struct BernsteinBasis
    {
      Matrix to_nodal, from_nodal;

      /// From the nodal values of one degree less to those of this degree.
      Matrix elevation;

      explicit BernsteinBasis(const int degree)
      {
        const LagrangeSimplex &simplex = LagrangeSimplex::tetrahedron(degree);
        to_nodal = Matrix(simplex.size(), simplex.size());
        for (int j = 0; j < simplex.size(); ++j)
          for (int i = 0; i < simplex.size(); ++i)
          {
            to_nodal(i, j) = multinomial(simplex.index(j));
            for (int v = 0; v < 4; ++v)
              to_nodal(i, j) *= std::pow(simplex.point(i)[v], simplex.index(j)[v]);
          }
        from_nodal = solve(to_nodal, Matrix::identity(simplex.size()));
        elevation = LagrangeSimplex::tetrahedron(degree - 1).values(simplex.points());
      }
    };

    /// The one object of a class of tables for a degree from 1 up.
    template <typename Tables>
    const Tables &of_degree(const int degree)
    {
      static const std::vector<Tables> all = []
      {
        std::vector<Tables> result;
        for (int p = 1; p <= LagrangeSimplex::max_degree; ++p)
          result.emplace_back(p);
        return result;
      }();
      return all.at(degree - 1);
    }

    /**
     * The determinant of a cell of degree p, a polynomial of degree n = 3 (p - 1). Coefficient i is
     * stored at i1 + (n + 1) i2 + (n + 1)^2 i3, so that multiplying monomials adds their places.
     */
    class Determinant
    {
    public:
      explicit Determinant(const int degree)
        : degree(degree)
        , n(3 * (degree - 1))
        , stride{0, 1, n + 1, (n + 1) * (n + 1)}
        , linear(terms(degree - 1))
        , quadratic(terms(2 * (degree - 1)))
        , cubic(terms(n))
      {
        for (const Term &term : linear)
        {
          std::array<int, 4> nodes{};
          for (int v = 0; v < 4; ++v)
          {
            Index raised = term.index;
            ++raised[v];
            nodes[v] = LagrangeSimplex::tetrahedron(degree).node_at(raised);
          }
          raised_nodes.push_back(nodes);
        }
      }

      JacobianBounds bound(const Vector3 *nodes, const double tolerance) const
      {
        std::vector<Piece> pieces{
          {coefficients(nodes), {{{1, 1, 1}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}}};
        double mean = 0;
        for (const Term &term : cubic)
          mean += pieces[0].values[term.place] / cubic.size();
        if (!std::isfinite(mean))
          return {mean, -std::numeric_limits<double>::infinity()};

        // Branch and bound: the coefficients at the corners are values that the polynomial takes.
        constexpr std::size_t max_pieces = 500;
        double attained = mean;
        find_least(pieces[0]);
        while (true)
        {
          Piece &worst =
            *std::min_element(pieces.begin(), pieces.end(),
                              [](const Piece &a, const Piece &b) { return a.least < b.least; });
          for (int v = 0; v < 4; ++v)
            attained = std::min(attained, worst.values[n * stride[v]]);
          const bool sign_is_known = worst.least > 0 || attained <= 0;
          if ((sign_is_known && attained - worst.least <= tolerance * std::abs(mean)) ||
              pieces.size() == max_pieces)
            return {mean, worst.least};
          pieces.push_back(bisect(worst));
        }
      }

    private:
      struct Term
      {
        Index index;
        int place;
        double multinomial;
      };

      /// The Bernstein coefficients on a part of a regular tetrahedron.
      struct Piece
      {
        std::vector<double> values;
        Corners corners;
        double least = 0;
      };

      std::vector<Term> terms(const int total) const
      {
        std::vector<Term> result;
        for (int k = 0; k <= total; ++k)
          for (int j = 0; j + k <= total; ++j)
            for (int i = 0; i + j + k <= total; ++i)
            {
              const Index index{total - i - j - k, i, j, k};
              result.push_back({index, i + j * stride[2] + k * stride[3], multinomial(index)});
            }
        return result;
      }

      std::vector<double> coefficients(const Vector3 *nodes) const
      {
        const Matrix &from_nodal = of_degree<BernsteinBasis>(degree).from_nodal;
        std::vector<Vector3> shifted(nodes, nodes + from_nodal.rows());
        for (Vector3 &x : shifted)
          x -= nodes[0];
        const std::vector<Vector3> control = from_nodal * shifted;

        // dx/dxi_d = p sum_i (c[i + e_(d+1)] - c[i + e_0]) multinomial(i) lambda^i
        std::vector<Matrix3> slopes(linear.size());
        for (std::size_t t = 0; t < linear.size(); ++t)
          for (int d = 0; d < 3; ++d)
            slopes[t][d] = degree * linear[t].multinomial *
                           (control[raised_nodes[t][d + 1]] - control[raised_nodes[t][0]]);

        std::vector<Vector3> normal(quadratic.back().place + 1);
        for (std::size_t s = 0; s < linear.size(); ++s)
          for (std::size_t t = 0; t < linear.size(); ++t)
            normal[linear[s].place + linear[t].place] += cross(slopes[s][1], slopes[t][2]);

        std::vector<double> values(cubic.back().place + 1);
        for (const Term &term : quadratic)
          for (std::size_t t = 0; t < linear.size(); ++t)
            values[term.place + linear[t].place] += dot(slopes[t][0], normal[term.place]);
        for (const Term &term : cubic)
          values[term.place] /= term.multinomial;
        return values;
      }

      void find_least(Piece &piece) const
      {
        piece.least = piece.values[0];
        for (const Term &term : cubic)
          piece.least = std::min(piece.least, piece.values[term.place]);
      }

      /// Moves corner b to the middle of edge (a, b), by de Casteljau's algorithm.
      void halve(Piece &piece, const int a, const int b) const
      {
        const int step = stride[b] - stride[a];
        for (const Term &row : cubic)
          if (row.index[b] == 0)
            for (int level = 1; level <= row.index[a]; ++level)
              for (int k = row.index[a]; k >= level; --k)
              {
                double &value = piece.values[row.place + k * step];
                value = (value + piece.values[row.place + (k - 1) * step]) / 2;
              }
        piece.corners[b] = (piece.corners[a] + piece.corners[b]) / 2;
        find_least(piece);
      }

      /// Cuts the longest edge; one half stays in `piece`.
      Piece bisect(Piece &piece) const
      {
        const Corners &x = piece.corners;
        int a = 0, b = 1;
        for (int i = 0; i < 4; ++i)
          for (int j = 0; j < i; ++j)
            if (norm(x[i] - x[j]) > norm(x[a] - x[b]))
            {
              a = i;
              b = j;
            }
        Piece other = piece;
        halve(piece, a, b);
        halve(other, b, a);
        return other;
      }

      int degree, n;
      std::array<int, 4> stride;

      /// The terms of a product of one, two and three derivatives.
      std::vector<Term> linear, quadratic, cubic;
      std::vector<std::array<int, 4>> raised_nodes;
    };
  } // namespace

  Corners corners(const TetMesh &mesh, const int cell)
  {
    const auto &[a, b, c, d] = mesh.cells[cell];
    return {mesh.vertices[a], mesh.vertices[b], mesh.vertices[c], mesh.vertices[d]};
  }

  Vector3 centroid(const Corners &x)
  {
    return (x[0] + x[1] + x[2] + x[3]) / 4;
  }

  double signed_volume(const Corners &x)
  {
    return determinant({x[1] - x[0], x[2] - x[0], x[3] - x[0]}) / 6;
  }

  std::array<double, 6> edge_lengths(const Corners &x)
  {
    return {norm(x[1] - x[0]), norm(x[2] - x[0]), norm(x[2] - x[1]),
            norm(x[3] - x[0]), norm(x[3] - x[1]), norm(x[3] - x[2])};
  }

  double inscribed_radius(const Corners &x)
  {
    double area = 0;
    for (const auto &[a, b, c] : face_vertices)
      area += norm(cross(x[b] - x[a], x[c] - x[a])) / 2;
    return area > 0 ? 3 * signed_volume(x) / area : 0;
  }

  double shape_quality(const Corners &x)
  {
    const std::array<double, 6> lengths = edge_lengths(x);
    const double longest = *std::max_element(lengths.begin(), lengths.end());
    return longest > 0 ? std::sqrt(24.) * inscribed_radius(x) / longest : 0;
  }

  std::string position_text(const Vector3 &x)
  {
    return format("(%.6g, %.6g, %.6g) km", x.x / 1e3, x.y / 1e3, x.z / 1e3);
  }

  JacobianBounds bound_jacobian(const Vector3 *nodes, const int degree, const double tolerance)
  {
    return of_degree<Determinant>(degree).bound(nodes, tolerance);
  }

  std::optional<int> find_tangled_cell(const TetMesh &mesh)
  {
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      if (!(signed_volume(corners(mesh, cell)) > 0 &&
            bound_jacobian(mesh.cell_nodes(cell), mesh.geometry_degree).least > 0))
        return cell;
    return std::nullopt;
  }

  std::vector<Vector3> blend_cell(const Corners &x,
                                  const int degree,
                                  const CurvedBoundary &boundary)
  {
    // x_k = x_(k-1) + a polynomial of degree k that takes up the O(h^k) misfit on the curved
    // entities, and has no Bernstein coefficients elsewhere. Putting the whole misfit into the
    // highest degree would give third derivatives of O(h^2).
    std::vector<Vector3> nodes(x.begin(), x.end());
    for (int k = 2; k <= degree; ++k)
    {
      const auto &basis = of_degree<BernsteinBasis>(k);
      nodes = basis.elevation * nodes;
      std::vector<Vector3> misfit(nodes.size());
      std::vector<bool> is_curved(nodes.size());
      for (std::size_t i = 4; i < nodes.size(); ++i)
        if (const auto position = boundary(LagrangeSimplex::tetrahedron(k).point(i)))
        {
          is_curved[i] = true;
          misfit[i] = *position - nodes[i];
        }
      std::vector<Vector3> control = basis.from_nodal * misfit;
      for (std::size_t i = 0; i < nodes.size(); ++i)
        if (!is_curved[i])
          control[i] = {};
      const std::vector<Vector3> correction = basis.to_nodal * control;
      for (std::size_t i = 0; i < nodes.size(); ++i)
        nodes[i] += correction[i];
    }
    return nodes;
  }
} // namespace globemodes
