#include <random>

#include "sim/real/adapter.hpp"
#include "support/files.hpp"
#include "support/rig.hpp"

namespace bqemu::test {
namespace {

// The least that lets the script run on a port.
std::string needs(const std::string& text) {
  const Script script = Script::parse(text);
  for (const auto& [name, rights] : {std::pair<const char*, PortRights>{"nothing", {}},
                                     {"a board", {.board = true}},
                                     {"writes", {.writes = true}},
                                     {"locks", {.writes = true, .locks = true}}}) {
    if (error_of([&, &given = rights] { script.check_for_port(given); }) == "no error") return name;
  }
  return "the simulator";
}

TEST_CASE("each statement on a port needs what it could do") {
  const std::string hdq = "chip bq2019 rsense=20mOhm name=A\n", sdq = "chip bq2023\n";
  for (const auto& [script, need] : std::initializer_list<std::pair<std::string, std::string>>{
           {hdq + "host uart\nread DCR\nwait 1s\nbreak\nsend 63\nrecv = 60\nsend 64", "nothing"},
           {hdq + "sendbits 1111111\nbreak\nsend 7F", "nothing"},
           {hdq + "repeat 0\nwrite CLR 1\nend", "nothing"},
           {hdq + "write 0 1", "writes"},
           {hdq + "send E3 01", "writes"},
           {hdq + "sendbits 0\nsend 40", "writes"},
           {hdq + "repeat 3\nsendbits 010\nend", "writes"},
           {hdq + "set current -1A over=1s\nrest for 1s\npower off\npin STAT", "a board"},
           {hdq + "pin DISREG", "the simulator"},
           {hdq + "host fast", "the simulator"},
           {hdq + "low 40us", "the simulator"},
           {hdq + "peek DCR", "the simulator"},
           {hdq + "preset DCR 1", "the simulator"},
           {hdq + "fault absent", "the simulator"},
           {hdq + "remove A", "the simulator"},
           {sdq + "search\nread DCR\nreset\nsend CC F0 00 00\nsend 0F 01 01 00", "nothing"},
           {sdq + "reset\nsend 55 0F 01 01 00 00 00 00 00 99\nrecv 1", "nothing"},
           {sdq + "reset\nsend CC 40 00 00", "writes"},
           {sdq + "reset\nsend CC 77", "writes"},
           {sdq + "write FED 0xFF\nwrite CLR 0\nwrite 0x01 0", "writes"},
           {sdq + "send CC 0F 00 00\nrepeat 224\nsend 00\nrecv 1\nsend 5A\nrecv 1\nend", "writes"},
           {sdq + "write 0x101 0xFE", "locks"},
           {sdq + "reset\nsend CC 0F 01 01 FE", "locks"},
           {sdq + "reset\nsend 33\nrecv 8\nsend 0F 01 01 FE", "locks"},
           {sdq + "reset\nsend F0\nrecvbits 192\nsend 0F 01 01 FE", "locks"},
           {sdq + "search\nsend 0F 01\nsendbits 1\nsendbits 0000000\nsend FE", "locks"},
           {sdq + "reset\nsend CC 0F 01 02 FE", "locks"},
           {sdq + "write 0xFE 0\nrepeat 3\nsend 00\nrecv 2\nend", "locks"},
           {sdq + "read CLR\nrepeat 2\nsend 01 01 FE\nreset\nsend CC 0F\nend", "locks"}}) {
    CAPTURE(script);
    CHECK(needs(script) == need);
  }
}

TEST_CASE("no raw script does more to the RTL than it was let") {
  const std::vector<std::string> pieces{"reset",
                                        "send CC",
                                        "send 0F",
                                        "send 01 01",
                                        "send FE\nrecv 1\nsend 5A\nwait 1ms",
                                        "send FF 00",
                                        "send 00\nrecv 2",
                                        "search",
                                        "read CLR",
                                        "sendbits 1",
                                        "reset\nsend CC 0F",
                                        "send 0F 01 01",
                                        "reset\nsend CC 0F 01 01"};
  std::mt19937 random(random_seed());
  int locked = 0;
  for (int round = 0; round < 300; ++round) {
    std::string text = "chip bq2023\nreset\n";
    for (int i = 0; i < 6; ++i) text += pieces[random() % pieces.size()] + "\n";
    const Script script = Script::parse(text);
    Bench bench(script.chips());
    const auto memory = [&] { return std::pair(bench.chip().flash(), bench.chip().state().ram); };
    const auto before = memory();
    script.run(bench);
    CAPTURE(text);
    if (memory() == before) continue;
    REQUIRE(needs(text) != "nothing");
    if (bench.chip().flash().back() == 0xFF) continue;
    ++locked;
    REQUIRE(needs(text) == "locks");
  }
  CHECK(locked > 0);
}

TEST_CASE("on a real wire a script stops at a failed transfer") {
  Desk desk{ChipConfig(bq2019_type())};
  desk.open();
  int sent = 0;
  desk.adapter.outward = [&](std::uint8_t byte) {
    return ++sent == 3 ? std::nullopt : std::optional(byte);
  };
  const Script script = Script::parse("chip bq2019\nsend 85\nsend 80 00\nread CLR = 0x60");
  const Bytes ram = desk.bench.chip().state().ram;
  Bench stand_in(script.chips());
  ScriptResult result;
  script.run(*desk.host, stand_in, [] {}, {}, result);
  CHECK(result.stopped_early);
  CHECK(result.checks == 1);
  CHECK(desk.bench.chip().state().ram == ram);
}

}  // namespace
}  // namespace bqemu::test
