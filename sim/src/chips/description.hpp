#pragma once

// What a chip's file needs to fill in its ChipType.

#include <memory>
#include <vector>

#include "bqemu/driver.hpp"
#include "text/hex.hpp"
#include "verilated/verilated_board.hpp"

namespace bqemu {

/// `reserved` are the bits that a host must write as 0.
constexpr Register writable(std::string_view name, std::uint16_t address, int bits = 8,
                            std::uint8_t reserved = 0) {
  return {name, address, bits, reserved};
}

constexpr Register read_only(std::string_view name, std::uint16_t address, int bits = 8,
                             std::uint8_t reserved = 0) {
  return {name, address, bits, reserved, false, Access::ReadOnly};
}

constexpr Register as_signed(Register reg) {
  reg.is_signed = true;
  return reg;
}

/// Adds a monitor's five counters: ten bytes from CTCL at `first`.
inline std::vector<Register> with_counters(std::vector<Register> registers, std::uint16_t first) {
  constexpr std::string_view kNames[][3] = {{"CTC", "CTCL", "CTCH"},
                                            {"DTC", "DTCL", "DTCH"},
                                            {"SCR", "SCRL", "SCRH"},
                                            {"CCR", "CCRL", "CCRH"},
                                            {"DCR", "DCRL", "DCRH"}};
  std::uint16_t address = first;
  for (const auto& [pair, low, high] : kNames) {
    registers.push_back({pair, address, 16, 0, false, Access::Counter});
    registers.push_back({low, address++, 8, 0, false, Access::Counter});
    registers.push_back({high, address++, 8, 0, false, Access::Counter});
  }
  return registers;
}

template <typename ChipModel>
std::unique_ptr<Model> new_model(const ChipConfig& config) {
  return std::make_unique<ChipModel>(config);
}

template <typename ChipDriver, typename BusHost>
std::unique_ptr<Driver> new_driver(Host& host) {
  return std::make_unique<ChipDriver>(dynamic_cast<BusHost&>(host));
}

template <typename Top>
std::unique_ptr<BoardLogic> new_board(const ChipConfig& config) {
  auto logic = std::make_unique<VerilatedBoard<Top>>();
  (*logic)->id_i = little_endian(config.id);
  (*logic)->response_us_i = response_code(config.response);
  return logic;
}

}  // namespace bqemu
