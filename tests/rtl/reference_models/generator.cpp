#include "generator.hpp"

namespace bqemu::reference {

Scenario Generator::generate() {
  scenario_.clock_hz =
      one_of({4'000'000, 7'372'800, 12'000'000, 12'000'000, 25'000'000, 48'000'000, 100'000'000});
  longest_wait_ = percent(70) ? 2min : one_of<Duration>({30min, 30min, 3h});
  add_chips();
  for (int episode = 0; episode < 100; ++episode) {
    const auto kind = between(0, 99);
    if (kind < 4) {
      add_host();
    } else if (kind < 9) {
      add_temperature();
    } else if (kind < 11) {
      add_power_loss();
    } else if (kind < 15) {
      add(CheckPins{});
    } else if (kind < 23) {
      wait(10us, 3s);
    } else if (kind < 30) {
      wait(longest_wait_ / 30, longest_wait_);
      add_survey();
    } else {
      add_episode();
    }
  }
  add_survey();
  return scenario_;
}

std::int64_t Generator::spread(std::int64_t least, std::int64_t most) {
  int octaves = 0;
  while (least << (octaves + 1) < most) ++octaves;
  const auto from = least << between(0, octaves);
  return between(from, std::min(2 * from, most));
}

ChipConfig& Generator::add_chip(const ChipType& type, std::int64_t largest_offset) {
  ChipConfig& chip = scenario_.chips.emplace_back(type);
  for (auto& part : chip.id) part = byte();
  if (percent(80)) chip.offset = {100 * either_sign(spread(largest_offset / 200, largest_offset))};
  if (type.bus == Bus::Hdq && percent(50)) chip.response = one_of({190us, 260us, 450us, 450us});
  return chip;
}

void Generator::add_host() {
  const ChipConfig& chip = scenario_.chips.front();
  const auto profiles = host_profiles(chip.type->bus);
  const auto& [name, timing] = profiles[between(0, std::ssize(profiles) - 1)];
  const bool misses_answer =
      timing.listen_from > chip.response || (timing.drives_high && timing.cycle >= chip.response);
  if (!misses_answer) add(UseHost{std::string(name)});
}

void Generator::add_temperature() {
  const auto edge = Temperature::kZeroCelsius + 10'000 * between(-3, 7);
  add(Set{"temp", edge + (percent(50) ? one_of({0, -250, -1000}) : 125 * between(0, 79))});
}

void Generator::add_power_loss(Duration after) {
  const bool backup = scenario_.chips.front().type->has_backup && percent(60);
  add(PowerLoss{after, time(10us, 20s), backup});
}

void Generator::add_hdq_fragment(std::uint8_t address, std::uint8_t value) {
  const std::uint8_t command = address | (percent(65) ? 0x80 : 0);
  const int bits = percent(25) ? 15 : byte(1, 15);
  add(HdqFragment{command, value, bits, time(300us, 5s), percent(30)});
}

Scenario random_scenario(const ChipType& type, std::uint64_t seed) {
  if (type.name == "bq2019") return random_bq2019(seed);
  if (type.name == "bq2023") return random_bq2023(seed);
  if (type.name == "bq2016") return random_bq2016(seed);
  throw std::logic_error("there are no scenarios for the " + std::string(type.name));
}

}  // namespace bqemu::reference
