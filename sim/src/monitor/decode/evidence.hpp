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
    if (count == 0 || others.time < time) *this = others;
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

  const std::map<Duration, Occurrences>& all() const { return seen_; }

 private:
  std::map<Duration, Occurrences> seen_;
};

/// What points to a cause, besides the warnings. Its size is bounded.
struct Evidence {
  static constexpr std::size_t kMostPulses = 512, kMostIds = 256;

  // The wire itself.
  std::optional<bool> only_level;     // it never changes
  Occurrences stays_low, stays_high;  // whatever the host does
  bool inverted = false;
  bool other_bus = false;
  Duration rise_delay{};  // on a bench: until the pull-up has won
  std::optional<AnalogLevels> analog;
  Duration sample_period{};

  // Its pulses.
  std::vector<Pulse> first_pulses;  // that the chip is not known to have started
  LowTimes host_lows, read_lows;    // of the host's bits; of the SDQ slots in which a chip sends
  Occurrences strays, merged, stretched;

  // Its transfers.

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
