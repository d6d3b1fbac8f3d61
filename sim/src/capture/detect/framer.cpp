#include "capture/detect/framer.hpp"

namespace bqemu::capture {
namespace {

constexpr std::size_t kMostWaiting = 1 << 16;  // however many of them are strays

}  // namespace

void Framer::take(const Pulse& pulse) {
  known_until_ = pulse.rise;
  Pulse& kept = waiting_.emplace_back(pulse);
  if (pulse.role != Pulse::Role::Stray) pulses_.push_back(&kept);
  while (pulses_.size() > look_ahead() || waiting_.size() > kMostWaiting) pass_on_frame();
}

void Framer::flush(Duration time) {
  known_until_ = time;
  while (!waiting_.empty()) pass_on_frame();
}

Duration Framer::gap_after(std::size_t index) const {
  return (index + 1 < pulses_.size() ? pulses_[index + 1]->fall : known_until_) -
         pulses_[index]->fall;
}

void Framer::pass_on_frame() {
  if (!pulses_.empty()) {
    const std::size_t framed = frame();
    pulses_.erase(pulses_.begin(), pulses_.begin() + static_cast<std::ptrdiff_t>(framed));
  }
  while (!waiting_.empty() && (pulses_.empty() || &waiting_.front() != pulses_.front())) {
    pass_on_(waiting_.front());
    waiting_.pop_front();
  }
}

}  // namespace bqemu::capture
