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
#include "bqemu/sdq_host.hpp"
#include "script/rehearsal.hpp"
#include "script/words.hpp"
#include "text/within.hpp"

namespace bqemu::script {

struct ChipLine {
  ChipConfig config;
  std::filesystem::path flash_file;  // empty for none
  bool gives_response = false;
};

/// What checking a script knows at one line.
struct Context {
  Location where;
  std::vector<ChipLine> chips;
  std::optional<HostTiming> timing;  // for estimates; unset while nominal
  std::vector<std::string> warnings;
  std::vector<std::filesystem::path> logs, other_inputs, outputs;
  std::string pack;               // that the last `pack` line named; empty for all
  bool has_cell = false;          // a `cell` line or a pack file has brought one
  bool follows_a_script = false;  // which may have done so too

  const ChipType& type() const { return *chips.front().config.type; }
  HostTiming host() const { return timing.value_or(host_timing(type().bus)); }

  std::filesystem::path beside_script(const std::string& name) const {
    return std::filesystem::path(where.file).parent_path() / name;
  }

  /// Gives the errors of `read` this line, before the place in the file that it reads.
  template <typename Read>
  auto read_file(Read read) const {
    try {
      return read();
    } catch (const InputError& error) {
      throw InputError(where, error.what());
    }
  }

  /// Throws unless the chips are on this bus.
  void require(Bus bus, std::string_view statement) const;
  void warn(const std::string& text);

  /// Throws unless the folder of `path`, which is for a `what`, exists.
  static void require_folder(const std::filesystem::path& path, std::string_view what);

  /// That of the first chip which has one. Throws if none has.
  Resistance rsense() const;

  /// Throws unless a pack may have a cell by now. `what` needs it.
  void require_cell(std::string_view what) const;
};

/// A script while it runs.
class Session {
 public:
  Session(Bench& bench, Host& host, const ChipType& type,
          std::function<void(const Reading&)> report, ScriptResult& result);

  Bench& bench() const { return bench_; }
  Host& host() const { return host_; }
  Driver& driver() const { return *driver_; }

  /// Where the statement that runs next stands.
  void enter(const Location& where, const std::string& statement);
  void leave();
  void check(bool passed, const std::string& expected, const std::string& actual);
  void report(std::string name, std::string text, std::optional<std::int64_t> value = {},
              std::optional<double> real = {});

  /// Later transfers are for the SDQ chip with this ID, or for all.
  void select(const std::optional<RomId>& id);

  /// Bench::packs_in_view(), or of those the one that select() has named.
  std::vector<Pack*> packs_in_view() const;

  ScriptResult& result() { return result_; }

 private:
  Bench& bench_;
  Host& host_;
  std::unique_ptr<Driver> driver_;
  std::function<void(const Reading&)> report_;
  const Location* where_ = nullptr;
  const std::string* statement_ = nullptr;
  Duration start_{};
  std::optional<RomId> selected_;
  ScriptResult& result_;
};

/// A checked statement.
struct Action {
  std::function<void(Session&)> run;
  double seconds = 0;    // simulated time, roughly
  bool at_once = false;  // without waiting out the host's last bit cycle, where an answer may begin

  /// Tells what it would do on a real wire. One that does not needs the simulator.
  std::function<void(Rehearsal&)> rehearse{};
};

/// For a statement that a board's control port can carry out.
template <Action (*kParse)(Words&, Context&)>
Action also_on_a_board(Words& words, Context& context) {
  Action action = kParse(words, context);
  action.rehearse = &Rehearsal::needs_board;
  return action;
}

/// Does `work` to each of the packs that `pack` has chosen.
template <typename Work>
Action on_each_pack(Work work) {
  return {[work](Session& session) {
    for (Pack* pack : session.bench().selected_packs()) work(*pack);
  }};
}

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

/// `cell`, the steps, and `start`.
std::span<const StatementKind> cell_statements();

/// `pack`, `remove`, `insert`, `peek` and `save`.
std::span<const StatementKind> pack_statements();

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
