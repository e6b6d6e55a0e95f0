// Times the radial solver beside MINEOS's minos_bran on one model, and compares their modes.
//
//   benchmark_radial_mineos [MINOS_BRAN [MODEL [HIGHEST_MHZ]]]
//
// Both codes get the same elastic card, sampled from the model, and find frequencies without
// storing eigenfunctions. Times are CPU seconds.

#include <globemodes/base/format.h>
#include <globemodes/model/load_radial_model.h>
#include <globemodes/radial/band.h>
#include <globemodes/radial/grid_errors.h>

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <map>
#include <sstream>

using namespace globemodes;

namespace
{
  /// MINEOS has this value built in.
  constexpr double G = 6.6723e-11;

  /// MINEOS cannot tell gravity waves from seismic modes, so the band begins above them.
  constexpr double lowest_frequency = 0.1;

  double cpu_seconds(const int who)
  {
    rusage usage{};
    getrusage(who, &usage);
    return usage.ru_utime.tv_sec + usage.ru_stime.tv_sec +
           1e-6 * (usage.ru_utime.tv_usec + usage.ru_stime.tv_usec);
  }

  template <typename Work>
  double timed(const Work &work, const int who = RUSAGE_SELF)
  {
    const double start = cpu_seconds(who);
    work();
    return cpu_seconds(who) - start;
  }

  /// About 300 knots; MINEOS holds 350.
  std::string card_of(const RadialModel &model)
  {
    std::string rows;
    int n = 0, inner_core = 0, outer_core = 0;
    for (int i = 0; i < model.n_layers(); ++i)
    {
      const RadialLayer &layer = model.layers()[i];
      const double thickness = layer.outer_radius - layer.inner_radius;
      const int n_steps = 3 + std::lround(250 * thickness / model.radius());
      if (layer.fluid && outer_core == 0)
      {
        inner_core = n;
        outer_core = n + n_steps + 1;
      }
      for (int j = 0; j <= n_steps; ++j, ++n)
      {
        const double r = std::round(layer.inner_radius + thickness * j / n_steps);
        const RadialProperties p = model.properties(i, r);
        const auto speed = [&](const double modulus) { return std::sqrt(modulus / p.density); };
        rows += format("%.0f %.6f %.6f %.6f 0 0 %.6f %.6f %.9f\n", r, p.density, speed(p.C),
                       speed(p.L), speed(p.A), speed(p.N), p.F / (p.A - 2 * p.L));
      }
    }
    return format("benchmark\n1 -1 1\n%d %d %d\n", n, inner_core, outer_core) + rows;
  }

  /// Runs minos_bran in the current folder for one of its four types, and adds what it finds.
  void run_mineos(const std::string &program,
                  const int type,
                  const int highest_degree,
                  const double highest_frequency,
                  std::map<std::string, double> &frequencies)
  {
    std::ofstream("input") << format("model.card\nmodes\nnone\n1e-7 1000\n%d\n%d %d %g %g 0 9999\n",
                                     type, type == 1 ? 0 : 1, highest_degree, lowest_frequency,
                                     highest_frequency);
    std::fflush(stdout);
    const pid_t child = fork();
    if (child == 0)
    {
      if (std::freopen("input", "r", stdin) && std::freopen("log", "w", stdout))
        execl(program.c_str(), program.c_str(), nullptr);
      _exit(127);
    }
    int status = -1;
    if (child < 0 || waitpid(child, &status, 0) < 0 || status != 0)
      throw std::runtime_error(program + " failed.");

    std::ifstream table("modes");
    for (std::string line; std::getline(table, line);)
    {
      int n = 0, l = 0;
      char letter = 0;
      double phase_speed = 0, frequency = 0;
      // It goes one mode past the band on each branch, and its 0C is the first overtone.
      if (std::istringstream words(line); words >> n >> letter >> l >> phase_speed >> frequency &&
                                          std::isalpha(letter) && frequency <= highest_frequency)
        frequencies[format("%d%c%d", n + (type == 4), std::toupper(letter), l)] = frequency;
    }
  }

  void compare(const std::string &program,
               const std::string &card,
               const std::vector<RadialMode> &modes,
               const double highest_frequency,
               const double our_seconds)
  {
    const std::filesystem::path home = std::filesystem::current_path();
    std::string folder = std::filesystem::temp_directory_path() / "globemodes-XXXXXX";
    if (!mkdtemp(folder.data()))
      throw std::runtime_error("Cannot make " + folder);
    std::filesystem::current_path(folder);
    std::ofstream("model.card") << card;

    // MINEOS is told where the degrees end, which our solver has to find out.
    std::map<std::string, double> theirs;
    double seconds = 0;
    for (const auto &[number, type] : {std::pair(1, ModeType::spheroidal),
                                       {2, ModeType::toroidal},
                                       {3, ModeType::spheroidal},
                                       {4, ModeType::core_toroidal}})
    {
      int degree = 0;
      for (const RadialMode &mode : modes)
        degree = std::max(degree, mode.type == type ? mode.l : 0);
      const int code = number;
      if (degree > 0)
        seconds += timed([&] { run_mineos(program, code, degree, highest_frequency, theirs); },
                         RUSAGE_CHILDREN);
    }
    std::filesystem::current_path(home);
    std::filesystem::remove_all(folder);

    std::vector<double> differences;
    for (const RadialMode &mode : modes)
      if (const auto match = theirs.find(mode.label()); match != theirs.end())
        differences.push_back(std::abs(match->second / mode.frequency - 1));
    std::sort(differences.begin(), differences.end());
    std::printf("MINEOS: %zu multiplets in %.3f s, %.2f times as long\n", theirs.size(), seconds,
                seconds / our_seconds);
    if (!differences.empty())
      std::printf("%zu labels in common; frequencies differ by %.1e (median), %.1e (largest)\n",
                  differences.size(), differences[differences.size() / 2], differences.back());
  }

  /// What a 3-D run asks of the radial solver.
  void time_small_tasks(const RadialModel &model, RadialSettings settings)
  {
    Interval band;
    std::printf("automatic band: %.3f s\n",
                timed([&] { band = automatic_band(model, settings, 0); }));
    settings.lowest_frequency = band.lower;
    settings.highest_frequency = band.upper;
    settings.keep_eigenfunctions = true;
    std::vector<RadialMode> modes;
    const double seconds = timed([&] { modes = radial_modes(model, settings); });
    std::printf("its %zu multiplets with eigenfunctions: %.3f s\n", modes.size(), seconds);

    RadialGridErrors errors(model, settings, modes);
    const auto try_grids = [&]
    {
      for (int i = 1; i <= 300; ++i)
        errors({0.7 * model.radius(), 0.9 * model.radius(), i * model.radius() / 301}, 3);
    };
    std::printf("their errors on 300 cubic grids: %.3f s\n", timed(try_grids));
  }
} // namespace

int main(const int argc, char **argv)
try
{
  const RadialModel given = load_radial_model(argc > 2 ? argv[2] : "prem");
  const std::string card = card_of(given);
  const RadialModel model = parse_radial_model(card, given.name());

  RadialSettings settings;
  settings.G = G;
  settings.lowest_frequency = lowest_frequency;
  settings.highest_frequency = argc > 3 ? std::stod(argv[3]) : 10;
  settings.keep_eigenfunctions = false;
  std::vector<RadialMode> modes;
  const double seconds = timed([&] { modes = radial_modes(model, settings); });
  std::printf("globemodes: %zu multiplets up to %g mHz in %.3f s\n", modes.size(),
              settings.highest_frequency, seconds);

  if (argc > 1 && access(argv[1], X_OK) == 0)
    compare(std::filesystem::absolute(argv[1]), card, modes, settings.highest_frequency, seconds);
  else
    std::printf("MINEOS: not run. Give the path of its minos_bran as the first argument.\n");
  time_small_tasks(given, settings);
  return 0;
}
catch (const std::exception &error)
{
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
