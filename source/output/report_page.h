#pragma once

// cmake/report_page.cmake defines these.
namespace globemodes
{
  /// report/page.html, with its style, the library D3 and its script put in.
  extern const char *const report_page;

  /// Where GSHHG's crude coastlines are, if they are installed.
  extern const char *const coastline_file;
} // namespace globemodes
