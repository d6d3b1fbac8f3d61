#include "bqemu/chip.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "bqemu/error.hpp"
#include "text/text.hpp"

namespace bqemu {

std::string to_string(Bus bus) {
  return bus == Bus::Hdq ? "HDQ" : "SDQ";
}

std::string to_string(Corner corner) {
  return corner == Corner::Fast ? "fast" : corner == Corner::Slow ? "slow" : "typical";
}

std::int64_t Register::value_of(std::uint64_t bytes) const {
  const std::uint64_t value = bytes & mask();
  const bool negative = is_signed && (value >> (bits - 1)) != 0;
  return static_cast<std::int64_t>(negative ? value | ~mask() : value);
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

Access ChipType::access_at(std::uint16_t address) const {
  for (const Register& reg : registers) {
    if (address >= reg.address && address < reg.address + reg.bytes()) return reg.access;
  }
  for (const Region& region : regions) {
    if (address >= region.first && address <= region.last) return region.access;
  }
  return Access::ReadWrite;
}

bool ChipType::has_counters() const {
  return std::ranges::count(registers, Access::Counter, &Register::access) != 0;
}

const FlashCommand* ChipType::flash_command(std::uint8_t code) const {
  const auto found = std::ranges::find(flash_commands, code, &FlashCommand::code);
  return found == flash_commands.end() ? nullptr : &*found;
}

}  // namespace bqemu
