#include "capture/detect/detector.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "monitor/causes/diagnosis.hpp"

namespace bqemu::capture {
namespace {

using namespace std::chrono_literals;
using monitor::Evidence;
using monitor::Thresholds;

// A wire has at most seven kinds of low: two bits of each side, a reset, a presence, and noise.
constexpr std::size_t kMostGaps = 6;

// A capture, decoded in one way.
struct Reading {
  Interpretation how;
  Evidence evidence{};
  double faults = 0, score = 0;
  std::uint64_t explained = 0;
  bool blames_host = false;

  bool explains_most() const { return 2 * explained > evidence.pulses; }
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
    reading.faults += own.cost();
  }
  reading.blames_host = hasty.count + slow.count > 0;
  reading.faults += hasty.cost() + slow.cost();
  for (const auto* kind : {&seen.unanswered, &seen.zero_roms, &seen.false_forks,
                           &seen.wrong_rom_crcs, &seen.stays_low}) {
    reading.faults += Fault{kind->count}.cost();
  }
  reading.faults += seen.wide ? 1 : 0;  // it is one part, however often it answers
  const bool is_sdq = !reading.how.is_hdq() && (seen.answered || seen.rom_commands);
  reading.explained = seen.explained + (is_sdq ? seen.before_first_reset : 0);
  // A host repeats itself, so lows that differ by half are not one bit of its.
  for (const monitor::LowTimes* lows : {&seen.host_ones, &seen.host_zeros}) {
    const Duration usual = lows->usual().value_or(0s), off = 2 * seen.slack;
    const std::uint64_t odd =
        lows->count() - lows->within(usual * 2 / 3 - off, usual * 3 / 2 + off).count;
    reading.explained -= std::min(odd, reading.explained);
  }
  // One byte in 32 is a ROM command, and without a device a host may send the same one each time.
  const std::uint64_t answers = is_sdq ? seen.answered.count : 0;
  const std::uint64_t proof =
      seen.verified_bits + answers + 5 * std::min(seen.rom_commands.count, answers + 1);

  // What a reading has to suppose costs about the odds against it, in bits.
  std::uint64_t supposed = 2 * seen.merged.count;  // a pulse that nobody saw
  supposed += reading.how.inverted ? 6 : 0;        // one probe in 64
  supposed += seen.whole == 0 ? seen.pulses : 0;   // they are all for nothing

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
  for (const auto& [ratio, middle] : by_ratio)
    if (middles.size() < kMostGaps) middles.push_back(middle);
  return middles;
}

// Tries one kind of supposition after another, and keeps each that improves the reading.
class Search {
 public:
  Search(const ChipType& type, const Survey& survey)
      : type_(type), survey_(survey), best_(read(suppose(Thresholds::of_rtl(type.bus)))) {
    refine();
  }

  const Reading& best() const { return best_; }

  // Between buses and polarities, a reading without a fault needs no other explanation.
  std::pair<bool, double> rank() const { return {best_.faults == 0, best_.score}; }

  // The host's clock may be wrong, so that its 1, its 0 and its reset are any three kinds of low.
  void try_other_speeds() {
    if ((!best_.blames_host && best_.explains_most()) || survey_.lows.empty()) return;
    std::vector<Duration> gaps = gaps_between(survey_.lows, survey_.sampling.error);
    gaps.push_back(2 * std::ranges::max(survey_.lows));  // no low is a reset
    for (const Duration zero : gaps)
      for (const Duration reset : gaps)
        if (zero < reset) consider(suppose({zero, reset}));
  }

 private:
  Interpretation suppose(Thresholds thresholds) const {
    monitor::Calibration calibration = survey_.sampling;
    calibration.thresholds = thresholds;
    calibration.chip_zero_from = thresholds == Thresholds::of_rtl(type_.bus)
                                     ? type_.sdq.read_strobe.most.time + calibration.error + 1ns
                                     : thresholds.zero;
    return {type_, survey_.inverted, calibration, survey_.pulses};
  }

  Reading read(const Interpretation& how) const {
    Interpreter interpreter(how, survey_.levels.front().time);
    for (const Level& level : survey_.levels) interpreter.take(level);
    interpreter.finish(survey_.end);
    Reading reading{how, interpreter.decoder().evidence()};
    add_up(reading, interpreter.decoder().warnings().all());
    return reading;
  }

  void consider(const Interpretation& how) {
    if (Reading reading = read(how); reading.beats(best_)) best_ = std::move(reading);
  }

  template <typename Value>
  void vary(Value Interpretation::* member, Value value) {
    if (best_.faults == 0) return;
    Interpretation how = best_.how;
    how.*member = value;
    consider(how);
  }

  void refine() {
    if (type_.bus == Bus::Sdq) find_chips_zero();
    vary(&Interpretation::noise_like_bits, false);
    Duration narrowest_bit = kLongestRun;  // noise is a fraction of the 1 that a host would aim at
    for (const Duration low : survey_.lows)
      if (low > best_.how.thresholds.zero / 6) narrowest_bit = std::min(narrowest_bit, low);
    for (const Duration limit : gaps_between(survey_.lows, best_.how.error))
      if (limit < narrowest_bit) vary(&Interpretation::noise_lows, limit);
    if (type_.bus == Bus::Sdq) vary(&Interpretation::slots_merge, false);
  }

  // A device's 0 must stand out from the host's pulse by more than jitter and sampling can.
  void find_chips_zero() {
    if (!best_.evidence.answered) return;
    Interpretation how = best_.how;
    std::vector<Duration> lows;
    for (const auto& [low, times] : best_.evidence.read_lows.all()) lows.push_back(low);
    const bool all_alike = gaps_between(lows, how.slack()).empty();
    if (all_alike) lows.push_back(best_.evidence.host_ones.usual().value_or(0us));  // all 0s?
    std::vector<Duration> gaps = gaps_between(lows, how.slack());
    // The datasheet's limit would part the device's 0s, and might hit on a right CRC by chance.
    if (!all_alike && gaps.front() < how.chip_zero_from) best_.score = -HUGE_VAL;
    for (auto from = gaps.rbegin(); from != gaps.rend(); ++from) {
      how.chip_zero_from = *from;
      // Where no CRC tells, two kinds of low are a 1 and a 0, and one kind is the host's alone.
      Reading reading = read(how);
      if (all_alike ? reading.beats(best_) : !best_.beats(reading)) best_ = std::move(reading);
    }

    // The longest of which there are 2 %, to within 6 %, is the device's own and not stretched.
    how = best_.how;
    const monitor::LowTimes& read_lows = best_.evidence.read_lows;
    const auto common = std::max<std::uint64_t>(2, read_lows.within(how.chip_zero_from).count / 50);
    for (const auto& [low, times] : read_lows.all()) {
      const Duration off = how.slack() + low / 16;
      if (low >= how.chip_zero_from && read_lows.within(low - off, low + off).count >= common)
        how.longest_chip_zero = low;
    }
    best_ = read(how);
  }

  const ChipType& type_;
  const Survey& survey_;
  Reading best_;
};

}  // namespace

Detection detect(const Survey& upright, const ChipType* named) {
  std::vector<Search> searches;
  const auto search_both_buses = [&](const Survey& survey) {
    for (const Bus bus : {Bus::Hdq, Bus::Sdq})
      searches.emplace_back(named != nullptr && named->bus == bus ? *named : first_chip_on(bus),
                            survey);
  };
  const Survey upside_down(upright.levels, upright.end, upright.sampling.sample_period,
                           !upright.inverted);
  search_both_buses(upright);
  if (std::ranges::all_of(searches, [](const Search& one) { return one.best().faults > 0; })) {
    for (Search& search : searches) search.try_other_speeds();
    if (upright.may_rest_low) search_both_buses(upside_down);
  }
  const Reading& best = std::ranges::max_element(searches, {}, &Search::rank)->best();

  // The user's bus stands, whichever fits better.
  const ChipType* type = named != nullptr ? named : best.how.type;
  const Reading& own =
      std::ranges::find_if(searches, [&](const Search& search) {
        return search.best().how.type == type && search.best().how.inverted == best.how.inverted;
      })->best();
  // A slow HDQ host's bits can pass for resets and presence pulses, but not for a ROM command.
  const bool sure = best.how.is_hdq() || best.evidence.rom_commands || best.faults == 0;
  return {own.how, &own != &best && own.faults > 0 && sure && !best.evidence.other_speed &&
                       best.explains_most()};
}

}  // namespace bqemu::capture
