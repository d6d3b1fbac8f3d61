#include "bqemu/board.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "board/protocol.hpp"
#include "bqemu/error.hpp"

namespace bqemu {
namespace {

constexpr int kSteadyAttempts = 5;
constexpr std::chrono::seconds kLongestSave{10};

}  // namespace

Board::Board(ControlLink& link, Duration timeout) : link_(link), timeout_(timeout) {
  const Block info = exchange(protocol::kInfoBlock);
  if (info[0] != kProtocolVersion) {
    throw InputError(fmt::format(
        "{}: the board speaks version {} of the control protocol and this bqemu version {}; "
        "build the bitstream and bqemu from the same source",
        link_.name(), info[0], kProtocolVersion));
  }
  chip_ = &chip_type(fmt::format("bq20{:02X}", info[1]));
  has_sensor_ = protocol::decode_status(info).has_sensor;
}

BoardStatus Board::status() {
  return protocol::decode_status(exchange(protocol::kInfoBlock));
}

BoardSettings Board::settings() {
  return protocol::decode_settings(exchange(protocol::kSettingsBlock));
}

SensorStatus Board::sensor() {
  return protocol::decode_sensor(exchange(protocol::kSensorBlock));
}

void Board::set(const BoardSettings& settings) {
  if (!has_sensor_ &&
      (settings.measure_sense || settings.measure_temperature || settings.measure_sb)) {
    throw InputError(link_.name() +
                     ": this bitstream reads no sensor; build it with SENSOR=ina228");
  }
  exchange(protocol::kSettingsBlock, protocol::encode_settings(settings));
}

FlashImage Board::read_flash() {
  require_flash();
  FlashImage previous;
  for (int attempt = 0; attempt < kSteadyAttempts; ++attempt) {
    FlashImage image;
    for (int block = 0; image.size() < chip_->flash_bytes; ++block) {
      for (const std::uint8_t byte : exchange(block)) image.push_back(byte);
    }
    image.resize(chip_->flash_bytes);
    if (image == previous) return image;
    previous = image;
  }
  throw BusError(link_.name() + ": the gauge's flash keeps changing; stop its host and try again");
}

void Board::load_flash(const FlashImage& image) {
  require_flash(image.size());
  const BoardSettings before = settings();
  BoardSettings off = before;
  if (off.supply == Supply::On) off.supply = Supply::Off;
  set(off);
  write_memory(image);
  set(before);
  await_saved();
}

Bytes Board::id() {
  if (!status().has_id) return {};
  return protocol::decode_id(exchange(protocol::kIdBlock), chip_->default_id.size());
}

void Board::write_memory(const FlashImage& image, const Bytes& id) {
  require_flash(image.size());
  if (!id.empty() && !status().has_id) {
    throw InputError(link_.name() + ": this board's ID is fixed; build a bitstream with ID=");
  }
  for (int block = 0; block < protocol::kFlashBlocks; ++block) {
    // The store waits for the last block.
    const bool last = block + 1 == protocol::kFlashBlocks;
    if (last && !id.empty()) exchange(protocol::kIdBlock, protocol::encode_id(id));
    Block data;
    for (std::size_t i = 0, at = block * data.size(); i < data.size(); ++i, ++at) {
      data.at(i) = at < image.size() ? image[at] : 0xFF;
    }
    exchange(block, data);
  }
}

void Board::await_saved() {
  const Duration deadline = link_.now() + kLongestSave;
  BoardStatus last = status();
  while (last.store == StoreState::Unsaved && link_.now() < deadline) last = status();
  if (last.store == StoreState::Absent || last.store == StoreState::Saved) return;
  const char* fault = last.store == StoreState::Failed ? "is worn out or protected" : "stays busy";
  throw BusError(fmt::format(
      "{}: the board's SPI flash {}, so the gauge's flash lasts only until the board loses power",
      link_.name(), last.store_silent ? "does not answer" : fault));
}

// Every request can safely be repeated. Whatever arrives that is not its reply is passed over.
Board::Block Board::exchange(int block, const std::optional<Block>& written) {
  const protocol::Frame request{static_cast<std::uint8_t>(block | (written ? protocol::kWrite : 0)),
                                written.value_or(Block{})};
  const std::string sent = protocol::encode_request(request);
  const bool reads_back = written && block <= protocol::kSettingsBlock;
  std::string recent;
  bool echoed = false;
  for (int attempt = 0; attempt < kAttempts; ++attempt) {
    link_.read(Duration{0});  // a late reply to an earlier request
    link_.write(sent);
    for (const Duration deadline = link_.now() + timeout_; link_.now() < deadline;) {
      for (const char character : link_.read(deadline - link_.now())) {
        if (recent.size() == sent.size()) recent.erase(0, 1);
        recent += character;
        echoed = echoed || recent == sent;
        const std::optional<protocol::Frame> reply = protocol::decode_reply(recent);
        if (reply && reply->command == request.command &&
            (!reads_back || reply->data == request.data)) {
          return reply->data;
        }
      }
    }
  }

  std::string cause = "check that it is programmed, and that this is its second serial port";
  if (!recent.empty()) cause = "what arrives is damaged, or comes from another kind of device";
  if (echoed) cause = "the port only echoes, as a loopback or a gauge's bus does";
  throw BusError(fmt::format("{}: no board answered in {} tries of {}: {}", link_.name(), kAttempts,
                             to_string(timeout_), cause));
}

void Board::require_flash(std::size_t bytes) const {
  if (chip_->flash_bytes == 0) throw InputError(fmt::format("the {} has no flash", chip_->name));
  if (bytes > chip_->flash_bytes) {
    throw InputError(fmt::format("the {} has {} bytes of flash", chip_->name, chip_->flash_bytes));
  }
}

}  // namespace bqemu
