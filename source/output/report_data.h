#pragma once

#include <globemodes/base/dense.h>
#include <globemodes/base/format.h>
#include <globemodes/model/sphere_map.h>

#include <nlohmann/json.hpp>

#include <filesystem>

// What the writers of the report's data share. report/data.js reads what they write.
namespace globemodes
{
  class H5Reader;
  struct SpectralComparison;
} // namespace globemodes

namespace globemodes::report
{
  using Json = nlohmann::ordered_json;

  std::string text_of(const Json &json);
  double rounded(double value, int digits = 4);

  /// Numbers as whole multiples of a `step`, in one or two `bytes` each, in base 64. NaN stays NaN.
  Json packed(const std::vector<double> &values, int bytes = 2);

  /// About the length of some data in the page.
  std::size_t size_of(const Json &json);

  /// The data in a slot of a page; empty if it has no such slot.
  std::string slot_of(const std::string &page, const std::string &slot);

  /// The page with these data in a slot.
  std::string filled(std::string page, const std::string &slot, const std::string &json);

  /// Rows [s, t, real, imaginary] in the convention of splitting.csv, without those of no weight.
  Json rows_of(const Harmonics &harmonics);

  Json misfit_json(const SpectralComparison &record);

  /// Lines of longitudes and latitudes in degrees, with NaN between them; null without their file.
  Json coastlines();

  /// The pictures of the first modes of a file of radial or of coupled modes.
  Json expansions(const H5Reader &in, int n_modes);

  /// What each of the parts of the pictures may take, in bytes: the maps, and the cuts.
  constexpr std::size_t picture_budget = 2'400'000;

  /// Harmonics of a mode below this share of its largest make no difference to the eye.
  constexpr double least_harmonic = 5e-4;

  constexpr int section_size = 60;

  /// The points of a cut through the axis, row by row from the top. Longitude 0 is on the right.
  std::vector<Vector3> section_points(double extent);
} // namespace globemodes::report
