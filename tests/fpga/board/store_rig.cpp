#include "store_rig.hpp"

#include <Vbq_store.h>

#include <stdexcept>

#include "models/verilated_rtl.hpp"

namespace bqemu::test {
namespace {

// The bits of bq_pkg::image_req_t and image_rsp_t, and of bq_board_pkg::store_status_t.
constexpr unsigned kValid = 1 << 17, kWrite = 1 << 16, kReady = 1 << 9, kChanged = 1 << 8;
constexpr unsigned kRestored = 2, kUnsaved = 4, kFailed = 8, kSilent = 16;

}  // namespace

struct StoreRig::Rtl : VerilatedRtl<Vbq_store> {};

StoreRig::StoreRig(SpiFlash spi_flash, const std::function<void(StoreRig&)>& while_starting)
    : flash(std::move(spi_flash)), rtl_(new Rtl) {
  rtl_->reset();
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
  rtl->us_tick_i = rtl->booting_o == 0 || clocks % 12 == 0;
  rtl.clock();
  rtl->miso_i = flash.clock(rtl->cs_no != 0, rtl->sck_o != 0, rtl->mosi_o != 0);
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

bool StoreRig::is_copying(std::size_t address) const {
  return read_address_ == address;
}

}  // namespace bqemu::test
