#include "monitor/decode/decoder.hpp"

#include <fmt/format.h>

#include <utility>

namespace bqemu {

std::string to_string(const Transfer& transfer) {
  return fmt::format("at {}: {}", to_string(transfer.start), transfer.text);
}

namespace monitor {

void Decoder::join(Duration time, const Calibration& calibration) {
  joined_ = time;
  capture_ = calibration;
  evidence_.sample_period = calibration.sample_period;
  evidence_.recorded = true;
  evidence_.slack = calibration.slack();
  thresholds_ = calibration.thresholds;
  evidence_.other_speed = thresholds_ != Thresholds::of_rtl(type_.bus);
  warnings_.set_slack(calibration.error);
}

void Decoder::leave(Duration time) {
  idle_until(time);
  left_ = time;
  finish();
  if (evidence_.whole == 0 && evidence_.pulses > 0) {
    warnings_.add(kind::kNoWholeTransfer, joined_, "the pulses make no whole transfer");
  }
}

bool Decoder::is_cut_off(Duration last_fall) const {
  return left_ && *left_ - last_fall <= 2 * longest_gap_;
}

void Decoder::note_undecoded(const WarningKind& kind, std::string text) {
  if (capture_ && transfer_) warnings_.add(kind, transfer_->start, std::move(text));
}

void Decoder::take(const Pulse& pulse) {
  idle_until(pulse.fall);
  if (pulse.width() > kLongestSpike) {
    ++evidence_.pulses;
    const bool hosts =
        pulse.starter != Party::Chip && pulse.role != Pulse::Role::Stray && !pulse.cut;
    if (hosts && evidence_.first_pulses.size() < Evidence::kMostPulses) {
      evidence_.first_pulses.push_back(pulse);
    }
    decode(pulse);
  } else if (!pulse.cut) {
    note_glitch(kind::kSpike, pulse.fall, pulse.rise - last_rise_,
                "a spike on the line, which a real part may take for a bit");
  }
  last_rise_ = pulse.rise;
  idle_until(pulse.rise);
}

void Decoder::on_annotation(std::function<void(const Annotation&)> listener) {
  annotator_.listener = std::move(listener);
  warnings_.on_warning = [this](const Warning& warning) { annotator_.warning(warning); };
}

void Decoder::check_power_on(Duration fall) {
  if (since_power_on_ || !powered_at_ || fall < *powered_at_) return;
  since_power_on_ = fall - *powered_at_;
  warnings_.check({interval::kPowerOnWait, {"t(POR)", type_.power_on_delay}}, fall,
                  *since_power_on_);
}

void Decoder::note_unanswered(Duration time) {
  evidence_.unanswered.note(time);
  if (!since_power_on_ || *since_power_on_ >= ChipConfig::kLongestStartup) return;
  const auto since = std::chrono::floor<std::chrono::milliseconds>(*since_power_on_);
  evidence_.unanswered_after_power_on[since].note(time, *since_power_on_);
}

void Decoder::note_stray(const Pulse& pulse) {
  evidence_.strays.note(pulse.fall, pulse.width());
  warnings_.add(kind::kStrayPulse, pulse.fall, "a stray pulse, which a real part takes for a bit");
  if (capture_) ++unattributed_["taken for noise"];
}

void Decoder::note_bounce(const Pulse& pulse) {
  if (!pulse.broken) return;
  note_glitch(kind::kBrokenPulse, pulse.fall, *pulse.broken, "a short high breaks a pulse in two");
}

void Decoder::note_glitch(const WarningKind& kind, Duration time, Duration since_edge,
                          std::string text) {
  if (capture_ && since_edge > kRinging) evidence_.glitches.note(time, {}, text);
  warnings_.add(kind, time, std::move(text));
}

void Decoder::check_device(const Interval& interval, const TimeRange& range, Duration time,
                           Duration measured) {
  if (capture_) warnings_.check(interval, range, time, measured, capture_->slack());
}

void Decoder::emit(const Symbol& symbol) const {
  if (on_symbol) on_symbol(symbol);
}

void Decoder::end_transfer(std::size_t gist) {
  if (!transfer_) return;
  annotator_.transfer(*transfer_, gist);
  since_power_on_.reset();
  if (on_transfer) on_transfer(*transfer_);
  last_text_ = std::move(transfer_->text);
  transfer_.reset();
}

std::unique_ptr<Decoder> make_decoder(const ChipType& type) {
  return type.bus == Bus::Hdq ? make_hdq_decoder(type) : make_sdq_decoder(type);
}

}  // namespace monitor
}  // namespace bqemu
