#pragma once

#include <array>
#include <span>
#include <vector>

#include "bqemu/crc8.hpp"
#include "bqemu/host.hpp"

namespace bqemu {

/// A 64-bit ROM in wire order: family code, serial number, CRC.
using RomId = std::array<std::uint8_t, 8>;

/// From 8 bytes as they are, or from 7 with their CRC appended. Throws InputError otherwise.
RomId rom_id(std::span<const std::uint8_t> bytes);

class SdqHost : public Host {
 public:
  explicit SdqHost(Bench& bench, const HostTiming& timing = host_timing(Bus::Sdq))
      : Host(bench, timing) {}

  /// True if a presence pulse answered.
  virtual bool reset();
  bool receive_bit() override;

  /// Each is a reset and a ROM command. They throw BusError for no presence or a wrong CRC.
  void skip_rom();
  void match_rom(const RomId& id);
  RomId read_rom();

  /// Every ROM on the wire; none if nothing answers the reset.
  std::vector<RomId> search();

 protected:
  explicit SdqHost(const HostTiming& timing) : Host(timing) {}

  /// A reset that a chip must answer.
  virtual void summon();

 private:
  void start(std::uint8_t rom_command);
  std::vector<RomId> search_once();
};

}  // namespace bqemu
