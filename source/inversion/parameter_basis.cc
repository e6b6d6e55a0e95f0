#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/text.h>
#include <globemodes/inversion/parameter_basis.h>
#include <globemodes/model/lateral_fields.h>

#include <algorithm>
#include <map>
#include <utility>

namespace globemodes
{
  namespace
  {
    using Words = std::vector<std::string>;

    constexpr int most_parameters = 1000000;

    using Keys = Parameters::Derivative;
    const std::map<std::string, std::string Keys::*> keys_of_quantities = {
      {"density", &Keys::density}, {"vp", &Keys::vp},   {"vs", &Keys::vs},
      {"vsv", &Keys::vsv},         {"vsh", &Keys::vsh}, {"vpv", &Keys::vpv},
      {"vph", &Keys::vph},         {"eta", &Keys::eta}, {"inverse_q", &Keys::inverse_q}};

    [[noreturn]] void refuse(const std::string &cause)
    {
      throw InputError("Derivative/Parameters: " + cause);
    }

    /// Commas and signs of equality part words as spaces do.
    Words words_of(std::string text)
    {
      std::replace_if(
        text.begin(), text.end(), [](const char c) { return c == ',' || c == '='; }, ' ');
      return split_fields(lower_case(text));
    }

    double radius_of(const std::string &word, const double planet_radius)
    {
      const double radius =
        word == "surface" ? planet_radius : 1e3 * parse_number(word).value_or(NAN);
      if (std::isnan(radius))
        refuse(quote(word) + " is no radius in km.");
      if (radius < 0 || radius > (1 + 1e-9) * planet_radius)
        refuse(format("the radius %.7g km lies outside the planet, whose own is %.7g km.",
                      radius / 1e3, planet_radius / 1e3));
      return radius;
    }

    int degree_of(const Words &words, const std::size_t place)
    {
      const double degree = place < words.size() ? parse_number(words[place]).value_or(-1) : -1;
      if (degree < 0 || degree > highest_degree_kept || degree != std::floor(degree))
        refuse(format("a degree must be a whole number from 0 to %d.", highest_degree_kept));
      return degree;
    }

    /// From the words after the colon.
    ParameterFamily read_shape(const std::string &entry,
                               const Words &words,
                               const double planet_radius)
    {
      ParameterFamily shape;
      bool has_degree = false;
      for (std::size_t k = 0; k < words.size();)
        if (const std::string &word = words[k++];
            (word == "degree" || word == "degrees") && !has_degree)
        {
          has_degree = true;
          shape.highest_degree = degree_of(words, k++);
          if (k < words.size() && words[k] == "to")
          {
            shape.least_degree = std::exchange(shape.highest_degree, degree_of(words, k + 1));
            k += 2;
          }
        }
        else if (word == "radii" && shape.radii.empty())
          for (; k < words.size() && words[k].rfind("degree", 0) != 0; ++k)
            shape.radii.push_back(radius_of(words[k], planet_radius));
        else
          refuse(quote(word) + " has no place in " + quote(entry) +
                 ". Write `degree 8, radii 3480 5000 6346`.");
      if (!has_degree || shape.least_degree > shape.highest_degree)
        refuse(quote(entry) + " needs its degrees, as in `degree 8` or `degree 2 to 8`.");
      return shape;
    }

    void check_radii(const std::string &entry, const std::vector<double> &r)
    {
      const std::size_t n = r.size();
      bool is_sound =
        n >= 2 && std::is_sorted(r.begin(), r.end()) && r[0] < r[1] && r[n - 2] < r[n - 1];
      for (std::size_t k = 2; k < n; ++k)
        is_sound = is_sound && r[k - 2] < r[k];
      if (!is_sound)
        refuse(quote(entry) + " needs two or more ascending radii in km, as in `radii 3480 5000 "
                              "6346`. An inner one may come twice, for a jump.");
    }

    void add_entry(const std::string &entry, const double planet_radius, ParameterBasis &basis)
    {
      const Words halves = split_fields(entry, ':');
      if (halves.size() != 2 || words_of(halves[0]).empty())
        refuse(quote(entry) + " is not of the form `vs, density: degree 8, radii 3480 5000 6346`, "
                              "or `relief 3480: degree 4`.");
      ParameterFamily family = read_shape(entry, words_of(halves[1]), planet_radius);
      const Words names = words_of(halves[0]);
      if (names[0] == "relief")
      {
        if (names.size() < 2 || !family.radii.empty())
          refuse(quote(entry) +
                 " must name its interface before the colon, as in `relief 3480: degree 4`.");
        for (std::size_t k = 1; k < names.size(); ++k)
          if (names[k] != "relief")
            basis.push_back({"relief",
                             {radius_of(names[k], planet_radius)},
                             family.least_degree,
                             family.highest_degree});
        return;
      }
      for (std::size_t k = 0; k < names.size(); ++k)
      {
        family.quantity = names[k] == "rho"                      ? "density"
                          : names[k] == "1/q" || names[k] == "q" ? "inverse_q"
                                                                 : names[k];
        if (names[k] == "inverse" && k + 1 < names.size() && names[k + 1] == "q")
          continue;
        if (keys_of_quantities.count(family.quantity) == 0)
          refuse(quote(names[k]) +
                 " is no quantity. There are density, vp, vs, vpv, vph, vsv, vsh, "
                 "eta and inverse Q; and relief, in an entry of its own.");
        check_radii(entry, family.radii);
        basis.push_back(family);
      }
    }
  } // namespace

  Matrix ParameterFamily::hats(const std::vector<double> &at) const
  {
    Matrix values(at.size(), radii.size());
    for (int q = 0; q < values.rows(); ++q)
      if (is_relief())
        values(q, 0) = 1;
      else if (at[q] >= radii.front() && at[q] <= radii.back())
      {
        const int k = std::lower_bound(radii.begin() + 1, radii.end(), at[q]) - radii.begin();
        values(q, k) = (at[q] - radii[k - 1]) / (radii[k] - radii[k - 1]);
        values(q, k - 1) = 1 - values(q, k);
      }
    return values;
  }

  Parameters::Derivative ParameterFamily::direction(const std::string &formula) const
  {
    Keys keys;
    if (is_relief())
      keys.topography = format("%.10g: %s", radii[0] / 1e3, formula.c_str());
    else
      keys.*keys_of_quantities.at(quantity) = formula;
    return keys;
  }

  ParameterBasis parse_parameter_basis(const std::string &text, const double radius)
  {
    ParameterBasis basis;
    double n = 0;
    for (const std::string &entry : split_fields(text, ';'))
      if (!entry.empty() && lower_case(entry) != "source")
        add_entry(entry, radius, basis);
    for (const ParameterFamily &family : basis)
      n += 1. * family.radii.size() * family.n_harmonics();
    if (n > most_parameters)
      refuse(format("these are %.0f parameters, and there may be %d.", n, most_parameters));
    return basis;
  }

  int n_parameters(const ParameterBasis &basis)
  {
    int n = 0;
    for (const ParameterFamily &family : basis)
      n += family.size();
    return n;
  }
} // namespace globemodes
