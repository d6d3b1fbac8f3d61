#include <bqemu/bq2019.hpp>
#include <bqemu/bq2023.hpp>
#include <bqemu/capture.hpp>
#include <bqemu/instruments.hpp>
#include <bqemu/replay.hpp>
#include <bqemu/script.hpp>
#include <map>

#include "hal_user.h"
#include "support/catch.hpp"
#include "support/files.hpp"

using namespace bqemu;
using namespace std::chrono_literals;

TEST_CASE("a C program reads a register") {
  const test::ScratchDir folder;
  CHECK(read_clr_in_c((folder / "c.fst").c_str()) == 0x60);  // POR and STAT
  CHECK(exists(folder / "c.gtkw"));
}

TEST_CASE("a C++ program counts, programs, records, and checks its recording") {
  const test::ScratchDir folder;
  const ChipConfig chip(bq2019_type());
  Bench bench(chip);
  Instruments instruments(bench, {chip});
  instruments.record(folder / "run.vcd", folder / "run.gtkw");
  HdqHost host(bench, host_timing(Bus::Hdq, "slow"));
  Bq2019 gauge(host);

  bench.set_sense(millivolts(-24.42));
  bench.set_temperature(celsius(35));
  bench.wait(45s);
  CHECK_BETWEEN(gauge.read("DCR"), 99, 101);
  CHECK(gauge.temperature() == kelvin(308));
  gauge.program(0x20, 0x42);
  CHECK(bench.chip().flash().at(0x20) == 0x42);
  instruments.finish();

  const CaptureCheck check = check_capture({folder / "run.vcd", "dq"}, *chip.type);
  CHECK(check.transfers == instruments.monitor().transfers().size());
  CHECK(check.warnings.empty());
}

TEST_CASE("a C++ program takes its chips from a script, and searches for them") {
  const Script script = Script::parse("chip bq2023\nchip bq2023\nreset = present\n");
  Bench bench(script.chips());
  CHECK(script.run(bench).passed());
  SdqHost host(bench);
  CHECK(host.search().size() == 2);
  Bq2023 gauge(host);
  gauge.select(rom_id(Bytes{9, 2, 0, 0, 0, 0, 0}));
  CHECK(gauge.read_page(0) == Bytes(Bq2023::kPageBytes, 0xFF));
}

TEST_CASE("a C++ program replays a log") {
  const test::ScratchDir folder;
  const LogSource source{folder.write("a.csv", "Time / s,Current / A\n0,-1.221\n90,-1.221\n"),
                         LogOptions{}, Resistance{0.02}, 0};
  const ChipConfig chip(chip_type("bq2019"));
  Bench bench(chip);
  const ReplayResult result = replay(bench, chip, source, survey_log(source, *chip.type));
  const std::map<std::string, std::int64_t> read(result.registers.begin(), result.registers.end());
  CHECK_BETWEEN(read.at("DCR"), 199, 201);
}
