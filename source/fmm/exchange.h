#pragma once

#include <globemodes/base/dense.h>

#include <mpi.h>

#include <vector>

namespace globemodes::fmm
{
  /// A fixed pattern in which ranks send each other rows, or columns, of their matrices.
  class Exchange
  {
  public:
    Exchange() = default;

    /**
     * The local items `outgoing[r]` go to rank r. Items arrive in the order of their senders,
     * then of these lists.
     */
    Exchange(const std::vector<std::vector<int>> &outgoing, MPI_Comm comm);

    int n_received() const { return receive_starts.back(); }

    /**
     * Sends rows of `source`, from `first_column` on for as many columns as `target` has. Item i
     * arrives in row `target_rows[i]`. The two matrices may be the same.
     */
    void send_rows(const Matrix &source,
                   int first_column,
                   Matrix &target,
                   const std::vector<int> &target_rows) const;

    /// The reverse of send_rows(): the rows return from `target` to where they came from.
    void return_rows(Matrix &source,
                     int first_column,
                     const Matrix &target,
                     const std::vector<int> &target_rows) const;

    /// Sends columns of `matrix`; those that arrive become its last columns.
    void send_columns(Matrix &matrix) const;

  private:
    /// Moves items of `length` numbers each, forwards or back.
    void transfer(const double *from, double *to, int length, bool forwards) const;

    MPI_Comm comm = MPI_COMM_NULL;
    std::vector<int> sent;
    std::vector<int> send_counts, send_starts, receive_counts, receive_starts;
  };

  /// The `n` numbers from `first` on.
  std::vector<int> consecutive(int first, int n);

  /// Throws on every rank unless `block` has `n_rows` rows, and the same columns on all ranks.
  void check_block(const Matrix &block, int n_rows, MPI_Comm comm);

  /// The width of the equal groups, of at most `limit` each, into which columns are best cut.
  int group_width(int n_columns, int limit);
} // namespace globemodes::fmm
