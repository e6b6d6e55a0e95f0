#pragma once

#include <globemodes/output/output_directory.h>

#include <cstdint>
#include <memory>

// deal.II 9.4 writes tetrahedra of at most ten points, and shares no points between them. At
// degree 4 that takes 80 points for each cell where these files take about 12, so VTK's XML
// formats are written here.
namespace globemodes
{
  std::string base64(const void *data, std::size_t size);

  struct PointArray
  {
    std::string name;
    int n_components = 1;

    /// As [point][component].
    std::vector<float> values;
  };

  struct CellArray
  {
    std::string name;
    std::vector<std::int32_t> values;
  };

  /// One rank's straight tetrahedra, encoded once for any number of files.
  struct VtuGeometry
  {
    VtuGeometry() = default;

    /// Three coordinates for each point, and four points for each cell.
    VtuGeometry(const std::vector<float> &positions,
                const std::vector<std::int32_t> &corners,
                const std::vector<CellArray> &arrays);

    /// The start of a piece, and what a .pvtu file says of it.
    std::string piece, declarations;
  };

  /// NAME.pvtu, and NAME.RANK.vtu for each rank. Arrays are written as they come. Collective.
  class VtuFile
  {
  public:
    /// `comment` goes into the head of the .pvtu file.
    VtuFile(const OutputDirectory &directory,
            std::string name,
            const VtuGeometry &geometry,
            const std::string &comment);

    void add(const std::vector<PointArray> &arrays);
    void close();

  private:
    const OutputDirectory &directory;
    std::string name, record;
    std::unique_ptr<OutputFile> piece;
  };

  /// The text of a .pvd file, from the times and the names of its frames.
  std::string pvd_record(const std::vector<std::pair<double, std::string>> &frames);
} // namespace globemodes
