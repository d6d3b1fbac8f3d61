#pragma once

#include <vector>

#include "bqemu/chip.hpp"

namespace bqemu {

/// Adds the counters that the bq2019 and bq2023 share: ten bytes from CTCL at `first`.
inline std::vector<Register> with_counters(std::vector<Register> registers, std::uint16_t first) {
  constexpr std::string_view kNames[][3] = {{"CTC", "CTCL", "CTCH"},
                                            {"DTC", "DTCL", "DTCH"},
                                            {"SCR", "SCRL", "SCRH"},
                                            {"CCR", "CCRL", "CCRH"},
                                            {"DCR", "DCRL", "DCRH"}};
  std::uint16_t address = first;
  for (const auto& [pair, low, high] : kNames) {
    registers.push_back({pair, address, 16});
    registers.push_back({low, address++});
    registers.push_back({high, address++});
  }
  return registers;
}

}  // namespace bqemu
