#include "scanner.h"
#include "triangle_soup.h"

#include <globemodes/base/format.h>
#include <globemodes/base/text.h>

namespace globemodes
{
  namespace
  {
    /// A corner is `vertex/texture/normal`. Vertices count forwards, or backwards from -1.
    std::vector<double> read_face(Scanner &in, const std::size_t n_vertices)
    {
      std::vector<double> corners;
      while (!in.at_line_end())
      {
        const std::string_view word = in.word("a vertex");
        if (word[0] == '#')
          break;
        const double number = parse_number(word.substr(0, word.find('/'))).value_or(HUGE_VAL);
        if (std::abs(number) > n_vertices || number != std::floor(number))
          in.fail(format("%s is not one of the %zu vertices above this line", quote(word).c_str(),
                         n_vertices));
        corners.push_back(number < 0 ? n_vertices + 1 + number : number);
      }
      if (corners.size() < 3)
        in.fail("a face needs three vertices or more");
      return corners;
    }
  } // namespace

  TriangleSoup parse_obj(std::string bytes, const std::string &file)
  {
    Scanner in(file, decode_text(std::move(bytes), file));
    IndexedSurface surface;
    while (!in.at_end())
    {
      in.begin_record();
      if (const std::string word = lower_case(in.word("")); word == "v")
        surface.vertices.push_back(in.point());
      else if (word == "f")
        surface.faces.push_back(read_face(in, surface.vertices.size()));
      in.rest_of_line();
    }
    return surface.triangles(file);
  }
} // namespace globemodes
