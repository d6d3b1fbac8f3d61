#include "board_rig.hpp"
#include "bqemu/log_player.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace bqemu::test {
namespace {

using namespace std::chrono_literals;

constexpr double kVoltSecondsACount = 3.0525e-6 * 3600;
constexpr int kSpeed = 1000;

// A board that runs gauge time at kSpeed, from a sensor that has settled.
struct SensorRig : BoardRig {
  explicit SensorRig(const ChipType& chip = bq2019_type()) : BoardRig(chip) {
    set("speed", std::to_string(kSpeed));
    board.wait(10ms);
  }

  /// Returns the counts that this is worth.
  double load(Voltage shunt, Duration time) {
    sensor.shunt = shunt;
    board.wait(time);
    sensor.shunt = {};
    return shunt.volts() * to_seconds(time) * kSpeed / kVoltSecondsACount;
  }

  double net_counts() {
    board.wait(10ms);
    return static_cast<double>(gauge->read("CCR") - gauge->read("DCR"));
  }

  Ina228& sensor = board.attach_sensor();
};

TEST_CASE("a board's gauge sees the sensor's shunt, bus voltage and temperature") {
  SensorRig rig(bq2016_type());
  const double shunt_mv = GENERATE(-163.0, 47.0);
  rig.sensor.shunt = millivolts(shunt_mv);
  rig.sensor.bus = millivolts(1100.2);
  rig.sensor.temperature = celsius(-12.5);
  rig.board.wait(15ms);
  CHECK(rig.gauge->read("VSR") == shunt_mv);
  CHECK(rig.gauge->read("VSB") == 1100);
  CHECK(rig.gauge->read("TEMP") == -13);
  const SensorStatus status = rig.pc.sensor();
  CHECK(status.state == SensorState::Measuring);
  CHECK(status.shunt == millivolts(shunt_mv));
  CHECK(status.temperature == celsius(-12.5));
}

TEST_CASE("each conversion is taken once, whether the sensor's clock is fast or slow") {
  SensorRig rig;
  rig.sensor = Ina228(kBoardClockHz * GENERATE(97, 103) / 100);
  rig.board.wait(20ms);
  const auto behind = [&] {
    for (const auto ready = rig.sensor.conversions(); rig.sensor.conversions() == ready;) {
      rig.board.wait(10us);
    }
    const auto made = static_cast<std::int64_t>(rig.sensor.conversions());
    return made - rig.pc.sensor().conversions;
  };
  const std::int64_t at_first = behind();
  const double expected = rig.load(millivolts(-97.68), 600ms);
  CHECK(behind() == at_first);
  CHECK(rig.net_counts() == Approx(expected).epsilon(0.001));
}

TEST_CASE("PWM that the sensor cannot resolve is counted by its mean") {
  SensorRig rig;
  double expected = 0;
  for (int period = 0; period < 8000; ++period) {
    expected += rig.load(millivolts(-160), 25us);
    rig.board.wait(25us);
  }
  CHECK(rig.net_counts() == Approx(expected).epsilon(0.001));
}

TEST_CASE(
    "a sensor that is missing or hung shows in the status and counts nothing, until it is back") {
  using Fault = Ina228::Fault;
  const auto [fault, state] = GENERATE(table<Fault, SensorState>({
      {Fault::Unplugged, SensorState::Missing},
      {Fault::HoldsScl, SensorState::Hung},
      {Fault::HoldsSda, SensorState::Hung},
      {Fault::NeverConverts, SensorState::Hung},
  }));
  CAPTURE(fault);
  SensorRig rig;
  rig.sensor.shunt = millivolts(-50);
  rig.board.wait(10ms + std::chrono::microseconds{random_seed() % 4220});
  rig.sensor.fault = fault;
  const double before = rig.net_counts();
  CHECK(before < -20);
  CHECK(rig.pc.sensor().state == state);
  CHECK(rig.net_counts() == before);

  rig.sensor.fault = Fault::None;
  rig.board.wait(20ms);
  CHECK(rig.pc.sensor().state == SensorState::Measuring);
  CHECK(rig.pc.sensor().faults == 1);
  CHECK(rig.net_counts() < before - 20);
}

TEST_CASE("a sensor that is unplugged at any moment leaves no false reading") {
  SensorRig rig(bq2016_type());
  for (auto delay = 0us; delay < 1300us; delay += 70us) {  // across the reads of one conversion
    rig.sensor.fault = Ina228::Fault::None;
    rig.board.wait(13ms);
    for (const auto ready = rig.sensor.conversions(); rig.sensor.conversions() == ready;) {
      rig.board.wait(10us);
    }
    rig.board.wait(delay);
    rig.sensor.fault = Ina228::Fault::Unplugged;
    const SensorStatus status = rig.pc.sensor();
    CAPTURE(delay.count());
    REQUIRE(status.shunt == Voltage{});
    REQUIRE(status.bus == millivolts(700));
    REQUIRE(status.temperature == celsius(25));
  }
}

TEST_CASE("a sensor that has lost its settings is set up again") {
  SensorRig rig;
  rig.sensor.reset();
  rig.board.wait(20ms);
  const std::uint64_t before = rig.sensor.conversions();
  rig.board.wait(42'200us);
  CHECK(rig.sensor.conversions() - before == 10);
  CHECK(rig.pc.sensor().faults == 1);
}

TEST_CASE("the PC overrides one input and hands it back") {
  SensorRig rig(bq2016_type());
  rig.sensor.shunt = millivolts(-30);
  rig.sensor.temperature = celsius(40);
  rig.set("sense", "12mV");
  rig.board.wait(10ms);
  CHECK(rig.gauge->read("VSR") == 12);
  CHECK(rig.gauge->read("TEMP") == 40);
  rig.set("sense", "sensor");
  rig.board.wait(10ms);
  CHECK(rig.gauge->read("VSR") == -30);
}

TEST_CASE("a stretch of a public log through the sensor is counted to 0.1 %") {
  const auto path = data_file("logs/phone-cell-c30.bdf.csv");
  if (!path) return;
  // The last half hour of the charge, in which the current tapers off.
  LogPieces pieces({.path = *path, .rsense = {0.5}});
  std::vector<LogPiece> stretch;
  while (const std::optional<LogPiece> piece = pieces.next()) {
    if (piece->amperes > 0) stretch.push_back(*piece);
    if (piece->amperes < 0) break;
  }
  const Duration from = stretch.back().end - 30min;
  std::erase_if(stretch, [&](const LogPiece& piece) { return piece.start < from; });

  SensorRig rig;
  const Duration start = rig.board.now();
  double mah = 0;
  for (const LogPiece& piece : stretch) {
    rig.load(volts(piece.amperes * 0.5),
             start + (piece.end - stretch[0].start) / kSpeed - rig.board.now());
    mah += piece.mah_in;
  }
  const double expected = mah * 3.6 * 0.5 / kVoltSecondsACount;
  REQUIRE(expected > 3000);
  CHECK(rig.net_counts() == Approx(expected).epsilon(0.001));
}

TEST_CASE("another part at the sensor's address is reported and not believed") {
  SensorRig rig;
  rig.sensor.fault = Ina228::Fault::IsAnIna238;
  rig.sensor.reset();
  rig.board.wait(15ms);
  rig.load(millivolts(-50), 15ms);
  CHECK(rig.pc.sensor().state == SensorState::Unknown);
  CHECK(rig.net_counts() == 0);
}

TEST_CASE("a sensor that hangs at any moment of its set-up is set up again") {
  SensorRig rig;
  rig.sensor.shunt = millivolts(-50);
  rig.sensor.fault = Ina228::Fault::HoldsScl;
  for (auto delay = 2us; delay < 900us; delay += delay < 110us ? 5us : 90us) {
    CAPTURE(delay.count());
    REQUIRE(rig.pc.sensor().state == SensorState::Hung);
    rig.sensor.fault = Ina228::Fault::None;
    rig.sensor.reset();  // or the last transfer could hold SDA, and this one never get to `delay`
    const Duration end = rig.board.now() + 7ms;
    while (!rig.board.pins().scl_pull && rig.board.now() < end) rig.board.wait(1us);
    rig.board.wait(delay);
    rig.sensor.fault = Ina228::Fault::HoldsScl;
  }
  rig.sensor.fault = Ina228::Fault::None;
  rig.board.wait(20ms);
  CHECK(rig.pc.sensor().shunt == millivolts(-50));
}

}  // namespace
}  // namespace bqemu::test
