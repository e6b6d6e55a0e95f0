#pragma once

#include <mpi.h>

#include <algorithm>
#include <complex>
#include <cstddef>
#include <functional>
#include <string>
#include <type_traits>
#include <vector>

/// Thin wrappers of MPI, for the stages that do without deal.II's headers.
namespace globemodes::mpi
{
  /**
   * MPI, PETSc and MUMPS count in ints, so nothing longer than this goes to them in one piece.
   * Tests lower it.
   */
  inline std::size_t longest_piece = std::size_t(1) << 30;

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

    /// Memory of any length.
    struct Bytes
    {
      void *data;
      std::size_t size;
    };

    template <typename Container>
    Bytes bytes_of(const Container &values)
    {
      using T = typename Container::value_type;
      static_assert(std::is_trivially_copyable_v<T>);
      return {const_cast<T *>(values.data()), values.size() * sizeof(T)};
    }

    void broadcast(const Bytes &bytes, int root, MPI_Comm comm);

    /// Fills in the other ranks' parts, which lie between these offsets.
    void all_gather(void *all, const std::vector<long> &starts, MPI_Comm comm);

    /// With an entry for each rank.
    void exchange(const std::vector<Bytes> &outgoing,
                  const std::vector<Bytes> &incoming,
                  MPI_Comm comm);
  } // namespace internal

  /// Copies rank 0's vector or string to every rank.
  template <typename Container>
  void broadcast(Container &values, MPI_Comm comm)
  {
    long n = values.size();
    MPI_Bcast(&n, 1, MPI_LONG, 0, comm);
    values.resize(n);
    internal::broadcast(internal::bytes_of(values), 0, comm);
  }

  /// The ranks' vectors, joined in the order of the ranks, on every rank.
  template <typename T>
  std::vector<T> all_gather(const std::vector<T> &local, MPI_Comm comm)
  {
    const std::vector<long> starts = offsets(internal::bytes_of(local).size, comm);
    std::vector<T> all(starts.back() / sizeof(T));
    std::copy(local.begin(), local.end(), all.begin() + starts[rank(comm)] / sizeof(T));
    internal::all_gather(all.data(), starts, comm);
    return all;
  }

  /// Sends `outgoing[r]` to rank r. Entry r of the result came from rank r.
  template <typename T>
  std::vector<std::vector<T>> exchange(const std::vector<std::vector<T>> &outgoing, MPI_Comm comm)
  {
    std::vector<long> n_out, n_in(size(comm));
    std::vector<internal::Bytes> sent, received;
    for (const std::vector<T> &values : outgoing)
    {
      n_out.push_back(values.size());
      sent.push_back(internal::bytes_of(values));
    }
    MPI_Alltoall(n_out.data(), 1, MPI_LONG, n_in.data(), 1, MPI_LONG, comm);
    std::vector<std::vector<T>> incoming(n_in.size());
    for (std::size_t r = 0; r < incoming.size(); ++r)
    {
      incoming[r].resize(n_in[r]);
      received.push_back(internal::bytes_of(incoming[r]));
    }
    internal::exchange(sent, received, comm);
    return incoming;
  }
} // namespace globemodes::mpi
