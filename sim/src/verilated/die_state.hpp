#pragma once

#include "verilated/rtl_scope.hpp"

namespace bqemu {

// A die's variables as the named values of ChipType::state_fields.

/// The values that a pack file keeps.
ChipState read_state(const RtlScope& die, const ChipType& type);

/// Leaves alone what `state` does not name.
void write_state(const RtlScope& die, const ChipType& type, const ChipState& state);

/// The byte of a register at this address; 0 where there is none, as on the bus.
std::uint8_t register_byte(const RtlScope& die, const ChipType& type, std::uint16_t address);

}  // namespace bqemu
