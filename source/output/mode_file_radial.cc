#include "mode_file_parts.h"

#include <globemodes/model/sphere_map.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    /// The points of the interpolation between the stored radii, of which a layer has no fewer.
    constexpr int stencil = 6;

    constexpr std::array<double RadialValues::*, 8> columns = {
      &RadialValues::U,  &RadialValues::V,  &RadialValues::W,  &RadialValues::potential,
      &RadialValues::dU, &RadialValues::dV, &RadialValues::dW, &RadialValues::d_potential};

    /// In each layer, evenly spaced radii that are a third of a radian of the shortest wave apart.
    std::vector<RadialPoint> stored_radii(const RadialModel &model,
                                          const std::vector<RadialMode> &modes)
    {
      double frequency = 0;
      int degree = 0;
      for (const RadialMode &mode : modes)
      {
        frequency = std::max(frequency, mode.frequency);
        degree = std::max(degree, mode.l);
      }
      std::vector<int> counts(model.n_layers(), stencil);
      for (const RadialPoint &point :
           radial_quadrature(model, 1.5 * frequency, std::max(2 * degree, 40), 1))
        ++counts[point.layer];
      std::vector<RadialPoint> radii;
      for (int index = 0; index < model.n_layers(); ++index)
      {
        const RadialLayer &layer = model.layers()[index];
        for (int i = 0; i < counts[index]; ++i)
          radii.push_back({index,
                           layer.inner_radius +
                             (layer.outer_radius - layer.inner_radius) * i / (counts[index] - 1),
                           0});
      }
      return radii;
    }

    /// Writes one part of the eigenfunctions. A mode that lacks it has zeros.
    void write_part(H5Writer &out,
                    const std::string &name,
                    const std::vector<RadialMode> &modes,
                    decltype(&RadialMode::eigenfunction) part,
                    const std::vector<RadialPoint> &points)
    {
      const H5Writer::Array array = out.declare<float>(
        name, modes.size(), points.size(), {columns.size()},
        "U, V, W in kg^-1/2 and the potential in m/s^2 kg^-1/2; then their derivatives, per m");
      for (std::size_t k = 0; k < modes.size(); ++k)
      {
        const auto &function = modes[k].*part;
        std::vector<float> values;
        for (const RadialPoint &point : points)
        {
          const RadialValues f = function ? function(point.layer, point.radius) : RadialValues();
          for (const auto column : columns)
            values.push_back(f.*column);
        }
        out.fill(array, k, values);
      }
    }

    /// What damped modes have beyond their real parts.
    void write_damping(H5Writer &out,
                       const RadialModel &model,
                       const std::vector<RadialMode> &modes,
                       MPI_Comm comm)
    {
      const bool is_first = mpi::rank(comm) == 0;
      write_part(out, "eigenfunctions_imag", modes, &RadialMode::imaginary_part,
                 is_first ? stored_radii(model, modes) : std::vector<RadialPoint>());
      std::vector<double> parts;
      for (std::size_t k = 0; is_first && k < modes.size(); ++k)
        parts.insert(parts.end(), {modes[k].residue.real(), modes[k].residue.imag()});
      out.add("modes/residue", parts, {2}, "1");
    }

    bool are_damped(const std::vector<RadialMode> &modes)
    {
      return std::any_of(modes.begin(), modes.end(),
                         [](const RadialMode &mode) { return mode.damping > 0; });
    }

    class StoredRadialModes : public ModeFields
    {
    public:
      StoredRadialModes(const H5Reader &in, const std::string &prefix)
      {
        degrees = in.read<int>(prefix + "modes/l");
        layers = in.read<int>(prefix + "radii/layer");
        fluid = in.read<int>(prefix + "radii/fluid");
        radii = in.read<double>(prefix + "radii/radius");
        gravity = in.read<double>(prefix + "radii/gravity");
        density = in.read<double>(prefix + "radii/density");
        parts.push_back(in.read<float>(prefix + "eigenfunctions"));
        radius = in.number("radius_m");
        is_spherical = true;
        groups.resize(prefix.empty() ? 0 : degrees.size());
        if (prefix.empty())
          mode_file::read_common(in, *this);
        four_pi_G = in.has_attribute("perturbs_potential") && in.number("perturbs_potential") != 0
                      ? 4 * pi * in.number("G")
                      : 0;
        const std::size_t n = radii.size();
        in.require(n > 0 && layers.size() == n && fluid.size() == n && gravity.size() == n &&
                     density.size() == n && std::is_sorted(layers.begin(), layers.end()),
                   "radii");
        for (const int layer : layers)
        {
          const auto [first, last] = std::equal_range(layers.begin(), layers.end(), layer);
          in.require(last - first >= stencil, "radii/layer");
        }
        in.require(degrees.size() == groups.size() &&
                     parts[0].size() == groups.size() * n * columns.size() &&
                     std::all_of(degrees.begin(), degrees.end(),
                                 [](const int l) { return l >= 0 && l <= 10000; }),
                   "eigenfunctions");
        if (prefix.empty() && in.has("eigenfunctions_imag"))
          read_damping(in);
      }

      std::optional<Probe> probe(const Place &place) const override
      {
        const auto solid = std::find(fluid.rbegin(), fluid.rend(), 0);
        const double top = place.below_solid && solid != fluid.rend()
                             ? radii[fluid.rend() - solid - 1]
                             : radii.back();
        if (place.depth > top)
          return {};
        const Interpolation at = interpolation(top - place.depth);
        const auto values = [this, at](const int group)
        {
          return std::array{eigenfunction(group, at),
                            parts.size() > 1 ? eigenfunction(group, at, 1) : RadialValues()};
        };
        return Probe{at.radius, at(gravity.data(), 1), four_pi_G * at(density.data(), 1),
                     fluid[at.first] != 0,
                     radial_singlets(place, at.radius, degrees, parts.size() > 1, values)};
      }

      std::vector<PointField> singlets_at(const Vector3 &x) const
      {
        const Interpolation at = interpolation(norm(x));
        const SingletRay ray(highest_degree(groups.size()), x);
        std::vector<PointField> singlets;
        for (std::size_t group = 0; group < groups.size(); ++group)
          for (int m = -degrees[group]; m <= degrees[group]; ++m)
            singlets.push_back(ray.field(eigenfunction(group, at), at.radius, degrees[group], m));
        return singlets;
      }

    private:
      void read_damping(const H5Reader &in)
      {
        parts.push_back(in.read<float>("eigenfunctions_imag"));
        in.require(parts[1].size() == parts[0].size(), "eigenfunctions_imag");
        const std::vector<double> pairs = in.read<double>("modes/residue");
        in.require(pairs.size() == 2 * groups.size(), "modes/residue");
        for (std::size_t k = 0; k < pairs.size(); k += 2)
          residues.emplace_back(pairs[k], pairs[k + 1]);
      }

      struct Interpolation
      {
        double radius;
        int first;
        std::array<double, stencil> weights;

        template <typename T>
        double operator()(const T *table, const std::size_t stride) const
        {
          double sum = 0;
          for (int k = 0; k < stencil; ++k)
            sum += weights[k] * table[(first + k) * stride];
          return sum;
        }
      };

      /// A radius on an interface belongs to the layer below.
      Interpolation interpolation(const double r) const
      {
        const int next =
          std::lower_bound(radii.begin(), radii.end() - 1, (1 - 1e-14) * r) - radii.begin();
        const auto [begin, end] = std::equal_range(layers.begin(), layers.end(), layers[next]);
        Interpolation at{std::max(r, 1e-6 * radius),
                         std::clamp<int>(next - stencil / 2, begin - layers.begin(),
                                         end - layers.begin() - stencil),
                         {}};
        lagrange_weights(&radii[at.first], stencil, at.radius, at.weights.data());
        return at;
      }

      RadialValues eigenfunction(const int group, const Interpolation &at, const int part = 0) const
      {
        const std::vector<float> &values = parts[part];
        RadialValues f;
        for (std::size_t c = 0; c < columns.size(); ++c)
          f.*columns[c] = at(&values[group * radii.size() * columns.size() + c], columns.size());
        return f;
      }

      int highest_degree(const int n_groups) const
      {
        return n_groups > 0 ? *std::max_element(degrees.begin(), degrees.begin() + n_groups) : 0;
      }

      std::vector<int> degrees, layers, fluid;
      std::vector<double> radii, gravity, density;
      /// The real parts of the eigenfunctions, and the imaginary ones if they are damped.
      std::vector<std::vector<float>> parts;
      double four_pi_G = 0;
    };
  } // namespace

  double mode_file_bytes(const RadialModel &model, const std::vector<RadialMode> &modes)
  {
    return (are_damped(modes) ? 2. : 1.) * sizeof(float) * columns.size() * modes.size() *
           stored_radii(model, modes).size();
  }

  void mode_file::write_eigenfunctions(H5Writer &out,
                                       const std::string &prefix,
                                       const std::vector<RadialMode> &modes,
                                       const RadialModel &model,
                                       const std::optional<double> G,
                                       MPI_Comm comm)
  {
    const bool is_first = mpi::rank(comm) == 0;
    const std::vector<RadialPoint> points =
      is_first ? stored_radii(model, modes) : std::vector<RadialPoint>();
    std::vector<int> layers, fluid, degrees;
    std::vector<double> radii, gravity, density;
    for (const RadialPoint &point : points)
    {
      layers.push_back(point.layer);
      fluid.push_back(model.layers()[point.layer].fluid ? 1 : 0);
      radii.push_back(point.radius);
      gravity.push_back(G ? model.gravity(point.radius, *G) : 0);
      density.push_back(model.properties(point.layer, point.radius).density);
    }
    out.add(prefix + "radii/layer", layers);
    out.add(prefix + "radii/fluid", fluid);
    out.add(prefix + "radii/radius", radii, {}, "m");
    out.add(prefix + "radii/gravity", gravity, {}, "m/s^2");
    out.add(prefix + "radii/density", density, {}, "kg/m^3");

    write_part(out, prefix + "eigenfunctions", modes, &RadialMode::eigenfunction, points);
    for (std::size_t k = 0; is_first && k < modes.size(); ++k)
      degrees.push_back(modes[k].l);
    out.add(prefix + "modes/l", degrees);
  }

  mode_file::SingletsAt mode_file::read_eigenfunctions(const H5Reader &in,
                                                       const std::string &prefix)
  {
    return [modes = std::make_shared<StoredRadialModes>(in, prefix)](const Vector3 &x)
    { return modes->singlets_at(x); };
  }

  void write_mode_file(const OutputDirectory &directory,
                       const RadialModel &model,
                       const RadialSettings &settings,
                       const std::vector<RadialMode> &modes,
                       const ModeOrigin &origin)
  {
    H5Writer out(directory.staged(mode_file_name), directory.path() / mode_file_name,
                 directory.comm());
    mode_file::write_common(out, {true, origin, 0}, as_modes(modes), model.radius(),
                            directory.comm());
    mode_file::write_radial(out, "", model, settings, modes, directory.comm());
    if (are_damped(modes))
      write_damping(out, model, modes, directory.comm());
    out.close();
  }

  void mode_file::write_radial(H5Writer &out,
                               const std::string &prefix,
                               const RadialModel &model,
                               const RadialSettings &settings,
                               const std::vector<RadialMode> &modes,
                               MPI_Comm comm)
  {
    out.set("G", settings.G);
    out.set("perturbs_potential", settings.gravity == GravityApproximation::full ? 1 : 0);
    write_eigenfunctions(out, prefix, modes, model,
                         settings.gravity == GravityApproximation::none ? std::nullopt
                                                                        : std::optional(settings.G),
                         comm);
  }

  std::unique_ptr<ModeFields> mode_file::read_radial(const H5Reader &in, const std::string &prefix)
  {
    return std::make_unique<StoredRadialModes>(in, prefix);
  }
} // namespace globemodes
