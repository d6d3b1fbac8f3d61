#include <CLI/CLI.hpp>
#include <map>

#include "bqemu/error.hpp"
#include "commands.hpp"
#include "output.hpp"

namespace {

using namespace bqemu::cli;

ExitStatus dispatch(int argc, char** argv) {
  CLI::App app("TI bq2019, bq2023 and bq2016 battery gauges, simulated from their RTL.", "bqemu");
  app.set_version_flag("--version", "bqemu " BQEMU_VERSION);
  app.footer("Exit status: 0 passed, 1 an expectation or check failed, 2 bad input or usage.");
  app.require_subcommand(0, 1);

  std::map<const CLI::App*, Handler> handlers;
  const auto add = [&](const char* name, const char* summary, Handler (*define)(CLI::App&)) {
    CLI::App* command = app.add_subcommand(name, summary);
    handlers[command] = define(*command);
  };
  add("run", "Run .bq scripts and check their expectations", run_command);
  add("replay", "Put a battery log through a chip and read it over its bus", replay_command);
  add("serve", "Offer the simulated bus to a host program, as a serial port", serve_command);
  add("check", "Check a logic-analyser capture against the datasheet and the RTL", check_command);
  add("board", "Control a gauge on an FPGA board over its serial port", board_command);
  add("rtl", "List the chips' RTL files, for your own simulator or synthesis", rtl_command);

  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? kPassed : kBadInput;
  }
  if (app.get_subcommands().empty()) {
    print_note(app.help());
    return kBadInput;
  }
  return handlers.at(app.get_subcommands().front())();
}

}  // namespace

int main(int argc, char** argv) {
  try {
    return dispatch(argc, argv);
  } catch (const bqemu::BusError& error) {
    print_error(error);
    return kFailed;
  } catch (const std::exception& error) {
    print_error(error);
    return kBadInput;
  }
}
