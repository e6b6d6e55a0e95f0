#include <globemodes/base/spherical_harmonics.h>
#include <globemodes/modes/multipoles.h>

namespace globemodes
{
  // The harmonics are interpolated on the elements of the potential. The pressure of a fluid at
  // rest can then balance them exactly, as it must for a slow tide.
  Matrix harmonic_pulls(const ModeOperators &operators, const int highest_degree)
  {
    const HighOrderPerturbation &field = *operators.perturbation();
    const std::vector<NodeMap::Place> &places = field.newton().nodes().places();
    Matrix values(places.size(), (highest_degree + 1) * (highest_degree + 1));
    SphericalHarmonics harmonics(highest_degree);
    CellPoints points;
    for (int row = 0; row < values.rows(); ++row)
    {
      if (points.set == nullptr || points.cell != places[row].cell)
        points = operators.body().cell_nodes(places[row].cell, field.newton().degree());
      const Vector3 &x = points.position[places[row].node];
      harmonics.evaluate(x);
      for (int l = 0; l <= highest_degree; ++l)
        for (int m = -l; m <= l; ++m)
          values(row, l * (l + 1) + m) = std::pow(norm(x), l) * harmonics.value(l, m);
    }
    return field.pull(values);
  }
} // namespace globemodes
