#include "port_rig.hpp"

#include <Vbq_control_port.h>

#include "support/files.hpp"
#include "verilated/verilated_rtl.hpp"

namespace bqemu::test {
namespace {

// The bits of bq_board_pkg::block_req_t.
constexpr unsigned kRequestValid = 1 << 18, kRequestWrite = 1 << 17;

constexpr std::size_t kCharacterClocks = std::size_t{10} * PortRig::kBitClocks;
constexpr std::size_t kLongestAnswer = 100 * kCharacterClocks;

char character_in(std::string_view levels) {
  unsigned frame = 0;
  for (std::size_t bit = 0; bit < 10; ++bit) {
    const std::string_view held = levels.substr(bit * PortRig::kBitClocks, PortRig::kBitClocks);
    if (held.find_first_not_of(held.front()) != std::string_view::npos) return '!';
    frame |= static_cast<unsigned>(held.front()) << bit;
  }
  return (frame & 0x201) == 0x200 ? static_cast<char>(frame >> 1) : '!';
}

}  // namespace

struct PortRig::Rtl : VerilatedRtl<Vbq_control_port> {};

PortRig::PortRig() : rtl_(new Rtl), random_(random_seed()) {
  for (Board::Block& block : blocks) {
    for (std::uint8_t& byte : block) byte = static_cast<std::uint8_t>(random_() >> 8);
  }
  reset();
}

PortRig::~PortRig() = default;

void PortRig::reset() {
  (*rtl_)->rx_i = 1;
  rtl_->reset();
  sent_levels_.clear();
  last_request_ = 0;
  last_taken_ = false;
}

void PortRig::clock() {
  Rtl& rtl = *rtl_;
  const unsigned request = rtl->req_o;
  const bool valid = (request & kRequestValid) != 0, write = (request & kRequestWrite) != 0;
  const bool waiting = (last_request_ & kRequestValid) != 0 && !last_taken_;
  const bool reading = last_taken_ && (last_request_ & kRequestWrite) == 0;
  const unsigned held_bits = waiting ? (write ? ~0U : ~0xFFU) : reading ? 0x1'FF00 : 0;
  if (((request ^ last_request_) & held_bits) != 0) ++broken_rules;
  if (valid && write != (rtl->writing_o != 0)) ++broken_rules;

  std::uint8_t& byte = blocks.at(request >> 12 & 0x1F).at(request >> 8 & 0xF);
  const auto noise = random_() >> 8;
  rtl->rdata_i = reading ? byte : static_cast<std::uint8_t>(noise);
  rtl->ready_i = (noise >> 8) % 3 == 0;
  last_request_ = request;
  last_taken_ = valid && rtl->ready_i != 0;
  if (last_taken_ && write) {
    byte = static_cast<std::uint8_t>(request);
    ++bytes_written;
  }
  rtl.clock();
  if (rtl->tx_o == 0 || !sent_levels_.empty()) sent_levels_ += static_cast<char>(rtl->tx_o);
}

void PortRig::drive(bool level, int clocks) {
  (*rtl_)->rx_i = level;
  for (int i = 0; i < clocks; ++i) clock();
}

void PortRig::send(std::string_view characters) {
  for (const unsigned char character : characters) {
    const unsigned frame = 0x200 | character << 1;
    for (int bit = 0; bit < 10; ++bit) drive((frame >> bit & 1) != 0, kBitClocks);
  }
}

std::string PortRig::answer() {
  const std::string silence(kCharacterClocks, '\1');
  do {
    drive(true, kCharacterClocks);
  } while (!sent_levels_.empty() && !sent_levels_.ends_with(silence) &&
           sent_levels_.size() < kLongestAnswer);

  std::string characters;
  for (std::string_view levels = sent_levels_;
       levels.size() >= kCharacterClocks && levels.find('\0') != std::string_view::npos;
       levels.remove_prefix(kCharacterClocks)) {
    characters += character_in(levels);
  }
  sent_levels_.clear();
  return characters;
}

}  // namespace bqemu::test
