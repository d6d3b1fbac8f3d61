#include "verilated/flash_cells.hpp"

#include <fmt/format.h>

#include <bit>
#include <utility>

namespace bqemu {
namespace {

struct FlashCodes {
  std::int64_t setup = rtl_enum_value("bq_flash.state_e", "Setup");
  std::int64_t commit = rtl_enum_value("bq_flash.state_e", "Commit");
  std::int64_t settle = rtl_enum_value("bq_flash.state_e", "Settle");
  std::int64_t erase = rtl_enum_value("bq_pkg.flash_op_e", "FlashErasePage");
  std::int64_t read = rtl_enum_value("bq_pkg.flash_op_e", "FlashReadPage");
};

const FlashCodes& flash_codes() {
  static const FlashCodes codes;
  return codes;
}

}  // namespace

FlashCells::FlashCells(const Model& chip, const RtlScope& flash, std::size_t pages,
                       RtlScope::Reader asked)
    : erases(pages), chip_(chip), flash_(flash), asked_(std::move(asked)) {}

Bytes FlashCells::bytes(std::size_t size) const {
  return flash_.memory("u_array.bytes_q", size);
}

void FlashCells::warn(std::string_view id, const std::string& text) const {
  if (chip_.on_warning) chip_.on_warning(id, text);
}

void FlashCells::take_step() {
  const FlashCodes& codes = flash_codes();
  last_state_ = state_();
  if (last_state_ == codes.setup) erase_begins_ = operation_() == codes.erase;
  if (last_state_ != codes.commit || operation_() == codes.read) return;

  const auto address = static_cast<std::size_t>(address_());
  overwritten_ = bytes(address + 1).back();
  if (operation_() == codes.erase) {
    const std::size_t page = address / kPageBytes;
    if (!std::exchange(erase_begins_, false) || page >= erases.size() ||
        ++erases[page] <= kRatedErases)
      return;
    return warn("flash-wear",
                fmt::format("flash page {} is erased more than the {} times that it is rated for",
                            page, kRatedErases));
  }
  const auto data = static_cast<std::uint8_t>(asked_ ? asked_() : flash_.reader("data_i")());
  if ((data & ~overwritten_) == 0) return;
  warn("flash-not-erased", fmt::format("the host programs 0x{:02X} over 0x{:02X} at 0x{:02X}, "
                                       "which leaves 0x{:02X}, as only an erase sets bits",
                                       data, overwritten_, address, data & overwritten_));
}

void FlashCells::tear_with(std::optional<unsigned> seed) {
  tearing_ = seed ? std::optional(std::mt19937(*seed)) : std::nullopt;
}

void FlashCells::lose_power() {
  if (!tearing_ || state_() != flash_codes().settle || operation_() == flash_codes().read) return;
  const auto address = static_cast<std::size_t>(address_());
  const unsigned changing = bytes(address + 1).back() ^ overwritten_;
  // Of two or more bits, some have got there and some have not.
  unsigned done = 0;
  do {
    done = changing & (*tearing_)();
  } while (std::popcount(changing) > 1 && (done == 0 || done == changing));
  flash_.write_memory("u_array.bytes_q", address,
                      Bytes{static_cast<std::uint8_t>(overwritten_ ^ done)});
}

}  // namespace bqemu
