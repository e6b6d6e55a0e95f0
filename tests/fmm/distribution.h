#pragma once

#include <support/world.h>

#include <globemodes/base/dense.h>
#include <globemodes/base/mpi.h>

#include <cmath>
#include <random>
#include <vector>

namespace globemodes::testing
{
  /// This rank's random share of some items. Of three or more ranks, the first gets nothing.
  class Share
  {
  public:
    explicit Share(const int n_items)
    {
      const int n_ranks = mpi::size(world()), rank = mpi::rank(world());
      std::mt19937 generator(n_items);
      std::uniform_int_distribution<int> owner(n_ranks > 2 ? 1 : 0, n_ranks - 1);
      for (int i = n_items - 1; i >= 0; --i)
        if (owner(generator) == rank)
          items.push_back(i);
    }

    template <typename Item>
    std::vector<Item> of(const std::vector<Item> &all) const
    {
      std::vector<Item> own;
      for (const int i : items)
        own.push_back(all[i]);
      return own;
    }

    Matrix of(const Matrix &all, const int rows_per_item = 1) const
    {
      Matrix own(items.size() * rows_per_item, all.columns());
      for (std::size_t k = 0; k < items.size(); ++k)
        own.set_block(k * rows_per_item, 0,
                      all.block(items[k] * rows_per_item, 0, rows_per_item, all.columns()));
      return own;
    }

  private:
    std::vector<int> items;
  };

  inline double frobenius_norm(const Matrix &a)
  {
    double sum = 0;
    for (std::size_t i = 0; i < a.size(); ++i)
      sum += a.data()[i] * a.data()[i];
    return std::sqrt(sum);
  }

  /// |a - b| / |b|, and 0 if both are empty.
  inline double relative_difference(Matrix a, const Matrix &b)
  {
    a.add(-1, b);
    return b.size() + a.size() == 0 ? 0 : frobenius_norm(a) / frobenius_norm(b);
  }

  /// How far x^T y is from symmetric, for blocks distributed over `comm`.
  inline double asymmetry(const Matrix &x, const Matrix &y, MPI_Comm comm)
  {
    Matrix products = adjoint_product(x, y);
    mpi::sum(products.data(), products.size(), comm);
    return relative_difference(products.adjoint(), products);
  }
} // namespace globemodes::testing
