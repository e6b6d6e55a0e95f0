#include "raw_mesh.h"
#include "scanner.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/text.h>

#include <algorithm>
#include <cstdint>

// The files of the NormalModes code of Shi et al.: bare arrays, in km, km/s, g/cm^3 and m/s^2.
namespace globemodes
{
  namespace
  {
    constexpr int solid_tag = 1, fluid_tag = 2;

    /// A cell is fluid if all its shear speeds (m/s) are below this.
    constexpr double fluid_shear_speed = 1e-3;

    template <typename Number>
    std::vector<Number> read_array(const std::string &file, const long n_rows, const int row_length)
    {
      const std::string bytes = read_binary_file(file, limits::mesh_file);
      const std::size_t n = n_rows * row_length;
      if (bytes.size() != n * sizeof(Number))
        throw InputError(
          format("%s: the counts in the header need %zu bytes, but it has %zu; it is cut "
                 "short or belongs to another mesh",
                 file.c_str(), n * sizeof(Number), bytes.size()));
      std::vector<Number> values(n);
      std::memcpy(values.data(), bytes.data(), bytes.size());
      return values;
    }

    std::string material_file(const std::string &stem, const char *quantity, const int degree)
    {
      return format("%s_%s_pod_%d_true.dat", stem.c_str(), quantity, degree);
    }

    bool is_there(const std::string &file)
    {
      std::error_code ignored;
      return std::filesystem::exists(file, ignored);
    }

    int material_degree(const std::string &stem, const int wanted_degree)
    {
      const auto has_any_file = [&](const int degree)
      {
        return is_there(material_file(stem, "rho", degree)) ||
               is_there(material_file(stem, "vp", degree)) ||
               is_there(material_file(stem, "vs", degree));
      };
      const int degree = wanted_degree == 1 ? 1 : 2;
      return !has_any_file(degree) && has_any_file(3 - degree) ? 3 - degree : degree;
    }

    /// Fills in the values of `field`, times `unit`.
    CellField read_field(CellField field,
                         const std::string &file,
                         const long n_cells,
                         const double unit)
    {
      const LagrangeSimplex &simplex = LagrangeSimplex::tetrahedron(field.degree);
      const int p = field.degree, n_components = field.n_components;
      const std::vector<double> given =
        read_array<double>(file, n_cells, simplex.size() * n_components);

      // The file's nodes are in lexicographic order, with the first reference coordinate fastest.
      std::vector<int> order;
      for (int k = 0; k <= p; ++k)
        for (int j = 0; j + k <= p; ++j)
          for (int i = 0; i + j + k <= p; ++i)
            order.push_back(simplex.node_at({p - i - j - k, i, j, k}));

      field.values.resize(given.size());
      auto value = given.begin();
      for (long cell = 0; cell < n_cells; ++cell)
        for (const int node : order)
          for (int c = 0; c < n_components; ++c)
            field.values[(cell * simplex.size() + node) * n_components + c] = unit * *value++;
      return field;
    }
  } // namespace

  RawMesh read_normal_modes_files(const std::filesystem::path &header, const int wanted_degree)
  {
    Scanner in(header.string(), read_text_file(header, limits::parameter_file));
    const int n_cells = in.tag("the number of cells");
    const int n_points = in.tag("the number of vertices");
    if (n_cells < 1 || n_points < 4 || !in.at_end())
      in.fail("the header should hold two positive numbers, of the cells and of the vertices");

    if (n_cells > limits::cells || n_points > limits::nodes)
      in.fail(format("%d cells and %d vertices are announced, and a mesh may have %ld and %ld",
                     n_cells, n_points, limits::cells, limits::nodes));

    std::string stem = header.string();
    stem.resize(stem.size() - normal_modes_suffix.size());
    RawMesh mesh;
    mesh.point_file = stem + "_node.dat";
    mesh.cell_file = stem + "_ele.dat";
    const std::vector<double> x = read_array<double>(mesh.point_file, n_points, 3);
    for (long i = 0; i < n_points; ++i)
    {
      mesh.point_numbers.push_back(i + 1);
      mesh.points.push_back(1e3 * Vector3{x[3 * i], x[3 * i + 1], x[3 * i + 2]});
    }
    const auto vertices = read_array<std::int32_t>(mesh.cell_file, n_cells, 4);
    mesh.cell_points.assign(vertices.begin(), vertices.end());

    const int degree = material_degree(stem, wanted_degree);
    for (const auto &[name, quantity] : {std::pair("density", "rho"), {"vp", "vp"}, {"vs", "vs"}})
      mesh.fields.push_back(
        read_field({name, degree, 1, {}}, material_file(stem, quantity, degree), n_cells, 1e3));

    mesh.region_names = {{solid_tag, "solid"}, {fluid_tag, "fluid"}};
    const long n_nodes = LagrangeSimplex::tetrahedron(degree).size();
    for (long cell = 0; cell < n_cells; ++cell)
    {
      double *vs = &mesh.fields.back().values[cell * n_nodes];
      const bool is_fluid = std::all_of(
        vs, vs + n_nodes, [](const double v) { return std::abs(v) < fluid_shear_speed; });
      if (is_fluid)
        std::fill_n(vs, n_nodes, 0.);
      mesh.cell_numbers.push_back(cell + 1);
      mesh.cell_tags.push_back(is_fluid ? fluid_tag : solid_tag);
    }

    const std::string gravity =
      format("%s_pod_%d_potential_acceleration_true.dat", stem.c_str(), degree);
    if (is_there(gravity))
      mesh.fields.push_back(read_field({"gravity", degree, 3, {}}, gravity, n_cells, 1));
    return mesh;
  }
} // namespace globemodes
