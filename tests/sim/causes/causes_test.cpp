// What the likely causes are drawn from.

#include <random>
#include <set>

#include "bqemu/capture.hpp"
#include "bqemu/script.hpp"
#include "monitor/causes/diagnosis.hpp"
#include "monitor/decode/decoder.hpp"
#include "support/catch.hpp"

namespace bqemu {
namespace {

using namespace std::chrono_literals;
using Ids = std::vector<std::string>;

template <typename T>
Ids ids_of(const std::vector<T>& all) {
  Ids ids;
  for (const T& one : all) ids.push_back(one.id);
  return ids;
}

// A break or a reset, and then bits of two widths, one pace and an odd pause.
void feed_at_random(monitor::Decoder& decoder, std::mt19937& random) {
  const auto draw = [&](unsigned from, unsigned to) {
    return Duration{1us * (from + random() % (to - from))};
  };
  const Duration unit = decoder.type().bus == Bus::Hdq ? 3us : 1us;
  const Duration one = draw(1, 25) * (unit / 1us), zero = draw(30, 55) * (unit / 1us);
  Duration time = 2ms;
  decoder.join(
      0s, {.thresholds = monitor::Thresholds::of_rtl(decoder.type().bus), .chip_zero_from = 18us});
  for (int i = 0; i < 40; ++i) {
    const Duration low = i % 20 == 0          ? draw(420, 600)
                         : random() % 30 == 0 ? 100ns
                         : random() % 2 == 0  ? one
                                              : zero;
    decoder.take({.fall = time, .rise = time + low});
    time += low + (i % 20 == 0 ? draw(5, 70) : draw(20, 100) * (unit / 1us));
  }
  decoder.finish();
}

TEST_CASE("rewording every warning changes no cause") {
  constexpr unsigned kSeed = 21;
  std::mt19937 random(kSeed);
  std::set<std::string> seen;
  for (int round = 0; round < 600; ++round) {
    CAPTURE(kSeed, round);
    const auto decoder = monitor::make_decoder(first_chip_on(round % 2 == 0 ? Bus::Hdq : Bus::Sdq));
    feed_at_random(*decoder, random);
    if (round % 3 == 0) decoder->warnings().add(monitor::kind::kDrivesHigh, 0s, "a fight");
    if (round % 5 == 0)
      decoder->warnings().add(monitor::kind::kGaveUp.of("t(RSPS)"), 0s, "the host gives up");
    std::vector<Warning> warnings = decoder->warnings().all();
    const auto causes = [&] {
      return ids_of(monitor::diagnose({decoder->type(), decoder->evidence(), warnings, {}, true}));
    };
    const Ids before = causes();
    for (Warning& warning : warnings) warning.parameter = warning.text = "other words";
    REQUIRE(causes() == before);
    seen.insert(before.begin(), before.end());
  }
  for (const char* id : {"late-answer", "late-presence", "device-timing", "host-timing",
                         "slow-rise", "noise", "bus-fight", "host-sampling"}) {
    CAPTURE(id);
    CHECK(seen.contains(id));
  }
}

TEST_CASE("the cause of a wrong result is the fault that this part does not forgive") {
  Bench bench{ChipConfig(bq2019_type())};
  Monitor monitor(bench, bq2019_type());
  for (int i = 0; i < 8; ++i) {  // read address 0, and start to listen after 250 us
    bench.drive(HostDrive::Low);
    bench.wait(120us);
    bench.drive(HostDrive::Released);
    bench.wait(130us);
  }
  REQUIRE(bench.wait_for_line(false, 1ms));
  bench.wait(65us);
  bench.sample();
  bench.wait(100us);
  REQUIRE_FALSE(bench.wait_for_line(false, 30us));
  bench.wait(GENERATE(0ms, 3ms));
  CHECK(ids_of(monitor.final_warnings()) == Ids{"late-listen", "gave-up-on-bit"});
  const std::vector<Cause> causes = monitor.causes({}, true);
  REQUIRE(ids_of(causes) == Ids{"host-sampling"});
  CHECK_THAT(causes[0].text, ContainsSubstring("t(CYCD)"));
}

struct AfterPowerOn {
  AfterPowerOn(const std::string& chip, Duration wait) {
    const Script script = Script::parse("chip " + chip + "\nread 0x05");
    Bench bench(script.chips());
    Monitor monitor(bench, *script.chips().front().type);
    bench.power_off();
    bench.set_supply(Supply::On);
    bench.wait(wait);
    const bool failed = !script.run(bench).passed();
    monitor.finish();
    warnings = monitor.warnings();
    causes = monitor.causes(script.chips(), failed);
  }

  std::vector<Warning> warnings;
  std::vector<Cause> causes;
};

TEST_CASE("a transfer within 500 ms of power-on is warned of, where the datasheet says so") {
  const std::string chip = GENERATE("bq2019", "bq2023");
  const AfterPowerOn early(chip, 499ms);
  REQUIRE(ids_of(early.warnings) == Ids{"power-on-wait-too-short"});
  CHECK(to_string(early.warnings[0]) ==
        "at 499.001ms: t(POR): the wait after power-on is 499ms; the minimum is 500ms");
  CHECK(early.causes.empty());
  CHECK(AfterPowerOn(chip, 500ms).warnings.empty());
  CHECK(AfterPowerOn("bq2016", 1ms).warnings.empty());
}

TEST_CASE("a part that is still starting is not taken for a missing one") {
  const std::string chip = GENERATE("bq2019", "bq2023", "bq2016");
  CHECK(ids_of(AfterPowerOn(chip + " startup=500ms", 10ms).causes) == Ids{"too-soon"});
  CHECK(ids_of(AfterPowerOn(chip + " startup=2s", 1s).causes) == Ids{"too-soon"});
  CHECK(AfterPowerOn(chip + " startup=500ms", 500ms).causes.empty());
}

TEST_CASE("an X on a recorded wire is a bus fight, and the device's timing is not blamed") {
  const bool with_x = GENERATE(false, true);
  CaptureChecker checker({.type = &bq2019_type()});
  checker.take({0s, true});
  for (int bit = 0; bit < 16; ++bit) {  // the device's 0s are 10 us too long
    const Duration fall = 2ms + bit * 220us;
    checker.take({fall, false});
    if (with_x && bit == 8) checker.take({.time = fall + 20us, .high = false, .unknown = true});
    checker.take({fall + (bit < 8 ? 120us : 155us), true});
  }
  CHECK(ids_of(checker.finish({.end = 10ms}).causes) ==
        Ids{with_x ? "bus-fight" : "device-timing"});
}

}  // namespace
}  // namespace bqemu
