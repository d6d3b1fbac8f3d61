#include <random>

#include "bqemu/pack_file.hpp"
#include "pack_script.hpp"

namespace bqemu::test {
namespace {

// Statements that leave the current at 0, since a pack file holds no load.
std::string random_life(const ChipType& type, std::mt19937& random) {
  const auto pick = [&](int least, int most) {
    return std::uniform_int_distribution(least, most)(random);
  };
  std::string text;
  for (int i = 0; i < 6; ++i) {
    const int seconds = pick(1, 900);
    switch (pick(0, 5)) {
      case 0: text += fmt::format("charge at {}mA for {}s\n", pick(1, 3000), seconds); break;
      case 1: text += fmt::format("discharge at {}mA for {}s\n", pick(1, 3000), seconds); break;
      case 2:
        text += fmt::format("set temp {}C\nrest for {}s\n", pick(-10, 65), 4 * seconds);
        break;
      case 3:
        text += fmt::format("write {} {}\n", type.bus == Bus::Sdq ? pick(0, 0xFF) : pick(0, 0x1F),
                            pick(0, 255));
        break;
      default:
        if (!type.has_counters()) {
          text += pick(0, 1) != 0 ? "charge at 2C for 1h or until 1.45V\n"
                                  : "discharge at 2C for 1h or until 0.85V\n";
        } else if (type.bus == Bus::Hdq) {
          text += fmt::format(
              "write {}\nwait 2ms\n",
              std::array{"FCMD 0xF7", "FCMD 0xF6", "CAL 0xC0", "FCMD 0x40", "MODE 0x42"}.at(
                  pick(0, 4)));
        } else {
          text += fmt::format("write MODE {}\n", pick(0, 255) & 0x4E);
        }
    }
  }
  return text + "wait 3s\n";
}

TEST_CASE("a run that is saved, loaded and continued ends within a count of one that was not") {
  const ChipType& type = *GENERATE(from_range(chip_types()));
  std::mt19937 random(random_seed() + GENERATE(range(0U, 6U)));
  const std::string before = random_life(type, random), after = random_life(type, random);
  INFO(type.name << "\n" << before << "save\n" << after);

  PackScript whole(
      fmt::format("chip {} rsense=5mOhm offset=-150uV gain=1%\ncell nicd 1500mAh soc=60% fade=1% "
                  "leak=1%\n{}save p.json",
                  type.name, before));
  PackScript continued(
      fmt::format("chip {} load={}\n{}", type.name, (whole.folder / "p.json").string(), after));
  whole.run(after);
  for (const Register& reg : type.registers) {
    const bool counts = reg.access == Access::Counter || reg.name == "NAC" || reg.name == "DCR" ||
                        reg.name == "OFFCT" || reg.name == "VSB" || reg.name == "VSR";
    const bool is_half = reg.name.size() > 3 &&
                         (reg.name.ends_with('L') || reg.name.ends_with('H')) && reg.name != "OCTL";
    CAPTURE(reg.name);
    if (!is_half)
      CHECK(continued.peek(reg.name) ==
            Approx(whole.peek(reg.name)).margin(counts ? 1 : 0).epsilon(0));
  }
  for (const std::string& name : Pack::peek_names()) {
    CAPTURE(name);
    if (name != "erases" || type.has_counters())
      CHECK(continued.peek(name) == Approx(whole.peek(name)).margin(1e-3));
  }
  CHECK(continued.simulation.bench().chip().flash() == whole.simulation.bench().chip().flash());
  CHECK(continued.simulation.bench().chip().state().ram ==
        whole.simulation.bench().chip().state().ram);
}

TEST_CASE("every value that a pack file names reaches the die, and comes back") {
  const ChipType& type = *GENERATE(from_range(chip_types()));
  std::mt19937 random(random_seed());
  Bench bench{ChipConfig(type)};
  ChipState state;
  for (const StateField& field : type.state_fields) {
    const Register shape{.bits = field.bits, .is_signed = field.is_signed()};
    if (field.kept()) state.values[field.name] |= shape.value_of(random()) << field.position;
  }
  if (state.values.contains("NAC"))
    state.values["NAC"] = std::min<std::int64_t>(state.values["NAC"], 254),
    state.values["LMD"] = 255;
  bench.pack().alter_chip([&](Model& chip) { chip.restore(state); });

  const ScratchDir folder;
  save_pack(folder / "p.json", bench.pack().snapshot());
  const ChipState loaded = load_pack(folder / "p.json", type).state->chip;
  for (const StateField& field : type.state_fields) {
    if (!field.kept()) continue;
    const std::int64_t mask = ((std::int64_t{1} << field.bits) - 1) << field.position;
    CAPTURE(type.name, field.name);
    CHECK((loaded.values.at(field.name) & mask) == (state.values.at(field.name) & mask));
  }
}

TEST_CASE("a person can write a pack file, and keys of the chip line override it") {
  const std::string file = R"({
    // An aged pack
    "format": 1, "chip": "bq2019", "id": "0102030405060708",
    "settings": {"rsense": "20mOhm", "offset": "100uV"},
    "registers": {"DCR": "0xFFF0", "CLR": 0},
    "ram": {"3": "AB"},
    "flash": {"0x20": "12 34"},
    "cell": {"chemistry": "liion", "nominal_mah": 1800, "capacity_mah": 1500, "soc_percent": 50}
  })";
  PackScript pack("chip bq2019 offset=0V load=p.json", {{"p.json", file}});
  pack.run(
      "read 0x78 = 1\nread CLR = 0\npin STAT = 0\nread 0x03 = 0xAB\nread 0x21 = 0x34\nread 0x22 = "
      "0xFF\n"
      "read MODE = 0x0E\nwait 1h\nread DCR = 0xFFF0\nread CCR = 0\ndischarge at 1C for 5min\npeek "
      "soc_percent = 40");
  CHECK(read_file(pack.folder / "p.json") == file);
}

TEST_CASE("an edited LMD takes a bq2016's NAC down with it, and spoils no learning") {
  const PackScript pack(
      "chip bq2016 load=p.json\nwait 5s\nread NAC = 50\nread DCR = 7\nread FLAGS1 = 0x01",
      {{"p.json",
        R"({"format": 1, "chip": "bq2016", "registers": {"NAC": 90, "LMD": 50, "DCR": 7, "FLAGS1": 1}})"}});
}

TEST_CASE("a damaged pack file, a wrong chip and a later format get their line and cause") {
  const auto [rest, error] = GENERATE(table<std::string, std::string>({
      {"\"format\": 2,\n\"chip\": \"bq2019\", \"new\": 1}",
       ":2: 'format': format 2 is from a later bqemu"},
      {"\"format\": 1,\n\"chip\": \"bq2023\"}",
       ":3: 'chip': this pack has a 'bq2023', not a bq2019"},
      {"\"chip\": \"bq2019\"}", ":1: this is no pack file"},
      {"\"format\": 1,\n\"chip\": \"bq20", ":3: this is not valid JSON"},
      {"\"format\": 1,\n\"format\": 1}", ":3: 'format' is given twice"},
      {"\"format\": " + std::string(100'000, '['), ":2: values nest at most 8 deep"},
  }));
  const ScratchDir folder;
  CHECK_THROWS_WITH(load_pack(folder.write("p.json", "{\n" + rest), bq2019_type()),
                    ContainsSubstring("p.json" + error));
}

TEST_CASE("a wrong value in a pack file is refused, and never passed over") {
  const auto [member, error] = GENERATE(table<std::string, std::string>({
      {R"("registers": {"DRC": 1})", "did you mean 'DCR'"},
      {R"("registers": {"DCR": 65536})", "'DCR': '65536' is out of range"},
      {R"("registers": {"DCR": 1.5})", "not a whole number"},
      {R"("registers": [1])", "expected named values"},
      {R"("flash": {"0x7F": "00 00"})", "beyond the 128 bytes"},
      {R"("ram": {"0": "00 00", "1": "11"})", "another row has byte 0x01"},
      {R"("erases": [1])", "has 4 flash pages"},
      {R"("id": "01")", "ID has 8 bytes"},
      {R"("temperature_c": 1e300)", "out of range"},
      {R"("cell": {"chemistry": "lfp", "nominal_mah": 1, "soc_percent": 101})",
       "'soc_percent': a cell's soc of 101%"},
      {R"("cell": {"chemistry": "lfp"})", "'nominal_mah' is missing"},
  }));
  const ScratchDir folder;
  const auto path =
      folder.write("p.json", "{\"format\": 1, \"chip\": \"bq2019\",\n" + member + "}");
  CHECK_THROWS_WITH(load_pack(path, bq2019_type()),
                    ContainsSubstring("p.json:2: ") && ContainsSubstring(error));
}

TEST_CASE("a pack without a sense resistor is saved with its counts") {
  const PackScript first("chip bq2019\nwait 1s\nset sense -24.42mV\nwait 9min\nsave p.json");
  const PackScript second("chip bq2019 load=p.json\nread DCR = 1200 +- 1",
                          {{"p.json", read_file(first.folder / "p.json")}});
}

TEST_CASE("save replaces no script or log, and holds one pack") {
  const std::vector<std::pair<std::string, std::string>> files{
      {"other.bq", "chip bq2019\n"}, {"log.csv", "Time (s),Current (A)\n0,1\n"}};
  CHECK_THROWS(PackScript("chip bq2019\nsave other.bq", files));
  CHECK_THROWS(PackScript("chip bq2019\nsave log.csv", files));
  CHECK_THROWS_WITH(PackScript("chip bq2023 name=A\nchip bq2023 name=B\nsave p.json"),
                    ContainsSubstring("choose it with 'pack NAME'"));
}

}  // namespace
}  // namespace bqemu::test
