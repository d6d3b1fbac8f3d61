#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <atomic>
#include <future>
#include <thread>

#include "bench_flags.hpp"
#include "bqemu/instruments.hpp"
#include "bqemu/output_file.hpp"
#include "commands.hpp"
#include "output.hpp"
#include "run_report.hpp"

namespace bqemu::cli {
namespace {

struct RunArguments {
  std::vector<std::filesystem::path> scripts;
  BenchFlags bench;
  std::filesystem::path junit;
  unsigned jobs = std::max(1U, std::thread::hardware_concurrency());
  bool strict = false, trace = false, json = false;
};

// Reports every bad script, not only the first.
std::optional<std::vector<Script>> load_scripts(const RunArguments& arguments) {
  std::vector<Script> scripts;
  for (const std::filesystem::path& path : arguments.scripts) {
    try {
      scripts.push_back(Script::load(path));
    } catch (const InputError& error) {
      print_error(error);
    }
  }
  if (scripts.size() < arguments.scripts.size()) return std::nullopt;

  std::vector<std::filesystem::path> inputs = arguments.scripts;
  for (const Script& script : scripts) {
    for (const auto& file : script.flash_files()) inputs.push_back(file);
    print_script_warnings(script, arguments.bench.no_warp);
  }
  check_outputs({arguments.bench.wave, arguments.bench.view, arguments.junit}, inputs);
  return scripts;
}

// Where the first thing went wrong, if anything did.
Duration focus(const Outcome& outcome) {
  if (!outcome.result.failures.empty()) return outcome.result.failures.front().start;
  return outcome.passed() ? Duration{} : outcome.bus_warnings.front().time;
}

Outcome run_script(const Script& script, const RunArguments& arguments) {
  const auto started = std::chrono::steady_clock::now();
  const std::vector<ChipConfig> chips = script.chips();
  Bench bench(chips, arguments.bench.options());
  Outcome outcome{
      .script = script.name(), .warnings = script.warnings(), .strict = arguments.strict};
  Instruments instruments(bench, chips);
  instruments.record(arguments.bench.wave, arguments.bench.view);
  if (arguments.trace) {
    outcome.transfers.emplace();
    instruments.monitor().on_transfer(
        [&](const Transfer& transfer) { outcome.transfers->push_back(transfer); });
  }

  outcome.result =
      script.run(bench, [&](const Reading& found) { outcome.readings.push_back(found); });
  script.save_flash(bench);
  instruments.monitor().finish();
  outcome.bus_warnings = instruments.monitor().warnings();
  instruments.finish(focus(outcome));
  outcome.simulated = bench.now();
  outcome.wall_seconds = to_seconds(std::chrono::steady_clock::now() - started);
  return outcome;
}

bool share_flash(const Script& a, const Script& b) {
  for (const auto& file : a.flash_files()) {
    for (const auto& other : b.flash_files()) {
      if (same_file(file, other)) return true;
    }
  }
  return false;
}

// Scripts start in order, and one that shares a flash image with an earlier one waits for it.
std::vector<Outcome> run_all(const std::vector<Script>& scripts, const RunArguments& arguments) {
  std::vector<std::packaged_task<Outcome()>> tasks;
  std::vector<std::shared_future<Outcome>> futures;
  for (std::size_t i = 0; i < scripts.size(); ++i) {
    tasks.emplace_back([&, i] {
      for (std::size_t earlier = 0; earlier < i; ++earlier) {
        if (share_flash(scripts[i], scripts[earlier])) futures[earlier].wait();
      }
      return run_script(scripts[i], arguments);
    });
    futures.push_back(tasks.back().get_future());
  }

  std::atomic<std::size_t> next = 0;
  std::vector<std::jthread> workers(std::min<std::size_t>(arguments.jobs, scripts.size()));
  for (std::jthread& worker : workers) {
    worker = std::jthread([&](const std::stop_token& stop) {
      for (std::size_t i = 0; !stop.stop_requested() && (i = next++) < tasks.size();) tasks[i]();
    });
  }

  std::vector<Outcome> outcomes;
  for (const auto& future : futures) {
    outcomes.push_back(future.get());
    print_warnings(outcomes.back().script, outcomes.back().bus_warnings);
    if (!arguments.json) print_outcome(outcomes.back());
  }
  return outcomes;
}

ExitStatus run_scripts(const RunArguments& arguments) {
  if (!arguments.bench.wave.empty() && arguments.scripts.size() > 1) {
    throw InputError("--wave records one script at a time");
  }
  const std::optional<std::vector<Script>> scripts = load_scripts(arguments);
  if (!scripts) return kBadInput;
  std::optional<OutputFile> junit;
  if (!arguments.junit.empty()) junit.emplace(arguments.junit);

  const std::vector<Outcome> outcomes = run_all(*scripts, arguments);
  const auto passed = std::ranges::count_if(outcomes, &Outcome::passed);
  if (junit) {
    junit->write(junit_xml(outcomes));
    junit->commit();
  }
  if (arguments.json) {
    print_outcomes_as_json(outcomes);
  } else if (outcomes.size() > 1) {
    print_result(fmt::format("{} passed, {} failed", passed, std::ssize(outcomes) - passed));
  }
  return passed == std::ssize(outcomes) ? kPassed : kFailed;
}

}  // namespace

Handler run_command(CLI::App& command) {
  const auto arguments = std::make_shared<RunArguments>();
  command.add_option("SCRIPT", arguments->scripts, "One or more .bq scripts")->required();
  arguments->bench.add_to(command);
  command.add_flag("--strict", arguments->strict, "Fail on any warning of the protocol monitor");
  command.add_flag("--trace", arguments->trace, "Print each transfer on the bus");
  command.add_option("--junit", arguments->junit, "Write the results as JUnit XML")
      ->type_name("FILE");
  command.add_option("-j,--jobs", arguments->jobs, "Scripts to run at once; by default one a core")
      ->check(CLI::Range(1, 1024));
  command.add_flag("--json", arguments->json, "Print the results as one JSON object");
  return [arguments] { return run_scripts(*arguments); };
}

}  // namespace bqemu::cli
