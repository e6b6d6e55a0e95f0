// Radial and coupled modes for the report. They are sums of radial functions times harmonics, so
// the page gets those functions, and draws the modes exactly at any degree.

#include "report_data.h"

#include <globemodes/base/h5_file.h>

#include <algorithm>
#include <numeric>

namespace globemodes::report
{
  namespace
  {
    /// Straight lines between the radii that are kept miss a function by this share of its peak.
    constexpr double curve_tolerance = 2e-3;

    /// The stored values that are read at once.
    constexpr long block_size = 1 << 20;

    /// The eigenfunctions of a file, as doc/stored-modes.md lays them out.
    class Multiplets
    {
    public:
      Multiplets(const H5Reader &in, const std::string &prefix)
        : radii(in.read<double>(prefix + "radii/radius"))
        , layers(in.read<int>(prefix + "radii/layer"))
        , fluid(in.read<int>(prefix + "radii/fluid"))
        , degrees(in.read<int>(prefix + "modes/l"))
        , in(in)
        , name(prefix + "eigenfunctions")
        , shape(in.shape(name))
      {
        in.require(shape.size() == 3 && shape[0] == static_cast<long>(degrees.size()) &&
                     shape[1] == n_radii() && shape[2] >= 3 && !radii.empty() &&
                     layers.size() == radii.size() && fluid.size() == radii.size(),
                   name);
        for (int i = 0; i < n_radii(); ++i)
          if (i + 1 == n_radii() || fluid[i] != fluid[i + 1])
            levels.push_back(i);
      }

      int n_radii() const { return radii.size(); }

      /// Makes this multiplet the present one. It is fastest in ascending order.
      void go_to(const long multiplet)
      {
        const long size = shape[1] * shape[2];
        if (multiplet < first || multiplet >= first + static_cast<long>(block.size()) / size)
        {
          first = multiplet;
          block =
            in.read<float>(name, {{first, std::min(block_size / size + 1, shape[0] - first)}});
        }
        values = &block[(multiplet - first) * size];
        float largest = 0;
        for (int i = 0; i < n_radii(); ++i)
          for (int c = 0; c < 3; ++c)
            largest = std::max(largest, std::abs(values[i * shape[2] + c]));
        peak = largest > 0 ? largest : 1;
      }

      /// Appends U, V and W of the present multiplet at one radius, over its peak.
      void append(const int i, std::vector<double> &all) const
      {
        all.insert(all.end(), {at(i, 0), at(i, 1), at(i, 2)});
      }

      /// The present multiplet, at as few radii as draw it.
      Json curves() const
      {
        std::vector<int> kept;
        for (int bottom = 0, top = 0; top < n_radii(); ++top)
          if (top + 1 == n_radii() || layers[top + 1] != layers[top])
          {
            kept.push_back(bottom);
            keep_between(bottom, top, kept);
            bottom = top + 1;
          }
        std::vector<double> all;
        for (const int i : kept)
          append(i, all);
        std::adjacent_difference(kept.begin(), kept.end(), kept.begin());
        return {{"steps", kept}, {"values", packed(all)}};
      }

      const std::vector<double> radii;
      const std::vector<int> layers, fluid, degrees;

      /// The top of each solid and of each fluid, as an index of the radii.
      std::vector<int> levels;
      double peak = 1;

    private:
      double at(const int i, const int c) const { return values[i * shape[2] + c] / peak; }

      /// Appends the radii after `bottom`, by the rule of Douglas and Peucker.
      void keep_between(const int bottom, const int top, std::vector<int> &kept) const
      {
        int worst = -1;
        double largest = curve_tolerance;
        for (int i = bottom + 1; i < top; ++i)
        {
          const double share = (radii[i] - radii[bottom]) / (radii[top] - radii[bottom]);
          for (int c = 0; c < 3; ++c)
            if (const double miss =
                  std::abs(at(i, c) - (1 - share) * at(bottom, c) - share * at(top, c));
                miss > largest)
            {
              largest = miss;
              worst = i;
            }
        }
        if (worst < 0)
          return kept.push_back(top);
        keep_between(bottom, worst, kept);
        keep_between(worst, top, kept);
      }

      const H5Reader &in;
      std::string name;
      std::vector<long> shape;
      long first = 0;
      std::vector<float> block;
      const float *values = nullptr;
    };

    /// The first `n` multiplets at their levels, and the curves of as many as the page can hold.
    Json basis_json(Multiplets &basis, const int n)
    {
      std::vector<double> on_levels, log_peaks;
      Json curves = Json::array();
      std::size_t size = 0;
      for (int k = 0; k < n; ++k)
      {
        basis.go_to(k);
        log_peaks.push_back(std::log(basis.peak));
        for (const int level : basis.levels)
          basis.append(level, on_levels);
        if (size < picture_budget)
          size += size_of(curves.emplace_back(basis.curves()));
      }
      std::vector<double> radii_km;
      for (const double radius : basis.radii)
        radii_km.push_back(std::round(radius) / 1e3);
      Json fluid = Json::array();
      for (const int level : basis.levels)
        fluid.push_back(basis.fluid[level] != 0);
      return {{"radii_km", radii_km},
              {"levels", basis.levels},
              {"fluid", fluid},
              {"degrees", std::vector(basis.degrees.begin(), basis.degrees.begin() + n)},
              {"log_peaks", packed(log_peaks)},
              {"on_levels", packed(on_levels)},
              {"curves", std::move(curves)}};
    }

    /// Each coupled mode's parts in the singlets that count. `last` becomes the highest of those.
    Json coupled_json(const H5Reader &in, const int n_modes, int &last)
    {
      const std::vector<int> runs = in.read<int>("modes/singlets");
      in.require(runs.size() >= 2 * static_cast<std::size_t>(n_modes), "modes/singlets");
      Json modes = Json::array();
      std::size_t size = 0;
      const long n_stored = in.shape("coefficients").at(0);
      std::vector<float> block;
      for (long k = 0, offset = 0, block_start = 0; k < n_modes && size < picture_budget; ++k)
      {
        const int first = runs[2 * k], n = runs[2 * k + 1] - first;
        in.require(n >= 0 && offset + n <= n_stored, "modes/singlets");
        if (2 * (offset + n - block_start) > static_cast<long>(block.size()))
        {
          block_start = offset;
          block =
            in.read<float>("coefficients", {{offset, std::min(n + block_size, n_stored - offset)}});
        }
        const float *pairs = block.data() + 2 * (offset - block_start);
        offset += n;
        const auto part = [&](const long j) { return Complex(pairs[2 * j], pairs[2 * j + 1]); };
        double largest = 0;
        for (int j = 0; j < n; ++j)
          largest = std::max(largest, std::norm(part(j)));
        std::vector<int> singlets;
        std::vector<double> parts;
        for (int j = 0; j < n; ++j)
          if (std::norm(part(j)) > least_harmonic * least_harmonic * largest)
          {
            singlets.push_back(first + j);
            parts.insert(parts.end(), {part(j).real(), part(j).imag()});
            last = std::max(last, first + j);
          }
        std::adjacent_difference(singlets.begin(), singlets.end(), singlets.begin());
        size += size_of(modes.emplace_back(Json{{"steps", singlets}, {"parts", packed(parts)}}));
      }
      return modes;
    }
  } // namespace

  Json expansions(const H5Reader &in, const int n_modes)
  {
    if (in.text("kind") == "radial")
    {
      Multiplets basis(in, "");
      return {{"kind", "radial"},
              {"basis", basis_json(basis, std::min<int>(n_modes, basis.degrees.size()))}};
    }
    int last = 0, n_used = 0;
    Json modes = coupled_json(in, n_modes, last);
    Multiplets basis(in, "basis/");
    for (int n_singlets = 0; n_singlets <= last; ++n_used)
      n_singlets += 2 * basis.degrees.at(n_used) + 1;
    return {{"kind", "coupled"}, {"basis", basis_json(basis, n_used)}, {"modes", std::move(modes)}};
  }
} // namespace globemodes::report
