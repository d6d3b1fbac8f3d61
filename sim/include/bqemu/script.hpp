#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "bqemu/bench.hpp"
#include "bqemu/error.hpp"
#include "bqemu/output_file.hpp"

namespace bqemu {

class Host;

/// An expectation that was not met, or a transfer that broke down.
struct Failure {
  Location where;
  std::string statement;
  Duration start{}, end{};  ///< when the statement ran
  std::string expected, actual;
};

/// "file:line: at time: statement: expected ..., got ..."
std::string to_string(const Failure& failure);

/// What a statement without an expectation found.
struct Reading {
  Location where;
  Duration time{};
  std::string name, text;
  std::optional<std::int64_t> value;  ///< for a register
  std::optional<double> real{};       ///< for what else `peek` shows
};

/// "file:line: at time: name = text"
std::string to_string(const Reading& reading);

struct ScriptResult {
  std::size_t checks = 0;
  std::vector<Failure> failures;
  bool stopped_early = false;  ///< at Script::kMostFailures, or a failed transfer on a real wire

  bool passed() const { return failures.empty(); }
};

/// What a script may do on a real wire, besides reading.
struct PortRights {
  bool writes = false;
  bool locks = false;  ///< of a flash page, for good
  bool board = false;  ///< the gauge is an FPGA board, whose inputs can be set
};

/// A `.bq` script, checked whole. The factories throw InputError with file, line and cause.
class Script {
 public:
  static constexpr std::size_t kMostLines = 200'000;
  static constexpr std::size_t kMostChips = 256;
  static constexpr std::size_t kDeepestNesting = 32;
  static constexpr std::int64_t kMostSteps = 10'000'000;  ///< statements, with loops unrolled
  static constexpr std::size_t kMostFailures = 100;

  static Script load(const std::filesystem::path& path);

  /// `name` is the file in messages, and flash images and logs are relative to its folder.
  static Script parse(std::string text, const std::string& name = "script");

  /// No statements, and the chip of a pack file.
  static Script of_pack(const std::filesystem::path& path);

  /// More statements for this script's chips. They start with the nominal host and no
  /// `select`. The bench remembers which `pack` they are for.
  Script followed_by(std::string text, const std::string& name = "script") const;

  /// The same script with every chip at this corner.
  Script at_corner(Corner corner) const;

  const std::string& name() const;
  Bus bus() const;

  /// The chips to build a Bench from, with their flash image files as they are now.
  std::vector<ChipConfig> chips() const;
  std::vector<std::filesystem::path> flash_files() const;

  /// The logs that it plays.
  const std::vector<std::filesystem::path>& log_files() const;

  /// Every file that it reads, which no output may replace.
  std::vector<std::filesystem::path> input_files() const;

  /// The pack files that it saves.
  const std::vector<std::filesystem::path>& output_files() const;

  /// Each starts with its file and line.
  const std::vector<std::string>& warnings() const;

  /// Roughly how much simulated time a run takes.
  Duration expected_duration() const;

  /// Goes on after a failure.
  ScriptResult run(Bench& bench, const std::function<void(const Reading&)>& report = {}) const;

  /// The same, but `result` keeps what was found before an exception.
  void run(Bench& bench, const std::function<void(const Reading&)>& report,
           ScriptResult& result) const;

  /// Throws InputError at the first statement that needs the simulator, or more than these rights.
  void check_for_port(const PortRights& rights) const;

  /// Runs on a real wire, and stops at a failed transfer, after which the part may be out of step.
  /// `stand_in` only keeps the time and the load. `keep_pace` follows each statement, and brings it
  /// level with the real world.
  void run(Host& host, Bench& stand_in, const std::function<void()>& keep_pace,
           const std::function<void(const Reading&)>& report, ScriptResult& result) const;

  /// FlashFiles::save() for the images that chips() read last. Its warning is an InputError here.
  void save_flash(const Bench& bench) const;

  struct Program;

 private:
  friend class FlashFiles;

  explicit Script(std::shared_ptr<const Program> program) : program_(std::move(program)) {}

  std::shared_ptr<const Program> program_;
};

/// A script's flash image files, from when a bench is built until it ends.
class FlashFiles {
 public:
  /// Reads them.
  explicit FlashFiles(const Script& script);

  /// The chips to build the bench from.
  const std::vector<ChipConfig>& chips() const { return chips_; }

  /// Writes the image of each chip that has changed its flash since the last time, as a SharedFile.
  /// Adds to `warnings` for each that had to go beside its file. One failure stops no other image.
  void save(const Bench& bench, std::vector<std::string>& warnings);

 private:
  struct Image {
    std::size_t chip;
    SharedFile file;
    FlashImage saved;
  };

  std::vector<ChipConfig> chips_;
  std::vector<Image> images_;
};

}  // namespace bqemu
