#include <fmt/format.h>

#include <algorithm>

#include "bqemu/chip.hpp"
#include "bqemu/crc8.hpp"
#include "bqemu/error.hpp"
#include "text/hex.hpp"
#include "text/text.hpp"

namespace bqemu {
namespace {

// An SDQ ROM is often written with its CRC, which the chip works out for itself.
Bytes parse_id(std::string_view text, Bus bus) {
  constexpr std::size_t kRomBytes = 8;
  Bytes id = parse_hex(text);
  if (bus == Bus::Sdq && id.size() == kRomBytes) {
    if (crc8(id) != 0) throw InputError(quote(text) + " ends in a wrong CRC: give 7 bytes");
    id.pop_back();
  }
  return id;
}

Corner parse_corner(std::string_view text) {
  std::vector<std::string> names;
  for (const Corner corner : kCorners) {
    if (same_ignoring_case(names.emplace_back(to_string(corner)), text)) return corner;
  }
  throw InputError(fmt::format("unknown corner {}: {}", quote(text), advise_choice(text, names)));
}

double parse_error(std::string_view text) {
  return parse_percent(text, -100 * ChipConfig::kLargestError, 100 * ChipConfig::kLargestError);
}

}  // namespace

void ChipConfig::set(std::string_view key, std::string_view value) {
  const std::string name = lower(key);
  if (std::ranges::find(type->keys, name) == type->keys.end()) {
    throw InputError(fmt::format("the {} has no key {}: {}", type->name, quote(key),
                                 advise_choice(key, type->keys)));
  }
  if (name == "id") id = parse_id(value, type->bus);
  if (name == "offset") offset = parse_voltage(value);
  if (name == "response") response = parse_duration(value);
  if (name == "vpfc") vpfc = static_cast<int>(parse_integer(value, 1, 16));
  if (name == "prog") prog = static_cast<int>(parse_integer(value, 1, 6));
  if (name == "corner") corner = parse_corner(value);
  if (name == "gain") gain = parse_error(value);
  if (name == "timer") timer = parse_error(value);
  if (name == "rsense") rsense = parse_resistance(value);
  if (name == "startup") startup = parse_duration(value);
  check();
}

Duration ChipConfig::response_at_corner() const {
  if (response != type->default_response || corner == Corner::Typical) return response;
  return corner == Corner::Fast ? type->fast_response : type->slow_response;
}

void ChipConfig::check() const {
  if (id.size() != type->default_id.size()) {
    throw InputError(fmt::format("a {} ID has {} bytes, not {}", type->name,
                                 type->default_id.size(), id.size()));
  }
  if (offset > kLargestOffset || offset < -kLargestOffset) {
    throw InputError(fmt::format("the offset {} is out of range: at most {} either way",
                                 to_string(offset), to_string(kLargestOffset)));
  }
  if (type->bus == Bus::Hdq && (response < kEarliestResponse || response > kLatestResponse)) {
    throw InputError(fmt::format("the response time {} is out of range: use {} to {}",
                                 to_string(response), to_string(kEarliestResponse),
                                 to_string(kLatestResponse)));
  }
  if (startup < Duration{} || startup > kLongestStartup) {
    throw InputError("the start-up time is at most " + to_string(kLongestStartup));
  }
  if (flash.size() > type->flash_bytes) {
    throw InputError(
        fmt::format("a {} flash image has at most {} bytes", type->name, type->flash_bytes));
  }
  if (vpfc < 1 || vpfc > 16 || prog < 1 || prog > 6) {
    throw InputError("vpfc is a level from 1 to 16, and prog from 1 to 6");
  }
  if (!(std::abs(gain) <= kLargestError && std::abs(timer) <= kLargestError)) {
    throw InputError("gain and timer are fractions from -0.1 to 0.1");
  }
}

}  // namespace bqemu
