#pragma once

// What a chip's file needs to fill in its ChipType.

#include <memory>
#include <vector>

#include "bqemu/driver.hpp"
#include "chips/joined.hpp"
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

/// Puts `fields` under one instance, such as "u_core".
inline std::vector<StateField> inside(const std::string& instance, std::vector<StateField> fields) {
  for (StateField& field : fields) field.path = instance + "." + field.path;
  return fields;
}

inline constexpr StateField::Kind kKept = StateField::Kind::Kept,
                                  kKeptSigned = StateField::Kind::KeptSigned,
                                  kShown = StateField::Kind::Shown,
                                  kShownSigned = StateField::Kind::ShownSigned;

/// What the front end has integrated towards its next count.
inline std::vector<StateField> vfc_fields() {
  return {{"vfc_charge", "u_frontend.u_vfc.charge_q", 25, 0, kKeptSigned}};
}

inline std::vector<StateField> auto_zero_fields(const std::string& instance) {
  return inside(instance, {{"trim_steps", "steps_q", 13, 0, kKeptSigned},
                           {"trim_last_sign", "last_sign_q", 2},
                           {"trimming", "running_o"}});
}

inline std::vector<StateField> counter_fields() {
  return inside("u_core.u_counters", {{"DCR", "dcr_q", 16},
                                      {"CCR", "ccr_q", 16},
                                      {"SCR", "u_scr.count_o", 16},
                                      {"DTC", "u_dtc.count_o", 16},
                                      {"CTC", "u_ctc.count_o", 16},
                                      {"CLR", "por_q", 1, 6},
                                      {"CLR", "stat_q", 1, 5},
                                      {"MODE", "u_ctc.slow_o", 1, 5},
                                      {"MODE", "u_dtc.slow_o", 1, 4},
                                      {"scr_ticks", "u_step.count_q", 7},
                                      {"scr_fraction", "u_scr.fraction_q", 15},
                                      {"dtc_ticks", "u_dtc.u_step.count_q", 7},
                                      {"dtc_slow_steps", "u_dtc.u_slow_step.count_q", 8},
                                      {"ctc_ticks", "u_ctc.u_step.count_q", 7},
                                      {"ctc_slow_steps", "u_ctc.u_slow_step.count_q", 8}});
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
