#include "bqemu/units.hpp"

#include <cstdlib>
#include <sstream>

#include "bqemu/error.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

using namespace bqemu;
using namespace std::chrono_literals;

TEST_CASE("quantities are read with their unit in any letter case") {
  CHECK(parse_duration("9.765625ms") == 9'765'625ns);
  CHECK(parse_duration("21.3MIN") == 1278s);
  CHECK(parse_duration("170d") == 4080h);
  CHECK(parse_duration("40\u00B5s") == 40us);
  CHECK(parse_voltage("-24.42mV").nanovolts == -24'420'000);
  CHECK(parse_voltage("+0.25uv").nanovolts == 250);
  CHECK(parse_temperature("25C") == parse_temperature("298k"));
  CHECK(parse_resistance("20mOhm").ohms == Approx(0.02));
  CHECK(parse_frequency("7.3728MHz") == 7'372'800);
  CHECK(parse_integer("0X7f", 0, 255) == 127);
  CHECK(parse_integer("010", 0, 255) == 10);
}

TEST_CASE("a script takes the units that a log does") {
  CHECK(parse_duration("1 hour 30 mins") == 90min);
  CHECK(parse_duration("34560000000msec") == kLongestRun);
  CHECK(parse_duration("1e3ms") == 1s);
  CHECK(parse_voltage("2 millivolts") == millivolts(2));
  CHECK(parse_temperature("86\u00B0F") == celsius(30));
  CHECK(parse_resistance("20 m\u03A9").ohms == Approx(0.02));
  CHECK(parse_resistance_or_zero("0Ohm").ohms == 0);
  CHECK(parse_capacity_mah("2.2Ah") == Approx(2200));
  CHECK(parse_capacity_mah("1uAh") == Approx(0.001));
  CHECK(parse_watts("-250mW") == Approx(-0.25));
  CHECK(parse_decimal("-1.5e2") == -150);
  CHECK_THROWS_WITH(parse_decimal("1e400"), ContainsSubstring("not a number"));
  CHECK_THROWS_WITH(parse_duration("5m.s"), ContainsSubstring("unknown unit"));
}

// The FPGA flow runs without a compiled simulator, so it keeps a short table of its own.
TEST_CASE("make bitstream gives each of its units the value that a script does") {
  const test::ScratchDir folder;
  const auto script = folder.write("units.py", R"(import sys
sys.path.append(sys.argv[1])
import variables as v
for kind in ("VOLTS", "AMPERES", "OHMS", "SECONDS"):
    for unit in getattr(v, kind):
        print(kind, "3" + unit, float(v.quantity("", "3" + unit, getattr(v, kind))))
print("KELVINS 0C", v.ZERO_CELSIUS)
)");
  const std::string command = "python3 -B '" + script.string() + "' '" +
                              test::source_file("fpga/flow").string() + "' > '" +
                              (folder / "out").string() + "'";
  REQUIRE(std::system(command.c_str()) == 0);
  std::istringstream lines(test::read_file(folder / "out"));
  std::string kind, text;
  for (double theirs = 0; lines >> kind >> text >> theirs;) {
    CAPTURE(text);
    const double ours = kind == "VOLTS"     ? parse_voltage(text).volts()
                        : kind == "AMPERES" ? parse_current(text).amperes
                        : kind == "OHMS"    ? parse_resistance(text).ohms
                        : kind == "SECONDS"
                            ? to_seconds(parse_duration(text))
                            : static_cast<double>(parse_temperature(text).millikelvin) / 1e3;
    CHECK(ours / theirs == Approx(1));
  }
  CHECK(kind == "KELVINS");
}

TEST_CASE("a bad quantity is refused with its cause") {
  CHECK_THROWS_WITH(parse_duration("5"), ContainsSubstring("needs a unit"));
  CHECK_THROWS_WITH(parse_duration("5mV"), ContainsSubstring("unknown unit 'mV'"));
  CHECK_THROWS_WITH(parse_duration("-1s"), ContainsSubstring("out of range"));
  CHECK_THROWS_WITH(parse_duration("1e30d"), ContainsSubstring("from 0 to 400d"));
  CHECK_THROWS_WITH(parse_voltage("nanV"), ContainsSubstring("not a number"));
  CHECK_THROWS_WITH(parse_voltage("+-1V"), ContainsSubstring("not a number"));
  CHECK_THROWS_WITH(parse_temperature("-274C"), ContainsSubstring("out of range"));
  CHECK_THROWS_WITH(parse_resistance("0Ohm"), ContainsSubstring("out of range"));
  CHECK_THROWS_WITH(parse_integer("256", 0, 255), ContainsSubstring("0 to 255"));
  CHECK_THROWS_WITH(parse_integer("99999999999999999999", 0, 9), ContainsSubstring("0 to 9"));
  CHECK_THROWS_WITH(parse_integer("1.5", 0, 255), ContainsSubstring("not a whole number"));
}

TEST_CASE("quantities print in the unit a person would choose") {
  CHECK(to_string(Duration{34'700}) == "34.7us");
  CHECK(to_string(Duration{2h + 3500ms}) == "2h 3.5s");
  CHECK(to_string(millivolts(-24.42)) == "-24.42mV");
  CHECK(to_string(microvolts(500)) == "500uV");
  CHECK(to_string(kelvin(263)) == "-10C");
}

TEST_CASE("an error names file and line and escapes the user's text") {
  const InputError error({"a.bq", 7}, "unknown statement " + quote("x\x1B[2J"));
  CHECK(std::string(error.what()) == "a.bq:7: unknown statement 'x\\x1B[2J'");
}
