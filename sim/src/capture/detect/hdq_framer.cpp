// Nothing on an HDQ wire marks a transfer: its answer may be late, wide or missing, and no break
// need follow. But each side repeats its own times. So the pulses are divided into transfers in
// every way, and the division that makes those times likeliest is kept (Viterbi's method).

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "capture/detect/framer.hpp"

namespace bqemu::capture {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t kCommandBits = 8, kTransferBits = 16, kWideBits = 24;

// A host seldom pauses this long within a transfer, and no gauge waits so long to answer.
constexpr Duration kRest = 1ms;

// Divisions that end at one place may have learnt different habits, so a lesser one may yet win.
constexpr std::size_t kRivals = 10;
constexpr double kFarBehind = 10;  // in log_chance; about what it costs to learn one side's habits

// These chances need only be of the right order. One that is too small hides its fault, and one
// that is too great finds it in legal captures: `make diagnosis` counts both.
constexpr double kSeldom = 0.03;   // that a time leaves the datasheet, or its sender's habit
constexpr double kAtWill = 0.5;    // the same for a pause, which the host chooses freely
constexpr double kCut = 0.04;      // that the recording starts, or ends, at a given bit
constexpr double kBroken = 0.001;  // that a transfer stops short at a given bit
constexpr double kDoubt = 5;  // log 150: most captures are legal, so to accuse one takes such odds

// One of a sender's times, in seconds. Until it has been seen, its range stands in.
struct Habit {
  Habit(Duration from, Duration to, double chance_of_odd = kSeldom)
      : least(to_seconds(from)), most(to_seconds(to)), odd(chance_of_odd) {}
  Habit(const TimeRange& range) : Habit(range.least.time, std::min(range.most.time, kRest)) {}

  bool allows(Duration time, Duration slack) const {
    return to_seconds(time + slack) >= least && to_seconds(time - slack) <= most;
  }

  // Returns the probability density of the time, and learns from it.
  double see(Duration seen, Duration slack) {
    const double time = to_seconds(seen);
    // An odd time may be anywhere within a factor of 400, whose logarithm is 6.
    const double any = 1 / (6 * time), in_range = allows(seen, slack) ? 1 / (log_range * time) : 0;
    // Student's t with two degrees of freedom, whose tails forgive a poor guess at the jitter.
    const double scale = std::max(jitter, to_seconds(slack) / 2), off = time - usual;
    const double t = 2 + off * off / (scale * scale);
    const double habitual = (1 - odd) * (count > 0 ? 1 / (scale * t * std::sqrt(t)) : in_range);
    const double unusual = odd * (count > 0 ? (any + in_range) / 2 : any);
    if (count > 0 && std::abs(off) < 5 * scale) {  // a uniform jitter of 5 % spans that at first
      count = std::min(count + 1, 16.0);           // the last transfer or two count most
      usual += off / count;
      jitter += (std::abs(off) - jitter) / count;
    } else if (count -= off < 0 ? 1 : 0.5; count <= 0) {  // a longer time may be a mere delay
      count = 1;
      usual = time;
      jitter = time / 50;  // a delay loop varies by about 2 %
    }
    return habitual + unusual;
  }

  double least, most, odd, log_range = std::log(most / least);
  double usual = 0, jitter = 0, count = 0;
};

struct Sender {
  Habit one, zero, cycle;
  Habit before_data, rest;  // from the last fall of a command, and from that of the data
};

// What one division of the pulses so far has learnt.
struct Habits {
  const HdqTiming* limits;
  bool alike = false;  // both sides aim at the same times, so the host's habits are the chip's too
  Habit pause{limits->host_cycle.time, 2 * limits->host_cycle.time, kAtWill};
  Habit time_out{monitor::kAnswerLate, 30ms};  // a few ticks of an operating system at most
  Habit break_low{limits->break_low.time, kRest}, recovery{limits->break_recovery.time, kRest};
  Sender host{limits->host_one, limits->host_zero, {limits->host_cycle.time, kRest}, pause, pause};
  Sender chip{limits->chip_one, limits->chip_zero, limits->chip_cycle, limits->response, pause};

  // Counts, which start as odds: of transfers of 8, 16 and 24 bits; of no break, and of a break.
  std::array<double, 3> lengths{0.1, 1, 0.03};
  std::array<double, 2> breaks{0.5, 0.5};
};

// A division of the pulses before `end`. Its last step is a transfer or a break.
struct Division {
  double log_chance = 0;
  const Division* before = nullptr;
  std::size_t end = 0;
  enum { kNothing, kWrite, kRead, kUnanswered, kBreak } last = kNothing;
  bool out_of_step = false;                // that transfer began before the recording
  bool faulty = false, has_whole = false;  // of all its transfers
  Habits habits;

  double merit() const { return log_chance + (has_whole && !faulty ? kDoubt : 0); }
};

class HdqFramer {
 public:
  HdqFramer(const Interpretation& how, Duration start)
      : how_(how), so_far_{.habits = {&limits_}}, last_{start, start} {}

  std::size_t operator()(std::span<Pulse*> pulses, std::optional<Duration> end) {
    // A board records who pulls.
    if (pulses.empty() || pulses[0]->starter != Party::Unknown) return pulses.size();
    pulses_ = pulses;
    end_ = end.value_or(pulses.back()->rise);
    best_.assign(pulses.size() + 1, {});
    best_[0] = {so_far_};
    const bool starts = so_far_.last == Division::kNothing;
    if (starts) best_[0].push_back({.log_chance = std::log(kSeldom), .habits = {&limits_, true}});
    for (std::size_t missed = 1; starts && gap_before(0) < kRest && missed < kWideBits; ++missed) {
      for (const Division& nothing : best_[0]) {
        try_transfer(nothing, missed, false);
        if (missed >= kCommandBits) try_transfer(nothing, missed, true);
      }
    }
    for (std::size_t first = 0; first < pulses.size(); ++first)
      for (const Division& before : best_[first])
        how_.is_reset(*pulses[first]) ? try_break(before) : try_transfer(before, 0, false);

    // What is still to come may change the last few transfers.
    const Division* settled = &best_.back().front();
    while (!end && settled->end + 4 * kWideBits > pulses.size()) settled = settled->before;
    for (const Division* step = settled; step->end > 0; step = step->before) mark(*step);
    so_far_ = {.last = settled->last, .faulty = settled->faulty, .habits = settled->habits};
    last_ = *pulses[settled->end - 1];
    return settled->end;
  }

 private:
  const Pulse& pulse_before(std::size_t i) const { return i > 0 ? *pulses_[i - 1] : last_; }
  Duration gap_before(std::size_t i) const {
    return (i < pulses_.size() ? pulses_[i]->fall : end_) - pulse_before(i).fall;
  }

  static double see_outcome(std::span<double> counts, std::size_t outcome) {
    const double total = std::accumulate(counts.begin(), counts.end(), 0.0);
    return counts[outcome]++ / total;
  }

  // The chance of the gap before a break or a transfer, and of its being the one or the other.
  double see_start(Division& next) const {
    Habits& habits = next.habits;
    const Duration gap = gap_before(next.end);
    if (next.last == Division::kBreak)
      return habits.recovery.see(gap - pulse_before(next.end).width(), slack_);
    Sender& sender = next.last == Division::kRead ? habits.chip : habits.host;
    Habit& pause = next.last == Division::kUnanswered ? habits.time_out : sender.rest;
    return (next.last == Division::kNothing ? 1 : pause.see(gap, slack_)) *
           see_outcome(habits.breaks, how_.is_reset(*pulses_[next.end]) ? 1 : 0);
  }

  void offer(Division next, const Division& before, std::size_t end, double chance) {
    next.log_chance += std::log(chance);
    next.before = &before;
    next.end = end;
    std::vector<Division>& rivals = best_[end];
    const auto is_worse = [&](const Division& rival) { return rival.merit() < next.merit(); };
    rivals.insert(std::ranges::find_if(rivals, is_worse), next);
    while (rivals.size() > kRivals || rivals.back().merit() < rivals[0].merit() - kFarBehind)
      rivals.pop_back();
  }

  void try_break(const Division& before) {
    Division next = before;
    const double start = see_start(next);
    const double low = next.habits.break_low.see(pulses_[before.end]->width(), slack_);
    next.last = Division::kBreak;
    offer(next, before, before.end + 1, start * low);
  }

  // Offers at least one length of a transfer, of which `missed` bits came before the recording.
  void try_transfer(const Division& before, std::size_t missed, bool reads) {
    Division open = before;
    open.out_of_step = missed > 0;
    double chance = missed > 0 ? kCut : see_start(open);
    if (missed > 0 && gap_before(0) > 2 * how_.cycle) chance *= kSeldom;  // it was cut in a pause
    // Where no answer is too late, to take the host's next command for one would hide a fault.
    const bool wary = open.habits.alike && limits_.response.most.time == kLongestRun;
    const Duration latest = wary ? monitor::kAnswerOver : kLongestWait;
    bool overlong = false;
    for (std::size_t i = before.end, bit = missed; i < pulses_.size() && bit < kWideBits;
         ++i, ++bit) {
      const Pulse& pulse = *pulses_[i];
      const Duration gap = gap_before(i), after = gap_before(i + 1);
      const bool answers = reads && bit >= kCommandBits;
      // A slow chip's 0 may be as long as a break, but only a whole answer shows that it is one.
      overlong = overlong || how_.is_reset(pulse);
      if (overlong && (!answers || missed > 0)) return;
      if (answers && gap > latest) return;
      if (bit == kCommandBits - 1) reads = !how_.is_one(pulse);
      Sender& sender = answers && !open.habits.alike ? open.habits.chip : open.habits.host;
      Habit& low = how_.is_one(pulse) ? sender.one : sender.zero;
      chance *= low.see(pulse.width(), slack_);
      Habit& pace = answers && bit == kCommandBits        ? open.habits.chip.before_data
                    : !answers && bit % kCommandBits == 0 ? sender.before_data
                                                          : sender.cycle;
      if (i > before.end) chance *= pace.see(gap, slack_);
      const Habit& due = bit == kCommandBits ? pace : open.habits.chip.cycle;
      open.faulty |= bit >= kTransferBits || !low.allows(pulse.width(), slack_) ||
                     (answers && i > before.end && !due.allows(gap, slack_));
      if (missed > 0 && open.faulty && gap >= kRest) return;  // only a legal host may pause there

      const std::size_t bits = bit + 1;
      const bool unanswered = reads && bits == kCommandBits;
      const bool whole = unanswered || bits == kTransferBits || bits == kWideBits;
      const bool is_last = i + 1 == pulses_.size(), cut = is_last && after < monitor::kAnswerOver;
      const bool no_bit_follows = is_last || after > latest || how_.is_reset(*pulses_[i + 1]);
      // A bit that comes in time is the answer however like a command it is.
      if (unanswered && !no_bit_follows && after < late_) continue;
      // To save time, a transfer stops short only before a longer gap, or with one bit lost.
      const bool stops = no_bit_follows || after > gap * 5 / 4 || bits + 1 == kTransferBits;
      if (!whole && (overlong || !(bits > kTransferBits ? cut : stops))) continue;
      Division next = open;
      next.last = unanswered ? Division::kUnanswered : reads ? Division::kRead : Division::kWrite;
      double ending = whole || bits > kTransferBits ? see_outcome(next.habits.lengths, bit / 8) : 1;
      next.has_whole |= bits == kTransferBits && missed == 0;
      next.faulty |= bits != kTransferBits && !cut;
      if (!whole) ending *= cut ? kCut : kBroken;
      if (bits > kTransferBits && !reads) ending *= kSeldom;  // it is just like a next command
      offer(next, before, i + 1, chance * ending);
    }
  }

  void mark(const Division& step) const {
    if (step.last == Division::kBreak) return;
    const std::span<Pulse*> bits = pulses_.first(step.end).subspan(step.before->end);
    for (std::size_t i = 0; i < bits.size(); ++i) {
      if (i == 0) bits[i]->role = Pulse::Role::Command;
      if (step.last == Division::kRead && i >= kCommandBits) bits[i]->role = Pulse::Role::Answer;
      if (step.out_of_step) bits[i]->role = Pulse::Role::OutOfStep;
      bits[i]->continues = i + 1 < bits.size();
    }
  }

  const Interpretation& how_;
  const HdqTiming& limits_ = how_.type->hdq;
  Duration slack_ = how_.slack(), late_ = 5 * how_.thresholds.zero;  // kAnswerLate at this speed
  Division so_far_;  // up to `last_`, the last pulse that was marked
  Pulse last_;
  std::span<Pulse*> pulses_;
  Duration end_{};
  std::vector<std::vector<Division>> best_;  // by their end, the likeliest first
};

}  // namespace

Framer make_hdq_framer(const Interpretation& how, Duration start) {
  return HdqFramer(how, start);
}

}  // namespace bqemu::capture
