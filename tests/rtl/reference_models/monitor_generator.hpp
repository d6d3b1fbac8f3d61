// What the scenarios of the two battery monitors, the bq2019 and the bq2023, share.

#pragma once

#include "generator.hpp"

namespace bqemu::reference {

class MonitorGenerator : public Generator {
 protected:
  using Generator::Generator;

  /// From nothing to past full scale.
  void add_current() {
    if (percent(25)) return add_wild_load();
    add_load(percent(15) ? 0 : either_sign(spread(percent(30) ? 1 : 5000, 1'500'000)));
  }
  void add_offset() { set_offset(either_sign(spread(10, 30'000))); }

  /// Counters are cleared seldom, so that they get to carry and wrap.
  std::uint8_t clr_value() {
    const auto bits = byte();
    return percent(50) ? bits : bits & (0xE0 | 1 << between(0, 4));
  }

  /// In the middle between two bytes of a page operation, or after it.
  Duration within_page_operation(Duration lead) { return lead + 22us + 45us * between(3, 36); }
};

inline void append_sent(std::vector<Slots>& slots, const Bytes& bytes) {
  for (const auto value : bytes) slots.push_back({false, value});
}

inline void append_reads(std::vector<Slots>& slots, std::int64_t bytes) {
  slots.insert(slots.end(), bytes, {true, 0});
}

inline void append_header(std::vector<Slots>& slots, std::uint8_t command, std::int64_t address) {
  append_sent(slots, {command, std::uint8_t(address), std::uint8_t(address >> 8)});
}

}  // namespace bqemu::reference
