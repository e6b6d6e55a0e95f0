#pragma once

#include <globemodes/coupling/departure_matrix.h>
#include <globemodes/model/sphere_map.h>
#include <globemodes/radial/singlets.h>

// How y^H T(omega) x changes with the planet, on the basis of `couple`. All is in SI.
namespace globemodes
{
  /// Two planets that differ by a small step in one direction.
  struct DepartureChange
  {
    Departures before, after;
    double step = 0;
  };

  /// A planet on its basis.
  struct CoupledPlanet
  {
    const RadialModel &model;
    const CouplingSettings &settings;
    const CoupledOperator &on_basis;
    const BlockPattern &pattern;

    /// Whether a change needs the term of a lateral Q, which the planet itself may lack.
    bool varies_q = false;
  };

  /// The derivative of T in that direction. Collective.
  DepartureMatrix change_of_matrix(CoupledPlanet planet,
                                   const DepartureChange &change,
                                   MPI_Comm comm);

  /// The parameters of one quantity: functions of the radius, times real harmonics.
  struct Variation
  {
    /// That in which the quantity grows by 1 everywhere.
    DepartureChange uniform;

    /// From radii in metres: a row for each, and a column for each function.
    std::function<Matrix(const std::vector<double> &)> shapes;
    int least_degree = 0, highest_degree = 0;

    /// The radii at which those have kinks.
    std::vector<double> knots = {};
  };

  /// A derivative by a quantity. Each radius has what a change of harmonic (s, t) there adds to it.
  struct ShellKernel
  {
    std::vector<RadialPoint> points;
    std::vector<Harmonics> values;

    /// The points from here on are boundaries, which have no volume.
    int n_inside = 0;
  };

  /// Vectors on the singlets of a BlockPattern, with an omega for each pair of columns.
  struct BilinearForm
  {
    std::vector<Complex> omegas;
    ComplexMatrix left, right;
  };

  /// Those of the real part of the sum over the columns of left^T T(omega) right. Collective.
  std::vector<ShellKernel> form_kernels(const CoupledPlanet &planet,
                                        const BilinearForm &form,
                                        const std::vector<Variation> &variations,
                                        MPI_Comm comm);

  /// y_i^H dT x_j / (omega_i + omega_j) among some modes, for each of many parameters.
  class ModeSensitivities
  {
  public:
    /// The parts of the planet must outlive it.
    ModeSensitivities(const CoupledPlanet &planet, const std::vector<Variation> &variations);
    ModeSensitivities(const ModeSensitivities &) = delete;
    ModeSensitivities &operator=(const ModeSensitivities &) = delete;
    ~ModeSensitivities();

    int n_parameters() const;

    /**
     * For modes x on the right, and conj(y) on the left. The matrices stand side by side: variation
     * by variation, then shape by shape, degree by degree and order by order.
     */
    ComplexMatrix operator()(const BilinearForm &modes);

  private:
    struct Work;
    std::unique_ptr<Work> work;
  };
} // namespace globemodes
