#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "bqemu/monitor.hpp"
#include "monitor/decode/pulse.hpp"

namespace bqemu::monitor {

/// How often something was seen, and the first time.
struct Occurrences {
  std::uint64_t count = 0;
  Duration time{}, length{};
  std::string what;

  void note(Duration at, Duration lasting = {}, const std::string& words = "") {
    if (count++ == 0) *this = {1, at, lasting, words};
  }
  void add(const Occurrences& others) {
    const std::uint64_t sum = count + others.count;
    if (count == 0 || (others && others.time < time)) *this = others;
    count = sum;
  }
  explicit operator bool() const { return count > 0; }
};

/// Low times short of a reset, to the nearest 50 ns, which bounds their number.
class LowTimes {
 public:
  void note(Duration time, Duration low) {
    constexpr Duration kStep{50};
    const Duration rounded = (std::min(low, shortest_reset(Bus::Sdq)) + kStep / 2) / kStep * kStep;
    seen_[rounded].note(time, low);
  }

  /// All from `least` to `most`, with the earliest of them.
  Occurrences within(Duration least, Duration most = Duration::max()) const {
    Occurrences all;
    for (auto low = seen_.lower_bound(least); low != seen_.end() && low->first <= most; ++low) {
      all.add(low->second);
    }
    return all;
  }

  std::uint64_t count() const { return within({}).count; }

  /// The lower median.
  std::optional<Duration> usual() const {
    std::uint64_t below = 0;
    const std::uint64_t total = count();
    for (const auto& [low, seen] : seen_) {
      below += seen.count;
      if (2 * below >= total) return seen.length;
    }
    return std::nullopt;
  }

  const std::map<Duration, Occurrences>& all() const { return seen_; }

 private:
  std::map<Duration, Occurrences> seen_;
};

/// The voltage of one low or high, and when that ended.
struct HeldLevel {
  Duration time{};
  double volts = 0;
};

/// The extremes among the lows, or among the highs.
struct HeldLevels {
  std::optional<HeldLevel> lowest, highest;

  void note(const HeldLevel& level) {
    if (!lowest || level.volts < lowest->volts) lowest = level;
    if (!highest || level.volts > highest->volts) highest = level;
  }
};

/// What a recording's pulses show, however they are read.
struct RawPulses {
  std::optional<Duration> cycle;  // the median, from one fall to the next
  bool one_sample = false;        // some lows or highs are no longer than that
  bool missed_beat = false;       // there is room for exactly one more pulse between two
};

/// What points to a cause, besides the warnings. Its size is bounded.
struct Evidence {
  static constexpr std::size_t kMostPulses = 512, kMostIds = 256;

  // The wire itself.
  std::optional<bool> only_level;     // it never changes
  Occurrences stays_low, stays_high;  // whatever the host does
  Duration rise_delay{};              // on a bench: until the pull-up has won
  std::optional<AnalogLevels> analog;
  HeldLevels lows, highs;

  // A recording of it, and how that had to be read.
  bool recorded = false, other_bus = false;
  bool other_speed = false;  // with other thresholds than a part's
  Duration sample_period{};
  Duration slack{};  // how far a recorded time may be off
  RawPulses raw;

  // Its pulses.
  std::uint64_t pulses = 0, explained = 0;  // all; those that have a place in the protocol
  std::uint64_t before_first_reset = 0, resets = 0;
  std::vector<Pulse> first_pulses;  // that the chip is not known to have started
  LowTimes host_ones, host_zeros;
  LowTimes read_lows;  // of the SDQ slots in which a chip sends
  Occurrences strays, merged, stretched, left_low;
  Occurrences glitches;  // of any kind, but for the ringing of an edge

  // Its transfers.
  std::uint64_t whole = 0;
  bool ends_in_byte = false;         // the recording does, on SDQ
  Occurrences answered, unanswered;  // resets or read commands
  Occurrences wide;                  // HDQ transfers with 16 bits of data
  Occurrences rom_commands, unknown_rom_commands, foreign_commands;
  Occurrences zero_roms, wrong_rom_crcs, wrong_memory_crcs, false_forks;
  std::uint64_t verified_bits = 0;  // of the chip's, by a CRC or by their complement
  std::set<Bytes> read_ids, matched_ids;

  // What only a bench shows.
  std::set<std::string> misreadings;  // the ids of the driver's faults that misread this very part
  std::map<Duration, Occurrences> unanswered_after_power_on;  // by whole milliseconds since then

  static void keep(std::set<Bytes>& ids, const Bytes& id) {
    if (ids.size() < kMostIds) ids.insert(id);
  }
};

}  // namespace bqemu::monitor
