#pragma once

#include <globemodes/coupling/splitting.h>

namespace globemodes::coupling
{
  /// From a block in mHz between the real singlets of two multiplets. The degrees are those whose
  /// sum with la and lb has this parity.
  std::vector<SplittingFunction::Coefficient> coefficients_of(const Matrix &block, bool odd);

  /// The reverse for one multiplet of degree l: its elastic and its anelastic block.
  std::array<Matrix, 2> blocks_of(const SplittingFunction &function, int l);

  /// The modes in the basis that is nearest to the singlets; empty if they do not span those.
  ComplexMatrix to_singlets(const Projection &modes);

  /// The modes that are wanted and then those beside them, in their multiplets.
  ModeSet with_those_beside(const CoupledModes &modes);

  /// The whole multiplets, in groups that are mixed with each other. Some groups are empty.
  std::vector<std::vector<Multiplet>> clusters_of(const ModeSet &set,
                                                  const std::vector<RadialMode> &radial);
} // namespace globemodes::coupling
