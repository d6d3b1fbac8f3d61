#include "verilated/die_state.hpp"

#include "text/text.hpp"

namespace bqemu {
namespace {

std::uint64_t mask_of(const StateField& field) {
  return ~std::uint64_t{0} >> (64 - field.bits);
}

// The field's share of its value.
std::int64_t read_field(const RtlScope& die, const StateField& field) {
  const Register shape{.bits = field.bits, .is_signed = field.is_signed()};
  return shape.value_of(static_cast<std::uint64_t>(die.reader(field.path)()) >> field.from)
         << field.position;
}

}  // namespace

ChipState read_state(const RtlScope& die, const ChipType& type) {
  ChipState state;
  for (const StateField& field : type.state_fields) {
    if (field.kept()) state.values[field.name] |= read_field(die, field);
  }
  // A register that is kept reads as on the bus, its derived bits included.
  for (const StateField& field : type.state_fields) {
    if (!field.kept() && state.values.contains(field.name))
      state.values[field.name] |= read_field(die, field);
  }
  return state;
}

void write_state(const RtlScope& die, const ChipType& type, const ChipState& state) {
  for (const StateField& field : type.state_fields) {
    const auto value = state.values.find(field.name);
    if (!field.kept() || value == state.values.end()) continue;
    const auto bits = static_cast<std::uint64_t>(value->second >> field.position) & mask_of(field);
    const auto others =
        static_cast<std::uint64_t>(die.reader(field.path)()) & ~(mask_of(field) << field.from);
    die.write(field.path, static_cast<std::int64_t>(others | bits << field.from));
  }
}

std::uint8_t register_byte(const RtlScope& die, const ChipType& type, std::uint16_t address) {
  std::uint8_t byte = 0;
  for (const StateField& field : type.state_fields) {
    const Register* reg = find_named(type.registers, field.name);
    if (reg == nullptr || address < reg->address || address >= reg->address + reg->bytes())
      continue;
    byte |= static_cast<std::uint8_t>(read_field(die, field) >> 8 * (address - reg->address));
  }
  return byte;
}

}  // namespace bqemu
