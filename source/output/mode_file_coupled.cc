#include "mode_file_parts.h"

#include <globemodes/coupling/coupling.h>

namespace globemodes
{
  namespace
  {
    class StoredCoupledModes : public ModeFields
    {
    public:
      explicit StoredCoupledModes(const H5Reader &in)
        : basis(mode_file::read_radial(in, "basis/"))
        , runs(in.read<int>("modes/singlets"))
        , parts(in.read<float>("coefficients"))
      {
        mode_file::read_common(in, *this);
        rotation_rate = in.number("rotation_rate_per_s");
        for (const int l : in.read<int>("basis/modes/l"))
          n_singlets += 2 * l + 1;
        in.require(runs.size() == 2 * groups.size(), "modes/singlets");
        for (std::size_t k = 0; k < groups.size(); ++k)
        {
          in.require(runs[2 * k] >= 0 && runs[2 * k] <= runs[2 * k + 1] &&
                       runs[2 * k + 1] <= n_singlets,
                     "modes/singlets");
          offsets.push_back(offsets.back() + 2L * (runs[2 * k + 1] - runs[2 * k]));
        }
        in.require(offsets.back() == static_cast<long>(parts.size()), "coefficients");
        if (in.has("left_coefficients"))
          left_parts = in.read<float>("left_coefficients");
        in.require(left_parts.empty() || left_parts.size() == parts.size(), "left_coefficients");
      }

      std::optional<Probe> probe(const Place &place) const override
      {
        std::optional<Probe> probe = basis->probe(place);
        if (!probe)
          return probe;
        const auto sums_by =
          [this, fields = singlets_at(*probe, n_singlets)](const std::vector<float> &coefficients)
        {
          return [this, fields, &coefficients](const int group)
          {
            Singlet sum;
            const float *part = coefficients.data() + offsets[group];
            for (int j = runs[2L * group]; j < runs[2L * group + 1]; ++j)
              for (PointField &field : sum)
                add(*part++, fields[j], field);
            return std::vector<Singlet>{sum};
          };
        };
        probe->singlets = sums_by(parts);
        if (!left_parts.empty())
          probe->left_singlets = sums_by(left_parts);
        return probe;
      }

      const ModeFields *radial_basis() const override { return basis.get(); }

      ComplexMatrix sums_of(const Matrix &of_singlets) const override
      {
        const int n_rows = of_singlets.rows(), n_modes = groups.size();
        DenseMatrix<float> values(n_rows, of_singlets.columns()), sums(n_rows, 2);
        std::copy_n(of_singlets.data(), values.size(), values.data());
        ComplexMatrix result(n_rows, n_modes);
        for (int k = 0; k < n_modes; ++k)
        {
          const int first = runs[2L * k], length = runs[2L * k + 1] - first;
          gemm('N', 'T', n_rows, 2, length, 1.F, values.column(first), n_rows,
               parts.data() + offsets[k], 2, 0.F, sums.data(), n_rows);
          for (int i = 0; i < n_rows; ++i)
            result(i, k) = {sums(i, 0), sums(i, 1)};
        }
        return result;
      }

    private:
      /// At least the first `n` singlets of the basis.
      static std::vector<PointField> singlets_at(const Probe &probe, const std::size_t n)
      {
        std::vector<PointField> fields;
        for (int multiplet = 0; fields.size() < n; ++multiplet)
          for (const Singlet &singlet : probe.singlets(multiplet))
            fields.push_back(singlet[0]);
        return fields;
      }

      std::unique_ptr<ModeFields> basis;
      long n_singlets = 0;
      std::vector<int> runs;
      std::vector<float> parts, left_parts;
      std::vector<long> offsets = {0};
    };
  } // namespace

  void write_mode_file(const OutputDirectory &directory,
                       const RadialModel &model,
                       const RadialSettings &settings,
                       const CoupledModes &modes,
                       const ModeOrigin &origin)
  {
    H5Writer out(directory.staged(mode_file_name), directory.path() / mode_file_name,
                 directory.comm());
    mode_file::write_common(out, {false, origin, 0, true}, modes.set.modes, model.radius(),
                            directory.comm());
    out.set("rotation_rate_per_s", modes.rotation_rate);
    mode_file::write_radial(out, "basis/", model, settings, modes.basis, directory.comm());
    std::vector<int> runs;
    std::vector<float> parts, left_parts;
    const auto append = [](const ComplexMatrix &column, std::vector<float> &all)
    {
      for (int j = 0; j < column.rows(); ++j)
        for (const double part : {column(j, 0).real(), column(j, 0).imag()})
          all.push_back(part);
    };
    for (const CoupledModes::Expansion &mode : modes.expansions)
    {
      runs.insert(runs.end(), {mode.first, mode.first + mode.parts.rows()});
      append(mode.parts, parts);
      if (modes.set.damped)
        append(mode.left.size() > 0 ? mode.left : mode.parts, left_parts);
    }
    out.add("modes/singlets", runs, {2});
    out.add("coefficients", parts, {2}, "1");
    if (modes.set.damped)
      out.add("left_coefficients", left_parts, {2}, "1");
    out.close();
  }

  std::unique_ptr<ModeFields> mode_file::read_coupled(const H5Reader &in)
  {
    return std::make_unique<StoredCoupledModes>(in);
  }
} // namespace globemodes
