#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <atomic>
#include <future>
#include <thread>

#include "bench_flags.hpp"
#include "bqemu/instruments.hpp"
#include "bqemu/output_file.hpp"
#include "commands.hpp"
#include "junit_report.hpp"
#include "output.hpp"
#include "run_report.hpp"
#include "script_input.hpp"

namespace bqemu::cli {
namespace {

struct RunArguments {
  std::vector<std::filesystem::path> scripts;
  BenchFlags bench;
  std::filesystem::path junit;
  unsigned jobs = std::max(1U, std::thread::hardware_concurrency());
  bool strict = false, trace = false, json = false, corners = false;
};

// Nothing stands for the corners that the script gives its chips.
std::vector<std::optional<Corner>> corners_to_run(const RunArguments& arguments) {
  if (!arguments.corners) return {std::nullopt};
  return {kCorners.begin(), kCorners.end()};
}

// "run.fst" becomes "run-fast.fst".
std::filesystem::path for_corner(std::filesystem::path path, std::optional<Corner> corner) {
  if (path.empty() || !corner) return path;
  return path.replace_filename(path.stem().string() + "-" + to_string(*corner) +
                               path.extension().string());
}

// Reports every bad script, not only the first.
std::optional<std::vector<Script>> load_scripts(const RunArguments& arguments) {
  std::vector<Script> scripts;
  std::vector<std::filesystem::path> inputs, outputs{arguments.junit};
  for (const std::filesystem::path& path : arguments.scripts) {
    try {
      scripts.push_back(load_script(path));
      inputs.push_back(path == "-" ? "/dev/stdin" : path);
    } catch (const InputError& error) {
      print_error(error);
    }
  }
  if (scripts.size() < arguments.scripts.size()) return std::nullopt;

  for (const Script& script : scripts) {
    for (const auto& file : files_used_by(script)) inputs.push_back(file);
    print_script_warnings(script, arguments.bench.no_warp);
  }
  for (const std::optional<Corner> corner : corners_to_run(arguments)) {
    outputs.push_back(for_corner(arguments.bench.wave, corner));
    outputs.push_back(for_corner(arguments.bench.view, corner));
  }
  check_outputs(outputs, inputs);
  return scripts;
}

// Where the first thing went wrong, if anything did.
Duration focus(const Outcome& outcome) {
  if (!outcome.result.failures.empty()) return outcome.result.failures.front().start;
  return outcome.bus_warnings.empty() ? Duration{} : outcome.bus_warnings.front().time;
}

// A script whose checks all hold, on a bus without a warning, has asked for whatever else is odd.
std::vector<Cause> causes_of(const Outcome& outcome, const Monitor& monitor,
                             const std::vector<ChipConfig>& chips) {
  const ScriptResult& result = outcome.result;
  if (result.passed() && result.checks > 0 && outcome.bus_warnings.empty()) return {};
  return monitor.causes(chips, !result.passed());
}

Outcome run_once(const Script& script, const std::vector<ChipConfig>& chips,
                 std::optional<Corner> corner, const RunArguments& arguments) {
  const auto started = std::chrono::steady_clock::now();
  Bench bench(chips, arguments.bench.options());
  Outcome outcome{.script = script.name(),
                  .corner = corner,
                  .warnings = script.warnings(),
                  .strict = arguments.strict};
  Instruments instruments(bench, chips);
  instruments.record(for_corner(arguments.bench.wave, corner),
                     for_corner(arguments.bench.view, corner));
  if (arguments.trace) {
    outcome.transfers.emplace();
    instruments.monitor().on_transfer(
        [&](const Transfer& transfer) { outcome.transfers->push_back(transfer); });
  }

  outcome.result =
      script.run(bench, [&](const Reading& found) { outcome.readings.push_back(found); });
  if (corner.value_or(Corner::Typical) == Corner::Typical) script.save_flash(bench);
  instruments.monitor().finish();
  outcome.bus_warnings = instruments.monitor().warnings();
  outcome.causes = causes_of(outcome, instruments.monitor(), chips);
  instruments.finish(focus(outcome));
  outcome.simulated = bench.now();
  outcome.wall_seconds = to_seconds(std::chrono::steady_clock::now() - started);
  return outcome;
}

// Every corner starts from the flash images as they are now.
std::vector<Outcome> run_script(const Script& script, const RunArguments& arguments) {
  std::vector<ChipConfig> chips = script.chips();
  std::vector<Outcome> outcomes;
  for (const std::optional<Corner> corner : corners_to_run(arguments)) {
    for (ChipConfig& chip : chips) chip.corner = corner.value_or(chip.corner);
    outcomes.push_back(
        run_once(corner ? script.at_corner(*corner) : script, chips, corner, arguments));
  }
  return outcomes;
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
  std::vector<std::packaged_task<std::vector<Outcome>()>> tasks;
  std::vector<std::shared_future<std::vector<Outcome>>> futures;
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
    for (const Outcome& outcome : future.get()) {
      outcomes.push_back(outcome);
      print_warnings(outcome.name(), outcome.bus_warnings);
      if (!arguments.json) print_outcome(outcome);
    }
  }
  return outcomes;
}

ExitStatus run_scripts(const RunArguments& arguments) {
  if (!arguments.bench.wave.empty() && arguments.scripts.size() > 1) {
    throw InputError("--wave records one script at a time");
  }
  if (std::ranges::count(arguments.scripts, std::filesystem::path("-")) > 1) {
    throw InputError("standard input holds one script, so give - once");
  }
  const std::optional<std::vector<Script>> scripts = load_scripts(arguments);
  if (!scripts) return kBadInput;
  std::optional<OutputFile> junit;
  if (!arguments.junit.empty()) junit.emplace(arguments.junit);

  const std::vector<Outcome> outcomes = run_all(*scripts, arguments);
  if (junit) {
    junit->write(junit_xml(outcomes));
    junit->commit();
  }
  if (arguments.json) {
    print_outcomes_as_json(outcomes);
  } else if (outcomes.size() > 1) {
    print_totals(outcomes);
  }
  return std::ranges::all_of(outcomes, &Outcome::passed) ? kPassed : kFailed;
}

}  // namespace

Handler run_command(CLI::App& command) {
  const auto arguments = std::make_shared<RunArguments>();
  command.add_option("SCRIPT", arguments->scripts, "One or more .bq scripts; - is standard input")
      ->required();
  command.add_flag("--corners", arguments->corners,
                   "Run each with typical, fast and slow parts; --wave then writes three files");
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
