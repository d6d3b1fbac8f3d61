// Runs AVR firmware under simavr with one pin on the simulated bus. What it sends on its first UART
// goes to standard output, and the monitor's warnings to standard error.

#include <CLI/CLI.hpp>
#include <bqemu/simulation.hpp>
#include <fstream>
#include <iostream>

#include "pin_bridge.hpp"

#include <avr_uart.h>
#include <sim_elf.h>

namespace {

using bqemu::InputError;

struct Arguments {
  std::string firmware, script, mcu = "atmega328p", pin = "PD2", duration = "1s";
  std::filesystem::path wave;
  std::uint32_t clock_hz = 16'000'000;
  bool trace = false, strict = false;
};

bool is_avr_elf(const std::string& path) {
  constexpr std::size_t kMachineOffset = 18;
  constexpr char kAvrMachine = 83;
  std::string header(kMachineOffset + 1, '\0');
  std::ifstream(path, std::ios::binary).read(header.data(), std::ssize(header));
  return header.starts_with("\177ELF") && header.back() == kAvrMachine;
}

avr_t& load_firmware(const Arguments& arguments) {
  avr_global_logger_set([](avr_t*, int level, const char* format, va_list values) {
    if (level == LOG_ERROR) std::vfprintf(stderr, format, values);
  });
  avr_t* avr = avr_make_mcu_by_name(arguments.mcu.c_str());
  if (avr == nullptr) throw InputError("simavr has no " + arguments.mcu);
  elf_firmware_t firmware{};
  if (!is_avr_elf(arguments.firmware) ||
      elf_read_firmware(arguments.firmware.c_str(), &firmware) != 0 || firmware.flashsize == 0) {
    throw InputError({arguments.firmware}, "this is no AVR program in ELF form");
  }
  if (firmware.flashbase + firmware.flashsize > avr->flashend + 1) {
    throw InputError({arguments.firmware}, "this does not fit into an " + arguments.mcu);
  }
  avr_init(avr);
  avr_load_firmware(avr, &firmware);
  avr->frequency = arguments.clock_hz;
  avr->sleep = [](avr_t*, avr_cycle_count_t) {};  // and not by the wall clock
  return *avr;
}

void print_uart(avr_t& avr) {
  avr_irq_t* output = avr_io_getirq(&avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_OUTPUT);
  if (output == nullptr) return;
  std::uint32_t no_flags = 0;  // neither simavr's own printing nor its naps
  avr_ioctl(&avr, AVR_IOCTL_UART_SET_FLAGS('0'), &no_flags);
  avr_irq_register_notify(
      output, [](avr_irq_t*, std::uint32_t byte, void*) { std::cout.put(static_cast<char>(byte)); },
      nullptr);
}

int run(const Arguments& arguments) {
  const bqemu::Duration duration = bqemu::parse_duration(arguments.duration);
  const bqemu::Script script = bqemu::Script::load(arguments.script);
  for (const std::string& warning : script.warnings()) std::cerr << warning << '\n';
  avr_t& avr = load_firmware(arguments);
  print_uart(avr);

  bqemu::Simulation simulation(script);
  const bqemu::ScriptResult setup = simulation.run();
  for (const bqemu::Failure& failure : setup.failures) std::cerr << to_string(failure) << '\n';
  if (!setup.passed()) return 1;

  PinBridge bridge(avr, arguments.pin, simulation.bench());
  bqemu::Monitor& monitor = simulation.monitor();
  monitor.expect_samples();
  if (arguments.trace) {
    monitor.on_transfer(
        [](const bqemu::Transfer& found) { std::cerr << to_string(found) << '\n'; });
  }
  simulation.record(arguments.wave,
                    std::filesystem::path(arguments.wave).replace_extension(".gtkw"));

  // A host that is cut off in a transfer looks as if it had given up.
  bqemu::DeferredErrors errors;
  errors.attempt([&] {
    bridge.run_for(duration);
    bridge.run_until_quiet();
  });
  errors.attempt([&] { simulation.close(); });
  const bqemu::Findings findings = simulation.findings();
  for (std::size_t i = script.warnings().size(); i < findings.warnings.size(); ++i) {
    std::cerr << findings.warnings[i] << '\n';
  }
  for (const bqemu::Warning& warning : findings.bus_warnings) {
    std::cerr << "warning: " << to_string(warning) << '\n';
  }
  for (const bqemu::Cause& cause : findings.causes) {
    std::cerr << "likely cause: " << to_string(cause) << '\n';
  }
  errors.rethrow();
  if (!std::cout.flush()) throw bqemu::InputError({"standard output"}, "cannot write");
  if (avr.state == cpu_Crashed) std::cerr << "The firmware crashed\n";
  return avr.state == cpu_Crashed || (arguments.strict && !monitor.warnings().empty()) ? 1 : 0;
}

}  // namespace

int main(int argc, char** argv) try {
  Arguments arguments;
  CLI::App app("Runs AVR firmware with one pin on a simulated battery gauge's bus");
  app.option_defaults()->always_capture_default();
  app.add_option("FIRMWARE", arguments.firmware, "An ELF file")
      ->required()
      ->check(CLI::ExistingFile);
  app.add_option("SCRIPT", arguments.script, "Names the chips and sets them up")->required();
  app.add_option("--mcu", arguments.mcu, "As simavr names it");
  app.add_option("--clock", arguments.clock_hz, "In hertz")->check(CLI::Range(32'768, 64'000'000));
  app.add_option("--pin", arguments.pin, "The one on the bus");
  app.add_option("--for", arguments.duration, "Unless it sleeps with interrupts off before then");
  app.add_option("--wave", arguments.wave, "F.fst or F.vcd, with a view in F.gtkw");
  app.add_flag("--trace", arguments.trace, "Print each transfer on the bus");
  app.add_flag("--strict", arguments.strict, "Exit with status 1 after any bus warning");
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  }
  return run(arguments);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
