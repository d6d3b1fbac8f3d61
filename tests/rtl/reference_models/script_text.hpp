// Values as a script writes them, exactly.

#pragma once

#include <fmt/format.h>

#include <string>

#include "reference.hpp"

namespace bqemu::reference {

inline std::string hex_of(const Bytes& bytes) {
  std::string text;
  for (const auto byte : bytes) text += fmt::format("{:02X}", byte);
  return text;
}

inline std::string bits_of(unsigned value, int count) {
  std::string text;
  for (int bit = 0; bit < count; ++bit) text += (value >> bit & 1) ? '1' : '0';
  return text;
}

inline std::string exact_text(Duration time) {
  if (time % 1s == 0s) return fmt::format("{}s", time / 1s);
  if (time % 1ms == 0s) return fmt::format("{}ms", time / 1ms);
  return time % 1us == 0s ? fmt::format("{}us", time / 1us) : fmt::format("{}ns", time.count());
}

inline std::string exact_text(Voltage voltage) {
  return fmt::format("{}uV", static_cast<double>(voltage.nanovolts) / 1e3);
}

inline std::string chip_line(const ChipConfig& chip) {
  std::string line = fmt::format("chip {} offset={}", chip.type->name, exact_text(chip.offset));
  if (!chip.id.empty()) line += " id=" + hex_of(chip.id);
  if (chip.type->bus == Bus::Hdq) line += " response=" + exact_text(chip.response);
  if (chip.type->name == "bq2016") line += fmt::format(" vpfc={} prog={}", chip.vpfc, chip.prog);
  return line;
}

}  // namespace bqemu::reference
