#pragma once

// What the three reference models have in common. They are written from the datasheets and the
// manual alone: whoever changes one should not look at the RTL.

#include <bitset>
#include <cstdint>
#include <memory>
#include <stdexcept>
#include <string_view>

#include "bqemu/chip.hpp"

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

inline constexpr Duration kTick{9'765'625};
inline constexpr std::int64_t kTicksAnHour = 1h / kTick;

/// The front end resolves 0.1 uV.
inline std::int64_t steps_of(Voltage voltage) {
  return voltage.nanovolts / 100;
}

class Reference {
 public:
  virtual ~Reference() = default;

  /// Everything else happens at the time last given here.
  virtual void advance_to(Duration time) = 0;
  virtual void apply(const Environment& environment) = 0;
  virtual Allowed pin(std::string_view name) const = 0;

  /// False while the chip may be on either side of an event. Nothing is changed meanwhile.
  virtual bool settled() const { return true; }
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
