#pragma once

#include <globemodes/base/vector3.h>
#include <globemodes/model/creep.h>
#include <globemodes/model/data_source.h>
#include <globemodes/model/radial_model.h>

#include <memory>

namespace globemodes
{
  /// One entry of `WHERE: LAW name=value ...`, before any file is read.
  struct RheologyEntry
  {
    /// The entry's place and its law, as typed, and the words with which its messages begin.
    std::string where, law, origin;
    /// In metres, if it is a shell.
    std::optional<Interval> radii;
    std::vector<std::pair<std::string, std::string>> values;

    bool is_region() const { return !radii && lower_case(where) != "all"; }
  };

  /// Throws InputError for a text that does not have this form.
  std::vector<RheologyEntry> parse_rheology(const std::string &text);

  /// The same for another key of that form, whose messages show this example.
  std::vector<RheologyEntry> parse_entries(const std::string &text,
                                           const std::string &key,
                                           const std::string &example);

  /**
   * Moves the ends of an entry's shell onto the interfaces that they nearly meet. Throws InputError
   * if it holds a fluid, saying that only a solid `does` something, or for a region's name.
   */
  void fit_to_solid(const RadialModel &model, const std::string &does, RheologyEntry &entry);

  /// The text with its paths made absolute. It throws nothing.
  std::string anchor_rheology(const std::string &text, const PathAnchor &anchor);

  /// Whether anything in the text depends on more than the radius.
  bool is_lateral_rheology(const std::string &text);

  /// Where a planet's solids creep, and by which laws. Positions are those of the spherical planet.
  class Rheology
  {
  public:
    /**
     * An empty text takes the laws of the model's file; `model` may be null. Depths count from
     * `radius`, in metres. Throws InputError, naming the entry.
     */
    Rheology(const std::string &text, const RadialModel *model, double radius);

    using Field = std::function<double(const Vector3 &x)>;

    /// The relative changes of 1/Q in compression and in shear. Either may be null.
    void change_q(std::array<Field, 2> changes) { q_changes = std::move(changes); }

    /// The values of those changes at a point.
    std::array<double, 2> q_change(const Vector3 &x) const
    {
      return {q_changes[0] ? q_changes[0](x) : 0, q_changes[1] ? q_changes[1](x) : 0};
    }

    bool has_laws() const { return !zones.empty(); }
    bool has_lateral_laws() const { return lateral; }
    bool is_lateral() const { return lateral || q_changes[0] || q_changes[1]; }

    /// The names of a mesh's region: its tag, and its name if it has one.
    using Names = std::vector<std::string>;

    /// The entries, with the ends of their shells moved onto any interface that they nearly meet.
    const std::vector<RheologyEntry> &entries() const { return parsed; }

    /// Whether an entry holds a point.
    bool holds(int entry, double radius, const Names &region = {}) const;

    /// The creep of a solid with this shear modulus. The last entry that holds the point counts.
    Creep at(const Vector3 &direction, double radius, const Names &region, double mu) const;

    /// That of the radial model, with the geometric mean of whatever varies over the sphere.
    Creep at(double radius, const RadialProperties &solid) const;

    /// Throws InputError unless all values that apply at this point are in their ranges.
    void check(const Vector3 &direction, double radius, const Names &region = {}) const;

  private:
    struct Zone
    {
      const CreepLaw *law = nullptr;
      bool by_viscosity = false;
      /// The time or the viscosity, and then the law's parameters.
      std::vector<std::pair<CreepLaw::Parameter, Field>> values;
    };

    Zone read_zone(const RheologyEntry &entry, const RadialModel *model, double radius) const;

    /// -1 for none.
    int zone_at(double radius, const Names &region) const;

    std::vector<RheologyEntry> parsed;
    std::vector<Zone> zones;
    bool lateral = false;
    std::array<Field, 2> q_changes;
  };

  /// The model with layers that end where the laws do, and without Q where a law applies.
  RadialModel zoned_model(const RadialModel &model, const Rheology &rheology);

  /// An incompressible model has bulk moduli of so many times mu + rho g R.
  constexpr double nearly_incompressible = 1e4;

  /// The model with bulk moduli of `factor` times mu + rho g R, where g and R are the surface's.
  RadialModel stiffened_model(const RadialModel &model, double factor);
} // namespace globemodes
