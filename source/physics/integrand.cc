#include <globemodes/physics/term.h>

#include <cassert>

namespace globemodes
{
  Integrand::Integrand(const Site &site, const Terms &terms)
    : weights(site.sides[0].weight)
  {
    factors.reserve(80 * weights.size());
    for (const Term &term : terms)
    {
      assert(term.op == terms[0].op);
      mirror = term.op == Operator::coriolis ? -1 : 1;
      if (term.applies_to(site.patch))
        for (point = 0; point < site.size(); ++point)
          term.integrand(site.point(point), *this);
    }
    prune();
    if (site.patch.scales_pressure)
      for (int side = 0; side < 2; ++side)
        scale_pressure(site.sides[side].material, side);
  }

  // With p = rho q, the slot of the value takes over a part of each derivative's: grad p is
  // rho grad q + q grad rho.
  void Integrand::scale_pressure(const std::vector<MaterialPoint> &material, const int side)
  {
    const int value = Slot{Field::pressure, 0, Slot::value, side}.index(),
              first = value - Slot::value;
    const auto is_scaled = [&](const int slot) { return slot >= first && slot <= value; };
    if (std::none_of(&used[first], &used[value + 1], [](const bool flag) { return flag; }))
      return;

    const Integrand plain = *this;
    places = {};
    pairs.clear();
    factors.clear();
    for (point = 0; point < static_cast<int>(weights.size()); ++point)
    {
      const auto scaled = [&](const int slot)
      {
        Quantity result =
          (is_scaled(slot) ? material[point].density : 1) * Quantity(Slot::of(slot));
        if (is_scaled(slot) && slot != value)
          result.add(material[point].density_gradient[slot - first], Slot::of(value));
        return result;
      };
      for (const auto &[a, b] : plain.pairs)
        if (const double *given = plain.find(a, b))
          add((a == b ? 1 : 2) * given[point], scaled(a), scaled(b));
    }
    prune();
  }

  Integrand Integrand::change(const Site &from,
                              const Site &to,
                              const Terms &terms,
                              const double step)
  {
    assert(from.size() == to.size() && step > 0);
    Site moved = from;
    const auto move = [&](auto &value, const auto &target) { value += step * (target - value); };
    const auto move_all = [&](auto &values, const auto &targets)
    {
      for (std::size_t i = 0; i < values.size(); ++i)
        move(values[i], targets[i]);
    };
    for (int side = 0; side < 2; ++side)
      for (std::size_t q = 0; q < from.sides[side].material.size(); ++q)
      {
        MaterialPoint &material = moved.sides[side].material[q];
        const MaterialPoint &target = to.sides[side].material[q];
        move(material.density, target.density);
        move(material.density_gradient, target.density_gradient);
        move(material.creep.time, target.creep.time);
        move(material.lateral_inverse_q_kappa, target.lateral_inverse_q_kappa);
        move(material.lateral_inverse_q_mu, target.lateral_inverse_q_mu);
        for (int i = 0; i < 6; ++i)
          move_all(material.stiffness.voigt[i], target.stiffness.voigt[i]);
      }
    CellPoints &points = moved.sides[0];
    move_all(points.position, to.sides[0].position);
    move_all(points.normal, to.sides[0].normal);
    move_all(points.weight, to.sides[0].weight);
    move_all(moved.ocean_masses, to.ocean_masses);
    bool is_deformed = points.weight != from.sides[0].weight;
    for (int q = 0; q < from.size(); ++q)
    {
      move(moved.gravity[q].g, to.gravity[q].g);
      move_all(moved.gravity[q].gradient, to.gravity[q].gradient);
      move(moved.gravity[q].stress.load, to.gravity[q].stress.load);
      move_all(moved.gravity[q].stress.rest, to.gravity[q].stress.rest);
      move_all(points.inverse_jacobian[q], to.sides[0].inverse_jacobian[q]);
      for (int d = 0; d < 3 && !is_deformed; ++d)
        is_deformed =
          norm(points.inverse_jacobian[q][d] - from.sides[0].inverse_jacobian[q][d]) > 0;
    }

    Integrand result(moved, terms), before(from, terms);
    if (is_deformed)
      result = result.pulled_back(points, from.sides[0]);
    for (const auto &[a, b] : before.pairs)
    {
      double *factors = result.factors_of(a, b);
      std::transform(factors, factors + from.size(), before.factors_of(a, b), factors,
                     std::minus());
    }
    for (double &factor : result.factors)
      factor /= step;
    result.prune();
    return result;
  }

  inline double *Integrand::factors_of(const int a, const int b)
  {
    short &place = places[a][b];
    if (place == 0)
    {
      pairs.push_back({a, b});
      place = pairs.size();
      factors.resize(factors.size() + weights.size());
    }
    return &factors[(place - 1) * weights.size()];
  }

  Integrand Integrand::pulled_back(const CellPoints &own, const CellPoints &other) const
  {
    // Column 4 i + j holds the part of the other's derivative j in the own derivative i.
    const int n = weights.size();
    Matrix chain(n, 16);
    for (int q = 0; q < n; ++q)
    {
      const Matrix3 &rows = other.inverse_jacobian[q];
      for (int d = 0; d < 3; ++d)
      {
        const Vector3 tangent = cross(rows[(d + 1) % 3], rows[(d + 2) % 3]) / determinant(rows);
        for (int i = 0; i < 9; ++i)
          chain(q, i / 3 * 4 + i % 3) += own.inverse_jacobian[q][d][i / 3] * tangent[i % 3];
      }
      chain(q, 5 * Slot::value) = 1;
    }

    Integrand result(Site{{}, {other, {}}, {}, {}}, {});
    result.mirror = mirror;
    for (const auto &[a, b] : pairs)
      for (int k = 0; k < 16 && find(a, b) != nullptr; ++k)
      {
        const int i = a - a % 4 + k / 4, j = b - b % 4 + k % 4;
        if ((i % 4 == Slot::value) != (a % 4 == Slot::value) ||
            (j % 4 == Slot::value) != (b % 4 == Slot::value))
          continue;
        const double share = (a == b ? 0.5 : 1) * ((i >= j ? 1 : 0) + (i <= j ? mirror : 0)),
                     *given = find(a, b), *of_a = chain.column(a % 4 * 4 + i % 4),
                     *of_b = chain.column(b % 4 * 4 + j % 4);
        double *sums = result.factors_of(std::max(i, j), std::min(i, j));
        for (int q = 0; q < n; ++q)
          sums[q] += share * given[q] * of_a[q] * of_b[q];
      }
    for (std::size_t k = 0; k < result.factors.size(); ++k)
      result.factors[k] *= weights[k % n] / other.weight[k % n];
    return result;
  }

  void Integrand::prune()
  {
    used = {};
    for (const auto &[a, b] : pairs)
      if (const double *first = find(a, b); first != nullptr)
      {
        if (std::all_of(first, first + weights.size(), [](const double f) { return f == 0; }))
          places[a][b] = 0;
        else
          used[a] = used[b] = true;
      }
  }

  const double *Integrand::find(const int a, const int b) const
  {
    const int place = places[std::max(a, b)][std::min(a, b)];
    return place == 0 ? nullptr : &factors[(place - 1) * weights.size()];
  }

  void Integrand::add(const double factor, const Quantity &a, const Quantity &b)
  {
    for (const auto &[i, of_a] : a)
      for (const auto &[j, of_b] : b)
        factors_of(std::max(i, j), std::min(i, j))[point] +=
          factor * of_a * of_b * ((i >= j ? 0.5 : 0) + (i <= j ? 0.5 * mirror : 0));
  }

  void Integrand::add(const double factor, const VectorQuantity &a, const VectorQuantity &b)
  {
    for (int i = 0; i < 3; ++i)
      add(factor, a[i], b[i]);
  }

  double Integrand::factor(const int q, const Slot &a, const Slot &b) const
  {
    const double *all = find(a.index(), b.index());
    return all == nullptr ? 0 : (a.index() < b.index() ? mirror : 1) * all[q];
  }

  PointFactors Integrand::factors_between(Slot test, Slot trial) const
  {
    PointFactors result;
    for (test.derivative = 0; test.derivative < 4; ++test.derivative)
      for (trial.derivative = 0; trial.derivative < 4; ++trial.derivative)
        if (const double *all = find(test.index(), trial.index()))
        {
          std::vector<double> &values = result[test.derivative][trial.derivative];
          values.assign(all, all + weights.size());
          if (test.index() < trial.index() && mirror < 0)
            std::transform(values.begin(), values.end(), values.begin(), std::negate());
        }
    return result;
  }

  Matrix Integrand::loads(const Slot &slot, const Samples &trial) const
  {
    const int n_points = weights.size();
    std::vector<double> weighted(n_points);
    Matrix result;
    for (const auto &[b, of_trial] : trial)
    {
      const double *all = find(slot.index(), b.index());
      if (all == nullptr)
        continue;
      assert(of_trial->rows() == n_points);
      if (result.size() == 0)
        result = Matrix(n_points, of_trial->columns());
      const double sign = slot.index() < b.index() ? mirror : 1;
      for (int q = 0; q < n_points; ++q)
        weighted[q] = sign * weights[q] * all[q];
      for (int j = 0; j < result.columns(); ++j)
      {
        const double *w = weighted.data(), *values = of_trial->column(j);
        double *load = result.column(j);
#pragma omp simd
        for (int q = 0; q < n_points; ++q)
          load[q] += w[q] * values[q];
      }
    }
    return result;
  }

  // The work of the loads is a product of matrices.
  void Integrand::integrate(const Samples &test, const Samples &trial, Matrix &sum) const
  {
    for (const auto &[a, of_test] : test)
      if (const Matrix work = loads(a, trial); work.size() > 0)
      {
        if (sum.size() == 0)
          sum = Matrix(of_test->columns(), work.columns());
        assert(sum.rows() == of_test->columns() && sum.columns() == work.columns());
        gemm('T', 'N', sum.rows(), sum.columns(), work.rows(), 1., of_test->data(), of_test->rows(),
             work.data(), work.rows(), 1., sum.data(), sum.rows());
      }
  }
} // namespace globemodes
