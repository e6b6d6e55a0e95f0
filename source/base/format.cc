#include <globemodes/base/format.h>

#include <cstdarg>
#include <cstdio>

namespace globemodes
{
  std::string format(const char *pattern, ...)
  {
    va_list arguments, copy;
    va_start(arguments, pattern);
    va_copy(copy, arguments);
    std::string text(std::vsnprintf(nullptr, 0, pattern, arguments), '\0');
    std::vsnprintf(text.data(), text.size() + 1, pattern, copy);
    va_end(copy);
    va_end(arguments);
    return text;
  }
} // namespace globemodes
