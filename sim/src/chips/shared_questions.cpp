// The questions that are the same for several chips.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "bqemu/hdq_host.hpp"
#include "chips/part_profile.hpp"

namespace bqemu {
namespace {

constexpr std::uint8_t kClearBits = 0x1F;

// Reads the chip's steady register with a command that `send` delivers in some odd way.
template <typename Send>
std::string answers_a_read(Examinee& part, Send send) {
  auto& host = dynamic_cast<HdqHost&>(*part.part().host);
  const ChipType& type = *part.part().type;
  const auto address =
      static_cast<std::uint8_t>(type.find_register(part_profile(type).steady).address);
  const std::uint8_t expected = host.read(address);
  send(host, address);
  unsigned value = 0;
  for (int i = 0; i < 8; ++i) {
    const std::optional<bool> bit = host.listen();
    if (!bit) return "no answer";
    value |= (*bit ? 1U : 0U) << i;
  }
  return value == expected ? "yes" : "another register's value";
}

void send_nibble(HdqHost& host, int nibble) {
  for (int i = 0; i < 4; ++i) host.send_bit((nibble >> i & 1) != 0);
}

std::string ask_without_break(Examinee& part) {
  return answers_a_read(part, [](HdqHost& host, std::uint8_t address) { host.send(address); });
}

std::string ask_after_pause(Examinee& part) {
  return answers_a_read(part, [](HdqHost& host, std::uint8_t address) {
    host.send_break();
    send_nibble(host, address);
    host.pause(std::chrono::milliseconds{100});
    send_nibble(host, address >> 4);
  });
}

// Were the break missed, the bits would still be too few for a write.
std::string ask_after_half_a_command(Examinee& part) {
  return answers_a_read(part, [](HdqHost& host, std::uint8_t address) {
    host.send_break();
    send_nibble(host, 0);
    host.send_break();
    host.send(address);
  });
}

std::string ask_lone_break(Examinee& part) {
  auto& host = dynamic_cast<HdqHost&>(*part.part().host);
  host.send_break();
  return yes_or_no(host.listen().has_value());
}

std::string ask_clear_bits(Examinee& part) {
  return bits_that_are_set(part, {part.bits("CLR", kClearBits)});
}

// SCR's top bit turns by itself only once in years.
std::string ask_counter_write(Examinee& part) {
  return bits_that_take_a_write(part, {part.bits("SCRH", 0x80)});
}

std::string ask_slow_flags(Examinee& part) {
  return bits_that_take_a_write(part, {part.bits("MODE", 0x30)});
}

// Both datasheets promise that this write does no harm.
std::string ask_por(Examinee& part) {
  const std::int64_t mode = part.remember(part.bits("MODE", 0xFF));
  const Examinee::Bits por = part.bits("CLR", 0x40, kClearBits);
  if (!part.takes_inverse(por) || !part.takes_inverse(por)) return "it ignores a write";
  return part.driver().read("MODE") == mode ? "yes" : "MODE changes too";
}

std::string listed(const std::vector<std::string>& found, const char* otherwise) {
  return found.empty() ? otherwise : fmt::format("{}", fmt::join(found, ", "));
}

}  // namespace

std::vector<Question> hdq_questions() {
  return {{"break-is-optional", "Is a read answered without a break before it?", Question::kReads,
           ask_without_break},
          {"no-time-out", "Is a read answered after 100 ms between two of its bits?",
           Question::kReads, ask_after_pause},
          {"break-wins", "Is a read answered after a break in the middle of a command?",
           Question::kReads, ask_after_half_a_command},
          {"lone-break", "Does a break alone get an answer?", Question::kReads, ask_lone_break}};
}

std::vector<Question> counter_questions() {
  return {
      {"clear-bits-read-0", "What do bits 4 to 0 of CLR read?", Question::kReads, ask_clear_bits},
      {"counters-read-only", "What does a write to a counter do?", Question::kWrites,
       ask_counter_write},
      {"slow-flags-read-only", "What does a write to STC and STD do?", Question::kWrites,
       ask_slow_flags},
      {"por-is-a-flag", "Can POR be set and cleared, with no effect on MODE?", Question::kWrites,
       ask_por}};
}

std::string yes_or_no(bool answer) {
  return answer ? "yes" : "no";
}

std::string bits_that_are_set(Examinee& part, const std::vector<Examinee::Bits>& places) {
  std::vector<std::string> found;
  for (const Examinee::Bits& bits : places) {
    const int set = part.driver().read(bits.address) & bits.mask;
    if (set == 0) continue;
    found.push_back(fmt::format("{} has 0x{:02X}", part.part().type->name_of(bits.address), set));
  }
  return listed(found, "all 0");
}

std::string bits_that_take_a_write(Examinee& part, const std::vector<Examinee::Bits>& places) {
  std::vector<std::string> found;
  for (const Examinee::Bits& bits : places) {
    if (!part.takes_inverse(bits)) continue;
    found.push_back(part.part().type->name_of(bits.address) + " changes");
  }
  return listed(found, "ignored");
}

}  // namespace bqemu
