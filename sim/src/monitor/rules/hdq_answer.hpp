#pragma once

#include <optional>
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

/// The first thing that would make this host misread some part that keeps to its datasheet; what
/// follows from it is left out. `over` says that the host will not look again.
std::optional<Advice> judge(const HdqAnswer& answer, const ChipType& type, bool over);

}  // namespace bqemu::monitor
