#pragma once

// What the three reference models have in common. They are written from the datasheets and the
// manual alone: whoever changes one should not look at the RTL.

#include <bitset>
#include <cstdint>
#include <map>
#include <memory>
#include <stdexcept>
#include <string_view>

#include "allowances.hpp"
#include "bqemu/chip.hpp"
#include "sense_input.hpp"

namespace bqemu::reference {

using namespace std::chrono_literals;

/// The values of a byte or pin that the documents allow.
using Allowed = std::bitset<256>;

inline Allowed only(std::int64_t value) {
  return Allowed{}.set(static_cast<std::size_t>(value & 0xFF));
}

/// The documents do not say how the chip goes on from here, so the run ends.
class Undecided : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

inline constexpr std::int64_t kTicksAnHour = 1h / kTick;

/// How often each rare case was reached, so that a test can tell that its scenarios get there.
using Reached = std::map<std::string_view, std::int64_t>;

namespace rare {
inline constexpr std::string_view kCalibration = "calibration under a changing load",
                                  kSleep = "sleep under a changing load",
                                  kTimeOut = "time-out with a positive offset and no pulse",
                                  kWriteStops = "write past a read-only address",
                                  kAbandoned = "calibration abandoned after a finished one",
                                  kStall = "low SB in an overload that the mean may not show yet";
}

class Reference {
 public:
  virtual ~Reference() = default;

  virtual void run(const TickRun& run) = 0;

  /// Follows the last tick before `time`. Everything else happens at the time last given here.
  virtual void advance_to(Duration time) = 0;

  /// Of the environment's members, `sense` is not used.
  virtual void apply(const Environment& environment) = 0;

  /// The sense voltage lies within these levels, from the last tick until further notice.
  virtual void expect(Bounds /*levels*/) {}

  virtual Allowed pin(std::string_view name) const = 0;

  /// False while the chip may be on either side of an event. Nothing is changed meanwhile.
  virtual bool settled() const { return true; }

  virtual Reached reached() const = 0;
};

class HdqReference : public Reference {
 public:
  virtual void edge() {}
  virtual Allowed read(int address) const = 0;
  virtual void write(int address, std::uint8_t value) = 0;
};

std::unique_ptr<HdqReference> make_bq2019(const ChipConfig& config);
std::unique_ptr<HdqReference> make_bq2016(const ChipConfig& config);

}  // namespace bqemu::reference
