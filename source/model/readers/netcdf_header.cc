#include "netcdf_header.h"

#include <globemodes/base/error.h>

#include <array>
#include <cmath>
#include <fstream>
#include <vector>

namespace globemodes
{
  namespace
  {
    /// Sizes are kept as doubles, which cannot overflow.
    class HeaderWalk
    {
    public:
      explicit HeaderWalk(const std::filesystem::path &file)
        : name(file.string())
        , size(std::filesystem::file_size(file))
        , in(file, std::ios::binary)
      {
      }

      void run()
      {
        if (number(3) != 0x434446) // "CDF"
          return;
        const double version = number(1);
        count_bytes = version == 5 ? 8 : 4;
        const double n_records = number(count_bytes);
        std::vector<double> lengths;
        for (long n = list_size(); n > 0; --n)
        {
          skip_name();
          lengths.push_back(number(count_bytes));
        }
        skip_attributes();

        double record_bytes = 0, end_of_first_record = 0;
        for (long n = list_size(); n > 0; --n)
        {
          skip_name();
          double bytes = 1;
          bool has_records = false;
          for (long d = count(1024); d > 0; --d)
          {
            const double length = lengths[count(lengths.size() - 1.)];
            has_records = has_records || length == 0;
            bytes *= std::max(length, 1.);
          }
          skip_attributes();
          bytes *= type_size();
          number(count_bytes);
          const double end = number(version == 1 ? 4 : 8) + bytes;
          require(has_records || end <= size);
          record_bytes += has_records ? bytes : 0;
          end_of_first_record = std::max(end_of_first_record, has_records ? end : 0);
        }
        require(n_records == 0 || end_of_first_record + (n_records - 1) * record_bytes <= size);
      }

    private:
      void require(const bool condition) const
      {
        if (!condition)
          throw InputError(name + ": the netCDF header claims more than the file holds; the file "
                                  "is cut short or damaged, so copy it again");
      }

      double number(int n_bytes)
      {
        double value = 0;
        for (; n_bytes > 0; --n_bytes)
          value = 256 * value + in.get();
        require(in.good());
        return value;
      }

      long count(const double most)
      {
        const double value = number(count_bytes);
        require(value <= most);
        return static_cast<long>(value);
      }

      long list_size()
      {
        number(4);
        return count(size / 8);
      }

      double type_size()
      {
        constexpr std::array<double, 11> sizes = {1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
        const double type = number(4);
        require(type >= 1 && type <= sizes.size());
        return sizes[static_cast<int>(type) - 1];
      }

      void skip(const double n_bytes)
      {
        require(in.tellg() + std::streamoff(n_bytes) <= size);
        in.seekg(4 * std::lround(std::ceil(n_bytes / 4)), std::ios::cur);
      }

      void skip_name() { skip(count(256)); }

      void skip_attributes()
      {
        for (long n = list_size(); n > 0; --n)
        {
          skip_name();
          const double bytes = type_size();
          skip(bytes * count(size));
        }
      }

      std::string name;
      double size;
      std::ifstream in;
      int count_bytes = 4;
    };
  } // namespace

  void check_classic_netcdf(const std::filesystem::path &file)
  {
    HeaderWalk(file).run();
  }
} // namespace globemodes
