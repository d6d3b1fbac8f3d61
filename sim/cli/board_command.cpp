#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <nlohmann/json.hpp>

#include "bench_flags.hpp"
#include "board_pack.hpp"
#include "board_status.hpp"
#include "bqemu/board_trace.hpp"
#include "bqemu/output_file.hpp"
#include "check_report.hpp"
#include "commands.hpp"
#include "fact_report.hpp"
#include "interrupt.hpp"
#include "log_flags.hpp"
#include "output.hpp"
#include "text/text.hpp"

namespace bqemu::cli {
namespace {

struct BoardArguments {
  std::filesystem::path port, image, pack, wave, view;
  std::string timeout = "1s";
  std::vector<std::string> settings;
  LogSourceFlags log;
  int speed = 1;
  bool json = false, follow = false, strict = false;
};

using Action = ExitStatus (*)(Board&, BoardArguments&);

ExitStatus show_status(Board& board, BoardArguments& arguments) {
  return print_board_status(board, arguments.json);
}

// A setting is NAME=VALUE, or two words as in a script.
ExitStatus change_settings(Board& board, BoardArguments& arguments) {
  BoardSettings settings = board.settings();
  bool cycle = false;
  const std::vector<std::string>& words = arguments.settings;
  for (auto word = words.begin(); word != words.end(); ++word) {
    const std::size_t equals = word->find('=');
    const std::string name = word->substr(0, equals);
    if (equals == std::string::npos && ++word == words.end()) {
      throw InputError(quote(name) + " has no value: write NAME=VALUE");
    }
    const std::string value = equals == std::string::npos ? *word : word->substr(equals + 1);
    const bool is_cycle = same_ignoring_case(name, "power") && same_ignoring_case(value, "cycle");
    settings.set(board.chip(), name, is_cycle ? "on" : value);
    cycle = cycle || is_cycle;
  }
  if (cycle) {
    BoardSettings off = settings;
    off.supply = Supply::Off;
    board.set(off);
  }
  board.set(settings);
  return kPassed;
}

ExitStatus play_log(Board& board, BoardArguments& arguments) {
  const LogSurvey survey = arguments.log.survey(board.chip());
  print_note(fmt::format("Playing {} at {} times its own pace", to_string(survey.duration),
                         arguments.speed));
  // Dying at once would leave the last current flowing.
  catch_interrupts();
  const BoardReplayResult result = [&] {
    ProgressBar bar("Replaying");
    return replay(board, arguments.log.source, arguments.speed, [&](Duration played) {
      bar.show(to_seconds(played) / to_seconds(survey.duration + Duration{1}));
      return !interrupted();
    });
  }();

  const auto rounded = [](double mah) { return std::round(mah * 1e3) / 1e3; };
  FactReport report;
  report.add("duration", result.duration);
  report.add("log_charge_mah", rounded(result.log_mah_in));
  report.add("log_discharge_mah", rounded(result.log_mah_out));
  report.add("sent_charge_mah", rounded(result.mah_in));
  report.add("sent_discharge_mah", rounded(result.mah_out));
  report.print(arguments.json);
  if (interrupted()) print_note("Interrupted; the current has been stopped");
  return interrupted() ? kFailed : kPassed;
}

ExitStatus show_trace(Board& board, BoardArguments& arguments) {
  check_outputs({{arguments.wave}, Output::view(arguments.view)}, {arguments.port});
  CheckReport report(arguments.port.string(), {.strict = arguments.strict, .json = arguments.json});
  const CheckOptions options{.wave = arguments.wave,
                             .view = arguments.view,
                             .report = [&](const Transfer& found) { report.add(found); }};
  if (arguments.follow) {
    catch_interrupts();
    print_note("Following the bus; Ctrl-C stops");
  }
  std::optional<BoardTrace> result;
  DeferredErrors errors;
  errors.attempt([&] {
    trace(
        board, options, [&] { return flush_results() && arguments.follow && !interrupted(); },
        result);
  });
  ExitStatus status = kBadInput;
  if (result) {
    if (errors.any()) report.set_cut_short();
    const Json counts{{"edges", result->edges}, {"lost_edges", result->lost_edges}};
    status = report.finish(result->check, &counts);
  }
  errors.rethrow();
  return status;
}

ExitStatus read_flash(Board& board, BoardArguments& arguments) {
  check_outputs({{arguments.image}}, {arguments.port});
  save_flash_image(arguments.image, board.read_flash());
  return kPassed;
}

ExitStatus load_flash(Board& board, BoardArguments& arguments) {
  const std::size_t size = board.chip().flash_bytes;
  const bool erasing = arguments.image.empty() || size == 0;
  const FlashImage image = erasing ? FlashImage{} : load_flash_image(arguments.image, size);
  if (!erasing) warn_of_image(arguments.image, board.chip(), image);
  board.load_flash(image);
  if (board.status().store == StoreState::Absent) {
    print_note("This board has no flash store: the image lasts until the board loses power");
  }
  return kPassed;
}

ExitStatus become_pack(Board& board, BoardArguments& arguments) {
  return load_pack_file(board, arguments.pack, arguments.json);
}

ExitStatus execute(Action action, BoardArguments& arguments) {
  const Duration timeout = parse_timeout(arguments.timeout);
  const std::unique_ptr<ControlLink> link = open_serial_port(arguments.port);
  std::optional<ProgressBar> bar;
  if (!arguments.follow) bar.emplace("Talking to the board");
  Board board(*link, timeout);
  return action(board, arguments);
}

}  // namespace

Handler board_command(CLI::App& command) {
  const auto arguments = std::make_shared<BoardArguments>();
  const auto chosen = std::make_shared<Action>();
  const auto add = [&](CLI::App& parent, const char* name, const char* summary, Action action) {
    return parent.add_subcommand(name, summary)->callback([chosen, action] { *chosen = action; });
  };
  command.require_subcommand(1)->fallthrough();
  CLI::Option* port =
      command
          .add_option("--port", arguments->port, "The board's serial port, such as /dev/ttyUSB1")
          ->type_name("DEVICE")
          ->required();
  command.add_option("--timeout", arguments->timeout, "How long to wait for each reply (1s)")
      ->type_name("DURATION");

  add(command, "status", "Show the chip, its settings, the flash store and the sensor", show_status)
      ->add_flag("--json", arguments->json, "Print one JSON object");

  add(command, "set", "Change settings, all at the same moment", change_settings)
      ->add_option("SETTING", arguments->settings,
                   "sense, offset, temp, speed (0 to 1000), power (on, off, backup, cycle); "
                   "where the chip has them pdet, disp, sb, ts, vpfc, prog. "
                   "The value 'sensor' hands sense, temp or sb back to the sensor")
      ->type_name("NAME=VALUE")
      ->required();

  CLI::App* replay = add(command, "replay", "Play a battery log into the board", play_log);
  replay->add_option("LOG", arguments->log.source.path, "A battery log")->required();
  arguments->log.add_to(*replay);
  replay->add_option("--speed", arguments->speed, "Gauge time over true time (1)")
      ->check(CLI::Range(1, BoardSettings::kFastest));
  replay->add_flag("--json", arguments->json, "Print one JSON object");

  CLI::App* trace = add(command, "trace", "Decode the bus as the board recorded it", show_trace);
  trace->add_flag("--follow", arguments->follow, "Go on with new transfers until Ctrl-C");
  add_wave_flags(*trace, arguments->wave, arguments->view);
  trace->add_flag("--strict", arguments->strict, "Fail on any warning, and on an overflow");
  trace->add_flag("--json", arguments->json, "Print one JSON object");

  CLI::App* load = add(command, "load", "Give the gauge a pack's ID and flash", become_pack);
  load->add_option("PACK", arguments->pack, "A pack file, from `save` or `bqemu dump`")->required();
  load->add_flag("--json", arguments->json, "Print one JSON object");

  CLI::App* variables = command.add_subcommand(
      "variables", "Print what a bitstream takes from a pack; needs no port");
  variables->add_option("PACK", arguments->pack, "A pack file")->required();
  variables->preparse_callback([port](std::size_t) { port->required(false); });

  CLI::App* flash = command.add_subcommand("flash", "Read, load or erase the gauge's flash");
  flash->require_subcommand(1);
  add(*flash, "read", "Write the flash to an image file", read_flash)
      ->add_option("FILE", arguments->image, "The flash image to write")
      ->required();
  add(*flash, "load", "Load an image file, and restart the gauge", load_flash)
      ->add_option("FILE", arguments->image, "A flash image")
      ->required()
      ->check(CLI::ExistingFile);
  add(*flash, "erase", "Blank the flash, locked pages too, and restart the gauge", load_flash);

  return [arguments, chosen, variables] {
    return variables->parsed() ? print_pack_variables(arguments->pack)
                               : execute(*chosen, *arguments);
  };
}

}  // namespace bqemu::cli
