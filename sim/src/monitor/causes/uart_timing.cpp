#include "monitor/causes/uart_timing.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <vector>

namespace bqemu::monitor {
namespace {

constexpr std::array<std::int64_t, 13> kUsualBauds{2400,    4800,    9600,   14'400, 19'200,
                                                   28'800,  38'400,  57'600, 76'800, 115'200,
                                                   230'400, 460'800, 921'600};

// How many bit times a 1 and a 0 are low for, the start bit included.
struct Characters {
  Bus bus;
  int one, zero;
};

// 0xFE and 0xC0; 0xFF, and 0x00 or 0xC0.
constexpr std::array<Characters, 3> kCharacters{
    {{Bus::Hdq, 2, 7}, {Bus::Sdq, 1, 9}, {Bus::Sdq, 1, 7}}};

// Pulses of about one width.
struct WidthGroup {
  Duration mean{};
  std::size_t count = 0;
};

std::vector<WidthGroup> group_by_width(std::span<const Pulse> pulses, Duration sample_period) {
  std::vector<Duration> widths;
  for (const Pulse& pulse : pulses) widths.push_back(pulse.host_width());
  std::ranges::sort(widths);
  std::vector<WidthGroup> groups;
  for (std::size_t first = 0, end = 0; first < widths.size(); first = end) {
    const Duration widest = widths[first] + widths[first] / 25 + sample_period * 11 / 10;
    Duration sum{};
    for (; end < widths.size() && widths[end] <= widest; ++end) sum += widths[end];
    groups.push_back({sum / std::int64_t(end - first), end - first});
  }
  return groups;
}

// The lower quartile of the times from a 0 to the next fall: characters may have pauses between.
Duration cycle_after(Duration zero, std::span<const Pulse> pulses) {
  std::vector<Duration> cycles;
  for (std::size_t i = 1; i < pulses.size(); ++i) {
    if (!is_near(pulses[i - 1].host_width(), zero, zero / 8)) continue;
    cycles.push_back(pulses[i].fall - pulses[i - 1].fall);
  }
  std::ranges::sort(cycles);
  return cycles.empty() ? Duration{} : cycles[cycles.size() / 4];
}

std::optional<std::int64_t> baud_of(const Characters& characters, Duration one, Duration zero,
                                    Duration cycle, Duration sample_period) {
  const double bit = to_seconds(zero) / characters.zero, off = to_seconds(sample_period);
  const auto lasts = [&](Duration time, int bits, double tolerance) {
    return std::abs(to_seconds(time) - bits * bit) <= tolerance * bits * bit + off;
  };
  if (!lasts(one, characters.one, 0.08) || to_seconds(cycle) + off < 9.7 * bit) return std::nullopt;
  const auto error = [&](std::int64_t baud) {
    return std::abs(to_seconds(zero) - characters.zero / static_cast<double>(baud));
  };
  const std::int64_t usual = std::ranges::min(kUsualBauds, {}, error);
  if (error(usual) <= 0.03 * to_seconds(zero) + off) return usual;

  // A wrong clock gives any rate, so then nothing else may be off.
  if (off > bit / 8) return std::nullopt;  // such samples would let a delay loop fit too
  const bool back_to_back = lasts(cycle, 10, 0.01) || lasts(cycle, 11, 0.01);
  if (!back_to_back || !lasts(one, characters.one, 0.02)) return std::nullopt;
  return std::llround(1 / bit / 100) * 100;
}

// Whether the bits lie outside the datasheet by more than those of hosts that are known to work.
bool is_unworkable(Bus bus, const UartTiming& uart) {
  using namespace std::chrono_literals;
  if (bus == Bus::Hdq) return uart.zero < 110us || uart.zero > 145us;
  return uart.one > 15us || uart.zero < 50us || uart.zero > 120us;
}

}  // namespace

std::optional<UartTiming> find_wrong_baud(Bus bus, Duration one, Duration zero,
                                          std::span<const Pulse> pulses, Duration sample_period) {
  // A UART has no jitter.
  for (const Duration low : {one, zero}) {
    const auto within = [&](Duration tolerance) {
      return std::ranges::count_if(
          pulses, [&](const Pulse& pulse) { return is_near(pulse.host_width(), low, tolerance); });
    };
    if (2 * within(low / 100 + sample_period) < within(low / 8)) return std::nullopt;
  }
  const Duration cycle = cycle_after(zero, pulses);
  for (const Characters& characters : kCharacters) {
    if (characters.bus != bus) continue;
    const auto baud = baud_of(characters, one, zero, cycle, sample_period);
    if (baud && is_unworkable(bus, {*baud, one, zero})) return UartTiming{*baud, one, zero};
  }
  return std::nullopt;
}

std::optional<UartTiming> find_wrong_baud(Bus bus, std::span<const Pulse> pulses,
                                          Duration sample_period) {
  const std::vector<WidthGroup> groups = group_by_width(pulses, sample_period);
  std::optional<UartTiming> best;
  // Only resets and a device's answers have other widths.
  std::size_t most = std::max<std::size_t>(6, pulses.size() * 2 / 3);
  for (auto zero = groups.begin(); zero != groups.end(); ++zero) {
    for (auto one = groups.begin(); one != zero; ++one) {
      if (one->count + zero->count <= most || zero->count < 2) continue;
      const auto uart = find_wrong_baud(bus, one->mean, zero->mean, pulses, sample_period);
      if (!uart) continue;
      best = uart;
      most = one->count + zero->count;
    }
  }
  return best;
}

std::optional<std::int64_t> find_serial_data(std::span<const Pulse> pulses,
                                             Duration sample_period) {
  for (const std::int64_t baud : kUsualBauds) {
    const auto in_bits = [&](Duration time) {
      return to_seconds(time) * static_cast<double>(baud);
    };
    // Coarse samples make every time a multiple of their period.
    if (in_bits(sample_period) > 0.25) break;
    std::set<std::int64_t> lengths;
    const bool fits = std::ranges::all_of(pulses, [&](const Pulse& pulse) {
      const double bits = in_bits(pulse.width()), whole = std::round(bits);
      lengths.insert(std::llround(bits));
      // From a start bit alone, to one with eight 0s and a parity bit; the rate within 3 %.
      return whole >= 1 && whole <= 10 &&
             std::abs(bits - whole) <= 0.03 * whole + in_bits(sample_period);
    });
    // A UART that makes a bus's bits has few lengths, and one low in each character of ten bits.
    std::size_t within_characters = 0;
    for (std::size_t i = 1; i < pulses.size(); ++i) {
      if (in_bits(pulses[i].fall - pulses[i - 1].fall) < 9) ++within_characters;
    }
    if (fits && lengths.size() > 2 && lengths.contains(1) && 4 * within_characters > pulses.size())
      return baud;
  }
  return std::nullopt;
}

}  // namespace bqemu::monitor
