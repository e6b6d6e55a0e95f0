#include "orthogonalise.h"
#include "transformation.h"

namespace globemodes
{
  namespace
  {
    /// A direction counts if it has a quarter of a unit vector's square. That drops what rotation
    /// adds to a mode at rest, and what an earlier mode leaves of its own start vector.
    constexpr double least_size = 0.5;
  } // namespace

  Matrix start_vectors(const Eigenproblem &problem,
                       const BandSettings &settings,
                       const Interval &window)
  {
    const double margin = tuning::start_margin * window.width();
    const Interval wide = {window.lower - margin, window.upper + margin};
    Matrix others = settings.start ? settings.start(wide) : Matrix();
    Matrix earlier = settings.earlier ? settings.earlier(wide) : Matrix();
    if (earlier.columns() == 0)
      return others;
    earlier = orthonormalise(problem, earlier, least_size).vectors;
    if (others.columns() > 0)
    {
      project_out(problem, {earlier}, others);
      earlier.append_columns(orthonormalise(problem, others, least_size).vectors);
    }
    return earlier;
  }
} // namespace globemodes
