// What a bench does to the packs that are selected.

#include <fmt/format.h>

#include <algorithm>

#include "bqemu/bench.hpp"
#include "bqemu/error.hpp"
#include "text/text.hpp"

namespace bqemu {
namespace {

// Reset is synchronous, so an interruption must last over a clock edge to be seen.
constexpr std::chrono::microseconds kPowerOffTime{1};

}  // namespace

std::string to_string(const PackWarning& warning) {
  return fmt::format("at {}: {}{}: {}{}", to_string(warning.time),
                     warning.pack.empty() ? "" : fmt::format("pack {}: ", warning.pack), warning.id,
                     warning.text,
                     warning.count > 1 ? fmt::format(" ({} times)", warning.count) : "");
}

Pack& Bench::pack(std::string_view name) const {
  for (std::size_t i = 0; i < chip_count(); ++i) {
    if (same_ignoring_case(pack(i).name(), name)) return pack(i);
  }
  throw InputError("no pack has the name " + quote(name));
}

std::vector<Pack*> Bench::packs_in_view() const {
  std::vector<Pack*> packs(selected_packs().begin(), selected_packs().end());
  if (std::ranges::any_of(packs, &Pack::inserted))
    std::erase_if(packs, std::not_fn(&Pack::inserted));
  return packs;
}

double Bench::peek(std::string_view name) const {
  const std::vector<Pack*> packs = packs_in_view();
  const double value = packs.at(0)->peek(name);
  if (std::ranges::all_of(packs, [&](const Pack* pack) { return pack->peek(name) == value; }))
    return value;
  throw InputError(
      fmt::format("the packs differ in {}: choose one by its name, with 'pack'", quote(name)));
}

const Environment& Bench::environment() const {
  static const Environment without_chips;
  return selected_packs().empty() ? without_chips : selected_packs().front()->environment();
}

void Bench::set(const Environment& environment) {
  for (Pack* pack : selected_packs()) pack->set(environment);
}

void Bench::set_sense(Voltage sense) {
  for (Pack* pack : selected_packs()) pack->set_sense(sense);
}

void Bench::pulse_sense(const PulsedLoad& load) {
  for (Pack* pack : selected_packs()) pack->pulse_sense(load);
}

void Bench::ramp_sense(Voltage target, Duration over) {
  for (Pack* pack : selected_packs()) pack->ramp_sense(target, over);
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): a released signature
void Bench::keep_load(std::shared_ptr<void> source) {
  for (Pack* pack : selected_packs()) pack->keep_load(source);
}

void Bench::set_temperature(Temperature temperature) {
  for (Pack* pack : selected_packs()) pack->ramp_temperature(temperature, {});
}

void Bench::ramp_temperature(Temperature target, Duration over) {
  for (Pack* pack : selected_packs()) pack->ramp_temperature(target, over);
}

void Bench::ramp_sb(Voltage target, Duration over) {
  for (Pack* pack : selected_packs()) pack->ramp_sb(target, over);
}

void Bench::set_supply(Supply supply) {
  for (Pack* pack : selected_packs()) pack->set_supply(supply);
}

void Bench::inject(Erratum erratum) {
  for (Pack* pack : selected_packs()) pack->alter_chip([&](Model& chip) { chip.inject(erratum); });
}

void Bench::preset(std::string_view counter, std::uint16_t value) {
  for (Pack* pack : selected_packs())
    pack->alter_chip([&](Model& chip) { chip.preset(counter, value); });
}

void Bench::power_off(bool backup) {
  set_supply(backup ? Supply::Backup : Supply::Off);
  wait(kPowerOffTime);
}

void Bench::power_on() {
  set_supply(Supply::On);
  wait(kPowerOnDelay);
}

std::optional<Duration> Bench::powered_at() const {
  std::optional<Duration> latest;
  for (std::size_t i = 0; i < chip_count(); ++i) {
    if (pack(i).inserted()) latest = std::max(latest, pack(i).powered_at());
  }
  return latest;
}

}  // namespace bqemu
