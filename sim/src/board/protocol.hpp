#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "bqemu/board.hpp"

/// The frames and blocks of docs/internals/control-protocol.md.
namespace bqemu::protocol {

inline constexpr int kFlashBlocks = 16, kInfoBlock = 16, kSettingsBlock = 17;
inline constexpr int kSensorBlock = 18, kTraceBlock = 19, kFirstWindow = 20, kWindows = 4;
inline constexpr int kIdBlock = 24;
inline constexpr std::uint8_t kWrite = 0x80;
inline constexpr std::size_t kFrameDigits = 38;

struct Frame {
  std::uint8_t command = 0;
  Board::Block data{};
};

struct TraceEntry {
  std::int64_t clocks = 0;  ///< since the entry before
  bool high = true, after_gap = false;
  int pulled_us = 0;  ///< a fall: 1 if by the gauge; a rise: 1 + when it let go, or 0
};

struct TraceState {
  static constexpr std::uint32_t kDroppedMask = 0xFF'FFFF;

  std::uint32_t kept = 0, dropped = 0;  ///< edges since power-up; both wrap
  std::uint32_t in_ring = 0;
  TraceEntry now;  ///< as an edge at this moment would be, but with the present level
  std::int64_t clock_khz = 0;
};

std::string encode_request(const Frame& frame);

/// The reply that `characters` ends with, if it ends with a good one.
std::optional<Frame> decode_reply(std::string_view characters);

Board::Block encode_settings(const BoardSettings& settings);
BoardSettings decode_settings(const Board::Block& block);
BoardStatus decode_status(const Board::Block& info);
SensorStatus decode_sensor(const Board::Block& block);

Board::Block encode_id(const Bytes& id);
Bytes decode_id(const Board::Block& block, std::size_t size);

TraceState decode_trace_state(const Board::Block& block);
Board::Block encode_cursor(std::uint32_t first_wanted);
std::vector<TraceEntry> decode_window(const Board::Block& block);

}  // namespace bqemu::protocol
