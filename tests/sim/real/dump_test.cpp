#include <algorithm>

#include "bqemu/monitor.hpp"
#include "bqemu/pack_file.hpp"
#include "sim/real/adapter.hpp"
#include "sim/real/altered_part.hpp"
#include "support/files.hpp"
#include "support/rig.hpp"

namespace bqemu::test {
namespace {

Dump dump_after(const std::string& text, const Quirk& quirk = {}) {
  const Script script = Script::parse(text);
  const ChipType& type = *script.chips().front().type;
  Bench bench(script.chips());
  REQUIRE(script.run(bench).passed());
  Monitor monitor(bench, type);
  monitor.on_transfer([](const Transfer& transfer) {
    if (transfer.kind == Transfer::Kind::Write || transfer.kind == Transfer::Kind::Erase)
      FAIL(transfer.text);
  });
  const std::unique_ptr<Host> host = altered_host(type.bus, bench, quirk);
  return dump_part(find_parts(type, *host).front(), milliohms(20));
}

template <typename Value>
Value fact_of(const Dump& dump, const std::string& name) {
  const auto found = std::ranges::find(dump.facts, name, &PackFact::name);
  REQUIRE(found != dump.facts.end());
  return std::get<Value>(found->value);
}

void check_clone(const Dump& dump, const std::string& checks) {
  const ScratchDir folder;
  save_pack(folder / "pack.json", dump.pack);
  check_script("chip " + std::string(dump.pack.type->name) +
               " load=" + (folder / "pack.json").string() + "\n" + checks);
}

TEST_CASE("a bq2019's dump makes a clone with its ID, flash, RAM and saved calibration") {
  const Dump dump = dump_after(
      "chip bq2019 id=A1B2C3D4E5F60718 offset=-100uV rsense=20mOhm\nset temp 31C\n"
      "write FPA 0x5F\nwrite FPD 0x42\nwrite FCMD 0x0F\nwrite 0x03 0x77\n"
      "write CAL 0x40\nwait 10min\nwrite CLR 0x3F\nset offset 0V\nset current -1A\nwait 30min\n"
      "set current 0A");
  CHECK(std::abs(fact_of<double>(dump, "discharged") - 500) < 0.4);
  CHECK(std::abs(fact_of<double>(dump, "discharge_time") - 0.5) < 0.002);
  CHECK(std::abs(fact_of<double>(dump, "measured_offset") + 100) < 0.1);
  CHECK(fact_of<std::string>(dump, "power_on_flag") == "clear");
  check_clone(dump,
              "read IDROM = 0x1807F6E5D4C3B2A1\nread 0x5F = 0x42\nread TEMP = 304\n"
              "read DCR = 3276 +- 2\nread CLR = 0x20\npower off\npower on\nread 0x03 = 0x77\n"
              "read CAL = 0 mask 0xF0\nread OFFCT = 11253 +- 2");  // 3.0525 uVh / 100 uV, in ticks
}

TEST_CASE("a bq2023's dump has its locks, and counts the hours past a rollover") {
  const Dump dump = dump_after(
      "chip bq2023 id=09A1B2C3D4E5F6\nset temp 20.25C\nwrite 0xDF 0x42\nwrite 0xFF 0x77\n"
      "write FED 0xFA\npreset CTC 0xFFFF\nset sense 10mV\nwait 15min 2s\nset sense 0V");
  CHECK(fact_of<std::string>(dump, "locked_pages") == "0 2");
  CHECK(fact_of<double>(dump, "charge_time") == 16.25);
  CHECK(fact_of<double>(dump, "temperature") == 20.25);
  check_clone(dump,
              "search = 09A1B2C3D4E5F6\nread 0xDF = 0x42\nread 0xFF = 0x77\nread FED = 0xFA\n"
              "read MODE = 0x6E\nread CTC = 4");
}

TEST_CASE("a bq2016's dump has its pins' levels and its capacities") {
  for (const auto& [keys, vpfc, prog] :
       {std::tuple{"vpfc=16 prog=6", 16, 6}, {"vpfc=1 prog=1", 1, 1}}) {
    const Dump dump = dump_after(std::string("chip bq2016 ") + keys);
    CHECK(std::pair(dump.pack.vpfc, dump.pack.prog) == std::pair(vpfc, prog));
  }
  const Dump dump = dump_after("chip bq2016 vpfc=3 prog=2\nwrite LMD 120\nwrite NAC 30");
  CHECK(fact_of<double>(dump, "learned_capacity") == 300);  // 120 steps of 0.05 mVh at 20 mOhm
  CHECK(fact_of<double>(dump, "state_of_charge") == 25);
  check_clone(dump, "read NAC = 30\nread LMD = 120\nread PFC = 162");
}

TEST_CASE("a dump reads until two readings agree") {
  const std::string programmed = "chip bq2019\nwrite FPA 0x20\nwrite FPD 0x42\nwrite FCMD 0x0F\n";
  CHECK(dump_after(programmed + "fault erratum once").pack.flash[0x20] == 0x42);
  const Dump stuck = dump_after(programmed + "fault erratum sticky");
  CHECK(std::ranges::any_of(stuck.unseen,
                            [](const auto& text) { return mentions(text, "erratum"); }));

  const auto restless = [](std::uint16_t address) {
    return Quirk{[address, count = std::uint8_t{0}](ByteRead& read) mutable {
      if (read.address == address) read.value = ++count;
    }};
  };
  CHECK(mentions(dump_after("chip bq2016", restless(0x03)).warnings.at(0), "NAC moved"));
  CHECK(mentions(error_of([&] { dump_after("chip bq2016", restless(0x0F)); }), "of PFC agree"));
  CHECK(mentions(error_of([&] { dump_after("chip bq2019", restless(0x79)); }), "memory agree"));
}

}  // namespace
}  // namespace bqemu::test
