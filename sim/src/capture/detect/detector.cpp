#include "capture/detect/detector.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include "monitor/causes/uart_timing.hpp"

namespace bqemu::capture {
namespace {

using namespace std::chrono_literals;
using monitor::Evidence;

// What one way of reading gives.
struct Trial {
  Evidence evidence;
  std::uint64_t violations = 0;

  // Bits that cannot have come out right by chance.
  std::uint64_t proof() const { return evidence.verified_bits + 8 * evidence.rom_commands.count; }
};

struct BusGuess {
  Bus bus;
  bool sure = false;
};

class Detector {
 public:
  Detector(const Excerpt& excerpt, bool inverted) : excerpt_(excerpt), inverted_(inverted) {
    PulseMaker maker(inverted);
    for (const Level& level : excerpt.levels) {
      const std::optional<Pulse> pulse = maker.take(level);
      if (pulse && pulse->width() > monitor::kLongestSpike) pulses_.push_back(*pulse);
    }
    find_sample_period();
  }

  Interpretation read_as(const ChipType& type) const {
    return {&type, inverted_, PulseStatistics(type, pulses_, calibration_.slack()), calibration_};
  }

  Trial attempt(const Interpretation& how) const {
    Interpreter interpreter(how, excerpt_.levels.front().time);
    for (const Level& level : excerpt_.levels) interpreter.take(level);
    interpreter.finish(excerpt_.end);
    Trial trial{interpreter.decoder().evidence()};
    for (const Warning& warning : interpreter.decoder().warnings().all()) {
      trial.violations += warning.count;
    }
    return trial;
  }

  BusGuess guess_bus() const {
    const Evidence sdq = attempt(read_as(first_chip_on(Bus::Sdq))).evidence;
    if (sdq.rom_commands && sdq.rom_commands.count >= sdq.unknown_rom_commands.count / 2) {
      return {Bus::Sdq, true};
    }
    const Duration hdq_reset = monitor::shortest_reset(Bus::Hdq),
                   sdq_reset = monitor::shortest_reset(Bus::Sdq);
    const std::size_t breaks = lows(hdq_reset, sdq_reset), resets = lows(sdq_reset, kLongestRun);
    const std::size_t bits = lows(0us, hdq_reset), strobes = lows(0us, 20us);
    if (bits <= resets) {
      return {resets > 0 ? Bus::Sdq : Bus::Hdq, sdq.answered.count > 0};
    }
    for (const Bus bus : {Bus::Sdq, Bus::Hdq}) {
      if (monitor::find_wrong_baud(bus, pulses_, calibration_.sample_period)) return {bus};
    }
    const bool slow =
        PulseStatistics(first_chip_on(Bus::Hdq), pulses_, calibration_.slack()).cycle >= 150us;
    if (slow && lows(56us, 80us) <= bits / 8) {
      return {Bus::Hdq, bits >= 8 && (breaks > 0 || strobes <= bits / 8)};
    }
    return {breaks > resets && lows(0us, 15us) == 0 ? Bus::Hdq : Bus::Sdq};
  }

  Interpretation refine(const ChipType& type) const {
    Interpretation how = read_as(type);
    if (type.bus == Bus::Hdq) {
      const Evidence evidence = attempt(how).evidence;
      how.statistics.wide = 2 * evidence.wide.count > evidence.answered.count;
    } else {
      choose_merging(how);
      find_chips_zero(how);
    }
    return how;
  }

 private:
  std::size_t lows(Duration from, Duration below) const {
    return static_cast<std::size_t>(std::ranges::count_if(pulses_, [&](const Pulse& pulse) {
      return pulse.width() >= from && pulse.width() < below;
    }));
  }

  // Times on a grid were sampled at it if like pulses differ by one step. Made-up ones lie on a
  // grid too, so otherwise only a fine one is trusted, and only in the device's favour.
  void find_sample_period() {
    std::int64_t step = 0;
    std::set<Duration> widths;
    for (const Pulse& pulse : pulses_) {
      if (pulse.cut) continue;
      step = std::gcd(std::gcd(step, pulse.width().count()),
                      (pulse.rise - pulses_.front().rise).count());
      widths.insert(pulse.width());
    }
    const Duration grid{step};
    const auto neighbours = std::ranges::count_if(
        widths, [&](Duration width) { return widths.contains(width + grid); });
    const bool sampled = neighbours >= 2 && pulses_.size() >= 16;
    calibration_.sample_period = std::max(excerpt_.sample_period, sampled ? grid : 0us);
    calibration_.grid = std::max(calibration_.sample_period, grid <= 5us ? grid : 0us);
  }

  void choose_merging(Interpretation& how) const {
    std::uint64_t most = attempt(how).proof();
    for (const PulseStatistics::Merging merging :
         {PulseStatistics::Merging::Never, PulseStatistics::Merging::BackToBack}) {
      Interpretation other = how;
      other.statistics.merging = merging;
      const std::uint64_t proof = attempt(other).proof();
      if (proof <= most) continue;
      most = proof;
      how.statistics.merging = merging;
    }
  }

  // The device's 0 is whatever stands out from the host's pulse in the read slots.
  void find_chips_zero(Interpretation& how) const {
    monitor::Calibration& calibration = how.calibration;
    Trial best = attempt(how);
    for (const Duration threshold : thresholds_between(best.evidence.read_lows)) {
      Interpretation other = how;
      other.calibration.chip_zero_from = threshold;
      Trial trial = attempt(other);
      if (trial.proof() < best.proof() + 8 && !is_plainly_better(trial, best, threshold)) continue;
      calibration.chip_zero_from = threshold;
      best = std::move(trial);
    }

    const monitor::LowTimes& lows = best.evidence.read_lows;
    const std::uint64_t common =
        std::max<std::uint64_t>(3, lows.within(calibration.chip_zero_from).count / 50);
    for (const auto& [low, seen] : lows.all()) {
      const Duration tolerance = calibration.slack() + low / 16;
      if (low >= calibration.chip_zero_from &&
          lows.within(low - tolerance, low + tolerance).count >= common) {
        calibration.longest_chip_zero = low;
      }
    }
  }

  // Where no CRC tells: two tight groups of lows, and the usual threshold lies outside both.
  bool is_plainly_better(const Trial& trial, const Trial& best, Duration threshold) const {
    const Evidence& evidence = trial.evidence;
    if (best.evidence.verified_bits > 0 || !evidence.answered) return false;
    if (evidence.wrong_memory_crcs || (evidence.wrong_rom_crcs && !best.evidence.wrong_rom_crcs))
      return false;
    const monitor::LowTimes& lows = evidence.read_lows;
    if (lows.all().empty()) return false;
    const Duration least = lows.all().begin()->first, most = lows.all().rbegin()->first;
    const Duration spread = calibration_.slack() + 1us, usual = calibration_.chip_zero_from;
    return (most < usual || least >= usual) && most - least > 2 * spread &&
           !lows.within(least + spread + 1ns, most - spread - 1ns) &&
           lows.within(0us, threshold).count >= 2 && lows.within(threshold).count >= 2;
  }

  // The middles of the widest gaps between low times that may be a host's 1 and a device's 0.
  static std::vector<Duration> thresholds_between(const monitor::LowTimes& lows) {
    constexpr std::size_t kMostTried = 4;
    std::multimap<Duration, Duration, std::greater<>> by_gap;
    std::optional<Duration> below;
    for (const auto& [low, seen] : lows.all()) {
      if (below && *below < monitor::shortest_zero(Bus::Sdq)) {
        by_gap.emplace(low - *below,
                       std::min((low + *below) / 2, monitor::shortest_zero(Bus::Sdq)));
      }
      below = low;
    }
    std::vector<Duration> thresholds;
    for (const auto& [gap, middle] : by_gap) {
      if (thresholds.size() < kMostTried) thresholds.push_back(middle);
    }
    return thresholds;
  }

  const Excerpt& excerpt_;
  bool inverted_;
  std::vector<Pulse> pulses_;
  monitor::Calibration calibration_;
};

// The ends of a recording and its pauses show the level at which the wire rests.
bool may_rest_low(const Excerpt& excerpt) {
  constexpr Duration kPause = 1500us;
  const std::span<const Level> levels = excerpt.levels;
  int low_lead = 0;
  for (std::size_t i = 0; i < levels.size(); ++i) {
    if (levels[i].chip_pulls) return false;
    const bool rests =
        i == 0 || i + 1 == levels.size() || levels[i + 1].time - levels[i].time > kPause;
    if (rests) low_lead += levels[i].high == excerpt.invert ? 1 : -1;
  }
  return levels.size() > 3 && low_lead > 0;
}

}  // namespace

Detection detect(const Excerpt& excerpt) {
  const auto violations = [&](bool inverted) {
    const Detector detector(excerpt, inverted);
    return detector.attempt(detector.refine(first_chip_on(detector.guess_bus().bus))).violations;
  };
  const bool flips =
      may_rest_low(excerpt) && violations(!excerpt.invert) < violations(excerpt.invert);

  const Detector detector(excerpt, excerpt.invert != flips);
  const BusGuess guess = detector.guess_bus();
  const ChipType& type = excerpt.type != nullptr ? *excerpt.type : first_chip_on(guess.bus);
  return {detector.refine(type), guess.sure && guess.bus != type.bus};
}

}  // namespace bqemu::capture
