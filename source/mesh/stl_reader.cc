#include "scanner.h"
#include "triangle_soup.h"

#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/text.h>

#include <cstdint>

namespace globemodes
{
  namespace
  {
    /// A binary file has 80 bytes of title and a count; a triangle has 12 floats and 2 spare bytes.
    constexpr std::size_t header_bytes = 84, triangle_bytes = 50;

    TriangleSoup parse_binary(const std::string &bytes, const std::size_t n)
    {
      TriangleSoup soup(n);
      for (std::size_t i = 0; i < n; ++i)
      {
        std::array<float, 12> x{};
        std::memcpy(x.data(), bytes.data() + header_bytes + i * triangle_bytes, sizeof(x));
        for (int v = 0; v < 3; ++v)
          soup[i][v] = {x[3 * v + 3], x[3 * v + 4], x[3 * v + 5]};
      }
      return soup;
    }

    TriangleSoup parse_text(Scanner in)
    {
      TriangleSoup soup;
      std::vector<Vector3> loop;
      while (!in.at_end())
        if (const std::string word = lower_case(in.word("")); word == "vertex")
        {
          in.begin_record();
          loop.push_back(in.point());
          in.end_record();
        }
        else if (word == "endloop")
        {
          if (loop.size() != 3)
            in.fail(format("this facet has %zu vertices, and STL has three", loop.size()));
          soup.push_back({loop[0], loop[1], loop[2]});
          loop.clear();
        }
        else
          in.rest_of_line();
      return soup;
    }
  } // namespace

  // Binary files may begin with "solid" too, so the length decides: read as a count, any four
  // letters announce gigabytes. Some programs pad the file, and some leave the count at zero.
  TriangleSoup parse_stl(std::string bytes, const std::string &file)
  {
    std::uint32_t n = 0;
    if (bytes.size() >= header_bytes)
      std::memcpy(&n, bytes.data() + header_bytes - sizeof(n), sizeof(n));
    const std::size_t size = bytes.size(), expected = header_bytes + n * triangle_bytes;
    if (n == 0 && size > header_bytes && (size - header_bytes) % triangle_bytes == 0)
      return parse_binary(bytes, (size - header_bytes) / triangle_bytes);
    if (size >= expected)
      return parse_binary(bytes, n);
    if (bytes.substr(0, 400).find(std::string(4, '\0')) != std::string::npos)
      throw InputError(format("%s: a binary STL file of %u triangles has %zu bytes, but this has "
                              "%zu; it is cut short or damaged",
                              file.c_str(), n, expected, size));
    return parse_text({file, decode_text(std::move(bytes), file)});
  }
} // namespace globemodes
