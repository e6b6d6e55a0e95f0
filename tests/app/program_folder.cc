#include "program.h"

#include <globemodes/base/text.h>

#include <gtest/gtest.h>

#include <sys/wait.h>

#include <cstdlib>

namespace globemodes::testing
{
  ProgramFolder::ProgramFolder()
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

  Outcome ProgramFolder::run(const Words &arguments, const int n_ranks) const
  {
    // Without what MPI may have left in this process's environment. Open MPI is told not to add
    // its own report of a non-zero exit status.
    std::string command = "cd '" + path().string() +
                          "' && env -i PATH=\"$PATH\" HOME=\"$HOME\" "
                          "LD_LIBRARY_PATH=\"$LD_LIBRARY_PATH\" " TEST_ENVIRONMENT
                          " OMPI_MCA_orte_execute_quiet=1 OMPI_MCA_pml=ob1"
                          " OMPI_MCA_odls_base_sigkill_timeout=0 timeout 120 ";
    if (n_ranks > 1)
      command += MPI_LAUNCHER " " + std::to_string(n_ranks);
    command += " '" PROGRAM_FILE "'";
    for (const std::string &argument : arguments)
      command += " '" + argument + "'";
    const int status = std::system((command + " </dev/null >stdout.txt 2>stderr.txt").c_str());
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read("stdout.txt"), read("stderr.txt")};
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

  bool contains(const std::string &text, const std::string &part)
  {
    return text.find(part) != std::string::npos;
  }
} // namespace globemodes::testing
