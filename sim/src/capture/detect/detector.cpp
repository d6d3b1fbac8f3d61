#include "capture/detect/detector.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "capture/detect/sampling.hpp"
#include "monitor/causes/diagnosis.hpp"

namespace bqemu::capture {
namespace {

using namespace std::chrono_literals;
using monitor::Evidence;
using monitor::Thresholds;

// Enough for several transfers of any kind. The bus and the polarity are chosen on these.
constexpr std::size_t kContestLevels = 2048;

// A wire has at most seven kinds of low: two bits of each side, a reset, a presence, and noise.
constexpr std::size_t kMostGaps = 6;

// A capture, decoded in one way.
struct Reading {
  Interpretation how;
  Evidence evidence{};
  double faults = 0, score = 0;
  std::uint64_t explained = 0;
  bool blames_host = false;

  bool beats(const Reading& other) const { return score > other.score; }
};

// A fault that repeats is mostly one fault, so it costs the logarithm of its count. A time costs
// that much again for each factor of two by which it is out.
struct Fault {
  std::uint64_t count = 0;
  double doublings = 0;

  void add(const Warning& warning) {
    count += warning.count;
    // Any fall starts a bit, so working hosts send 1s of any shortness.
    const bool harmless = warning.id == monitor::interval::kHostOne.too_short();
    if (harmless || !warning.timing || warning.timing->worst <= 0s) return;
    const double ratio = to_seconds(warning.timing->worst) / to_seconds(warning.timing->limit);
    doublings = std::max(doublings, std::abs(std::log2(ratio)));
  }
  double cost() const { return std::log2(1 + static_cast<double>(count)) * (1 + doublings); }
};

// The unit is one bit of evidence. A pulse that has its place in the protocol earns one, and so
// does each bit that chance could not have made right.
void add_up(Reading& reading, std::span<const Warning> warnings) {
  const Evidence& seen = reading.evidence;
  Fault hasty, slow;  // a wrong clock moves all of the host's times one way
  for (const Warning& warning : warnings) {
    Fault own;
    const bool hosts =
        warning.timing && monitor::is_any_of(warning, monitor::interval::kOfHostPulses);
    (!hosts ? own : warning.timing->worst < warning.timing->limit ? hasty : slow).add(warning);
    // A part that is slow or fast is so in every answer.
    if (monitor::is_any_of(warning, monitor::interval::kOfDevice)) own.count = 1;
    reading.faults += own.cost();
  }
  reading.blames_host = hasty.count + slow.count > 0;
  reading.faults += hasty.cost() + slow.cost();
  for (const auto* kind : {&seen.unanswered, &seen.zero_roms, &seen.false_forks,
                           &seen.wrong_rom_crcs, &seen.stays_low}) {
    reading.faults += Fault{kind->count}.cost();
  }
  reading.faults += seen.wide ? 1 : 0;  // it is one part, however often it answers
  const bool is_sdq = reading.how.type->bus == Bus::Sdq && (seen.answered || seen.rom_commands);
  reading.explained = seen.explained + (is_sdq ? seen.before_first_reset : 0);
  // A host repeats itself, so lows that differ by half are not one bit of its.
  for (const monitor::LowTimes* lows : {&seen.host_ones, &seen.host_zeros}) {
    const Duration usual = lows->usual().value_or(0s), off = 2 * seen.slack;
    const std::uint64_t odd =
        lows->count() - lows->within(usual * 2 / 3 - off, usual * 3 / 2 + off).count;
    reading.explained -= std::min(odd, reading.explained);
  }
  const std::uint64_t proof =
      seen.verified_bits + 8 * seen.rom_commands.count + (is_sdq ? seen.answered.count : 0);

  // What a reading has to suppose costs about the odds against it, in bits.
  std::uint64_t supposed = 3 * seen.pauses;  // within an HDQ transfer, and not between two
  supposed += 2 * seen.merged.count;         // a pulse that nobody saw
  supposed += reading.how.statistics.out_of_step > 0 ? 1 : 0;
  supposed += seen.other_speed ? 2 : 0;
  supposed += reading.how.statistics.wide && !seen.wide ? 8 : 0;  // with no such transfer to show
  supposed += reading.how.inverted ? 6 : 0;
  supposed += seen.whole == 0 ? seen.pulses : 0;  // they are all for nothing

  // A fault costs twice what a pulse earns, so that none is supposed just to place one more pulse.
  reading.score = static_cast<double>(reading.explained + proof) - static_cast<double>(supposed) -
                  2 * reading.faults;
}

// The middles of the widest gaps between some times, by ratio, the widest first.
std::vector<Duration> gaps_between(std::vector<Duration> times, Duration error) {
  std::ranges::sort(times);
  std::multimap<double, Duration, std::greater<>> by_ratio;
  for (std::size_t i = 1; i < times.size(); ++i) {
    const double ratio = to_seconds(times[i]) / to_seconds(times[i - 1] + error);
    if (ratio > 1) by_ratio.emplace(ratio, (times[i] + times[i - 1]) / 2);
  }
  std::vector<Duration> middles;
  for (const auto& [ratio, middle] : by_ratio) {
    if (middles.size() < kMostGaps) middles.push_back(middle);
  }
  return middles;
}

// Tries one kind of supposition after another, and keeps each that improves the reading.
class Search {
 public:
  Search(const Excerpt& excerpt, const ChipType& type, bool inverted)
      : excerpt_(excerpt),
        pulses_(pulses_of(excerpt, inverted)),
        sampling_(find_sampling(pulses_, excerpt.sample_period)),
        best_(read(suppose(type, inverted, Thresholds::of_rtl(type.bus)))) {
    for (std::size_t i = 0; i < pulses_.size(); ++i) {
      if (!pulses_[i].cut) lows_.push_back(pulses_[i].width());
      if (i > 0) highs_.push_back(pulses_[i].fall - pulses_[i - 1].rise);
      if (i > 0) cycles_.push_back(pulses_[i].fall - pulses_[i - 1].fall);
    }
    refine();
  }

  const Reading& best() const { return best_; }

  // The host's clock may be wrong, so that its 1, its 0 and its reset are any three kinds of low.
  void try_other_speeds() {
    const bool sound = !best_.blames_host && 2 * best_.explained > pulses_.size();
    if (sound || lows_.empty()) return;
    const Reading at_its_speed = best_;
    std::vector<Duration> gaps = gaps_between(lows_, sampling_.error);
    gaps.push_back(2 * std::ranges::max(lows_));  // no low is a reset
    best_ = read(suppose(*best_.how.type, best_.how.inverted, best_.how.calibration.thresholds));
    for (const Duration zero : gaps) {
      for (const Duration reset : gaps) {
        if (zero < reset) consider(suppose(*best_.how.type, best_.how.inverted, {zero, reset}));
      }
    }
    if (best_.evidence.other_speed) refine();
    if (!best_.beats(at_its_speed)) best_ = at_its_speed;
  }

  Detection result() const {
    const auto is_one_sample = [&](Duration time) { return time <= sampling_.period * 5 / 4; };
    const PulseStatistics& usual = best_.how.statistics;
    const auto is_two_beats = [&](Duration gap) { return usual.is_near(gap, 2 * usual.cycle); };
    return {.best = best_.how,
            .raw = {median(cycles_),
                    std::ranges::any_of(lows_, is_one_sample) ||
                        std::ranges::any_of(highs_, is_one_sample),
                    std::ranges::any_of(cycles_, is_two_beats)}};
  }

 private:
  static std::vector<Pulse> pulses_of(const Excerpt& excerpt, bool inverted) {
    std::vector<Pulse> pulses;
    PulseMaker maker(inverted);
    for (const Level& level : excerpt.levels) {
      const std::optional<Pulse> pulse = maker.take(level);
      if (pulse && pulse->width() > monitor::kLongestSpike) pulses.push_back(*pulse);
    }
    return pulses;
  }

  Interpretation suppose(const ChipType& type, bool inverted, Thresholds thresholds) const {
    monitor::Calibration calibration{thresholds, sampling_.period, sampling_.error};
    calibration.chip_zero_from = type.sdq.read_strobe.most.time + sampling_.error + 1ns;
    if (thresholds != Thresholds::of_rtl(type.bus)) calibration.chip_zero_from = thresholds.zero;
    return {&type, inverted, PulseStatistics(type, pulses_, calibration), calibration};
  }

  Reading read(const Interpretation& how) const {
    Interpreter interpreter(how, excerpt_.levels.front().time);
    for (const Level& level : excerpt_.levels) interpreter.take(level);
    interpreter.finish(excerpt_.end);
    Reading reading{how, interpreter.decoder().evidence()};
    add_up(reading, interpreter.decoder().warnings().all());
    return reading;
  }

  void consider(const Interpretation& how) {
    Reading reading = read(how);
    if (reading.beats(best_)) best_ = std::move(reading);
  }

  template <typename Value>
  void vary(Value Hypothesis::* member, const std::vector<Value>& values) {
    Interpretation how = best_.how;
    for (const Value& value : values) {
      how.statistics.*member = value;
      if (best_.faults > 0) consider(how);
    }
  }

  void refine() {
    // Noise is a fraction of the 1 that a host would aim at.
    const auto noise_among = [&](const std::vector<Duration>& times) {
      std::vector<Duration> gaps = gaps_between(times, sampling_.error);
      for (const Duration time : times) {
        if (time > best_.how.calibration.thresholds.zero / 6)
          std::erase_if(gaps, [&](Duration gap) { return gap > time; });
      }
      return gaps;
    };
    const bool hdq = best_.how.type->bus == Bus::Hdq;
    hdq ? find_framing() : find_chips_zero();
    const double before = best_.score;
    vary(&Hypothesis::noise_like_bits, {false});
    vary(&Hypothesis::noise_highs, noise_among(highs_));
    vary(&Hypothesis::noise_lows, noise_among(lows_));
    if (!hdq) {
      vary(&Hypothesis::merging, {Hypothesis::Merging::Never, Hypothesis::Merging::BackToBack});
    }
    if (best_.score > before) hdq ? find_framing() : find_chips_zero();
  }

  // A recording that starts without a break or a rest may start at any bit of a transfer.
  void find_framing() {
    Interpretation how = best_.how;
    const bool in_step = pulses_.empty() ||
                         pulses_.front().width() >= std::min(how.statistics.thresholds.reset,
                                                             monitor::shortest_reset(Bus::Hdq)) ||
                         pulses_.front().fall - excerpt_.levels.front().time >= 1ms;
    for (const bool wide : {false, true}) {
      how.statistics.wide = wide;
      for (std::size_t bits = 0; bits < (in_step ? 1U : wide ? 24U : 16U); ++bits) {
        how.statistics.out_of_step = bits;
        consider(how);
      }
      if (best_.faults == 0 && best_.evidence.pauses == 0) return;
    }
  }

  // A device's 0 must stand out from the host's pulse by more than jitter and sampling can.
  void find_chips_zero() {
    const Evidence seen = best_.evidence;
    Interpretation how = best_.how;
    monitor::Calibration& calibration = how.calibration;
    const Duration slack = calibration.slack(), one = seen.host_ones.usual().value_or(0us);
    if (one > calibration.chip_zero_from && !seen.verified_bits) {
      calibration.chip_zero_from = one + one / 8 + slack;
      best_ = read(how);
    }
    if (!seen.answered) return;
    std::vector<Duration> lows;
    for (const auto& [low, times] : seen.read_lows.all()) lows.push_back(low);
    const bool all_alike = gaps_between(lows, slack).empty();
    if (all_alike) lows.push_back(one);  // they may all be 0s
    std::vector<Duration> gaps = gaps_between(lows, slack);
    std::ranges::reverse(gaps);
    for (const Duration from : gaps) {
      calibration.chip_zero_from = from;
      // Where no CRC tells, two kinds of low are a 1 and a 0, and one kind is the host's alone.
      Reading reading = read(how);
      if (all_alike ? reading.beats(best_) : !best_.beats(reading)) best_ = std::move(reading);
    }

    // The longest that is common is the device's own, and not one that the host has stretched.
    how = best_.how;
    const monitor::LowTimes& read_lows = best_.evidence.read_lows;
    const std::uint64_t common =
        std::max<std::uint64_t>(2, read_lows.within(calibration.chip_zero_from).count / 50);
    for (const auto& [low, times] : read_lows.all()) {
      const Duration tolerance = slack + low / 16;
      if (low >= calibration.chip_zero_from &&
          read_lows.within(low - tolerance, low + tolerance).count >= common) {
        calibration.longest_chip_zero = low;
      }
    }
    best_ = read(how);
  }

  Excerpt excerpt_;
  std::vector<Pulse> pulses_;
  Sampling sampling_;
  Reading best_;
  std::vector<Duration> lows_, highs_, cycles_;
};

// A wire is seen at rest at the ends of a recording, and in its longest pause.
bool may_rest_low(const Excerpt& excerpt) {
  const std::span<const Level> levels = excerpt.levels;
  std::size_t longest = 0;
  const auto length = [&](std::size_t i) {
    return (i + 1 < levels.size() ? levels[i + 1].time : excerpt.end) - levels[i].time;
  };
  for (std::size_t i = 0; i < levels.size(); ++i) {
    if (levels[i].chip_pulls) return false;
    if (length(i) > length(longest)) longest = i;
  }
  const auto is_low = [&](const Level& level) { return level.high == excerpt.invert; };
  return levels.size() > 3 &&
         (is_low(levels[longest]) || (is_low(levels.front()) && is_low(levels.back())));
}

// Between buses and polarities, a reading without a fault needs no other explanation.
bool wins(const Search& one, const Search& other) {
  return std::pair(one.best().faults == 0, one.best().score) >
         std::pair(other.best().faults == 0, other.best().score);
}

}  // namespace

Detection detect(const Excerpt& excerpt) {
  Excerpt start = excerpt;
  if (excerpt.levels.size() > kContestLevels) {
    start.levels = excerpt.levels.first(kContestLevels);
    start.end = start.levels.back().time;
  }
  const auto type_on = [&](Bus bus) -> const ChipType& {
    return excerpt.type != nullptr && excerpt.type->bus == bus ? *excerpt.type : first_chip_on(bus);
  };
  std::vector<Search> searches;
  for (const Bus bus : {Bus::Hdq, Bus::Sdq})
    searches.emplace_back(start, type_on(bus), start.invert);
  if (std::ranges::all_of(searches, [](const Search& one) { return one.best().faults > 0; })) {
    for (Search& search : searches) search.try_other_speeds();
    for (const Bus bus : {Bus::Hdq, Bus::Sdq}) {
      if (may_rest_low(start)) searches.emplace_back(start, type_on(bus), !start.invert);
    }
  }
  const Search& winner = *std::ranges::min_element(searches, wins);
  const Reading& best = winner.best();

  // The user's bus stands, whichever fits better.
  const ChipType& type = excerpt.type != nullptr ? *excerpt.type : *best.how.type;
  const Search& own = *std::ranges::find_if(searches, [&](const Search& search) {
    return search.best().how.type == &type && search.best().how.inverted == best.how.inverted;
  });
  const bool has_seen_all = start.levels.size() == excerpt.levels.size();
  Detection detection = has_seen_all || own.best().evidence.other_speed
                            ? own.result()
                            : Search(excerpt, type, best.how.inverted).result();
  detection.other_bus = &own != &winner && own.best().faults > 0 && !best.evidence.other_speed &&
                        2 * best.explained > best.evidence.pulses;
  return detection;
}

}  // namespace bqemu::capture
