#pragma once

#include <filesystem>
#include <memory>
#include <optional>

#include "bqemu/board.hpp"
#include "outcome.hpp"
#include "port_flags.hpp"

namespace bqemu::cli {

/// What `bqemu run` takes for a real part.
struct PortRunFlags : PortFlags {
  /// Call after the flags that need the simulator have been added.
  void add_to(CLI::App& command);

  PortRights rights() const { return {allow_writes, allow_lock, !board.empty()}; }

  std::filesystem::path board;
  bool allow_lock = false;
};

/// Runs scripts for one type of chip on a port.
class PortRunner {
 public:
  explicit PortRunner(const PortRunFlags& flags) : flags_(flags) {}

  /// Sends nothing. Throws InputError if the script may not run.
  void admit(const Script& script);

  /// Opens the ports, and saves the dump if writes are allowed.
  void open();

  /// `outcome` keeps what was found before an exception.
  void run(const Script& script, Outcome& outcome);

 private:
  const PortRunFlags& flags_;
  const ChipType* type_ = nullptr;
  std::unique_ptr<ControlLink> control_;
  std::optional<Board> board_;
  std::optional<OpenPort> port_;
};

}  // namespace bqemu::cli
