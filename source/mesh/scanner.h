#pragma once

#include <globemodes/base/vector3.h>

#include <cstring>
#include <filesystem>
#include <string>
#include <string_view>

namespace globemodes
{
  /**
   * Reads the words and numbers of a mesh file in turn. Whatever is not as expected is an
   * InputError with the file's name and the line. Each `what` names the item for that message.
   */
  class Scanner
  {
  public:
    Scanner(std::string file_name, std::string contents);

    /// Whether numbers are bytes instead of text from here on. Words are always text.
    void set_binary(bool on);

    [[noreturn]] void fail(const std::string &cause) const;

    /// Whether only white space is left.
    bool at_end();

    /// Whether only white space is left on this line.
    bool at_line_end();

    std::string_view word(const char *what);
    void expect(const std::string &keyword);

    /// Also moves to the start of the next line.
    std::string_view rest_of_line();

    /// Moves past the next line that is `keyword`.
    void skip_past(const std::string &keyword);

    /// In text, a record is one line: the items between these two calls must fill it.
    void begin_record();
    void end_record();

    /// In binary, `Stored` is the type in the file.
    template <typename Stored = int>
    long integer(const char *what)
    {
      return binary ? static_cast<long>(bytes<Stored>(what)) : text_integer(what);
    }

    /// An integer in the range of an int.
    int tag(const char *what);

    double real(const char *what);
    Vector3 point();

    /// The number of the items that follow, each of at least two bytes.
    template <typename Stored = int>
    long count(const char *items)
    {
      return checked_count(integer<Stored>("a count"), items);
    }

  private:
    template <typename Stored>
    Stored bytes(const char *what)
    {
      Stored value{};
      if (contents.size() - position < sizeof(Stored))
        fail_at_end(what);
      std::memcpy(&value, contents.data() + position, sizeof(Stored));
      position += sizeof(Stored);
      return value;
    }

    long text_integer(const char *what);
    long checked_count(long n, const char *items) const;
    [[noreturn]] void fail_at_end(const char *what) const;

    std::string file_name, contents;
    std::size_t position = 0;
    bool binary = false, has_binary_parts = false, in_record = false;
  };

  /// The text with spaces from each # to the end of its line.
  std::string without_comments(std::string text);

  /// TetGen's file with another extension, which is in capitals if this one's is.
  std::filesystem::path tetgen_sibling(std::filesystem::path file, std::string extension);
} // namespace globemodes
