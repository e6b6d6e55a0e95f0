#pragma once

#include <globemodes/coupling/response.h>
#include <globemodes/coupling/sensitivity.h>
#include <globemodes/inversion/passband.h>
#include <globemodes/seismograms/sites.h>

#include <map>

// Seismograms by direct solution at each frequency, and their derivatives. All is in SI.
namespace globemodes
{
  /// What the stations read of one event at the frequencies of a Passband.
  class DirectRinging : public Synthetics
  {
  public:
    /// For any of the stations of the solution, by their names.
    void record(const std::vector<Station> &stations,
                const RecordSettings &settings,
                const Receiver &receive) const override;

  private:
    friend class DirectSolution;

    struct Site
    {
      /// Its first row of the readings, and twice the planet's spin in its axes.
      int first = 0;
      Vector3 spin;

      /// Why it has none, if so.
      std::string fault;
    };

    const Passband *band = nullptr;
    Event event;
    std::map<std::string, Site> sites;

    /// The readings of each singlet, and of the solution at each frequency, in a column for each.
    ComplexMatrix of_singlets, readings;

    /// The solutions themselves, if they were kept.
    ComplexMatrix fields;
  };

  /// The derivatives of a misfit.
  struct MisfitGradient
  {
    /// For each Variation.
    std::vector<ShellKernel> kernels;

    /**
     * For each point source: by Mrr, Mtt, Mpp, Mrt, Mrp and Mtp, per N m; by its latitude and its
     * longitude, per degree; by its depth, per km; and by its time, per second.
     */
    static constexpr int n_of_source = 10;
    std::vector<std::array<double, n_of_source>> of_sources;
  };

  /// All its functions are collective, and give every rank the result. The ranks share the
  /// frequencies.
  class DirectSolution
  {
  public:
    /// The model and the settings must outlive it. Throws InputError.
    DirectSolution(const RadialModel &model,
                   const CouplingSettings &settings,
                   Passband band,
                   const RecordSettings &places,
                   MPI_Comm comm);

    /// The result must not outlive this object. Its derivatives need its fields. Throws InputError.
    DirectRinging solve(const Event &event,
                        const std::vector<Station> &stations,
                        bool keeps_fields) const;

    /// The derivative of T in a direction, and that of the records which it causes.
    DepartureMatrix change_of(const DepartureChange &direction) const;
    DirectRinging derivative(const DirectRinging &ringing, const DepartureMatrix &change) const;

    /**
     * By the adjoint, from a misfit's derivatives by the samples that the seismometers of some
     * stations record at this step.
     */
    MisfitGradient gradient(const DirectRinging &ringing,
                            const std::vector<Station> &stations,
                            const std::vector<Traces> &slopes,
                            double time_step,
                            const std::vector<Variation> &variations) const;

    int n_unknowns() const { return response.pattern.n_singlets; }

  private:
    /// A column for each source, with its work on each singlet.
    ComplexMatrix works_of(const std::vector<Source> &sources) const;

    void place_stations(const std::vector<Station> &stations, DirectRinging &ringing) const;

    /// The forces at the frequencies from `first` on, which the second argument has.
    using Forces = std::function<ComplexMatrix(int first, const std::vector<Complex> &)>;

    /// Each result may be null: the solutions, and their products with `of_singlets`.
    void solve_all(const Forces &forces,
                   bool transposed,
                   ComplexMatrix *fields,
                   const ComplexMatrix &of_singlets,
                   ComplexMatrix *readings) const;

    /// A row for each source, with the spectrum of its history at each frequency.
    ComplexMatrix histories(const Event &event) const;

    std::vector<std::array<double, MisfitGradient::n_of_source>> source_gradient(
      const Event &event,
      const ComplexMatrix &adjoint) const;

    const RadialModel &model;
    const CouplingSettings &settings;
    const Passband band;
    const RecordSettings places;
    MPI_Comm comm;
    const CoupledResponse response;
  };
} // namespace globemodes
