#include <fmt/format.h>
#include <fmt/ranges.h>

#include <CLI/CLI.hpp>
#include <set>

#include "bench_flags.hpp"
#include "bqemu/board_virtual.hpp"
#include "bqemu/serve.hpp"
#include "bqemu/simulation.hpp"
#include "commands.hpp"
#include "interrupt.hpp"
#include "log_flags.hpp"
#include "monitor_report.hpp"
#include "output.hpp"
#include "script_input.hpp"
#include "tell.hpp"

namespace bqemu::cli {
namespace {

constexpr std::chrono::seconds kSavePeriod{1};

struct ServeArguments {
  std::filesystem::path script, pty, socket, commands, control, spi_flash;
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
      : simulation_(script, [&](const std::vector<ChipConfig>& chips) {
          if (arguments.board.empty()) {
            return std::make_unique<Bench>(chips, arguments.bench.options());
          }
          if (chips.size() > 1) throw InputError({script.name()}, "a board holds one chip");
          return std::make_unique<Bench>(make_board(chips.front(), arguments), chips.front(),
                                         BenchOptions{kBoardClockHz});
        }) {}

  Simulation& simulation() { return simulation_; }
  VirtualBoard* board() const { return board_; }
  bool save_failed() const { return !save_errors_.empty(); }

  /// A failure is told once, and tried again the next time: stopping would lose the flash.
  void save() {
    try {
      save_spi_flash();
      // Reading a board's gauge would disturb its control port, so that waits for close().
      if (board_ == nullptr) save_images();
    } catch (const InputError& error) {
      if (save_errors_.insert(error.what()).second) print_error(error);
    }
  }

  /// Each when it first happens.
  void print_pack_warnings() {
    const std::vector<PackWarning>& warnings = simulation_.bench().pack_warnings();
    while (pack_counts_.size() < warnings.size()) {
      const PackWarning& warning = warnings[pack_counts_.size()];
      print_note(describe(simulation_.script().name(), warning));
      pack_counts_.push_back(warning.count);
    }
  }

  /// And again with its count, if it has happened since.
  void print_last_pack_warnings() {
    print_pack_warnings();
    for (std::size_t i = 0; i < pack_counts_.size(); ++i) {
      const PackWarning& warning = simulation_.bench().pack_warnings()[i];
      if (warning.count == pack_counts_[i]) continue;
      print_note(describe(simulation_.script().name(), warning));
    }
  }

  void close(Duration focus) {
    const ProgressBar bar("Saving");
    DeferredErrors errors;
    errors.attempt([&] { save_spi_flash(); });
    errors.attempt([&] { save_images(); });
    errors.attempt([&] { simulation_.close(focus); });
    errors.rethrow();
  }

 private:
  std::unique_ptr<Model> make_board(const ChipConfig& chip, const ServeArguments& arguments) {
    SpiFlash flash;
    if (!arguments.spi_flash.empty()) {
      spi_file_.emplace(arguments.spi_flash);
      flash.load(arguments.spi_flash);
    }
    auto model = std::make_unique<VirtualBoard>(chip, std::move(flash));
    board_ = model.get();
    if (!arguments.sensor.empty()) board_->attach_sensor();
    return model;
  }

  void save_images() {
    DeferredErrors errors;
    errors.attempt([&] { simulation_.save_flash(); });
    const std::vector<std::string>& warnings = simulation_.warnings();
    for (; printed_ < warnings.size(); ++printed_) print_note(warnings[printed_]);
    errors.rethrow();
  }

  void save_spi_flash() {
    if (!spi_file_) return;
    const SpiFlash& flash = board_->spi_flash();
    if (flash.operations_done() == spi_operations_) return;
    const auto conflict = spi_file_->save([&](const auto& path) { flash.save(path); });
    if (conflict) print_note(*conflict);
    spi_operations_ = flash.operations_done();
  }

  VirtualBoard* board_ = nullptr;  // these two are set as simulation_ is made
  std::optional<SharedFile> spi_file_;
  Simulation simulation_;
  std::size_t printed_ = simulation_.warnings().size();
  std::uint64_t spi_operations_ = 0;
  std::vector<std::uint64_t> pack_counts_;  // as printed
  std::set<std::string> save_errors_;
};

// Returns where the bus is.
std::string offer_ports(Server& server, ServedChips& chips, const ServeArguments& arguments) {
  Simulation& simulation = chips.simulation();
  if (!arguments.commands.empty()) {
    const auto answer = [&simulation](const std::string& request) {
      return answer_tell(simulation, request);
    };
    server.offer_commands(arguments.commands, answer, print_error);
  }
  std::vector<std::string> places;
  if (!arguments.pty.empty()) {
    server.offer_terminal(arguments.pty);
    places.push_back(arguments.pty.string());
  }
  if (!arguments.socket.empty()) {
    server.offer_socket(arguments.socket, simulation.script().bus());
    places.push_back(arguments.socket.string());
  }
  if (!arguments.rfc2217.empty()) places.push_back(server.offer_rfc2217(arguments.rfc2217));
  if (chips.board() != nullptr) {
    server.offer_control(*chips.board(), arguments.control);
    print_note("The board's control port is " + arguments.control.string());
  }
  if (!arguments.commands.empty()) {
    print_note("Statements are taken on " + arguments.commands.string());
    if (places.empty()) return simulation.script().name();
  }
  std::string place = fmt::format("{}", fmt::join(places, " and "));
  print_note(fmt::format("The bus is on {}; Ctrl-C stops", place));
  return place;
}

void serve_until_interrupted(Server& server, ServedChips& chips, double speed) {
  auto last_save = std::chrono::steady_clock::now();
  try {
    server.run(speed, [&] {
      if (std::chrono::steady_clock::now() - last_save > kSavePeriod) {
        last_save = std::chrono::steady_clock::now();
        chips.save();
      }
      chips.print_pack_warnings();
      return !interrupted() && flush_results();
    });
  } catch (const Interrupted&) {
    return;  // that is how a server ends
  }
}

ExitStatus run_serve(ServeArguments& arguments) {
  if (arguments.pty.empty() && arguments.socket.empty() && arguments.rfc2217.empty() &&
      arguments.commands.empty()) {
    throw InputError("say where to offer the bus: --pty PATH, --socket PATH or --rfc2217 PORT");
  }
  parse_flag("--speed", "", [&](const std::string&) { Server::check_speed(arguments.speed); });
  const Script script = Script::load(arguments.script);
  print_script_warnings(script, arguments.bench.no_warp || !arguments.board.empty());
  std::vector<std::filesystem::path> inputs = script.input_files();
  inputs.insert(inputs.end(), script.output_files().begin(), script.output_files().end());
  inputs.insert(inputs.end(), {arguments.script, arguments.log.source.path});
  check_outputs({{arguments.bench.wave}, Output::view(arguments.bench.view), {arguments.spi_flash}},
                inputs);
  const bool plays_log = !arguments.log.source.path.empty();
  if (plays_log && !arguments.board.empty() && arguments.sensor.empty()) {
    throw InputError("a board takes --log only through --sensor ina228; or use bqemu board replay");
  }
  if (plays_log) arguments.log.survey(*script.chips().front().type);

  ServedChips chips(script, arguments);
  Simulation& simulation = chips.simulation();
  Bench& bench = simulation.bench();
  simulation.record(arguments.bench.wave, arguments.bench.view);
  if (arguments.trace) {
    simulation.monitor().on_transfer([](const Transfer& found) { print_result(to_string(found)); });
  }

  catch_interrupts();

  DeferredErrors errors;
  errors.attempt([&] {
    const auto bar = watch_script(simulation, arguments.bench.no_warp || chips.board() != nullptr);
    simulation.run([](const Reading& found) { print_result(to_string(found)); });
  });
  const ScriptResult setup = simulation.findings().result;
  for (const Failure& failure : setup.failures) print_result(to_string(failure));
  const Duration setup_end = bench.now();
  std::string place = script.name();
  if (setup.passed() && !errors.any()) {
    std::optional<LogPlayer> player;
    if (plays_log) player.emplace(bench, arguments.log.source);
    Server server(bench);
    // If a port is taken, the files are likely to be another server's too, so nothing is saved.
    place = offer_ports(server, chips, arguments);
    errors.attempt([&] { serve_until_interrupted(server, chips, arguments.speed); });
  }

  errors.attempt([&] { chips.close(setup_end); });
  const Findings findings = simulation.findings();
  chips.print_last_pack_warnings();
  print_warnings(place, findings.bus_warnings);
  for (const Cause& cause : findings.causes) print_note(describe(place, cause));
  print_note(fmt::format("Stopped after {} of simulated time", to_string(bench.now())));
  errors.rethrow();
  if (chips.save_failed()) return kBadInput;
  return setup.passed() && !(arguments.strict && !findings.bus_warnings.empty()) ? kPassed
                                                                                 : kFailed;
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
  command
      .add_option("--socket", arguments->socket,
                  "Offer the bus as a Unix socket of plain bytes, which needs no baud rate")
      ->type_name("PATH");
  command.add_option("--commands", arguments->commands, "Take statements from bqemu tell here")
      ->type_name("PATH");
  CLI::Option* speed = command.add_option(
      "--speed", arguments->speed,
      "Simulated time over the wall clock's, 1 to 10000; at 0 only traffic and wait move it");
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
