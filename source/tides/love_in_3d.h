#pragma once

#include "love_mesh.h"

#include <globemodes/response/response.h>

// The 3-D solver of the command `love`. All is collective, and throws InputError on every rank.
namespace globemodes
{
  struct MeshedAnswer
  {
    /// With their errors.
    std::vector<Response> responses;

    /// The largest errors within the degree of a forcing: in all, and those that are the mesh's and
    /// that no mesh removes. The first two count the mesh's relative error of a libration too. They
    /// are zero if there is no estimate.
    double error = 0, of_mesh = 0, of_method = 0;
  };

  MeshedAnswer solve_on_mesh(const LoveTask &task, const LoveMesh &mesh);

  /// The seconds of one standard core for that.
  double expected_seconds(const LoveTask &task, const LoveMesh &mesh);
} // namespace globemodes
