#pragma once

#include <gmsh.h>

namespace globemodes
{
  /// Gmsh's global state, silent and deaf to the user's settings, for the life of the object.
  struct GmshSession
  {
    GmshSession()
    {
      gmsh::initialize(0, nullptr, false);
      gmsh::option::setNumber("General.Terminal", 0);
      gmsh::option::setNumber("General.NumThreads", 1);
    }
    GmshSession(const GmshSession &) = delete;
    GmshSession &operator=(const GmshSession &) = delete;
    ~GmshSession() { gmsh::finalize(); }
  };
} // namespace globemodes
