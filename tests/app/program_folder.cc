#include "program.h"

#include <globemodes/base/format.h>
#include <globemodes/base/text.h>
#include <globemodes/model/load_radial_model.h>

#include <gtest/gtest.h>

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cmath>
#include <csignal>
#include <cstdlib>
#include <regex>

namespace globemodes::testing
{
  namespace
  {
    Words with_keys(Words arguments, const Words &keys)
    {
      return with(std::move(arguments), Words{"Model/Gravitational constant=6.6723e-11"} + keys);
    }
  } // namespace

  ProgramFolder::ProgramFolder()
    : program(PROGRAM_FILE)
  {
    write("ball.prm", R"(subsection Model
  set Radial model = ball
  set Gravitational constant = 6.6723e-11
end
subsection Mesh
  set Generator = layered
  set Cell size = 4000
end
subsection Discretization
  set Polynomial degree = 2
end
subsection Spectrum
  set Lowest frequency = 0.2
  set Highest frequency = 0.46
end
)");
  }

  std::string ProgramFolder::command(const Words &arguments,
                                     const int n_ranks,
                                     const std::string &wrapper,
                                     const std::string &log) const
  {
    // Without what MPI may have left in this process's environment. Open MPI is told not to add
    // its own report of a non-zero exit status.
    std::string line = "cd '" + path().string() + "' && " + preamble +
                       " && exec env -i PATH=\"$PATH\" HOME=\"$HOME\" "
                       "LD_LIBRARY_PATH=\"$LD_LIBRARY_PATH\" " TEST_ENVIRONMENT
                       " OMPI_MCA_orte_execute_quiet=1 OMPI_MCA_pml=ob1"
                       " OMPI_MCA_odls_base_sigkill_timeout=0 " +
                       wrapper + " ";
    // Ranks on one machine need none of its networks, of which Open MPI 5 may complain.
    if (n_ranks > 1)
      line += "env OMPI_MCA_btl=self,vader " MPI_LAUNCHER " " + std::to_string(n_ranks);
    line += " '" + program + "'";
    for (const std::string &argument : arguments)
      line += " '" + argument + "'";
    return line + " </dev/null >" + log + ".out 2>" + log + ".err";
  }

  Exit ProgramFolder::run(const Words &arguments, const int n_ranks) const
  {
    const int status = std::system(command(arguments, n_ranks, "timeout 900", "run").c_str());
    // Open MPI 5 cannot be told so.
    static const std::regex notice(
      "-{70,}\nprterun detected that one or more processes exited with "
      "non-zero status,[^]*Exit code: +[0-9]+\n-{70,}\n");
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read("run.out"),
            std::regex_replace(read("run.err"), notice, "")};
  }

  Background::Background(const ProgramFolder &folder, const Words &arguments, const int n_ranks)
    : folder(folder)
  {
    std::filesystem::remove(folder.path() / "background.out");
    std::string shell = "sh", option = "-c",
                line = folder.command(arguments, n_ranks, "", "background");
    const std::array<char *, 4> words = {shell.data(), option.data(), line.data(), nullptr};
    if (posix_spawnp(&process, "sh", nullptr, nullptr, words.data(), environ) != 0)
      throw std::runtime_error("cannot start " + line);
  }

  Background::~Background()
  {
    send(SIGKILL);
    has_ended(0);
  }

  bool Background::has_ended(const int options)
  {
    if (process > 0 && waitpid(process, &status, options) != 0)
      process = -1;
    return process < 0;
  }

  bool Background::wait_for(const std::string &words, const int count)
  {
    for (; !has_ended(WNOHANG); usleep(5000))
    {
      const std::string output = folder.read("background.out");
      std::size_t place = 0;
      for (int n = 0; n < count && place != output.npos; ++n)
        place = output.find(words, n == 0 ? 0 : place + 1);
      if (place != output.npos)
        return true;
    }
    return false;
  }

  void Background::send(const int signal) const
  {
    if (process > 0)
      kill(process, signal);
  }

  Exit Background::finish()
  {
    has_ended(0);
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, folder.read("background.out"),
            folder.read("background.err")};
  }

  std::vector<std::map<std::string, std::string>> ProgramFolder::table(
    const std::string &name) const
  {
    const Words lines = split_lines(read(name));
    const Words columns = split_fields(lines.at(0), ',');
    std::vector<std::map<std::string, std::string>> rows(lines.size() - 1);
    for (std::size_t i = 0; i < rows.size(); ++i)
    {
      const Words fields = split_fields(lines[i + 1], ',');
      EXPECT_EQ(fields.size(), columns.size()) << lines[i + 1];
      for (std::size_t j = 0; j < columns.size(); ++j)
        rows[i][columns[j]] = fields.at(j);
    }
    return rows;
  }

  std::vector<double> ProgramFolder::column(const std::string &name,
                                            const std::string &heading) const
  {
    std::vector<double> values;
    for (const auto &row : table(name))
      values.push_back(parse_number(row.at(heading)).value_or(NAN));
    return values;
  }

  void ProgramFolder::expect_done(Words arguments, const Words &keys, const int n_ranks) const
  {
    const Exit exit = run(with_keys(std::move(arguments), keys), n_ranks);
    EXPECT_EQ(exit.status, 0) << exit.errors;
  }

  void ProgramFolder::expect_refusal(Words arguments,
                                     const Words &keys,
                                     const std::string &words,
                                     const int n_ranks) const
  {
    const Exit exit = run(with_keys(std::move(arguments), keys), n_ranks);
    EXPECT_EQ(exit.status, 2) << words;
    EXPECT_TRUE(contains(exit.errors, words)) << exit.errors;
  }

  std::string prem_without_ocean(const ScratchDirectory &folder)
  {
    const RadialModel prem = load_radial_model("prem");
    const int n_layers = prem.n_layers() - 1, n_knots = 24;
    std::string card = format("PREM\n1 1 1\n%d 0 0\n", n_layers * n_knots);
    for (int i = 0; i < n_layers * n_knots; ++i)
    {
      const int layer = i / n_knots;
      const double bottom = prem.layers()[layer].inner_radius,
                   top = layer + 1 < n_layers ? prem.layers()[layer].outer_radius : prem.radius(),
                   r = bottom + (top - bottom) * (i % n_knots) / (n_knots - 1);
      const RadialProperties p = prem.properties(layer, r);
      const auto speed = [&](const double modulus) { return std::sqrt(modulus / p.density); };
      card += format("%.3f %.4f %.4f %.4f %.1f %.1f %.4f %.4f %.7f\n", r, p.density, speed(p.C),
                     speed(p.L), 1 / p.inverse_q_kappa, p.L > 0 ? 1 / p.inverse_q_mu : 0,
                     speed(p.A), speed(p.N), p.F / (p.A - 2 * p.L));
    }
    return folder.write("prem.card", card);
  }

  std::vector<std::vector<double>> read_columns(const std::filesystem::path &file)
  {
    std::vector<std::vector<double>> columns;
    for (const std::string &line : split_lines(read_bytes(file)))
    {
      const Words fields = split_fields(line.substr(0, line.find('#')));
      columns.resize(std::max(columns.size(), fields.size()));
      for (std::size_t j = 0; j < fields.size(); ++j)
        columns[j].push_back(parse_number(fields[j]).value_or(NAN));
    }
    return columns;
  }

  double worst_difference(const std::vector<double> &found, const std::vector<double> &exact)
  {
    EXPECT_EQ(found.size(), exact.size());
    EXPECT_FALSE(found.empty());
    double largest = 0;
    for (std::size_t i = 0; i < std::min(found.size(), exact.size()); ++i)
      if (const double difference = std::abs(found[i] / exact[i] - 1); !(difference <= largest))
        largest = std::isnan(difference) ? HUGE_VAL : difference;
    std::printf("  %zu values differ by at most %.1e\n", found.size(), largest);
    return largest;
  }

  Words operator+(Words first, const Words &second)
  {
    first.insert(first.end(), second.begin(), second.end());
    return first;
  }

  Words with(Words arguments, const Words &keys)
  {
    for (const std::string &key : keys)
      arguments.insert(arguments.end(), {"--set", key});
    return arguments;
  }

  bool contains(const std::string &text, const std::string &part)
  {
    return text.find(part) != std::string::npos;
  }
} // namespace globemodes::testing
