#include <fmt/format.h>

#include <CLI/CLI.hpp>

#include "bench_flags.hpp"
#include "bqemu/board_virtual.hpp"
#include "bqemu/instruments.hpp"
#include "bqemu/serve.hpp"
#include "commands.hpp"
#include "interrupt.hpp"
#include "log_flags.hpp"
#include "monitor_report.hpp"
#include "output.hpp"
#include "script_input.hpp"

namespace bqemu::cli {
namespace {

constexpr std::chrono::seconds kSavePeriod{1};

struct ServeArguments {
  std::filesystem::path script, pty, control, spi_flash;
  std::string board, sensor, rfc2217;
  double speed = 1;
  BenchFlags bench;
  LogSourceFlags log;
  bool trace = false, strict = false;
};

// The script's chips on a bench: on their own, or one of them inside a virtual board.
class ServedChips {
 public:
  ServedChips(const Script& script, const ServeArguments& arguments)
      : script_(script), spi_file_(arguments.spi_flash) {
    const std::vector<ChipConfig> chips = script.chips();
    if (arguments.board.empty()) {
      bench_.emplace(chips, arguments.bench.options());
      return;
    }
    if (chips.size() > 1) throw InputError({script.name()}, "a board holds one chip");
    SpiFlash flash;
    if (!spi_file_.empty()) flash.load(spi_file_);
    auto model = std::make_unique<VirtualBoard>(chips.front(), std::move(flash));
    board_ = model.get();
    if (!arguments.sensor.empty()) board_->attach_sensor();
    bench_.emplace(std::move(model), BenchOptions{kBoardClockHz});
  }

  Bench& bench() { return *bench_; }
  VirtualBoard* board() const { return board_; }

  /// Reading a board's gauge would disturb its control port, so that waits for the end.
  void save(bool at_end) {
    if (board_ != nullptr && !spi_file_.empty()) {
      const std::uint64_t done = board_->spi_flash().operations_done();
      if (std::exchange(spi_operations_, done) != done) board_->spi_flash().save(spi_file_);
    }
    if (board_ == nullptr || at_end) script_.save_flash(*bench_);
  }

 private:
  const Script& script_;
  std::filesystem::path spi_file_;
  std::optional<Bench> bench_;
  VirtualBoard* board_ = nullptr;
  std::uint64_t spi_operations_ = 0;
};

// Returns where the bus was.
std::string serve_until_interrupted(ServedChips& chips, const ServeArguments& arguments) {
  catch_interrupts();
  Server server(chips.bench());
  std::string place = arguments.pty.string();
  if (!place.empty()) server.offer_terminal(arguments.pty);
  if (!arguments.rfc2217.empty()) {
    place += (place.empty() ? "" : " and ") + server.offer_rfc2217(arguments.rfc2217);
  }
  if (chips.board() != nullptr) {
    server.offer_control(*chips.board(), arguments.control);
    print_note("The board's control port is " + arguments.control.string());
  }
  print_note(fmt::format("The bus is on {}; Ctrl-C stops", place));

  auto last_save = std::chrono::steady_clock::now();
  server.run(arguments.speed, [&] {
    if (std::chrono::steady_clock::now() - last_save > kSavePeriod) {
      last_save = std::chrono::steady_clock::now();
      chips.save(false);
    }
    return !interrupted();
  });
  chips.save(true);
  return place;
}

ExitStatus run_serve(ServeArguments& arguments) {
  if (arguments.pty.empty() && arguments.rfc2217.empty()) {
    throw InputError("say where to offer the bus: --pty PATH, --rfc2217 PORT, or both");
  }
  const Script script = Script::load(arguments.script);
  print_script_warnings(script, arguments.bench.no_warp || !arguments.board.empty());
  std::vector<std::filesystem::path> inputs = files_used_by(script);
  inputs.insert(inputs.end(), {arguments.script, arguments.log.source.path});
  check_outputs({arguments.bench.wave, arguments.bench.view, arguments.spi_flash}, inputs);
  const bool plays_log = !arguments.log.source.path.empty();
  if (plays_log && !arguments.board.empty() && arguments.sensor.empty()) {
    throw InputError("a board takes --log only through --sensor ina228; or use bqemu board replay");
  }
  if (plays_log) arguments.log.survey(*script.chips().front().type);

  ServedChips chips(script, arguments);
  Instruments instruments(chips.bench(), script.chips());
  instruments.record(arguments.bench.wave, arguments.bench.view);
  if (arguments.trace) {
    instruments.monitor().on_transfer(
        [](const Transfer& found) { print_result(to_string(found)); });
  }

  const ScriptResult setup =
      script.run(chips.bench(), [](const Reading& found) { print_result(to_string(found)); });
  for (const Failure& failure : setup.failures) print_result(to_string(failure));
  const Duration setup_end = chips.bench().now();
  std::string place = script.name();
  if (setup.passed()) {
    std::optional<LogPlayer> player;
    if (plays_log) player.emplace(chips.bench(), arguments.log.source);
    place = serve_until_interrupted(chips, arguments);
  } else {
    chips.save(true);
  }

  instruments.finish(setup.passed() ? setup_end : setup.failures.front().start);
  const std::vector<Warning>& warnings = instruments.monitor().warnings();
  print_warnings(place, warnings);
  print_note(fmt::format("Stopped after {} of simulated time", to_string(chips.bench().now())));
  return setup.passed() && !(arguments.strict && !warnings.empty()) ? kPassed : kFailed;
}

}  // namespace

Handler serve_command(CLI::App& command) {
  const auto arguments = std::make_shared<ServeArguments>();
  command.add_option("SCRIPT", arguments->script, "Names the chips and sets them up")->required();
  command.add_option("--pty", arguments->pty, "Becomes a link to the bus's pseudo-terminal")
      ->type_name("PATH");
  command
      .add_option("--rfc2217", arguments->rfc2217,
                  "Offer the bus as an rfc2217:// port, on loopback unless an address is given")
      ->type_name("[ADDRESS:]PORT");
  CLI::Option* speed =
      command.add_option("--speed", arguments->speed, "Simulated time over the wall clock's")
          ->check(CLI::Range(1.0, Server::kFastest));
  command.add_option("--log", arguments->log.source.path, "Play this battery log meanwhile")
      ->type_name("FILE");
  arguments->log.add_to(command);
  arguments->bench.add_to(command);
  command.add_flag("--trace", arguments->trace, "Print each transfer on the bus");
  command.add_flag("--strict", arguments->strict, "Exit with status 1 after any bus warning");

  CLI::Option* board =
      command
          .add_option("--board", arguments->board, "Run the chip inside this FPGA board's design")
          ->check(CLI::IsMember({"icebreaker"}))
          ->excludes(speed, command.get_option("--clock"));
  board->needs(
      command
          .add_option("--control", arguments->control, "Becomes a link to the board's control port")
          ->type_name("PATH")
          ->needs(board));
  command
      .add_option("--spi-flash", arguments->spi_flash, "Keep the board's SPI flash in this file")
      ->type_name("FILE")
      ->needs(board);
  command.add_option("--sensor", arguments->sensor, "The board measures the load with this sensor")
      ->check(CLI::IsMember({"ina228"}))
      ->needs(board);
  return [arguments] { return run_serve(*arguments); };
}

}  // namespace bqemu::cli
