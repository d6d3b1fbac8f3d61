#pragma once

#include <string>

#include "bqemu/bq2019.hpp"
#include "bqemu/bq2023.hpp"
#include "bqemu/script.hpp"
#include "support/catch.hpp"

namespace bqemu::test {

using namespace std::chrono_literals;

/// Holds a sense voltage for a time, and then 0 V.
inline void run(Bench& bench, double sense_mv, Duration time) {
  bench.set_sense(millivolts(sense_mv));
  bench.wait(time);
  bench.set_sense({});
}

/// One chip with its host and driver.
template <typename HostType, typename DriverType, const ChipType& (*Type)()>
struct Rig {
  explicit Rig(const ChipConfig& config = ChipConfig(Type()), const BenchOptions& options = {})
      : bench(config, options) {}
  explicit Rig(std::int64_t clock_hz) : Rig(ChipConfig(Type()), {clock_hz}) {}

  void run(double sense_mv, Duration time) { test::run(bench, sense_mv, time); }

  template <typename Member, typename Value>
  void set(Member Environment::* member, Value value) {
    Environment environment = bench.environment();
    environment.*member = value;
    bench.set(environment);
  }

  void power_cycle(bool backup = false) {
    bench.power_off(backup);
    bench.power_on();
  }

  Bench bench;
  HostType host{bench};
  DriverType chip{host};
};

using Bq2019Rig = Rig<HdqHost, Bq2019, bq2019_type>;
using Bq2023Rig = Rig<SdqHost, Bq2023, bq2023_type>;

/// A flash image whose bytes all differ, and none of which is blank.
inline ChipConfig patterned(const ChipType& type, std::size_t bytes) {
  ChipConfig config(type);
  for (std::size_t i = 0; i < bytes; ++i) {
    config.flash.push_back(static_cast<std::uint8_t>((i * 37 + 11) % 255));
  }
  config.flash.resize(type.flash_bytes, 0xFF);
  return config;
}

/// The script's failures, one a line.
inline std::string failures_of(const Script& script, const BenchOptions& options = {}) {
  Bench bench(script.chips(), options);
  const ScriptResult result = script.run(bench);
  std::string text = result.checks == 0 ? "the script checks nothing" : "";
  for (const Failure& failure : result.failures) text += to_string(failure) + "\n";
  return text;
}

inline void check_script(const std::string& text, const BenchOptions& options = {}) {
  const std::string failures = failures_of(Script::parse(text), options);
  INFO(text << "\n" << failures);
  CHECK(failures.empty());
}

}  // namespace bqemu::test
