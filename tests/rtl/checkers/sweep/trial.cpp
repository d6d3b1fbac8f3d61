// The sweep's trial, with the monitor and a checker both watching.

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "bqemu/driver.hpp"
#include "bqemu/hdq_host.hpp"
#include "bqemu/sdq_host.hpp"
#include "sweep.hpp"
#include "verdicts/verdicts.hpp"

namespace bqemu::sweep {
namespace {

std::string listed(const test::Findings& findings) {
  std::string text;
  for (const auto& [limit, how] : findings) text += fmt::format("\n  {}: {}", limit, how);
  return text;
}

// Where a 0 is so long that the chip answers it with a presence pulse, the host's next pulses are
// under that one. There a checker must find the cause, and blame nothing that the monitor does not.
bool agree(const test::Verdicts& verdicts, const HostTiming& timing) {
  if (verdicts.checker == verdicts.monitor) return true;
  const std::string cause = "t(RSTH) against 300us";
  const auto monitor_has = [&](const auto& found) {
    return verdicts.monitor.contains(found.first);
  };
  return verdicts.fight && timing.zero >= std::chrono::microseconds{400} &&
         verdicts.checker.contains(cause) && std::ranges::all_of(verdicts.checker, monitor_has) &&
         verdicts.checker.at(cause) == verdicts.monitor.at(cause);
}

}  // namespace

bool works(const ChipType& type, const HostTiming& timing) {
  ChipConfig chip(type);
  if (timing.listen_from > chip.response) chip.response = ChipConfig::kLatestResponse;
  bool read_back = false;
  const test::Verdicts verdicts = test::judge(chip, [&](Bench& bench) {
    const std::unique_ptr<Host> host = make_host(type.bus, bench);
    host->send_bit(true);  // an unfinished command, for the first break or reset to end
    host->finish();
    HostTiming own = timing;
    if (type.bus == Bus::Sdq) own.sample = std::max(own.sample, own.one);
    host->set_timing(own);
    const std::unique_ptr<Driver> driver = type.make_driver(*host);
    const int ram = type.bus == Bus::Hdq ? 0x0F : 0xE0;
    driver->write(ram, 0x93);
    read_back = driver->read(ram) == 0x93;
  });
  if (!agree(verdicts, timing)) {
    throw std::runtime_error(fmt::format(
        "{} with a reset of {}, recovery of {}, 1 of {} and 0 of {}\nmonitor:{}\nchecker:{}",
        type.name, to_string(timing.reset), to_string(timing.recovery), to_string(timing.one),
        to_string(timing.zero), listed(verdicts.monitor), listed(verdicts.checker)));
  }
  return read_back;
}

}  // namespace bqemu::sweep
