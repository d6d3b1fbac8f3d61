// A pack's cell and its steps, and what a test may know of the pack without the bus.

#include <fmt/format.h>

#include <array>
#include <utility>

#include "bench/pack_impl.hpp"
#include "bqemu/error.hpp"
#include "bqemu/pack_file.hpp"
#include "text/text.hpp"

namespace bqemu {
namespace {

using namespace std::chrono_literals;

// How often the cell catches up with its load, and a waveform with the cell.
constexpr Duration kCellInterval = 1s;

// A load that is meant to empty the cell exactly gets no warning for its rounding.
constexpr double kForgivenExcess = 1e-4;  // of the capacity

struct Truth {
  std::string_view name;
  bool of_cell;
  double (*value)(const Battery::Reading&);
};

constexpr std::array<Truth, 6> kTruths{{
    {"soc_percent", true, [](const Battery::Reading& now) { return 100 * now.cell.soc; }},
    {"voltage_v", true, [](const Battery::Reading& now) { return now.volts; }},
    {"current_a", false, [](const Battery::Reading& now) { return now.amperes; }},
    {"capacity_mah", true, [](const Battery::Reading& now) { return now.cell.capacity_mah; }},
    {"charge_mah", false, [](const Battery::Reading& now) { return now.charge_mah; }},
    {"discharge_mah", false, [](const Battery::Reading& now) { return now.discharge_mah; }},
}};

Resistance sense_resistor_of(const ChipConfig& config) {
  if (config.rsense) return *config.rsense;
  throw InputError(fmt::format("a current needs the sense resistor: write 'chip {} rsense=20mOhm'",
                               config.type->name));
}

}  // namespace

Battery::Reading Pack::Impl::truth() const {
  return battery.at(bench.now(), curve, environment.temperature);
}

void Pack::Impl::advance_battery() {
  if (battery.amperes_per_step == 0) return;
  battery.advance(bench.now(), curve, environment.temperature);
  if (!battery.cell) return;
  const CellState& cell = battery.cell->state;
  const bool past = std::abs(cell.excess_mah) > kForgivenExcess * cell.capacity_mah;
  // A step that waits for a voltage is stopped here, and says so itself.
  if (!std::exchange(past_an_end, past) && past && !cycler.waits_for_a_limit()) {
    warn(cell.excess_mah > 0 ? "past-full" : "past-empty",
         cell.excess_mah > 0 ? "the load goes on charging a cell that is full"
                             : "the load goes on draining a cell that is empty");
  }
}

void Pack::Impl::restart_battery_clock() {
  battery_clock.start(bench, [this] { return tend_battery(); });
}

std::optional<Duration> Pack::Impl::tend_battery() {
  advance_battery();
  std::optional<Cycler::Piece> piece;
  if (cycler.steps_left() > 0) {
    piece = cycler.next_piece(
        {bench.now(), battery.cell ? &*battery.cell : nullptr, environment.temperature});
    const Voltage level =
        piece && piece->amperes != 0 ? amperes(piece->amperes) * *config->rsense : Voltage{};
    if (level != environment.sense || !curve.steady_from(bench.now())) {
      follow({bench.now(), {}, level, {}});
    }
    const ChipType& type = *config->type;
    const bool beyond = level > type.full_scale || level < -type.full_scale;
    if (!std::exchange(saturated, beyond) && beyond) {
      warn("saturation", fmt::format("a step makes {}, which is beyond the {}'s range of {}",
                                     to_string(level), type.name, to_string(type.full_scale)));
    }
  }
  if (battery.cell && has_sb) drive_sb();
  if (!piece && !battery.cell) return std::nullopt;
  piece_end = bench.now() + (piece ? piece->length : kCellInterval);
  return piece_end - bench.now();
}

// The scheduler adds each tick's own drop, so that SB sags with the current that causes it.
void Pack::Impl::drive_sb() {
  const Cell& cell = *battery.cell;
  const Source source = cell.source(cell.state, 0, environment.temperature);
  chip.sb = {source.volts / cell.sb_divider(),
             source.ohms / config->rsense->ohms / cell.sb_divider()};
  if (chip.meter) {
    chip.give_mean();
  } else {
    apply();
  }
}

void Pack::set_cell(const Cell& cell) {
  sense_resistor_of(impl_->described());
  cell.check();
  impl_->advance_battery();
  impl_->battery.cell = cell;
  ++impl_->changes;
  impl_->sb_ramp.stop();
  impl_->restart_battery_clock();
}

bool Pack::has_cell() const {
  return impl_->battery.cell.has_value();
}

void Pack::start(const CyclerStep& step, std::function<void(const std::string&)> on_stop) {
  step.check();
  if (const ChipConfig& config = impl_->described(); step.kind != CyclerStep::Kind::Rest)
    sense_resistor_of(config);
  if (step.needs_cell() && !has_cell()) {
    throw InputError("this step needs a cell, such as 'cell liion 1800mAh'");
  }
  if (!on_stop) {
    on_stop = [&pack = *impl_, name = step.name](const std::string& reason) {
      pack.warn("step-stopped", fmt::format("{} is stopped: {}", quote(name), reason));
    };
  }
  impl_->cycler.add(step, std::move(on_stop));
  if (impl_->cycler.steps_left() > 1) return;
  impl_->load_source.reset();
  impl_->restart_battery_clock();
}

void Pack::finish_steps() {
  while (impl_->cycler.steps_left() > 0) impl_->bench.wait_until(impl_->piece_end);
}

double Pack::peek(std::string_view name) const {
  const ChipConfig& config = impl_->described();
  if (same_ignoring_case(name, "steps_left"))
    return static_cast<double>(impl_->cycler.steps_left());
  if (same_ignoring_case(name, "asleep")) return chip().asleep() ? 1 : 0;
  if (same_ignoring_case(name, "erases")) {
    const std::vector<std::int64_t> erases = chip().state().erases;
    return erases.empty() ? 0 : static_cast<double>(std::ranges::max(erases));
  }
  if (const Truth* truth = find_named(kTruths, name)) {
    sense_resistor_of(config);
    if (truth->of_cell && !has_cell()) {
      throw InputError(fmt::format("{} needs a cell, such as 'cell liion 1800mAh'", truth->name));
    }
    return truth->value(impl_->truth());
  }
  if (const Register* reg = find_named(config.type->registers, name)) {
    return reg->is_signed ? static_cast<double>(peek(*reg))
                          : static_cast<double>(static_cast<std::uint64_t>(peek(*reg)));
  }
  std::vector<std::string> names = peek_names();
  for (const Register& reg : config.type->registers) names.emplace_back(reg.name);
  throw InputError(
      fmt::format("there is no {} to peek at: {}", quote(name), advise_choice(name, names)));
}

std::int64_t Pack::peek(const Register& reg) const {
  std::uint64_t bytes = 0;
  for (int i = 0; i < reg.bytes(); ++i) {
    bytes |= std::uint64_t{chip().peek(static_cast<std::uint16_t>(reg.address + i))} << 8 * i;
  }
  return reg.value_of(bytes);
}

std::vector<std::string> Pack::peek_names() {
  std::vector<std::string> names = names_of(kTruths);
  names.insert(names.end(), {"steps_left", "asleep", "erases"});
  return names;
}

ChipConfig Pack::snapshot() const {
  const Battery::Reading now = impl_->truth();
  PackState state{chip().state(), environment().temperature, impl_->battery.cell, now.charge_mah,
                  now.discharge_mah};
  if (state.cell) state.cell->state = now.cell;
  if (environment().supply == Supply::Off) state.chip = {.erases = state.chip.erases};

  ChipConfig config = impl_->described();
  config.flash = chip().flash();
  config.offset = environment().offset.value_or(config.offset);
  config.inserted = inserted();
  config.state = std::make_shared<PackState>(std::move(state));
  return config;
}

std::vector<Probe> Pack::probes() const {
  if (impl_->battery.amperes_per_step == 0) return {};
  // Working it out on every clock would slow a recording, and swell its file.
  struct Shown {
    Battery::Reading reading;
    std::uint64_t changes = 0;
    Duration until{};
  };
  const auto reading = [&pack = *impl_,
                        shown = std::make_shared<Shown>()]() -> const Battery::Reading& {
    if (shown->changes != pack.changes || pack.bench.now() >= shown->until) {
      *shown = {pack.truth(), pack.changes, pack.bench.now() + kCellInterval};
    }
    return shown->reading;
  };
  constexpr double kResolution = 1e-5;
  std::vector<Probe> all;
  all.reserve(kTruths.size());
  for (const Truth& truth : kTruths) {
    const auto read = [reading, &truth] {
      return std::llrint(truth.value(reading()) / kResolution);
    };
    all.push_back({"Cell", std::string(truth.name), 0, read, {}, kResolution});
  }
  return all;
}

}  // namespace bqemu
