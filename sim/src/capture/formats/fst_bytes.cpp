#include "capture/formats/fst_bytes.hpp"

#include <zlib.h>

#include <new>

namespace bqemu::capture {
namespace {

// Deflate's limit, and the best of the three.
constexpr std::uint64_t kBestRatio = 1032;

// Both LZ formats are runs of new bytes, and copies of earlier ones. `size` is that of the whole.
void repeat_bytes(std::string& out, std::uint64_t distance, std::uint64_t length,
                  std::uint64_t size) {
  if (distance == 0 || distance > out.size() || out.size() + length > size) {
    throw damaged_fst("packed data refers outside itself");
  }
  while (length-- > 0) out += out[out.size() - distance];
}

// A length at its field's limit goes on in further bytes, up to one that is not 255.
std::uint64_t long_length(FstBytes& in, std::uint64_t length, std::uint64_t limit) {
  for (bool more = length == limit; more;) {
    const std::uint8_t part = in.byte();
    length += part;
    more = part == 255;
  }
  return length;
}

std::string unpack_lz4(FstBytes in, std::uint64_t size) {
  for (std::string out;;) {
    const std::uint8_t lengths = in.byte();
    out.append(in.take(long_length(in, lengths >> 4, 15)));
    if (in.empty()) return out;
    const unsigned low = in.byte(), distance = low | in.byte() << 8;
    repeat_bytes(out, distance, long_length(in, lengths & 15, 15) + 4, size);
  }
}

// The top bits of the first byte choose the second level, which has longer and further copies.
std::string unpack_fastlz(FstBytes in, std::uint64_t size) {
  constexpr std::uint64_t kFar = 8191;
  std::string out;
  const std::uint8_t first = in.byte();
  const bool second_level = first >> 5 != 0;
  for (unsigned control = first & 31;; control = in.byte()) {
    if (std::uint64_t length = control >> 5; length == 0) {
      out.append(in.take(control + 1));
    } else {
      if (length == 7) length = second_level ? long_length(in, 7, 7) : 7 + in.byte();
      std::uint64_t distance = (control & 31) << 8 | in.byte();
      if (second_level && distance == kFar) {
        distance += in.byte() << 8;
        distance += in.byte();
      }
      repeat_bytes(out, distance + 1, length + 2, size);
    }
    if (in.empty()) return out;
  }
}

std::string unpack_deflate(std::string_view packed, std::uint64_t size) {
  constexpr int kZlibOrGzip = MAX_WBITS + 32;
  std::string bytes(size, '\0');
  z_stream stream{};
  if (inflateInit2(&stream, kZlibOrGzip) != Z_OK) throw std::bad_alloc();
  stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(packed.data()));
  stream.avail_in = static_cast<uInt>(packed.size());
  stream.next_out = reinterpret_cast<Bytef*>(bytes.data());
  stream.avail_out = static_cast<uInt>(size);
  const bool whole = inflate(&stream, Z_FINISH) == Z_STREAM_END && stream.avail_out == 0;
  inflateEnd(&stream);
  if (!whole) throw damaged_fst("packed data does not unpack");
  return bytes;
}

}  // namespace

std::string unpack(FstPacking packing, std::string_view packed, std::uint64_t size) {
  if (size > packed.size() * kBestRatio) throw damaged_fst("a length is too large for its data");
  check_fst_size(size);
  std::string bytes = packing == FstPacking::kLz4      ? unpack_lz4(FstBytes(packed), size)
                      : packing == FstPacking::kFastLz ? unpack_fastlz(FstBytes(packed), size)
                                                       : unpack_deflate(packed, size);
  if (bytes.size() != size) throw damaged_fst("packed data has the wrong length");
  return bytes;
}

}  // namespace bqemu::capture
