#include "mode_file_parts.h"

#include <globemodes/output/summary.h>

namespace globemodes
{
  namespace
  {
    constexpr int format_version = 1;
    const std::string content = "the modes";
  } // namespace

  void mode_file::write_common(H5Writer &out,
                               const ModeFileHeader &header,
                               const std::vector<Mode> &modes,
                               const double radius,
                               MPI_Comm comm)
  {
    out.set("content", content);
    out.set("format_version", format_version);
    out.set("version", std::string(version()));
    out.set("kind", std::string(header.is_radial ? "radial" : "3-D"));
    out.set("input_as_given", header.origin.as_given);
    out.set("input_as_used", header.origin.as_used);
    out.set("unconverged", header.n_unconverged);
    out.set("radius_m", radius);

    std::vector<double> frequencies, errors, inverse_q;
    std::vector<std::string> labels, kinds;
    for (std::size_t k = 0; mpi::rank(comm) == 0 && k < modes.size(); ++k)
    {
      frequencies.push_back(modes[k].frequency_mhz);
      errors.push_back(modes[k].error_mhz.value_or(NAN));
      inverse_q.push_back(modes[k].inverse_q);
      labels.push_back(modes[k].label.label);
      kinds.emplace_back(to_string(modes[k].kind));
    }
    out.add("modes/frequency", frequencies, {}, "mHz");
    out.add("modes/error", errors, {}, "mHz");
    out.add("modes/inverse_Q", inverse_q, {}, "1");
    out.add_strings("modes/label", labels);
    out.add_strings("modes/kind", kinds);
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
        {frequencies[k], inverse_q[k], kinds[k] == to_string(ModeKind::rigid)});
    fields.extent = fields.radius = in.number("radius_m");
  }

  ModeFileHeader read_mode_header(const std::filesystem::path &file)
  {
    const H5Reader in(file);
    in.expect(content, format_version);
    return {in.text("kind") == "radial",
            {in.text("input_as_given"), in.text("input_as_used")},
            static_cast<int>(in.number("unconverged"))};
  }

  std::unique_ptr<ModeFields> read_mode_file(const std::filesystem::path &file)
  {
    return read_mode_header(file).is_radial ? mode_file::read_radial(file)
                                            : mode_file::read_3d(file);
  }
} // namespace globemodes
