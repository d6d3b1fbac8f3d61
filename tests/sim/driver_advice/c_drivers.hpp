#pragma once

// Drivers on the C API as people write them, each with the times that they get wrong.

#include <functional>
#include <optional>
#include <sstream>
#include <string>
#include <vector>

#include "bqemu/hal.h"
#include "support/catch.hpp"

namespace bqemu::test {

inline int each_corner() {
  return GENERATE(BQEMU_TYPICAL, BQEMU_FAST, BQEMU_SLOW);
}

struct OpenGauge {
  explicit OpenGauge(const std::string& script, int corner = BQEMU_TYPICAL) {
    const bqemu_status status = bqemu_open_at(script.c_str(), corner);
    INFO(bqemu_error());
    REQUIRE(status == BQEMU_OK);
  }
  ~OpenGauge() { bqemu_close(); }
};

inline std::string warnings() {
  return bqemu_warnings();
}

using Parameters = std::vector<std::string>;

/// From each line "at time: parameter: text".
inline Parameters warned_of() {
  Parameters all;
  std::istringstream lines(warnings());
  for (std::string line; std::getline(lines, line);) {
    const std::size_t from = line.find(": ") + 2;
    all.push_back(line.substr(from, line.find(": ", from) - from));
  }
  return all;
}

/// Checks that there is one warning, and that it has this in it.
inline void check_only_warning(const std::string& text) {
  const std::string all = warnings();
  CHECK_THAT(all, ContainsSubstring(text));
  CHECK(all.substr(all.find('\n') + 1).empty());
}

inline void pulse(unsigned low_us, unsigned period_us) {
  bqemu_pull_low();
  bqemu_delay_us(low_us);
  bqemu_release();
  bqemu_delay_us(period_us - low_us);
}

struct HdqDriver {
  enum class Style { Polls, Sleeps, MeasuresWidth };

  Style style = Style::Polls;
  unsigned listen_from_us = 150;  // after the fall of the command's last bit
  unsigned sample_us = 60;
  unsigned poll_us = 0;  // on top of the C API's own time
  int most_polls = 10'000;

  void ask(unsigned address) const {
    pulse(200, 250);
    for (int i = 0; i < 8; ++i) {
      pulse((address >> i & 1) != 0 ? 40 : 120, i == 7 ? listen_from_us : 200);
    }
  }

  bool await(int level) const {
    if (style == Style::Sleeps) return bqemu_wait_for_pin(level, 500) != 0;
    for (int i = 0; i < most_polls; ++i) {
      if (bqemu_read_pin() == level) return true;
      bqemu_delay_us(poll_us);
    }
    return false;
  }

  std::optional<unsigned> read(unsigned address) const {
    ask(address);
    unsigned value = 0;
    for (int i = 0; i < 8; ++i) {
      if (!await(0)) return std::nullopt;
      const std::uint64_t fall = bqemu_micros();
      if (style != Style::MeasuresWidth) {
        bqemu_delay_us(sample_us);
        value |= static_cast<unsigned>(bqemu_read_pin()) << i;
      }
      if (!await(1)) return std::nullopt;
      if (style == Style::MeasuresWidth && bqemu_micros() - fall < 65) value |= 1U << i;
    }
    bqemu_delay_us(200);
    return value;
  }
};

struct SdqDriver {
  static bool present_at(unsigned time_us) {
    bqemu_delay_us(time_us);
    return bqemu_read_pin() == 0;
  }

  std::function<bool()> find_presence = [] { return present_at(70); };
  unsigned strobe_us = 5, sample_us = 13;

  bool reset() const {
    pulse(500, 500);
    const bool present = find_presence();
    bqemu_delay_us(480);
    return present;
  }

  static void send(std::initializer_list<unsigned> bytes) {
    for (const unsigned byte : bytes) {
      for (int i = 0; i < 8; ++i) pulse((byte >> i & 1) != 0 ? 5 : 62, 70);
    }
  }

  unsigned receive() const {
    unsigned byte = 0;
    for (int i = 0; i < 8; ++i) {
      pulse(strobe_us, sample_us);
      byte |= static_cast<unsigned>(bqemu_read_pin()) << i;
      bqemu_delay_us(70 - sample_us);
    }
    return byte;
  }

  /// 0x55 on every bq2023.
  std::optional<unsigned> program_profile() const {
    if (!reset()) return std::nullopt;
    send({0xCC, 0x99});
    return receive();
  }
};

}  // namespace bqemu::test
