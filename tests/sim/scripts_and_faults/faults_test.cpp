// The faults that a driver must survive, and the C API.

#include "bqemu/faults.hpp"

#include "bqemu/hal.h"
#include "sim/packs/pack_script.hpp"
#include "support/files.hpp"
#include "support/rig.hpp"
#include "support/timing.hpp"

namespace bqemu::test {
namespace {

TEST_CASE("a timebase error scales both the counts and the bus timing") {
  check_script(
      "chip bq2019\nfault timebase +3%\nset sense -24.42mV\nwait 450s\nread DCR = 1030 +- 1");
  check_script(
      "chip bq2023\nfault timebase -4%\nset sense -24.42mV\nwait 450s\nread DCR = 960 +- 1");
  Bq2019Rig rig;
  rig.bench.set_clock_error(-0.04);
  Scope scope(rig.bench);
  CHECK(rig.chip.read("CLR") == 0x60);
  CHECK_BETWEEN(in_us(scope.chip.at(0).width()), 119.3, 120.3);  // 115 / 0.96
}

TEST_CASE("a slow rise turns the ones into zeros") {
  check_script(
      "chip bq2019\nfault rise 25us\nwrite 0 0xFF\nfault none\nread 0 = 0xFF\n"
      "fault rise 20us\nread CLR = 0x60\nfault rise 28us\nread CLR = 0x00");
}

TEST_CASE("an absent chip and a stuck line break transfers until the fault is gone") {
  const std::string fault = GENERATE("absent", "stuck low", "stuck high");
  const std::string chip = GENERATE("bq2019", "bq2023");
  const std::string failures = failures_of(Script::parse(
      "chip " + chip + "\nfault " + fault + "\nread CLR\nfault none\nwait 1ms\nread CLR = 0x60"));
  CHECK(failures.starts_with("script:3: "));
  CHECK(std::ranges::count(failures, '\n') == 1);
}

TEST_CASE("a glitch is a bit if it lasts two clocks") {
  check_script("chip bq2019\nbreak\nfault glitch 50ns\nwait 1ms\nsend 63\nrecv = 60");
  // With a 1 before them, these seven bits address CLR.
  check_script("chip bq2019\nfault glitch 1us after 500us\nwait 1ms\nsendbits 1000110\nrecv = 60");
}

TEST_CASE("a flipped bit changes that bit alone in either direction") {
  Bq2019Rig hdq;
  Bq2023Rig sdq;
  for (int bit = 0; bit < 8; ++bit) {
    flip_bit(hdq.bench, Bus::Hdq, 8 + bit);
    hdq.chip.write(0, 0x5A);
    CHECK(hdq.chip.read(0) == (0x5A ^ 1 << bit));
    flip_bit(hdq.bench, Bus::Hdq, 8 + bit);
    CHECK(hdq.chip.read(0) == 0x5A);

    flip_bit(sdq.bench, Bus::Sdq, 16 + bit);
    CHECK(sdq.chip.program_profile() == (0x55 ^ 1 << bit));
    flip_bit(sdq.bench, Bus::Sdq, 8 + bit);
    sdq.host.skip_rom();
    sdq.host.send(0x99 ^ 1 << bit);
    CHECK(sdq.host.receive() == 0x55);
  }
}

TEST_CASE("a flip whose bit does not come spares the break or reset, and waits") {
  SECTION("no answer") {
    PackScript pack("chip bq2019\nfault flip 8\nfault absent");
    CHECK_FALSE(pack.attempt("read CLR").passed());
    pack.run("fault none\nread CLR = 0x61\nread CLR = 0x60");
    CHECK(pack.simulation.findings().bus_warnings.empty());
  }
  SECTION("an HDQ transfer that ends before it") {
    check_script(R"(chip bq2019
      fault flip 16
      read CLR = 0x60
      read CLR = 0x60
      send 62          # with its first bit flipped, this reads CLR
      recv = 60
      read CLR = 0x60)");
  }
  SECTION("an SDQ transfer that ends before it") {
    check_script(
        "chip bq2023\nfault flip 16\nreset\nsend CC 99\nreset = present\nsend CC 99\nrecv = 54");
  }
}

TEST_CASE("a glitch or a flip does not end a stuck line") {
  PackScript pack(fmt::format("chip bq2019\nfault stuck {}\nfault {}\nwait 1ms",
                              GENERATE("low", "high"), GENERATE("glitch 1us", "flip 1")));
  CHECK(pack.attempt("read CLR = 0x60\nread CLR = 0x60").failures.size() == 2);
}

TEST_CASE("a search that loses the chips halfway does not pass for a whole one") {
  const Script script = Script::parse(R"(chip bq2023 name=A id=09020000000000
    chip bq2023 name=B id=09010000000000
    remove A after 15.1ms   # in the second reset
    remove B after 15.1ms
    search = 09020000000000)");
  CHECK_THAT(failures_of(script), ContainsSubstring("in the middle of a search"));
}

TEST_CASE("a stretched slot turns one 1 into a 0") {
  check_script(R"(chip bq2019
    fault stretch 60us bit 9
    write 0 0xFF
    read 0 = 0xFD
    send 80
    fault stretch 60us
    send FF
    read 0 = 0xFE)");
}

TEST_CASE("faults that wait together each strike at their own bit") {
  check_script(R"(chip bq2019
    fault flip 8
    fault flip 10
    fault flip 500
    fault stretch 60us bit 15
    fault stretch 60us bit 600
    write 0 0xF0
    read 0 = 0x75
    write 0 0xF0
    read 0 = 0xF0)");
}

TEST_CASE("a power cut spares an operation that has begun and strikes the next") {
  const std::string pause = GENERATE("", "wait 200us");
  check_script(R"(chip bq2019
    write FPD 0x00
    write FPA 0x3F
    write FCMD 0x0F
    write FPA 0x5F
    write FCMD 0x0F
    write CLR 0x20
    write FCMD 0x41
    )" + pause +
               R"(
    fault power-cut 100us
    wait 10ms
    read CLR = 0x20         # POR is still clear
    read 0x3F = 0xFF
    write FCMD 0x42
    wait 600ms
    read CLR = 0x60
    read 0x5F = 0x00        # the erase never got this far)");
}

TEST_CASE("a carry tears a plain read of two bytes and not a careful one") {
  const std::string running = "\nset sense -24.42mV\nwait 60s\nfault carry DCR\n";  // 133 counts
  check_script("chip bq2019" + running + "read DCRL = 133\nread DCRH = 1");
  check_script("chip bq2019" + running + "read DCRH = 0\nread DCRL = 0");
  check_script("chip bq2023" + running + "reset\nsend CC C3 0E 01\nrecv 1\nrecv = 85 01");
  check_script("chip bq2019" + running + "read DCR = 256");
  check_script("chip bq2023" + running + "read DCR = 256");
  CHECK_THROWS_WITH(failures_of(Script::parse("chip bq2019\nfault carry CCR\nread CCR")),
                    ContainsSubstring("script:3: CCR does not carry"));
}

TEST_CASE("the C API reports problems by status and text and never aborts") {
  bqemu_pull_low();
  CHECK(bqemu_read_pin() == 1);
  CHECK_THAT(bqemu_error(), ContainsSubstring("no bench is open"));
  CHECK(bqemu_open(nullptr) == BQEMU_BAD_INPUT);
  CHECK(bqemu_open("chip bq9999") == BQEMU_BAD_INPUT);
  CHECK_THAT(bqemu_error(), ContainsSubstring("bqemu_open:1: unknown chip"));
  CHECK(bqemu_close() == BQEMU_BAD_INPUT);

  REQUIRE(bqemu_open("chip bq2019") == BQEMU_OK);
  CHECK(std::string(bqemu_error()).empty());
  CHECK(bqemu_run("wait 1s\nread CLR = 1") == BQEMU_FAILED);
  CHECK_THAT(bqemu_error(), ContainsSubstring("bqemu_run:2: "));
  CHECK(bqemu_run("read CLR = 0x60") == BQEMU_OK);
  CHECK(bqemu_close() == BQEMU_FAILED);
}

TEST_CASE("through the C API a polling loop moves on and a waveform and warnings are kept") {
  const ScratchDir folder;
  REQUIRE(bqemu_open("chip bq2023") == BQEMU_OK);
  REQUIRE(bqemu_record((folder / "bus.vcd").c_str()) == BQEMU_OK);
  bqemu_pull_low();
  bqemu_delay_us(450);
  bqemu_release();
  for (int polls = 0; polls < 1000 && bqemu_read_pin() != 0;) ++polls;
  CHECK_BETWEEN(bqemu_micros(), 477, 479);  // the presence pulse
  bqemu_delay_ns(400'000);
  CHECK_THAT(bqemu_warnings(), ContainsSubstring("t(RSTL)"));
  CHECK(bqemu_close() == BQEMU_OK);
  CHECK_THAT(read_file(folder / "bus.vcd"), ContainsSubstring("#450000\n"));
  CHECK_THAT(read_file(folder / "bus.gtkw"), ContainsSubstring("bus.dq"));
}

}  // namespace
}  // namespace bqemu::test
