// The script language: what each statement does, and what is refused before anything runs.

#include <fmt/format.h>

#include "bqemu/simulation.hpp"
#include "support/files.hpp"
#include "support/rig.hpp"

namespace bqemu::test {
namespace {

std::string refusal_of(const std::string& text) {
  try {
    Script::parse(text, "s.bq");
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

std::string repeated(const std::string& text, int times) {
  std::string all;
  for (int i = 0; i < times; ++i) all += text;
  return all;
}

TEST_CASE("the golden scripts and the examples pass") {
  int scripts = 0;
  for (const char* folder : {"tests/rtl/golden_scripts", "sim/examples"}) {
    for (const auto& entry : std::filesystem::directory_iterator(source_file(folder))) {
      if (entry.path().extension() != ".bq") continue;
      CHECK(failures_of(Script::load(entry.path())).empty());
      ++scripts;
    }
  }
  CHECK(scripts >= 8);
}

TEST_CASE("a bad statement is refused with its line and cause") {
  const auto [chip, statement, cause] = GENERATE(table<const char*, const char*, const char*>({
      {"bq2019", "fetch DCR", "unknown statement 'fetch'"},
      {"bq2019", "read NAC", "unknown register 'NAC'"},
      {"bq2019", "read 0x80", "0x80"},
      {"bq2019", "read DCR = 65536", "65536"},
      {"bq2019", "read DCR = 1 2", "unexpected '2'"},
      {"bq2019", "write CLR", "missing"},
      {"bq2019", "write CLR 256", "256"},
      {"bq2019", "wait 10", "unit"},
      {"bq2019", "wait -1s", "-1s"},
      {"bq2019", "wait 1e9d", "1e9d"},
      {"bq2019", "set sense 5", "unit"},
      {"bq2019", "set temp 300C", "out of range"},
      {"bq2019", "set sense 1mV period=1ms", "both period= and duty="},
      {"bq2019", "set sense 1mV period=1ms duty=101%", "101%"},
      {"bq2019", "set sense 1mV period=999ns duty=5%", "out of range"},
      {"bq2019", "set sense 1mV period=1ms duty=5% over=1s", "not both"},
      {"bq2019", "set sense 1mV over=1s over=2s", "given twice"},
      {"bq2019", "set sense 1mV perod=1s", "did you mean"},
      {"bq2019", "set current 1A", "rsense="},
      {"bq2019", "play nowhere.csv rsense=1mOhm", "nowhere.csv"},
      {"bq2019", "read DCR > 1 +- 2", "unexpected"},
      {"bq2019", "preset TEMP 1", "TEMP"},
      {"bq2019", "preset DCR 65536", "65536"},
      {"bq2019", "fault stretch 0us", "0"},
      {"bq2023", "chip bq2023 corner=hot", "fast"},
      {"bq2023", "chip bq2023 gain=11%", "-10% to +10%"},
      {"bq2019", "set pdet 0", "not an input of the bq2019"},
      {"bq2019", "reset", "'reset' is for SDQ"},
      {"bq2019", "search", "'search' is for SDQ"},
      {"bq2019", "power off backup", "no RBI pin"},
      {"bq2019", "pin LED1 = 0", "not a pin"},
      {"bq2019", "send 1FF", "1FF"},
      {"bq2019", "sendbits 012", "bits 0 and 1"},
      {"bq2019", "host ds2480b", "unknown HDQ host profile"},
      {"bq2019", "host one=0us", "out of range"},
      {"bq2019", "chip bq2019", "alone on its wire"},
      {"bq2019", "chip bq2016 name=B inserted=no", "the same kind of chip"},
      {"bq2019", "cell liion 1Ah ocv=nowhere.csv", "nowhere.csv"},
      {"bq2019", "cell liion 1Ah tau=0s", "use 1ms to"},
      {"bq2019", "peek voltage_v > 4.1V", "without a unit"},
      {"bq2019", "repeat 2", "has no 'end'"},
      {"bq2019", "end", "has no 'repeat'"},
      {"bq2019", "fault gremlin", "unknown fault"},
      {"bq2019", "fault timebase 11%", "-10% to +10%"},
      {"bq2019", "fault timebase 3", "-10% to +10%"},
      {"bq2019", "fault carry SCR", "not a counter"},
      {"bq2023", "break", "'break' is for HDQ"},
      {"bq2023", "recv = none", "is for HDQ"},
      {"bq2023", "select 0901", "7 bytes"},
      {"bq2023", "chip bq2023 id=289BCFC800000000", "wrong CRC"},
      {"bq2023", "chip bq2023 response=300us", "no key"},
      {"bq2023", "chip bq2023 offset=4mV", "out of range"},
      {"bq2023", "fault erratum", "no flash-read erratum"},
      {"bq2016", "fault power-cut 0us", "has no flash"},
  }));
  CAPTURE(statement);
  const std::string error = refusal_of(fmt::format("chip {}\n# a comment\n{}\n", chip, statement));
  CHECK_THAT(error, ContainsSubstring("s.bq:3: "));
  CHECK_THAT(error, ContainsSubstring(cause));
}

TEST_CASE("a script past a limit is refused") {
  CHECK_THAT(refusal_of(""), ContainsSubstring("no 'chip' statement"));
  CHECK_THAT(refusal_of("chip bq2019\nrepeat 500\nwait 1d\nend"),
             ContainsSubstring("s.bq:3: the script is too long"));
  CHECK_THAT(refusal_of("chip bq2019\nrepeat 9999\nrepeat 9999\nset sense 0V\nend\nend"),
             ContainsSubstring("too long"));
  CHECK_THAT(refusal_of("chip bq2019\n" + repeated("repeat 1\n", 33)),
             ContainsSubstring("32 deep"));
  CHECK_THAT(refusal_of(repeated("chip bq2023\n", 257)), ContainsSubstring("256 chips"));
}

TEST_CASE("a sense voltage beyond the chip's range is a warning") {
  const Script script = Script::parse("chip bq2019\nset sense 100mV\nset sense -0.2V", "s.bq");
  REQUIRE(script.warnings().size() == 1);
  CHECK_THAT(script.warnings()[0], ContainsSubstring("s.bq:3: warning"));
  CHECK_THAT(script.warnings()[0], ContainsSubstring("saturates at -100mV"));
}

TEST_CASE("each kind of expectation can fail and says where and when and how") {
  const auto [chip, statement, message] = GENERATE(table<const char*, const char*, const char*>({
      {"bq2019", "read TEMP = 297", "expected 297 (0x0129), got 298 (0x012A)"},
      {"bq2019", "read TEMP = 295 +- 2", "+- 2, got 298"},
      {"bq2019", "read TEMP = 302 +- 1%", "+- 3, got 298"},
      {"bq2019", "read TEMP > 298", "> 298"},
      {"bq2019", "read TEMP < 298", "< 298"},
      {"bq2019", "read TEMP >= 299", ">= 299"},
      {"bq2019", "read TEMP <= 297", "<= 297"},
      {"bq2019", "read TEMP != 298", "!= 298"},
      {"bq2019", "read CLR = 0 mask 0x20", "mask 0x20, got 96"},
      {"bq2019", "pin STAT = 0", "expected 0, got 1"},
      {"bq2019", "send 63\nrecv = 61", "expected 61, got 60"},
      {"bq2019", "send 63\nrecv = none", "expected none, got a pulse"},
      {"bq2019", "recv = 00", "no answer"},
      {"bq2023", "reset = absent", "expected absent, got present"},
      {"bq2023", "search = 289BCFC80000003F", "got 09010000000000FB"},
      {"bq2023", "recvbits = 10", "expected 10, got 11"},
      {"bq2023", "select 289BCFC8000000\nread CLR", "wrong CRC"},
  }));
  const std::string failures =
      failures_of(Script::parse(fmt::format("chip {}\nwait 2s\n{}", chip, statement), "s.bq"));
  CHECK(failures.starts_with("s.bq:"));
  CHECK_THAT(failures, ContainsSubstring(": at 2"));
  CHECK_THAT(failures, ContainsSubstring(message));
}

TEST_CASE("comparisons hold up to their limit and quantities are taken as people type them") {
  check_script(R"(chip bq2016 vpfc=5 offset = 0 uV
    set sense -20 mV
    wait 1min30s
    read VSR = -20
    read VSR>-21
    read VSR < -19
    read VSR >= -20
    read VSR <= -20
    read VSR != 20
    read VSR = -22 +- 10%
    peek DCR = 0x0A +- 10.5%
    read DCR = 10 +- 1)");
}

TEST_CASE("letter case and spacing and comments are free and loops nest") {
  check_script(
      "\xEF\xBB\xBF"
      "CHIP BQ2019 Offset = 0UV\r\n\tSet Sense -24.42MV # out\r\n"
      "repeat 2\nrepeat 0x5\nWAIT 4.5S\nend\nrepeat 0\nwait 1h\nend\nEND\n"
      "read dcr=100+-0\nread 99 = 0X60 MASK 0xf0");
}

TEST_CASE("a flash image is loaded and saved and left alone when nothing changed") {
  const ScratchDir folder;
  const std::string by_hand = "// mine\n@20 12 /* and */ 3_4\n";
  const auto image = folder.write("part.hex", by_hand);
  const auto run_with_image = [&](const std::string& statements) {
    const Script script =
        Script::load(folder.write("s.bq", "chip bq2019 flash=part.hex\n" + statements));
    Bench bench(script.chips());
    CHECK(script.run(bench).passed());
    script.save_flash(bench);
  };
  run_with_image("read 0x21 = 0x34\nread 0x22 = 0xFF");
  CHECK(read_file(image) == by_hand);
  run_with_image("write FPA 0x5F\nwrite FPD 0x77\nwrite FCMD 0x0F");
  run_with_image("read 0x20 = 0x12\nread 0x5F = 0x77");
  CHECK(std::distance(std::filesystem::directory_iterator(folder.path()), {}) == 2);
}

TEST_CASE("saving flash never undoes what another has written") {
  const ScratchDir folder;
  const auto image = folder.write("part.hex", "@20 12");
  const Script script = Script::load(folder.write("a.bq", "chip bq2023 flash=part.hex"));
  const std::vector<ChipConfig> chips = script.chips();
  Bench idle(chips), first(chips), second(chips);
  script.followed_by("write 0x21 0x34").run(first);
  script.followed_by("write 0x22 0x56").run(second);

  script.save_flash(first);
  script.save_flash(first);
  script.save_flash(idle);
  CHECK_THROWS_WITH(script.save_flash(second), ContainsSubstring("part.conflict-1.hex"));
  CHECK_THAT(read_file(image), ContainsSubstring("@20 12 34 FF"));
  CHECK_THAT(read_file(folder / "part.conflict-1.hex"), ContainsSubstring("@20 12 FF 56"));
}

TEST_CASE("a response time that is given holds at any corner, even the typical one") {
  const auto first_answer_after = [](const std::string& keys) {
    const Script script = Script::parse("chip bq2019 " + keys).at_corner(Corner::Fast);
    Bench bench(script.chips());
    script.followed_by("sendbits 1100011").run(bench);
    const Duration fall = bench.now();
    bench.drive(HostDrive::Low);
    bench.wait(120us);
    bench.drive(HostDrive::Released);
    REQUIRE(bench.wait_for_line(false, 1ms));
    return (bench.now() - fall) / 1us;
  };
  CHECK_BETWEEN(first_answer_after(""), 190, 192);
  CHECK_BETWEEN(first_answer_after("response=300us"), 300, 302);
}

TEST_CASE("a log needs no divider where a cell drives SB") {
  const ScratchDir folder;
  folder.write("a.csv", "Time (s),Current (A),Voltage (V)\n0,-1,3.9\n60,-1,3.7\n");
  const auto warnings = [&](const std::string& cell) {
    const std::string text = "chip bq2016 rsense=10mOhm\n" + cell + "\nplay a.csv";
    return Script::load(folder.write("a.bq", text)).warnings().size();
  };
  CHECK(warnings("") == 1);
  CHECK(warnings("cell nicd 1Ah") == 0);
}

TEST_CASE("no pack file takes the place of a waveform or a flash image") {
  const ScratchDir folder;
  const std::string name = (folder / "a.bq").string();
  const auto refused = ContainsSubstring("another file in use");
  Simulation saved_first(Script::parse("chip bq2019\nsave a.vcd", name));
  saved_first.run();
  CHECK_THROWS_WITH(saved_first.record(folder / "a.vcd"), refused);
  saved_first.record(folder / "b.vcd");
  CHECK_THROWS_WITH(saved_first.run("save b.vcd", name), refused);
  CHECK_THROWS_WITH(Script::parse("chip bq2019 flash=a.hex\nsave a.hex", name), refused);
}

TEST_CASE("power on nowait restores the supply and takes no time") {
  const Script script = Script::parse("chip bq2019\npower off\nwait 1ms\npower on nowait");
  Bench bench(script.chips());
  script.run(bench);
  CHECK(bench.environment().supply == Supply::On);
  CHECK(bench.now() == std::chrono::microseconds{1001});  // power off takes 1 us
}

TEST_CASE("a flash image of format 1 opens whole") {
  const ScratchDir folder;
  const std::string text =
      "// bqemu flash image, format 1\n"
      "@00 00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F\n@10 FE\n";
  const FlashImage bytes{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 0xFE};
  CHECK(load_flash_image(folder.write("old.hex", text), 17) == bytes);
  save_flash_image(folder / "new.hex", bytes);
  CHECK(read_file(folder / "new.hex") == text);
  CHECK(load_flash_image(folder / "missing.hex", 3) == FlashImage(3, 0xFF));
}

TEST_CASE("a bad flash image is refused with its line and cause") {
  const auto [text, cause] =
      GENERATE(table<const char*, const char*>({{"00\nZZ", "not a hex byte"},
                                                {"00\n100", "does not fit"},
                                                {"00\n@80 00", "past the end"},
                                                {"00\n/* open", "never closed"}}));
  const ScratchDir folder;
  const auto path = folder.write("bad.hex", text);
  CHECK_THROWS_WITH(load_flash_image(path, 128),
                    ContainsSubstring("bad.hex:2: ") && ContainsSubstring(cause));
}

}  // namespace
}  // namespace bqemu::test
