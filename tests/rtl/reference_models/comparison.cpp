#include "comparison.hpp"

#include <fmt/format.h>

#include <optional>
#include <utility>

#include "bq2023_reference.hpp"
#include "bqemu/error.hpp"
#include "bqemu/hdq_host.hpp"
#include "bqemu/sdq_host.hpp"
#include "script_text.hpp"

namespace bqemu::reference {
namespace {

struct Mismatch {
  std::string text;
};

/// Does each step to the RTL and to the references, and writes it down as a script.
class Player : Observer {
 public:
  Player(const Scenario& scenario, Flaw flaw, Outcome& outcome)
      : type_(*scenario.chips.front().type),
        outcome_(outcome),
        boot_time_(Duration{1s} * Bench::kBootClocks / scenario.clock_hz),
        sense_(type_.full_scale, flaw),
        bench_(scenario.chips, {.clock_hz = scenario.clock_hz}) {
    note(fmt::format("# seed {}: bqemu run --clock {}Hz FILE", scenario.seed, scenario.clock_hz));
    for (const auto& chip : scenario.chips) {
      note(chip_line(chip));
      if (type_.bus == Bus::Sdq) {
        sdq_.push_back(std::make_unique<Bq2023Reference>(chip));
        references_.push_back(sdq_.back().get());
      } else {
        if (type_.name == "bq2019") hdq_ = make_bq2019(chip);
        if (type_.name == "bq2016") hdq_ = make_bq2016(chip);
        if (!hdq_) throw std::logic_error("the " + std::string(type_.name) + " has no reference");
        references_.push_back(hdq_.get());
      }
    }
    host_ = make_host(type_.bus, bench_);
    bench_.attach(*this);
    apply_inputs();
  }

  Duration now() const { return bench_.now(); }

  void count_rare_cases() {
    for (const auto* reference : references_) {
      for (const auto& [name, count] : reference->reached()) outcome_.totals.reached[name] += count;
    }
  }

  void operator()(const Wait& step) { wait(step.time); }

  void operator()(const WaitForTick& step) {
    settle();
    wait(kTick - (now() + boot_time_ + kTick - step.offset) % kTick);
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
    avoid_tick(0us, 0us);
    set(step);
    wait(10us);  // for a pin's synchroniser
  }

  void operator()(const Stall& step) {
    settle();
    avoid_tick(0us, 0us);
    const Voltage sb = bench_.environment().sb;
    start(step.sense);
    set({"sb", step.sb.nanovolts});
    wait(step.length);
    avoid_tick(0us, 0us);
    start(Voltage{});
    set({"sb", sb.nanovolts});
  }

  void set(const Set& step) {
    Environment inputs = bench_.environment();
    const Voltage voltage{step.value};
    std::string text = exact_text(voltage);
    if (step.input == "offset") inputs.offset = voltage;
    if (step.input == "sb") inputs.sb = voltage;
    if (step.input == "ts") inputs.ts = voltage;
    if (step.input == "temp") {
      inputs.temperature = {step.value};
      text = fmt::format("{}C", inputs.temperature.celsius());
    }
    if (step.input == "pdet" || step.input == "disp") {
      (step.input == "pdet" ? inputs.pdet : inputs.disp) = step.value != 0;
      text = std::to_string(step.value);
    }
    note("set " + step.input + " " + text);
    bench_.set(inputs);
    apply_inputs();
  }

  void operator()(const UseHost& step) {
    note("host " + step.profile);
    host_->set_timing(host_timing(type_.bus, step.profile));
  }

  void operator()(const PowerLoss& step) {
    settle();
    if (!bench_.environment().pdet) (*this)(Set{"pdet", 1});  // as the datasheet requires
    wait(last_rise_ + step.after - now());
    avoid_tick(0us, 0us);
    note(step.backup ? "power off backup" : "power off");
    apply_inputs(step.backup ? Supply::Backup : Supply::Off);
    bench_.power_off(step.backup);
    wait(step.length);
    avoid_tick(0us, 100us);
    note("power on");
    apply_inputs(Supply::On);
    bench_.power_on();
    catch_up(now());
    if (hdq_) send_break();
  }

  void operator()(const CheckPins& /*step*/) {
    settle();
    wait(100us);
    for (const auto& pin : type_.pins) {
      const Allowed levels = references_.front()->pin(pin);  // a script's `pin` sees one chip
      if (levels.count() != 1) continue;
      bench_.wait(10us);  // as a script's `pin` does
      catch_up(now());
      check("pin " + pin + " = {}", levels, bench_.chip().pin(pin));
    }
  }

  void operator()(const HdqRead& step) {
    start_hdq_transfer();
    const std::string statement = "read " + type_.name_of(step.address);
    Allowed allowed = hdq_->read(step.address);
    std::uint8_t value = 0;
    try {
      value = hdq_host().read(step.address);
    } catch (const BusError& error) {
      note(statement);
      throw Mismatch{error.what()};
    }
    end_statement();
    allowed |= hdq_->read(step.address);
    check(statement + " = 0x{:02X}", allowed, value);
  }

  void operator()(const HdqWrite& step) {
    settle();
    const HostTiming& timing = host_->timing();
    start_hdq_transfer(15 * timing.cycle, timing.reset + timing.recovery + 16 * timing.cycle);
    note(fmt::format("write {} 0x{:02X}", type_.name_of(step.address), step.value));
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
    const auto rest = (16 - sent) * host_->timing().cycle;
    avoid_tick(rest - host_->timing().cycle, rest);
    send({false, 0, 16 - sent}, word >> sent);
    end_write(step.command & 0x7F, step.value);
  }

  void operator()(const SdqTransfer& step) {
    if (step.reset) {
      ++outcome_.totals.transfers;
      sdq_edge();
      const bool present = static_cast<SdqHost&>(*host_).reset();
      note("reset = present");
      if (!present) throw Mismatch{"no presence pulse"};
      end_statement();
      sdq_edge();
      for (auto& chip : sdq_) chip->reset();
    }
    for (const Slots& slots : step.slots) slots.read ? receive(slots) : send(slots, slots.value);
    end_statement();
  }

 private:
  void wire_changed(Duration time, const WireState& wire) override {
    if (wire.high && !std::exchange(was_high_, true)) last_rise_ = time;
    was_high_ = wire.high;
  }

  HdqHost& hdq_host() { return static_cast<HdqHost&>(*host_); }
  void note(const std::string& line) { outcome_.script += line + '\n'; }

  void start(Voltage level) {
    note("set sense " + exact_text(level));
    bench_.set_sense(level);
    apply_load(level);
  }

  void start(const Pulses& pulses) {
    const auto duty =
        fmt::format("{:.13f}%", 100 * to_seconds(pulses.on) / to_seconds(pulses.period));
    note(fmt::format("set sense {} period={} duty={} rest={}", exact_text(pulses.level),
                     exact_text(pulses.period), duty, exact_text(pulses.rest)));
    bench_.set_sense(
        PulsedLoad{pulses.level, pulses.period, parse_percent(duty, 0, 100), pulses.rest});
    apply_load(pulses);
  }

  void start(const Ramp& ramp) {
    start(ramp.from);
    note(fmt::format("set sense {} over={}", exact_text(ramp.to), exact_text(ramp.over)));
    bench_.ramp_sense(ramp.to, ramp.over);
    apply_load(ramp);
  }

  void apply_load(const Load& load) {
    if (now() > 0s) catch_up(now());  // a load that is there at time 0 was there during the boot
    sense_.set(load);
    for (auto* reference : references_) reference->expect(sense_.extremes());
  }

  void catch_up(Duration time) {
    time += boot_time_;
    for (TickRun run; (run = sense_.advance_towards(time)).ticks > 0;) {
      for (auto* reference : references_) reference->run(run);
    }
    for (auto* reference : references_) {
      reference->expect(sense_.extremes());
      reference->advance_to(time);
    }
  }

  void end_statement() {
    host_->finish();
    catch_up(now());
  }

  void apply_inputs(std::optional<Supply> supply = {}) {
    Environment inputs = bench_.environment();
    inputs.supply = supply.value_or(inputs.supply);
    for (auto* reference : references_) reference->apply(inputs);
  }

  void wait(Duration time) {
    if (time <= 0s) return;
    note("wait " + exact_text(time));
    host_->finish();
    bench_.wait(time);
    catch_up(now());
  }

  /// The documents do not say which of a tick and an event comes first when they nearly coincide.
  bool tick_between(Duration from, Duration to) const {
    const Duration first = now() + boot_time_ + from - allowance::kTickRace;
    const Duration last = now() + boot_time_ + to + allowance::kTickRace;
    return first / kTick != last / kTick;
  }

  void avoid_tick(Duration from, Duration to) {
    while (tick_between(0us, 0us) || tick_between(from, to))
      wait(to - from + 3 * allowance::kTickRace);
  }

  void settle() {
    Duration time = 2100ms;
    for (; !references_.front()->settled(); time *= 2) {
      if (time > 40min) throw Undecided("the readings of the documents have parted");
      wait(time);
    }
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
    hdq_->edge();
  }

  void end_write(int address, std::uint8_t value) {
    host_->finish();
    catch_up(last_rise_);
    hdq_->edge();
    hdq_->write(address, value);
    catch_up(now());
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
      if (!sdq_.empty()) sdq_edge();
      host_->send_bit(bit);
      end_sdq_slot(bit);
    }
  }

  void sdq_edge() {
    catch_up(now());
    for (auto& chip : sdq_) chip->edge();
  }

  void end_sdq_slot(bool bit) {
    if (sdq_.empty()) return;
    catch_up(now());
    for (auto& chip : sdq_) chip->slot(bit);
  }

  void receive(const Slots& slots) {
    unsigned value = 0;
    bool exact = true;
    for (int index = 0; index < slots.count; ++index) {
      sdq_edge();
      const bool level = host_->receive_bit();
      value |= level << index;
      std::vector<Bq2023Reference*> may_pull;
      bool may_be_high = true;
      for (auto& chip : sdq_) {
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

  const ChipType& type_;
  Outcome& outcome_;
  Duration boot_time_;  // how far the chips' first tick has got at the bench's time 0
  SenseInput sense_;
  Bench bench_;
  std::unique_ptr<Host> host_;
  std::unique_ptr<HdqReference> hdq_;
  std::vector<std::unique_ptr<Bq2023Reference>> sdq_;
  std::vector<Reference*> references_;
  Duration last_rise_{};
  bool was_high_ = true;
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
