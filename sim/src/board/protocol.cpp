#include "board/protocol.hpp"

#include <algorithm>
#include <span>

#include "bqemu/model.hpp"
#include "models/port_codes.hpp"
#include "support/hex.hpp"

namespace bqemu::protocol {
namespace {

constexpr int kRequestTag = 0x30, kReplyTag = 0x40;

// The first may be lost to a UART that noise has put out of step; the second then starts the frame.
constexpr std::string_view kPreamble = "\xFF\xFF";

struct Field {
  std::size_t at, bytes;

  void put(Board::Block& block, std::int64_t value) const {
    for (std::size_t i = 0; i < bytes; ++i) {
      block.at(at + i) = static_cast<std::uint8_t>(value >> 8 * i);
    }
  }

  std::int64_t get(const Board::Block& block) const {
    return static_cast<std::int64_t>(little_endian(std::span(block).subspan(at, bytes)));
  }

  std::int64_t get_signed(const Board::Block& block) const {
    const std::int64_t sign = std::int64_t{1} << (8 * bytes - 1);
    return (get(block) ^ sign) - sign;
  }
};

constexpr Field kSense{0, 3}, kFlags{3, 1}, kOffset{4, 2}, kQuarterKelvin{6, 2}, kSpeed{8, 2};
constexpr Field kSb{10, 2}, kTs{12, 2}, kVpfc{14, 1}, kProg{15, 1};
constexpr int kPower = 1, kBackup = 2, kPdet = 4, kDisp = 8;

constexpr Field kStatus{2, 1}, kLeds{3, 1}, kGaugeTicks{4, 4};
constexpr int kHasStore = 1, kRestored = 2, kUnsaved = 4, kFailed = 8;
constexpr int kBusHigh = 16, kStatHigh = 32, kHasClock = 64;

constexpr std::int64_t kNanovoltsPerStep = 100, kNanovoltsPerMillivolt = 1'000'000;
constexpr std::int64_t kSenseLimit = (1 << 22) - 1, kOffsetLimit = (1 << 15) - 1;
constexpr int kVpfcLevels = 16, kProgLevels = 6;

std::uint16_t crc16(std::span<const std::uint8_t> bytes) {
  std::uint16_t crc = 0xFFFF;
  for (const std::uint8_t byte : bytes) {
    crc ^= byte;
    for (int bit = 0; bit < 8; ++bit) crc = (crc >> 1) ^ ((crc & 1) != 0 ? 0x8408 : 0);
  }
  return crc;
}

std::int64_t in_steps(Voltage voltage, std::int64_t step, std::int64_t least, std::int64_t most) {
  const double steps = static_cast<double>(voltage.nanovolts) / static_cast<double>(step);
  return std::clamp<std::int64_t>(std::llround(steps), least, most);
}

int pin_level(std::int64_t code, int levels) {
  return static_cast<int>(code * levels / 256 + 1);
}

}  // namespace

std::string encode_request(const Frame& frame) {
  Bytes bytes{frame.command};
  for (const std::uint8_t byte : frame.data) bytes.push_back(byte);
  const std::uint16_t crc = crc16(bytes);
  bytes.push_back(static_cast<std::uint8_t>(crc));
  bytes.push_back(static_cast<std::uint8_t>(crc >> 8));

  std::string characters(kPreamble);
  for (const std::uint8_t byte : bytes) {
    characters += static_cast<char>(kRequestTag | (byte & 0x0F));
    characters += static_cast<char>(kRequestTag | byte >> 4);
  }
  return characters;
}

std::optional<Frame> decode_reply(std::string_view characters) {
  if (characters.size() < kFrameDigits) return std::nullopt;
  characters.remove_prefix(characters.size() - kFrameDigits);
  std::array<std::uint8_t, kFrameDigits / 2> bytes{};
  for (std::size_t i = 0; i < kFrameDigits; ++i) {
    if ((characters[i] & 0xF0) != kReplyTag) return std::nullopt;
    bytes.at(i / 2) |= (characters[i] & 0x0F) << i % 2 * 4;
  }
  if (crc16(bytes) != 0) return std::nullopt;
  Frame frame{bytes[0]};
  std::copy_n(bytes.begin() + 1, frame.data.size(), frame.data.begin());
  return frame;
}

Board::Block encode_settings(const BoardSettings& settings) {
  Board::Block block{};
  kSense.put(block, in_steps(settings.sense, kNanovoltsPerStep, -kSenseLimit, kSenseLimit));
  kFlags.put(block, (settings.supply == Supply::On ? kPower : 0) |
                        (settings.supply == Supply::Backup ? kBackup : 0) |
                        (settings.pdet ? kPdet : 0) | (settings.disp ? kDisp : 0));
  kOffset.put(block, in_steps(settings.offset, kNanovoltsPerStep, -kOffsetLimit, kOffsetLimit));
  kQuarterKelvin.put(block, temperature_code(settings.temperature, 4));
  kSpeed.put(block, std::clamp(settings.speed, 0, BoardSettings::kFastest));
  kSb.put(block, in_steps(settings.sb, kNanovoltsPerMillivolt, 0, 2047));
  kTs.put(block, in_steps(settings.ts, kNanovoltsPerMillivolt, 0, 4095));
  kVpfc.put(block, level_code(settings.vpfc, kVpfcLevels));
  kProg.put(block, level_code(settings.prog, kProgLevels));
  return block;
}

BoardSettings decode_settings(const Board::Block& block) {
  const std::int64_t flags = kFlags.get(block);
  const Supply unpowered = (flags & kBackup) != 0 ? Supply::Backup : Supply::Off;
  return {.sense{kSense.get_signed(block) * kNanovoltsPerStep},
          .offset{kOffset.get_signed(block) * kNanovoltsPerStep},
          .temperature{kQuarterKelvin.get(block) * 250},
          .speed = static_cast<int>(kSpeed.get(block)),
          .supply = (flags & kPower) != 0 ? Supply::On : unpowered,
          .pdet = (flags & kPdet) != 0,
          .disp = (flags & kDisp) != 0,
          .sb{kSb.get(block) * kNanovoltsPerMillivolt},
          .ts{kTs.get(block) * kNanovoltsPerMillivolt},
          .vpfc = pin_level(kVpfc.get(block), kVpfcLevels),
          .prog = pin_level(kProg.get(block), kProgLevels)};
}

BoardStatus decode_status(const Board::Block& info) {
  const auto flag = [bits = kStatus.get(info)](int mask) { return (bits & mask) != 0; };
  BoardStatus status{.restored = flag(kRestored),
                     .bus_high = flag(kBusHigh),
                     .stat_high = flag(kStatHigh),
                     .leds_lit = static_cast<std::uint8_t>(kLeds.get(info))};
  if (flag(kHasStore)) status.store = flag(kUnsaved) ? StoreState::Unsaved : StoreState::Saved;
  if (flag(kFailed)) status.store = StoreState::Failed;
  if (flag(kHasClock)) status.gauge_time = kGaugeTicks.get(info) * kGaugeTick;
  return status;
}

}  // namespace bqemu::protocol
