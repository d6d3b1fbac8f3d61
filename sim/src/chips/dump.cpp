#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "bqemu/error.hpp"
#include "chips/part_profile.hpp"
#include "text/text.hpp"

namespace bqemu {
namespace {

constexpr int kMostReadings = 8;

// Wider than any of the datasheets' operating ranges.
constexpr double kColdestLikelyC = -40, kHottestLikelyC = 100;

}  // namespace

std::unique_ptr<Driver> driver_for(const Part& part) {
  std::unique_ptr<Driver> driver = part.type->make_driver(*part.host);
  if (part.rom) part_profile(*part.type).select(*driver, *part.rom);
  return driver;
}

std::vector<Part> find_parts(const ChipType& type, Host& host) {
  std::vector<Part> parts;
  if (auto* sdq = dynamic_cast<SdqHost*>(&host)) {
    host.transfer([&] { sdq->skip_rom(); });  // says why, if nothing is there
    for (const RomId& rom : sdq->search()) parts.push_back({&type, &host, rom});
    if (parts.empty()) throw BusError("no presence pulse");
    std::ranges::sort(parts, {}, &Part::rom);
  } else {
    parts.push_back({&type, &host});
    driver_for(parts.front())->read(part_profile(type).steady);
  }
  return parts;
}

std::vector<Register> moving_registers(const ChipType& type) {
  std::vector<Register> registers;
  for (const std::string_view name : part_profile(type).moving) {
    registers.push_back(type.find_register(name));
  }
  return registers;
}

Dumper::Dumper(const Part& of, const std::optional<Resistance>& rsense)
    : part(of), dump{ChipConfig(*of.type)}, driver_(driver_for(of)) {
  dump.pack.rsense = rsense;
  for (const StateField& field : part.type->state_fields) {
    const bool is_register = find_named(part.type->registers, field.name) != nullptr;
    if (field.kept() && is_register && !state.chip.values.contains(field.name)) {
      state.chip.values[field.name] = read(field.name);
    }
  }
}

std::int64_t Dumper::read(std::string_view name) {
  const auto [value, agreed] =
      read_until_agreed(kMostReadings, [&] { return driver_->read(name); });
  if (agreed) return value;
  if (std::ranges::count(part_profile(*part.type).moving, name) == 0) {
    throw BusError(fmt::format("no two readings of {} agree; the wire may be noisy", name));
  }
  dump.warnings.push_back(fmt::format(
      "{} moved on every reading, so its value is unconfirmed; take the load off the pack", name));
  return value;
}

Bytes Dumper::read_memory(const std::function<Bytes()>& read_once) const {
  Bytes bytes = read_once();
  std::vector<bool> agreed(bytes.size());
  for (int reading = 1; reading < kMostReadings; ++reading) {
    const Bytes again = read_once();
    for (std::size_t at = 0; at < bytes.size(); ++at) {
      if (!agreed[at]) agreed[at] = std::exchange(bytes[at], again[at]) == again[at];
    }
    if (std::ranges::count(agreed, false) == 0) return bytes;
  }
  throw BusError("no two readings of the memory agree; the wire may be noisy");
}

void Dumper::fact(std::string name, std::string text) {
  dump.facts.push_back({std::move(name), std::move(text)});
}

void Dumper::fact(std::string name, double value, std::string unit) {
  dump.facts.push_back({std::move(name), std::round(value * 1000) / 1000, std::move(unit)});
}

void Dumper::charge_fact(std::string name, double volt_hours) {
  const std::optional<Resistance>& rsense = dump.pack.rsense;
  fact(std::move(name), 1000 * volt_hours / (rsense ? rsense->ohms : 1), rsense ? "mAh" : "mVh");
}

// A time counter makes 4096 counts an hour. Its flag says that it has rolled over, after 16 hours,
// and makes 16 an hour since.
void add_counter_facts(Dumper& dumper) {
  const auto value = [&](const char* name) { return dumper.state.chip.values.at(name); };
  const auto hours = [&](const char* name, int slow_flag) {
    const auto counts = static_cast<double>(value(name));
    return (value("MODE") & slow_flag) != 0 ? 16 + counts / 16 : counts / 4096;
  };
  constexpr double kCount = CounterDriver::kVoltHoursPerCount;
  dumper.charge_fact("discharged", static_cast<double>(value("DCR")) * kCount);
  dumper.charge_fact("charged", static_cast<double>(value("CCR")) * kCount);
  dumper.fact("discharge_time", hours("DTC", 0x10), "h");
  dumper.fact("charge_time", hours("CTC", 0x20), "h");
  dumper.fact("self_discharge_time", static_cast<double>(value("SCR")), "h");
  dumper.fact("power_on_flag", (value("CLR") & 0x40) != 0 ? "set" : "clear");
}

Dump dump_part(const Part& part, const std::optional<Resistance>& rsense) {
  Dumper dumper(part, rsense);
  const ChipType& type = *part.type;
  dumper.fact("chip", std::string(type.name));
  part_profile(type).dump(dumper);

  Temperature& temperature = dumper.state.temperature;
  dumper.fact("temperature", temperature.celsius(), "C");
  if (temperature.celsius() < kColdestLikelyC || temperature.celsius() > kHottestLikelyC) {
    dumper.dump.warnings.push_back(fmt::format("a temperature of {} is unlikely; is this a {}?",
                                               to_string(temperature), type.name));
  }
  temperature = std::clamp(temperature, type.coldest, type.hottest);

  dumper.dump.unseen.emplace_back(
      "fractions of a count, and the part's own offset, gain and timing: the file has an ideal "
      "part's");
  if (!rsense) dumper.dump.unseen.emplace_back("the sense resistor: the file has none");
  dumper.dump.pack.state = std::make_shared<PackState>(dumper.state);
  return dumper.dump;
}

}  // namespace bqemu
