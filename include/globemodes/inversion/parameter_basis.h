#pragma once

#include <globemodes/model/sphere_map.h>
#include <globemodes/parameters/parameters.h>

// The parameters of an inversion: see doc/inversion.md.
namespace globemodes
{
  /// Those of one quantity: each is a hat function of the radius times a real harmonic.
  struct ParameterFamily
  {
    /// As jacobian.h5 names it: `vs`, `density`, `inverse_q`, `relief`, ...
    std::string quantity;

    /// In metres, ascending; one that comes twice allows a jump. Relief has that of its interface.
    std::vector<double> radii;
    int least_degree = 0, highest_degree = 0;

    bool is_relief() const { return quantity == "relief"; }
    int n_harmonics() const
    {
      return (highest_degree + 1) * (highest_degree + 1) - least_degree * least_degree;
    }

    /// The parameters come radius by radius, then by degree s, and then by order t.
    int size() const { return radii.size() * n_harmonics(); }
    int index(const int hat, const int s, const int t) const
    {
      return hat * n_harmonics() + s * (s + 1) + t - least_degree * least_degree;
    }

    /// A row for each of these radii, and a column for each hat. Relief has 1 at all.
    Matrix hats(const std::vector<double> &at) const;

    /// The direction in which the quantity changes by this formula at all radii.
    Parameters::Derivative direction(const std::string &formula = "1") const;
  };

  using ParameterBasis = std::vector<ParameterFamily>;

  /// From the text of Derivative/Parameters, for a planet of this radius. Throws InputError.
  ParameterBasis parse_parameter_basis(const std::string &text, double radius);

  int n_parameters(const ParameterBasis &basis);
} // namespace globemodes
