#include "monitor/decode/decoder.hpp"

#include <fmt/format.h>

#include "monitor/causes/diagnosis.hpp"

namespace bqemu {

std::string to_string(const Transfer& transfer) {
  return fmt::format("at {}: {}", to_string(transfer.start), transfer.text);
}

namespace monitor {

void Decoder::join(Duration time, const Calibration& calibration) {
  joined_ = time;
  capture_ = calibration;
  evidence_.sample_period = calibration.sample_period;
  warnings_.set_sample_period(calibration.sample_period);
}

void Decoder::take(const Pulse& pulse) {
  idle_until(pulse.fall);
  if (pulse.width() > kLongestSpike) {
    const bool hosts =
        pulse.starter != Party::Chip && pulse.role != Pulse::Role::Stray && !pulse.cut;
    if (hosts && evidence_.first_pulses.size() < Evidence::kMostPulses) {
      evidence_.first_pulses.push_back(pulse);
    }
    decode(pulse);
  } else if (!pulse.cut) {
    warnings_.add("glitch", pulse.fall,
                  "a spike on the line, which a real part may take for a bit");
  }
  idle_until(pulse.rise);
}

std::vector<Cause> Decoder::causes(std::span<const ChipConfig> simulated, bool failed) {
  evidence_.wrong_result = failed;
  evidence_.simulated_ids.clear();
  for (const ChipConfig& chip : simulated) {
    if (chip.type->bus == Bus::Sdq) Evidence::keep(evidence_.simulated_ids, chip.id);
  }
  return diagnose({type_, evidence_, warnings_.all()});
}

void Decoder::note_stray(const Pulse& pulse) {
  evidence_.strays.note(pulse.fall, pulse.width());
  warnings_.add("glitch", pulse.fall, "a stray pulse, which a real part takes for a bit");
  if (capture_) ++unattributed_["taken for noise"];
}

void Decoder::note_bounce(const Pulse& pulse) {
  if (pulse.broken) warnings_.add("glitch", pulse.fall, "a short high breaks a pulse in two");
}

void Decoder::check_device(const Window& window, Duration time, Duration measured) {
  if (!capture_) return;
  warnings_.check(window.least, time, measured, capture_->slack());
  warnings_.check(window.most, time, measured, capture_->slack());
}

void Decoder::emit(const Symbol& symbol) const {
  if (on_symbol) on_symbol(symbol);
}

void Decoder::end_transfer() {
  if (!transfer_) return;
  if (on_transfer) on_transfer(*transfer_);
  last_text_ = std::move(transfer_->text);
  transfer_.reset();
}

std::unique_ptr<Decoder> make_decoder(const ChipType& type) {
  return type.bus == Bus::Hdq ? make_hdq_decoder(type) : make_sdq_decoder(type);
}

}  // namespace monitor
}  // namespace bqemu
