#include "bqemu/board_trace.hpp"
#include "bqemu/bq2019.hpp"
#include "bqemu/bq2023.hpp"
#include "fpga/board/board_rig.hpp"
#include "netlists.hpp"
#include "support/catch.hpp"

namespace bqemu::test {
namespace {

using namespace std::chrono_literals;

// The netlists whose names hold `part`, of which there must be some.
std::vector<std::string> named(std::string_view part) {
  std::vector<std::string> names;
  for (const auto& [name, make] : netlists()) {
    if (name.find(part) != std::string::npos) names.push_back(name);
  }
  REQUIRE(!names.empty());
  return names;
}

BoardRig power_up(const std::string& name, SpiFlash flash = SpiFlash({.erase = 1ms})) {
  return BoardRig(std::make_unique<VirtualBoard>(netlists().at(name)(), std::move(flash)));
}

// Times the board's first pull on the wire.
struct FirstPull : Observer {
  explicit FirstPull(Bench& on) : bench(on) { bench.attach(*this); }
  ~FirstPull() override { bench.detach(*this); }
  FirstPull(const FirstPull&) = delete;
  FirstPull& operator=(const FirstPull&) = delete;

  void wire_changed(Duration time, const WireState& wire) override {
    const bool host_low = wire.host == HostDrive::Low;
    if (!start && host_low != host_was_low) (host_low ? host_fall : host_rise) = time;
    host_was_low = host_low;
    if (!start && wire.chip_low) start = time;
    if (start && !end && !wire.chip_low) end = time;
  }

  double us_after(Duration time) const { return to_seconds(start.value() - time) * 1e6; }
  double us_long() const { return -us_after(end.value()); }

  Bench& bench;
  bool host_was_low = false;
  Duration host_fall{}, host_rise{};
  std::optional<Duration> start, end;
};

// The boards are built with the examples of fpga/flow/chips.py.
void check_image_and_counting(BoardRig& rig) {
  const Voltage sense = millivolts(-97.68);
  CHECK(rig.pc.settings().sense == sense);
  CHECK(rig.gauge->read(0x01) == 0x71);
  CHECK(rig.gauge->read(0x23) == 0x78);
  CHECK(rig.gauge->read(0x24) == 0xFF);  // the image leaves these out
  CHECK(rig.gauge->read(0x1F) == 0xFF);

  rig.pc.set({.sense = sense, .speed = 1000});
  const Duration start = rig.board.now();
  rig.pc.set({.speed = 0});
  const double hours = to_seconds(rig.board.now() - start) * 1000 / 3600;
  CHECK(rig.gauge->read("DCRL") == Approx(32'000 * hours).margin(1));

  rig.as<CounterDriver>().set_stat(false);
  CHECK(!rig.board.pin("STAT"));
  CHECK(rig.board.pins().activity);
  CHECK((rig.board.pins().scl && rig.board.pins().sda));  // without a sensor they float
}

TEST_CASE("a synthesized bq2019 board answers HDQ with its ID and image and counts") {
  for (const std::string& name : named("bq2019")) {
    CAPTURE(name);
    BoardRig rig = power_up(name);
    const FirstPull one(rig.bench);
    CHECK(rig.gauge->read("TMPL") == 303 - 256);
    // CORNER=fast: the least t(RSPS) and t(DW1).
    CHECK(one.us_after(one.host_fall) == Approx(191).margin(1));
    CHECK(one.us_long() == Approx(32).margin(0.1));
    CHECK(rig.gauge->read(0x7F) == 0x5A);
    check_image_and_counting(rig);
  }
}

TEST_CASE("a synthesized bq2023 board answers SDQ with its ID and image and counts") {
  for (const std::string& name : named("bq2023")) {
    CAPTURE(name);
    BoardRig rig = power_up(name);
    const FirstPull presence(rig.bench);
    CHECK(dynamic_cast<SdqHost&>(*rig.host).read_rom() ==
          rom_id(Bytes{0x09, 0x45, 0x67, 0x89, 0xAB, 0xCD, 0xEF}));
    // CORNER=slow: t(PDH) is at most 60 us, and t(PDL) 240.
    CHECK(presence.us_after(presence.host_rise) == Approx(58.5).margin(1.5));
    CHECK(presence.us_long() == Approx(240).margin(0.1));
    CHECK(rig.gauge->read("TEMP") == 4L * 303);
    check_image_and_counting(rig);
    rig.board.pins().pdet = false;
    CHECK(rig.pc.status().stat_high);
  }
}

TEST_CASE("a synthesized bq2016 board answers HDQ and lights its LEDs") {
  for (const std::string& name : named("bq2016")) {
    CAPTURE(name);
    BoardRig rig = power_up(name);
    CHECK(rig.gauge->read("VSBL") == 900 % 256);
    CHECK(rig.gauge->read("LMD") == 162);  // Table 2 has 41472 for VPFC level 3
    rig.pc.set({.temperature = celsius(41), .speed = 1000});
    CHECK(rig.gauge->read("TEMP") == 41);
    rig.gauge->write("NAC", 162);
    CHECK(rig.board.pins().leds_lit == 0);
    rig.board.pins().button_released = false;
    rig.board.wait(1ms);
    CHECK(rig.board.pins().leds_lit == 0b11111);
  }
}

TEST_CASE("a synthesized bq2016 board reads its sensor") {
  for (const std::string& name : named("bq2016")) {
    CAPTURE(name);
    BoardRig rig = power_up(name);
    Ina228& sensor = rig.board.attach_sensor();
    sensor.shunt = millivolts(-20);
    sensor.bus = volts(4.4);
    rig.set("speed", "1000");
    rig.board.wait(10ms);
    CHECK(rig.gauge->read("VSRL") == 256 - 20);
    CHECK(rig.gauge->read("VSBL") == 1100 % 256);  // DIVIDER=4
  }
}

TEST_CASE("a synthesized board traces its bus") {
  int traces = 0;
  for (const auto& [name, make] : netlists()) {
    if (name.starts_with("icestick")) continue;
    ++traces;
    CAPTURE(name);
    BoardRig rig = power_up(name);
    rig.host->low(500us);
    rig.bench.wait(1ms);
    const BoardTrace found = trace(rig.pc, {});
    CHECK(found.edges == (rig.pc.chip().bus == Bus::Hdq ? 2 : 4));
    CHECK(found.check.transfers == 1);
    CHECK(found.check.warnings.empty());
  }
  CHECK(traces > 0);
}

TEST_CASE("a synthesized board with a store keeps a programmed byte through a power cut") {
  int stores = 0;
  for (const auto& [name, make] : netlists()) {
    if (name.starts_with("icestick") || name.find("bq2016") != std::string::npos) continue;
    ++stores;
    CAPTURE(name);
    BoardRig rig = power_up(name);
    if (rig.pc.chip().bus == Bus::Hdq) {
      rig.as<Bq2019>().program(0x30, 0x42);
    } else {
      rig.gauge->write(0x30, 0x42);
    }
    rig.pc.await_saved();
    CHECK(rig.board.spi_flash().commands_ignored() == 0);
    rig.board.spi_flash().cut_power(0);

    BoardRig next = power_up(name, rig.board.spi_flash());
    CHECK(next.gauge->read(0x30) == 0x42);
  }
  CHECK(stores > 0);
}

}  // namespace
}  // namespace bqemu::test
