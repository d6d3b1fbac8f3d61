#include "bqemu/simulation.hpp"

#include <algorithm>
#include <utility>

namespace bqemu {

Simulation::Simulation(Script script, const BenchOptions& options)
    : Simulation(std::move(script), [&options](const std::vector<ChipConfig>& chips) {
        return std::make_unique<Bench>(chips, options);
      }) {}

Simulation::Simulation(Script script, const MakeBench& make_bench)
    : script_(std::move(script)),
      flash_(script_),
      bench_(make_bench(flash_.chips())),
      instruments_(*bench_, flash_.chips()),
      warnings_(script_.warnings()) {
  note_files_of(script_);
}

void Simulation::note_files_of(const Script& script) {
  for (const auto& files : {script.input_files(), script.output_files()}) {
    for (const std::filesystem::path& file : files) {
      if (!scripts_files_.contains(file)) check_outputs(outputs_, {file});
      scripts_files_.insert(file);
    }
  }
}

void Simulation::record(const std::filesystem::path& wave, const std::filesystem::path& view) {
  if (wave.empty()) return;
  const std::vector<Output> outputs{{wave}, Output::view(view)};
  check_outputs(outputs, {scripts_files_.begin(), scripts_files_.end()});
  instruments_.record(wave, view);
  outputs_ = outputs;
}

ScriptResult Simulation::run(const Report& report) {
  return run_script(script_, report);
}

ScriptResult Simulation::run(std::string statements, const std::string& name,
                             const Report& report) {
  const Script more = script_.followed_by(std::move(statements), name);
  note_files_of(more);
  for (const std::string& warning : more.warnings()) {
    const bool has_room = warnings_.size() < script_.warnings().size() + kMostLaterWarnings;
    if (has_room && std::ranges::count(warnings_, warning) == 0) warnings_.push_back(warning);
  }
  return run_script(more, report);
}

ScriptResult Simulation::run_script(const Script& script, const Report& report) {
  const Duration start = bench_->now();
  ScriptResult result;
  DeferredErrors errors;
  errors.attempt([&] { script.run(*bench_, report, result); });

  scripted_ += bench_->now() - start;
  result_.checks += result.checks;
  result_.stopped_early = result.stopped_early;
  for (const Failure& failure : result.failures) {
    if (result_.failures.size() < Script::kMostFailures) result_.failures.push_back(failure);
  }
  errors.rethrow();
  return result;
}

Findings Simulation::findings() {
  Findings found{result_, warnings_, monitor().final_warnings(), {}};
  for (const PackWarning& warning : bench_->pack_warnings()) {
    found.warnings.push_back(script_.name() + ": warning: " + to_string(warning));
  }
  // A script whose checks all hold, on a bus without a warning, has asked for whatever else is odd.
  const bool as_asked = scripted_ == bench_->now() && result_.passed() && result_.checks > 0 &&
                        found.bus_warnings.empty();
  if (!as_asked) found.causes = monitor().causes(flash_.chips(), !result_.passed());
  return found;
}

void Simulation::save_flash() {
  if (saves_flash_) flash_.save(*bench_, warnings_);
}

void Simulation::close(Duration focus) {
  DeferredErrors errors;
  errors.attempt([&] { save_flash(); });
  errors.attempt([&] { monitor().finish(); });
  // Any trouble comes before the caller's choice, and the view finds it itself.
  if (!result_.passed() || !monitor().warnings().empty()) focus = {};
  errors.attempt([&] { instruments_.finish(focus); });
  errors.rethrow();
}

}  // namespace bqemu
