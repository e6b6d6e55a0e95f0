// How a run saves its progress, and builds on the files of an earlier one.

#include <globemodes/app/simulation.h>
#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/stop_signals.h>
#include <globemodes/mesh/partition.h>
#include <globemodes/operators/weak_gravity.h>
#include <globemodes/output/checkpoint_file.h>
#include <globemodes/planning/stored_plan.h>

#include <utility>

namespace globemodes
{
  namespace
  {
    namespace fs = std::filesystem;

    /// Throws InputError unless the partitioned mesh is whole, and is that of the request.
    void check_partitioned_mesh(const Request &request, MPI_Comm comm)
    {
      const fs::path &file = request.parameters.mesh.partitioned_file;
      const auto compare = [&]
      {
        const PartitionHeader header = read_partition_header(file);
        if (const std::string change = first_difference(
              header.fingerprint, expected_fingerprint(file, request.parameters, Product::mesh));
            !change.empty())
          throw InputError(format("Mesh/Partitioned file: %s was made from other input: %s.",
                                  file.c_str(), change.c_str()));
      };
      mpi::on_root(comm, compare);
      std::optional<H5Reader> in;
      mpi::together(comm, [&] { in.emplace(file); });
      in->verify(comm);
    }

    /// Nothing if there is no such checkpoint. It refuses one of other input.
    std::optional<StoredPlan> checkpoint_plan(const fs::path &file, const Request &request)
    {
      const std::optional<CheckpointHeader> header = read_checkpoint_header(file);
      if (!header)
        return {};
      if (const std::string change = first_difference(
            header->origin, expected_fingerprint(file, request.parameters, Product::checkpoint));
          !change.empty())
        refuse_checkpoint(file, change);
      std::optional<StoredPlan> plan;
      reading_checkpoint([&] { plan = read_stored_plan(file, request); });
      return plan;
    }

    /// Groups may have been stopped on either side of a refinement, and then all take the finest
    /// plan. `resumes` gets a 1 for each group whose checkpoint has it.
    std::optional<StoredPlan> finest_checkpoint_plan(const fs::path &folder,
                                                     const Request &request,
                                                     std::vector<int> &resumes)
    {
      std::optional<StoredPlan> finest;
      std::vector<std::string> texts;
      for (std::size_t group = 0; group < resumes.size(); ++group)
      {
        const std::optional<StoredPlan> plan =
          checkpoint_plan(checkpoint_path(folder, group), request);
        texts.push_back(plan ? to_text(*plan) : "");
        if (plan && (!finest || plan->accuracy < finest->accuracy))
          finest = plan;
      }
      for (std::size_t group = 0; finest && group < resumes.size(); ++group)
        resumes[group] = texts[group] == to_text(*finest) ? 1 : 0;
      return finest;
    }
  } // namespace

  Simulation::Inheritance Simulation::inherit(const std::optional<fs::path> &stored_modes) const
  {
    const logging::Phase phase("model");
    if (request.mesh_is_stored())
      check_partitioned_mesh(request, all_ranks);
    std::string text;
    std::vector<int> resumes(rank_groups.count());
    const auto read = [&]
    {
      std::optional<StoredPlan> plan;
      if (stored_modes)
        plan = read_stored_plan(*stored_modes, request);
      else if (checkpoint_folder)
        plan = finest_checkpoint_plan(*checkpoint_folder, request, resumes);
      if (!plan && request.mesh_is_stored())
        plan = read_stored_plan(request.parameters.mesh.partitioned_file, request);
      text = to_text(plan.value_or(StoredPlan()));
    };
    mpi::on_root(all_ranks, read);
    mpi::broadcast(text, all_ranks);
    mpi::broadcast(resumes, all_ranks);
    return {parse_stored_plan(text, {}), resumes[rank_groups.index()] == 1};
  }

  std::string Simulation::stored_plan() const
  {
    return to_text(plan_to_store(target, plan()));
  }

  BandSolution Simulation::find_modes(BandSettings settings)
  {
    const Eigenproblem problem =
      with_light_factors(operators().eigenproblem(), settings.band.upper);
    if (!checkpoint_folder)
      return solve_band(problem, settings, rank_groups);
    const CheckpointHeader header = {
      mpi::rank(request.comm) == 0 ? fingerprint(request.parameters, Product::checkpoint) : "",
      stored_plan()};
    const bool resume = std::exchange(plan_to_resume, "") == header.plan;
    const fs::path path = checkpoint_path(*checkpoint_folder, rank_groups.index());
    const stop_signals::Deferral deferral;
    std::unique_ptr<CheckpointFile> file;
    rank_groups.together(
      [&]
      {
        file = std::make_unique<CheckpointFile>(path, header, operators(),
                                                used.output.checkpoint_interval_seconds, resume,
                                                settings.project_only);
      });
    settings.checkpoints = file.get();
    if (resume && !file->state)
      settings.earlier = [&](const Interval &window) { return file->start_vectors(window); };
    BandSolution solution = solve_band(problem, settings, rank_groups);
    if (mpi::max(stop_signals::requested() ? 1 : 0, all_ranks) > 0)
      throw CollectiveError(stop_signals::message());
    return solution;
  }
} // namespace globemodes
