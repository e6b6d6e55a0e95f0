#pragma once

#include <globemodes/fem/body.h>
#include <globemodes/model/sphere_map.h>
#include <globemodes/radial/love.h>
#include <globemodes/radial/singlets.h>

// What a tide or a load does to a planet, whichever solver found it.
namespace globemodes
{
  /// The part of the answer to one harmonic that lies in another. A sphere needs no orders.
  struct LoveRow
  {
    std::optional<int> order;
    int response_degree = 0;
    std::optional<int> response_order;
    LoveNumbers love;
    double error = 0;
  };

  /// A forcing of one degree n: its potential W at the surface, in m^2/s^2, for each order from -n.
  using OrderWeights = std::vector<Complex>;

  /// The real and the imaginary part of a motion at points of a body's cell, in SI.
  using Motion = std::function<
    std::vector<std::array<PointField, 2>>(const Body &, const CellPoints &, const OrderWeights &)>;

  /**
   * How a locked moon answers a tide of degree 2 when its solids are free to turn about z. Each
   * matrix has a column for each order of the tide, for W = 1 m^2/s^2.
   */
  struct Libration
  {
    /// In metres, the mean radius of the top of each solid, from the outermost inwards.
    std::vector<double> radii;

    /// A row for each solid: its mass-weighted turn in radians, and the error of that.
    ComplexMatrix turns;
    Matrix errors;

    /// The heat, as Response has it; and k with the turns, in the frame of the orbit.
    ComplexMatrix heat, k;

    /// Without the turns of the solids.
    Motion motion = nullptr;

    /// In rad/s, descending: those at which the solids would librate by themselves. One that is not
    /// stable is NaN.
    std::vector<double> free_rates;
  };

  /// The answer to all harmonics of one degree at one period.
  struct Response
  {
    Forcing forcing;
    int degree = 0;
    std::vector<LoveRow> rows;

    /// The mean rate of heating in W is w^H heat w. On a sphere it has one entry, for all orders.
    ComplexMatrix heat;
    double heat_of(const OrderWeights &weights) const;

    /// As RadialResponse has it, for the order that has most.
    double amplification = 0;
    /// How far the numbers may depend on the treatment of a fluid.
    double doubt = 0;
    /// In 3-D: how far they may depend on a fluid's Coriolis force, and on the
    /// inertia that stands for none.
    double spin_doubt = 0, inertia_doubt = 0;

    Motion motion = nullptr;

    /// The relative error of any heat. If it is empty, it is that of the Love numbers.
    std::optional<double> heat_error = {};

    /// That of a locked moon. All the rest is for solids that do not turn.
    std::optional<Libration> libration = {};

    /// The answer to an orbit's tide: this one, but with the heat and the motion of a libration.
    Response librating() const;

    /// Takes the limit of two solutions, of which the other has twice the compressibility.
    void extrapolate(const Response &softer);
  };

  /// Without its motion, which the second gives on any mesh of that model.
  Response to_response(const RadialResponse &radial, const Forcing &forcing);
  Motion motion_of(const RadialResponse &radial, const RadialModel &model);

  /// One harmonic with W = 1 m^2/s^2.
  OrderWeights single_order(int degree, int order);

  /// That of a moon in synchronous rotation. Its primary lies along x, and is nearest at t = 0.
  struct Orbit
  {
    double eccentricity = 0;

    /// In radians. The primary crosses the equator northwards at t = 0.
    double obliquity = 0;

    /// Whether the moon spins and orbits clockwise about z.
    bool is_reversed = false;

    bool has_tide() const { return eccentricity > 0 || obliquity > 0; }

    /// Its part of degree 2, to first order in both. The radius is in metres.
    OrderWeights tide(double omega, double radius) const;
  };

  /// The mean power in W that W = 1 m^2/s^2 spends on a planet with these numbers for its harmonic.
  double work_of(const Forcing &forcing,
                 int degree,
                 const LoveNumbers &love,
                 double radius,
                 double G);

  /// One forcing and what it does, for pictures.
  struct Deformation
  {
    std::string name;
    const Response *response = nullptr;
    OrderWeights weights;

    struct Point
    {
      /// In m, and in W/m^3.
      std::array<Vector3, 2> displacement;
      double heating = 0;
    };

    std::vector<Point> at(const Body &body, const CellPoints &points) const;

    /// The real and the imaginary part of the surface's lift in m, and the heat under each square
    /// metre of the mean sphere in W. Collective.
    std::array<Harmonics, 3> maps(const Body &body, int degree) const;
  };
} // namespace globemodes
