#include "monitor_generator.hpp"

namespace bqemu::reference {

Scenario rollover_scenario(const ChipType& type, bool charge) {
  Scenario scenario;
  scenario.chips.emplace_back(type);
  auto& steps = scenario.steps;
  const auto look_after = [&](Duration time) {
    steps.emplace_back(Wait{time});
    if (type.bus == Bus::Hdq) {
      for (std::uint8_t address = 0x64; address <= 0x6E; ++address) {
        steps.emplace_back(HdqRead{address});
      }
    } else {
      SdqTransfer transfer{true, {{false, 0xCC}}};
      append_header(transfer.slots, 0xF0, 0x105);
      append_reads(transfer.slots, 13);
      steps.emplace_back(transfer);
    }
  };
  steps = {Set{"temp", celsius(65).millikelvin}, Load{millivolts(charge ? 1 : -1)}};
  // 16 hours, then 4096 more: a look a day, and one a second across each rollover.
  look_after(16h - 5s);
  for (int look = 0; look < 10; ++look) look_after(1s);
  for (int day = 0; day < 170; ++day) look_after(24h);
  look_after(16h - 30s);
  for (int look = 0; look < 60; ++look) look_after(1s);
  look_after(1h);
  return scenario;
}

}  // namespace bqemu::reference
