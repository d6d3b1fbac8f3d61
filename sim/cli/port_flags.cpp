#include "port_flags.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <array>
#include <ctime>
#include <exception>

#include "bqemu/pack_file.hpp"
#include "chip_names.hpp"
#include "output.hpp"
#include "text/hex.hpp"

namespace bqemu::cli {
namespace {

// As `id=` takes it, without the CRC.
std::string short_id(const RomId& rom) {
  return to_hex(std::span(rom).first(rom.size() - 1));
}

std::filesystem::path new_backup_name(const std::filesystem::path& folder, const Part& part) {
  const std::time_t now = std::time(nullptr);
  std::tm local{};
  std::array<char, 32> time{};
  std::strftime(time.data(), time.size(), "%Y%m%d-%H%M%S", localtime_r(&now, &local));
  const std::string stem = fmt::format("{}-{}{}", part.type->name,
                                       part.rom ? short_id(*part.rom) + "-" : "", time.data());
  std::filesystem::path path = folder / (stem + ".json");
  for (int n = 2; std::filesystem::exists(std::filesystem::symlink_status(path)); ++n) {
    path = folder / fmt::format("{}-{}.json", stem, n);
  }
  return path;
}

}  // namespace

CLI::Option* PortFlags::add_to(CLI::App& command) {
  CLI::Option* option =
      command
          .add_option("--port", port, "A serial adapter on a real part's bus, such as /dev/ttyUSB0")
          ->type_name("DEVICE")
          ->check([](const std::string& name) { return name.empty() ? "the name is empty" : ""; });
  command.add_option("--timeout", timeout, "The longest wait for a byte from that port (2s)")
      ->type_name("DURATION")
      ->needs(option);
  return option;
}

void PortFlags::add_with_part_to(CLI::App& command) {
  add_to(command)->required();
  command.add_option("--chip", chip, chip_names())->type_name("CHIP")->required();
  command.add_option("--id", id, "SDQ: which of several chips on the wire")->type_name("HEX");
}

CLI::Option* PortFlags::add_write_flags(CLI::App& command, const std::string& description) {
  CLI::Option* option = command.add_flag("--allow-writes", allow_writes, description)
                            ->needs(command.get_option("--port"));
  command.add_option("--backup", backup, "The folder for that dump; by default the present one")
      ->type_name("FOLDER")
      ->check(CLI::ExistingDirectory)
      ->needs(option);
  return option;
}

OpenPort::OpenPort(const PortFlags& flags, const ChipType& type) : flags_(flags), type_(type) {
  if (!flags.id.empty()) {
    if (type.bus != Bus::Sdq)
      throw InputError(fmt::format("--id is for SDQ, and a {} is alone on its wire", type.name));
    wanted_ =
        parse_flag("--id", flags.id, [](const std::string& id) { return rom_id(parse_hex(id)); });
  }
  const SerialHostOptions options{parse_timeout(flags.timeout), [this](const BusError& error) {
                                    ++retries_;
                                    last_fault_ = error.what();
                                  }};
  const ProgressBar bar("Trying the wiring");
  link_ = open_serial_link(flags.port);
  host_ = make_serial_host(type.bus, *link_, options);
}

OpenPort::~OpenPort() {
  if (retries_ == 0 || std::uncaught_exceptions() > 0) return;
  print_note(
      fmt::format("note: {} repeated, last after: {}",
                  retries_ == 1 ? "a transfer was" : std::to_string(retries_) + " transfers were",
                  last_fault_));
}

Part OpenPort::pick_part() const {
  const ProgressBar bar("Looking for the part");
  const std::vector<Part> parts = find_parts(type_, *host_);
  if (!wanted_ && parts.size() == 1) return parts.front();
  std::string list;
  for (const Part& part : parts) {
    if (part.rom == wanted_) return part;
    list += "\n  --id " + short_id(part.rom.value());
  }
  throw InputError({flags_.port.string()}, fmt::format("{}the wire has {}; pick one:{}",
                                                       wanted_ ? "no chip has that ID, but " : "",
                                                       counted(parts.size(), "chip"), list));
}

void OpenPort::back_up(const std::vector<Part>& parts) const {
  for (const Part& part : parts) {
    const Dump dump = read_part(part);
    const std::filesystem::path path = new_backup_name(flags_.backup, part);
    save_pack(path, dump.pack);

    print_note("A dump of the part, before any write, is in " + path.string());
  }
}

Dump read_part(const Part& part, const std::optional<Resistance>& rsense) {
  const ProgressBar bar("Reading the part");
  Dump dump = dump_part(part, rsense);
  for (const std::string& warning : dump.warnings) print_note("warning: " + warning);
  return dump;
}

}  // namespace bqemu::cli
