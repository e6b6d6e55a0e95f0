#include <globemodes/parameters/parameters.h>

#include "keys.h"

namespace globemodes
{
  namespace
  {
    constexpr const char *introduction = R"(# Parameters

<!-- Written by `globemodes parameters markdown` from source/parameters/table.cc. -->

A parameter file sets the keys that differ from their defaults. `globemodes parameters` prints one
with every key, and `globemodes parameters json` the same as JSON.

```
subsection Model
  set Radial model = prem-isotropic
end
subsection Spectrum
  set Highest frequency = 1   # mHz
end
```

On the command line, `--set 'Spectrum/Highest frequency=2'` overrides a key. Units are km, km/s,
g/cm^3, mHz and hours, and the spin axis is z. "The paper" is Shi, Li, Xi, Saad and de Hoop,
"A non-perturbative approach to computing seismic normal modes in rotating planets".

## Syntax

| Topic | Rule |
|---|---|
| `.prm` | The syntax of deal.II's ParameterHandler: `set`, `subsection` and `end`, `include FILE`, comments after `#`, and a final `\` to continue a line. |
| `.json` | An object for each section. A value is a string, a number or a Boolean; radii may be an array. |
| `global_conf` | The input of [NormalModes](migrating.md#normalmodes). |
| Repeated keys | The last value counts. |
| Paths | Relative to the file that holds them, or on the command line to the working directory. `~/` is the home directory. |
| Quotes | In a `.prm` file, a value with a `#` or with spaces at its ends goes in double quotes. Between them, `\\` is a backslash, `\"` a quote and `\xNN` a byte. |
| Letter case | Free, except in paths. |
| Numbers | `0.25`, `2.5e-1`, `2.5D-1` or `0,25`. A comma with two readings, as in `1,500`, is refused. |
| Encoding | UTF-8, UTF-16 or Windows-1252, with any line ends. |

## Outside the sections
)";

    std::string to_markdown(const std::vector<ParameterKey> &keys)
    {
      const std::string header = "\n| Key | Default | Values | Meaning |\n|---|---|---|---|\n";
      std::string text = introduction + header;
      std::string section;
      for (const ParameterKey &key : keys)
      {
        if (key.section() != section)
          text += "\n## " + key.section() + '\n' + header;
        section = key.section();
        const std::string value = key.value.write();
        text += "| `" + key.name() + "` | " + (value.empty() ? "empty" : '`' + value + '`') +
                " | " + key.value.allowed + " | " + key.description + " |\n";
      }
      return text;
    }
  } // namespace

  std::string parameter_reference(const ReferenceFormat format)
  {
    Parameters defaults;
    const std::vector<ParameterKey> keys = parameter_keys(defaults);
    if (format == ReferenceFormat::prm)
      return to_documented_prm(keys);
    return format == ReferenceFormat::json ? to_json(keys) : to_markdown(keys);
  }
} // namespace globemodes
