#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "bqemu/instruments.hpp"
#include "bqemu/script.hpp"

namespace bqemu {

/// All that a simulation has to tell its user.
struct Findings {
  ScriptResult result;                ///< of all statements, with the first Script::kMostFailures
  std::vector<std::string> warnings;  ///< about the statements, their files and the packs
  std::vector<Warning> bus_warnings;
  std::vector<Cause> causes;

  /// Whether a pass may be called PASS.
  bool nothing_to_report() const {
    return warnings.empty() && bus_warnings.empty() && causes.empty();
  }
};

/// A script's chips on a bench, with their monitor, waveform and flash image files. The commands
/// and the C API are all built on this, so they report and save alike.
class Simulation {
 public:
  using MakeBench = std::function<std::unique_ptr<Bench>(const std::vector<ChipConfig>&)>;
  using Report = std::function<void(const Reading&)>;

  static constexpr std::size_t kMostLaterWarnings = 1000;

  /// Reads the flash images, and runs nothing yet.
  explicit Simulation(Script script, const BenchOptions& options = {});
  Simulation(Script script, const MakeBench& make_bench);

  const Script& script() const { return script_; }
  Bench& bench() { return *bench_; }
  Monitor& monitor() { return instruments_.monitor(); }

  /// As Instruments::record(), but refuses to replace a script or a file that one uses.
  void record(const std::filesystem::path& wave, const std::filesystem::path& view = {});

  /// Runs the script's own statements.
  ScriptResult run(const Report& report = {});

  /// Runs more of them. `name` is their file in messages.
  ScriptResult run(std::string statements, const std::string& name, const Report& report = {});

  /// As they stand if the host does nothing more. They stay valid after close().
  Findings findings();

  /// Those of the findings. The script's own come first.
  const std::vector<std::string>& warnings() const { return warnings_; }

  /// Writes the images that the chips have changed. One that has to go beside its file adds a
  /// warning.
  void save_flash();

  /// From now on the image files stay as they are.
  void discard_flash() { saves_flash_ = false; }

  /// Ends the last transfer, and writes the flash and the waveform, after an error too. The view
  /// opens at the first failure, or else the first bus warning, or else at `focus`. Throws
  /// InputError once all is tried.
  void close(Duration focus = {});

 private:
  void note_files_of(const Script& script);
  ScriptResult run_script(const Script& script, const Report& report);

  Script script_;
  FlashFiles flash_;
  std::unique_ptr<Bench> bench_;
  Instruments instruments_;
  std::vector<Output> outputs_;
  std::set<std::filesystem::path> scripts_files_;  // that they read or save
  ScriptResult result_;
  std::vector<std::string> warnings_;
  Duration scripted_{};  // the rest of the time was a host's of the user's own
  bool saves_flash_ = true;
};

}  // namespace bqemu
