#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "bqemu/part.hpp"
#include "bqemu/serial_host.hpp"

namespace CLI {
class App;
class Option;
}  // namespace CLI

namespace bqemu::cli {

/// The flags of every command that talks to a real part.
struct PortFlags {
  /// Returns --port.
  CLI::Option* add_to(CLI::App& command);

  /// --chip and --id, for a command that is about one part. --port is then required.
  void add_with_part_to(CLI::App& command);

  /// --allow-writes and --backup. Returns the first.
  CLI::Option* add_write_flags(CLI::App& command, const std::string& description);

  std::filesystem::path port, backup;
  std::string timeout = "2s", chip, id;
  bool allow_writes = false;
};

/// The adapter, with a host on it whose wiring has been tried.
class OpenPort {
 public:
  OpenPort(const PortFlags& flags, const ChipType& type);

  /// Says how many transfers had to be repeated.
  ~OpenPort();
  OpenPort(const OpenPort&) = delete;
  OpenPort& operator=(const OpenPort&) = delete;

  Host& host() const { return *host_; }

  /// The only one on the wire, or that of --id. Throws InputError with a list otherwise.
  Part pick_part() const;

  /// Dumps each into a new file, and says where.
  void back_up(const std::vector<Part>& parts) const;

 private:
  const PortFlags& flags_;
  const ChipType& type_;
  std::optional<RomId> wanted_;
  std::uint64_t retries_ = 0;
  std::string last_fault_;
  std::unique_ptr<SerialLink> link_;
  std::unique_ptr<Host> host_;
};

/// dump_part(), with its warnings printed.
Dump read_part(const Part& part, const std::optional<Resistance>& rsense = std::nullopt);

}  // namespace bqemu::cli
