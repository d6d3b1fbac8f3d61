#pragma once

#include <optional>

#include "bqemu/chip.hpp"

namespace bqemu::monitor {

/// Who drives. A capture does not show it, and noise is nobody's.
enum class Party { Unknown, Host, Chip };

/// A time for which the wire is low.
struct Pulse {
  /// What a bench knows of it, or what its neighbours in a capture show.
  enum class Role {
    Plain,
    Stray,      // no bit of either side
    Presence,   // SDQ: however late
    Merged,     // SDQ: a slot that runs into the next
    Command,    // HDQ: the first bit of a transfer
    Answer,     // HDQ: a bit of the chip's, even if it is as long as a break
    OutOfStep,  // HDQ: of a transfer that began before the recording
  };

  Duration fall{}, rise{};
  Party starter = Party::Unknown;
  bool chip_pulled = false;
  std::optional<Duration> host_low;  // how long the host pulled, if that is known
  bool cut = false;                  // it fell before the recording began
  Role role = Role::Plain;
  bool continues = false;            // the next pulse belongs to it, however late that comes
  std::optional<Duration> broken{};  // by a short high, which lay within this time of an edge

  Duration width() const { return rise - fall; }

  /// The host's pulse as a chip sees it, the rise time included, unless a chip's hides its end.
  Duration host_width() const { return chip_pulled ? host_low.value_or(width()) : width(); }
};

/// Under two clocks at 12 MHz, which the RTL filters out.
inline constexpr std::chrono::nanoseconds kLongestSpike{150};

/// A high this short within a bit is a bounce in one pulse, and not the gap between two.
inline constexpr std::chrono::microseconds kLongestBounce{3};

/// A long cable rings for up to this long after an edge, and a part's input does not follow that.
inline constexpr std::chrono::microseconds kRinging{2};

/// The RTL's thresholds: the low times from which a pulse is a 0, and a break or a reset.
constexpr Duration shortest_zero(Bus bus) {
  return std::chrono::microseconds{bus == Bus::Hdq ? 70 : 30};
}
constexpr Duration shortest_reset(Bus bus) {
  return std::chrono::microseconds{bus == Bus::Hdq ? 170 : 400};
}

/// The low times from which a decoder takes a pulse for a 0, and for a break or a reset.
struct Thresholds {
  Duration zero, reset;

  static constexpr Thresholds of_rtl(Bus bus) { return {shortest_zero(bus), shortest_reset(bus)}; }
  bool operator==(const Thresholds&) const = default;
};

/// HDQ: after the last fall, an answer's next bit is late; and it is so late that none will come.
inline constexpr std::chrono::microseconds kAnswerLate{350}, kAnswerOver{700};

/// SDQ: t(PDH) is at most 60 us, and a shorter low than this is no presence pulse.
inline constexpr std::chrono::microseconds kPresenceWindow{75}, kShortestPresence{18};

inline bool is_near(Duration a, Duration b, Duration tolerance) {
  return std::chrono::abs(a - b) <= tolerance;
}

}  // namespace bqemu::monitor
