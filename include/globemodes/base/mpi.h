#pragma once

#include <mpi.h>

#include <complex>
#include <cstddef>
#include <functional>
#include <string>
#include <type_traits>
#include <vector>

/// Thin wrappers of MPI, for the stages that do without deal.II's headers.
namespace globemodes::mpi
{
  int rank(MPI_Comm comm);
  int size(MPI_Comm comm);

  /// Sums over the ranks in place.
  void sum(double *values, std::size_t n, MPI_Comm comm);
  void sum(std::complex<double> *values, std::size_t n, MPI_Comm comm);
  double sum(double value, MPI_Comm comm);
  long sum(long value, MPI_Comm comm);
  double max(double value, MPI_Comm comm);
  double min(double value, MPI_Comm comm);

  /// Entry r is the sum of `n_local` over the ranks below r; the last entry is the total.
  std::vector<long> offsets(long n_local, MPI_Comm comm);

  /**
   * Runs `work`, which must not communicate. If it throws on any rank, every rank throws the
   * message of the lowest such rank, as an InputError or a CollectiveError, so that none is left
   * waiting.
   */
  void together(MPI_Comm comm, const std::function<void()> &work);

  /// As together(), but `work` runs on rank 0 alone.
  void on_root(MPI_Comm comm, const std::function<void()> &work);

  /// The ranks of a communicator, in groups of equal size that work side by side.
  class Groups
  {
  public:
    /// `count` must divide the number of ranks. Collective.
    Groups(MPI_Comm all, int count);
    Groups(const Groups &) = delete;
    Groups &operator=(const Groups &) = delete;
    ~Groups();

    int count() const { return size(between); }
    int index() const { return rank(between); }

    /// This rank's group; and the ranks that have its place, one in each group.
    MPI_Comm own() const { return group; }
    MPI_Comm across() const { return between; }

    /// Runs work that is collective in each group. If one group fails in it, all do.
    void together(const std::function<void()> &work) const;

  private:
    MPI_Comm group, between = MPI_COMM_SELF;
  };

  namespace internal
  {
    /// The type of `bytes` contiguous bytes, which keeps counts within an int.
    class Record
    {
    public:
      explicit Record(std::size_t bytes);
      Record(const Record &) = delete;
      Record &operator=(const Record &) = delete;
      ~Record();
      MPI_Datatype type{};
    };

    std::vector<int> displacements(const std::vector<int> &counts);
  } // namespace internal

  /// Copies rank 0's vector or string to every rank.
  template <typename Container>
  void broadcast(Container &values, MPI_Comm comm)
  {
    static_assert(std::is_trivially_copyable_v<typename Container::value_type>);
    long n = values.size();
    MPI_Bcast(&n, 1, MPI_LONG, 0, comm);
    values.resize(n);
    const internal::Record record(sizeof(typename Container::value_type));
    MPI_Bcast(values.data(), n, record.type, 0, comm);
  }

  /// The ranks' vectors, joined in the order of the ranks, on every rank.
  template <typename T>
  std::vector<T> all_gather(const std::vector<T> &local, MPI_Comm comm)
  {
    static_assert(std::is_trivially_copyable_v<T>);
    const int n = local.size();
    std::vector<int> counts(size(comm));
    MPI_Allgather(&n, 1, MPI_INT, counts.data(), 1, MPI_INT, comm);
    const std::vector<int> starts = internal::displacements(counts);
    std::vector<T> all(starts.back());
    const internal::Record record(sizeof(T));
    MPI_Allgatherv(local.data(), n, record.type, all.data(), counts.data(), starts.data(),
                   record.type, comm);
    return all;
  }

  /// Sends `outgoing[r]` to rank r. Entry r of the result came from rank r.
  template <typename T>
  std::vector<std::vector<T>> exchange(const std::vector<std::vector<T>> &outgoing, MPI_Comm comm)
  {
    static_assert(std::is_trivially_copyable_v<T>);
    const int n_ranks = size(comm);
    std::vector<int> n_out(n_ranks), n_in(n_ranks);
    std::vector<T> flat_out;
    for (int r = 0; r < n_ranks; ++r)
    {
      n_out[r] = outgoing[r].size();
      flat_out.insert(flat_out.end(), outgoing[r].begin(), outgoing[r].end());
    }
    MPI_Alltoall(n_out.data(), 1, MPI_INT, n_in.data(), 1, MPI_INT, comm);
    const std::vector<int> out_starts = internal::displacements(n_out);
    const std::vector<int> in_starts = internal::displacements(n_in);
    std::vector<T> flat_in(in_starts.back());
    const internal::Record record(sizeof(T));
    MPI_Alltoallv(flat_out.data(), n_out.data(), out_starts.data(), record.type, flat_in.data(),
                  n_in.data(), in_starts.data(), record.type, comm);
    std::vector<std::vector<T>> incoming(n_ranks);
    for (int r = 0; r < n_ranks; ++r)
      incoming[r].assign(flat_in.begin() + in_starts[r], flat_in.begin() + in_starts[r + 1]);
    return incoming;
  }
} // namespace globemodes::mpi
