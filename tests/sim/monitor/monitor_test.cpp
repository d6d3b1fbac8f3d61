#include "bqemu/monitor.hpp"

#include <set>

#include "bqemu/bq2019.hpp"
#include "bqemu/script.hpp"
#include "bqemu/waveform.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace bqemu {
namespace {

using namespace std::chrono_literals;
using Texts = std::vector<std::string>;
using Names = std::set<std::string>;

struct Watched {
  Texts transfers;
  std::vector<Warning> warnings;

  Names parameters() const {
    Names names;
    for (const Warning& warning : warnings) names.insert(warning.parameter);
    return names;
  }
};

Watched watch(const std::string& text, const WireFaults& faults = {},
              const BenchOptions& options = {}) {
  const Script script = Script::parse(text);
  Bench bench(script.chips(), options);
  Monitor monitor(bench, *script.chips().front().type);
  Watched watched;
  monitor.on_transfer([&](const Transfer& found) { watched.transfers.push_back(found.text); });
  bench.set(faults);
  script.run(bench);
  monitor.finish();
  watched.warnings = monitor.warnings();
  return watched;
}

TEST_CASE("HDQ transfers are decoded with their register names") {
  const Watched watched = watch(R"(chip bq2019
      read CLR
      write 0x05 0xA7
      read 0x05
      break
      break
      sendbits 101
      break
      send 85
      sendbits 11
      power off
      read MODE)");
  CHECK(watched.transfers == Texts{"read CLR = 0x60", "write 0x05 0xA7", "read 0x05 = 0xA7",
                                   "break", "3 bits of a command", "write 0x05 (ends after 2 bits)",
                                   "read MODE (no answer)"});
  CHECK(watched.warnings.empty());
}

TEST_CASE("SDQ transfers are decoded with their register names") {
  const auto [script, text] = GENERATE(table<std::string, std::string>({
      {"send 33\nrecv 8\nsend 99\nrecv 1",
       "reset, read ROM 09785634120000BF, program profile = 0x55"},
      {"send CC 0F E0 00 11\nrecv 2\nsend 22\nrecv 2", "reset, skip ROM, write 0x00E0 11 22"},
      {"send CC C3 04 01\nrecv 3", "reset, skip ROM, read CLR = 0x60, MODE = 0x4E"},
      {"send CC C3 DF 00\nrecv 5", "reset, skip ROM, read 0x00DF = FF 00 00"},
      {"send CC F0 DF 00\nrecv 3", "reset, skip ROM, read 0x00DF = FF 00"},
      {"send CC F0 0F 01\nrecv 4", "reset, skip ROM, read DCRH = 0x00, then FF"},
      {"send CC 40 20 00\nrecv 1\nsend 5A", "reset, skip ROM, erase 0x0020"},
      {"send CC 40 20 00\nrecv 1", "reset, skip ROM, erase 0x0020 (no program code)"},
      {"send CC 0F 00 00 12\nrecv 1\nsend A5",
       "reset, skip ROM, write 0x0000 12 (wrong program code 0xA5)"},
      {"write DCRL 7", "reset, skip ROM, write DCRL 0x07 (reads back 0x00)"},
      {"search", "reset, search ROM 09785634120000BF"},
      {"send 55 289BCFC80000003F F0 00 00\nrecv 1",
       "reset, match ROM 289BCFC80000003F, read 0x0000 (wrong CRC 0xFF)"},
      {"send CC BE 01\nsendbits 10", "reset, skip ROM, unknown command 0xBE, then 01 (and 2 bits)"},
      {"power off\nreset", "reset (no presence)"},
  }));
  const Watched watched = watch("chip bq2023 id=09785634120000\nreset\n" + script);
  CHECK(watched.transfers.back() == text);
  CHECK(watched.parameters() == (script == "write DCRL 7" ? Names{"read-only"} : Names{}));
}

TEST_CASE("Hosts at the corners of the datasheets get no warning") {
  const std::string host = GENERATE("nominal", "fast", "slow");
  const std::int64_t clock_hz = GENERATE(4'000'000, 12'000'000);
  const std::string script = GENERATE(
      "chip bq2019\nhost ?\nread DCR\nwrite FCMD 0x0F\nwrite FPD 0x3F\nwrite FCMD 0x41\nread FCMD",
      "chip bq2023\nchip bq2023\nhost ?\nsearch\nwrite 0x20 0x12\nwrite MODE 0x4E\nread DCR");
  CAPTURE(host, clock_hz, script);
  const std::string text = std::string(script).replace(script.find('?'), 1, host);
  CHECK(watch(text, {}, {.clock_hz = clock_hz}).parameters().empty());
}

TEST_CASE("The golden scripts get no warning") {
  const std::string name =
      GENERATE("bq2019-monitor", "bq2023-monitor", "bq2023-write-stops-at-read-only");
  const auto path = test::source_file("tests/rtl/golden_scripts") / (name + ".bq");
  const bool breaks_a_rule = name.ends_with("read-only");  // on purpose
  CHECK(watch(test::read_file(path)).parameters() ==
        (breaks_a_rule ? Names{"read-only"} : Names{}));
}

TEST_CASE("A host time just outside the datasheet is reported with its value and limit") {
  const auto [chip, setting, parameter, measured, limit] =
      GENERATE(table<std::string, std::string, std::string, Duration, Duration>({
          {"bq2019", "reset=189us", "t(B)", 189us, 190us},
          {"bq2019", "recovery=39us", "t(BR)", 39us, 40us},
          {"bq2019", "cycle=189us", "t(CYCH)", 189us, 190us},
          {"bq2019", "one=31us", "t(HW1)", 31us, 32us},
          {"bq2019", "one=51us", "t(HW1)", 51us, 50us},
          {"bq2019", "zero=99us", "t(HW0)", 99us, 100us},
          {"bq2019", "zero=146us", "t(HW0)", 146us, 145us},
          {"bq2023", "reset=479us", "t(RSTL)", 479us, 480us},
          {"bq2023", "reset=300us", "t(RSTL)", 300us, 480us},
          {"bq2023", "reset=961us", "t(RSTL)", 961us, 960us},
          {"bq2023", "recovery=299us", "t(RSTH)", 299us, 300us},
          {"bq2023", "cycle=59us", "t(SLOT)", 59us, 60us},
          {"bq2023", "one=900ns", "t(LOW1)", 900ns, 1us},
          {"bq2023", "one=16us", "t(LOW1)", 16us, 15us},
          {"bq2023", "zero=59us", "t(LOW0)", 59us, 60us},
          {"bq2023", "zero=121us", "t(LOW0)", 121us, 120us},
      }));
  CAPTURE(chip, setting);
  const std::string start = chip == "bq2019" ? "break" : "reset";
  const Watched watched = watch("chip " + chip + "\nhost " + setting + "\n" + start + "\nsend CC");
  REQUIRE(watched.warnings.size() == 1);
  const Warning& warning = watched.warnings.front();
  CHECK(warning.parameter == parameter);
  REQUIRE(warning.timing);
  CHECK(warning.timing->measured == measured);
  CHECK(warning.timing->limit == limit);
}

TEST_CASE("The bq2016 has its own limits for the bits of the host") {
  ChipType type = bq2019_type();
  type.hdq = bq2016_type().hdq;
  Bench bench{ChipConfig(bq2019_type())};
  const Monitor monitor(bench, type);
  HdqHost(bench, host_timing(Bus::Hdq, "omap-short")).write(0x05, 0x0F);
  REQUIRE(monitor.warnings().size() == 1);
  CHECK(monitor.warnings()[0].parameter == "t(DH)");
  CHECK(monitor.warnings()[0].timing->limit == 90us);
}

TEST_CASE("A read strobe is measured even where the 0 of the chip hides it") {
  // The family code 0x09 has 0s in bits 1 and 2.
  const Watched watched =
      watch("chip bq2023\nreset\nsend 33\nrecvbits 1\nhost one=16us\nrecvbits 2");
  REQUIRE(watched.parameters() == Names{"t(LOWR)"});
  CHECK(watched.warnings[0].timing->measured == 16us);
  CHECK(watched.warnings[0].count == 2);
}

TEST_CASE("The rise time counts towards a low time and against the recovery") {
  const std::string script = "chip bq2023\nreset\nsend CC";
  CHECK(watch(script, {.rise_time = 7us}).parameters().empty());
  CHECK(watch(script, {.rise_time = 7500ns}).parameters() == Names{"t(REC)"});
  CHECK(watch(script, {.rise_time = 10us}).parameters().contains("stuck line"));
  // The nominal HDQ host's 1 is 40 us, and its recovery 50 us.
  CHECK(watch("chip bq2019\nwrite 0 1", {.rise_time = 11us}).parameters() ==
        Names{"t(HW1)", "t(BR)"});
}

TEST_CASE("A stuck line is reported") {
  const bool level = GENERATE(false, true);
  CHECK(watch("chip bq2019\nread CLR", {.forced = level}).parameters() == Names{"stuck line"});
}

TEST_CASE("A repeated warning is counted and keeps its first time and its worst value") {
  const Watched watched = watch(R"(chip bq2019
      wait 1ms
      host one=20us
      write 0x00 0xFF
      host one=10us
      write 0x00 0x01)");
  REQUIRE(watched.warnings.size() == 1);
  // A break of 250 us and seven 0s of 200 us precede the first of 9 + 2 ones.
  CHECK(to_string(watched.warnings[0]) ==
        "at 2.65ms: t(HW1): the host's 1 is 20us; the minimum is 32us (11 times, at worst 10us)");
}

TEST_CASE("Bus fights are reported and a break that cuts in is none") {
  const Names fight{"bus fight"};
  CHECK(watch("chip bq2019 response=190us\nhost openmoko\nread CLR").parameters() == fight);
  CHECK(watch("chip bq2019\nhost openmoko\nread CLR").parameters().empty());
  CHECK(watch("chip bq2019\nbreak\nsend 63 00").parameters() == fight);
  CHECK(watch("chip bq2019\nbreak\nsend 63\nwait 110us\nlow 40us").parameters() == fight);
  CHECK(watch("chip bq2019\nbreak\nsend 63\nwait 110us\nbreak").parameters().empty());
  CHECK(watch("chip bq2023\nhost recovery=100us\nreset\nsendbits 1").parameters() == fight);
}

TEST_CASE("A missing flash wait is reported") {
  const auto [before, after, enough, limit] =
      GENERATE(table<std::string, std::string, std::string, Duration>({
          {"chip bq2019\nwrite FCMD 0x41", "read 0x20", "1520us", 1520us},
          {"chip bq2019\nwrite FCMD 0x45", "write 0x00 1", "1520us", 1520us},
          {"chip bq2023\nreset\nsend CC 0F 00 00 12\nrecv 1\nsend 5A", "recv 1", "200us", 200us},
          {"chip bq2023\nreset\nsend CC 40 00 00\nrecv 1\nsend 5A", "reset", "1500us", 1500us},
      }));
  const Watched hasty = watch(before + "\n" + after);
  REQUIRE(hasty.parameters() == Names{"flash wait"});
  CHECK(hasty.warnings[0].timing->limit == limit);
  CHECK(watch(before + "\nwait " + enough + "\n" + after).parameters().empty());
}

TEST_CASE("Writes to reserved bits and addresses are reported") {
  const Names reserved{"reserved bits"};
  CHECK(watch("chip bq2019\nwrite MODE 0x0F").warnings.at(0).text ==
        "the host writes 0x0F to MODE, whose bits 0x01 must be 0");
  CHECK(watch("chip bq2019\nwrite 0x71 0").parameters() == reserved);
  CHECK(watch("chip bq2019\nwrite MODE 0xFE").parameters().empty());
  CHECK(watch("chip bq2023\nwrite CLR 0x80").parameters() == reserved);
  CHECK(watch("chip bq2023\nwrite 0x100 0").parameters() == reserved);
  CHECK(watch("chip bq2023\nwrite CLR 0x7F").parameters().empty());
}

TEST_CASE("The monitor keeps only the latest transfers") {
  Bench bench{ChipConfig(bq2019_type())};
  const Monitor monitor(bench, bq2019_type());
  HdqHost host(bench);
  for (std::size_t i = 0; i < Monitor::kTransfersKept + 5; ++i) host.send_break();
  host.write(0x1F, 0x42);
  const std::vector<Transfer> transfers = monitor.transfers();
  CHECK(transfers.size() == Monitor::kTransfersKept);
  CHECK(transfers.back().kind == Transfer::Kind::Write);
  CHECK(transfers.back().address == 0x1F);
  CHECK(transfers.back().data == Bytes{0x42});
}

TEST_CASE("An endless SDQ transfer has a bounded text") {
  const std::string text = watch("chip bq2023\nreset\nsend CC 00\nrecv 600").transfers.at(0);
  CHECK(text.ends_with("FF ... (600 bytes in all)"));
  CHECK(text.size() < 1650);
}

TEST_CASE("Transfers show as text in the waveform") {
  const test::ScratchDir folder;
  const ChipConfig chip(bq2019_type());
  Bench bench(chip);
  const Monitor monitor(bench, bq2019_type());
  Waveform waveform(bench, folder / "run.vcd", {chip}, monitor.probes());
  HdqHost(bench).read(0x63);
  waveform.close();
  CHECK_THAT(test::read_file(folder / "run.vcd"), ContainsSubstring("is read CLR = 0x60 $end"));
}

}  // namespace
}  // namespace bqemu
