#pragma once

#include "axial_planet.h"

// A planet that is symmetric about z has modes of one order m each,
//
//   u = (u_s, i u_phi, u_z) exp(i m phi),
//
// in cylindrical coordinates. Its three parts are real unless the planet has loss, and live on the
// half plane phi = 0.
namespace globemodes::axial
{
  /// The cells of a section: rings between radii of the spherical planet, cut into equal sectors.
  struct Grid
  {
    std::vector<double> radii;

    /// From the equator to the pole if the planet is mirrored, and else from pole to pole.
    int n_sectors = 1;
  };

  /**
   * The fields of a cell. The first two are (u_s - u_phi) and (u_s + u_phi) over the root of 2. On
   * the axis they are as regular as scalars of the orders m + 1 and m - 1.
   */
  enum Channel
  {
    raised,
    lowered,
    vertical,
    pressure,
    potential
  };
  constexpr int n_channels = 5;

  /// The displacement of a unit value in each of the first three.
  constexpr std::array<Vector3, 3> channel_directions = {
    Vector3{M_SQRT1_2, -M_SQRT1_2, 0}, Vector3{M_SQRT1_2, M_SQRT1_2, 0}, Vector3{0, 0, 1}};

  /// A cell's shape functions at some points, a row for each point; and their derivatives.
  struct Shapes
  {
    int cell = -1;
    Matrix values, along_s, along_z;
  };

  /// A cell or a face. Its weights are those of the whole planet's volume or area.
  struct Piece
  {
    Site site;
    std::array<Shapes, 2> shapes;
    bool in_vacuum = false;

    /// The mean radius at the points, and its gradient.
    std::vector<double> levels;
    std::vector<Vector3> slopes;
  };

  /**
   * Curved quadrilaterals on a meridional section, with a ring of vacuum out to a sphere. A *nodal
   * field* has a row() for each channel at each node of each cell, whether the cell has it or not.
   */
  class Section
  {
  public:
    Section(const AxialPlanet &planet, Grid grid, int degree);

    const AxialPlanet &planet;
    const Grid grid;
    const int degree, n_nodes, n_rings;

    /// Cells run outwards through the rings and the vacuum, and then northwards; so do their nodes.
    int n_cells() const { return (n_rings + 1) * grid.n_sectors; }
    int ring_of(const int cell) const { return cell % (n_rings + 1); }
    int n_rows() const { return n_cells() * n_channels * n_nodes; }
    int row(const int cell, const int channel, const int node = 0) const
    {
      return (cell * n_channels + channel) * n_nodes + node;
    }

    /// For each ring: the radial model's layer, and whether that is fluid.
    std::vector<int> layers;
    bool is_fluid(const int ring) const
    {
      return ring < n_rings && planet.model().layers()[layers[ring]].fluid;
    }

    /// The degree of freedom of each row, or -1.
    std::vector<int> dofs;
    int n_dofs = 0;

    /// The nodes along a cell's edge, on [0, 1].
    std::vector<double> unit_nodes;

    /// For each node of each cell: where it is, and where it was in the spherical planet.
    std::vector<Vector3> positions, in_sphere;

    /// The cells and the faces that terms act on; and the faces of the sphere around it all.
    std::vector<Piece> pieces, outer_faces;
    double outer_radius = 0;

    /// The relative error in any result that no finer section removes: of the figure, of a finite
    /// bulk modulus, and of a shear stress at rest, which is left out.
    double error_of_model() const;

    /// Nodal fields of a section on the same grid, at the nodes of this one.
    Matrix interpolate(int other_degree, const Matrix &fields) const;

  private:
    void place_nodes();

    /// Either gives each point its g, and the last gives the solids its gradient too.
    void take_level_gravity();
    void solve_for_gravity();
    void differentiate_gravity();

    /// The radius whose material each node has, a column for each cell.
    Matrix node_levels;
  };
} // namespace globemodes::axial
