#include <globemodes/fem/anisotropy.h>
#include <globemodes/model/voigt.h>

namespace globemodes
{
  namespace
  {
    using Kind = AnisotropicField::Kind;

    /// The changes of A, C, F, L and N with C - A = alpha, L - N = beta and A - 2N - F = gamma that
    /// leave both Voigt averages as they are.
    ElasticTensor cylindrical(const double alpha,
                              const double beta,
                              const double gamma,
                              const Vector3 &axis)
    {
      const double N = -(alpha + 6 * beta + 2 * gamma) / 15, A = (12 * N - alpha + 4 * gamma) / 9;
      return ElasticTensor::transversely_isotropic(A, A + alpha, A - 2 * N - gamma, N + beta, N,
                                                   axis);
    }
  } // namespace

  RadialProperties love_parameters(const ElasticTensor &c, const Vector3 &axis)
  {
    // With n the axis: c_ijkl n_i n_j n_k n_l, c_iikl n_k n_l and c_ikil n_k n_l.
    const auto &[x, y, z] = axis;
    const std::array<double, 6> strain = {x * x, y * y, z * z, 2 * y * z, 2 * x * z, 2 * x * y};
    double along = 0, dilatational = 0, deviatoric = 0;
    for (int a = 0; a < 6; ++a)
      for (int b = 0; b < 6; ++b)
      {
        along += strain[a] * c.voigt[a][b] * strain[b];
        dilatational += a < 3 ? c.voigt[a][b] * strain[b] : 0;
      }
    for (int i = 0; i < 3; ++i)
      for (int k = 0; k < 3; ++k)
        for (int l = 0; l < 3; ++l)
          deviatoric += c(i, k, i, l) * axis[k] * axis[l];
    const auto [kappa, mu] = voigt_averages(c.voigt);
    RadialProperties love;
    love.C = along;
    love.F = (dilatational - along) / 2;
    love.L = (deviatoric - along) / 2;
    const double a_less_n = (9 * kappa - love.C - 4 * love.F) / 4;
    love.N = (15 * mu - love.C + 2 * love.F - 6 * love.L - a_less_n) / 6;
    love.A = a_less_n + love.N;
    return love;
  }

  Matrix3 spherical_frame(const Vector3 &position)
  {
    const Vector3 up = norm(position) > 0 ? position / norm(position) : Vector3{0, 0, 1};
    const double sine = std::hypot(up.x, up.y);
    const Vector3 east = sine > 0 ? Vector3{-up.y, up.x, 0} / sine : Vector3{0, 1, 0};
    return {up, cross(east, up), east};
  }

  // Column a of Bond's matrix is the stress whose only component along the axes is a.
  ElasticTensor from_frame(const ElasticTensor &c, const Matrix3 &axes)
  {
    constexpr std::array<int, 6> firsts = {0, 1, 2, 1, 0, 0}, seconds = {0, 1, 2, 2, 2, 1};
    VoigtMatrix bond{}, half{};
    for (int a = 0; a < 6; ++a)
      for (int b = 0; b < 6; ++b)
      {
        const Vector3 &p = axes[firsts[a]], &q = axes[seconds[a]];
        bond[b][a] = p[firsts[b]] * q[seconds[b]] + (a < 3 ? 0 : q[firsts[b]] * p[seconds[b]]);
      }
    ElasticTensor result;
    for (int i = 0; i < 36; ++i)
      for (int k = 0; k < 6; ++k)
        half[i / 6][i % 6] += bond[i / 6][k] * c.voigt[k][i % 6];
    for (int i = 0; i < 36; ++i)
      for (int k = 0; k < 6; ++k)
        result.voigt[i / 6][i % 6] += half[i / 6][k] * bond[i % 6][k];
    return result;
  }

  // F is eta (A - 2L). Where that difference nearly vanishes, eta counts as 1.
  void scale_about(const Vector3 &axis, const std::array<double, 5> &ratios, ElasticTensor &c)
  {
    const RadialProperties p = love_parameters(c, axis);
    const auto &[vsv, vsh, vpv, vph, eta] = ratios;
    const double A = p.A * (vph * vph - 1), L = p.L * (vsv * vsv - 1),
                 old_eta = std::abs(p.A - 2 * p.L) > 0.1 * p.L ? p.F / (p.A - 2 * p.L) : 1;
    add_tensor(1,
               ElasticTensor::transversely_isotropic(A, p.C * (vpv * vpv - 1),
                                                     eta * (p.F + old_eta * (A - 2 * L)) - p.F, L,
                                                     p.N * (vsh * vsh - 1), axis),
               c);
  }

  ElasticTensor AnisotropicField::pattern(const ElasticTensor &c, const Vector3 &position) const
  {
    if (kind == Kind::alpha || kind == Kind::beta || kind == Kind::gamma)
    {
      const auto [kappa, mu] = voigt_averages(c.voigt);
      const auto part = [&, modulus = kappa + 4 * mu / 3](const Kind one)
      { return kind == one ? modulus : 0; };
      return cylindrical(part(Kind::alpha), part(Kind::beta), part(Kind::gamma), axis(position));
    }
    ElasticTensor local;
    const Matrix3 frame = spherical_frame(position);
    if (kind == Kind::cartesian || kind == Kind::spherical)
    {
      local.voigt[row][column] = local.voigt[column][row] = unit_of_moduli;
      return kind == Kind::cartesian ? local : from_frame(local, frame);
    }

    // Along north, east and down, rho vsv^2 is c55 cos^2(psi) + c44 sin^2(psi) + c45 sin(2 psi).
    const double L = love_parameters(c, frame[0]).L;
    local.voigt[4][4] = kind == Kind::gc ? L : 0;
    local.voigt[3][3] = -local.voigt[4][4];
    local.voigt[3][4] = local.voigt[4][3] = kind == Kind::gs ? L : 0;
    return from_frame(local, {-frame[1], frame[2], -frame[0]});
  }
} // namespace globemodes
