#pragma once

#include <globemodes/coupling/coupling.h>
#include <globemodes/gravity/reference_field.h>
#include <globemodes/radial/singlets.h>

namespace globemodes::coupling
{
  /// The changes to the material and to gravity, on a product rule of radii and rays. All is in SI.
  class Heterogeneity
  {
  public:
    /// The rule integrates them against any two modes up to this degree. Throws InputError.
    Heterogeneity(const RadialModel &model, const CouplingSettings &settings, int mode_degree);

    const std::vector<RadialPoint> &radii() const { return points; }
    const std::vector<SingletRay> &rays() const { return all_rays; }

    /// The solid angle of each ray.
    const std::vector<double> &ray_weights() const { return weights; }

    /// For each ray, the material at one of the radii; empty if it is the radial model's.
    std::vector<MaterialPoint> material(int point) const;

    /// The radial model's material, on one ray.
    MaterialPoint reference(int layer, double radius, int ray) const;

    bool changes_gravity() const { return density_changes.size() > 0 || centrifugal != 0; }

    /// For each ray, the change of gravity. `point` is the one of the radii that gives the density.
    std::vector<GravityPoint> gravity_change(double radius, std::optional<int> point) const;

  private:
    void expand_fields(int most);
    void make_rays(int mode_degree);
    void expand_density();

    /// The weights with which the densities at the radii add up to the potential, and to its slope.
    std::array<std::vector<double>, 2> potential_weights(double radius, int l) const;

    const RadialModel &model;
    const CouplingSettings &settings;
    double centrifugal = 0;
    std::vector<RadialPoint> points;
    std::vector<SingletRay> all_rays;
    std::vector<double> weights;

    /// For each radius, the fields of the perturbation; and the highest degree that matters in
    /// them.
    std::vector<std::array<std::optional<Harmonics>, 3>> fields;
    int degree = 0;

    /// A row for each harmonic, and a column for each radius. Empty unless it changes gravity.
    Matrix density_changes;
  };
} // namespace globemodes::coupling
