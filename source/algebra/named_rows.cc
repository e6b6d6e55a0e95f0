#include <globemodes/algebra/named_rows.h>

#include <unordered_map>

namespace globemodes
{
  std::vector<int> find_names(const std::vector<std::uint64_t> &wanted,
                              const std::vector<std::uint64_t> &held,
                              MPI_Comm comm)
  {
    struct Entry
    {
      std::uint64_t name;
      long number;
    };

    // Each name has a rank that keeps its number, and answers for it.
    const int n_ranks = mpi::size(comm);
    std::vector<std::vector<Entry>> entries(n_ranks);
    long number = Layout(held.size(), comm).first();
    for (const std::uint64_t name : held)
      entries[name % n_ranks].push_back({name, number++});
    std::unordered_map<std::uint64_t, int> numbers;
    for (const std::vector<Entry> &list : mpi::exchange(entries, comm))
      for (const Entry &entry : list)
        numbers.emplace(entry.name, entry.number);

    std::vector<std::vector<std::uint64_t>> questions(n_ranks);
    for (const std::uint64_t name : wanted)
      questions[name % n_ranks].push_back(name);
    questions = mpi::exchange(questions, comm);
    std::vector<std::vector<int>> answers(n_ranks);
    for (int r = 0; r < n_ranks; ++r)
      for (const std::uint64_t name : questions[r])
        answers[r].push_back(numbers.emplace(name, -1).first->second);
    answers = mpi::exchange(answers, comm);

    std::vector<int> result, next(n_ranks);
    for (const std::uint64_t name : wanted)
      result.push_back(answers[name % n_ranks][next[name % n_ranks]++]);
    return result;
  }
} // namespace globemodes
