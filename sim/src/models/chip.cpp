#include "bqemu/chip.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "bqemu/crc8.hpp"
#include "bqemu/error.hpp"
#include "bqemu/model.hpp"
#include "support/hex.hpp"
#include "support/text.hpp"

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

std::string to_string(Corner corner) {
  return corner == Corner::Fast ? "fast" : corner == Corner::Slow ? "slow" : "typical";
}

const Register& ChipType::find_register(std::string_view register_name) const {
  if (const Register* found = find_named(registers, register_name)) return *found;
  throw InputError(fmt::format("unknown register {} of the {}: {}", quote(register_name), name,
                               advise_choice(register_name, names_of(registers))));
}

const Register* ChipType::register_at(std::uint16_t address) const {
  const auto found = std::ranges::find_if(
      registers, [&](const Register& reg) { return reg.address == address && reg.bits == 8; });
  return found == registers.end() ? nullptr : &*found;
}

std::string ChipType::name_of(std::uint16_t address) const {
  const Register* reg = register_at(address);
  return reg != nullptr ? std::string(reg->name) : fmt::format("0x{:02X}", address);
}

const ChipType& chip_type(std::string_view name) {
  std::vector<std::string> names;
  for (const ChipType* type : {&bq2019_type(), &bq2023_type(), &bq2016_type()}) {
    if (same_ignoring_case(type->name, name)) return *type;
    names.emplace_back(type->name);
  }
  throw InputError(fmt::format("unknown chip {}: {}", quote(name), advise_choice(name, names)));
}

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

bool Model::pin(std::string_view name) const {
  throw InputError("this chip has no pin " + quote(name));
}

Probe Model::probe(std::string_view name) const {
  const std::vector<Probe> all = probes();
  if (const Probe* found = find_named(all, name)) return *found;
  throw InputError("this chip has no signal " + quote(name));
}

void Model::preset(std::string_view counter, std::uint16_t /*value*/) {
  throw InputError("this chip has no counter " + quote(counter) + " to preset");
}

void Model::inject(Erratum /*erratum*/) {
  throw InputError("only the bq2019 has the flash-read erratum");
}

}  // namespace bqemu
