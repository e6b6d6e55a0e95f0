#include "scanner.h"
#include "triangle_soup.h"

#include <globemodes/base/format.h>
#include <globemodes/base/text.h>

namespace globemodes
{
  namespace
  {
    /// A corner is `vertex/texture/normal`. Vertices count from 1, or backwards from -1.
    std::vector<Vector3> read_face(Scanner &in, const std::vector<Vector3> &vertices)
    {
      std::vector<Vector3> corners;
      while (!in.at_line_end())
      {
        const std::string_view word = in.word("a vertex");
        if (word[0] == '#')
          break;
        const double number = parse_number(word.substr(0, word.find('/'))).value_or(0),
                     index = number < 0 ? vertices.size() + number : number - 1;
        if (index < 0 || index >= vertices.size() || index != std::floor(index))
          in.fail(format("%s is not one of the %zu vertices above this line, which count from 1",
                         quote(word).c_str(), vertices.size()));
        corners.push_back(vertices[static_cast<std::size_t>(index)]);
      }
      if (corners.size() < 3)
        in.fail("a face needs three vertices or more");
      return corners;
    }
  } // namespace

  TriangleSoup parse_obj(std::string bytes, const std::string &file)
  {
    Scanner in(file, decode_text(std::move(bytes), file));
    std::vector<Vector3> vertices;
    TriangleSoup soup;
    while (!in.at_end())
    {
      in.begin_record();
      if (const std::string word = lower_case(in.word("")); word == "v")
        vertices.push_back(in.point());
      else if (word == "f")
      {
        const std::vector<Vector3> corners = read_face(in, vertices);
        for (std::size_t i = 2; i < corners.size(); ++i)
          soup.push_back({corners[0], corners[i - 1], corners[i]});
      }
      in.rest_of_line();
    }
    return soup;
  }
} // namespace globemodes
