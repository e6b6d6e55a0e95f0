#pragma once

#include <globemodes/planning/discretization.h>
#include <globemodes/response/response.h>

namespace globemodes
{
  /// The answers of a planet to the keys of Forcing.
  struct LoveResults
  {
    /// The planet that was solved, without an ocean that was left out; empty if there is no model.
    std::optional<RadialModel> model;
    bool is_radial = false;
    /// In metres.
    double radius = 0;

    /// Period by period, with ascending degrees. The first period's keep their motions.
    std::vector<Response> responses;

    /// That of a 3-D run. The radial solver has a coarse one only if it is asked for.
    std::shared_ptr<const Discretization> discretization;
  };

  /// With `pictured` there is a mesh to draw on. Collective; it throws InputError on every rank.
  LoveResults love_numbers(const Parameters &parameters,
                           MPI_Comm comm,
                           bool pictured = false,
                           const std::function<void(const RadialModel *)> &once_read = nullptr);
} // namespace globemodes
