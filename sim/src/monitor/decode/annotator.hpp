#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <utility>

#include "bqemu/monitor.hpp"

namespace bqemu::monitor {

inline constexpr const char* kDataRole = "data";

/// What a byte is to the protocol.
struct ByteRole {
  std::string role;   // "data", "CRC ok"
  std::string field;  // what it means with the bytes before it; empty while more of them follow
  bool is_wrong = false;
};

/// Makes the labels of bits, bytes and fields, each from the first edge of what it describes. It
/// does nothing while nobody listens.
class Annotator {
 public:
  using Side = Annotation::Side;

  bool is_on() const { return static_cast<bool>(listener); }

  /// A pulse or a silence that belongs to no byte.
  void signal(Duration start, Duration end, std::string text, Side side, bool is_wrong = false);

  /// One more bit of the present byte.
  void bit(Duration start, Duration end, bool value, Side side);

  /// The bits since the last byte make this one.
  void byte(std::uint8_t value, const ByteRole& role);

  void window(Annotation::Row row, Duration start, Duration end);

  /// Also labels the bits that have made no byte. See Decoder::end_transfer() for `gist`.
  void transfer(const Transfer& transfer, std::size_t gist);

  void warning(const Warning& warning);

  std::function<void(const Annotation&)> listener;

 private:
  void label_byte(std::string text, bool is_wrong, bool is_data = false);

  std::optional<Duration> byte_start_, field_start_;
  Duration end_{};  // of the last label
  Side side_ = Side::Unknown;
  unsigned bits_ = 0;
  bool went_wrong_ = false;  // in this transfer
};

}  // namespace bqemu::monitor
