#pragma once

#include <globemodes/modes/mode_set.h>
#include <globemodes/modes/section_fields.h>
#include <globemodes/output/output_directory.h>

namespace globemodes
{
  /**
   * Stages modes.pvtu with the first `n` modes of the axial basis, on the section turned about the
   * axis. The directory must be one rank's.
   */
  void write_mode_shapes(const OutputDirectory &directory,
                         const std::vector<Mode> &modes,
                         const std::vector<SectionFields> &sections,
                         std::size_t n);
} // namespace globemodes
