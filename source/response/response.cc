#include <globemodes/base/mpi.h>
#include <globemodes/fem/dispersed_material.h>
#include <globemodes/modes/mode_fields.h>
#include <globemodes/response/response.h>

namespace globemodes
{
  namespace
  {
    /// e : c : e for the strain of a gradient.
    double strain_energy(const ElasticTensor &c, const Matrix3 &gradient)
    {
      std::array<double, 6> strain{};
      for (int i = 0; i < 9; ++i)
        strain[ElasticTensor::pair(i / 3, i % 3)] += gradient[i / 3][i % 3];
      double sum = 0;
      for (int i = 0; i < 36; ++i)
        sum += strain[i / 6] * c.voigt[i / 6][i % 6] * strain[i % 6];
      return sum;
    }
  } // namespace

  double Response::heat_of(const OrderWeights &weights) const
  {
    const int n = weights.size();
    Complex sum;
    for (int j = 0; j < n; ++j)
      if (heat.rows() < n)
        sum += std::norm(weights[j]) * heat(0, 0);
      else
        for (int i = 0; i < n; ++i)
          sum += std::conj(weights[i]) * heat(i, j) * weights[j];
    return sum.real();
  }

  void Response::extrapolate(const Response &softer)
  {
    for (std::size_t i = 0; i < rows.size(); ++i)
      rows[i].love = rows[i].love.combined(2, -1, softer.rows[i].love);
    heat.scale(2);
    heat.add(-1, softer.heat);
    for (ComplexMatrix Libration::*part : {&Libration::turns, &Libration::heat, &Libration::k})
      if (libration && softer.libration)
        *libration.*part = Complex(2) * (*libration.*part) - *softer.libration.*part;
  }

  Response Response::librating() const
  {
    Response result = *this;
    if (libration)
    {
      result.heat = libration->heat;
      result.motion = libration->motion;
      for (LoveRow &row : result.rows)
        if (row.response_degree == 2 && row.order && row.response_order)
          row.love.k = libration->k(2 + *row.response_order, 2 + *row.order);
    }
    return result;
  }

  Motion motion_of(const RadialResponse &radial, const RadialModel &model)
  {
    return
      [n = radial.degree, fields = radial.fields, model = std::make_shared<RadialModel>(model)](
        const Body &body, const CellPoints &points, const OrderWeights &weights)
    {
      const MeshRegion &region = body.mesh().regions[body.mesh().cell_regions[points.cell]];
      std::vector<std::array<PointField, 2>> values(points.size());
      for (int q = 0; q < points.size(); ++q)
      {
        const double margin = 1e-9 * region.outer_radius,
                     r = std::clamp(points.radius[q] * body.units().length,
                                    region.inner_radius + margin, region.outer_radius - margin);
        const SingletRay ray(n, points.position[q]);
        for (int part = 0; part < 2; ++part)
        {
          const RadialValues radial = fields[part](model->layer_at(r), r);
          for (int m = -n; m <= n; ++m)
            if (const Complex weight = weights[n + m] * (part == 0 ? 1. : Complex(0, 1));
                weight != 0.)
            {
              const PointField field = ray.field(radial, r, n, m);
              add(weight.real(), field, values[q][0]);
              add(weight.imag(), field, values[q][1]);
            }
        }
      }
      return values;
    };
  }

  Response to_response(const RadialResponse &radial, const Forcing &forcing)
  {
    const int n = radial.degree;
    ComplexMatrix heat(1, 1);
    heat(0, 0) = radial.heat;
    return {forcing,
            n,
            {{{}, n, {}, radial.love, radial.error}},
            heat,
            radial.amplification,
            radial.stratification};
  }

  OrderWeights single_order(const int degree, const int order)
  {
    OrderWeights weights(2 * degree + 1);
    weights[degree + order] = 1;
    return weights;
  }

  // W = (omega R)^2 { e [ -(3/2) P_20 cos wt + (P_22/4) (3 cos 2phi cos wt + 4 sin 2phi sin wt) ]
  //                   + sin(obliquity) P_21 cos phi sin wt }.
  OrderWeights Orbit::tide(const double omega, const double radius) const
  {
    const double size = std::pow(omega * radius, 2),
                 zonal = size * eccentricity * std::sqrt(4 * pi / 5),
                 tesseral = 3 * size * std::sin(obliquity) * std::sqrt(4 * pi / 15),
                 sectoral = 3 * size * eccentricity * std::sqrt(16 * pi / 15);
    return {Complex(0, is_reversed ? sectoral : -sectoral), 0, -1.5 * zonal, Complex(0, -tesseral),
            0.75 * sectoral};
  }

  double work_of(const Forcing &forcing,
                 const int degree,
                 const LoveNumbers &love,
                 const double radius,
                 const double G)
  {
    return (2 * degree + 1) * radius * forcing.omega / (8 * pi * G) *
           ((forcing.is_load ? love.h : 0) - love.k).imag();
  }

  // The mean heating is omega/2 times the energy of the moduli's imaginary part.
  std::vector<Deformation::Point> Deformation::at(const Body &body, const CellPoints &points) const
  {
    const double omega = response->forcing.omega;
    std::vector<Point> result;
    for (const std::array<PointField, 2> &motion : response->motion(body, points, weights))
    {
      const MaterialPoint &material = points.material[result.size()];
      const auto energy = [&](const ElasticTensor &c)
      { return strain_energy(c, motion[0].gradient) + strain_energy(c, motion[1].gradient); };
      double loss = omega > 0 ? material.creep.relaxation(omega).imag() *
                                  energy(material.stiffness.shear_part())
                              : 0;
      if (response->forcing.feels_q && !body.is_fluid(points.cell))
        loss += energy(lossy_tensor(material.stiffness, points.position[result.size()],
                                    material.inverse_q_kappa + material.lateral_inverse_q_kappa,
                                    material.inverse_q_mu + material.lateral_inverse_q_mu));
      result.push_back({{motion[0].u, motion[1].u}, omega / 2 * loss * body.units().modulus()});
    }
    return result;
  }

  std::array<Harmonics, 3> Deformation::maps(const Body &body, const int degree) const
  {
    std::array<Harmonics, 3> sums = {Harmonics(degree), Harmonics(degree), Harmonics(degree)};
    SphericalHarmonics harmonics(degree);
    const auto add_points = [&](const CellPoints &points)
    {
      const bool on_surface = !points.normal.empty();
      const std::vector<Point> values = at(body, points);
      for (int q = 0; q < points.size(); ++q)
      {
        const Vector3 &x = points.position[q];
        harmonics.evaluate(x);
        for (int k = on_surface ? 0 : 2; k < (on_surface ? 2 : 3); ++k)
        {
          const double value = on_surface ? dot(values[q].displacement[k], x) *
                                              dot(points.normal[q], x) / std::pow(dot(x, x), 2)
                                          : values[q].heating * body.units().length;
          for (int l = 0; l <= degree; ++l)
            for (int m = -l; m <= l; ++m)
              sums[k](l, m) += points.weight[q] * value * harmonics.value(l, m);
        }
      }
    };

    // A sphere is lifted by h W/g.
    const bool is_sphere = !response->rows[0].order;
    const int n = response->degree;
    for (int m = -n; m <= n && is_sphere && mpi::rank(body.comm()) == 0; ++m)
    {
      const Complex lift =
        response->rows[0].love.h * weights[n + m] / (4. / 3 * body.units().acceleration());
      sums[0](n, m) = lift.real();
      sums[1](n, m) = lift.imag();
    }

    const int rule = std::max(4, degree / 2);
    for (int cell = 0; cell < body.mesh().n_owned; ++cell)
    {
      if (!body.is_fluid(cell) && response->heat_of(weights) > 0)
        add_points(body.cell_quadrature(cell, rule));
      for (int face = 0; face < 4 && !is_sphere; ++face)
        if (body.mesh().neighbours[cell][face] < 0)
          add_points(body.face_quadrature(cell, face, degree));
    }
    for (Harmonics &sum : sums)
      mpi::sum(&sum(0, 0), (degree + 1) * (degree + 1), body.comm());
    return sums;
  }
} // namespace globemodes
