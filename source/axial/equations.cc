#include "equations.h"

#include <globemodes/physics/physics.h>
#include <globemodes/physics/terms.h>
#include <globemodes/physics/viscosity.h>
#include <globemodes/planning/discretization.h>

namespace globemodes::axial
{
  namespace
  {
    Equations::Part part_of(const Section &section, const Terms &terms)
    {
      const Term &first = terms.front();
      return {[first](const Complex omega, const int m)
              {
                return first.factor_at(omega, m) *
                       (first.op == Operator::coriolis ? Complex(0, 1) : Complex(1));
              },
              {section, terms},
              first.op != Operator::stiffness};
    }

    std::vector<Creep> creep_in(const Section &section)
    {
      std::vector<Creep> samples;
      for (const Piece &piece : section.pieces)
        for (const MaterialPoint &point : piece.site.sides[0].material)
          if (point.creep.law != nullptr)
            samples.push_back(point.creep);
      return samples;
    }
  } // namespace

  Equations::Equations(const Section &section, const Interval &band)
    : section(section)
  {
    const AxialPlanet &planet = section.planet;
    const double time = planet.units.time;
    const Terms listed = own_terms(planet.parameters);
    Terms plain = standard_terms();
    plain.insert(plain.end(), listed.begin(), listed.end());
    if (planet.conditions.gravity == GravityApproximation::full)
    {
      plain.insert(plain.end(), {terms::attraction, terms::field_energy});
      core.push_back(
        {[](Complex, int) { return Complex(1); }, {section, {terms::field_energy}, true}});
    }
    if (planet.spin.has_flow())
    {
      for (const Term &term : terms::wind(planet.spin))
        plain.push_back(term);
      for (const Term &term : terms::advection(planet.spin))
        core.push_back(part_of(section, {term}));
    }
    for (const Operator op : {Operator::stiffness, Operator::coriolis, Operator::mass})
      core.push_back(part_of(section, physical(plain, op)));
    mass = core.back().matrix.at(0);

    // A first order is a convention for seismic modes alone. And a fluid's dispersion would give it
    // a false buoyancy, which a slow motion feels.
    std::optional<Anelasticity::ConstantQ> q = planet.planet.anelasticity().q;
    if (q && planet.is_slow)
      q->first_order = false;
    const Physics of_q(q);
    for (Term term : of_q.further_terms())
    {
      term.where = planet.is_slow ? std::vector{Where::solid} : term.where;
      further.push_back(
        part_of(section, {term.times([law = term.factor, time](const Complex omega, const int m)
                                     { return law(omega / time, m); })}));
    }
    if (of_q.first_order_loss)
      first_order_loss.emplace(section, Terms{*of_q.first_order_loss});
    for (const Term &term : Physics(creep_in(section), listed, time, band).further_terms())
      further.push_back(part_of(section, {term}));
    if (planet.viscosity > 0)
      further.push_back(part_of(section, {terms::viscosity(planet.viscosity, band.upper)}));

    error_of_model = section.error_of_model();
    for (int ring = 0; ring < section.n_rings; ++ring)
    {
      regions.push_back(ring == 0
                          ? 0
                          : regions.back() +
                              (section.is_fluid(ring) != section.is_fluid(ring - 1) ? 1 : 0));
      shell = section.is_fluid(ring) ? shell : regions.back();
    }
  }

  Matrix Equations::within(const int region, Matrix field) const
  {
    for (int cell = 0; cell < section.n_cells(); ++cell)
      if (const int ring = section.ring_of(cell);
          ring == section.n_rings || regions[ring] != region)
        std::fill_n(&field(section.row(cell, 0), 0), n_channels * section.n_nodes, 0);
    return field;
  }

  Matrix rigid_turn(const Section &section, const int m)
  {
    return nodal_displacement(section,
                              [&](const int cell, const int node)
                              {
                                const Vector3 &x = section.positions[cell * section.n_nodes + node];
                                return m == 0 ? Vector3{0, x.x, 0} : Vector3{x.z, m * x.z, -x.x};
                              });
  }

  Matrix rigid_shift(const Section &section, const int m)
  {
    return nodal_displacement(section,
                              [m](int, int) {
                                return m == 0 ? Vector3{0, 0, 1} : Vector3{1, 1. * m, 0};
                              });
  }
} // namespace globemodes::axial
