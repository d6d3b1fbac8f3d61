#pragma once

// The ways in which FST writes numbers and packs bytes.

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "capture/formats/channel_picker.hpp"

namespace bqemu::capture {

inline InputError damaged_fst(const std::string& cause) {
  return InputError("the FST file is damaged: " + cause);
}

/// Each call takes from the front of the bytes, and throws InputError if they are too few.
class FstBytes {
 public:
  explicit FstBytes(std::string_view bytes) : rest_(bytes) {}

  std::string_view rest() const { return rest_; }
  bool empty() const { return rest_.empty(); }

  std::string_view take(std::uint64_t count) {
    if (count > rest_.size()) throw damaged_fst("a section ends too soon");
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return taken;
  }

  FstBytes take_from_end(std::uint64_t count) {
    const std::string_view before = take(rest_.size() - count);  // too many if it wraps
    return FstBytes(std::exchange(rest_, before));
  }

  std::uint8_t byte() { return static_cast<std::uint8_t>(take(1)[0]); }

  /// Of 8 bytes.
  std::uint64_t big_endian() {
    std::uint64_t value = 0;
    for (int i = 0; i < 8; ++i) value = value << 8 | byte();
    return value;
  }

  std::uint64_t varint() {
    std::uint64_t value = 0;
    for (int shift = 0; shift < 64; shift += 7) {
      const std::uint64_t part = byte();
      value |= (part & 0x7F) << shift;
      if (part < 0x80) return value;
    }
    throw damaged_fst("a number has more than 64 bits");
  }

  std::int64_t signed_varint() {
    const std::size_t before = rest_.size();
    const std::uint64_t value = varint();
    const std::size_t unused = 64 - std::min<std::size_t>(7 * (before - rest_.size()), 64);
    return static_cast<std::int64_t>(value << unused) >> unused;
  }

  /// Up to a zero.
  std::string_view text() {
    const std::string_view text = take(rest_.find('\0'));
    byte();
    return text;
  }

 private:
  std::string_view rest_;
};

/// By the letter that a block has for it. Any other letter is deflate too.
enum class FstPacking : std::uint8_t { kDeflate = 'Z', kLz4 = '4', kFastLz = 'F' };

/// The most that is held in memory of one section, packed or not. Writers end a block at 128 MiB,
/// or a few times that in a large design.
inline constexpr std::uint64_t kMostFstBytes = std::uint64_t{1} << 30;

inline void check_fst_size(std::uint64_t size) {
  check_limit(size, kMostFstBytes, "a section of an FST file has at most {} bytes when unpacked");
}

/// Throws InputError unless the result has just `size` bytes.
std::string unpack(FstPacking packing, std::string_view packed, std::uint64_t size);

}  // namespace bqemu::capture
