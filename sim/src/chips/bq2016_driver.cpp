#include <array>

#include "bqemu/bq2016.hpp"
#include "bqemu/error.hpp"

namespace bqemu {
namespace {

// Table 2: a register step is 256 counts of 1/2560, 1/5120 or 1/10240 mVh.
constexpr std::array kStepsPerMillivoltHour{10, 10, 20, 20, 20, 40, 40, 40,
                                            40, 40, 20, 20, 20, 20, 10, 10};

constexpr std::uint8_t kAllLeds = 0x1F;
constexpr std::uint8_t kOctlReleased = 0x01;

bool bit(std::int64_t value, int index) {
  return (value >> index & 1) != 0;
}

}  // namespace

Bq2016::Flags Bq2016::flags() {
  const std::int64_t first = read("FLAGS1");
  const std::int64_t second = read("FLAGS2");
  const std::int64_t third = read("FLAGS3");
  return {.chgs = bit(first, 7),
          .brp = bit(first, 6),
          .mcv = bit(first, 5),
          .ci = bit(first, 4),
          .vdq = bit(first, 3),
          .edv = bit(first, 1),
          .oce = bit(first, 0),
          .ovld = bit(second, 0),
          .vq = bit(third, 3),
          .discharge_rate = static_cast<int>(second >> 4 & 7),
          .charge_rate = static_cast<int>(third >> 1 & 3)};
}

Temperature Bq2016::temperature() {
  return celsius(static_cast<double>(read("TEMP")));
}

Voltage Bq2016::battery_voltage() {
  return millivolts(static_cast<double>(read("VSB")));
}

Voltage Bq2016::sense_voltage() {
  return millivolts(static_cast<double>(read("VSR")));
}

Voltage Bq2016::thermistor_voltage() {
  return millivolts(static_cast<double>(read("TEMPV")));
}

double Bq2016::volt_hours_per_step() {
  return 1e-3 / kStepsPerMillivoltHour.at(static_cast<std::size_t>(read("VPFC") >> 4));
}

void Bq2016::run(Command command) {
  write("CMDWD", static_cast<std::uint8_t>(command));
}

void Bq2016::force_leds(std::uint8_t lit) {
  if (lit > kAllLeds) throw InputError("the bq2016 has five LEDs: use bits 0 to 4");
  write("OCTL", lit << 1);
}

void Bq2016::release_leds() {
  write("OCTL", kOctlReleased);
}

std::uint64_t Bq2016::read_bytes(std::uint16_t address, int bytes) {
  return host_.read_steady(static_cast<std::uint8_t>(address), bytes);
}

void Bq2016::write_byte(std::uint16_t address, std::uint8_t value) {
  host_.write(static_cast<std::uint8_t>(address), value);
}

}  // namespace bqemu
