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
  }

  Integrand Integrand::change(const Site &from,
                              const Site &to,
                              const Terms &terms,
                              const double step)
  {
    assert(from.size() == to.size() && step > 0);
    Site moved = from;
    const auto move = [&](auto &value, const auto &target) { value += step * (target - value); };
    for (int q = 0; q < from.size(); ++q)
    {
      MaterialPoint &material = moved.sides[0].material[q];
      const MaterialPoint &target = to.sides[0].material[q];
      move(material.density, target.density);
      move(material.density_gradient, target.density_gradient);
      for (int i = 0; i < 36; ++i)
        move(material.stiffness.voigt[i / 6][i % 6], target.stiffness.voigt[i / 6][i % 6]);
      move(moved.gravity[q].g, to.gravity[q].g);
      for (int i = 0; i < 3; ++i)
        move(moved.gravity[q].gradient[i], to.gravity[q].gradient[i]);
    }

    Integrand result(moved, terms), before(from, terms);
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

  // The trial functions put a load on each slot of the test functions, such as a stress on a
  // strain. The work of those loads is a product of matrices.
  void Integrand::integrate(const Samples &test, const Samples &trial, Matrix &sum) const
  {
    const int n_points = weights.size();
    std::vector<double> weighted(n_points);
    for (const auto &[a, of_test] : test)
    {
      Matrix loads;
      for (const auto &[b, of_trial] : trial)
      {
        const double *all = find(a.index(), b.index());
        if (all == nullptr)
          continue;
        assert(of_test->rows() == n_points && of_trial->rows() == n_points);
        if (loads.size() == 0)
          loads = Matrix(n_points, of_trial->columns());
        const double sign = a.index() < b.index() ? mirror : 1;
        for (int q = 0; q < n_points; ++q)
          weighted[q] = sign * weights[q] * all[q];
        for (int j = 0; j < loads.columns(); ++j)
        {
          const double *w = weighted.data(), *values = of_trial->column(j);
          double *load = loads.column(j);
#pragma omp simd
          for (int q = 0; q < n_points; ++q)
            load[q] += w[q] * values[q];
        }
      }
      if (loads.size() == 0)
        continue;
      if (sum.size() == 0)
        sum = Matrix(of_test->columns(), loads.columns());
      assert(sum.rows() == of_test->columns() && sum.columns() == loads.columns());
      gemm('T', 'N', sum.rows(), sum.columns(), n_points, 1., of_test->data(), n_points,
           loads.data(), n_points, 1., sum.data(), sum.rows());
    }
  }
} // namespace globemodes
