// modes.h5 of the axial basis. doc/stored-modes.md gives its layout.

#include "mode_file_parts.h"

#include <globemodes/base/format.h>
#include <globemodes/modes/section_fields.h>

#include <algorithm>

namespace globemodes
{
  void write_mode_file(const OutputDirectory &directory,
                       const std::vector<Mode> &modes,
                       const std::vector<SectionFields> &sections,
                       const AxialFacts &facts,
                       const ModeOrigin &origin)
  {
    H5Writer out(directory.staged(mode_file_name), directory.path() / mode_file_name,
                 directory.comm());
    mode_file::write_common(out, {false, origin, facts.n_unconverged, false, true}, modes,
                            facts.radius, directory.comm());
    out.set("rotation_rate_per_s", facts.rotation_rate);
    out.set("flattening", origin.flattening);
    out.set("G", facts.G);
    out.set("sections", static_cast<int>(sections.size()));
    for (std::size_t k = 0; k < sections.size(); ++k)
    {
      const SectionFields &section = sections[k];
      const std::string prefix = format("section_%zu/", k);
      const long n = section.unit_nodes.size(), n_rings = section.fluid.size();
      out.add(prefix + "unit_nodes", section.unit_nodes);
      out.add(prefix + "radii", section.radii, {}, "m");
      out.add(prefix + "fluid", section.fluid);
      out.add(prefix + "mirrored", std::vector{section.is_mirrored ? 1 : 0});
      out.add(prefix + "nodes", section.nodes, {n_rings, n, n, SectionFields::per_node}, "SI");
      std::vector<int> indices, odd;
      const H5Writer::Array values =
        out.declare<float>(prefix + "values", section.fields.size(), section.n_sectors,
                           {n_rings, n, n, 2, SectionFields::per_value / 2}, "SI");
      for (const SectionFields::Field &field : section.fields)
      {
        out.fill(values, indices.size(), field.values);
        indices.push_back(field.index);
        odd.push_back(field.is_odd ? 1 : 0);
      }
      out.add(prefix + "modes", indices);
      out.add(prefix + "odd", odd);
    }
    out.close();
  }

  std::unique_ptr<ModeFields> read_axial_modes(const std::filesystem::path &file)
  {
    const H5Reader in(file);
    const std::vector<int> orders = in.read<int>("modes/m");
    std::vector<bool> is_placed(orders.size());
    std::vector<SectionFields> sections;
    for (int k = 0; k < in.number("sections"); ++k)
    {
      const std::string prefix = format("section_%d/", k);
      SectionFields &section = sections.emplace_back();
      section.unit_nodes = in.read<double>(prefix + "unit_nodes");
      section.radii = in.read<double>(prefix + "radii");
      section.fluid = in.read<int>(prefix + "fluid");
      section.is_mirrored = in.read<int>(prefix + "mirrored") == std::vector{1};
      section.nodes = in.read<double>(prefix + "nodes");
      section.n_sectors = in.shape(prefix + "nodes").at(0);
      const std::vector<int> indices = in.read<int>(prefix + "modes"),
                             odd = in.read<int>(prefix + "odd");
      const std::size_t n_nodes = section.n_sectors * section.fluid.size() *
                                  section.unit_nodes.size() * section.unit_nodes.size();
      in.require(n_nodes > 0 && section.nodes.size() == SectionFields::per_node * n_nodes &&
                   section.radii.size() == section.fluid.size() + 1 && odd.size() == indices.size(),
                 prefix + "nodes");
      for (std::size_t j = 0; j < indices.size(); ++j)
      {
        const std::size_t index = indices[j];
        std::vector<float> values = in.read<float>(prefix + "values", {{static_cast<long>(j), 1}});
        in.require(index < orders.size() && values.size() == SectionFields::per_value * n_nodes,
                   prefix + "values");
        is_placed[index] = true;
        section.fields.push_back({indices[j], orders[index], odd[j] == 1, std::move(values)});
      }
    }
    in.require(std::count(is_placed.begin(), is_placed.end(), false) == 0, "sections");

    std::unique_ptr<ModeFields> fields = axial_mode_fields(std::move(sections), in.number("G"));
    const double extent = fields->extent;
    mode_file::read_common(in, *fields);
    in.require(fields->groups.size() == orders.size(), "modes");
    fields->extent = std::max(extent, fields->radius);
    fields->rotation_rate = in.number("rotation_rate_per_s");
    fields->flattening = in.number("flattening");
    return fields;
  }
} // namespace globemodes
