#pragma once

#include <globemodes/physics/term.h>

namespace globemodes
{
  /// The matrix of one cell or face, in the blocks of the FESystem.
  struct LocalMatrix
  {
    /// The global unknowns of each block. A face has those of this side, and then those beyond.
    ByField<std::vector<int>> rows;

    /// `blocks[test][trial]`; empty where the terms give nothing.
    ByField<ByField<Matrix>> blocks;
  };

  /// A meshed planet as the terms see it. It turns any of them into local matrices.
  class WeakForm
  {
  public:
    WeakForm(MixedSpace space,
             ReferenceField gravity,
             GravityApproximation approximation,
             double rotation_rate);

    const MixedSpace &space() const { return mixed_space; }

    /// This rank's cells, in their order, and the faces that it visits.
    const std::vector<Patch> &cells() const { return own_cells; }
    const std::vector<Patch> &faces() const { return own_faces; }

    /// With a rule for products of two polynomials of this degree; by default, of the elements'.
    Site site(const Patch &patch, std::optional<int> degree = {}) const;

    LocalMatrix matrix(const Site &site, const Integrand &integrand) const;
    LocalMatrix matrix(const Site &site, const Terms &terms) const
    {
      return matrix(site, Integrand(site, terms));
    }

    /// The form of the shape functions of the displacement, a row for each, with given fields.
    struct Loads
    {
      std::vector<int> rows;
      Matrix values;
    };
    Loads loads(const Site &site, const Integrand &integrand, const Samples &given) const;

  private:
    MixedSpace mixed_space;
    ReferenceField gravity;
    std::vector<Patch> own_cells, own_faces;
  };

  bool any_applies(const Terms &terms, const Patch &patch);
} // namespace globemodes
