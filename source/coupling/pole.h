#pragma once

#include "profiles.h"

#include <globemodes/physics/terms.h>

#include <map>

namespace globemodes::coupling
{
  /**
   * The terms of the weak form along the ray through the north pole. That is enough to integrate
   * them over the sphere, since the integral of two singlets and a harmonic is a multiple of one
   * 3-j symbol. At the pole only the orders from -2 to 2 have a value or a gradient.
   *
   * Slots are taken along x + iy, x - iy and z, as the canonical components of Phinney and
   * Burridge are. Each then belongs to the complex singlet of one order, and is real if that is
   * spheroidal and imaginary if it is toroidal. So all the arithmetic is real.
   */
  class Pole
  {
  public:
    /// For the modes of this model, and for the profiles that are `wanted`. Each of the `further`
    /// terms gets a matrix of its own. Apart from `unity`, they must be energies of the strain.
    Pole(const Radii &radii,
         const RadialModel &model,
         double rotation_rate,
         const std::array<bool, n_profiles> &wanted,
         Terms further = {});

    /// A multiplet, with a row for each of the radii and a column for each canonical slot.
    struct Singlets
    {
      int l = 0;
      bool toroidal = false;
      Matrix values;
    };
    Singlets singlets(const RadialMode &mode) const;

    /// What a harmonic has at the pole: a value, a slope along x, or second derivatives.
    enum class Jet
    {
      value,
      slope,
      /// The same along x and y, or opposite.
      dome,
      saddle,
      /// One of the patterns of a tensor.
      pattern
    };

    /// The real or the imaginary part of what one profile adds to one matrix, between the singlets
    /// of two orders.
    struct Channel
    {
      Profile profile;
      Jet jet;

      /// A, M, R, and then the further terms.
      int matrix;
      int test_order, trial_order;
      bool is_imaginary;

      /// For each slot of the test function and each of the trial function: a factor at each of the
      /// radii, with its weight.
      std::map<int, std::map<int, std::vector<double>>> factors = {};
    };
    const std::vector<Channel> &channels() const { return all_channels; }
    int n_matrices() const { return 3 + further.size(); }

    /// What a multiplet puts on the test slots of some channels, a column for each.
    struct Loads
    {
      int l = 0;
      bool toroidal = false;
      std::vector<int> channels;
      Matrix values;
    };
    Loads loads(const Singlets &trial) const;
    Loads loads(const Singlets &trial, std::vector<int> channels) const;

    /// Writes the work of the loads at each of the radii, one channel after the other.
    void energies(const Singlets &test, const Loads &loads, double *result) const;

    /**
     * A row for each channel of the loads, and a column for each degree s below `n_degrees`. Their
     * energies times these are the kernels(), or those over i if l + s + l' is odd.
     */
    Matrix weights(const Singlets &test, const Loads &loads, int n_degrees) const;

    /**
     * For A, M, R and each further term, in a column for each degree s below `n_degrees`: what the
     * profiles of a harmonic (s, t) are multiplied by, so that their sum times (-1)^m (l s l'; -m t
     * m') is the form of the complex singlets m and m'.
     */
    std::vector<ComplexMatrix> kernels(const Singlets &test,
                                       const Loads &loads,
                                       int n_degrees) const;

    /**
     * For each degree, the channels of one matrix and one profile add up to a kernel. From their
     * weights(), and their energies() in the first `n_pairs` columns, this passes on each kernel
     * that does not vanish, on the first and so many radii that `radii_of` gives for its profile
     * and degree.
     */
    void for_kernels(
      const std::vector<int> &channels,
      const Matrix &weights,
      const Matrix &energies,
      int n_pairs,
      const std::function<std::pair<int, int>(Profile, int s)> &radii_of,
      const std::function<void(const Channel &, int s, const Matrix &kernels)> &take) const;

    /// What takes a channel's matrix from scaled units to SI.
    double to_si(const Channel &channel) const;

    /// The spherical planet's part of each further term, among multiplets of one type and degree.
    std::vector<Matrix> of_sphere(const std::vector<Singlets> &functions) const;

  private:
    /// A canonical slot gains a radial function times (constant + over_radius / r).
    struct Source
    {
      int column, side;
      double RadialValues::*function;
      double constant, over_radius;
    };
    const std::vector<Source> &sources(int l, bool toroidal) const;

    const Radii &radii;
    Terms further;
    std::vector<Channel> all_channels;

    /// The column of each canonical slot that is used.
    std::map<int, int> columns;
    mutable std::map<std::pair<int, bool>, std::vector<Source>> known_sources;
  };
} // namespace globemodes::coupling
