#pragma once

#include "direct_run.h"

#include <globemodes/output/jacobian_file.h>

#include <list>

// `derivatives` on the basis of `couple`: of its modes, and of the direct solution.
namespace globemodes
{
  /// What the section Derivative asks for.
  struct DerivativeRequest
  {
    bool has_direction = false;
    ParameterBasis parameters;
  };

  /// Planet::along() for a family's direction, with messages that name its key.
  Planet::Neighbours neighbours_of(const Planet &planet,
                                   Parameters parameters,
                                   const ParameterFamily &family,
                                   double radius);

  /// The request as changes of a planet's departures.
  class CoupledChanges
  {
  public:
    /// The task's basis gains the radii at which they jump or bend. Throws InputError.
    CoupledChanges(CouplingTask &task, const DerivativeRequest &request);

    std::optional<DepartureChange> direction;
    std::vector<Variation> variations;

  private:
    /// The changes refer to them.
    std::list<Planet::Neighbours> planets;
  };

  /**
   * It couples the modes, and publishes them unless they are stored. The first rank gets them in
   * `found`, with their Jacobian, and gets their derivatives in the direction. Collective.
   */
  std::vector<double> differentiate_coupled(const Run &run,
                                            const DerivativeRequest &request,
                                            bool are_stored,
                                            Jacobians &found);

  /// It stages the derivatives of the traces, and puts the gradient of any misfit in `found`.
  /// Collective.
  void differentiate_direct(const Run &run,
                            const DirectTask &task,
                            const CoupledChanges &changes,
                            Jacobians &found);
} // namespace globemodes
