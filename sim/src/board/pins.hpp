#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "text/text.hpp"

namespace bqemu {

/// Model::pin() for those of a gauge's pins that a board shows. A lit LED's pin is low.
inline std::optional<bool> board_pin(std::string_view name, bool stat_high, std::uint8_t leds_lit) {
  constexpr int kLeds = 5;
  if (same_ignoring_case(name, "STAT")) return stat_high;
  for (int led = 0; led < kLeds; ++led) {
    if (same_ignoring_case(name, "LED" + std::to_string(led + 1)))
      return (leds_lit >> led & 1) == 0;
  }
  return std::nullopt;
}

}  // namespace bqemu
