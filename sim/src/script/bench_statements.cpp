#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "script/statement.hpp"
#include "support/text.hpp"

namespace bqemu::script {
namespace {

using namespace std::chrono_literals;

constexpr Duration kLongestHostTime = 1s;
constexpr Voltage kHighestPinVoltage{6'000'000'000};

// Time for an input or a write to reach a pin, at the slowest clock.
constexpr Duration kPinSettling = 10us;

struct TimingKey {
  std::string_view name;
  Duration HostTiming::*member;
};

constexpr std::array<TimingKey, 6> kTimingKeys{{{"reset", &HostTiming::reset},
                                                {"recovery", &HostTiming::recovery},
                                                {"one", &HostTiming::one},
                                                {"zero", &HostTiming::zero},
                                                {"cycle", &HostTiming::cycle},
                                                {"sample", &HostTiming::sample}}};

Action parse_host(Words& words, Context& context) {
  const bool named = !words.empty() && !words.at_setting();
  HostTiming timing = host_timing(context.type().bus, named ? words.take("") : "nominal");
  while (!words.empty()) {
    const std::string name = words.take("a key");
    const TimingKey* key = find_named(kTimingKeys, name);
    if (key == nullptr) {
      throw InputError(fmt::format("unknown key {}: {}", quote(name),
                                   advise_choice(name, names_of(kTimingKeys))));
    }
    words.expect("=");
    const Duration time = parse_duration(words.take("a duration"));
    if (time <= 0s || time > kLongestHostTime) {
      throw InputError(fmt::format("{} is out of range: use 1ns to 1s", quote(name)));
    }
    timing.*key->member = time;
  }
  context.timing = timing;
  return {[timing](Session& session) { session.host().set_timing(timing); }};
}

template <typename Member, typename Value>
Action setting(Member Environment::*member, Value value) {
  return {[member, value](Session& session) {
    Environment environment = session.bench().environment();
    environment.*member = value;
    session.bench().set(environment);
  }};
}

Action parse_set(Words& words, Context& context) {
  const ChipType& type = context.type();
  const std::string input = words.choose(fmt::format("an input of the {}", type.name), type.inputs);
  if (input == "pdet" || input == "disp") {
    const std::string level = words.choose("a level", {"0", "1", "low", "high"});
    return setting(input == "pdet" ? &Environment::pdet : &Environment::disp,
                   level == "1" || level == "high");
  }
  const std::string value = words.take("the value");
  if (input == "temp") {
    return setting(&Environment::temperature,
                   within(parse_temperature(value), type.coldest, type.hottest));
  }
  const Voltage voltage = parse_voltage(value);
  if (input == "sb") return setting(&Environment::sb, within(voltage, {}, kHighestPinVoltage));
  if (input == "ts") return setting(&Environment::ts, within(voltage, {}, kHighestPinVoltage));
  if (input == "offset") {
    return setting(&Environment::offset,
                   within(voltage, -ChipConfig::kLargestOffset, ChipConfig::kLargestOffset));
  }
  if (voltage > type.full_scale || voltage < -type.full_scale) {
    context.warn(fmt::format("{} is beyond the {}'s range, and saturates at {}", to_string(voltage),
                             type.name,
                             to_string(std::clamp(voltage, -type.full_scale, type.full_scale))));
  }
  return setting(&Environment::sense, voltage);
}

Action parse_wait(Words& words, Context& /*context*/) {
  const Duration time = parse_duration(words.take("a duration"));
  return {[time](Session& session) { session.bench().wait(time); }, to_seconds(time)};
}

Action parse_power(Words& words, Context& context) {
  if (words.choose("a state", {"on", "off"}) == "on") {
    return {[](Session& session) { session.bench().power_on(); }, to_seconds(Bench::kPowerOnDelay)};
  }
  const bool backup = words.accept("backup");
  if (backup && !context.type().has_backup) {
    throw InputError(fmt::format("the {} has no RBI pin for a backup supply", context.type().name));
  }
  return {[backup](Session& session) { session.bench().power_off(backup); }};
}

Action parse_pin(Words& words, Context& context) {
  const ChipType& type = context.type();
  const std::string name = words.choose(fmt::format("a pin of the {}", type.name), type.pins);
  std::optional<std::string> expected;
  if (!words.empty()) {
    words.expect("=");
    expected = words.choose("a level", {"0", "1"});
  }
  return {[name, expected](Session& session) {
    Bench& bench = session.bench();
    bench.wait(kPinSettling);
    bool high = true;  // the pins of several chips are tied together, like their bus
    for (std::size_t i = 0; i < bench.chip_count(); ++i) high = high && bench.chip(i).pin(name);
    const std::string actual = high ? "1" : "0";
    if (expected) {
      session.check(actual == *expected, *expected, actual);
    } else {
      session.report(name, actual, high ? 1 : 0);
    }
  }};
}

constexpr std::array<StatementKind, 5> kBenchStatements{{{"host", parse_host},
                                                         {"set", parse_set},
                                                         {"wait", parse_wait},
                                                         {"power", parse_power},
                                                         {"pin", parse_pin}}};

}  // namespace

std::span<const StatementKind> bench_statements() {
  return kBenchStatements;
}

}  // namespace bqemu::script
