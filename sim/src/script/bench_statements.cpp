#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "script/statement.hpp"
#include "text/text.hpp"

namespace bqemu::script {
namespace {

using namespace std::chrono_literals;

constexpr Duration kLongestHostTime = 1s;

// Time for an input or a write to reach a pin, at the slowest clock.
constexpr Duration kPinSettling = 10us;

struct TimingKey {
  std::string_view name;
  Duration HostTiming::* member;
};

constexpr std::array<TimingKey, 6> kTimingKeys{{{"reset", &HostTiming::reset},
                                                {"recovery", &HostTiming::recovery},
                                                {"one", &HostTiming::one},
                                                {"zero", &HostTiming::zero},
                                                {"cycle", &HostTiming::cycle},
                                                {"sample", &HostTiming::sample}}};

Action parse_host(Words& words, Context& context) {
  const bool named = !words.empty() && !words.at_setting();
  const std::string profile = named ? words.take("") : "nominal";
  const bool suits_a_port = same_ignoring_case(profile, "uart") && words.empty();
  HostTiming timing = host_timing(context.type().bus, profile);
  while (!words.empty()) {
    const std::string name = words.take("a key");
    const TimingKey* key = find_named(kTimingKeys, name);
    if (key == nullptr) {
      throw InputError(fmt::format("unknown key {}: {}", quote(name),
                                   advise_choice(name, names_of(kTimingKeys))));
    }
    words.expect("=");
    const Duration time = parse_duration(words.take_quantity("a duration"));
    if (time <= 0s || time > kLongestHostTime) {
      throw InputError(fmt::format("{} is out of range: use 1ns to 1s", quote(name)));
    }
    timing.*key->member = time;
  }
  context.timing = timing;
  const auto run = [timing](Session& session) { session.host().set_timing(timing); };
  return {.run = run, .rehearse = [suits_a_port](Rehearsal& /*rehearsal*/) {
            if (!suits_a_port)
              throw InputError("needs the simulator: a port's timing is 'host uart'");
          }};
}

Action parse_wait(Words& words, Context& /*context*/) {
  const Duration time = parse_duration(words.take_quantity("a duration"));
  const auto run = [time](Session& session) { session.bench().wait(time); };
  return {.run = run, .seconds = to_seconds(time), .rehearse = &Rehearsal::harmless};
}

Action parse_power(Words& words, Context& context) {
  if (words.choose("a state", {"on", "off"}) == "on") {
    if (words.accept("nowait")) {
      return {[](Session& session) { session.bench().set_supply(Supply::On); }};
    }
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
  const auto run = [name, expected](Session& session) {
    Bench& bench = session.bench();
    bench.wait(kPinSettling);
    bool high = true;  // the pins of several chips are tied together, like their bus
    for (const Pack* pack : bench.packs_in_view()) high = high && pack->chip().pin(name);
    const std::string actual = high ? "1" : "0";
    if (expected) {
      session.check(actual == *expected, *expected, actual);
    } else {
      session.report(name, actual, high ? 1 : 0);
    }
  };
  return {.run = run, .rehearse = [name](Rehearsal& rehearsal) {
            if (name != "STAT" && !name.starts_with("LED")) Rehearsal::needs_simulator();
            rehearsal.needs_board();
          }};
}

Action parse_preset(Words& words, Context& context) {
  if (!context.type().has_counters()) {
    throw InputError(
        fmt::format("the {} has no counter that wraps; a host can write NAC and LMD itself",
                    context.type().name));
  }
  const std::string counter = words.choose("a counter", {"DCR", "CCR", "SCR", "DTC", "CTC"});
  const auto value = static_cast<std::uint16_t>(parse_integer(words.take("a value"), 0, 0xFFFF));
  return {[counter, value](Session& session) { session.bench().preset(counter, value); }};
}

constexpr std::array<StatementKind, 5> kBenchStatements{{
    {"host", parse_host, "The host's timing: a profile, and any changes to it",
     "nominal cycle=300us"},
    {"preset", parse_preset, "Puts a counter at a value, as no real host can", "DCR 0xFFF0"},
    {"wait", parse_wait, "Time passes", "1h"},
    {"power", also_on_a_board<parse_power>,
     "The supply; backup keeps RBI up, and nowait skips the 500ms", "off backup\non\non nowait"},
    {"pin", parse_pin, "Prints or checks an output pin", "STAT = 1"},
}};

}  // namespace

std::span<const StatementKind> bench_statements() {
  return kBenchStatements;
}

}  // namespace bqemu::script
