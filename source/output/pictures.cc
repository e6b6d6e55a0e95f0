#include "picture_grid.h"

#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/base/mpi.h>
#include <globemodes/output/pictures.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    const std::string material_units = "Lengths in km, density in g/cm^3, vp and vs in km/s.";
    const std::string mode_units =
      material_units + " Displacement in m, with a largest value of 1; for that, pressure in Pa, "
                       "potential in m^2/s^2 and its gradient in m/s^2. Prestress in MPa.";

    /// Modes are sampled this many at a time, which bounds the memory.
    constexpr int modes_per_batch = 16;

    /// One field of one mode. The imaginary part is empty at rest.
    struct ModeField
    {
      PointArray real;
      std::vector<float> imaginary;
    };

    /// Turns displacements into all the fields of a mode, at the points of a grid.
    class ModeSampler
    {
    public:
      ModeSampler(const ModeOperators &operators, const ModeSet &set)
        : grid(operators.body(), degree_of_grid(operators))
        , operators(operators)
        , set(set)
        , perturbation(operators.perturbation())
      {
      }

      /// Over all ranks, in base 64, before compression.
      double bytes_per_mode() const
      {
        const int n_values =
          3 + (operators.body().has_fluid() ? 1 : 0) + (perturbation != nullptr ? 4 : 0);
        return mpi::sum(1. * grid.n_points(), operators.body().comm()) * n_values *
               (set.is_complex() ? 2 : 1) * sizeof(float) * 4 / 3;
      }

      /// The fields of each of `count` modes.
      std::vector<std::vector<ModeField>> operator()(const int first, const int count) const
      {
        const auto parts_of = [&](const ModeStore &all)
        {
          SplitVectors some = all.run(first, count);
          if (set.is_complex())
            some.make_complex();
          return set.is_complex() ? some.side_by_side() : some.real;
        };
        const Matrix u = parts_of(set.shapes);

        const Matrix displacement = grid.values(operators.unknowns().displacement(), u, 3);
        const std::vector<double> largest = largest_lengths(displacement, count);
        std::vector<std::vector<ModeField>> fields(count);
        const Units &units = operators.body().units();
        const auto add = [&](const char *name, const Matrix &values, const double unit)
        {
          const int n_components = values.rows() / u.columns();
          for (int j = 0; j < count; ++j)
          {
            const double factor = unit / (largest[j] * units.length);
            fields[j].push_back({{name, n_components, pick_vector(values, j, n_components, factor)},
                                 set.is_complex()
                                   ? pick_vector(values, count + j, n_components, factor)
                                   : std::vector<float>()});
          }
        };

        add("displacement", displacement, units.length);
        if (operators.body().has_fluid())
          add("pressure", grid.values(operators.unknowns().pressure(), operators.pressure(u), 1),
              units.modulus());
        if (perturbation != nullptr)
        {
          const Matrix potential =
            set.potentials.columns() > 0 ? parts_of(set.potentials) : perturbation->potential(u);
          const NodeMap &nodes = perturbation->newton().nodes();
          add("potential", grid.values(nodes, potential, 1), units.acceleration() * units.length);
          add("potential_gradient", grid.gradients(nodes, potential), units.acceleration());
        }
        return fields;
      }

      /// The stress at rest in MPa, and the size of its shear; nothing unless it has been found.
      std::vector<PointArray> prestress() const
      {
        const Body &body = operators.body();
        const double unit = body.units().modulus() / 1e6;
        // ParaView's order for a symmetric tensor.
        constexpr std::array<std::array<int, 2>, 6> entries = {
          {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {1, 2}, {0, 2}}};
        std::vector<Matrix> by_cell;
        double largest = 0;
        for (int cell = 0; cell < body.mesh().n_owned; ++cell)
        {
          const std::vector<GravityPoint> field =
            operators.gravity()(body.cell_nodes(cell, degree_of_grid(operators)));
          Matrix &values = by_cell.emplace_back(7, field.size());
          for (int q = 0; q < values.columns(); ++q)
          {
            const StressPoint &stress = field[q].stress;
            for (int k = 0; k < 6; ++k)
              values(k, q) =
                unit * (stress.rest[entries[k][0]][entries[k][1]] - (k < 3 ? stress.pressure : 0));
            largest = std::max(largest, values(6, q) = unit * stress.size_of_shear());
          }
        }
        if (mpi::max(largest, body.comm()) == 0)
          return {};
        const Matrix values = grid.values(by_cell);
        return {{"prestress", 6, pick_vector(values, 0, 6, 1)},
                {"prestress_shear", 1, pick_vector(values, 6, 1, 1)}};
      }

      const PictureGrid grid;

    private:
      static int degree_of_grid(const ModeOperators &operators)
      {
        return std::max(operators.settings().degree,
                        std::min(operators.body().mesh().geometry_degree, 2));
      }

      /// The greatest sqrt(u^H u) of each mode, over all ranks.
      std::vector<double> largest_lengths(const Matrix &displacement, const int count) const
      {
        std::vector<double> largest(count);
        for (int point = 0; point < displacement.columns(); ++point)
          for (int j = 0; j < count; ++j)
          {
            double square = 0;
            for (int row = 3 * j; row < displacement.rows(); row += 3 * count)
              for (int d = 0; d < 3; ++d)
                square += displacement(row + d, point) * displacement(row + d, point);
            largest[j] = std::max(largest[j], square);
          }
        for (double &value : largest)
          value = std::sqrt(mpi::max(value, operators.body().comm()));
        return largest;
      }

      static std::vector<float> pick_vector(const Matrix &values,
                                            const int vector,
                                            const int n_components,
                                            const double factor)
      {
        std::vector<float> result(static_cast<std::size_t>(n_components) * values.columns());
        for (int point = 0; point < values.columns(); ++point)
          for (int d = 0; d < n_components; ++d)
            result[n_components * point + d] = factor * values(n_components * vector + d, point);
        return result;
      }

      const ModeOperators &operators;
      const ModeSet &set;
      const HighOrderPerturbation *perturbation;
    };

    /// "mode_007_0S2", padded so that ParaView lists the modes in their order.
    std::string mode_name(const ModeSet &set, const int mode)
    {
      std::string label = set.modes[mode].label.label;
      std::replace(label.begin(), label.end(), '?', 'x');
      const int width = std::max<int>(3, std::to_string(set.modes.size()).size());
      return format("mode_%0*d", width, mode + 1) + (label.empty() ? "" : "_" + label);
    }

    void write_modes(const OutputDirectory &directory,
                     const ModeSampler &sample,
                     const ModeSet &set,
                     const int n_modes)
    {
      VtuFile file(directory, "modes", sample.grid.geometry(), mode_units);
      file.add(sample.grid.material());
      file.add(sample.prestress());
      for (int mode = 0; mode < n_modes;)
      {
        std::vector<PointArray> arrays;
        for (std::vector<ModeField> &fields :
             sample(mode, std::min(modes_per_batch, n_modes - mode)))
        {
          for (auto &[real, imaginary] : fields)
          {
            const std::string name = mode_name(set, mode) + "_" + real.name;
            arrays.push_back({set.is_complex() ? name + "_real" : name, real.n_components,
                              std::move(real.values)});
            if (set.is_complex())
              arrays.push_back({name + "_imag", real.n_components, std::move(imaginary)});
          }
          ++mode;
        }
        file.add(arrays);
      }
      file.close();
    }

    void write_animation(const OutputDirectory &directory,
                         const ModeSampler &sample,
                         const ModeSet &set,
                         const int mode,
                         const int n_frames)
    {
      // A rigid motion has no period, and gets a second for each frame.
      const double frequency = set.modes[mode].frequency_mhz;
      const double period = frequency > 0 ? 1e3 / frequency : n_frames;
      const std::vector<ModeField> fields = sample(mode, 1)[0];
      std::vector<std::pair<double, std::string>> frames;
      for (int frame = 0; frame < n_frames; ++frame)
      {
        // Re(u exp(i omega t)) = Re u cos(omega t) - Im u sin(omega t)
        const Complex turn = std::polar(1., 2 * pi * frame / n_frames);
        std::vector<PointArray> arrays;
        for (const ModeField &field : fields)
        {
          std::vector<float> &values = arrays.emplace_back(field.real).values;
          for (std::size_t i = 0; i < values.size(); ++i)
            values[i] =
              turn.real() * values[i] - (set.is_complex() ? turn.imag() * field.imaginary[i] : 0);
        }
        const std::string name = format("animation/frame_%03d", frame);
        VtuFile file(directory, name, sample.grid.geometry(),
                     mode_name(set, mode) + ". " + mode_units);
        file.add(arrays);
        file.close();
        frames.emplace_back(period * frame / n_frames, name + ".pvtu");
      }
      directory.write("animation.pvd", pvd_record(frames));
    }
  } // namespace

  void write_material(const OutputDirectory &directory, const Body &body)
  {
    const PictureGrid grid(body, body.mesh().geometry_degree);
    VtuFile file(directory, "material", grid.geometry(), material_units);
    file.add(grid.material());
    file.close();
  }

  int write_mode_shapes(const OutputDirectory &directory,
                        const ModeOperators &operators,
                        const ModeSet &set,
                        const PictureSettings &settings)
  {
    const int n_found = set.modes.size();
    int n_modes = std::min(settings.n_modes.value_or(n_found), n_found);
    const bool animate = settings.animated_mode > 0 && settings.animated_mode <= n_found;
    if (settings.animated_mode > n_found)
      logging::warn(format("Output/Animated mode is %d, but there are %d modes; none is animated.",
                           settings.animated_mode, n_found));
    if (n_modes == 0 && !animate)
      return 0;

    const ModeSampler sample(operators, set);
    if (!settings.n_modes)
    {
      const double for_geometry =
        mpi::sum(1. * sample.grid.geometry().piece.size(), directory.comm());
      n_modes =
        std::clamp<double>((settings.budget - for_geometry) / sample.bytes_per_mode(), 1, n_found);
    }
    if (n_modes > 0)
      write_modes(directory, sample, set, n_modes);
    if (animate)
      write_animation(directory, sample, set, settings.animated_mode - 1, settings.n_frames);
    return n_modes;
  }

  void write_kernels(const OutputDirectory &directory,
                     const Body &body,
                     const ModeSet &set,
                     const Kernels &kernels)
  {
    const PictureGrid grid(body, kernels.degree);
    VtuFile file(directory, "kernels", grid.geometry(),
                 "Lengths in km. df/f for a relative change, per km^3; and for relief, per km and "
                 "solid angle.");
    const Matrix values = grid.values(kernels.volume);
    for (std::size_t k = 0; k < kernels.modes.size(); ++k)
    {
      std::vector<PointArray> arrays;
      for (const char *name : {"_density", "_vp", "_vs", "_relief"})
        arrays.push_back(
          {mode_name(set, kernels.modes[k]) + name, 1, std::vector<float>(grid.n_points())});
      for (int i = 0; i < 3 * grid.n_points(); ++i)
        arrays[i % 3].values[i / 3] = values(3 * k + i % 3, i / 3);
      for (const Kernels::Relief &interface : kernels.relief)
        for (const auto &[cell, face] : interface.faces)
        {
          const CellPoints nodes = body.cell_nodes(cell, kernels.degree);
          for (const int node : body.face_nodes(cell, face, kernels.degree))
            arrays[3].values[grid.point(cell, node)] =
              interface.kernels[k].value(nodes.reference_position[node]);
        }
      file.add(arrays);
    }
    file.close();
  }
} // namespace globemodes
