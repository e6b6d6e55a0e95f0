#pragma once

#include "element.h"

namespace globemodes::radial
{
  /// The fields of a vector of a chain of elements, in SI.
  class Eigenfunction
  {
  public:
    /// Each element's layout and first unknown.
    using Layouts = std::vector<std::pair<Layout, int>>;

    static std::shared_ptr<const Layouts> layouts_of(
      const std::vector<const ElementMatrices *> &chain);

    /// A scaled displacement of 1 stands for `amplitude`.
    Eigenfunction(const ScaledPlanet &planet,
                  std::shared_ptr<const Layouts> all,
                  std::vector<double> x,
                  double amplitude);

    RadialValues operator()(int layer, double radius) const;

  private:
    std::shared_ptr<const RadialModel> model;
    Units units;
    bool scales_pressure;
    double amplitude;
    std::shared_ptr<const Layouts> layouts;
    std::shared_ptr<const std::vector<double>> x;
  };
} // namespace globemodes::radial
