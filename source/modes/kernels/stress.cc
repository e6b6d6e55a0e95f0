#include "stress.h"

namespace globemodes::kernels
{
  std::vector<VectorFields> through_stress(const Subject &subject)
  {
    const Terms &all = subject.terms.at(0), own = {terms::shear_stress};
    if (std::none_of(all.begin(), all.end(),
                     [&](const Term &term)
                     { return term.integrand.target_type() == own[0].integrand.target_type(); }))
      return {};

    const Body &body = subject.operators.body();
    const int degree = subject.operators.unknowns().degree();
    const auto factors = [&](const int cell)
    {
      Site site = {subject.form.cells()[cell], {body.cell_nodes(cell, degree), {}}, {}, {}};
      site.sides[0].weight.assign(site.size(), 1);
      site.gravity.resize(site.size());
      const ModeEnergy energy(subject, site);
      const auto under = [&](const StressPoint &stress)
      {
        for (GravityPoint &point : site.gravity)
          point.stress = stress;
        return energy.of({site, own});
      };
      StressFactors result;
      for (int i = 0; i < 3; ++i)
      {
        StressPoint loaded;
        loaded.load[i] = 1;
        result.of_load[i] = under(loaded);
        for (int j = 0; j <= i; ++j)
        {
          StressPoint stressed;
          stressed.rest[i][j] += 0.5;
          stressed.rest[j][i] += 0.5;
          result.of_rest[j][i] = result.of_rest[i][j] = under(stressed);
        }
      }
      return result;
    };
    return adjoint_of_prestress(body, degree, subject.pairs.size(), factors);
  }
} // namespace globemodes::kernels
