#include <globemodes/base/error.h>
#include <globemodes/base/mpi.h>

#include <algorithm>
#include <new>
#include <numeric>

namespace globemodes::mpi
{
  int rank(MPI_Comm comm)
  {
    int value = 0;
    MPI_Comm_rank(comm, &value);
    return value;
  }

  int size(MPI_Comm comm)
  {
    int value = 0;
    MPI_Comm_size(comm, &value);
    return value;
  }

  void sum(double *values, const std::size_t n, MPI_Comm comm)
  {
    constexpr std::size_t chunk = std::size_t(1) << 26;
    for (std::size_t start = 0; start < n; start += chunk)
      MPI_Allreduce(MPI_IN_PLACE, values + start, std::min(chunk, n - start), MPI_DOUBLE, MPI_SUM,
                    comm);
  }

  void sum(std::complex<double> *values, const std::size_t n, MPI_Comm comm)
  {
    sum(reinterpret_cast<double *>(values), 2 * n, comm);
  }

  double sum(double value, MPI_Comm comm)
  {
    sum(&value, 1, comm);
    return value;
  }

  long sum(long value, MPI_Comm comm)
  {
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_LONG, MPI_SUM, comm);
    return value;
  }

  double max(double value, MPI_Comm comm)
  {
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, comm);
    return value;
  }

  double min(const double value, MPI_Comm comm)
  {
    return -max(-value, comm);
  }

  std::vector<long> offsets(const long n_local, MPI_Comm comm)
  {
    std::vector<long> result(size(comm) + 1);
    MPI_Allgather(&n_local, 1, MPI_LONG, result.data() + 1, 1, MPI_LONG, comm);
    std::partial_sum(result.begin(), result.end(), result.begin());
    return result;
  }

  void together(MPI_Comm comm, const std::function<void()> &work)
  {
    // The first character of a failure tells its kind.
    std::string failure;
    try
    {
      work();
    }
    catch (const InputError &error)
    {
      failure = std::string("i") + error.what();
    }
    catch (const std::bad_alloc &)
    {
      failure = "cout of memory";
    }
    catch (const std::exception &error)
    {
      failure = std::string("c") + error.what();
    }

    int first = failure.empty() ? size(comm) : rank(comm);
    MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, comm);
    if (first == size(comm))
      return;
    int length = failure.size();
    MPI_Bcast(&length, 1, MPI_INT, first, comm);
    failure.resize(length);
    MPI_Bcast(failure.data(), length, MPI_CHAR, first, comm);
    if (failure[0] == 'i')
      throw InputError(failure.substr(1));
    throw CollectiveError(failure.substr(1));
  }

  void on_root(MPI_Comm comm, const std::function<void()> &work)
  {
    together(comm,
             [&]
             {
               if (rank(comm) == 0)
                 work();
             });
  }

  Groups::Groups(MPI_Comm all, const int count)
    : group(all)
  {
    if (count == 1)
      return;
    const int members = size(all) / count;
    MPI_Comm_split(all, rank(all) / members, rank(all), &group);
    MPI_Comm_split(all, rank(all) % members, rank(all), &between);
  }

  Groups::~Groups()
  {
    if (between == MPI_COMM_SELF)
      return;
    MPI_Comm_free(&group);
    MPI_Comm_free(&between);
  }

  // Any other exception may be one rank's alone, and must end the job.
  void Groups::together(const std::function<void()> &work) const
  {
    std::exception_ptr failure;
    try
    {
      work();
    }
    catch (const InputError &)
    {
      failure = std::current_exception();
    }
    catch (const CollectiveError &)
    {
      failure = std::current_exception();
    }
    mpi::together(between,
                  [&]
                  {
                    if (failure)
                      std::rethrow_exception(failure);
                  });
  }

  namespace internal
  {
    Record::Record(const std::size_t bytes)
    {
      MPI_Type_contiguous(bytes, MPI_BYTE, &type);
      MPI_Type_commit(&type);
    }

    Record::~Record()
    {
      MPI_Type_free(&type);
    }

    std::vector<int> displacements(const std::vector<int> &counts)
    {
      std::vector<int> result(counts.size() + 1);
      std::partial_sum(counts.begin(), counts.end(), result.begin() + 1);
      return result;
    }
  } // namespace internal
} // namespace globemodes::mpi
