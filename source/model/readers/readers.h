#pragma once

#include "model_file.h"

#include <globemodes/model/radial_model.h>

/**
 * One reader for each format. A reader returns nothing if the content is not of its format, and
 * throws InputError if it is but has a fault.
 */
namespace globemodes::internal
{
  std::optional<RadialModel> read_tidalpy(const ModelFile &file);
  std::optional<RadialModel> read_gyre(const ModelFile &file);
  std::optional<RadialModel> read_fgong(const ModelFile &file);
  std::optional<RadialModel> read_alma(const ModelFile &file);
  std::optional<RadialModel> read_axisem(const ModelFile &file);
  std::optional<RadialModel> read_axisem_polynomials(const ModelFile &file);
  std::optional<RadialModel> read_mineos_table(const ModelFile &file);
  std::optional<RadialModel> read_mineos_polynomials(const ModelFile &file);
  std::optional<RadialModel> read_lettered_polynomials(const ModelFile &file);
  std::optional<RadialModel> read_headed_table(const ModelFile &file);
  std::optional<RadialModel> read_headerless_table(const ModelFile &file);
} // namespace globemodes::internal
