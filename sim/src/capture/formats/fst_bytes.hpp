#pragma once

// The ways in which FST writes numbers and packs bytes.

#include <cstdint>
#include <string>
#include <string_view>

#include "bqemu/error.hpp"

namespace bqemu::capture {

inline InputError damaged_fst(const std::string& cause) {
  return InputError("the FST file is damaged: " + cause);
}

/// Each call takes from the front of the bytes, and throws InputError if they are too few.
class FstBytes {
 public:
  explicit FstBytes(std::string_view bytes = {}) : rest_(bytes) {}

  std::string_view rest() const { return rest_; }
  bool empty() const { return rest_.empty(); }

  std::string_view take(std::uint64_t count);
  FstBytes take_from_end(std::uint64_t count);
  std::uint8_t byte() { return static_cast<std::uint8_t>(take(1)[0]); }
  std::uint64_t big_endian();  ///< of 8 bytes
  std::uint64_t varint();
  std::int64_t signed_varint();
  std::string_view text();  ///< up to a zero

 private:
  std::string_view rest_;
};

enum class FstPacking { kDeflate, kLz4, kFastLz };

/// The most that is held in memory of one section, packed or not. Writers end a block at 128 MiB,
/// or a few times that in a large design.
inline constexpr std::uint64_t kMostFstBytes = std::uint64_t{1} << 30;

/// Throws InputError if `size` is more than that.
void check_fst_size(std::uint64_t size);

/// Throws InputError unless the result has just `size` bytes.
std::string unpack(FstPacking packing, std::string_view packed, std::uint64_t size);

}  // namespace bqemu::capture
