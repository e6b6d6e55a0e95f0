#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/fem/material.h>
#include <globemodes/model/radial_model.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace globemodes
{
  namespace
  {
    /// The first and last layer of the model that a region holds.
    using LayerRange = std::pair<int, int>;

    using Profile = std::function<double(double radius)>;

    /// A fluid's gradient of density is taken as a polynomial of this degree, if that is the
    /// gradient of a density within this share of the table's.
    constexpr unsigned gradient_degree = 6;
    constexpr double table_noise = 1e-4;

    /**
     * Straight lines between rounded rows give a gradient that jumps at every row, which no rule of
     * a few points integrates. Its projection on polynomials has the same integrals with smooth
     * modes. It is empty for a layer that has no such noise.
     */
    Profile smooth_gradient(const RadialLayer &layer)
    {
      const double inner = layer.inner_radius, thickness = layer.outer_radius - inner;
      const auto legendre = [=](const unsigned n, const double r)
      { return std::legendre(n, std::clamp(2 * (r - inner) / thickness - 1, -1., 1.)); };
      const auto integral = [&, rule = gauss_rule(5)](const std::size_t k, const auto &integrand)
      {
        const double width = layer.knots[k] - layer.knots[k - 1];
        double sum = 0;
        for (std::size_t q = 0; q < rule.points.size(); ++q)
          sum += width * rule.weights[q] * integrand(layer.knots[k - 1] + width * rule.points[q]);
        return sum;
      };
      const auto gradient = [&](const double r) { return layer.profile(r).density_gradient; };

      std::array<double, gradient_degree + 1> factors{};
      double kinks = 0;
      for (std::size_t k = 1; k < layer.knots.size(); ++k)
      {
        for (unsigned n = 0; n <= gradient_degree; ++n)
          factors[n] += (2 * n + 1) / thickness *
                        integral(k, [&](const double r) { return gradient(r) * legendre(n, r); });
        if (k > 1)
          kinks += std::abs(gradient(layer.knots[k - 1] + 1e-9 * thickness) -
                            gradient(layer.knots[k - 1] - 1e-9 * thickness));
      }
      const auto smooth = [=](const double r)
      {
        double sum = 0;
        for (unsigned n = 0; n <= gradient_degree; ++n)
          sum += factors[n] * legendre(n, r);
        return sum;
      };

      double departure = 0, mean_square = 0;
      for (std::size_t k = 1; k < layer.knots.size(); ++k)
      {
        departure += integral(k, [&](const double r) { return gradient(r) - smooth(r); });
        mean_square += departure * departure * (layer.knots[k] - layer.knots[k - 1]) / thickness;
      }
      const double noise = table_noise * layer.profile(inner).density;
      return kinks * thickness > noise && mean_square < noise * noise ? Profile(smooth) : nullptr;
    }

    class RadialMaterial : public Material
    {
    public:
      RadialMaterial(RadialModel radial_model, const TetMesh &mesh)
        : model(std::move(radial_model))
      {
        for (const RadialLayer &layer : model.layers())
          gradients.push_back(layer.fluid ? smooth_gradient(layer) : nullptr);
        const double margin = 1e-10 * model.radius();
        for (const MeshRegion &region : mesh.regions)
          ranges.emplace_back(model.layer_at(region.inner_radius + margin),
                              model.layer_at(region.outer_radius - margin));
      }

      bool is_fluid(const int region) const override
      {
        return model.layers()[ranges[region].first].fluid;
      }

      bool jumps_inside_cells(const int region) const override
      {
        return ranges[region].first < ranges[region].second;
      }

      std::vector<MaterialPoint> evaluate(const MaterialSites &sites) const override
      {
        const auto [first, last] = ranges[sites.mesh.cell_regions[sites.cell]];
        std::vector<MaterialPoint> result;
        result.reserve(sites.points.size());
        RadialProperties p;
        double previous = HUGE_VAL;
        for (std::size_t q = 0; q < sites.points.size(); ++q)
        {
          const double radius = sites.radius[q] + (sites.lift.empty() ? 0 : sites.lift[q]);
          if (std::abs(radius - previous) > 1e-13 * std::abs(radius))
            p = properties(std::clamp(model.layer_at(radius), first, last), radius);
          previous = radius;
          const Vector3 &x = sites.reference_position[q];
          const Vector3 up = norm(x) > 0 ? x / norm(x) : Vector3{0, 0, 1};
          result.push_back({p.density, p.density_gradient * sites.radius_gradient[q],
                            ElasticTensor::transversely_isotropic(p.A, p.C, p.F, p.L, p.N, up),
                            p.inverse_q_kappa, p.inverse_q_mu});
        }
        return result;
      }

      LineRule radial_rule(const double inner, const double outer, const int n) const override
      {
        LineRule rule;
        for (int layer = 0; layer < model.n_layers(); ++layer)
        {
          const double from = std::max(inner, model.layers()[layer].inner_radius),
                       to = std::min(outer, model.layers()[layer].outer_radius);
          if (to - from > 1e-9 * (outer - inner))
            add_slab({inner, outer, n}, layer, from, to, 0, rule);
        }
        return rule;
      }

    private:
      struct Shell
      {
        double inner, outer;
        int n_points;
      };

      /// The relative error, over the shell, that a slab's rule may make in the material's
      /// integrals.
      static constexpr double slab_tolerance = 3e-6;

      RadialProperties properties(const int layer, const double radius) const
      {
        RadialProperties p = model.properties(layer, radius);
        if (gradients[layer])
          p.density_gradient = gradients[layer](radius);
        return p;
      }

      /// The integrals over part of a layer of the density, its gradient and the moduli.
      std::array<double, 4> integrals(const int layer,
                                      const double from,
                                      const double to,
                                      const LineRule &rule) const
      {
        std::array<double, 4> sums{};
        for (std::size_t k = 0; k < rule.points.size(); ++k)
        {
          const RadialProperties p = properties(layer, from + (to - from) * rule.points[k]);
          const double buoyancy =
            model.layers()[layer].fluid ? 0.1 * p.density_gradient * model.radius() : 0;
          const std::array<double, 4> values = {p.density, buoyancy, p.kappa(), p.mu()};
          for (int i = 0; i < 4; ++i)
            sums[i] += (to - from) * rule.weights[k] * values[i];
        }
        return sums;
      }

      /// Adds a Gauss rule for part of a layer, in halves while the profile is too rough for it.
      void add_slab(const Shell &shell,
                    const int layer,
                    const double from,
                    const double to,
                    const int depth,
                    LineRule &rule) const
      {
        const double thickness = shell.outer - shell.inner;
        const LineRule gauss = gauss_rule(
          std::max(2., std::ceil(shell.n_points * std::sqrt((to - from) / thickness) - 1e-6)));

        std::array<double, 4> error = integrals(layer, from, to, gauss);
        const std::array<double, 4> size = {error[0], error[0], error[2], error[2] / 3};
        const std::vector<double> &knots = model.layers()[layer].knots;
        const LineRule piece = gauss_rule(6);
        for (std::size_t k = 1; k < knots.size(); ++k)
          if (knots[k] > from && knots[k - 1] < to)
          {
            const std::array<double, 4> exact =
              integrals(layer, std::max(from, knots[k - 1]), std::min(to, knots[k]), piece);
            for (int i = 0; i < 4; ++i)
              error[i] -= exact[i];
          }
        // Beyond three halvings only a steep ramp is followed further, and not the noise of a
        // table.
        const double tolerance = depth < 3 ? slab_tolerance : 10 * slab_tolerance;
        bool rough = false;
        for (int i = 0; i < 4; ++i)
          rough = rough || std::abs(error[i]) > tolerance * size[i] * thickness / (to - from);

        if (rough && depth < 8)
        {
          add_slab(shell, layer, from, (from + to) / 2, depth + 1, rule);
          add_slab(shell, layer, (from + to) / 2, to, depth + 1, rule);
          return;
        }
        for (std::size_t k = 0; k < gauss.points.size(); ++k)
        {
          rule.points.push_back((from + (to - from) * gauss.points[k] - shell.inner) / thickness);
          rule.weights.push_back(gauss.weights[k] * (to - from) / thickness);
        }
      }

      RadialModel model;
      std::vector<LayerRange> ranges;
      std::vector<Profile> gradients;
    };

    /// A vertex this close to a discontinuity, relative to the planet, is taken to lie on it.
    constexpr double on_sphere = 1e-5;

    LayerRange layers_of_cell(const RadialModel &model, const TetMesh &mesh, const int cell)
    {
      double lowest = HUGE_VAL, highest = 0, mean = 0;
      for (const int vertex : mesh.cells[cell])
      {
        const double radius = norm(mesh.vertices[vertex]);
        lowest = std::min(lowest, radius);
        highest = std::max(highest, radius);
        mean += radius / 4;
      }
      // A cell with all its vertices on a sphere lies inside it.
      const double margin = on_sphere * model.radius();
      const std::vector<RadialLayer> &layers = model.layers();
      int first = model.layer_at(mean - margin), last = first;
      if (layers[first].fluid)
        return {first, last};
      while (first > 0 && !layers[first - 1].fluid && layers[first].inner_radius > lowest + margin)
        --first;
      while (last + 1 < model.n_layers() && !layers[last + 1].fluid &&
             layers[last].outer_radius < highest - margin)
        ++last;
      return {first, last};
    }

    void assign_shells(const RadialModel &model, TetMesh &mesh)
    {
      double extent = 0;
      for (const Vector3 &vertex : mesh.vertices)
        extent = std::max(extent, norm(vertex));
      if (extent > 3 * model.radius() || extent < model.radius() / 3)
        throw InputError(format("Mesh/File: the mesh reaches %g km from the origin, but the radial "
                                "model's radius is %g km; check Mesh/Length unit",
                                extent / 1e3, model.radius() / 1e3));

      std::map<LayerRange, int> regions;
      mesh.regions.clear();
      for (int cell = 0; cell < mesh.n_cells(); ++cell)
      {
        const LayerRange range = layers_of_cell(model, mesh, cell);
        const auto [entry, is_new] = regions.emplace(range, mesh.regions.size());
        if (is_new)
          mesh.regions.push_back({entry->second + 1, "", model.layers()[range.first].inner_radius,
                                  model.layers()[range.second].outer_radius});
        mesh.cell_regions[cell] = entry->second;
      }
    }
  } // namespace

  std::shared_ptr<Material> radial_material(const RadialModel &model, TetMesh &mesh)
  {
    if (mesh.regions.front().outer_radius == 0)
      assign_shells(model, mesh);
    return std::make_shared<RadialMaterial>(model, mesh);
  }
} // namespace globemodes
