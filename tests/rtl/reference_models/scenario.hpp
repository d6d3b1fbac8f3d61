#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "bqemu/chip.hpp"
#include "sense_input.hpp"

namespace bqemu::reference {

// Any sequence of a chip's steps is a valid scenario, so a failing one shrinks by dropping steps.

struct Wait {
  Duration time;
};

/// Waits until this long after a gauge tick, or before one.
struct WaitForTick {
  Duration offset;
};

/// Levels of the sense voltage, one after the other. The last one stays.
struct Noise {
  struct Piece {
    Voltage level;
    Duration length;
  };
  std::vector<Piece> pieces;
};

/// A script's `set` of anything but the sense voltage, in nanovolts, millikelvins or as a level.
struct Set {
  std::string input;
  std::int64_t value;
};

/// A load that pulls SB down while it lasts. Afterwards SB is as it was, with no load.
struct Stall {
  Voltage sense, sb;
  Duration length;
};

struct UseHost {
  std::string profile;
};

struct PowerLoss {
  Duration after;  ///< from the wire's last rise, so that it can fall within a flash operation
  Duration length;
  bool backup;
};

struct CheckPins {};

struct HdqRead {
  std::uint8_t address;
};

struct HdqWrite {
  std::uint8_t address, value;
};

/// The first bits of a transfer and a pause. Then comes a break, or the rest of a write.
struct HdqFragment {
  std::uint8_t command, value;
  int bits;
  Duration pause;
  bool resumed;
};

/// Up to eight SDQ slots, written or read.
struct Slots {
  bool read;
  std::uint8_t value;
  int count = 8;
};

/// Without a reset it goes on from wherever the chips are.
struct SdqTransfer {
  bool reset;
  std::vector<Slots> slots;
};

using Step = std::variant<Wait, WaitForTick, Load, Noise, Set, Stall, UseHost, PowerLoss, CheckPins,
                          HdqRead, HdqWrite, HdqFragment, SdqTransfer>;

struct Scenario {
  std::uint64_t seed = 0;
  std::int64_t clock_hz = 12'000'000;
  std::vector<ChipConfig> chips;
  std::vector<Step> steps;
};

/// The same seed gives the same scenario on every platform.
Scenario random_scenario(const ChipType& type, std::uint64_t seed);

/// Takes CTC or DTC of a bq2019 or bq2023 through both its rollovers, which takes 171 days.
Scenario rollover_scenario(const ChipType& type, bool charge);

}  // namespace bqemu::reference
