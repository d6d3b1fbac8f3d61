#include "verilated/block_probes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

namespace bqemu {
namespace {

constexpr std::int64_t kNothing = 0x1FF;  // in a decoded signal, outside a transfer

struct CounterPath {
  std::string_view name, path;
};

constexpr std::array<CounterPath, 5> kCounterPaths{{{"DCR", "dcr_q"},
                                                    {"CCR", "ccr_q"},
                                                    {"SCR", "u_scr.count_o"},
                                                    {"DTC", "u_dtc.count_o"},
                                                    {"CTC", "u_ctc.count_o"}}};

std::string byte_words(std::int64_t value) {
  return value == kNothing ? "-" : fmt::format("0x{:02X}", value);
}

Probe address_probe(const std::string& group, Probe probe, const ChipType& type) {
  probe.group = group;
  probe.words = [&type](std::int64_t address) {
    const Register* reg = type.register_at(static_cast<std::uint16_t>(address));
    return fmt::format("0x{:02X}{}{}", address, reg != nullptr ? " " : "",
                       reg != nullptr ? reg->name : "");
  };
  return probe;
}

// Follows bq_hdq_command's state to show each transfer from its command byte to the next one.
class HdqTransfer {
 public:
  enum Direction { kNone, kRead, kWrite };

  explicit HdqTransfer(const RtlScope& command)
      : state_(command.reader("state_q")),
        shift_(command.reader("shift_q")),
        bit_count_(command.reader("bit_count_q")) {}

  std::int64_t direction() {
    const std::int64_t state = state_();
    if (state == await_) direction_ = kRead;
    if (state == receive_) direction_ = kWrite;
    if (state == command_ && bit_count_() != 0) direction_ = kNone;
    return direction_;
  }

  std::int64_t data() {
    const std::int64_t state = state_();
    if (state == write_ || (state == send_ && bit_count_() == 0)) data_ = shift_();
    if (direction() == kNone) data_ = kNothing;
    return data_;
  }

 private:
  static std::int64_t value_of(std::string_view state) {
    return rtl_enum_value("bq_hdq_command.state_e", state);
  }

  RtlScope::Reader state_, shift_, bit_count_;
  std::int64_t command_ = value_of("Command"), receive_ = value_of("Receive"),
               write_ = value_of("Write"), await_ = value_of("Await"), send_ = value_of("Send");
  Direction direction_ = kNone;
  std::int64_t data_ = kNothing;
};

// The data register changes with every bit received, so it is shown only between bytes.
RtlScope::Reader whole_bytes(const RtlScope& memory) {
  return [data = memory.reader("data_q"), bit_count = memory.reader("bit_count_q"),
          shown = kNothing]() mutable { return bit_count() == 0 ? shown = data() : shown; };
}

// The RTL keeps its last command, which means nothing until the next has been received.
Probe sdq_command_probe(const RtlScope& memory) {
  Probe probe = memory.words("Transfer", "command", "command_q", "bq_sdq_memory.command_e");
  const auto state_of = [](const char* name) {
    return rtl_enum_value("bq_sdq_memory.state_e", name);
  };
  const std::array idle{state_of("Silent"), state_of("Command"), state_of("SendProfile")};
  probe.bits = 9;
  probe.read = [command = probe.read, state = memory.reader("state_q"), idle] {
    return std::ranges::count(idle, state()) != 0 ? kNothing : command();
  };
  probe.words = [words = probe.words](std::int64_t value) {
    return value == kNothing ? "-" : words(value);
  };
  return probe;
}

}  // namespace

void add_hdq_probes(Probes& probes, const RtlScope& slave, const ChipType& type) {
  const RtlScope command = slave / "u_command";
  const auto direction_words = [](std::int64_t value) -> std::string {
    return value == HdqTransfer::kRead ? "read" : value == HdqTransfer::kWrite ? "write" : "-";
  };
  probes.insert(
      probes.end(),
      {{"Transfer", "command", 2,
        [transfer = HdqTransfer(command)]() mutable { return transfer.direction(); },
        direction_words},
       address_probe("Transfer", command.hex("", "address", "addr_o"), type),
       {"Transfer", "data", 9,
        [transfer = HdqTransfer(command)]() mutable { return transfer.data(); }, byte_words},
       slave.words("HDQ", "link_state", "u_link.state_q", "bq_hdq_link.state_e"),
       command.words("HDQ", "command_state", "state_q", "bq_hdq_command.state_e"),
       command.number("HDQ", "bit_count", "bit_count_q"),
       command.hex("HDQ", "shift", "shift_q")});
}

void add_sdq_probes(Probes& probes, const RtlScope& slave, const ChipType& type) {
  const RtlScope memory = slave / "u_memory";
  probes.insert(probes.end(),
                {sdq_command_probe(memory),
                 address_probe("Transfer", memory.hex("", "address", "addr_o"), type),
                 {"Transfer", "data", 9, whole_bytes(memory), byte_words},
                 slave.words("SDQ", "link_state", "u_link.state_q", "bq_sdq_link.state_e"),
                 slave.words("SDQ", "rom_state", "u_rom.state_q", "bq_sdq_rom.state_e"),
                 slave.number("SDQ", "rom_bit", "u_rom.index_q"),
                 memory.words("SDQ", "memory_state", "state_q", "bq_sdq_memory.state_e"),
                 memory.number("SDQ", "bit_count", "bit_count_q"),
                 memory.hex("SDQ", "crc", "u_crc.crc_o")});
}

void add_counter_probes(Probes& probes, const RtlScope& counters) {
  for (const auto& [name, path] : kCounterPaths) {
    probes.push_back(counters.number("Counters", std::string(name), path));
  }
  for (const auto& [name, path] : {std::pair{"STD", "u_dtc.slow_o"},
                                   {"STC", "u_ctc.slow_o"},
                                   {"POR", "por_q"},
                                   {"STAT", "stat_q"}}) {
    probes.push_back(counters.number("Counters", name, path));
  }
}

void add_flash_probes(Probes& probes, const RtlScope& flash) {
  probes.insert(probes.end(), {flash.words("Flash", "flash_state", "state_q", "bq_flash.state_e"),
                               flash.words("Flash", "flash_op", "op_q", "bq_pkg.flash_op_e"),
                               flash.hex("Flash", "flash_address", "addr_o")});
}

void add_battery_probes(Probes& probes, const RtlScope& die) {
  const RtlScope input = die / "u_frontend" / "u_input";
  probes.insert(probes.end(),
                {{"Battery", "powered", 1, [reset = die.reader("rst_i")] { return 1 - reset(); }},
                 die.real("Battery", "sense_mV", "sense_i", 1e-4),
                 input.real("Battery", "offset_left_uV", "error_q", 0.1)});
}

}  // namespace bqemu
