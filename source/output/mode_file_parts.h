#pragma once

#include <globemodes/base/h5_file.h>
#include <globemodes/output/mode_file.h>

// What the files of 3-D and of radial modes have in common.
namespace globemodes::mode_file
{
  /// The attributes, and the table of the modes. Collective.
  void write_common(H5Writer &out,
                    const ModeFileHeader &header,
                    const std::vector<Mode> &modes,
                    double radius,
                    MPI_Comm comm);

  /// Sets the groups and the radius.
  void read_common(const H5Reader &in, ModeFields &fields);

  /// The eigenfunctions of radial modes, with rank 0's values, under a prefix of the arrays' names.
  void write_eigenfunctions(H5Writer &out,
                            const std::string &prefix,
                            const std::vector<RadialMode> &modes,
                            const RadialModel &model,
                            std::optional<double> G,
                            MPI_Comm comm);

  /// The singlets of those at a point, multiplet by multiplet with m from -l to l.
  using SingletsAt = std::function<std::vector<PointField>(const Vector3 &x)>;
  SingletsAt read_eigenfunctions(const H5Reader &in, const std::string &prefix);

  std::unique_ptr<ModeFields> read_3d(const std::filesystem::path &file);
  std::unique_ptr<ModeFields> read_coupled(const H5Reader &in);

  /// A fluid on top is an ocean if the solid reaches this share of the radius.
  constexpr double least_sea_floor = 0.9;

  /// Modes on a mesh as the report samples them: in a column for each of the first `n` modes, with
  /// three rows for each point. It is NaN outside the planet.
  struct MeshShapes
  {
    /// The radius of the smallest ball about the centre that holds the planet.
    double extent = 0;

    /// The highest degree of harmonics that the mesh can show on the ground.
    int surface_degree = 0;

    /// On the surface, or under an ocean on the sea floor, whose distances go to `radii`.
    std::function<
      ComplexMatrix(const std::vector<Vector3> &directions, int n, std::vector<double> &radii)>
      on_ground;
    std::function<ComplexMatrix(const std::vector<Vector3> &points, int n)> inside;
  };
  MeshShapes read_mesh_shapes(const std::filesystem::path &file);

  /// With a prefix they are a part of another file, and have no frequencies.
  std::unique_ptr<ModeFields> read_radial(const H5Reader &in, const std::string &prefix);

  /// The attributes of gravity, and the eigenfunctions.
  void write_radial(H5Writer &out,
                    const std::string &prefix,
                    const RadialModel &model,
                    const RadialSettings &settings,
                    const std::vector<RadialMode> &modes,
                    MPI_Comm comm);

  /// Gravity and density are stored at each cell's nodes of this degree.
  constexpr int material_degree = 2;

  /// What lies across a cell's face.
  enum Boundary
  {
    inside,
    space,
    fluid_on_solid
  };
} // namespace globemodes::mode_file
