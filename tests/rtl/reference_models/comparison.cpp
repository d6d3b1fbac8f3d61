#include "comparison.hpp"

#include <fmt/format.h>

#include "bqemu/error.hpp"
#include "bqemu/hdq_host.hpp"
#include "bqemu/sdq_host.hpp"
#include "lockstep.hpp"
#include "script_text.hpp"

namespace bqemu::reference {
namespace {

struct Mismatch {
  std::string text;
};

/// Plays each kind of step, and holds what the host sees against what the references allow.
class Player : Lockstep {
 public:
  Player(const Scenario& scenario, Flaw flaw, Outcome& outcome)
      : Lockstep(scenario, flaw, outcome.script), outcome_(outcome) {}

  using Lockstep::now;

  void count_rare_cases() {
    for (const auto* reference : references()) {
      for (const auto& [name, count] : reference->reached()) outcome_.totals.reached[name] += count;
    }
  }

  void operator()(const Wait& step) { wait(step.time); }

  void operator()(const WaitForTick& step) {
    settle();
    wait_for_tick(step.offset);
  }

  void operator()(const Load& step) {
    settle();
    std::visit([this](const auto& load) { start(load); }, step);
  }

  void operator()(const Noise& step) {
    settle();
    for (const auto& [level, length] : step.pieces) {
      start(level);
      wait(length);
    }
  }

  void operator()(const Set& step) {
    settle();
    avoid_tick();
    set(step);
    wait(10us);  // for a pin's synchroniser
  }

  void operator()(const Stall& step) {
    settle();
    avoid_tick();
    const Voltage sb = bench().environment().sb;
    start(step.sense);
    set({"sb", step.sb.nanovolts});
    wait(step.length);
    avoid_tick();
    start(Voltage{});
    set({"sb", sb.nanovolts});
  }

  void operator()(const UseHost& step) {
    note("host " + step.profile);
    host().set_timing(host_timing(type().bus, step.profile));
  }

  void operator()(const PowerLoss& step) {
    settle();
    if (!bench().environment().pdet) (*this)(Set{"pdet", 1});  // as the datasheet requires
    wait(last_rise() + step.after - now());
    avoid_tick();
    power_off(step.backup);
    wait(step.length);
    avoid_tick(0us, 100us);
    power_on();
    if (hdq() != nullptr) send_break();
  }

  void operator()(const CheckPins& /*step*/) {
    settle();
    wait(100us);
    for (const auto& pin : type().pins) {
      const Allowed levels = references().front()->pin(pin);  // a script's `pin` sees one chip
      if (levels.count() != 1) continue;
      bench().wait(10us);  // as a script's `pin` does
      catch_up();
      check("pin " + pin + " = {}", levels, bench().chip().pin(pin));
    }
  }

  void operator()(const HdqRead& step) {
    start_hdq_transfer();
    const std::string statement = "read " + type().name_of(step.address);
    Allowed allowed = hdq()->read(step.address);
    std::uint8_t value = 0;
    try {
      value = hdq_host().read(step.address);
    } catch (const BusError& error) {
      note(statement);
      throw Mismatch{error.what()};
    }
    end_statement();
    allowed |= hdq()->read(step.address);
    check(statement + " = 0x{:02X}", allowed, value);
  }

  void operator()(const HdqWrite& step) {
    settle();
    const HostTiming& timing = host().timing();
    start_hdq_transfer(15 * timing.cycle, timing.reset + timing.recovery + 16 * timing.cycle);
    note(fmt::format("write {} 0x{:02X}", type().name_of(step.address), step.value));
    hdq_host().write(step.address, step.value);
    end_write(step.address, step.value);
  }

  void operator()(const HdqFragment& step) {
    const bool is_write = step.command & 0x80;
    const unsigned word = step.command | step.value << 8;
    const int sent = is_write ? step.bits : std::min(step.bits, 8);
    if (is_write && step.resumed) settle();
    start_hdq_transfer();
    send({false, 0, sent}, word);
    if (step.bits > sent) {
      // The whole of an answer is checked by other steps. Here it only has to be cut off.
      std::string heard;
      for (int bit = sent; bit < step.bits; ++bit) {
        heard += hdq_host().listen().value_or(false) ? '1' : '0';
      }
      note("recvbits = " + heard);
    }
    if (sent < 8 || is_write) wait(step.pause);
    if (!is_write || !step.resumed) return send_break();
    const auto rest = (16 - sent) * host().timing().cycle;
    avoid_tick(rest - host().timing().cycle, rest);
    send({false, 0, 16 - sent}, word >> sent);
    end_write(step.command & 0x7F, step.value);
  }

  void operator()(const SdqTransfer& step) {
    if (step.reset) {
      ++outcome_.totals.transfers;
      sdq_edge();
      const bool present = static_cast<SdqHost&>(host()).reset();
      note("reset = present");
      if (!present) throw Mismatch{"no presence pulse"};
      end_statement();
      sdq_edge();
      for (const auto& chip : sdq()) chip->reset();
    }
    for (const Slots& slots : step.slots) slots.read ? receive(slots) : send(slots, slots.value);
    end_statement();
  }

 private:
  HdqHost& hdq_host() { return static_cast<HdqHost&>(host()); }

  void end_statement() {
    host().finish();
    catch_up();
  }

  /// `statement` has a place for the value. A failing one expects the nearest that is allowed.
  void check(const std::string& statement, const Allowed& allowed, int actual) {
    ++outcome_.totals.checks;
    outcome_.totals.exact_checks += allowed.count() == 1;
    int nearest = actual;
    for (int distance = 1; !allowed[nearest]; ++distance) {
      nearest = (actual + (distance % 2 ? distance + 1 : -distance) / 2) & 0xFF;
    }
    note(fmt::format(fmt::runtime(statement), nearest));
    if (nearest == actual) return;
    throw Mismatch{
        fmt::format("the RTL gave 0x{:02X}; the reference allows {} value(s), the "
                    "nearest being 0x{:02X}",
                    actual, allowed.count(), nearest)};
  }

  /// A write takes effect between `from` and `to`.
  void start_hdq_transfer(Duration from = 0us, Duration to = 0us) {
    ++outcome_.totals.transfers;
    avoid_tick(from, to);
    hdq()->edge();
  }

  void end_write(int address, std::uint8_t value) {
    host().finish();
    catch_up(last_rise());
    hdq()->edge();
    hdq()->write(address, value);
    catch_up();
  }

  void send_break() {
    note("break");
    hdq_host().send_break();
    end_statement();
  }

  void send(const Slots& slots, unsigned value) {
    note(slots.count == 8 ? fmt::format("send {:02X}", value & 0xFF)
                          : "sendbits " + bits_of(value, slots.count));
    for (int index = 0; index < slots.count; ++index) {
      const bool bit = value >> index & 1;
      if (!sdq().empty()) sdq_edge();
      host().send_bit(bit);
      end_sdq_slot(bit);
    }
  }

  void sdq_edge() {
    catch_up();
    for (const auto& chip : sdq()) chip->edge();
  }

  void end_sdq_slot(bool bit) {
    if (sdq().empty()) return;
    catch_up();
    for (const auto& chip : sdq()) chip->slot(bit);
  }

  void receive(const Slots& slots) {
    unsigned value = 0;
    bool exact = true;
    for (int index = 0; index < slots.count; ++index) {
      sdq_edge();
      const bool level = host().receive_bit();
      value |= level << index;
      std::vector<Bq2023Reference*> may_pull;
      bool may_be_high = true;
      for (const auto& chip : sdq()) {
        const Allowed levels = chip->level();
        if (levels[0]) may_pull.push_back(chip.get());
        may_be_high &= levels[1];
      }
      if (level ? !may_be_high : may_pull.empty()) {
        note("recvbits = " + bits_of(value ^ 1U << index, index + 1));
        throw Mismatch{fmt::format("the RTL gave a {:d} in the last of these slots", level)};
      }
      exact &= !may_be_high || may_pull.empty();
      if (level || may_pull.size() == 1) {
        for (auto* chip : may_pull) chip->gave(level);
      }
      end_sdq_slot(true);
    }
    ++outcome_.totals.checks;
    outcome_.totals.exact_checks += exact;
    note(slots.count == 8 ? fmt::format("recv = {:02X}", value)
                          : "recvbits = " + bits_of(value, slots.count));
  }

  Outcome& outcome_;
};

}  // namespace

Outcome compare(const Scenario& scenario, Flaw flaw) {
  Outcome outcome;
  outcome.totals.runs = 1;
  Player player(scenario, flaw, outcome);
  try {
    for (const Step& step : scenario.steps) {
      ++outcome.steps_done;
      std::visit(player, step);
    }
  } catch (const Mismatch& mismatch) {
    outcome.mismatch = mismatch.text;
  } catch (const Undecided& reason) {
    outcome.undecided = reason.what();
    outcome.totals.undecided_runs = 1;
  }
  player.count_rare_cases();
  outcome.end = player.now();
  outcome.totals.days = to_seconds(outcome.end) / to_seconds(24h);
  return outcome;
}

}  // namespace bqemu::reference
