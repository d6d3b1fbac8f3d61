#include "bqemu/driver.hpp"

#include <fmt/format.h>

#include "bqemu/error.hpp"

namespace bqemu {
namespace {

constexpr std::uint8_t kStatBit = 0x20;
constexpr std::uint8_t kStcBit = 0x20, kStdBit = 0x10, kWoeBits = 0x0E;

std::uint16_t checked_address(int address, const ChipType& type) {
  if (address < 0 || address > (type.bus == Bus::Hdq ? 0x7F : 0xFFFF)) {
    throw InputError(fmt::format("the {} has no address {:#x}", type.name, address));
  }
  return static_cast<std::uint16_t>(address);
}

}  // namespace

std::int64_t Driver::read(const Register& reg) {
  return reg.value_of(read_bytes(reg.address, reg.bytes()));
}

std::uint8_t Driver::read(int address) {
  return static_cast<std::uint8_t>(read_bytes(checked_address(address, type_), 1));
}

void Driver::write(const Register& reg, std::int64_t value) {
  for (int i = 0; i < reg.bytes(); ++i) {
    write(reg.address + i, static_cast<std::uint8_t>(value >> 8 * i));
  }
}

void Driver::write(int address, std::uint8_t value) {
  write_byte(checked_address(address, type_), value);
}

CounterDriver::Counters CounterDriver::counters() {
  const auto count = [&](std::string_view name) { return static_cast<std::uint16_t>(read(name)); };
  Counters all{count("DCR"), count("CCR"), count("SCR"), count("DTC"), count("CTC"), false, false};
  const std::int64_t mode = read("MODE");
  all.slow_charge = (mode & kStcBit) != 0;
  all.slow_discharge = (mode & kStdBit) != 0;
  return all;
}

void CounterDriver::clear(std::uint8_t counters) {
  change_bits("CLR", kAll, counters);
}

void CounterDriver::set_stat(bool released) {
  change_bits("CLR", kStatBit, released ? kStatBit : 0);
}

void CounterDriver::set_wake_level(int woe) {
  if (woe < 0 || woe > 7) throw InputError("a WOE level is from 0 to 7");
  change_bits("MODE", kWoeBits, static_cast<std::uint8_t>(woe << 1));
}

void CounterDriver::change_bits(std::string_view name, std::uint8_t mask, std::uint8_t bits) {
  write(name, (read(name) & ~mask) | (bits & mask));
}

}  // namespace bqemu
