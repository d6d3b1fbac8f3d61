#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "bqemu/board.hpp"

/// The frames and blocks of docs/internals/control-protocol.md.
namespace bqemu::protocol {

inline constexpr int kFlashBlocks = 16, kInfoBlock = 16, kSettingsBlock = 17;
inline constexpr std::uint8_t kWrite = 0x80;
inline constexpr std::size_t kFrameDigits = 38;

struct Frame {
  std::uint8_t command = 0;
  Board::Block data{};
};

std::string encode_request(const Frame& frame);

/// The reply that `characters` ends with, if it ends with a good one.
std::optional<Frame> decode_reply(std::string_view characters);

Board::Block encode_settings(const BoardSettings& settings);
BoardSettings decode_settings(const Board::Block& block);
BoardStatus decode_status(const Board::Block& info);

}  // namespace bqemu::protocol
