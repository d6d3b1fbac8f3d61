// Configuration, the register map, measurements, reset and RBI.

#include <array>
#include <cmath>
#include <set>

#include "bqemu/error.hpp"
#include "pack.hpp"

namespace bqemu::test {
namespace {

using RegisterFile = std::array<int, 128>;

RegisterFile read_all(Pack& pack) {
  RegisterFile values{};
  for (std::size_t address = 0; address < values.size(); ++address) {
    values.at(address) = pack.chip.read(static_cast<int>(address));
  }
  return values;
}

// Leaves something other than its reset value in every register that keeps history.
void make_history(Pack& pack) {
  pack.chip.write("LMD", 90);
  pack.chip.write("FULCNT", 7);
  pack.chip.write("OCTL", 0x0A);
  pack.run(200, 100s);
  pack.run(-20, 200s);
  pack.run(0);
}

TEST_CASE("every VPFC level selects the capacity scale chemistry and overload of Table 2") {
  struct Row {
    int pfc_count, counts_per_mvh;
    double capacity_mvh, overload_mv;
  };
  constexpr std::array<Row, 16> kTable2{{{30720, 2560, 12.0, 50},
                                         {25344, 2560, 9.9, 50},
                                         {41472, 5120, 8.1, 50},
                                         {33792, 5120, 6.6, 50},
                                         {27648, 5120, 5.4, 30},
                                         {46080, 10240, 4.5, 30},
                                         {36864, 10240, 3.6, 30},
                                         {30720, 10240, 3.0, 30},
                                         {39936, 10240, 3.9, 30},
                                         {46080, 10240, 4.5, 30},
                                         {27648, 5120, 5.4, 30},
                                         {33792, 5120, 6.6, 30},
                                         {39936, 5120, 7.8, 50},
                                         {47616, 5120, 9.3, 50},
                                         {28416, 2560, 11.1, 50},
                                         {33792, 2560, 13.2, 50}}};
  const int level = GENERATE(range(1, 17));
  const Row& row = kTable2.at(level - 1);
  CAPTURE(level);
  Pack pack(level);
  CHECK(pack.chip.read("PFC") * 256 == row.pfc_count);
  CHECK(pack.chip.read("LMD") * 256 == row.pfc_count);
  CHECK(pack.chip.read("VPFC") == (2 * level - 1) * 256 / 32);
  CHECK(pack.chip.volt_hours_per_step() * row.pfc_count / 256 == Approx(row.capacity_mvh / 1e3));

  pack.run(90);
  const double before = pack.probe("NAC");
  pack.run(90, 80s);  // 2 mVh
  const double efficiency = level <= 8 ? 0.95 : 0.90;
  CHECK(pack.probe("NAC") - before == Approx(2 * efficiency * row.counts_per_mvh).margin(33));

  pack.run(-row.overload_mv);
  CHECK_FALSE(pack.chip.flags().ovld);
  pack.run(-row.overload_mv - 0.0001);
  CHECK(pack.chip.flags().ovld);
  pack.run(row.overload_mv + 1);
  CHECK_FALSE(pack.chip.flags().ovld);
}

TEST_CASE("PROG levels 1 to 3 use the internal sensor and 4 to 6 the thermistor") {
  const int level = GENERATE(range(1, 7));
  CAPTURE(level);
  Pack pack(kNicd, level);
  CHECK(pack.chip.read("VPROG") == (2 * level - 1) * 256 / 12);
  CHECK(pack.chip.read("TEMP") == 25);
  CHECK(pack.chip.read("TEMPV") == (level <= 3 ? 0 : 1650));
  pack.set(&Environment::ts, volts(3.3 * 4.160 / 14.160));
  CHECK(pack.chip.read("TEMP") == (level <= 3 ? 25 : 50));
}

TEST_CASE("after power-on the registers hold their reset values and other addresses read 0") {
  Pack pack;
  RegisterFile expected{};
  expected[0x01] = 0x50;
  expected[0x02] = 25;
  expected[0x05] = expected[0x0F] = kPfc;
  expected[0x07] = 72;
  expected[0x08] = 106;
  expected[0x0A] = 0x01;
  expected[0x10] = 700 % 256;
  expected[0x11] = 700 / 256;
  CHECK(read_all(pack) == expected);
}

TEST_CASE("writes to read-only and unused addresses change nothing") {
  const std::set writable{0x03, 0x05, 0x0A, 0x0B, 0x0C, 0x0F};
  Pack pack;
  make_history(pack);
  const RegisterFile before = read_all(pack);
  for (const int value : {0x78, 0x87}) {
    for (int address = 0; address < 128; ++address) {
      if (!writable.contains(address)) pack.chip.write(address, static_cast<std::uint8_t>(value));
    }
    CHECK(read_all(pack) == before);
  }
}

TEST_CASE("the six writable registers read back what was written") {
  Pack pack;
  const int value = GENERATE(0xAA, 0x55);
  for (const char* name : {"LMD", "NAC", "FULCNT", "CMDWD", "PFC"}) {
    CAPTURE(name);
    pack.chip.write(name, value);
    CHECK(pack.chip.read(name) == value);
  }
  pack.chip.write("OCTL", value);
  CHECK(pack.chip.read("OCTL") == (value & 0x3F));
}

TEST_CASE("a write sets the high byte and zeroes the fraction") {
  Pack pack;
  pack.run(kOneC, 100s);
  pack.run(0);
  pack.chip.write("NAC", 20);
  CHECK(pack.probe("NAC") == 20 * 256);
  pack.chip.write("PFC", 50);
  CHECK(pack.probe("LMD") == kPfc * 256);
}

TEST_CASE("no write takes NAC above LMD") {
  Pack pack;
  pack.chip.write("NAC", kPfc + 1);
  CHECK(pack.chip.read("NAC") == kPfc);
  pack.chip.write("LMD", 40);
  CHECK(pack.chip.read("NAC") == 40);
  pack.chip.write("LMD", 200);
  CHECK(pack.chip.read("NAC") == 40);
}

TEST_CASE("command 0x78 and a power loss without RBI both initialise the gauge") {
  Pack fresh;
  Pack pack;
  make_history(pack);
  pack.chip.write("PFC", 1);
  REQUIRE(pack.chip.read("DCR") > 0);
  REQUIRE(pack.chip.read("CPI") > 0);
  SECTION("command") {
    pack.chip.run(Bq2016::Command::Reset);
  }
  SECTION("power loss") {
    pack.bench.power_off();
    pack.bench.power_on();
  }
  SECTION("RBI fails for a moment") {
    pack.bench.power_off(true);
    pack.bench.power_off(false);
    pack.bench.power_off(true);
    pack.bench.power_on();
  }
  CHECK(read_all(pack) == read_all(fresh));
}

TEST_CASE("RBI keeps every register while the gauge counts nothing and drives no pin") {
  Pack pack;
  make_history(pack);
  pack.chip.write("PFC", 1);
  const RegisterFile before = read_all(pack);
  const double nac = pack.probe("NAC");
  pack.bench.power_off(true);
  pack.run(-20, 10min);
  CHECK(pack.lit_leds() == 0);
  CHECK(pack.bench.chip().pin("CVON"));
  CHECK_THROWS_AS(pack.chip.read("NAC"), BusError);
  pack.run(0);
  pack.bench.power_on();
  CHECK(pack.probe("NAC") == nac);
  CHECK(read_all(pack) == before);
}

TEST_CASE("the inputs are converted every 2 seconds while CVON and THON are released") {
  Pack pack;
  const Model& chip = pack.bench.chip();
  for (const Duration conversion : {2s, 4s, 1000s}) {
    pack.bench.wait_until(conversion - 100ms);
    const std::int64_t old_mv = pack.chip.read("VSB");
    pack.set(&Environment::sb, millivolts(static_cast<double>(old_mv + 1)), 0s);
    CHECK(pack.chip.read("VSB") == old_mv);
    pack.bench.wait_until(conversion - 11ms);
    CHECK_FALSE((chip.pin("CVON") || chip.pin("THON")));
    pack.bench.wait_until(conversion - 1ms);
    CHECK((chip.pin("CVON") && chip.pin("THON")));
    pack.bench.wait_until(conversion + 11ms);
    CHECK_FALSE((chip.pin("CVON") || chip.pin("THON")));
    CHECK(pack.chip.read("VSB") == old_mv + 1);
  }
}

TEST_CASE("VSB is in millivolts up to 1250 and MCV is set above 1000") {
  Pack pack;
  for (const int mv : {1000, 1001, 1233, 1242, 1246, 1248, 1249, 1250, 1251, 5000, 1000, 0}) {
    CAPTURE(mv);
    pack.set_sb(mv);
    CHECK(pack.chip.battery_voltage() == millivolts(std::min(mv, 1250)));
    CHECK(pack.chip.flags().mcv == (mv > 1000));
  }
}

TEST_CASE("VSR is the nearest signed millivolt up to 250 either way") {
  Pack pack;
  for (const double size : {0.0, 0.49, 0.51, 5.4, 127.6, 249.4, 250.0, 400.0}) {
    for (const double mv : {size, -size}) {
      CAPTURE(mv);
      pack.run(mv);
      CHECK(pack.chip.sense_voltage() == millivolts(std::clamp(std::round(mv), -250.0, 250.0)));
    }
  }
}

TEST_CASE("when the supply returns the first measurement is of that moment, with or without RBI") {
  Pack pack;
  pack.run(-20);
  pack.bench.power_off(GENERATE(false, true));
  pack.run(36, 50ms);
  pack.bench.power_on();  // waits 500 ms
  pack.run(0, 1400ms);
  CHECK(pack.chip.sense_voltage() == millivolts(36));
  pack.bench.wait(200ms);
  CHECK(pack.chip.sense_voltage() == millivolts(9));  // the mean over the first 2 s
}

TEST_CASE("TEMP is signed Celsius and stops at the ends of its range") {
  Pack pack;
  for (const int degrees : {-200, -128, -10, -1, 0, 70, 127, 128, 230}) {
    pack.set_celsius(degrees);
    CHECK(pack.chip.temperature() == celsius(std::clamp(degrees, -128, 127)));
  }
}

TEST_CASE("the thermistor follows the 103AT curve within a degree from -40 C to 100 C") {
  // Steinhart-Hart through the maker's points at -30 C, 25 C and 85 C, solved for the resistance.
  const auto ohms_at = [](double degrees) {
    const std::array x{std::log(111300.0), std::log(10000.0), std::log(1451.0)};
    const std::array y{1 / 243.15, 1 / 298.15, 1 / 358.15};
    const double first = (y[1] - y[0]) / (x[1] - x[0]);
    const double c = ((y[2] - y[0]) / (x[2] - x[0]) - first) / (x[2] - x[1]) / (x[0] + x[1] + x[2]);
    const double b = first - c * (x[0] * x[0] + x[0] * x[1] + x[1] * x[1]);
    const double a = y[0] - (b + c * x[0] * x[0]) * x[0];
    double log_ohms = x[1];
    for (int i = 0; i < 30; ++i) {
      log_ohms = (1 / (degrees + 273.15) - a - c * std::pow(log_ohms, 3)) / b;
    }
    return std::exp(log_ohms);
  };
  Pack pack(kNicd, 6);
  for (int degrees = -40; degrees <= 100; ++degrees) {
    CAPTURE(degrees);
    const double mv = std::round(3300 * ohms_at(degrees) / (ohms_at(degrees) + 10000));
    pack.set(&Environment::ts, millivolts(mv));
    CHECK(pack.chip.thermistor_voltage() == millivolts(mv));
    CHECK(pack.chip.temperature().celsius() == Approx(degrees).margin(1));
  }
  pack.set(&Environment::ts, volts(3.3));
  CHECK(pack.chip.read("TEMP") == -40);
  pack.set(&Environment::ts, volts(0));
  CHECK(pack.chip.read("TEMP") == 100);
}

TEST_CASE("the simulated thermistor follows the temperature until TS is set") {
  Pack pack(kNicd, 4);
  for (int degrees = -20; degrees <= 70; ++degrees) {
    pack.set_celsius(degrees);
    CHECK(pack.chip.read("TEMP") == degrees);
  }
}

}  // namespace
}  // namespace bqemu::test
