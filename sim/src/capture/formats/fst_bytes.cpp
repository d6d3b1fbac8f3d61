#include "capture/formats/fst_bytes.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <new>
#include <utility>

namespace bqemu::capture {
namespace {

// Deflate's limit, and the best of the three.
constexpr std::uint64_t kBestRatio = 1032;

// Both LZ formats are runs of new bytes, and copies of earlier ones.
class LzOutput {
 public:
  explicit LzOutput(std::uint64_t size) : size_(size) { bytes.reserve(size); }

  void append(std::string_view run) { bytes += run; }

  void repeat(std::uint64_t distance, std::uint64_t length) {
    if (distance == 0 || distance > bytes.size() || bytes.size() + length > size_) {
      throw damaged_fst("packed data refers outside itself");
    }
    while (length-- > 0) bytes += bytes[bytes.size() - distance];
  }

  std::string bytes;

 private:
  std::uint64_t size_;
};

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
  LzOutput out(size);
  for (;;) {
    const std::uint8_t lengths = in.byte();
    out.append(in.take(long_length(in, lengths >> 4, 15)));
    if (in.empty()) return std::move(out.bytes);
    const unsigned low = in.byte(), distance = low | in.byte() << 8;
    out.repeat(distance, long_length(in, lengths & 15, 15) + 4);
  }
}

// The top bits of the first byte choose the second level, which has longer and further copies.
std::string unpack_fastlz(FstBytes in, std::uint64_t size) {
  constexpr std::uint64_t kFar = 8191;
  LzOutput out(size);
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
      out.repeat(distance + 1, length + 2);
    }
    if (in.empty()) return std::move(out.bytes);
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

std::string_view FstBytes::take(std::uint64_t count) {
  if (count > rest_.size()) throw damaged_fst("a section ends too soon");
  const std::string_view taken = rest_.substr(0, count);
  rest_.remove_prefix(count);
  return taken;
}

FstBytes FstBytes::take_from_end(std::uint64_t count) {
  const std::string_view before = take(rest_.size() - count);  // too many if it wraps
  return FstBytes(std::exchange(rest_, before));
}

std::uint64_t FstBytes::big_endian() {
  std::uint64_t value = 0;
  for (int i = 0; i < 8; ++i) value = value << 8 | byte();
  return value;
}

std::uint64_t FstBytes::varint() {
  std::uint64_t value = 0;
  for (int shift = 0; shift < 64; shift += 7) {
    const std::uint64_t part = byte();
    value |= (part & 0x7F) << shift;
    if (part < 0x80) return value;
  }
  throw damaged_fst("a number has more than 64 bits");
}

std::int64_t FstBytes::signed_varint() {
  const std::size_t before = rest_.size();
  const std::uint64_t value = varint();
  const std::size_t unused = 64 - std::min<std::size_t>(7 * (before - rest_.size()), 64);
  return static_cast<std::int64_t>(value << unused) >> unused;
}

std::string_view FstBytes::text() {
  const std::string_view text = take(rest_.find('\0'));
  byte();
  return text;
}

void check_fst_size(std::uint64_t size) {
  if (size <= kMostFstBytes) return;
  throw InputError(
      fmt::format("a section of an FST file has at most {} bytes when unpacked", kMostFstBytes));
}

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
