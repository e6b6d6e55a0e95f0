#include "vtu_file.h"

#include <globemodes/base/format.h>
#include <globemodes/base/mpi.h>

#include <zlib.h>

#include <algorithm>

namespace globemodes
{
  namespace
  {
    /// Appends one zlib stream to `packed`, and returns its size.
    std::uint32_t deflate_block(const Bytef *data,
                                const std::size_t size,
                                const int strategy,
                                std::vector<Bytef> &packed)
    {
      const std::size_t start = packed.size();
      packed.resize(start + deflateBound(nullptr, size));
      z_stream stream{};
      if (deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, MAX_WBITS, 8, strategy) != Z_OK)
        throw std::bad_alloc();
      stream.next_in = const_cast<Bytef *>(data);
      stream.avail_in = size;
      stream.next_out = packed.data() + start;
      stream.avail_out = packed.size() - start;
      const int status = deflate(&stream, Z_FINISH);
      deflateEnd(&stream);
      if (status != Z_STREAM_END)
        throw std::runtime_error("zlib could not compress an array");
      packed.resize(start + stream.total_out);
      return stream.total_out;
    }

    template <typename Number>
    std::string attributes(const std::string &name, const int n_components)
    {
      const char *type = std::is_floating_point_v<Number> ? "Float32"
                         : sizeof(Number) == 1            ? "UInt8"
                                                          : "Int32";
      return format(R"(type="%s" Name="%s")", type, name.c_str()) +
             (n_components > 1 ? format(R"( NumberOfComponents="%d")", n_components) : "");
    }

    template <typename Number>
    std::string declaration(const std::string &name, const int n_components = 1)
    {
      return "<PDataArray " + attributes<Number>(name, n_components) + "/>\n";
    }

    // The header holds the number of blocks, their size, that of a last shorter one, and the
    // compressed size of each.
    template <typename Number>
    std::string data_array(const std::string &name,
                           const std::vector<Number> &values,
                           const int n_components = 1)
    {
      constexpr std::size_t block = 1 << 20;
      const std::size_t size = values.size() * sizeof(Number);
      std::vector<std::uint32_t> header = {static_cast<std::uint32_t>((size + block - 1) / block),
                                           block, static_cast<std::uint32_t>(size % block)};
      // Floats repeat only as runs of zeros, and a search for more would triple the time.
      const int strategy = std::is_floating_point_v<Number> ? Z_RLE : Z_DEFAULT_STRATEGY;
      std::vector<Bytef> packed;
      for (std::size_t start = 0; start < size; start += block)
        header.push_back(deflate_block(reinterpret_cast<const Bytef *>(values.data()) + start,
                                       std::min(block, size - start), strategy, packed));
      return "<DataArray " + attributes<Number>(name, n_components) + " format=\"binary\">\n" +
             base64(header.data(), header.size() * sizeof(header[0])) +
             base64(packed.data(), packed.size()) + "\n</DataArray>\n";
    }

    std::string file_head(const char *type)
    {
      return format("<?xml version=\"1.0\"?>\n<VTKFile type=\"%s\" version=\"0.1\" "
                    "byte_order=\"%s\" compressor=\"vtkZLibDataCompressor\">\n",
                    type, __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "BigEndian" : "LittleEndian");
    }

    std::string piece_name(const std::string &name, const int rank)
    {
      return format("%s.%d.vtu", name.c_str(), rank);
    }
  } // namespace

  std::string base64(const void *data, const std::size_t size)
  {
    const char *digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    const auto *bytes = static_cast<const unsigned char *>(data);
    std::string text((size + 2) / 3 * 4, '=');
    char *out = text.data();
    for (std::size_t i = 0; i < size; i += 3, out += 4)
    {
      const bool second = i + 1 < size, third = i + 2 < size;
      const unsigned group =
        bytes[i] << 16 | (second ? bytes[i + 1] << 8 : 0) | (third ? bytes[i + 2] : 0);
      out[0] = digits[group >> 18];
      out[1] = digits[group >> 12 & 63];
      out[2] = second ? digits[group >> 6 & 63] : '=';
      out[3] = third ? digits[group & 63] : '=';
    }
    return text;
  }

  VtuGeometry::VtuGeometry(const std::vector<float> &positions,
                           const std::vector<std::int32_t> &corners,
                           const std::vector<CellArray> &arrays)
  {
    constexpr std::uint8_t vtk_tetrahedron = 10;
    const std::size_t n_cells = corners.size() / 4;
    std::vector<std::int32_t> ends(n_cells);
    for (std::size_t cell = 0; cell < n_cells; ++cell)
      ends[cell] = 4 * (cell + 1);

    piece = format("<Piece NumberOfPoints=\"%zu\" NumberOfCells=\"%zu\">\n<Points>\n",
                   positions.size() / 3, n_cells) +
            data_array("Points", positions, 3) + "</Points>\n<Cells>\n" +
            data_array("connectivity", corners) + data_array("offsets", ends) +
            data_array("types", std::vector(n_cells, vtk_tetrahedron)) + "</Cells>\n<CellData>\n";
    declarations = "<PPoints>\n" + declaration<float>("Points", 3) + "</PPoints>\n<PCellData>\n";
    for (const CellArray &array : arrays)
    {
      piece += data_array(array.name, array.values);
      declarations += declaration<std::int32_t>(array.name);
    }
    piece += "</CellData>\n";
    declarations += "</PCellData>\n";
  }

  VtuFile::VtuFile(const OutputDirectory &directory,
                   std::string file_name,
                   const VtuGeometry &geometry,
                   const std::string &comment)
    : directory(directory)
    , name(std::move(file_name))
    , record(file_head("PUnstructuredGrid") + "<!-- " + comment +
             " -->\n<PUnstructuredGrid GhostLevel=\"0\">\n" + geometry.declarations +
             "<PPointData>\n")
  {
    mpi::together(directory.comm(),
                  [&]
                  {
                    piece = std::make_unique<OutputFile>(
                      directory, piece_name(name, mpi::rank(directory.comm())));
                    piece->write(file_head("UnstructuredGrid") + "<UnstructuredGrid>\n");
                    piece->write(geometry.piece);
                    piece->write("<PointData>\n");
                  });
  }

  void VtuFile::add(const std::vector<PointArray> &arrays)
  {
    mpi::together(directory.comm(),
                  [&]
                  {
                    for (const PointArray &array : arrays)
                    {
                      piece->write(data_array(array.name, array.values, array.n_components));
                      record += declaration<float>(array.name, array.n_components);
                    }
                  });
  }

  void VtuFile::close()
  {
    mpi::together(directory.comm(),
                  [&]
                  {
                    piece->write("</PointData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
                    piece->close();
                  });
    record += "</PPointData>\n";
    for (int rank = 0; rank < mpi::size(directory.comm()); ++rank)
      record += "<Piece Source=\"" + piece_name(name.substr(name.rfind('/') + 1), rank) + "\"/>\n";
    directory.write(name + ".pvtu", record + "</PUnstructuredGrid>\n</VTKFile>\n");
  }

  std::string pvd_record(const std::vector<std::pair<double, std::string>> &frames)
  {
    std::string text = file_head("Collection") + "<Collection>\n";
    for (const auto &[time, file] : frames)
      text += format("<DataSet timestep=\"%.9g\" part=\"0\" file=\"%s\"/>\n", time, file.c_str());
    return text + "</Collection>\n</VTKFile>\n";
  }
} // namespace globemodes
