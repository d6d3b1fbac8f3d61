#pragma once

#include <optional>
#include <random>

#include "verilated/rtl_scope.hpp"

namespace bqemu {

/// What the cells of a real flash have, and bq_flash's block RAM lacks: they wear, and a power cut
/// can catch one half way. It follows a bq_flash from outside.
class FlashCells {
 public:
  static constexpr std::int64_t kRatedErases = 10'000;
  static constexpr int kPageBytes = 32;

  /// `asked` gives the byte that the host wants programmed; by default that is the block's input.
  FlashCells(const Model& chip, const RtlScope& flash, std::size_t pages,
             RtlScope::Reader asked = {});

  /// Call after every clock that leaves the die needing the next.
  void follow() {
    if (state_() != last_state_) take_step();
  }

  void tear_with(std::optional<unsigned> seed);

  /// Call as the supply goes, before the next clock.
  void lose_power();

  Bytes bytes(std::size_t size) const;

  std::vector<std::int64_t> erases;  // of each page

 private:
  void take_step();
  void warn(std::string_view id, const std::string& text) const;

  const Model& chip_;
  RtlScope flash_;
  RtlScope::Reader asked_;
  RtlScope::Reader state_ = flash_.reader("state_q"), operation_ = flash_.reader("op_q");
  RtlScope::Reader address_ = flash_.reader("addr_o");
  std::int64_t last_state_ = 0;
  bool erase_begins_ = false;
  std::uint8_t overwritten_ = 0xFF;  // by the byte that is settling
  std::optional<std::mt19937> tearing_;
};

}  // namespace bqemu
