#include "run_on_port.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>

#include "bqemu/hdq_host.hpp"
#include "interrupt.hpp"
#include "output.hpp"
#include "port/stand_in.hpp"

namespace bqemu::cli {

void PortRunFlags::add_to(CLI::App& command) {
  CLI::Option* port_option = PortFlags::add_to(command);
  for (const char* name : {"--corners", "--wave", "--clock", "--no-warp", "--strict", "--trace"}) {
    port_option->excludes(command.get_option(name));
  }
  CLI::Option* writes =
      add_write_flags(command, "Let scripts change that part; a dump is saved first");
  command.add_flag("--allow-lock", allow_lock, "Let them lock its flash pages too, for good")
      ->needs(writes);
  command
      .add_option("--board", board, "If the part is an FPGA board: its control port, for the load")
      ->type_name("DEVICE")
      ->needs(port_option);
}

void PortRunner::admit(const Script& script) {
  const ChipType* type = script.chips().front().type;
  if (type_ != nullptr && type != type_) {
    throw InputError({script.name()},
                     fmt::format("this is for a {}, but an earlier script has a {} on the port",
                                 type->name, type_->name));
  }
  type_ = type;
  script.check_for_port(flags_.rights());
  if (!script.flash_files().empty()) {
    print_note(script.name() + ": note: the part has its own flash, so flash= is passed over");
  }
  if (flags_.board.empty() && script.expected_duration() > std::chrono::minutes{1}) {
    print_note(fmt::format("{}: note: on a real part this takes {}", script.name(),
                           to_string(script.expected_duration())));
  }
}

void PortRunner::open() {
  if (!flags_.board.empty()) {
    if (same_file(flags_.board, flags_.port)) {
      throw InputError("--port is the adapter on the bus, and --board the board's own port");
    }
    control_ = open_serial_port(flags_.board);
    board_.emplace(*control_, parse_timeout(flags_.timeout));
    if (&board_->chip() != type_) {
      throw InputError({flags_.board.string()}, fmt::format("the board has a {}, not a {}",
                                                            board_->chip().name, type_->name));
    }
  }
  port_.emplace(flags_, *type_);
  if (flags_.allow_writes) port_->back_up(find_parts(*type_, port_->host()));
}

void PortRunner::run(const Script& script, Outcome& outcome) {
  // The script was checked as if it followed a break or a reset, whatever came before.
  Host& host = port_->host();
  host.transfer([&] {
    if (auto* hdq = dynamic_cast<HdqHost*>(&host)) hdq->send_break();
    if (auto* sdq = dynamic_cast<SdqHost*>(&host)) sdq->reset();
  });

  const auto start = std::chrono::steady_clock::now();
  ProgressBar bar(std::filesystem::path(script.name()).filename());
  StandIn stand_in(host, board_ ? &*board_ : nullptr, [&](Duration elapsed) {
    throw_if_interrupted();
    bar.show(elapsed, script.expected_duration());
  });
  outcome.started = true;
  outcome.port = flags_.port.string();
  outcome.warnings = script.warnings();
  DeferredErrors errors;
  errors.attempt([&] {
    stand_in.run(
        script, [&](const Reading& found) { outcome.readings.push_back(found); }, outcome.result);
  });
  outcome.simulated = stand_in.elapsed();
  outcome.wall_seconds = to_seconds(std::chrono::steady_clock::now() - start);
  if (stand_in.longest_overrun() > Duration{}) {
    outcome.warnings.push_back(fmt::format(
        "{}: warning: this PC stalled while the board ran fast, so a wait was {} too long",
        script.name(), to_string(stand_in.longest_overrun())));
  }
  errors.rethrow();
}

}  // namespace bqemu::cli
