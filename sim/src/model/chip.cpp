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

}  // namespace bqemu
