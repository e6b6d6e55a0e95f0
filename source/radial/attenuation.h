#pragma once

#include <globemodes/radial/singlets.h>

namespace globemodes::radial
{
  /// The 1/Q of modes, from the shares of their energy in compression and in shear.
  class Dissipation
  {
  public:
    /// For the modes of the band up to this degree.
    Dissipation(const RadialModel &model, const RadialSettings &settings, int degree);

    /// The mode must have its eigenfunction.
    double operator()(const RadialMode &mode) const;

  private:
    std::vector<RadialPoint> points;
    std::vector<RadialProperties> material;
    std::vector<double> gravity;
  };

  /// The modes of a model whose moduli depend on the frequency.
  std::vector<RadialMode> dispersive_modes(const RadialModel &model,
                                           const RadialSettings &settings);
} // namespace globemodes::radial
