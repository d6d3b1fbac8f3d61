#include "store_rig.hpp"

#include <Vbq_store.h>

#include <stdexcept>
#include <utility>

#include "verilated/verilated_rtl.hpp"

namespace bqemu::test {
namespace {

// The bits of bq_pkg::image_req_t and image_rsp_t, and of bq_board_pkg::store_status_t.
constexpr unsigned kValid = 1 << 17, kWrite = 1 << 16, kReady = 1 << 9, kChanged = 1 << 8;
constexpr unsigned kPresent = 1, kRestored = 2, kUnsaved = 4, kFailed = 8, kSilent = 16;

}  // namespace

struct StoreRig::Rtl : VerilatedRtl<Vbq_store> {};

StoreRig::StoreRig(SpiFlash spi_flash, const std::function<void(StoreRig&)>& while_starting)
    : flash(std::move(spi_flash)), rtl_(new Rtl) {
  restart(while_starting);
}

void StoreRig::restart(const std::function<void(StoreRig&)>& while_starting) {
  if (clocks > 0) flash.cut_power(0);
  rtl_->reset();
  array.assign(kArrayBytes, 0xFF);
  commands.clear();
  clocks = 0;
  selected_ = false;
  while ((*rtl_)->booting_o != 0) {
    if (clocks > kBoardClockHz) throw std::runtime_error("the store never starts");
    if (while_starting) while_starting(*this);
    clock();
  }
}

StoreRig::~StoreRig() = default;

void StoreRig::clock() {
  Rtl& rtl = *rtl_;
  const unsigned request = rtl->image_o;
  const unsigned data = read_address_ ? array.at(*read_address_) : 0;
  const bool ready = !changing_ && !array_is_busy;
  rtl->image_i = (changing_ ? kChanged : 0) | (ready ? kReady : 0) | data;
  rtl->hold_i = held;
  rtl->has_id_i = has_id;
  rtl->id_tag_i = id_tag;
  rtl->us_tick_i = rtl->booting_o == 0 || clocks % 12 == 0;
  rtl.clock();
  clock_flash(rtl->cs_no == 0, rtl->sck_o != 0, rtl->mosi_o != 0);
  ++clocks;

  read_address_.reset();
  if ((request & kValid) == 0 || !ready) return;
  const std::size_t address = request >> 8 & 0xFF;
  if ((request & kWrite) != 0) {
    array.at(address) = static_cast<std::uint8_t>(request);
  } else {
    read_address_ = address;
  }
}

void StoreRig::clock_flash(bool selected, bool sck, bool mosi) {
  (*rtl_)->miso_i = flash.clock(!selected, sck, mosi);
  if (!std::exchange(selected_, selected) && selected) commands.push_back({.start = clocks});
  const bool rises = !std::exchange(sck_, sck) && sck;
  if (!selected) return;
  SpiCommand& command = commands.back();
  command.end = clocks + 1;
  if (maker && !sck && command.bits >= 8 && command.sent.front() == 0x9F) {
    (*rtl_)->miso_i = *maker >> (15 - command.bits) & 1;
  }
  if (!rises) return;
  if (command.bits++ % 8 == 0) command.sent.push_back(0);
  command.sent.back() = static_cast<std::uint8_t>(command.sent.back() << 1 | (mosi ? 1 : 0));
}

void StoreRig::change(std::size_t address, std::uint8_t value) {
  changing_ = true;
  clock();
  changing_ = false;
  array.at(address) = value;
}

bool StoreRig::settle(const std::function<void()>& after_each_spi_byte) {
  for (const std::int64_t end = clocks + kBoardClockHz; clocks < end;) {
    const std::uint64_t bytes = flash.bytes_clocked();
    clock();
    if (after_each_spi_byte && flash.bytes_clocked() != bytes) after_each_spi_byte();
    if (!unsaved() || failed()) return true;
  }
  return false;
}

bool StoreRig::save(const Bytes& image, const std::function<void()>& after_each_spi_byte) {
  for (std::size_t i = 0; i < image.size(); ++i) change(i, image[i]);
  return settle(after_each_spi_byte);
}

bool StoreRig::present() const {
  return ((*rtl_)->status_o & kPresent) != 0;
}

bool StoreRig::restored() const {
  return ((*rtl_)->status_o & kRestored) != 0;
}

bool StoreRig::unsaved() const {
  return ((*rtl_)->status_o & kUnsaved) != 0;
}

bool StoreRig::failed() const {
  return ((*rtl_)->status_o & kFailed) != 0;
}

bool StoreRig::silent() const {
  return ((*rtl_)->status_o & kSilent) != 0;
}

bool StoreRig::with_id() const {
  return (*rtl_)->with_id_o != 0;
}

bool StoreRig::is_copying(std::size_t address) const {
  return read_address_ == address;
}

}  // namespace bqemu::test
