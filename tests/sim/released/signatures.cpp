// The released C++ functions that library_test.cpp does not run. Nothing calls this code: the test
// is that it compiles and links.

#include <bqemu/board_virtual.hpp>
#include <bqemu/bq2016.hpp>
#include <bqemu/bq2019.hpp>
#include <bqemu/bq2023.hpp>
#include <bqemu/capture.hpp>
#include <bqemu/faults.hpp>
#include <bqemu/instruments.hpp>
#include <bqemu/output_file.hpp>
#include <bqemu/replay.hpp>
#include <bqemu/script.hpp>
#include <bqemu/serve.hpp>
#include <bqemu/xml.hpp>

namespace released {

using namespace bqemu;
using namespace std::chrono_literals;

template <typename... Values>
void use(const Values&... /*values*/) {}

// A new pure virtual function would break a user's class.
struct OwnModel : Model {
  Response clock(Ticks ticks, bool dq) override { return {ticks.us && dq, Need::GaugeTick}; }
  void apply(const Environment& /*environment*/) override {}
};

struct OwnObserver : Observer {
  void wire_changed(Duration time, const WireState& wire) override {
    use(time, wire.high, wire.host, wire.chip_low);
  }
  bool watches_clocks() const override { return true; }
  void clocked(Duration /*time*/) override {}
  void before_pulse() override {}
};

struct OwnHost : Host {
  using Host::Host;
  bool receive_bit() override {
    pulse(1us, 2us);
    hold_off_until(last_fall());
    return true;
  }
};

struct OwnDriver : Driver {
  using Driver::Driver;
  std::uint64_t read_bytes(std::uint16_t /*address*/, int /*bytes*/) override { return 0; }
  void write_byte(std::uint16_t /*address*/, std::uint8_t /*value*/) override {}
};

void units_and_files() {
  use(parse_duration(""), parse_voltage(""), parse_temperature(""), parse_resistance("").ohms,
      parse_frequency(""), parse_integer("", 0, 1), to_seconds(kLongestRun), kGaugeTick);
  use(to_string(volts(1)), to_string(kelvin(1)), bqemu::to_string(1s), microvolts(1).volts());
  const InputError error(Location{"file", 1}, "cause");
  use(to_string(error.where()), error.cause(), BusError(""), quote(""), escape_xml(""));
  OutputFile file("name");
  file.write("");
  file.commit();
  save_flash_image(file.draft(), load_flash_image("name", 128));
  use(same_file("a", "b"));
}

void benches_and_faults(const ChipType& type, ChipConfig chip) {
  const Register& reg = type.find_register("DCR");
  use(reg.name, reg.address, reg.bits, reg.reserved, reg.is_signed, reg.bytes(), reg.mask());
  use(type.register_at(0), type.name_of(0), type.registers, type.keys, type.inputs, type.pins,
      type.full_scale, type.coldest, type.hottest, type.flash_bytes, type.make_model(chip));
  chip.set("offset", "1mV");
  chip.check();
  use(chip.type, chip.id, chip.offset, chip.flash, chip.response, chip.vpfc, chip.prog);

  Bench bench(std::make_unique<OwnModel>(), BenchOptions{4'000'000, false});
  const Bench many(std::vector<std::unique_ptr<Model>>{});
  bench.at(1s, [] {});
  bench.wait_until(bench.now());
  bench.drive(HostDrive::Low);
  bench.set(Environment{volts(0), celsius(0), Supply::Backup, {}, true, true, volts(1), {}});
  bench.set(WireFaults{1us, true, false});
  bench.set_supply(Supply::Off);
  bench.power_off(true);
  bench.power_on();
  bench.set_clock_error(0.01);
  bench.inject(Erratum::OneRead);
  use(bench.wait_for_line(true, 1s), bench.wire(), bench.line(), bench.environment(),
      bench.wire_faults(), bench.chip_count(), bench.evaluated_clocks());
  use(bench.chip().pin("STAT"), bench.chip(0).flash(), bench.chip().probe("DCR").read());
  OwnObserver observer;
  bench.attach(observer);
  bench.detach(observer);
  bench.adopt(std::make_unique<OwnObserver>());

  inject_glitch(bench, 1us, 1ms);
  flip_bit(bench, Bus::Hdq, 1);
  cut_power_in_flash(bench, 1us, 1ms);
  stall_until_carry(bench, type, "DCR");
}

void hosts(Bench& bench, HdqHost& hdq, SdqHost& sdq) {
  OwnHost host(bench, HostTiming{1us, 1us, 1us, 1us, 1us, 1us, 1us, 1us, true, true});
  host.set_timing(host_profiles(Bus::Hdq).front().timing);
  host.send_bit(true);
  host.send(1);
  host.low(1us);
  host.finish();
  use(host.receive(), host.timing(), host.bench(), make_host(Bus::Sdq, bench));
  hdq.send_break();
  hdq.write(0, hdq.read(0));
  use(hdq.listen(), hdq.read_steady(0, 2), sdq.reset(), crc8(Bytes{}, 0));
  sdq.skip_rom();
  sdq.match_rom(sdq.read_rom());
}

void drivers(Bq2019& bq2019, Bq2023& bq2023, Bq2016& bq2016) {
  OwnDriver own(bq2019.type());
  own.write(0, own.read(0));
  own.write("CLR", own.read(own.type().registers.front()));
  const auto [dcr, ccr, scr, dtc, ctc, slow_charge, slow_discharge] = bq2019.counters();
  use(dcr, ccr, scr, dtc, ctc, slow_charge, slow_discharge, CounterDriver::kVoltHoursPerCount);
  bq2019.clear(CounterDriver::kAll);
  bq2019.set_stat(true);
  bq2019.set_wake_level(1);
  bq2019.run(Bq2019::Command::PowerDown);
  bq2019.request_calibration();
  bq2019.enable_compensation(bq2019.calibration().valid);
  bq2019.save_calibration();
  use(bq2019.id(), Bq2023::is_mapped(0), Bq2023::is_flash(0), bq2023.temperature(),
      bq2023.program_profile(), bq2023.read_field(0), bq2023.write_memory(0, Bytes{}));
  bq2023.erase_page(0);
  bq2023.lock_page(0);
  use(bq2016.flags().chgs, bq2016.temperature(), bq2016.battery_voltage(), bq2016.sense_voltage(),
      bq2016.thermistor_voltage(), bq2016.volt_hours_per_step());
  bq2016.run(Bq2016::Command::Reset);
  bq2016.force_leds(1);
  bq2016.release_leds();
}

void observers(Bench& bench, const ChipConfig& chip) {
  Monitor monitor(bench, *chip.type);
  monitor.on_transfer([](const Transfer& it) {
    use(to_string(it), it.start, it.end, it.kind, it.address, it.data, it.rom, it.text);
  });
  const Warning& warning = monitor.warnings().front();
  use(to_string(warning), warning.parameter, warning.text, warning.time, warning.timing,
      counted(warning.count, "noun"), monitor.transfers());
  Waveform waveform(bench, "name.fst", {chip}, monitor.probes());
  waveform.close();
  waveform.write_view("name.gtkw", 1s);
  const CaptureSource source{"name.vcd", "dq", 1'000'000};
  use(read_capture(source, [](const Level& level) { use(level.time, level.high); }).format);
  const CaptureCheck check = check_capture(source, *chip.type, &bench, [](const Transfer&) {});
  use(check.summary, check.matching_bits, to_string(check.difference.value_or(Difference{})));
}

void logs_and_scripts(Bench& bench, const LogSource& source) {
  LogOptions options{true, true, true, {"t", "s"}, {}, {}, {}, "date", "state", ';', ','};
  options.date_order = DateOrder::kDayMonthYear;
  LogReader reader(source.path, options);
  use(reader.next().value_or(LogSample{}).amperes, reader.describe(), reader.skipped_rows());
  use(LogPieces(source).next().value_or(LogPiece{}).applied_to({}, source));
  const LogPlayer player(bench, source, [](const LogPiece& piece) { use(piece.mah_in); });
  use(player.amperes(), player.mah_in(), player.mah_out());

  const Script script = Script::load("name").followed_by("wait 1s", "more");
  const ScriptResult result = script.run(bench, [](const Reading& it) { use(to_string(it)); });
  use(script.name(), script.bus(), script.flash_files(), script.warnings(),
      script.expected_duration(), to_string(result.failures.front()), result.stopped_early);
  script.save_flash(bench);
}

void boards(Bench& bench, const ChipConfig& chip, const LogSource& source) {
  SpiFlash flash(SpiFlashTiming{1us, 1us, 1us});
  flash.load("name");
  flash.write(0, flash.read(0, 1));
  flash.cut_power(1);
  flash.set_worn_out(flash.clock(true, true, true));
  flash.save("name");
  use(flash.busy(), flash.bytes_clocked(), flash.operations_done(), flash.commands_ignored(),
      flash.erase_counts(), kBoardClockHz, open_serial_port("name"), VirtualBoard(chip));
  VirtualBoard simulated(make_board_logic(chip), flash);
  simulated.wait(1s);
  use(simulated.backlog(), simulated.pins().dq, simulated.spi_flash());

  Board board(simulated, 1s);
  BoardSettings settings = board.settings();
  settings.set(board.chip(), "sense", "1mV");
  board.set(settings);
  board.load_flash(board.read_flash());
  board.await_saved();
  use(board.status().store, board.link().name(),
      replay(board, source, 1, [](Duration) { return true; }).mah_in);

  Server server(bench, "bus");
  server.offer_control(simulated, "control");
  server.run(Server::kFastest, [] { return false; });
}

}  // namespace released
