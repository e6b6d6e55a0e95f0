// The Earth's coastlines, from the crude resolution of Wessel and Smith's GSHHG as GMT bins it.

#include "report_data.h"
#include "report_page.h"

#include <globemodes/base/h5_file.h>

namespace globemodes::report
{
  namespace
  {
    /// Smaller islands would be specks on a map of the world.
    constexpr double least_area_km2 = 5000;

    std::vector<double> read_coastlines(const H5Reader &in)
    {
      const auto integers = [&](const char *name) { return in.read<int>(name); };
      const std::vector<int> first_segments = integers("Id_of_first_segment_in_a_bin"),
                             n_segments = integers("N_segments_in_a_bin"),
                             first_points = integers("Id_of_first_point_in_a_segment"),
                             codes = integers("Embedded_npts_levels_exit_entry_for_a_segment"),
                             polygons = integers("Id_of_GSHHS_ID"),
                             east = integers("Relative_longitude_from_SW_corner_of_bin"),
                             north = integers("Relative_latitude_from_SW_corner_of_bin");
      const std::vector<double> areas = in.read<double>("The_km_squared_area_of_polygons");
      const int n_columns = integers("N_bins_in_360_longitude_range").at(0);
      const double width = 360. / n_columns;

      // The bins go row by row from the north. A point's place in its bin has 16 bits, unsigned.
      std::vector<double> lines;
      for (int bin = 0; bin < static_cast<int>(first_segments.size()); ++bin)
        for (int k = 0; k < n_segments.at(bin); ++k)
        {
          const int segment = first_segments[bin] + k, n_points = codes.at(segment) >> 9,
                    row = bin / n_columns;
          const bool borders_the_sea = (codes[segment] >> 6 & 7) == 1;
          if (!borders_the_sea || std::abs(areas.at(polygons.at(segment))) < least_area_km2)
            continue;
          for (int i = first_points.at(segment); i < first_points[segment] + n_points; ++i)
            lines.insert(lines.end(), {width * (bin % n_columns + (east.at(i) & 65535) / 65535.),
                                       90 - width * (row + 1 - (north.at(i) & 65535) / 65535.)});
          lines.insert(lines.end(), {NAN, NAN});
        }
      return lines;
    }
  } // namespace

  Json coastlines()
  {
    // No result is lost for the want of them.
    try
    {
      return std::filesystem::exists(coastline_file)
               ? packed(read_coastlines(H5Reader(coastline_file)))
               : Json();
    }
    catch (const std::exception &)
    {
      return {};
    }
  }
} // namespace globemodes::report
