#include "raw_mesh.h"
#include "scanner.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/text.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    /// The file with its comments blanked.
    Scanner open(const std::string &file)
    {
      return {file, without_comments(read_text_file(file, limits::mesh_file))};
    }

    /// TetGen has defaults for all but the first number of a header.
    long optional_integer(Scanner &in, const char *what, const long otherwise)
    {
      return in.at_line_end() ? otherwise : in.tag(what);
    }

    void expect_end(Scanner &in, const long n, const char *items)
    {
      if (in.at_end())
        return;
      in.word("");
      in.fail(format("the first line announces %ld %s, but there are more; correct it", n, items));
    }

    void read_points(RawMesh &mesh, const double metres_per_unit)
    {
      Scanner in = open(mesh.point_file);
      in.begin_record();
      const long n = in.count("nodes");
      if (const long dimension = optional_integer(in, "the dimension", 3); dimension != 3)
        in.fail(format("the dimension is %ld; a planet needs a mesh in 3", dimension));
      const long n_attributes = optional_integer(in, "the number of attributes", 0);
      const bool has_markers = optional_integer(in, "the flag for markers", 0) != 0;
      in.end_record();
      for (long i = 0; i < n; ++i)
      {
        in.begin_record();
        mesh.point_numbers.push_back(in.integer("the number of a node"));
        mesh.points.push_back(metres_per_unit * in.point());
        for (long a = 0; a < n_attributes + (has_markers ? 1 : 0); ++a)
          in.real("an attribute or marker");
        in.end_record();
      }
      expect_end(in, n, "nodes");
    }

    void read_cells(RawMesh &mesh)
    {
      Scanner in = open(mesh.cell_file);
      in.begin_record();
      const long n = in.count("cells");
      const long n_nodes = optional_integer(in, "the number of nodes of a cell", 4);
      if (n_nodes != 4 && n_nodes != 10)
        in.fail(format("the cells have %ld nodes; tetrahedra of 4 or 10 are needed", n_nodes));
      mesh.degree = n_nodes == 4 ? 1 : 2;
      const long n_attributes = optional_integer(in, "the number of attributes", 0);
      in.end_record();
      for (long i = 0; i < n; ++i)
      {
        in.begin_record();
        mesh.cell_numbers.push_back(in.integer("the number of a cell"));
        for (long node = 0; node < n_nodes; ++node)
          mesh.cell_points.push_back(in.integer("the number of a node"));
        // 'tetgen -A' puts the region after any other attributes.
        for (long a = 1; a < n_attributes; ++a)
          in.real("an attribute");
        mesh.cell_tags.push_back(n_attributes > 0 ? in.tag("the region") : 1);
        in.end_record();
      }
      expect_end(in, n, "cells");
    }

    /**
     * Programs that write this format list the six edge nodes in different orders. Each column
     * belongs to the edge whose midpoints its nodes are nearest to, over the whole mesh.
     */
    void sort_edge_nodes(RawMesh &mesh)
    {
      const LagrangeSimplex &simplex = LagrangeSimplex::tetrahedron(2);
      const std::vector<int> points = point_indices(mesh);
      std::array<std::array<double, 6>, 6> distance{};
      for (std::size_t first = 0; first < points.size(); first += 10)
        for (int edge = 0; edge < 6; ++edge)
        {
          Vector3 midpoint;
          for (int v = 0; v < 4; ++v)
            midpoint += simplex.point(4 + edge)[v] * mesh.points[points[first + v]];
          for (int column = 0; column < 6; ++column)
            distance[edge][column] += norm(mesh.points[points[first + 4 + column]] - midpoint);
        }

      std::vector<int> columns{0, 1, 2, 3};
      for (const std::array<double, 6> &row : distance)
      {
        const int column = 4 + (std::min_element(row.begin(), row.end()) - row.begin());
        if (std::count(columns.begin(), columns.end(), column) > 0)
          throw InputError(mesh.cell_file +
                           ": the last six nodes of the cells are not near the middles "
                           "of their edges; list the four vertices first");
        columns.push_back(column);
      }
      const std::vector<long> given = mesh.cell_points;
      for (std::size_t first = 0; first < given.size(); first += 10)
        for (int node = 0; node < 10; ++node)
          mesh.cell_points[first + node] = given[first + columns[node]];
    }
  } // namespace

  RawMesh read_tetgen_files(const std::filesystem::path &file, const double metres_per_unit)
  {
    RawMesh mesh;
    mesh.point_file = tetgen_sibling(file, ".node");
    mesh.cell_file = tetgen_sibling(file, ".ele");
    read_points(mesh, metres_per_unit);
    read_cells(mesh);
    if (mesh.degree == 2 && !mesh.cell_numbers.empty())
      sort_edge_nodes(mesh);
    return mesh;
  }
} // namespace globemodes
