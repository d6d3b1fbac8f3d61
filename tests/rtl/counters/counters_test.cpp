// The counters and CLR, on both chips that have them.

#include <random>
#include <set>
#include <utility>
#include <vector>

#include "support/files.hpp"
#include "support/rig.hpp"
#include "support/timing.hpp"

namespace bqemu::test {
namespace {

using Counters = CounterDriver::Counters;

constexpr Duration kTimeStep = 90 * kGaugeTick;  // 0.8789 s

// Each test runs once for each chip, which stays awake.
struct EachChip {
  EachChip() {
    if (type.bus == Bus::Sdq) chip.write("MODE", 0x0E);
  }

  void run(double sense_mv, Duration time) { test::run(bench, sense_mv, time); }
  void run_whole_ticks(double sense_mv, Duration time) {
    test::run_whole_ticks(bench, sense_mv, time);
  }

  const ChipType& type = chip_type(GENERATE("bq2019", "bq2023"));
  Bench bench{ChipConfig(type)};
  std::unique_ptr<Host> host = make_host(type.bus, bench);
  std::unique_ptr<Driver> driver = type.make_driver(*host);
  CounterDriver& chip = dynamic_cast<CounterDriver&>(*driver);
};

TEST_CASE("24.42 mV for an hour makes 8000 counts and 4096 time counts either way") {
  EachChip rig;
  rig.run_whole_ticks(-24.42, 1h);
  CHECK(rig.chip.counters() == Counters{8000, 0, 1, 4096, 0, false, false});
  rig.run_whole_ticks(24.42, 1h);
  CHECK(rig.chip.counters() == Counters{8000, 8000, 2, 4096, 4096, false, false});
}

TEST_CASE("every counter carries through each of its bits and wraps") {
  EachChip rig;
  rig.bench.set_temperature(celsius(65));  // SCR counts every 225 s
  const auto [name, millivolts, time] =
      GENERATE(table<std::string, double, Duration>({{"DCR", -24.42, 10s},
                                                     {"CCR", 24.42, 10s},
                                                     {"DTC", -1, 10s},
                                                     {"CTC", 1, 10s},
                                                     {"SCR", 0, 230s}}));
  for (const std::uint16_t start : {0x0FFF, 0x3FFF, 0x7FFF, 0xFFFF}) {
    CAPTURE(name, start);
    rig.bench.preset(name, start);
    rig.run(millivolts, time);
    const auto gained = static_cast<std::uint16_t>(rig.chip.read(name) - start);
    CHECK_BETWEEN(gained, 1, 23);  // 10 s are 22.2 counts of charge, the most of any
  }
}

TEST_CASE("every counter goes on from any value, and the host reads each of its bits") {
  EachChip rig;
  rig.bench.set_temperature(celsius(65));  // SCR counts every 225 s
  const bool in = GENERATE(false, true);
  const char* const charge = in ? "CCR" : "DCR";
  const char* const time = in ? "CTC" : "DTC";
  std::mt19937 random(random_seed());
  bool slow = false;
  for (int trial = 0; trial < 32; ++trial) {
    // A carry reaches each bit in turn. Past the last, the time counter slows to one in 225 s.
    const auto start =
        static_cast<std::uint16_t>(random() | ((2U << trial % 16) - 1) >> trial / 16);
    for (const char* name : {charge, time, "SCR"}) rig.bench.preset(name, start);
    rig.run_whole_ticks(in ? 24.42 : -24.42, 225s);
    CAPTURE(trial, start);
    const int steps = slow ? 1 : std::min(256, 0x1'0000 - start);
    slow = slow != (start + steps == 0x1'0000);
    const Counters counters = rig.chip.counters();
    REQUIRE((in ? counters.ccr : counters.dcr) == (start + 500) % 0x1'0000);
    REQUIRE(counters.scr == (start + 1) % 0x1'0000);
    REQUIRE((in ? counters.slow_charge : counters.slow_discharge) == slow);
    if (steps < 256 && start + steps == 0x1'0000 && !slow) {  // fast again for the rest of the time
      REQUIRE((in ? counters.ctc : counters.dtc) < 256);
    } else {
      REQUIRE((in ? counters.ctc : counters.dtc) == (start + steps) % 0x1'0000);
    }
  }
}

TEST_CASE("a count is 3.0525 uVh at any voltage and a reversal loses none of the net charge") {
  EachChip rig;
  std::mt19937 random(random_seed());
  const double per_count = 30.525 * 3600 / 0.009765625;  // in 0.1 uV x ticks
  std::array<double, 2> gross{};                         // discharge and charge
  std::array<std::int64_t, 2> ticks{};
  int reversals = 0;
  bool was_in = false;
  wait_for_tick_end(rig.bench);
  for (int step = 0; step < 2000; ++step) {
    const auto tenths_uv = static_cast<std::int64_t>(random() % (1'000'000 >> random() % 6)) + 1;
    const auto length = static_cast<std::int64_t>(random() % 200) + 1;
    const bool in = was_in != (random() % 10 == 0);
    rig.run(static_cast<double>(in ? tenths_uv : -tenths_uv) / 1e4, length * kGaugeTick);
    gross.at(in) += static_cast<double>(tenths_uv * length) / per_count;
    ticks.at(in) += length;
    reversals += std::exchange(was_in, in) != in ? 1 : 0;
  }
  const Counters counters = rig.chip.counters();
  CHECK(counters.ccr - counters.dcr == Approx(gross[1] - gross[0]).margin(1).epsilon(0));
  CHECK_BETWEEN(counters.dcr, gross[0] - reversals - 1, gross[0]);
  CHECK_BETWEEN(counters.ccr, gross[1] - reversals - 1, gross[1]);
  CHECK(counters.dtc == ticks[0] / 90);
  CHECK(counters.ctc == ticks[1] / 90);
}

TEST_CASE("the input saturates at 100 mV") {
  EachChip rig;
  for (const double mv : {100.0, 100.1, 105.0, 210.0, 419.0, 5000.0}) {
    rig.chip.clear(CounterDriver::kAll);
    rig.run_whole_ticks(mv, 110s);
    rig.run_whole_ticks(-mv, 110s);
    CHECK(rig.chip.read("CCR") == 1001);  // 100 mV makes 1001.001
    CHECK(rig.chip.read("DCR") == 1001);
  }
}

TEST_CASE("the time counters follow the sign of the smallest voltage and stand still at zero") {
  EachChip rig;
  rig.run(0, 10 * kTimeStep);
  for (int bit = 0; bit < 20; ++bit) {
    rig.run_whole_ticks(1e-4 * (1 << bit), kTimeStep);
    rig.run_whole_ticks(-1e-4 * (1 << bit), 2 * kTimeStep);
  }
  CHECK(rig.chip.read("CTC") == 20);
  CHECK(rig.chip.read("DTC") == 40);
}

TEST_CASE("each bit of CLR clears its own counter and then reads 0") {
  EachChip rig;
  rig.bench.set_temperature(celsius(60));
  for (int bit = 0; bit < 5; ++bit) {
    rig.chip.clear(CounterDriver::kAll);
    rig.run_whole_ticks(-24.42, 225s);
    rig.run_whole_ticks(48.84, 225s);
    Counters expected = rig.chip.counters();
    REQUIRE(expected == Counters{500, 1000, 2, 256, 256, false, false});
    *std::array{&expected.dcr, &expected.ccr, &expected.scr, &expected.dtc, &expected.ctc}.at(bit) =
        0;
    rig.chip.write("CLR", 0x60 | 1 << bit);
    CHECK(rig.chip.counters() == expected);
    CHECK(rig.chip.read("CLR") == 0x60);
  }
}

TEST_CASE("clearing a counter keeps the fraction of a count") {
  EachChip rig;
  rig.run(-12.21, 600ms);
  rig.chip.clear(CounterDriver::kAll);
  rig.run(-12.21, 400ms);
  CHECK(rig.chip.read("DCR") == 1);
  CHECK(rig.chip.read("DTC") == 1);
}

TEST_CASE("the counters ignore writes") {
  EachChip rig;
  rig.run(-24.42, 45s);
  for (const char* name : {"DCR", "CCR", "SCR", "DTC", "CTC"}) rig.chip.write(name, 0xFFFF);
  rig.chip.write("MODE", 0x3E);
  CHECK(rig.chip.counters() == Counters{100, 0, 0, 51, 0, false, false});
}

TEST_CASE("STAT follows its bit and POR is only a flag") {
  EachChip rig;
  CHECK(rig.bench.chip().pin("STAT"));
  rig.run(-24.42, 46s);
  for (const int value : {0x00, 0x20, 0x40, 0x60, 0x00}) {
    rig.chip.write("CLR", value);
    CHECK(rig.chip.read("CLR") == value);
    CHECK(rig.bench.chip().pin("STAT") == ((value & 0x20) != 0));
  }
  CHECK(rig.chip.read("DCR") == 102);
  rig.bench.power_off();
  rig.bench.power_on();
  CHECK(rig.bench.chip().pin("STAT"));
  CHECK(rig.chip.read("CLR") == 0x60);
}

TEST_CASE("a waveform shows the amplifier's offset only while it has a supply") {
  EachChip rig;
  const Probe left = rig.bench.chip().probe("offset_left_uV");
  rig.bench.set({.offset = microvolts(400)});
  rig.bench.wait(1ms);
  CHECK(left.read() == 4000);  // in 0.1 uV
  rig.bench.power_off();
  rig.bench.wait(1ms);
  CHECK(left.read() == 0);
}

TEST_CASE("SCR counts from an eighth to 16 an hour by bands of 10 C") {
  EachChip rig;
  struct Band {
    double from, to, per_hour;
  };
  // Each stay at a band's edge is worth a 16th of a count, and 60 C then makes up the whole count.
  for (const auto& [from, to, per_hour] : {Band{-273, -0.25, 0.125},
                                           {0, 9.75, 0.25},
                                           {10, 19.75, 0.5},
                                           {20, 29.75, 1},
                                           {30, 39.75, 2},
                                           {40, 49.75, 4},
                                           {50, 59.75, 8},
                                           {60, 238, 16}}) {
    CAPTURE(from);
    rig.bench.power_off();
    rig.bench.power_on();
    for (const double degrees : {from, to}) {
      rig.bench.set_temperature(celsius(degrees));
      rig.bench.wait(std::llround(256 / per_hour) * kTimeStep);
    }
    rig.bench.set_temperature(celsius(60));
    rig.bench.wait((256 * 7 / 8 - 1) * kTimeStep);
    CHECK(rig.chip.read("SCRL") == 0);
    rig.bench.wait(kTimeStep);
    CHECK(rig.chip.read("SCRL") == 1);
  }
}

TEST_CASE("after 16 hours a time counter sets its flag and slows to 16 an hour until cleared") {
  EachChip rig;
  const bool in = GENERATE(false, true);
  const double sense = in ? 100 : -100;
  const auto expect = [&](int time, bool flag) {
    const Counters counters = rig.chip.counters();
    CHECK((in ? counters.ctc : counters.dtc) == time);
    CHECK(counters.slow_charge == (flag && in));
    CHECK(counters.slow_discharge == (flag && !in));
    return counters;
  };
  rig.bench.set_temperature(celsius(60));
  const auto other_registers = [&] {
    std::vector<std::int64_t> values{rig.chip.read("MODE")};
    for (const Register& reg : rig.type.registers) {
      const std::set<std::string_view> moving{"DCR", "CCR", "SCR", "DTC", "CTC", "MOD"};
      if (!moving.contains(std::string_view(reg.name).substr(0, 3)))
        values.push_back(rig.chip.read(reg));
    }
    return values;
  };
  const auto at_start = other_registers();
  const Probe time = rig.bench.chip().probe(in ? "CTC" : "DTC");
  int steps = 0;
  for (const int look : {0x0F0F, 0x3333, 0x5555, 0x7F01, 0xAAAA, 0xCCCC, 0xF0F0, 0xFFFF}) {
    while (steps < look && time.read() == steps) {
      rig.run(sense, kTimeStep);
      ++steps;
    }
    REQUIRE(steps == look);
    CHECK(other_registers() == at_start);
    const Counters counters = expect(look, false);
    const auto charge = static_cast<int>(look * 100'000.0 / 4096 / 3.0525);
    CHECK((in ? counters.ccr : counters.dcr) == charge % 65'536);
    CHECK(counters.scr >= look / 256);
    CHECK(counters.scr <= (look + 2) / 256);  // it also runs during the reads
  }
  rig.run(sense, kTimeStep);
  const Counters rolled = expect(0, true);
  CHECK((in ? rolled.ccr : rolled.dcr) == 524'160 % 65'536);  // 16 h x 100 mV / 3.0525 uVh
  CHECK(rolled.scr == 256);
  rig.run(sense, 450s - kTimeStep);
  expect(1, true);
  rig.run(sense, kTimeStep);
  CHECK(expect(2, true).scr == 258);
  rig.chip.clear(in ? CounterDriver::kDtc : CounterDriver::kCtc);
  expect(2, true);
  rig.chip.clear(in ? CounterDriver::kCtc : CounterDriver::kDtc);
  rig.run(sense, 3 * kTimeStep);
  expect(3, false);
}

}  // namespace
}  // namespace bqemu::test
