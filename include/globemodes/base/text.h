#pragma once

#include <globemodes/base/limits.h>

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace globemodes
{
  /**
   * All bytes of a file. Throws InputError if it is missing, unreadable or a directory, or larger
   * than `max_size` or than a quarter of the free memory: a reader needs the rest.
   */
  std::string read_binary_file(const std::filesystem::path &file,
                               std::uintmax_t max_size = limits::other_file);

  /**
   * The text in these bytes, as UTF-8 in which every line, the last too, ends with '\n'.
   *
   * The bytes may be UTF-8 or UTF-16 with or without a byte-order mark, or UTF-32 with one.
   * Anything else is taken as Windows-1252: in another code page only letters outside ASCII
   * come out differently. Lines may end with LF, CRLF or CR. No-break spaces become spaces and
   * the typographic minus sign a hyphen. Throws InputError, naming `source`, for binary data.
   */
  std::string decode_text(std::string bytes, const std::string &source);

  /// A user's text file, through read_binary_file() and decode_text().
  std::string read_text_file(const std::filesystem::path &file,
                             std::uintmax_t max_size = limits::other_file);

  /// The part of `text` between its leading and trailing white space.
  std::string_view trim(std::string_view text);

  /// Changes ASCII letters only, whatever the locale.
  std::string lower_case(std::string_view text);

  /// The lines without their '\n'. Blank ones are kept, so line n has index n - 1.
  std::vector<std::string> split_lines(std::string_view text);

  /// The fields between runs of white space.
  std::vector<std::string> split_fields(std::string_view text);

  /// The trimmed fields between separators. Empty ones are kept: n separators give n + 1.
  std::vector<std::string> split_fields(std::string_view text, char separator);

  /// The words with the separator between them.
  std::string join(const std::vector<std::string> &words, std::string_view separator);

  /// A piece of the user's input for a message: in single quotes, and cut short if it is long.
  std::string quote(std::string_view text);

  /**
   * The finite decimal number that fills all of `text`, apart from white space around it,
   * whatever the locale. It may have a leading + and a Fortran exponent: `+1.5D-3`.
   */
  std::optional<double> parse_number(std::string_view text);

  /// The fewest insertions, deletions, changes and swaps of neighbours that turn `a` into `b`.
  int edit_distance(std::string_view a, std::string_view b);

  /// The first candidate at the least edit distance, letter case aside; empty if there is none.
  std::string nearest_match(std::string_view word, const std::vector<std::string> &candidates);
} // namespace globemodes
