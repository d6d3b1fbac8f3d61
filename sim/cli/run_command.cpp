#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <atomic>
#include <future>
#include <map>
#include <nlohmann/json.hpp>
#include <thread>
#include <utility>

#include "bench_flags.hpp"
#include "bqemu/output_file.hpp"
#include "commands.hpp"
#include "interrupt.hpp"
#include "junit_report.hpp"
#include "output.hpp"
#include "run_on_port.hpp"
#include "run_report.hpp"
#include "script_input.hpp"

namespace bqemu::cli {
namespace {

struct RunArguments {
  std::vector<std::filesystem::path> scripts;
  BenchFlags bench;
  PortRunFlags real;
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

// A script of the command line, or what is wrong with it.
struct Entry {
  std::filesystem::path path;
  std::string name;
  std::optional<Script> script;
  std::string error;
  bool follows_a_save = false;  // it may load that pack, so it is read again when its turn comes
};

Entry load_entry(const std::filesystem::path& path) {
  try {
    const Script script = load_script(path);
    return {path, script.name(), script, ""};
  } catch (const InputError& error) {
    return {path, path == "-" ? "<stdin>" : path.string(), std::nullopt, describe(error)};
  }
}

void print_loading_notes(const Entry& entry, const RunArguments& arguments) {
  entry.script ? print_script_warnings(*entry.script, arguments.bench.no_warp)
               : print_note(entry.error);
}

std::vector<Entry> load_entries(const RunArguments& arguments) {
  std::vector<Entry> entries;
  bool saved = false;
  for (const auto& path : arguments.scripts) {
    Entry& entry = entries.emplace_back(load_entry(path));
    entry.follows_a_save = saved && std::filesystem::is_regular_file(path);
    if (!entry.follows_a_save) print_loading_notes(entry, arguments);
    saved = saved || (entry.script && !entry.script->output_files().empty());
  }
  return entries;
}

void check_run_outputs(const std::vector<Entry>& entries, const RunArguments& arguments) {
  std::vector<std::filesystem::path> inputs = arguments.scripts;
  std::ranges::replace(inputs, std::filesystem::path("-"), "/dev/stdin");
  for (const Entry& entry : entries) {
    if (!entry.script) continue;
    for (const auto& file : entry.script->input_files()) inputs.push_back(file);
    for (const auto& file : entry.script->output_files()) inputs.push_back(file);
  }
  std::vector<Output> outputs{{arguments.junit, "<", ".xml"}};
  for (const std::optional<Corner> corner : corners_to_run(arguments)) {
    outputs.push_back({for_corner(arguments.bench.wave, corner)});
    outputs.push_back(Output::view(for_corner(arguments.bench.view, corner)));
  }
  check_outputs(outputs, inputs);
}

void run_once(Simulation& simulation, Outcome& outcome, const RunArguments& arguments) {
  throw_if_interrupted();
  const auto start = std::chrono::steady_clock::now();
  const auto bar = watch_script(simulation, arguments.bench.no_warp);
  simulation.record(for_corner(arguments.bench.wave, outcome.corner),
                    for_corner(arguments.bench.view, outcome.corner));
  if (outcome.corner.value_or(Corner::Typical) != Corner::Typical) simulation.discard_flash();
  if (arguments.trace) {
    outcome.transfers.emplace();
    simulation.monitor().on_transfer(
        [&](const Transfer& transfer) { outcome.transfers->push_back(transfer); });
  }

  outcome.started = true;
  DeferredErrors errors;
  errors.attempt(
      [&] { simulation.run([&](const Reading& found) { outcome.readings.push_back(found); }); });
  errors.attempt([&] { simulation.close(); });
  static_cast<Findings&>(outcome) = simulation.findings();
  outcome.simulated = simulation.bench().now();
  outcome.wall_seconds = to_seconds(std::chrono::steady_clock::now() - start);
  errors.rethrow();
}

template <typename Work>
void unless_in_error(Outcome& outcome, Work work) {
  try {
    if (!outcome.has_error()) work();
  } catch (const std::exception& error) {
    outcome.error = describe(error);
  }
}

// Every corner is set up before any runs, so that all start from the same flash images.
std::vector<Outcome> run_entry(const Entry& entry, const RunArguments& arguments) {
  std::vector<Outcome> outcomes;
  std::vector<std::unique_ptr<Simulation>> simulations;
  for (const std::optional<Corner> corner : corners_to_run(arguments)) {
    Outcome& outcome = outcomes.emplace_back(Outcome{
        .script = entry.name, .corner = corner, .error = entry.error, .strict = arguments.strict});
    std::unique_ptr<Simulation>& simulation = simulations.emplace_back();
    if (!entry.script) continue;
    unless_in_error(outcome, [&, &script = *entry.script] {
      throw_if_interrupted();
      simulation = std::make_unique<Simulation>(corner ? script.at_corner(*corner) : script,
                                                arguments.bench.options());
    });
  }
  for (std::size_t i = 0; i < outcomes.size(); ++i) {
    unless_in_error(outcomes[i], [&] { run_once(*simulations[i], outcomes[i], arguments); });
  }
  return outcomes;
}

// What loading the script has found is printed already.
void print_notes(const Entry& entry, const Outcome& outcome, std::string& last_error) {
  if (!entry.script) return;
  for (std::size_t i = entry.script->warnings().size(); i < outcome.warnings.size(); ++i) {
    print_note(outcome.warnings[i]);
  }
  print_warnings(outcome.name(), outcome.bus_warnings);
  if (outcome.has_error() && outcome.error != last_error) print_note(last_error = outcome.error);
}

// Scripts start in order, and one that shares a flash image with an earlier one waits for it.
// After a script that saves a pack, they run one at a time.
std::vector<Outcome> run_all(std::vector<Entry>& entries, const RunArguments& arguments) {
  using Result = std::shared_future<std::vector<Outcome>>;
  std::vector<std::packaged_task<std::vector<Outcome>()>> tasks;
  std::vector<Result> results;
  std::map<std::filesystem::path, std::size_t> last_user;
  std::size_t awaited = 0;
  for (Entry& entry : entries) {
    std::vector<Result> earlier;
    while (entry.follows_a_save && awaited < results.size()) earlier.push_back(results[awaited++]);
    const auto images = entry.script ? entry.script->flash_files() : decltype(arguments.scripts){};
    for (const std::filesystem::path& image : images) {
      const auto [user, first] = last_user.try_emplace(resolved_path(image), results.size());
      if (!first) earlier.push_back(results.at(std::exchange(user->second, results.size())));
    }
    tasks.emplace_back([&, earlier]() mutable {
      for (const Result& result : std::exchange(earlier, {})) result.wait();
      if (entry.follows_a_save) print_loading_notes(entry = load_entry(entry.path), arguments);
      return run_entry(entry, arguments);
    });
    results.push_back(tasks.back().get_future());
  }

  catch_interrupts();
  std::optional<ProgressBar> bar;
  if (entries.size() > 1) bar.emplace("Running " + counted(entries.size(), "script"));
  std::atomic<std::size_t> next = 0;
  std::vector<std::jthread> workers(std::min<std::size_t>(arguments.jobs, entries.size()));
  for (std::jthread& worker : workers) {
    worker = std::jthread([&](const std::stop_token& stop) {
      for (std::size_t i = 0; !stop.stop_requested() && (i = next++) < tasks.size();) tasks[i]();
    });
  }

  std::vector<Outcome> outcomes;
  std::string last_error;
  for (std::size_t i = 0; i < entries.size(); ++i) {
    for (const Outcome& outcome : results[i].get()) {
      outcomes.push_back(outcome);
      print_notes(entries[i], outcome, last_error);
      if (outcome.started && !arguments.json) print_outcome(outcome);
    }
  }
  return outcomes;
}

// No byte is sent unless every script may run. After a failed transfer or an error none follows,
// as it might count on what the last should have written.
std::vector<Outcome> run_all_on_port(std::vector<Entry>& entries, const RunArguments& arguments) {
  PortRunner runner(arguments.real);
  for (Entry& entry : entries) {
    if (entry.follows_a_save) print_loading_notes(entry, arguments);
    try {
      if (entry.script) runner.admit(*entry.script);
    } catch (const InputError& error) {
      print_note(entry.error = describe(error));
    }
  }
  const bool admitted =
      std::ranges::all_of(entries, [](const Entry& entry) { return entry.error.empty(); });
  if (admitted) runner.open();

  catch_interrupts();
  std::vector<Outcome> outcomes;
  std::string last_error;
  for (const Entry& entry : entries) {
    Outcome& outcome = outcomes.emplace_back(Outcome{.script = entry.name, .error = entry.error});
    if (!admitted && !outcome.has_error()) outcome.error = "not run, because of another script";
    unless_in_error(outcome, [&] { runner.run(*entry.script, outcome); });
    if (admitted) print_notes(entry, outcome, last_error);
    if (outcome.started && !arguments.json) print_outcome(outcome);
    if (!admitted || !(outcome.has_error() || outcome.result.stopped_early)) continue;
    if (outcomes.size() < entries.size()) print_note("The later scripts were not run");
    break;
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
  std::vector<Entry> entries = load_entries(arguments);
  check_run_outputs(entries, arguments);
  std::optional<OutputFile> junit;
  if (!arguments.junit.empty()) junit.emplace(arguments.junit);

  const std::vector<Outcome> outcomes = arguments.real.port.empty()
                                            ? run_all(entries, arguments)
                                            : run_all_on_port(entries, arguments);
  DeferredErrors errors;
  if (junit) {
    errors.attempt([&] {
      junit->write(junit_xml(outcomes));
      junit->commit();
    });
  }
  const bool any_started = std::ranges::any_of(outcomes, &Outcome::started);
  if (any_started && arguments.json) print_json(outcomes_json(outcomes));
  if (any_started && !arguments.json && outcomes.size() > 1) print_totals(outcomes);
  errors.rethrow();
  throw_if_interrupted();
  if (std::ranges::any_of(outcomes, &Outcome::has_error)) return kBadInput;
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
  arguments->real.add_to(command);
  return [arguments] { return run_scripts(*arguments); };
}

}  // namespace bqemu::cli
