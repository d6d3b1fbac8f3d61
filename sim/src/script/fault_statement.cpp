#include <fmt/format.h>

#include <array>

#include "bqemu/faults.hpp"
#include "script/statement.hpp"
#include "text/text.hpp"

namespace bqemu::script {
namespace {

using namespace std::chrono_literals;

constexpr std::int64_t kLastBit = 100'000;

Duration take_fault_time(Words& words, Duration least, Duration most) {
  return within(parse_duration(words.take_quantity("a duration")), least, most);
}

template <typename Change>
Action changing_wire(Change change) {
  return {[change](Session& session) {
    WireFaults faults = session.bench().wire_faults();
    change(faults);
    session.bench().set(faults);
  }};
}

void require_monitor_chip(const Context& context, std::string_view what) {
  if (context.type().flash_bytes > 0) return;
  throw InputError(fmt::format("the {} has no {}", context.type().name, what));
}

Action parse_erratum(Words& words, Context& context) {
  if (!context.type().has_erratum) {
    throw InputError(fmt::format("the {} has no flash-read erratum", context.type().name));
  }
  const bool once = words.empty() || words.choose("a span", {"once", "sticky"}) == "once";
  return {[once](Session& session) {
    session.bench().inject(once ? Erratum::OneRead : Erratum::UntilFlashCommand);
  }};
}

Action parse_timebase(Words& words, Context& /*context*/) {
  const double error = parse_percent(words.take_quantity("an error such as +3%"), -10, 10);
  return {[error](Session& session) { session.bench().set_clock_error(error); }};
}

Action parse_rise(Words& words, Context& /*context*/) {
  const Duration time = take_fault_time(words, 0s, 1ms);
  return changing_wire([time](WireFaults& faults) { faults.rise_time = time; });
}

Action parse_stuck(Words& words, Context& /*context*/) {
  const bool high = words.choose("a level", {"low", "high"}) == "high";
  return changing_wire([high](WireFaults& faults) { faults.forced = high; });
}

Action parse_absent(Words& /*words*/, Context& /*context*/) {
  return changing_wire([](WireFaults& faults) { faults.unplugged = true; });
}

Action parse_glitch(Words& words, Context& /*context*/) {
  const Duration width = take_fault_time(words, 1ns, 1s);
  const Duration after = words.accept("after") ? take_fault_time(words, 0s, kLongestRun) : 0s;
  return {[width, after](Session& session) { inject_glitch(session.bench(), width, after); }};
}

int take_bit_number(Words& words) {
  return static_cast<int>(parse_integer(words.take("a bit"), 0, kLastBit));
}

Action parse_stretch(Words& words, Context& context) {
  const Duration extra = take_fault_time(words, 1ns, 1s);
  const auto bit = words.accept("bit") ? std::optional(take_bit_number(words)) : std::nullopt;
  return {[extra, bit, bus = context.type().bus](Session& session) {
            stretch_slot(session.bench(), bus, extra, bit);
          },
          to_seconds(extra)};
}

Action parse_flip(Words& words, Context& context) {
  const int bit = take_bit_number(words);
  return {
      [bit, bus = context.type().bus](Session& session) { flip_bit(session.bench(), bus, bit); }};
}

Action parse_power_cut(Words& words, Context& context) {
  require_monitor_chip(context, "flash");
  const Duration after = take_fault_time(words, 0s, 1s);
  const Duration length = words.accept("for") ? take_fault_time(words, 1us, 24h) : 1ms;
  return {
      [after, length](Session& session) { cut_power_in_flash(session.bench(), after, length); }};
}

Action parse_half_program(Words& words, Context& context) {
  require_monitor_chip(context, "flash");
  const Settings keys = words.take_settings({"seed"});
  const auto seed =
      static_cast<unsigned>(keys.empty() ? 1 : parse_integer(keys.at("seed"), 0, 0xFFFF'FFFF));
  return on_each_pack(
      [seed](Pack& pack) { pack.alter_chip([seed](Model& chip) { chip.tear_flash(seed); }); });
}

Action parse_carry(Words& words, Context& context) {
  require_monitor_chip(context, "counter of two bytes");
  const std::string counter = words.choose("a counter", {"DCR", "CCR", "DTC", "CTC"});
  return {[counter](Session& session) {
    stall_until_carry(session.bench(), session.driver().type(), counter);
  }};
}

Action parse_none(Words& /*words*/, Context& /*context*/) {
  return {[](Session& session) {
    session.bench().set(WireFaults{});
    session.bench().set_clock_error(0);
    for (std::size_t i = 0; i < session.bench().chip_count(); ++i) {
      session.bench().pack(i).alter_chip([](Model& chip) { chip.tear_flash(std::nullopt); });
    }
  }};
}

constexpr std::array<StatementKind, 12> kFaults{{
    {"erratum", parse_erratum, "A flash read gives 0xFF, as a bq2019's can", "once"},
    {"timebase", parse_timebase, "The chips' clock is fast or slow", "+3%"},
    {"rise", parse_rise, "The line rises late", "5us"},
    {"stuck", parse_stuck, "The line keeps one level", "low"},
    {"absent", parse_absent, "The chips are off the wire", ""},
    {"glitch", parse_glitch, "Inverts the line once", "1us after 300us"},
    {"flip", parse_flip, "Inverts one bit after the next break or reset", "3"},
    {"stretch", parse_stretch, "Holds the host up within one slot", "100us bit 3"},
    {"power-cut", parse_power_cut, "Cuts the supply in the next flash operation", "500us for 1ms"},
    {"half-program", parse_half_program, "A power cut leaves a flash byte half done", "seed=7"},
    {"carry", parse_carry, "Holds the host up between two bytes, until a carry", "DCR"},
    {"none", parse_none, "Ends the lasting faults", ""},
}};

Action parse_fault(Words& words, Context& context) {
  const std::string name = words.take(fmt::format("a fault ({})", list_names(kFaults)));
  if (const StatementKind* fault = find_named(kFaults, name)) return fault->parse(words, context);
  throw InputError(
      fmt::format("unknown fault {}: {}", quote(name), advise_choice(name, names_of(kFaults))));
}

constexpr std::array<StatementKind, 1> kFaultStatements{
    {{.name = "fault", .parse = parse_fault, .forms = [] {
        return std::span<const StatementKind>(kFaults);
      }}}};

}  // namespace

std::span<const StatementKind> fault_statements() {
  return kFaultStatements;
}

}  // namespace bqemu::script
