#pragma once

#include <globemodes/model/formula.h>

#include <optional>

namespace globemodes
{
  /// How a planet turns about z: with its frame, and perhaps with a flow on cylinders. All is in
  /// SI.
  class Spin
  {
  public:
    /// `flow` is the text of Rotation/Differential rotation. Throws InputError.
    explicit Spin(double frame_rate, const std::string &flow = "", bool locked = false);

    double frame_rate() const { return frame; }
    bool has_flow() const { return wind.has_value(); }

    /// Whether it keeps one face to a distant, heavy primary along x. The static tide of that is
    /// the acceleration Omega^2 (2x, -y, -z).
    bool is_locked() const { return locked; }

    /// The angular velocity in space at a distance s from the axis.
    double rate(double s) const;

    /// s times the derivative of the squared rate: what shear adds to the square of the frequency
    /// at which a parcel circles its place.
    double shear(double s) const;

  private:
    double frame;
    bool locked;
    std::optional<Formula> wind;
  };
} // namespace globemodes
