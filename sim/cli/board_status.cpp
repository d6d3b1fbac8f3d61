#include "board_status.hpp"

#include <algorithm>
#include <array>

#include "fact_report.hpp"
#include "text/hex.hpp"

namespace bqemu::cli {
namespace {

const char* store_word(StoreState state) {
  constexpr std::array kWords{"absent", "saved", "unsaved", "failed"};
  return kWords.at(static_cast<std::size_t>(state));
}

const char* supply_word(Supply supply) {
  return supply == Supply::On ? "on" : supply == Supply::Off ? "off" : "backup";
}

bool has(const std::vector<std::string>& names, std::string_view name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

void add_sensor(FactReport& report, const SensorStatus& sensor, const BoardSettings& settings,
                const ChipType& chip) {
  constexpr std::array kWords{"unused", "starting", "measuring", "missing", "hung", "unknown"};
  report.add("sensor", kWords.at(static_cast<std::size_t>(sensor.state)));
  if (sensor.state == SensorState::Unused) return;
  std::string inputs = settings.measure_sense ? " sense" : "";
  if (settings.measure_temperature) inputs += " temp";
  if (settings.measure_sb && has(chip.inputs, "sb")) inputs += " sb";
  report.add("sensor_gives", inputs.erase(0, 1));
  if (sensor.state == SensorState::Measuring) report.add("sensor_bus", sensor.bus);
  report.add("sensor_conversions", sensor.conversions);
  report.add("sensor_faults", sensor.faults);
}

}  // namespace

ExitStatus print_board_status(Board& board, bool as_json) {
  const ChipType& chip = board.chip();
  const BoardSettings settings = board.settings();
  const BoardStatus status = board.status();
  const SensorStatus sensor = status.has_sensor ? board.sensor() : SensorStatus{};
  const bool measuring = sensor.state == SensorState::Measuring;
  FactReport report;
  report.add("chip", chip.name);
  report.add("protocol", Board::kProtocolVersion);
  if (status.has_id) report.add("id", to_hex(board.id()));
  report.add("power", supply_word(settings.supply));
  report.add("speed", settings.speed);
  report.add("sense", settings.measure_sense ? sensor.shunt : settings.sense);
  report.add("offset", settings.offset);
  report.add("temp",
             settings.measure_temperature && measuring ? sensor.temperature : settings.temperature);
  if (has(chip.inputs, "pdet")) report.add("pdet", settings.pdet ? 1 : 0);
  if (has(chip.inputs, "disp")) report.add("disp", settings.disp ? 1 : 0);
  if (has(chip.inputs, "sb"))
    report.add("sb", settings.measure_sb && measuring ? sensor.bus : settings.sb);
  if (has(chip.inputs, "ts")) report.add("ts", settings.ts);
  if (has(chip.keys, "vpfc")) report.add("vpfc", settings.vpfc);
  if (has(chip.keys, "prog")) report.add("prog", settings.prog);
  report.add("bus", status.bus_high ? 1 : 0);
  if (has(chip.pins, "STAT")) report.add("stat", status.stat_high ? 1 : 0);
  if (has(chip.pins, "LED1")) report.add("leds_lit", status.leds_lit);
  if (status.gauge_time) report.add("gauge_time", *status.gauge_time);
  report.add("store", store_word(status.store));
  if (status.store == StoreState::Failed) {
    report.add("store_fault", status.store_silent ? "the SPI flash does not answer"
                                                  : "the SPI flash is worn out or protected");
  }
  report.add("restored", status.restored);
  if (status.has_sensor) add_sensor(report, sensor, settings, chip);
  report.print(as_json);
  return status.store == StoreState::Failed || sensor.state > SensorState::Measuring ? kFailed
                                                                                     : kPassed;
}

}  // namespace bqemu::cli
