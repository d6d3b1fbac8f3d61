// The ways to say a load: pulses, ramps, amperes and logs.

#include <fmt/format.h>

#include <random>

#include "bqemu/log_player.hpp"
#include "support/files.hpp"
#include "support/rig.hpp"
#include "support/timing.hpp"

namespace bqemu::test {
namespace {

std::string failures_beside(const ScratchDir& folder, const std::string& script) {
  return failures_of(Script::load(folder.write("test.bq", script)));
}

TEST_CASE("amperes go through the sense resistor and take the keys of a voltage") {
  check_script(R"(chip bq2019 rsense=20mOhm
    set current -1.221A                                 # 24.42 mV, or 100 counts in 45 s
    wait 45s
    set current -4A period=50us duty=25% rest=-294.67mA
    wait 45s
    set current 0A
    set current -2442 mA over=45s
    wait 45s
    set current 0A
    read DCR = 300 +- 1)");
}

TEST_CASE("a ramp starts from the present value while the script goes on") {
  check_script(R"(chip bq2019
    set temp 45C over=10min
    set sense -24.42mV over=1h
    wait 5min
    read TEMP = 308 +- 1
    wait 25min
    read TEMP = 318
    read DCR = 1000 +- 1        # an eighth of 8000
    set sense 0V over=30min     # back down from half way
    wait 1h30min
    read DCR = 2000 +- 1)");
}

TEST_CASE("a steady level ends a pulsed load or a ramp and other inputs do not") {
  check_script(R"(chip bq2019
    set sense -48.84mV period=1ms duty=50%
    set temp 30C
    set offset 0V
    wait 45s
    set sense -100mV over=1s
    set sense 0V
    set temp 80C over=1min
    set temp 30C
    wait 1min
    read DCR = 100 +- 1
    read TEMP = 303)");
}

TEST_CASE("a log plays while the script goes on and stops at its end or at the next level") {
  const ScratchDir folder;
  folder.write("load.csv", "Time (s),Current (A),Temperature (C)\n0,-1.221,40\n90,-1.221,40\n");
  CHECK_THAT(failures_beside(folder, R"(chip bq2019 rsense=20mOhm
    wait 1h
    play load.csv
    wait 45s
    read DCR = 100 +- 1
    read TEMP = 313
    wait 10min
    read DCR = 200 +- 1
    play load.csv rsense=40mOhm
    wait 45s
    set sense 0V
    wait 10min
    read DCR = 400 +- 1)"),
             Equals(""));
}

TEST_CASE("nothing is lost of a log that is sampled at 100 kHz") {
  // A radio's 30 us burst on every gauge tick or so, over a small sleep current.
  std::string log = "Time (s),Current (A)\n";
  double ampere_seconds = 0;
  for (int sample = 0; sample <= 300'000; ++sample) {
    const double amperes = sample % 977 >= 1 && sample % 977 <= 3 ? 0.09 : 0.05;
    log += fmt::format("{:.5f},{}\n", sample * 1e-5, -amperes);
    ampere_seconds += sample == 0 ? 0 : amperes * 1e-5;
  }
  const ScratchDir folder;
  Bq2019Rig rig;
  rig.bench.wait(3ms);
  const LogPlayer player(rig.bench, {.path = folder.write("fast.csv", log), .rsense = {1}});
  rig.bench.wait(4s);
  CHECK(player.mah_out() * 3.6 == Approx(ampere_seconds).epsilon(1e-9));

  // The fraction of a count shows in how long a known current takes to complete it.
  const Probe dcr = rig.bench.chip().probe("DCR");
  const std::int64_t whole = dcr.read();
  const Duration start = rig.bench.now();
  rig.bench.set_sense(millivolts(-0.1));
  while (dcr.read() == whole && rig.bench.now() < 5min) rig.bench.wait(10ms);
  const double volt_seconds = static_cast<double>(whole + 1) * 3.0525e-6 * 3600 -
                              1e-4 * to_seconds(rig.bench.now() - start);
  CHECK(volt_seconds == Approx(ampere_seconds).epsilon(1e-4));  // the bursts are 0.25 % of it
}

TEST_CASE("under random loads warp changes no signal and delays none") {
  const ChipType& type = chip_type(GENERATE("bq2019", "bq2023", "bq2016"));
  const auto session = [&](bool warp) {
    Bench bench(ChipConfig(type), {BenchOptions::kSlowestClock, warp});
    Trace trace(bench, {bench.chip().probe("DCR"), bench.chip().probe("sense_mV")});
    std::mt19937 random(random_seed());
    while (bench.now() < 600ms) {
      const Voltage level = millivolts(-static_cast<int>(random() % 300));
      const Duration time{1000 + random() % 30'000'000};
      if (random() % 2 == 0) {
        bench.ramp_sense(level, time);
      } else {
        bench.set_sense(PulsedLoad{level, time / (1 + random() % 100) + 1us, 0.7});
      }
      bench.wait(Duration{random() % 30'000'000});
    }
    return trace.events;
  };
  const auto warped = session(true);
  CHECK(warped.size() > 100);
  CHECK((session(false) == warped));
}

}  // namespace
}  // namespace bqemu::test
