#include <algorithm>

#include "bqemu/error.hpp"
#include "bqemu/hdq_host.hpp"
#include "bqemu/sdq_host.hpp"
#include "sweep.hpp"

namespace bqemu::sweep {
namespace {

/// Only a break or reset that the chip takes for one can get it out of this.
void start_a_command(Host& host) {
  for (const bool bit : {true, false, true}) host.send_bit(bit);
  host.finish();
}

bool hdq_works(ChipConfig chip, const HostTiming& timing) {
  constexpr std::uint8_t kAddress = 0x0F;  // RAM on the bq2019, PFC on the bq2016
  constexpr std::uint8_t kValue = 0x93;
  if (timing.listen_from > chip.response) chip.response = ChipConfig::kLatestResponse;
  Bench bench(chip);
  HdqHost stranger(bench);
  start_a_command(stranger);

  HdqHost host(bench, timing);
  host.write(kAddress, kValue);
  return host.read(kAddress) == kValue;
}

bool sdq_works(const ChipConfig& chip, HostTiming timing) {
  Bench bench(chip);
  SdqHost stranger(bench);
  stranger.reset();
  start_a_command(stranger);

  timing.sample = std::max(timing.sample, timing.one);  // no host samples its own pulse
  SdqHost host(bench, timing);
  host.skip_rom();
  const std::array<std::uint8_t, 4> write_ram{0x0F, 0xE0, 0x00, 0x93};
  for (const auto byte : write_ram) host.send(byte);
  return host.receive() == crc8(write_ram) && host.receive() == write_ram.back();
}

}  // namespace

bool works(const ChipType& type, const HostTiming& timing) {
  try {
    const ChipConfig chip(type);
    return type.bus == Bus::Hdq ? hdq_works(chip, timing) : sdq_works(chip, timing);
  } catch (const BusError&) {
    return false;
  }
}

}  // namespace bqemu::sweep
