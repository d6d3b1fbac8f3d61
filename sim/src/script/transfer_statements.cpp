#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "script/expectation.hpp"
#include "script/statement.hpp"
#include "text/hex.hpp"
#include "text/text.hpp"

namespace bqemu::script {
namespace {

double transfer_seconds(const Context& context, int slots) {
  const HostTiming host = context.host();
  return to_seconds(host.reset + host.recovery + slots * host.cycle);
}

double register_seconds(const Context& context, const Register& reg) {
  return (2 * reg.bytes() - 1) *
         transfer_seconds(context, context.type().bus == Bus::Hdq ? 18 : 200);
}

Action parse_read(Words& words, Context& context) {
  const Register reg = take_register(words, context.type());
  const auto run = [reg, judge = take_register_check(words, reg, context.type())](
                       Session& session) { judge(session, session.driver().read(reg)); };
  return {.run = run, .seconds = register_seconds(context, reg), .rehearse = &Rehearsal::read};
}

Action parse_write(Words& words, Context& context) {
  const Register reg = take_register(words, context.type());
  const std::int64_t value = take_value(words, reg);
  const auto run = [reg, value](Session& session) { session.driver().write(reg, value); };
  return {.run = run,
          .seconds = register_seconds(context, reg),
          .rehearse = [reg, value](Rehearsal& rehearsal) { rehearsal.write(reg, value); }};
}

RomId take_id(Words& words) {
  return rom_id(parse_hex(words.take("an ID")));
}

Action parse_select(Words& words, Context& context) {
  context.require(Bus::Sdq, "select");
  const std::optional<RomId> id =
      words.accept("all") ? std::nullopt : std::optional(take_id(words));
  const auto run = [id](Session& session) { session.select(id); };
  return {.run = run, .rehearse = &Rehearsal::harmless};
}

std::string sorted_ids(std::vector<RomId> ids) {
  std::ranges::sort(ids);
  std::string text;
  for (const RomId& id : ids) text += (text.empty() ? "" : " ") + to_hex(id);
  return text.empty() ? "none" : text;
}

Action parse_search(Words& words, Context& context) {
  context.require(Bus::Sdq, "search");
  std::optional<std::string> expected;
  if (!words.empty()) {
    words.expect("=");
    std::vector<RomId> ids;
    if (!words.accept("none")) {
      do {
        ids.push_back(take_id(words));
      } while (!words.empty());
    }
    expected = sorted_ids(ids);
  }
  const auto run = [expected](Session& session) {
    const std::string actual = sorted_ids(dynamic_cast<SdqHost&>(session.host()).search());
    if (expected) {
      session.check(actual == *expected, *expected, actual);
    } else {
      session.report("search", actual);
    }
  };
  return {.run = run,
          .seconds = static_cast<double>(context.chips.size()) * transfer_seconds(context, 200),
          .rehearse = &Rehearsal::search};
}

constexpr std::array<StatementKind, 4> kTransferStatements{{
    {"read", parse_read, "Prints or checks a register", "DCR\nDCR = 8000 +- 1%\nDCR > 100"},
    {"write", parse_write, "Writes a register", "CLR 0x01"},
    {"select", parse_select, "SDQ: talks to one chip, or to all", "09010000000000"},
    {"search", parse_search, "SDQ: prints or checks the IDs on the wire", ""},
}};

}  // namespace

std::span<const StatementKind> transfer_statements() {
  return kTransferStatements;
}

}  // namespace bqemu::script
