#pragma once

namespace globemodes
{
  /// report/page.html with its style and script put in, which the build turns into this text.
  extern const char *const report_page;
} // namespace globemodes
