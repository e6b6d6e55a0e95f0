#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/table_fields.h>
#include <globemodes/coupling/splitting.h>

#include <algorithm>
#include <cstdio>

namespace globemodes
{
  namespace
  {
    /// "0S2" for 00s02; empty if it is no label.
    std::string label_of(const std::string &word)
    {
      int n = 0, l = 0, length = 0;
      char letter = 0;
      if (word.size() > 9 ||
          std::sscanf(word.c_str(), "%4d%c%4d%n", &n, &letter, &l, &length) != 3 ||
          length != static_cast<int>(word.size()) || std::isalpha(letter & 127) == 0)
        return "";
      return format("%d%c%d", n, std::toupper(letter & 127), l);
    }
  } // namespace

  std::vector<SplittingFunction> parse_splitting_functions(const std::string &text,
                                                           const std::string &file_name)
  {
    std::vector<SplittingFunction> functions;
    int number = 0;
    for (const std::string &line : split_lines(text))
    {
      ++number;
      const std::vector<std::string> fields = table_fields(line);
      std::vector<double> v;
      while (v.size() + 1 < fields.size() && parse_number(fields[v.size() + 1]))
        v.push_back(parse_number(fields[v.size() + 1]).value_or(0));
      if (fields.empty() || (functions.empty() && v.empty() && label_of(fields[0]).empty()))
        continue;
      const auto refuse = [&](const char *cause)
      { throw InputError(format("%s, line %d: %s", file_name.c_str(), number, cause)); };
      const std::string label = label_of(fields[0]);
      if (label.empty() || (v.size() != 4 && v.size() != 6))
        refuse("a row needs a label such as 0S2, s, t, the real and the imaginary part in "
               "microhertz, and then both their errors or neither");
      if (v[0] != std::round(v[0]) || v[1] != std::round(v[1]) || v[1] < 0 || v[1] > v[0] ||
          v[0] > 1e4)
        refuse("s and t must be whole numbers, with t from 0 to s");
      v.resize(6);
      auto function = std::find_if(functions.begin(), functions.end(),
                                   [&](const SplittingFunction &f) { return f.label == label; });
      if (function == functions.end())
        function = functions.insert(function, {label, "", {}, {}});
      for (const SplittingFunction::Coefficient &c : function->coefficients)
        if (c.s == v[0] && c.t == v[1])
          refuse("this coefficient is given twice");
      function->coefficients.push_back(
        {static_cast<int>(v[0]), static_cast<int>(v[1]), {v[2], v[3]}, {v[4], v[5]}});
    }
    if (functions.empty())
      throw InputError(file_name + " holds no splitting function.");
    return functions;
  }

  SplittingMisfit misfit_of(const std::vector<SplittingFunction> &observed,
                            const std::vector<SplittingFunction> &predicted,
                            const std::optional<int> degree)
  {
    SplittingMisfit result;
    double of_data = 0, of_model = 0, chi_squared = 0, n_errors = 0;
    const auto add = [&](const SplittingFunction::Coefficient &datum, const Complex value)
    {
      // The order -t counts too.
      const double weight = datum.t == 0 ? 1 : 2;
      const Complex miss = value - datum.value;
      ++result.count;
      of_data += weight * std::norm(datum.value);
      of_model += weight * std::norm(value);
      result.misfit += weight * std::norm(miss);
      result.correlation += weight * (value * std::conj(datum.value)).real();
      for (const auto &[part, error] :
           {std::pair(miss.real(), datum.error.real()), std::pair(miss.imag(), datum.error.imag())})
      {
        chi_squared += error > 0 ? std::pow(part / error, 2) : 0;
        n_errors += error > 0 ? 1 : 0;
      }
    };
    for (const SplittingFunction &data : observed)
      for (const SplittingFunction &model : predicted)
        if (model.label == data.label && model.partner.empty())
          for (const SplittingFunction::Coefficient &datum : data.coefficients)
            for (const SplittingFunction::Coefficient &c : model.coefficients)
              if (c.s == datum.s && c.t == datum.t && c.s > 0 && c.s == degree.value_or(c.s))
                add(datum, c.value);
    result.misfit /= of_data;
    result.correlation /= std::sqrt(of_data * of_model);
    if (n_errors > 0)
      result.chi_squared = chi_squared / n_errors;
    return result;
  }
} // namespace globemodes
