#include "board/protocol.hpp"

#include <algorithm>
#include <span>

#include "bqemu/model.hpp"
#include "model/port_codes.hpp"
#include "text/hex.hpp"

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
constexpr int kMeasureSense = 16, kMeasureTemperature = 32, kMeasureSb = 64;

constexpr Field kStatus{2, 1}, kLeds{3, 1}, kGaugeTicks{4, 4}, kMoreStatus{8, 1};
constexpr int kHasStore = 1, kRestored = 2, kUnsaved = 4, kFailed = 8;
constexpr int kBusHigh = 16, kStatHigh = 32, kHasClock = 64;
constexpr int kSilent = 1, kHasTrace = 2, kHasSensor = 4, kHasId = 8;

constexpr Field kIdIsWritten{0, 1}, kId{8, 8};

constexpr Field kSensorState{0, 1}, kFaults{1, 1}, kShunt{2, 3}, kDieQuarterKelvin{5, 2};
constexpr Field kBusMillivolts{7, 3}, kConversions{10, 4};

constexpr Field kKept{0, 4}, kNow{4, 4}, kDropped{8, 3}, kInRing{11, 2}, kClockKhz{13, 3};
constexpr Field kCursor{0, 4};
constexpr std::size_t kEntryBytes = 4;

constexpr std::int64_t kNanovoltsPerStep = 100, kNanovoltsPerMillivolt = 1'000'000;
constexpr int kVpfcLevels = 16, kProgLevels = 6;

std::uint16_t crc16(std::span<const std::uint8_t> bytes) {
  std::uint16_t crc = 0xFFFF;
  for (const std::uint8_t byte : bytes) {
    crc ^= byte;
    for (int bit = 0; bit < 8; ++bit) crc = (crc >> 1) ^ ((crc & 1) != 0 ? 0x8408 : 0);
  }
  return crc;
}

TraceEntry decode_entry(std::int64_t word) {
  return {.clocks = (word & 0xF'FFFF) << 8 * (word >> 20 & 3),
          .high = (word >> 23 & 1) != 0,
          .after_gap = (word >> 22 & 1) != 0,
          .pulled_us = static_cast<int>(word >> 24)};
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
  kSense.put(block, voltage_steps(settings.sense, kSenseBits));
  kFlags.put(block, (settings.supply == Supply::On ? kPower : 0) |
                        (settings.supply == Supply::Backup ? kBackup : 0) |
                        (settings.pdet ? kPdet : 0) | (settings.disp ? kDisp : 0) |
                        (settings.measure_sense ? kMeasureSense : 0) |
                        (settings.measure_temperature ? kMeasureTemperature : 0) |
                        (settings.measure_sb ? kMeasureSb : 0));
  kOffset.put(block, voltage_steps(settings.offset, kOffsetBits));
  kQuarterKelvin.put(block, temperature_code(settings.temperature, 4));
  kSpeed.put(block, std::clamp(settings.speed, 0, BoardSettings::kFastest));
  kSb.put(block, sb_code(settings.sb));
  kTs.put(block, ts_code(settings.ts));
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
          .vpfc = level_of(kVpfc.get(block), kVpfcLevels),
          .prog = level_of(kProg.get(block), kProgLevels),
          .measure_sense = (flags & kMeasureSense) != 0,
          .measure_temperature = (flags & kMeasureTemperature) != 0,
          .measure_sb = (flags & kMeasureSb) != 0};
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
  status.store_silent = (kMoreStatus.get(info) & kSilent) != 0;
  status.has_trace = (kMoreStatus.get(info) & kHasTrace) != 0;
  status.has_sensor = (kMoreStatus.get(info) & kHasSensor) != 0;
  status.has_id = (kMoreStatus.get(info) & kHasId) != 0;
  return status;
}

Board::Block encode_id(const Bytes& id) {
  Board::Block block{};
  kIdIsWritten.put(block, 1);
  kId.put(block, static_cast<std::int64_t>(little_endian(id)));
  return block;
}

Bytes decode_id(const Board::Block& block, std::size_t size) {
  const auto bytes = std::span(block).subspan(kId.at, size);
  return {bytes.begin(), bytes.end()};
}

SensorStatus decode_sensor(const Board::Block& block) {
  const auto last_state = static_cast<std::int64_t>(SensorState::Unknown);
  return {.state = static_cast<SensorState>(std::min(kSensorState.get(block), last_state)),
          .faults = static_cast<int>(kFaults.get(block)),
          .conversions = static_cast<std::uint32_t>(kConversions.get(block)),
          .shunt{kShunt.get_signed(block) * kNanovoltsPerStep},
          .bus{kBusMillivolts.get(block) * kNanovoltsPerMillivolt},
          .temperature{kDieQuarterKelvin.get(block) * 250}};
}

TraceState decode_trace_state(const Board::Block& block) {
  return {.kept = static_cast<std::uint32_t>(kKept.get(block)),
          .dropped = static_cast<std::uint32_t>(kDropped.get(block)),
          .in_ring = static_cast<std::uint32_t>(kInRing.get(block)),
          .now = decode_entry(kNow.get(block)),
          .clock_khz = kClockKhz.get(block)};
}

Board::Block encode_cursor(std::uint32_t first_wanted) {
  Board::Block block{};
  kCursor.put(block, first_wanted);
  return block;
}

std::vector<TraceEntry> decode_window(const Board::Block& block) {
  std::vector<TraceEntry> entries;
  for (Field field{0, kEntryBytes}; field.at < block.size() && field.get(block) != 0;
       field.at += kEntryBytes) {
    entries.push_back(decode_entry(field.get(block)));
  }
  return entries;
}

}  // namespace bqemu::protocol
