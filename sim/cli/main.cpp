#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <array>
#include <cstdio>
#include <map>
#include <sstream>

#include "bqemu/error.hpp"
#include "chip_names.hpp"
#include "commands.hpp"
#include "help.hpp"
#include "interrupt.hpp"
#include "output.hpp"

namespace {

using namespace bqemu::cli;

Handler help_command(CLI::App& command) {
  const auto words = std::make_shared<std::vector<std::string>>();
  command.add_option("TOPIC", *words, "A command, or script");
  return [words, &command] {
    print_text(help_text(*command.get_parent(), *words));
    return kPassed;
  };
}

struct CommandEntry {
  const char* name;
  Handler (*define)(CLI::App&);
  const char* summary;
  const char* example;
};

constexpr std::array<CommandEntry, 10> kCommands{{
    {"run", run_command, "Run .bq scripts and check their expectations",
     "hour.bq --wave hour.fst --view hour.gtkw"},
    {"replay", replay_command, "Put a battery log through a chip and read it over its bus",
     "day.csv --chip bq2019 --rsense 20mOhm --plot day.svg"},
    {"serve", serve_command, "Offer the simulated bus to a host program, as a serial port",
     "pack.bq --pty bus"},
    {"tell", tell_command, "Run statements in a server that was started with --commands",
     "commands 'set current -1A' 'wait 1h' 'peek DCR'"},
    {"check", check_command, "Check a logic-analyser capture against the datasheet and the RTL",
     "capture.sr --bus hdq"},
    {"dump", dump_command, "Read a real pack through a serial adapter, and never write to it",
     "--port /dev/ttyUSB0 --chip bq2019 --out pack.json"},
    {"compare", compare_command, "Ask a real part and the RTL about each judgement call",
     "--port /dev/ttyUSB0 --chip bq2019"},
    {"board", board_command, "Control a gauge on an FPGA board over its serial port",
     "--port /dev/ttyUSB1 set sense=-20mV temp=35C"},
    {"rtl", rtl_command, "List the chips' RTL files, for your own simulator or synthesis",
     "bq2019 checkers"},
    {"help", help_command, "Describe a command, or list the statements of a script", "script"},
}};

ExitStatus dispatch(int argc, char** argv) {
  constexpr const char* kStatuses =
      "Exit status: 0 passed, 1 an expectation or check failed, 2 bad input or usage.";
  CLI::App app(fmt::format("TI {} battery gauges, simulated from their RTL.", chip_names("and")),
               "bqemu");
  app.set_version_flag("--version", "bqemu " BQEMU_VERSION);
  app.require_subcommand(0, 1);

  std::map<const CLI::App*, Handler> handlers;
  std::string examples;
  for (const CommandEntry& entry : kCommands) {
    const std::string example = fmt::format("  bqemu {} {}\n", entry.name, entry.example);
    examples += example;
    CLI::App* command = app.add_subcommand(entry.name, entry.summary);
    command->footer(fmt::format("Example:\n{}\n{}", example, kStatuses));
    handlers[command] = entry.define(*command);
  }
  app.footer(fmt::format("Examples:\n{}\n{}", examples, kStatuses));

  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() != 0) refuse_unknown_words(app);
    std::ostringstream text;
    const bool asked_for = app.exit(error, text) == 0;
    print_text(text.str());
    return asked_for ? kPassed : kBadInput;
  }
  if (app.get_subcommands().empty()) {
    print_text(app.help());
    return kBadInput;  // so that `bqemu $UNSET` cannot pass for a test
  }
  return handlers.at(app.get_subcommands().front())();
}

template <typename Work>
ExitStatus status_of(Work work) {
  try {
    return work();
  } catch (const Interrupted&) {
    flush_results();
    die_by_interrupt();
    return kBadInput;
  } catch (const bqemu::BusError& error) {
    print_error(error);
    return kFailed;
  } catch (const std::exception& error) {
    print_error(error);
    return kBadInput;
  }
}

}  // namespace

int main(int argc, char** argv) {
  prepare_streams();
  const ExitStatus status = status_of([&] { return dispatch(argc, argv); });
  return status_of([&] {
    flush_results();
    check_results_written();
    return std::ferror(stderr) != 0 ? kBadInput : status;
  });
}
