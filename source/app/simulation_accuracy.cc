// How a run goes on to finer meshes until its estimates meet Spectrum/Accuracy.

#include <globemodes/app/simulation.h>
#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/text.h>
#include <globemodes/modes/earlier_modes.h>
#include <globemodes/planet/radial_input.h>
#include <globemodes/planning/band_choice.h>
#include <globemodes/planning/finer_discretization.h>

#include <algorithm>
#include <utility>

namespace globemodes
{
  namespace
  {
    /// A step aims at this share of the accuracy, so that it does not miss narrowly.
    constexpr double aim = 0.7;

    /// The errors are taken to follow a power of their forecast, within these bounds.
    constexpr double lowest_power = 0.7, highest_power = 2;

    /// Refining is given up once so many times the unknowns have not taken the errors to this
    /// share.
    constexpr double futile_growth = 1.6, least_gain = 0.8;

    /// Zero for a rigid motion, of which Spectrum/Accuracy does not speak.
    double relative_error(const Mode &mode)
    {
      return mode.kind == ModeKind::rigid || mode.frequency_mhz <= 0
               ? 0
               : mode.error_mhz.value_or(0) / mode.frequency_mhz;
    }

    /// What the solve on one mesh has reached.
    struct Attempt
    {
      Attempt(const ModeSet &set, const Discretization &discretization)
        : n_unknowns(discretization.n_unknowns)
        , planned(planned_error(discretization.plan))
      {
        for (const Mode &mode : set.modes)
        {
          worst = std::max(worst, relative_error(mode));
          if (mode.kind == ModeKind::seismic)
            seismic.push_back(relative_error(mode));
        }
      }

      double worst_of_gravest(const std::size_t n) const
      {
        const auto end = seismic.begin() + std::min(n, seismic.size());
        return end == seismic.begin() ? 0 : *std::max_element(seismic.begin(), end);
      }

      /// A finer mesh may bring further modes into the band, which hide what the others have
      /// gained.
      bool improves_on(const Attempt &earlier, const double accuracy) const
      {
        const std::size_t n = earlier.seismic.size();
        return worst < least_gain * earlier.worst ||
               (earlier.worst_of_gravest(n) > accuracy &&
                worst_of_gravest(n) < least_gain * earlier.worst_of_gravest(n));
      }

      long n_unknowns;
      double planned, worst = 0;
      std::vector<double> seismic;
    };

    /// The share of its forecast error that the next mesh should have.
    double gain_needed(const Attempt &last, const Attempt &before, const double accuracy)
    {
      const double power = last.planned < before.planned
                             ? std::clamp(std::log(last.worst / before.worst) /
                                            std::log(last.planned / before.planned),
                                          lowest_power, highest_power)
                             : 1;
      return std::pow(aim * accuracy / last.worst, 1 / power);
    }

    std::string futility(const Attempt &earlier,
                         const Attempt &last,
                         const Request &request,
                         const Planet &planet)
    {
      std::string text = format("refining does not help, for they were %.1e with %.0f%% of the "
                                "unknowns",
                                earlier.worst, 100. * earlier.n_unknowns / last.n_unknowns);
      if (!request.mesh_is_automatic() && !request.surface_cells_are_automatic())
        text += "; only the degree was raised, and smaller cells may do better";
      if (planet.ocean_is_load())
        text += "; Model/Ocean = meshed would take away the error of the ocean's load";
      return text;
    }

    /// The first few multiplets that miss the accuracy.
    std::string names_of_misses(const ModeSet &set, const double accuracy)
    {
      constexpr std::size_t most_named = 6;
      std::vector<std::string> names;
      for (const Mode &mode : set.modes)
        if (const std::string &name = mode.label.label;
            relative_error(mode) > accuracy && !name.empty() && names.size() < most_named &&
            std::count(names.begin(), names.end(), name) == 0)
          names.push_back(name);
      return names.empty() ? "" : ", for " + join(names, ", ");
    }

    void print_resolved_band(const ModeSet &set, const double accuracy)
    {
      const auto first_miss =
        std::find_if(set.modes.begin(), set.modes.end(),
                     [&](const Mode &mode) { return relative_error(mode) > accuracy; });
      logging::info(first_miss == set.modes.end()
                      ? format("The mesh resolves the whole band to %g", accuracy)
                      : format("The first mode that the mesh does not resolve to %g is at %.4g mHz",
                               accuracy, first_miss->frequency_mhz));
    }

    /// Whether `work` ran out of memory. A failure of one rank among several still ends the job.
    bool runs_out_of_memory(const std::function<void()> &work, MPI_Comm comm)
    {
      try
      {
        work();
        return false;
      }
      catch (const CollectiveError &error)
      {
        if (std::string(error.what()).rfind("out of memory", 0) != 0)
          throw;
      }
      catch (const std::bad_alloc &)
      {
        if (mpi::size(comm) > 1)
          throw;
      }
      return true;
    }
  } // namespace

  std::string Simulation::refine(const double gain, ModeSet &set)
  {
    FinerPlan finer = finer_plan(request, target, *discretization, gain);
    if (!finer.plan)
      return finer.obstacle;

    EarlierModes earlier(operators(), std::exchange(set, ModeSet()));
    std::vector<RadialMode> earlier_radial = radial;
    const Parameters earlier_parameters = used;
    assembled.reset();
    std::unique_ptr<Discretization> coarser = std::move(discretization);
    const bool failed = runs_out_of_memory(
      [&, &plan = *finer.plan]
      {
        discretization = std::make_unique<Discretization>(
          finer_discretization(request, target.planet, *coarser, std::move(plan)));
        renew_forecast();
        for (const std::string &line : description())
          logging::info(line);
        set = solve_under_stress(&earlier);
      },
      all_ranks);
    if (!failed && set.n_unconverged == 0)
      return "";

    assembled.reset();
    discretization = std::move(coarser);
    radial = std::move(earlier_radial);
    used = earlier_parameters;
    set = std::move(earlier).modes();
    logging::info("The modes of the mesh before are kept");
    return failed ? "the solve on a finer mesh ran out of memory"
                  : "the solve on a finer mesh did not converge";
  }

  ModeSet Simulation::solve()
  {
    find_radial_modes();
    if (const RadialModel *model = radial_model())
      warn_of_instability(*model, used);
    const double accuracy = used.spectrum.accuracy;

    ModeSet set = solve_under_stress(nullptr);
    Attempt last(set, *discretization), before = last, last_gain = last;
    std::string obstacle = !may_refine(request)    ? "a partitioned mesh is not refined"
                           : set.n_unconverged > 0 ? "a solve that has not converged is not refined"
                                                   : "";
    while (last.worst > accuracy && obstacle.empty())
    {
      logging::info(format("The estimated errors reach %.1e, above the accuracy of %g: refining%s",
                           last.worst, accuracy, names_of_misses(set, accuracy).c_str()));
      obstacle = refine(gain_needed(last, before, accuracy), set);
      if (!obstacle.empty())
        break;
      before = std::exchange(last, Attempt(set, *discretization));
      if (last.improves_on(last_gain, accuracy))
        last_gain = last;
      else if (last.n_unknowns >= futile_growth * last_gain.n_unknowns)
        obstacle = futility(last_gain, last, request, target.planet);
    }

    if (last.worst > 0)
      print_resolved_band(set, accuracy);
    // Whoever sets both the cells and the degree has not asked for an accuracy.
    if (last.worst > accuracy &&
        (request.mesh_is_automatic() || request.surface_cells_are_automatic() ||
         !used.discretization.polynomial_degree))
      logging::warn(format("the estimated errors reach %.1e, above Spectrum/Accuracy = %g, and %s; "
                           "see the column error_mHz",
                           last.worst, accuracy, obstacle.c_str()));
    return set;
  }
} // namespace globemodes
