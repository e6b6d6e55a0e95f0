#include "gmsh_data.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/text.h>
#include <globemodes/mesh/gmsh_elements.h>

#include <algorithm>
#include <set>

namespace globemodes
{
  namespace
  {
    /// Empty for a view that is no material.
    std::string field_name(const std::string_view title)
    {
      std::string name = lower_case(title);
      name.erase(std::remove(name.begin(), name.end(), '"'), name.end());
      name = name == "rho" ? "density" : name;
      return name == "density" || name == "vp" || name == "vs" ? name : "";
    }

    void separate_fluid_cells(RawMesh &mesh, const CellField &vs)
    {
      const std::size_t n = vs.values.size() / mesh.cell_tags.size();
      std::vector<bool> fluid;
      std::set<int> solid_tags;
      for (std::size_t cell = 0; cell < mesh.cell_tags.size(); ++cell)
      {
        const double *first = vs.values.data() + cell * n;
        const std::size_t n_zeros = std::count(first, first + n, 0.);
        if (n_zeros > 0 && n_zeros < n)
          throw InputError(format("%s: cell %ld has vs = 0 at only some of its nodes; a fluid's "
                                  "boundary needs $ElementData or $ElementNodeData, which can jump",
                                  mesh.cell_file.c_str(), mesh.cell_numbers[cell]));
        fluid.push_back(n_zeros == n);
        if (n_zeros == 0)
          solid_tags.insert(mesh.cell_tags[cell]);
      }
      int free_tag = 1;
      const std::set<int> tags(mesh.cell_tags.begin(), mesh.cell_tags.end());
      while (tags.count(free_tag) > 0)
        ++free_tag;
      for (std::size_t cell = 0; cell < fluid.size(); ++cell)
        if (fluid[cell] && solid_tags.count(mesh.cell_tags[cell]) > 0)
        {
          mesh.cell_tags[cell] = free_tag;
          mesh.region_names[free_tag] = "fluid";
        }
    }
  } // namespace

  void GmshData::read_section(Scanner &in, const std::string &section, const bool is_binary)
  {
    in.set_binary(false);
    std::string name;
    for (long n = in.count("names"), i = 0; i < n && !in.at_end(); ++i)
      if (const std::string_view title = in.rest_of_line(); i == 0)
        name = field_name(title);
    if (name.empty())
    {
      in.skip_past("$End" + section);
      return;
    }
    for (long n = in.count("times"); n > 0; --n)
      in.real("a time");
    std::vector<long> tags;
    for (long n = in.count("tags"); n > 0; --n)
      tags.push_back(in.integer("a tag"));
    if (tags.size() < 3 || tags[0] != 0 || tags[1] != 1)
      in.fail("the view " + name + " must have one component, and the time step 0 alone");
    in.rest_of_line();

    in.set_binary(is_binary);
    View &view = views[name];
    view.by_node = section == "NodeData";
    for (long i = 0; i < tags[2]; ++i)
    {
      in.begin_record();
      std::vector<double> &values = view.values[in.integer("the number of a node or element")];
      values.resize(section == "ElementNodeData" ? in.count("values") : 1);
      for (double &value : values)
        value = 1e3 * in.real("a value");
      in.end_record();
    }
    in.expect("$End" + section);
  }

  void GmshData::add_fields(RawMesh &mesh) const
  {
    if (views.size() < 3)
      return;
    const LagrangeSimplex &simplex = LagrangeSimplex::tetrahedron(mesh.degree);
    const std::vector<int> order = gmsh_node_order(mesh.degree);
    const std::size_t n = order.size();
    for (const auto &[name, view] : views)
    {
      CellField field{name, mesh.degree, 1, std::vector<double>(mesh.cell_points.size())};
      for (std::size_t cell = 0; cell < mesh.cell_numbers.size(); ++cell)
        for (std::size_t k = 0; k < n; ++k)
        {
          const long number =
            view.by_node ? mesh.cell_points[cell * n + order[k]] : mesh.cell_numbers[cell];
          const auto found = view.values.find(number);
          const std::size_t size = found == view.values.end() ? 0 : found->second.size();
          if (size != 1 && size != 4 && size != n)
            throw InputError(format("%s: the view %s has %zu values for %s %ld; give it on the "
                                    "whole mesh",
                                    mesh.cell_file.c_str(), name.c_str(), size,
                                    view.by_node ? "node" : "cell", number));
          double &value = field.values[cell * n + order[k]];
          if (size != 4)
            value = found->second[k % size];
          for (int v = 0; v < 4 && size == 4; ++v)
            value += simplex.point(order[k])[v] * found->second[v];
        }
      mesh.fields.push_back(std::move(field));
    }
    separate_fluid_cells(mesh, mesh.fields.back());
  }
} // namespace globemodes
