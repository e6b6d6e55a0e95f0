#include "mode_file_parts.h"

#include <globemodes/output/summary.h>

namespace globemodes
{
  namespace
  {
    const std::string content = "the modes";
  } // namespace

  void mode_file::write_common(H5Writer &out,
                               const ModeFileHeader &header,
                               const std::vector<Mode> &modes,
                               const double radius,
                               MPI_Comm comm)
  {
    out.set("content", content);
    out.set("format_version", stored_format);
    out.set("version", std::string(version()));
    out.set("kind", std::string(header.is_radial    ? "radial"
                                : header.is_coupled ? "coupled"
                                : header.is_axial   ? "axial"
                                                    : "3-D"));
    out.set("input_as_given", header.origin.as_given);
    out.set("input_as_used", header.origin.as_used);
    out.set("unconverged", header.n_unconverged);
    out.set("radius_m", radius);
    if (!header.is_radial && !header.is_coupled && !header.is_axial)
      out.set("plan", header.origin.plan);

    std::vector<double> frequencies, errors, inverse_q;
    std::vector<std::string> labels, kinds;
    std::vector<int> orders;
    for (std::size_t k = 0; mpi::rank(comm) == 0 && k < modes.size(); ++k)
    {
      frequencies.push_back(modes[k].frequency_mhz);
      errors.push_back(modes[k].error_mhz.value_or(NAN));
      inverse_q.push_back(modes[k].inverse_q);
      labels.push_back(modes[k].label.label);
      orders.push_back(modes[k].label.m);
      kinds.emplace_back(to_string(modes[k].kind));
    }
    out.add("modes/frequency", frequencies, {}, "mHz");
    out.add("modes/error", errors, {}, "mHz");
    out.add("modes/inverse_Q", inverse_q, {}, "1");
    out.add_strings("modes/label", labels);
    out.add_strings("modes/kind", kinds);
    if (!header.is_radial)
      out.add("modes/m", orders);
  }

  void mode_file::read_common(const H5Reader &in, ModeFields &fields)
  {
    const std::vector<double> frequencies = in.read<double>("modes/frequency"),
                              inverse_q = in.read<double>("modes/inverse_Q");
    const std::vector<std::string> kinds = in.strings("modes/kind");
    in.require(inverse_q.size() == frequencies.size() && kinds.size() == frequencies.size(),
               "modes");
    for (std::size_t k = 0; k < kinds.size(); ++k)
      fields.groups.push_back(
        {frequencies[k], inverse_q[k],
         kinds[k] != to_string(ModeKind::seismic) && kinds[k] != to_string(ModeKind::gravity)});
    fields.extent = fields.radius = in.number("radius_m");
  }

  ModeFileHeader read_mode_header(const std::filesystem::path &file)
  {
    const H5Reader in(file);
    in.expect(content);
    const ModeOrigin origin = {in.text("input_as_given"), in.text("input_as_used")};
    return {in.text("kind") == "radial", origin, static_cast<int>(in.number("unconverged")),
            in.text("kind") == "coupled", in.text("kind") == "axial"};
  }

  std::unique_ptr<ModeFields> read_mode_file(const std::filesystem::path &file)
  {
    const ModeFileHeader header = read_mode_header(file);
    return header.is_radial    ? mode_file::read_radial(H5Reader(file), "")
           : header.is_coupled ? mode_file::read_coupled(H5Reader(file))
           : header.is_axial   ? read_axial_modes(file)
                               : mode_file::read_3d(file);
  }

  std::vector<Mode> read_mode_table(const std::filesystem::path &file)
  {
    const H5Reader in(file);
    const std::vector<double> frequencies = in.read<double>("modes/frequency"),
                              errors = in.read<double>("modes/error"),
                              inverse_q = in.read<double>("modes/inverse_Q");
    const std::vector<std::string> labels = in.strings("modes/label"),
                                   kinds = in.strings("modes/kind");
    std::vector<Mode> modes(frequencies.size());
    const std::vector<int> orders =
      in.has("modes/m") ? in.read<int>("modes/m") : std::vector<int>(modes.size());
    in.require(orders.size() == modes.size() && errors.size() == modes.size() &&
                 inverse_q.size() == modes.size() && labels.size() == modes.size() &&
                 kinds.size() == modes.size(),
               "modes");
    for (std::size_t k = 0; k < modes.size(); ++k)
    {
      modes[k].frequency_mhz = frequencies[k];
      modes[k].error_mhz = std::isnan(errors[k]) ? std::nullopt : std::optional(errors[k]);
      modes[k].inverse_q = inverse_q[k];
      modes[k].label.label = labels[k];
      modes[k].label.m = orders[k];
      for (const ModeKind kind :
           {ModeKind::rigid, ModeKind::gravity, ModeKind::wobble, ModeKind::inertial})
        modes[k].kind = kinds[k] == to_string(kind) ? kind : modes[k].kind;
    }
    return modes;
  }
} // namespace globemodes
