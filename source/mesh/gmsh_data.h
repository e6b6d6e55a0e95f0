#pragma once

#include "raw_mesh.h"
#include "scanner.h"

#include <unordered_map>

namespace globemodes
{
  /// The views of a Gmsh file that are named as the density, vp and vs.
  class GmshData
  {
  public:
    /// Reads a section NodeData, ElementData or ElementNodeData, and its closing word.
    void read_section(Scanner &in, const std::string &section, bool is_binary);

    /**
     * If all three are there, makes them the fields of the mesh, and puts the fluid cells of a
     * region that has solid ones too in a region of their own. Throws InputError.
     */
    void add_fields(RawMesh &mesh) const;

  private:
    struct View
    {
      bool by_node = false;

      /// By the number of a node or an element.
      std::unordered_map<long, std::vector<double>> values;
    };

    /// By the name of the field.
    std::map<std::string, View> views;
  };
} // namespace globemodes
