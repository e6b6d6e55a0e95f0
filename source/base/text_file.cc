#include <globemodes/base/error.h>
#include <globemodes/base/format.h>
#include <globemodes/base/log.h>
#include <globemodes/base/text.h>

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>

namespace globemodes
{
  namespace
  {
    using namespace std::string_view_literals;

    bool starts_with(const std::string_view text, const std::string_view start)
    {
      return text.substr(0, start.size()) == start;
    }

    /// Nothing, if the bytes are not valid in that encoding.
    std::optional<std::string> to_utf8(std::string &bytes, const char *encoding)
    {
      iconv_t converter = iconv_open("UTF-8", encoding);
      if (reinterpret_cast<std::intptr_t>(converter) == -1)
        return std::nullopt;

      std::string text;
      char *input = bytes.data();
      std::size_t input_left = bytes.size();
      bool valid = true;
      while (valid && input_left > 0)
      {
        std::array<char, 4096> buffer;
        char *output = buffer.data();
        std::size_t output_left = buffer.size();
        valid = iconv(converter, &input, &input_left, &output, &output_left) != std::size_t(-1) ||
                errno == E2BIG;
        text.append(buffer.data(), output);
      }
      iconv_close(converter);
      return valid ? std::optional(std::move(text)) : std::nullopt;
    }

    /// UTF-16 or UTF-32 with its byte order, or null for an encoding of single bytes.
    const char *wide_encoding(const std::string_view bytes)
    {
      if (starts_with(bytes, "\xff\xfe\0\0"sv))
        return "UTF-32LE";
      if (starts_with(bytes, "\0\0\xfe\xff"sv))
        return "UTF-32BE";
      if (starts_with(bytes, "\xff\xfe"))
        return "UTF-16LE";
      if (starts_with(bytes, "\xfe\xff"))
        return "UTF-16BE";

      // Without a mark, UTF-16 shows by the zero high byte of each ASCII character.
      const std::size_t n_pairs = std::min<std::size_t>(bytes.size() / 2, 2048);
      std::array<std::size_t, 2> n_zeros = {0, 0};
      for (std::size_t i = 0; i < 2 * n_pairs; ++i)
        n_zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
      for (const int high : {0, 1})
        if (2 * n_zeros[high] > n_pairs && 10 * n_zeros[1 - high] < n_pairs)
          return high == 0 ? "UTF-16BE" : "UTF-16LE";
      return nullptr;
    }

    std::string decode(std::string bytes, const std::string &source)
    {
      if (const char *encoding = wide_encoding(bytes))
      {
        if (auto text = to_utf8(bytes, encoding))
          return std::move(*text);
        throw InputError(source + ": the file begins as " + encoding +
                         " text but is cut short or damaged; save it again as UTF-8");
      }
      if (std::all_of(bytes.begin(), bytes.end(), [](const unsigned char c) { return c < 0x80; }))
        return bytes;
      if (starts_with(bytes, "\xef\xbb\xbf"))
        bytes.erase(0, 3);
      // The last of these accepts every byte.
      for (const char *encoding : {"UTF-8", "WINDOWS-1252", "ISO-8859-1"})
        if (auto text = to_utf8(bytes, encoding))
          return std::move(*text);
      throw InputError(source + ": the file's encoding is unknown; save it as UTF-8");
    }

    /// What editors and word processors put in, and what it stands for.
    constexpr std::array<std::pair<std::string_view, std::string_view>, 9> replacements = {
      {{"\r\r\n", "\n"},
       {"\r\n", "\n"},
       {"\r", "\n"},
       {"\x1a", ""},   // the end-of-file mark of DOS
       {"\ufeff", ""}, // byte-order mark
       {"\u200b", ""}, // zero-width space
       {"\u00a0", " "},
       {"\u202f", " "},
       {"\u2212", "-"}}};
  } // namespace

  std::string read_binary_file(const std::filesystem::path &file, const std::uintmax_t max_size)
  {
    const std::string name = file.string();
    std::error_code error;
    const auto status = std::filesystem::status(file, error);
    if (status.type() == std::filesystem::file_type::not_found)
      throw InputError(name + ": there is no such file; check its name and folder");
    if (error)
      throw InputError(name + ": cannot read the file: " + error.message());
    if (std::filesystem::is_directory(status))
      throw InputError(name + ": this is a directory; name a file in it");
    if (!std::filesystem::is_regular_file(status))
      throw InputError(name + ": this is a pipe or a device; save its contents to a file");

    const std::uintmax_t size = std::filesystem::file_size(file, error);
    std::ifstream stream(file, std::ios::binary);
    if (error || !stream)
      throw InputError(name + ": cannot read the file: " + std::strerror(errno));
    if (size > max_size)
      throw InputError(format("%s: the file has %ju bytes, and one of its kind may have %ju; "
                              "check that it is the right file",
                              name.c_str(), size, max_size));

    if (size > limits::parameter_file && 4. * size > logging::available_memory())
      throw InputError(format("%s: reading its %.3g GB would take about %.3g GB of memory, and "
                              "%.3g GB are free",
                              name.c_str(), size / 1e9, 4 * size / 1e9,
                              logging::available_memory() / 1e9));

    std::string bytes(size, '\0');
    if (!stream.read(bytes.data(), static_cast<std::streamsize>(size)))
      throw InputError(name + ": the file could not be read to its end");
    return bytes;
  }

  std::string decode_text(std::string bytes, const std::string &source)
  {
    if (starts_with(bytes, "\x1f\x8b") || starts_with(bytes, "PK\x03\x04"))
      throw InputError(source + ": this is a compressed file or a spreadsheet, not text; unpack "
                                "it, or save it as plain text");

    const std::string decoded = decode(std::move(bytes), source);
    std::string text;
    text.reserve(decoded.size() + 1);
    for (std::string_view rest = decoded; !rest.empty();)
    {
      const auto byte = static_cast<unsigned char>(rest.front());
      const bool plain = (byte >= ' ' && byte < 0x80) || byte == '\n';
      const auto found =
        plain ? replacements.end()
              : std::find_if(replacements.begin(), replacements.end(),
                             [&](const auto &pair) { return starts_with(rest, pair.first); });
      std::size_t length = 1;
      if (found != replacements.end())
      {
        text += found->second;
        length = found->first.size();
      }
      else if (plain || byte >= 0x80 || byte == '\t' || byte == '\f' || byte == '\v')
        text += rest.front();
      else
        throw InputError(format("%s, line %td: the byte 0x%02x is not text, so the file is binary "
                                "or damaged; save it as plain text",
                                source.c_str(), std::count(text.begin(), text.end(), '\n') + 1,
                                byte));
      rest.remove_prefix(length);
    }
    if (!text.empty() && text.back() != '\n')
      text += '\n';
    return text;
  }

  std::string read_text_file(const std::filesystem::path &file, const std::uintmax_t max_size)
  {
    return decode_text(read_binary_file(file, max_size), file.string());
  }
} // namespace globemodes
