#include "verdicts/verdicts.hpp"

#include <Vcheckers_harness.h>
#include <unistd.h>

#include <cmath>
#include <cstdio>
#include <set>
#include <sstream>

#include "bqemu/error.hpp"
#include "bqemu/monitor.hpp"

namespace bqemu::test {
namespace {

using namespace std::chrono_literals;

struct Recording final : Observer {
  void wire_changed(Duration time, const WireState& wire) override {
    events.push_back({time, wire, false});
  }

  void sampled(Duration time, bool /*high*/) override {
    if (!events.empty()) events.push_back({time, events.back().wire, true});
  }

  struct Event {
    Duration time;
    WireState wire;
    bool sampled;
  };
  std::vector<Event> events;
};

std::string standard_output_of(const std::function<void()>& action) {
  std::FILE* file = std::tmpfile();
  std::fflush(stdout);
  const int original = dup(STDOUT_FILENO);
  dup2(fileno(file), STDOUT_FILENO);
  action();
  std::fflush(stdout);
  dup2(original, STDOUT_FILENO);
  close(original);

  std::string text;
  std::rewind(file);
  for (int c = 0; (c = std::fgetc(file)) != EOF;) text += static_cast<char>(c);
  std::fclose(file);
  return text;
}

int replay(const Recording& recording, const ChipType& type, Sight sight) {
  VerilatedContext context;
  context.threads(1);
  Vcheckers_harness harness(&context, "");
  harness.chip_i = static_cast<SData>(std::stoi(std::string(type.name.substr(2))));
  harness.dq_i = 1;
  harness.chip_pull_i = 0;
  harness.eval();
  // The precision is 1 ps where Verilator counts the modules that declare none.
  const auto steps_in_a_ns = std::llround(std::pow(10, -9 - context.timeprecision()));
  for (const auto& [time, wire, sampled] : recording.events) {
    context.time(static_cast<std::uint64_t>(time.count() * steps_in_a_ns));
    harness.dq_i = wire.high;
    harness.chip_pull_i = wire.chip_low;
    harness.host_high_i = sight == Sight::Host && wire.host == HostDrive::High;
    harness.host_sample_i = sight == Sight::Host && sampled;
    harness.eval();
    harness.host_sample_i = 0;
    harness.eval();
  }
  harness.final();
  return static_cast<int>(harness.violations_o);
}

// The checkers print "PATH: at TIME: PARAMETER: SUBJECT is MEASURED; the SIDE is LIMIT".
std::vector<Warning> parse(const std::string& printed) {
  std::map<std::pair<std::string, Duration>, Warning> by_limit;
  std::istringstream lines(printed);
  for (std::string line; std::getline(lines, line);) {
    if (line.find("; the m") == std::string::npos) continue;
    const auto time_after = [&](std::size_t position) {
      return Duration{std::llround(1000 * std::stod(line.substr(position + 4)))};
    };
    const std::size_t start = line.find("us: ") + 4;
    const std::string parameter = line.substr(start, line.find(':', start) - start);
    const Duration measured = time_after(line.find(" is ")), limit = time_after(line.rfind(" is "));
    Warning& warning = by_limit[{parameter, limit}];
    if (!warning.timing) {
      warning.parameter = parameter;
      warning.time = time_after(line.find(" at "));
      warning.timing = {measured, limit, measured};
    }
    warning.timing->worst = measured;
  }
  std::vector<Warning> warnings;
  warnings.reserve(by_limit.size());
  for (const auto& [limit, warning] : by_limit) warnings.push_back(warning);
  return warnings;
}

// The monitor also knows when the host samples, which no wire shows.
Findings pulse_timing(const std::vector<Warning>& warnings) {
  static const std::set<std::string> kOnTheWire{
      "t(B)",    "t(BR)",   "t(CYCH)", "t(HW1)",  "t(HW0)",  "t(DSU)",  "t(DH)",  "t(SSU)",
      "t(RSTL)", "t(RSTH)", "t(LOW1)", "t(LOW0)", "t(LOWR)", "t(SLOT)", "t(REC)", "flash wait"};
  Findings findings;
  for (const Warning& warning : warnings) {
    if (!warning.timing || !kOnTheWire.contains(warning.parameter)) continue;
    // The chip's 0 hides the host's pulse from a checker, which has to wait for a 1.
    const std::string when = warning.parameter == "t(LOWR)" ? "" : " at " + to_string(warning.time);
    findings[warning.parameter + " against " + to_string(warning.timing->limit)] =
        to_string(warning.timing->measured) + when + ", at worst " +
        to_string(warning.timing->worst);
  }
  return findings;
}

}  // namespace

Verdicts judge(const ChipConfig& chip, const std::function<void(Bench&)>& traffic, Sight sight) {
  Verdicts verdicts;
  Recording recording;
  {
    Bench bench(chip);
    bench.attach(recording);
    Monitor monitor(bench, *chip.type);
    bench.wait(1ms);
    try {
      traffic(bench);
    } catch (const BusError&) {  // NOLINT(bugprone-empty-catch): a failed transfer is judged too
    }
    bench.wait(3ms);
    monitor.finish();
    verdicts.monitor = pulse_timing(monitor.warnings());
    for (const Warning& warning : monitor.warnings()) {
      verdicts.fight = verdicts.fight || warning.parameter == "bus fight";
      verdicts.monitor_says[warning.parameter] = warning.text;
    }
  }
  verdicts.printed =
      standard_output_of([&] { verdicts.violations = replay(recording, *chip.type, sight); });
  verdicts.checker = pulse_timing(parse(verdicts.printed));
  return verdicts;
}

}  // namespace bqemu::test
