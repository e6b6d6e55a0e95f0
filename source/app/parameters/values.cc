#include "values.h"

#include <globemodes/base/text.h>
#include <globemodes/model/load_radial_model.h>

#include <array>
#include <charconv>
#include <cmath>

namespace globemodes::parameter_values
{
  namespace
  {
    /// The fewest digits that read back as the same number.
    std::string shortest(const double x)
    {
      std::array<char, 32> digits{};
      return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), x).ptr};
    }

    /// Takes a decimal comma too, unless it might separate thousands as in 1,500.
    std::optional<double> parse_with_comma(const std::string_view input)
    {
      std::string digits(trim(input));
      const std::size_t comma = digits.find(',');
      if (comma != std::string::npos)
      {
        const std::size_t first = digits.find_first_not_of("+-");
        const bool ends_in_three_digits =
          digits.size() == comma + 4 &&
          digits.find_first_not_of("0123456789", comma + 1) == std::string::npos;
        if (ends_in_three_digits && comma > first && comma <= first + 3 && digits[first] != '0')
          return {};
        digits[comma] = '.';
      }
      return parse_number(digits);
    }

    std::optional<double> parse_in_range(const std::string &input, const Range &range)
    {
      const std::optional<double> x = parse_with_comma(input);
      if (!x || *x < range.lowest || *x > range.highest ||
          (range.open && (*x == range.lowest || *x == range.highest)))
        return {};
      return x;
    }

    std::string describe(const Range &range)
    {
      if (std::isinf(range.lowest))
        return "";
      const std::string lowest = shortest(range.lowest);
      if (std::isinf(range.highest))
        return range.open ? " above " + lowest : " of " + lowest + " or more";
      return range.open ? " above " + lowest + " and below " + shortest(range.highest)
                        : " from " + lowest + " to " + shortest(range.highest);
    }

    /// Semicolons leave the comma free to be decimal. Without them, 1221,5 has two readings.
    std::optional<std::vector<double>> parse_radii(std::string input)
    {
      const bool has_semicolons = input.find(';') != std::string::npos;
      if (!has_semicolons)
      {
        for (std::string field : split_fields(input))
        {
          if (field.back() == ',')
            field.pop_back();
          if (std::count(field.begin(), field.end(), ',') == 1 && field.front() != ',' &&
              field.find('.') == std::string::npos)
            return {};
        }
        std::replace(input.begin(), input.end(), ',', ' ');
      }
      std::replace(input.begin(), input.end(), ';', ' ');

      std::vector<double> radii;
      for (const std::string &field : split_fields(input))
      {
        const std::optional<double> radius = parse_in_range(field, positive);
        if (!radius)
          return {};
        radii.push_back(*radius);
      }
      if (radii.empty())
        return {};
      std::sort(radii.begin(), radii.end());
      radii.erase(std::unique(radii.begin(), radii.end()), radii.end());
      return radii;
    }
  } // namespace

  bool same_word(const std::string &a, const std::string &b)
  {
    const auto words = [](std::string input)
    {
      std::replace_if(
        input.begin(), input.end(), [](const char c) { return c == '-' || c == '_'; }, ' ');
      return split_fields(lower_case(input));
    };
    return words(a) == words(b);
  }

  std::string list_of_choices(const std::vector<std::string> &words)
  {
    return "`" + join({words.begin(), words.end() - 1}, "`, `") + "` or `" + words.back() + "`";
  }

  Value number(double &member, const Range range)
  {
    return {"a number" + describe(range),
            [&member, range](const std::string &input)
            {
              const std::optional<double> x = parse_in_range(input, range);
              member = x.value_or(member);
              return x.has_value();
            },
            [&member] { return shortest(member); }};
  }

  Value number(int &member, const Range range)
  {
    return {"a whole number" + describe(range),
            [&member, range](const std::string &input)
            {
              const std::optional<double> x = parse_in_range(input, range);
              if (!x || *x != std::floor(*x) || std::abs(*x) > std::numeric_limits<int>::max())
                return false;
              member = static_cast<int>(*x);
              return true;
            },
            [&member] { return std::to_string(member); }};
  }

  Value flag(bool &member)
  {
    return {"`true` or `false`",
            [&member](const std::string &input)
            {
              const std::string word = lower_case(trim(input));
              const bool is_true = word == "true" || word == "yes" || word == "on";
              if (!is_true && word != "false" && word != "no" && word != "off")
                return false;
              member = is_true;
              return true;
            },
            [&member] { return member ? "true" : "false"; }};
  }

  Value text(std::string &member)
  {
    return {"a text",
            [&member](const std::string &input)
            {
              if (input.find('\0') != std::string::npos)
                return false;
              member = input;
              return true;
            },
            [&member] { return member; }};
  }

  Value path(std::filesystem::path &member)
  {
    return {"a path",
            [&member](const std::string &input)
            {
              std::string name = member.string();
              const bool is_allowed = text(name).read(input);
              member = name;
              return is_allowed;
            },
            [&member] { return member.string(); }, Value::Kind::path};
  }

  Value radial_model(std::string &member)
  {
    Value value = text(member);
    value.allowed = "a path, " + list_of_choices(builtin_model_names());
    value.kind = Value::Kind::path_or_builtin_model;
    return value;
  }

  Value data_source(std::string &member)
  {
    Value value = text(member);
    value.allowed = "a formula or a path, then any options";
    value.kind = Value::Kind::data_source;
    return value;
  }

  Value topography(std::string &member)
  {
    Value value = text(member);
    value.allowed = "`RADIUS: SOURCE; ...`, with a formula or a path and any options";
    value.kind = Value::Kind::topography;
    return value;
  }

  Value discontinuities(Parameters::Mesh::Discontinuities &member)
  {
    using Rule = Parameters::Mesh::Discontinuities::Rule;
    const Value rule = choice(member.rule, {"auto", "all", "fluid only"});
    return {rule.allowed + ", or radii in km as in `1221.5; 5701`",
            [&member, rule](const std::string &input)
            {
              if (rule.read(input))
                member.radii_km.clear();
              else if (const auto radii = parse_radii(input))
                member = {Rule::listed, *radii};
              else
                return false;
              return true;
            },
            [&member, rule]
            {
              if (member.rule != Rule::listed)
                return rule.write();
              std::vector<std::string> radii;
              for (const double radius : member.radii_km)
                radii.push_back(shortest(radius));
              return join(radii, "; ");
            }};
  }
} // namespace globemodes::parameter_values
