#pragma once

#include <vector>

#include "monitor/rules/host_samples.hpp"
#include "monitor/rules/rule.hpp"

namespace bqemu::monitor {

/// A chip's answer to an HDQ read, and when the host looked at it.
struct HdqAnswer {
  static constexpr std::size_t kBits = 8;

  struct Bit {
    Duration fall{}, rise{};
  };

  Duration asked{};       // the fall of the command's last bit
  std::vector<Bit> bits;  // those that have ended
  HostSamples samples;
  bool samples_known = false;  // a UART listens in ways that the bench does not see

  Duration last_fall() const { return bits.empty() ? asked : bits.back().fall; }
};

/// Each thing that would make this host misread some part that keeps to its datasheet, once. What
/// only follows from a pulse that it has missed is left out. `over` says that the host will not
/// sample again.
std::vector<Advice> judge(const HdqAnswer& answer, const HdqTiming& timing, bool over);

}  // namespace bqemu::monitor
