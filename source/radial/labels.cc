#include "projector.h"
#include "scaled_planet.h"

#include <globemodes/base/assignment.h>
#include <globemodes/base/format.h>
#include <globemodes/base/mpi.h>
#include <globemodes/radial/assign_multiplets.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <stdexcept>

namespace globemodes
{
  namespace
  {
    using namespace radial;

    /// A mode gets a name if the candidates together hold this much of it, and one of them this.
    constexpr double least_explained = 0.5, least_share = 0.1;
    constexpr double least_partner_share = 0.05;

    /// A multiplet, or a type and degree, that modes may be named after.
    struct Candidate
    {
      std::string label;
      int l = 0;

      /// The share of each mode (column) in each order from -l to l (row).
      Matrix orders;

      double share(const int mode) const
      {
        return std::accumulate(orders.column(mode), orders.column(mode) + orders.rows(), 0.);
      }
    };

    /**
     * Collects the shares of `n_shapes` shapes, whose coefficients begin at `row`. With rotation
     * the orders are those of exp(i m phi) = cos(m phi) + i sin(m phi).
     */
    Candidate make_candidate(std::string label,
                             const int l,
                             const ComplexMatrix &coefficients,
                             const int row,
                             const int n_shapes,
                             const bool rotating)
    {
      Matrix orders(2 * l + 1, coefficients.columns());
      for (int j = 0; j < orders.columns(); ++j)
        for (int shape = 0; shape < n_shapes; ++shape)
        {
          const Complex *c = coefficients.column(j) + row + shape * (2 * l + 1) + l;
          for (int m = -l; m <= l; ++m)
            orders(l + m, j) +=
              rotating && m != 0
                ? std::norm(c[std::abs(m)] - Complex(0, m > 0 ? 1 : -1) * c[-std::abs(m)]) / 2
                : std::norm(c[m]);
        }
      return {std::move(label), l, std::move(orders)};
    }

    // The nearest layer, preferring those of the node's state and then those in its region.
    int layer_of(const LabelNode &node, const RadialModel &model)
    {
      const double r = norm(node.position), range = node.outer_radius - node.inner_radius;
      int best = 0;
      std::tuple<bool, bool, double> least{true, true, HUGE_VAL};
      for (int i = 0; i < model.n_layers(); ++i)
      {
        const RadialLayer &layer = model.layers()[i];
        const double overlap = std::min(layer.outer_radius, node.outer_radius) -
                               std::max(layer.inner_radius, node.inner_radius);
        const double thickness = layer.outer_radius - layer.inner_radius;
        const std::tuple<bool, bool, double> distance{
          layer.fluid != node.fluid, range > 0 && overlap < 0.1 * std::min(range, thickness),
          std::max(layer.inner_radius - r, r - layer.outer_radius)};
        if (distance < least)
        {
          least = distance;
          best = i;
        }
      }
      return best;
    }

    std::vector<Shape> interpolate(const std::vector<LabelNode> &nodes,
                                   const std::vector<RadialMode> &radial)
    {
      std::vector<Shape> shapes;
      std::vector<int> layers(nodes.size());
      const RadialModel *model = nullptr;
      // Points of quadrature come sphere by sphere.
      std::vector<bool> repeats(nodes.size());
      for (std::size_t i = 1; i < nodes.size(); ++i)
        repeats[i] = nodes[i].fluid == nodes[i - 1].fluid &&
                     nodes[i].outer_radius == nodes[i - 1].outer_radius &&
                     std::abs(norm(nodes[i].position) / norm(nodes[i - 1].position) - 1) < 1e-12;
      for (const RadialMode &mode : radial)
      {
        if (!mode.eigenfunction)
          throw std::invalid_argument("Labels need radial modes with eigenfunctions.");
        if (mode.model.get() != model)
        {
          model = mode.model.get();
          for (std::size_t i = 0; i < nodes.size(); ++i)
            layers[i] = repeats[i] ? layers[i - 1] : layer_of(nodes[i], *model);
        }
        Shape &shape = shapes.emplace_back(Shape{mode.l, mode.type != ModeType::spheroidal, {}});
        shape.values.reserve(nodes.size());
        for (std::size_t i = 0; i < nodes.size(); ++i)
        {
          if (repeats[i])
          {
            shape.values.push_back(shape.values.back());
            continue;
          }
          // Only degree 1 moves the centre.
          const double r = norm(nodes[i].position);
          const RadialValues v = r < 1e-9 * model->radius() && mode.l != 1
                                   ? RadialValues()
                                   : mode.eigenfunction(layers[i], r);
          shape.values.push_back({static_cast<float>(v.U + v.W), static_cast<float>(v.V)});
        }
      }
      return shapes;
    }

    std::vector<Vector3> positions_of(const std::vector<LabelNode> &nodes)
    {
      std::vector<Vector3> positions;
      for (const LabelNode &node : nodes)
        positions.push_back(node.position);
      return positions;
    }

    std::vector<Candidate> multiplet_candidates(const ComplexMatrix &coefficients,
                                                const std::vector<RadialMode> &radial,
                                                const bool rotating)
    {
      std::vector<Candidate> candidates;
      int row = 0;
      for (const RadialMode &mode : radial)
      {
        candidates.push_back(make_candidate(mode.label(), mode.l, coefficients, row, 1, rotating));
        row += mode.n_singlets();
      }
      return candidates;
    }

    void move_to_centre_of_mass(std::vector<Vector3> &positions,
                                const MassOperator &apply_mass,
                                MPI_Comm comm)
    {
      Matrix ones(3 * positions.size(), 1);
      std::fill_n(ones.data(), ones.size(), 1);
      const Matrix masses = apply_mass(ones);
      std::array<double, 4> moments{};
      for (std::size_t i = 0; i < positions.size(); ++i)
        for (int d = 0; d < 4; ++d)
          moments[d] += masses(3 * i, 0) * (d < 3 ? positions[i][d] : 1);
      mpi::sum(moments.data(), moments.size(), comm);
      for (Vector3 &x : positions)
        x -= Vector3{moments[0], moments[1], moments[2]} / moments[3];
    }

    /// Polynomials of the radius in each part of a body that can slip on the others: the fluid,
    /// the solid inside its middle, and the solid outside.
    class RadialPolynomials
    {
    public:
      RadialPolynomials(const std::vector<LabelNode> &nodes,
                        const std::vector<Vector3> &positions,
                        MPI_Comm comm)
      {
        for (std::size_t i = 0; i < nodes.size(); ++i)
        {
          radii.push_back(norm(positions[i]));
          parts.push_back(nodes[i].fluid ? 0 : 1);
        }
        measure(0, comm);
        for (std::size_t i = 0; i < nodes.size(); ++i)
          if (!nodes[i].fluid && 2 * radii[i] < bottoms[0] + tops[0] && bottoms[0] < tops[0])
            parts[i] = 2;
        measure(1, comm);
        measure(2, comm);
      }

      // Fields of high degree keep away from the centre, which a power of r allows for.
      std::vector<Shape> shapes(const int l, const bool toroidal) const
      {
        constexpr int n_polynomials = 5;
        const int n_components = toroidal || l == 0 ? 1 : 2;
        std::vector<Shape> result;
        for (int part = 0; part < 3; ++part)
        {
          if (bottoms[part] >= tops[part])
            continue;
          const std::size_t first = result.size();
          result.resize(first + n_polynomials * n_components,
                        {l, toroidal, std::vector<std::array<float, 2>>(radii.size())});
          for (std::size_t i = 0; i < radii.size(); ++i)
            if (parts[i] == part)
            {
              std::array<double, n_polynomials> values{};
              legendre((radii[i] - bottoms[part]) / (tops[part] - bottoms[part]), n_polynomials,
                       values.data());
              const int power = l / 2;
              const double envelope = std::pow(radii[i] / tops[part], power);
              for (int k = 0; k < n_polynomials * n_components; ++k)
                result[first + k].values[i][k / n_polynomials] =
                  envelope * values[k % n_polynomials];
            }
        }
        return result;
      }

    private:
      void measure(const int part, MPI_Comm comm)
      {
        double bottom = HUGE_VAL, top = 0;
        for (std::size_t i = 0; i < radii.size(); ++i)
          if (parts[i] == part)
          {
            bottom = std::min(bottom, radii[i]);
            top = std::max(top, radii[i]);
          }
        bottoms[part] = mpi::min(bottom, comm);
        tops[part] = mpi::max(top, comm);
      }

      std::vector<double> radii;
      std::vector<int> parts;
      std::array<double, 3> bottoms{}, tops{};
    };

    // Each type and degree is projected on by itself, upwards in l until little is left of any
    // mode, or most are explained and further degrees add nothing. In a body far from a sphere
    // these spaces overlap, so the shares are scaled down if they exceed the whole.
    std::vector<Candidate> degree_candidates(const RadialPolynomials &polynomials,
                                             const Projector &projector,
                                             const long n_rows,
                                             const int n_modes,
                                             const bool rotating)
    {
      constexpr int max_degree = 40;
      std::vector<Candidate> candidates;
      std::vector<double> explained(n_modes);
      const auto n_explained = [&](const double share) {
        return std::count_if(explained.begin(), explained.end(),
                             [=](double e) { return e > share; });
      };

      long n_fields = 0;
      for (int l = 0, last_useful = 0; l <= max_degree && n_fields < n_rows; ++l)
      {
        for (int toroidal = 0; toroidal <= std::min(l, 1); ++toroidal)
        {
          const std::vector<Shape> shapes = polynomials.shapes(l, toroidal);
          n_fields += shapes.size() * (2 * l + 1);
          candidates.push_back(make_candidate(format("?%c%d", toroidal ? 'T' : 'S', l), l,
                                              projector.coefficients(shapes), 0, shapes.size(),
                                              rotating));
          for (int j = 0; j < n_modes; ++j)
          {
            explained[j] += candidates.back().share(j);
            if (candidates.back().share(j) > least_partner_share)
              last_useful = l;
          }
        }
        if (n_explained(1 - least_partner_share) == n_modes ||
            (2 * n_explained(least_explained) > n_modes && l >= last_useful + 3))
          break;
      }
      for (Candidate &candidate : candidates)
        for (int j = 0; j < n_modes; ++j)
          for (int i = 0; i < candidate.orders.rows(); ++i)
            candidate.orders(i, j) /= std::max(1., explained[j]);
      return candidates;
    }

    /// Each mode's candidate, or -1.
    std::vector<int> choose(const std::vector<Candidate> &candidates,
                            const std::vector<double> &frequencies,
                            const std::vector<RadialMode> *radial)
    {
      const int n_candidates = candidates.size(), n_modes = frequencies.size();
      Matrix shares(n_candidates, n_modes);
      std::vector<double> found(n_candidates);
      for (int j = 0; j < n_modes; ++j)
      {
        double explained = 0, largest = 0;
        for (const Candidate &candidate : candidates)
        {
          explained += candidate.share(j);
          largest = std::max(largest, candidate.share(j));
        }
        for (int i = 0; i < n_candidates && explained >= least_explained && largest >= least_share;
             ++i)
          found[i] += shares(i, j) = candidates[i].share(j);
      }

      // A multiplet is whole unless half a singlet of it is missing from the band.
      std::vector<bool> whole;
      for (int i = 0; i < n_candidates; ++i)
        whole.push_back(found[i] > 2 * candidates[i].l + 0.5);
      std::vector<int> chosen =
        radial ? assign_multiplets(shares, frequencies, *radial, whole)
               : best_assignment(shares, std::vector<int>(n_candidates, n_modes));
      for (int j = 0; j < n_modes; ++j)
        for (int i = 0; i < n_candidates && chosen[j] < 0; ++i)
          if (candidates[i].share(j) > 0.5)
            chosen[j] = i;
      return chosen;
    }

    // The members of a multiplet get different orders where their shares allow it. At rest an
    // axis of symmetry leaves the cosine and the sine degenerate, so they count together; and one
    // singlet of a sphere may have a single order by chance, so all must have one.
    void set_orders(const Candidate &candidate,
                    const std::vector<int> &members,
                    const bool one_multiplet,
                    const bool rotating,
                    std::vector<ModeLabel> &labels)
    {
      const int l = candidate.l, n_members = members.size();
      const Matrix shares = candidate.orders.select_columns(members);
      const std::vector<int> rows =
        best_assignment(shares, std::vector<int>(2 * l + 1, one_multiplet ? 1 : n_members));

      bool all_clear = true;
      for (int j = 0; j < n_members; ++j)
      {
        const double *column = shares.column(j);
        const int row =
          rows[j] >= 0 ? rows[j] : std::max_element(column, column + 2 * l + 1) - column;
        ModeLabel &label = labels[members[j]];
        label.m = row - l;
        label.m_share =
          (column[row] + (rotating || row == l ? 0 : column[2 * l - row])) / label.purity;
        all_clear &= label.m_share > 0.9;
      }
      for (const int member : members)
        labels[member].m_is_meaningful = rotating ? labels[member].m_share > 0.5 : all_clear;
    }

    std::vector<ModeLabel> labels_among(const std::vector<Candidate> &candidates,
                                        const std::vector<double> &frequencies,
                                        const bool rotating,
                                        const std::vector<RadialMode> *radial)
    {
      const int n_modes = frequencies.size();
      const std::vector<int> chosen = choose(candidates, frequencies, radial);
      std::vector<ModeLabel> labels(n_modes);
      std::map<int, std::vector<int>> members;
      for (int j = 0; j < n_modes; ++j)
      {
        ModeLabel &label = labels[j];
        for (int i = 0; i < static_cast<int>(candidates.size()); ++i)
          if (i == chosen[j])
          {
            label.label = candidates[i].label;
            label.l = candidates[i].l;
            label.radial_mode = radial ? i : -1;
            label.family = radial ? (*radial)[i].family : "";
            label.purity = candidates[i].share(j);
            members[i].push_back(j);
          }
          else if (candidates[i].share(j) > least_partner_share)
            label.partners.push_back({candidates[i].label, candidates[i].share(j)});
        std::sort(label.partners.begin(), label.partners.end(),
                  [](const ModePartner &a, const ModePartner &b) { return a.share > b.share; });
      }
      for (const auto &[candidate, indices] : members)
        set_orders(candidates[candidate], indices, radial != nullptr, rotating, labels);
      return labels;
    }
  } // namespace

  std::vector<int> assign_multiplets(const Matrix &shares,
                                     const std::vector<double> &frequencies,
                                     const std::vector<RadialMode> &radial,
                                     const std::vector<bool> &whole)
  {
    // A mode is named after a multiplet that is not whole only if it has a fair share in it.
    constexpr double least_in_whole = 2e-3;
    Matrix weights(shares.rows(), shares.columns());
    for (int j = 0; j < shares.columns(); ++j)
    {
      const double largest =
        shares.rows() > 0 ? *std::max_element(shares.column(j), shares.column(j) + shares.rows())
                          : 0;
      for (int i = 0; i < shares.rows(); ++i)
        if (shares(i, j) >= (whole[i]
                               ? least_in_whole
                               : std::min(least_share, std::max(largest / 4, least_in_whole))))
        {
          // Between equal shares, the nearer frequency decides.
          const double f = radial[i].frequency,
                       distance = f > 0 ? std::min(1., std::abs(frequencies[j] / f - 1)) : 0;
          weights(i, j) = (whole[i] ? 2 : 0) + shares(i, j) - 1e-3 * distance;
        }
    }
    std::vector<int> capacities;
    for (const RadialMode &multiplet : radial)
      capacities.push_back(multiplet.n_singlets());
    return best_assignment(weights, capacities);
  }

  Matrix singlets_at(const std::vector<LabelNode> &nodes, const std::vector<RadialMode> &radial)
  {
    const std::vector<Shape> shapes = interpolate(nodes, radial);
    return fields(columns_of(shapes), positions_of(nodes));
  }

  std::vector<ModeLabel> label_modes(const std::vector<LabelNode> &nodes,
                                     const MassOperator &apply_mass,
                                     MPI_Comm comm,
                                     const ModeStore &modes,
                                     const std::vector<double> &frequencies,
                                     const bool rotating,
                                     const std::vector<RadialMode> *radial)
  {
    const int n_modes = frequencies.size();
    if (n_modes == 0)
      return {};
    mpi::together(comm,
                  [&]
                  {
                    if (modes.columns() != n_modes ||
                        modes.rows() != 3 * static_cast<int>(nodes.size()))
                      throw std::invalid_argument("The modes to label need three rows for each "
                                                  "node and a column for each frequency.");
                  });

    std::vector<Vector3> positions = positions_of(nodes);
    if (!radial)
      move_to_centre_of_mass(positions, apply_mass, comm);
    const Projector projector(positions, apply_mass, comm, modes);
    if (radial)
      return label_modes(projector.coefficients(interpolate(nodes, *radial)), frequencies, rotating,
                         *radial);
    return labels_among(degree_candidates(RadialPolynomials(nodes, positions, comm), projector,
                                          mpi::sum(static_cast<long>(modes.rows()), comm), n_modes,
                                          rotating),
                        frequencies, rotating, nullptr);
  }

  std::vector<ModeLabel> label_modes(const ComplexMatrix &parts,
                                     const std::vector<double> &frequencies,
                                     const bool rotating,
                                     const std::vector<RadialMode> &radial)
  {
    return labels_among(multiplet_candidates(parts, radial, rotating), frequencies, rotating,
                        &radial);
  }
} // namespace globemodes
