#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "bqemu/driver.hpp"
#include "bqemu/host.hpp"
#include "bqemu/script.hpp"
#include "script/words.hpp"
#include "text/within.hpp"

namespace bqemu::script {

struct ChipLine {
  ChipConfig config;
  std::filesystem::path flash_file;  // empty for none
};

/// What checking a script knows at one line.
struct Context {
  Location where;
  std::vector<ChipLine> chips;
  std::optional<HostTiming> timing;  // for estimates; unset while nominal
  std::vector<std::string> warnings;
  std::vector<std::filesystem::path> logs;

  const ChipType& type() const { return *chips.front().config.type; }
  HostTiming host() const { return timing.value_or(host_timing(type().bus)); }

  std::filesystem::path beside_script(const std::string& name) const {
    return std::filesystem::path(where.file).parent_path() / name;
  }

  /// Throws unless the chips are on this bus.
  void require(Bus bus, std::string_view statement) const;
  void warn(const std::string& text);
};

/// A script while it runs.
class Session {
 public:
  Session(Bench& bench, const ChipType& type, std::function<void(const Reading&)> report,
          ScriptResult& result);

  Bench& bench() const { return bench_; }
  Host& host() const { return *host_; }
  Driver& driver() const { return *driver_; }

  /// Where the statement that runs next stands.
  void enter(const Location& where, const std::string& statement);
  void check(bool passed, const std::string& expected, const std::string& actual);
  void report(std::string name, std::string text, std::optional<std::int64_t> value = {});

  ScriptResult& result() { return result_; }

 private:
  Bench& bench_;
  std::unique_ptr<Host> host_;
  std::unique_ptr<Driver> driver_;
  std::function<void(const Reading&)> report_;
  const Location* where_ = nullptr;
  const std::string* statement_ = nullptr;
  Duration start_{};
  ScriptResult& result_;
};

/// A checked statement.
struct Action {
  std::function<void(Session&)> run;
  double seconds = 0;    // simulated time, roughly
  bool listens = false;  // starts within the host's last bit cycle, where an answer may begin
};

struct StatementKind {
  std::string_view name;

  /// Takes the words after the name. Throws InputError without a location.
  Action (*parse)(Words&, Context&);

  // For `bqemu help script`.
  std::string_view summary;
  std::string_view examples;                            // of the words after the name, one a line
  std::span<const StatementKind> (*forms)() = nullptr;  // what the next word picks from, if any
};

/// `set` and `play`.
std::span<const StatementKind> battery_statements();

/// `host`, `preset`, `wait`, `power` and `pin`.
std::span<const StatementKind> bench_statements();

/// `read`, `write`, `select` and `search`.
std::span<const StatementKind> transfer_statements();

/// `break`, `reset`, `send`, `recv`, `sendbits`, `recvbits` and `low`.
std::span<const StatementKind> wire_statements();

/// `fault`.
std::span<const StatementKind> fault_statements();

/// The words after `chip`.
void parse_chip(Words& words, Context& context);

}  // namespace bqemu::script
