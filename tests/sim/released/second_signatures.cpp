// The C and C++ functions that the second release added. Nothing calls this code: the test is that
// it compiles and links.

#include <bqemu/hal.h>

#include <bqemu/board_ina228.hpp>
#include <bqemu/board_logic.hpp>
#include <bqemu/board_trace.hpp>
#include <bqemu/board_virtual.hpp>
#include <bqemu/bq2023.hpp>
#include <bqemu/capture.hpp>
#include <bqemu/crc8.hpp>
#include <bqemu/faults.hpp>
#include <bqemu/load.hpp>
#include <bqemu/log_player.hpp>
#include <bqemu/script.hpp>
#include <bqemu/serve.hpp>
#include <bqemu/waveform.hpp>

namespace second_release {

using namespace bqemu;
using namespace std::chrono_literals;

template <typename... Values>
void use(const Values&... /*values*/) {}

static_assert(BQEMU_TYPICAL == 0 && BQEMU_FAST == 1 && BQEMU_SLOW == 2 && BQEMU_CORNERS == 3);
static_assert(BQEMU_OTHER == 0 && BQEMU_READ == 1 && BQEMU_WRITE == 2 && BQEMU_ERASE == 3);

void c_api() {
  use(bqemu_open_at("", BQEMU_SLOW), bqemu_corner_name(0), bqemu_set_poll_ns(1),
      bqemu_wait_for_pin(1, 100), bqemu_transfers());
  std::size_t count = 0;
  const bqemu_transfer& it = *bqemu_transfer_list(&count);
  use(it.start_ns, it.end_ns, it.kind, it.address, it.data, it.size, it.text);
}

struct OwnModel : Model {
  Response clock(Ticks /*ticks*/, bool /*dq*/) override { return {}; }
  void apply(const Environment& /*environment*/) override {}
  void preset(std::string_view /*counter*/, std::uint16_t /*value*/) override {}
  std::optional<DieTraits> die_traits() const override { return DieTraits{volts(1), 10ms}; }
  void set_mean_sense(Voltage /*mean*/) override {}
};

struct OwnObserver : Observer {
  void wire_changed(Duration /*time*/, const WireState& /*wire*/) override {}
  void before_release() override {}
  void sampled(Duration /*time*/, bool /*high*/) override {}
  void watched(const EdgeWait& wait) override { use(wait.from, wait.to, wait.awaited, wait.high); }
};

struct OwnLogic : BoardLogic {
  void clock(BoardPins& pins) override { use(pins.scl, pins.sda, pins.scl_pull, pins.sda_pull); }
  std::int64_t clock_hz() const override { return 1; }
};

void units_and_chips(ChipConfig chip, HostTiming timing) {
  use(amperes(1) * milliohms(1), parse_current("").amperes, parse_percent("", 0, 1),
      to_string(Bus::Hdq), to_string(kCorners[0]), Corner::Typical, Corner::Fast, Corner::Slow);
  chip.rsense = milliohms(20);
  use(chip.corner, chip.gain, chip.timer, chip.response_at_corner(), ChipConfig::kLargestError,
      chip.type->fast_response, chip.type->slow_response);
  use(timing.presence_period, Bq2023::write_goes_on_after(0));
  use(OwnModel(), OwnObserver(), OwnLogic());
}

void loads(Bench& bench, const LogSource& source) {
  bench.set_sense(PulsedLoad{volts(1), PulsedLoad::kShortestPeriod, 0.5, volts(0)});
  bench.set_sense({});
  bench.ramp_sense(volts(1), 1s);
  bench.ramp_temperature(celsius(1), 1s);
  bench.ramp_sb(volts(1), 1s);
  bench.keep_load(std::make_shared<int>());
  bench.preset("DCR", 1);
  use(bench.sample(), Bench::kBootClocks);
  stretch_slot(bench, Bus::Hdq, 1us);
  stretch_slot(bench, Bus::Sdq, 1us, 3);
  play(bench, source);

  LogOptions options;
  options.charge_positive = options.skip_gaps = true;
  set_log_option(options, log_option_names().front(), "");
  const LogPiece piece = LogPieces(source, volts(1)).next().value_or(LogPiece{});
  use(LogReader(source.path, options).warnings(), piece.lowest, piece.highest, piece.amperes_beyond,
      kMahPerAmpereSecond, Script::load("name").at_corner(Corner::Fast).log_files());
}

void observers(Bench& bench, Monitor& monitor, const Waveform& waveform, const ChipConfig& chip) {
  monitor.expect_samples();
  const Cause cause = monitor.causes(std::span(&chip, 1), true).front();
  use(monitor.causes(), monitor.final_warnings(), cause.id, cause.text, to_string(cause));
  waveform.write_view("name.gtkw", 1s, {Marker{1s, "name"}});

  const CheckOptions options{
      chip.type, true, &bench, {chip}, "a.fst", "a.gtkw", [](const Transfer&) {}};
  CaptureChecker checker(options);
  checker.set_sample_period(1us);
  checker.take(Level{1us, true, false});
  checker.catch_up(1s);
  const CaptureCheck check = checker.finish(check_capture({"name.vcd", "dq"}, options).summary);
  const AnalogLevels analog = check.summary.analog.value_or(AnalogLevels{});
  use(check.uncompared.front().bits, check.uncompared.front().reason, check.causes, check.type,
      check.summary.sample_period, analog.low, analog.high, analog.rise_time);
  use(CaptureChecker::kSurveyedLevels, CaptureSource::kMostAnalogChannels,
      CaptureSource::kMostAnalogSamples);
}

void boards(Bench& bench, VirtualBoard& simulated, SpiFlash& flash, Board& board) {
  flash.set_write_protected(true);
  flash.hold_miso(true, 1s);
  Ina228& sensor = simulated.attach_sensor();
  sensor.fault = Ina228::Fault::Unplugged;
  sensor.reset();
  use(Ina228(simulated.clock_hz(), 0x40), sensor.clock(true, true).sda, sensor.conversions(),
      sensor.shunt, sensor.bus, sensor.temperature, Ina228::Fault::HoldsScl,
      Ina228::Fault::HoldsSda, Ina228::Fault::NeverConverts, Ina228::Fault::IsAnIna238);

  const BoardSettings settings = board.settings();
  const BoardStatus status = board.status();
  const SensorStatus seen = board.sensor();
  use(settings.measure_sense, settings.measure_temperature, settings.measure_sb,
      status.store_silent, status.has_trace, status.has_sensor);
  use(seen.state == SensorState::Measuring, seen.faults, seen.conversions, seen.shunt, seen.bus,
      seen.temperature);
  const BoardTrace traced = trace(board, CheckOptions{}, [] { return false; });
  use(traced.check, traced.edges, traced.lost_edges);

  Server server(bench);
  server.offer_terminal("bus");
  use(server.offer_rfc2217("0"));
}

}  // namespace second_release
