#include <globemodes/base/format.h>
#include <globemodes/base/quadrature.h>
#include <globemodes/model/averaged_field.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    /// A formula that loses less of its mean square than this counts as resolved.
    constexpr double negligible_share = 1e-5;

    /// Two projections agree if they differ nowhere by this share of the root mean square.
    constexpr double settled_share = 1e-4;

    constexpr int most_points = 12;

    std::vector<AveragingShell> cut_shells(const std::vector<AveragingShell> &shells,
                                           const std::vector<double> &cuts,
                                           const VolumeField &field)
    {
      std::vector<AveragingShell> parts;
      for (const AveragingShell &shell : shells)
      {
        const double thickness = shell.outer_radius - shell.inner_radius,
                     top = std::min(shell.outer_radius, field.outer_radius);
        double from = std::max(shell.inner_radius, field.inner_radius);
        for (const double cut : cuts)
          if (const double to = std::min(cut, top); to - from > 1e-9 * thickness)
          {
            parts.push_back(
              {from, to, std::min(shell.degree, highest_degree_kept),
               std::min(points_for_part(shell.n_points, (to - from) / thickness), most_points)});
            from = to;
          }
      }
      return parts;
    }

    /// The cells' quadrature would misplace such a jump or kink, however small it is.
    bool bends_inside(const std::vector<AveragingShell> &parts, const VolumeField &field)
    {
      for (const AveragingShell &part : parts)
        for (const double knot : field.knots)
          if (knot > (1 + 1e-9) * part.inner_radius && knot < (1 - 1e-9) * part.outer_radius)
            return true;
      return false;
    }

    /// Gauss rules between the field's knots in a shell, with radii in place of points.
    LineRule sampling_rule(const AveragingShell &shell,
                           const VolumeField &field,
                           const int fineness)
    {
      const double thickness = shell.outer_radius - shell.inner_radius;
      std::vector<double> ends = field.knots;
      ends.push_back(shell.outer_radius);
      LineRule rule;
      double from = shell.inner_radius;
      for (const double end : ends)
        if (const double to = std::min(end, shell.outer_radius); to > from)
        {
          const LineRule gauss =
            gauss_rule(fineness * points_for_part(shell.n_points + 3, (to - from) / thickness));
          for (std::size_t k = 0; k < gauss.points.size(); ++k)
          {
            rule.points.push_back(from + (to - from) * gauss.points[k]);
            rule.weights.push_back(gauss.weights[k] * (to - from) / thickness);
          }
          from = to;
        }
      return rule;
    }
  } // namespace

  int points_for_part(const int n, const double fraction)
  {
    return std::max(2., std::ceil(n * std::sqrt(fraction) - 1e-6));
  }

  AveragedField::AveragedField(VolumeField given,
                               const std::vector<AveragingShell> &shells,
                               std::vector<double> cuts)
    : field(std::move(given))
  {
    cuts.push_back(HUGE_VAL);
    std::sort(cuts.begin(), cuts.end());
    const std::vector<AveragingShell> parts = cut_shells(shells, cuts, field);
    project(parts, 1);
    if (field.is_formula && !undefined && dropped > negligible_share)
    {
      // The densest samples cost ten times more, and only a formula that is not smooth needs them.
      const std::vector<Slab> rough = slabs;
      project(parts, 2);
      const auto agree = [&](const Slab &a, const Slab &b)
      {
        return std::equal(a.values.data(), a.values.data() + a.values.size(), b.values.data(),
                          [&](const double x, const double y)
                          { return std::abs(x - y) < settled_share * root_mean_square; });
      };
      if (!undefined && !std::equal(rough.begin(), rough.end(), slabs.begin(), agree))
        project(parts, 4);
    }
    else if (field.is_formula && !bends_inside(parts, field))
      slabs.clear();
    if (undefined)
      slabs.clear();
  }

  // The Lagrange polynomials l_i on Gauss's points are orthogonal, so the projection has the value
  // (integral of f l_i) / w_i at point i.
  void AveragedField::project(const std::vector<AveragingShell> &parts, const int fineness)
  {
    slabs.clear();
    double total = 0, kept = 0, volume = 0;
    for (const AveragingShell &shell : parts)
    {
      const int n = shell.n_points;
      const double size = std::pow(shell.outer_radius, 3) - std::pow(shell.inner_radius, 3);
      const LineRule gauss = gauss_rule(n), samples = sampling_rule(shell, field, 2 * fineness - 1);
      Slab slab{shell, {}, SphereMap::rings_to_interpolate(shell.degree), {}};
      for (const double t : gauss.points)
        slab.radii.push_back(shell.inner_radius + t * (shell.outer_radius - shell.inner_radius));

      const int n_rings = std::max(2 * shell.degree + 7, fineness * 32 - 1);
      std::vector<SphereMap> sums;
      std::array<double, most_points> shapes{};
      for (std::size_t k = 0; k < samples.points.size(); ++k)
      {
        const SphereMap map = field.on_sphere(samples.points[k], n_rings);
        total += size * samples.weights[k] * map.mean_square();
        undefined = !std::isfinite(total);
        if (undefined)
          return;
        sums.resize(n, SphereMap(sums.empty() ? map.n_rings() : 0));
        lagrange_weights(slab.radii.data(), n, samples.points[k], shapes.data());
        for (int i = 0; i < n; ++i)
          sums[i].values.add(samples.weights[k] * shapes[i] / gauss.weights[i], map.values);
      }

      slab.values = Matrix(n, 2 * slab.n_rings * slab.n_rings);
      for (int i = 0; i < n; ++i)
      {
        const Harmonics harmonics = sums[i].expand(shell.degree);
        kept += size * gauss.weights[i] * harmonics.power(0, shell.degree);
        const SphereMap table(slab.n_rings, harmonics);
        for (int place = 0; place < slab.values.columns(); ++place)
          slab.values(i, place) = table.values.data()[place];
      }
      volume += size;
      slabs.push_back(std::move(slab));
    }
    dropped = total > 0 ? std::max(0., 1 - kept / total) : 0;
    root_mean_square = total > 0 ? std::sqrt(total / volume) : 0;
  }

  double AveragedField::value(const double radius, const Vector3 &direction) const
  {
    if (slabs.empty())
      return field.is_formula ? field.value(radius * direction) : 0;
    const Slab &slab = *std::partition_point(
      slabs.begin(), slabs.end() - 1, [&](const Slab &s) { return s.shell.outer_radius < radius; });
    const int n = slab.radii.size();
    std::array<double, most_points> shapes{}, on_radius{};
    lagrange_weights(slab.radii.data(), n,
                     std::clamp(radius, slab.shell.inner_radius, slab.shell.outer_radius),
                     shapes.data());
    const SphereMap::Stencil near = SphereMap::stencil(slab.n_rings, direction);
    for (std::size_t k = 0; k < near.places.size(); ++k)
      for (int i = 0; i < n; ++i)
        on_radius[i] += near.weights[k] * slab.values(i, near.places[k]);
    double sum = 0;
    for (int i = 0; i < n; ++i)
      sum += shapes[i] * on_radius[i];
    return sum;
  }

  std::string AveragedField::describe() const
  {
    const std::string head = field.origin + ": " + field.description;
    if (undefined)
      return head + "; not averaged, since it is not finite everywhere";
    const std::string size = field.kind == VolumeField::Kind::relative
                               ? format(", %.3g%% rms", 100 * root_mean_square)
                               : format(", %.4g rms", root_mean_square / 1e3);
    if (slabs.empty())
      return head + size + "; resolved in full";
    const AveragingShell &bottom = slabs.front().shell, &top = slabs.back().shell;
    return head + size +
           format("; resolved to degree %d at a radius of %.6g km and %d at %.6g km, and averaged "
                  "in depth, which drops %.2g%% of the variance",
                  bottom.degree, bottom.inner_radius / 1e3, top.degree, top.outer_radius / 1e3,
                  100 * dropped);
  }

  int degree_that_matters(const VolumeField &field,
                          const double inner_radius,
                          const double outer_radius,
                          const int most,
                          const double tolerance)
  {
    const double from = std::max(inner_radius, field.inner_radius),
                 to = std::min(outer_radius, field.outer_radius);
    if (to <= from)
      return 0;
    const LineRule rule = gauss_rule(8);
    std::vector<double> power(most + 1);
    for (std::size_t k = 0; k < rule.points.size(); ++k)
    {
      const Harmonics harmonics =
        field.on_sphere(from + (to - from) * rule.points[k], std::max(4 * most + 3, 127))
          .expand(most);
      const double unit = field.kind == VolumeField::Kind::relative ? 1
                          : field.kind == VolumeField::Kind::total
                            ? harmonics.power(0, 0)
                            : 5e3 * 5e3; // A rock's speed or density.
      for (int l = 0; l <= most; ++l)
        power[l] += rule.weights[k] * harmonics.power(l, l) / unit;
    }
    // A thin layer acts in proportion to its thickness.
    const double share = std::min(1., (to - from) * std::max(most, 4) / (2 * outer_radius));
    int degree = most;
    for (double sum = power[most]; degree > 0 && !(share * std::sqrt(sum) > tolerance);)
      sum += power[--degree];
    return degree;
  }
} // namespace globemodes
