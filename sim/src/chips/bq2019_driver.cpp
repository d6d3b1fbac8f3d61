#include "bqemu/bq2019.hpp"

namespace bqemu {
namespace {

using namespace std::chrono_literals;

constexpr int kOffsetAddress = 0x75, kIdAddress = 0x78, kEndAddress = 0x80;
constexpr std::uint8_t kCompen = 0x80, kCalreq = 0x40, kCalok = 0x20, kChgoff = 0x10;

Duration operation_time(Bq2019::Command command) {
  switch (command) {
    case Bq2019::Command::ProgramByte: return 90us;
    case Bq2019::Command::PowerDown:
    case Bq2019::Command::CalibrateAndPowerDown: return 0us;
    default: return 1520us;
  }
}

}  // namespace

Bytes Bq2019::id() {
  Bytes rom;
  for (int address = kIdAddress; address < kEndAddress; ++address) rom.push_back(read(address));
  return rom;
}

Temperature Bq2019::temperature() {
  return kelvin(static_cast<double>(read("TEMP")));
}

void Bq2019::run(Command command) {
  write("FCMD", static_cast<std::uint8_t>(command));
  host_.bench().wait(operation_time(command));
}

void Bq2019::program(std::uint8_t address, std::uint8_t value) {
  write("FPA", address);
  write("FPD", value);
  run(Command::ProgramByte);
}

Bq2019::Calibration Bq2019::calibration() {
  const std::uint64_t registers = read_bytes(kOffsetAddress, 3);
  const std::uint64_t flags = registers >> 16;
  return {(flags & kCompen) != 0, (flags & kCalreq) != 0, (flags & kCalok) == 0,
          (flags & kChgoff) != 0, static_cast<std::uint32_t>(registers & 0xFFFFF)};
}

void Bq2019::request_calibration() {
  change_bits("CAL", kCalreq, kCalreq);
}

void Bq2019::enable_compensation(bool enabled) {
  change_bits("CAL", kCompen, enabled ? kCompen : 0);
}

void Bq2019::save_calibration() {
  run(Command::EraseOffset);
  for (int address = kOffsetAddress; address < kIdAddress; ++address) {
    program(static_cast<std::uint8_t>(address), read(address));
  }
}

std::uint64_t Bq2019::read_bytes(std::uint16_t address, int bytes) {
  return host_.read_steady(static_cast<std::uint8_t>(address), bytes);
}

void Bq2019::write_byte(std::uint16_t address, std::uint8_t value) {
  host_.write(static_cast<std::uint8_t>(address), value);
}

}  // namespace bqemu
