#include "bqemu/capture.hpp"

#include <fmt/format.h>

#include "bqemu/host.hpp"
#include "bqemu/script.hpp"
#include "bqemu/waveform.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace bqemu {
namespace {

using namespace std::chrono_literals;
using Levels = std::vector<Level>;
using Lines = std::vector<std::string>;

Levels levels_in(const CaptureSource& source) {
  Levels levels;
  read_capture(source, [&](const Level& level) { levels.push_back(level); });
  return levels;
}

Levels levels_of(const std::string& text, const std::string& channel = "",
                 std::optional<std::int64_t> sample_hz = {}) {
  const test::ScratchDir folder;
  return levels_in({folder.write("capture.txt", text), channel, sample_hz});
}

const std::string kVcdHead = "$timescale 1us $end\n$var wire 1 ! a $end\n$enddefinitions $end\n";

TEST_CASE("One waveform reads the same in every format") {
  const std::string text = GENERATE(values<std::string>({
      kVcdHead + "#0 1!\n#2 0!\n#5 1!\n#6\n",
      kVcdHead + "$dumpvars z! $end #2 0! 1! b0 ! $comment #4 1! $end #5 H!",
      ("$timescale\n 100 ps\n$end $scope module top $end $var wire 8 # bus [7:0] $end "
       "$var real 1 r v $end $var reg 1 $ clk $end $var wire 1 \"\" HDQ $end $upscope $end "
       "$enddefinitions $end #0 1\"\" 0$ b101 # r0.5 r #20000 0\"\" 1$ #50000 1\"\""),
      "Time [s],Channel 0,Channel 1\n0.000000000,0,1\n0.000002000,0,0\n0.000003,0,X\n5e-6,0,1\n",
      "Time[s], Channel 0\r\n0.000000000000000, 1\r\n0.000002000000000, 0\r\n0.000005, 1\r\n",
      ("Time [s],DQ\n2024-02-29T23:59:59.999997000+00:00,1\n2024-02-29T23:59:59.999999000+00:00,0\n"
       "2024-03-01T00:00:00.000002000+00:00,1\n"),
      "Time [us],dq\n-,-\n0,1\n2,0\n5,1\n",
      "Time (msec),dq\n0,1\n0.002,0\n0.005,1\n",
      "dq,Time [us]\n1,0\n0,2\n1,5\n",
      "nr,time,ch1\n0,0,1\n1,2e-6,0\n2,5e-6,1\n",
      "0.0,1\n2e-6,0\n5e-6,1\n",
      "Time [us],A,Note\n0,1,\n2,0,break\n5,1,\n",
      "Time,dq\nus,\n0,1\n2,0\n5,1\n",
      "Bench 3\n\"Time (ms)\";\"Volts\";\"Wire\"\n0;3,3;1\n\n0,002;0,1;0\n0,005;3,3;1\n",
      "; Channels (2/8): 0, 1\n; Samplerate: 1 MHz\nlogic,logic\n1,1\n1,1\n1,0\n1,0\n1,0\n1,1\n",
      "; Channels (2/8): 0, 1\n; Samplerate: 1 MHz\n0,1\n1,1\n1,1\n1,0\n1,0\n1,0\n1,1\n",
      "; Channels (1/8): OWR\n; Samplerate: 1 MHz\nmicroseconds,logic\n1,1\n3,0\n6,1\n",
      "; Channels (1/8): OWR\n; Samplerate: 24 MHz\nTime,OWR\n41,1\n2009,0\n4961,1\n",
      "; Channels (1/8): OWR\n; Samplerate: 24 MHz\nTime,OWR\n0,1\n2000,0\n5000,1\n",
  }));
  CAPTURE(text);
  CHECK(levels_of(text) == Levels{{0us, true}, {2us, false}, {5us, true}});
}

TEST_CASE("Samples without times take the given rate") {
  const Levels expected{{0us, true}, {4us, false}};
  CHECK(levels_of("1\n1\n0\n", "", 500'000) == expected);
  CHECK(levels_of("Sample, Channel 0\n0, 1\n2, 0\n", "", 500'000) == expected);
}

TEST_CASE("Times before the trigger stay negative") {
  CHECK(levels_of("Time [s],A\n-0.001,1\n0,0\n") == Levels{{-1ms, true}, {0ms, false}});
}

TEST_CASE("A channel is chosen by its name or its number or its path") {
  const std::string csv = "Time [s],Channel 0,Channel 1\n0,1,1\n1,0,1\n2,0,0\n";
  CHECK(levels_of(csv, "channel 0").back().time == 1s);
  CHECK(levels_of(csv, "1").back().time == 2s);
  const std::string vcd =
      "$timescale 1s $end $scope module a $end $var wire 1 ! dq $end $upscope $end "
      "$scope module b $end $var wire 1 ? dq $end $upscope $end $enddefinitions $end "
      "#0 1! 1? #1 0! #2 0?";
  CHECK(levels_of(vcd, "b.dq").back().time == 2s);
  CHECK_THROWS_WITH(levels_of(vcd, "dq"), ContainsSubstring("'a.dq' or 'b.dq'"));
  CHECK_THROWS_WITH(levels_of(csv, "7"), ContainsSubstring("'Channel 0' or 'Channel 1'"));
}

TEST_CASE("A bit of a vector is chosen by its index in any range") {
  const auto [declared, channel] = GENERATE(table<std::string, std::string>({
      {"bus [7:0]", "bus[3]"},
      {"bus", "top.bus[3]"},
      {"bus[11:4]", "bus[7]"},
      {"bus [0:7]", "bus[4]"},
      {"bus [3:-4]", "bus[-1]"},
      {"bus[2] [7:0]", "bus[2][3]"},
  }));
  const std::string vcd =
      "$timescale 1us $end $scope module top $end $var wire 8 ! " + declared +
      " $end $enddefinitions $end #0 b1000 ! #1 b1111 ! #2 b111 ! #3 b11110111 ! #5 bz0 !";
  CHECK(levels_of(vcd, channel) == Levels{{0us, true}, {2us, false}, {5us, true}});
  CHECK_THROWS_WITH(levels_of(vcd, "bus[12]"), ContainsSubstring("no one-bit channel"));
}

TEST_CASE("An X is passed on once the wire has had a level") {
  CHECK(levels_of(kVcdHead + "#0 x! #1 1! #2 x! #3 1! #4 0! #5 x! #6 1!") ==
        Levels{{1us, true},
               {2us, true, {}, true},
               {3us, true},
               {4us, false},
               {5us, false, {}, true},
               {6us, true}});
}

TEST_CASE("A pulse that is cut at either end of a pause in the dump is left out") {
  CHECK(
      levels_of(
          kVcdHead +
          "#0 1! #2 0! #3 1! #4 0! #5 $dumpoff x! $end #90 $dumpon 0! $end #91 1! #92 0! #93 1!") ==
      Levels{{0us, true}, {2us, false}, {3us, true}, {92us, false}, {93us, true}});
}

TEST_CASE("A bad capture is refused with its line and the cause") {
  const auto [text, line, cause] = GENERATE(table<std::string, int, std::string>({
      {"", 0, "empty"},
      {"Dear reader\n", 1, "neither a VCD nor a CSV"},
      {"$var wire 1 ! a $end\n$enddefinitions $end\n", 2, "no $timescale"},
      {"$timescale 1 week $end\n", 1, "not a time scale"},
      {"$timescale 1us $end\n$var wire 1", 2, "$end is due"},
      {"$timescale 1us $end\n$var wire 8 ! a $end $enddefinitions $end", 2, "no one-bit channel"},
      {kVcdHead, 3, "no samples"},
      {kVcdHead + "#0 x!", 4, "never 0 or 1"},
      {kVcdHead + "#5 1!\n#4 0!", 5, "backwards"},
      {kVcdHead + "#0 1?", 4, "no $var has the code '?'"},
      {kVcdHead + "#1e3", 4, "not a time"},
      {kVcdHead + "#18446744073709551615", 4, "at most 400d"},
      {"Time [s],A,B\n0,1,1\n1,0,1\n2,0,0\n", 4, "--channel"},
      {"Time [s],A,B\n0,1,1\n1,1,1\n", 3, "no channel ever changes"},
      {"Time [s],A\n0,1\n1,2\n", 3, "not 0 or 1"},
      {"Time [s],A\n0,1\n1\n", 3, "not 0 or 1"},
      {"Time [s],A\n0,1\nnan,0\n", 3, "not a time"},
      {"Time [weeks],A\n0,1\n", 2, "unit"},
      {"logic\n1\n", 2, "--sample-rate"},
      {"Time [s],dq\nn/a,1\n0.1,0\n", 2, "is not a time"},
      {"Time [s],CH1\nn/a,3.3\n0.1,0.2\n", 3, "'n/a' in the row above is not a time"},
      {"X,CH1\nn/a,3.3\n0.1,0.2\n", 3, "'n/a' in the row above is not a time"},
      {"X,dq\n0,1\n1,0\n", 2, "--sample-rate"},
  }));
  CAPTURE(text);
  try {
    levels_of(text);
    FAIL("it was read");
  } catch (const InputError& error) {
    CHECK(error.where().file.ends_with("capture.txt"));
    CHECK(error.where().line == static_cast<std::size_t>(line));
    CHECK_THAT(error.cause(), ContainsSubstring(cause));
  }
}

struct Checked : CaptureCheck {
  Lines texts;
};

Checked check_against(const std::filesystem::path& path, const std::string& setup) {
  const Script script = Script::parse(setup);
  Bench bench(script.chips());
  script.run(bench);
  Lines texts;
  const CaptureCheck check = check_capture({path}, *script.chips().front().type, &bench,
                                           [&](const Transfer& one) { texts.push_back(one.text); });
  return {check, texts};
}

// A script's run as a VCD, which shows the wire but not who drives it.
std::filesystem::path record(const test::ScratchDir& folder, const std::string& text) {
  const Script script = Script::parse(text);
  Bench bench(script.chips());
  Waveform waveform(bench, folder / "run.vcd", script.chips());
  script.run(bench);
  waveform.close();
  return folder / "run.vcd";
}

std::filesystem::path write_csv(const test::ScratchDir& folder, std::span<const Level> levels) {
  std::string csv = "Time [ns],dq\n";
  for (const Level& level : levels) csv += fmt::format("{},{:d}\n", level.time.count(), level.high);
  return folder.write("cut.csv", csv);
}

TEST_CASE("An HDQ capture is decoded and matches a chip that answers later") {
  const test::ScratchDir folder;
  const auto path =
      record(folder, "chip bq2019 response=190us\nhost fast\nwrite 5 0xA7\nread 5\nread CLR");
  const Checked checked = check_against(path, "chip bq2019 response=450us");
  CHECK(checked.texts == Lines{"write 0x05 0xA7", "read 0x05 = 0xA7", "read CLR = 0x60"});
  CHECK(checked.warnings.empty());
  CHECK(!checked.difference);
  CHECK(checked.matching_bits == 16);
}

TEST_CASE("The first differing HDQ bit is reported") {
  const test::ScratchDir folder;
  const auto path = record(folder, "chip bq2019\nread CLR\nread TMPL\npower off\nread CLR");
  // 298 K and 302 K are 0x12A and 0x12E.
  const Checked warmer = check_against(path, "chip bq2019\nset temp 29C");
  REQUIRE(warmer.difference);
  CHECK_THAT(to_string(*warmer.difference),
             ContainsSubstring("transfer 2, bit 2 of TMPL: the capture has 0, the RTL 1"));
  CHECK(warmer.matching_bits == 10);
  CHECK(check_against(path, "chip bq2019").difference.value().recorded == "no answer");
  CHECK(check_against(path, "chip bq2019\npower off").difference.value().simulated == "no answer");
}

TEST_CASE("An SDQ capture of any host matches the chip that made it") {
  for (const HostProfile& host : host_profiles(Bus::Sdq)) {
    CAPTURE(host.name);
    const test::ScratchDir folder;
    const auto path =
        record(folder, fmt::format("chip bq2023\nhost {}\nwrite 0x1F 0x12\nread 0x1F", host.name));
    const Checked checked = check_against(path, "chip bq2023");
    CHECK(checked.texts ==
          Lines{"reset, skip ROM, write 0x001F 12", "reset, skip ROM, read 0x001F = 12"});
    CHECK(!checked.difference);
    CHECK(checked.matching_bits == 2 + 5 * 8);
    CHECK(check_against(path, "chip bq2023\npower off").difference.value().position ==
          "the presence pulse");
  }
}

TEST_CASE("A capture may start at any edge without a false warning") {
  const auto [script, last] = GENERATE(table<std::string, std::string>({
      {"chip bq2019\nread MODE\nread CLR", "read CLR = 0x60"},
      {"chip bq2023\nreset\nsend CC 99\nrecv 1\nwrite 0xE0 1", "reset, skip ROM, write 0x00E0 01"},
  }));
  const test::ScratchDir folder;
  const Levels levels = levels_in({record(folder, script)});
  const ChipType& type = *Script::parse(script).chips().front().type;
  for (std::size_t cut = 0; cut < 34; ++cut) {
    CAPTURE(script, cut);
    std::string text;
    const CaptureCheck check =
        check_capture({write_csv(folder, std::span(levels).subspan(cut))}, type, nullptr,
                      [&](const Transfer& one) { text = one.text; });
    CHECK(check.warnings.empty());
    CHECK(text == last);
  }
}

TEST_CASE("An HDQ capture without breaks is counted back from its first pause") {
  const test::ScratchDir folder;
  const Levels levels =
      levels_in({record(folder, "chip bq2019\nhost omap\nread 0\nread CLR\nwait 2ms\nread MODE")});
  // Leaves out the break and five bits.
  const auto path = write_csv(folder, std::span(levels).subspan(11));
  const Checked checked = check_against(path, "chip bq2019");
  CHECK(checked.texts == Lines{"11 bits out of step", "read CLR = 0x60", "read MODE = 0x0E"});
  CHECK(checked.matching_bits == 16);
}

void check_recorded_search(const std::string& name) {
  const auto path = test::data_file("captures/" + name);
  if (!path) return;
  const std::string first = "chip bq2023 id=289BCFC8000000\n";
  const Checked right = check_against(*path, first + "chip bq2023 id=42A8A603000000");
  CHECK(right.texts ==
        Lines{"reset, search ROM 289BCFC80000003F", "reset, search ROM 42A8A60300000067"});
  CHECK(!right.difference);
  CHECK(right.matching_bits == 2UL * (1 + 2 * 64));

  const Checked wrong = check_against(*path, first + "chip bq2023 id=42A8A703000000");
  REQUIRE(wrong.difference);
  CHECK(wrong.difference->transfer == 2);
  CHECK(wrong.difference->position == "ROM bit 16 in a search");
}

TEST_CASE("Two bq2023s match a real search bit for bit and a wrong ID does not") {
  check_recorded_search("search-two-devices.vcd");
}

TEST_CASE("The same search is read from its sigrok session") {
  check_recorded_search("search-two-devices.sr");
}

TEST_CASE("A real bounce is reported and is no bit") {
  const auto path = test::data_file("captures/edge-bounce.sr");
  if (!path) return;
  const Checked checked =
      check_against(*path, "chip bq2023 id=289BCFC8000000\nchip bq2023 id=42A8A603000000");
  CHECK(checked.texts.at(1) ==
        "reset, match ROM 289BCFC80000003F, unknown command 0xBE, then AC 01 4B 46 7F FF 04 10 86");
  // The host polls with 96 slots, and 28 of them bounce.
  CHECK(checked.texts.at(3).ends_with("0x44, then FF FF FF FF FF FF FF FF FF FF FF FF"));
  CHECK(std::ranges::count(checked.warnings, "glitch", &Warning::parameter) == 1);
  // The recorded thermometer answers a command that a bq2023 does not have.
  CHECK(checked.difference.value().transfer == 2);
}

TEST_CASE("The short zeros of a Bus Pirate are reported in a capture that starts in a reset") {
  const auto path = test::data_file("captures/bus-pirate.sr");
  if (!path) return;
  const Checked checked = check_against(*path, "chip bq2023");
  CHECK(checked.texts.at(0) == "reset, read ROM 334AA4740200002C");
  CHECK(checked.warnings.at(0).parameter == "t(LOW0)");
  CHECK(checked.warnings.at(0).timing.value().worst == 52us);
}

}  // namespace
}  // namespace bqemu
