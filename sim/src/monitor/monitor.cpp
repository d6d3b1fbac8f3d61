#include "bqemu/monitor.hpp"

#include <deque>

#include "monitor/causes/diagnosis.hpp"
#include "monitor/decode/caption.hpp"
#include "monitor/decode/decoder.hpp"
#include "monitor/rules/driver_check.hpp"

namespace bqemu {
namespace {

constexpr std::chrono::milliseconds kHeldLow{1};

}  // namespace

// Turns the bench's wire into pulses, and warns of what only its drivers show.
class Monitor::Impl final : public Observer {
 public:
  Impl(Bench& bench, const ChipType& type)
      : bench_(bench),
        decoder_(monitor::make_decoder(type)),
        driver_check_(bench, *decoder_),
        wire_(bench.wire()) {
    pulse_ = {.fall = bench.now(), .cut = true};
    host_fall_ = bench.now();
    decoder_->on_transfer = [this](const Transfer& transfer) {
      if (transfers.size() == kTransfersKept) transfers.pop_front();
      transfers.push_back(transfer);
      driver_check_.take(transfer);
      if (listener) listener(transfer);
    };
    bench.attach(*this);
  }

  ~Impl() override { bench_.detach(*this); }

  void wire_changed(Duration time, const WireState& wire) override {
    if (wire_.high && !wire.high) {
      decoder_->idle_until(time);
      pulse_ = {.fall = time, .starter = starter(wire)};
      host_joined_ = false;
    }
    host_joined_ = host_joined_ || pulls(wire);
    pulse_.chip_pulled = pulse_.chip_pulled || wire.chip_low;
    if (fights(wire) && !fights(wire_)) {
      warn(monitor::kind::kDrivesHigh, time,
           "the host drives the line high while the chip pulls it low");
    }
    if (pulls(wire) && !pulls(wire_)) host_fell(time, wire);
    if (!pulls(wire) && pulls(wire_)) host_released(time);
    if (!wire_.high && wire.high) {
      pulse_.rise = time;
      const bool nobodys =
          pulse_.starter == monitor::Party::Unknown && !pulse_.cut && !host_joined_;
      if (nobodys) pulse_.role = monitor::Pulse::Role::Stray;
      if (pulse_.width() > Duration{0}) decoder_->take(pulse_);
    }
    wire_ = wire;
  }

  /// The decoder, once it has been told how long the wire has been idle.
  monitor::Decoder& decoder() {
    if (wire_.high) decoder_->idle_until(bench_.now());
    return *decoder_;
  }

  const std::vector<Warning>& warnings() {
    decoder();
    driver_check_.catch_up();
    return decoder_->warnings().all();
  }

  monitor::DriverCheck& driver_check() { return driver_check_; }

  void finish() {
    decoder().finish();
    driver_check_.finish();
  }

  std::deque<Transfer> transfers;
  std::function<void(const Transfer&)> listener;

 private:
  static bool pulls(const WireState& wire) { return wire.host == HostDrive::Low; }
  static bool fights(const WireState& wire) {
    return wire.host == HostDrive::High && wire.chip_low;
  }

  static monitor::Party starter(const WireState& wire) {
    if (pulls(wire)) return monitor::Party::Host;
    return wire.chip_low ? monitor::Party::Chip : monitor::Party::Unknown;
  }

  bool is_any_chip_powered() const {
    for (std::size_t i = 0; i < bench_.chip_count(); ++i) {
      const Pack& pack = bench_.pack(i);
      if (pack.inserted() && pack.environment().supply == Supply::On) return true;
    }
    return false;
  }

  void host_fell(Duration time, const WireState& wire) {
    host_fall_ = time;
    interrupts_chip_ = wire_.chip_low;
    decoder_->set_powered_at(is_any_chip_powered() ? bench_.powered_at() : std::nullopt);
    monitor::Evidence& evidence = decoder_->evidence();
    evidence.rise_delay = std::max(evidence.rise_delay, bench_.wire_faults().rise_time);
    if (wire.high) {
      evidence.stays_high.note(time);
      warn(monitor::kind::kStaysHigh, time, "the line stays high while the host pulls it low");
    } else if (!wire_.high && !wire_.chip_low) {
      // A shorter low is noise, or a slot that has not ended.
      const bool held = time - pulse_.fall >= kHeldLow;
      if (held && bench_.wire_faults().rise_time == Duration{0})
        evidence.stays_low.note(pulse_.fall);
      warn(monitor::kind::kNotRisen, time, "the line has not risen when the host starts a pulse");
    }
  }

  // A break or a reset may cut in at any moment.
  void host_released(Duration time) {
    pulse_.host_low = time - host_fall_;
    if (interrupts_chip_ && *pulse_.host_low < decoder_->shortest_reset()) {
      warn(monitor::kind::kInterruptsDevice, host_fall_,
           "the host starts a bit while the chip pulls the line low");
    }
  }

  void warn(const monitor::WarningKind& kind, Duration time, const std::string& text) {
    decoder_->warnings().add(kind, time, text);
  }

  Bench& bench_;
  std::unique_ptr<monitor::Decoder> decoder_;
  monitor::DriverCheck driver_check_;
  WireState wire_;
  monitor::Pulse pulse_;
  Duration host_fall_{};
  bool interrupts_chip_ = false;
  bool host_joined_ = false;  // in the present pulse
};

Monitor::Monitor(Bench& bench, const ChipType& type) : impl_(std::make_unique<Impl>(bench, type)) {}

Monitor::~Monitor() = default;

const std::vector<Warning>& Monitor::warnings() const {
  return impl_->warnings();
}

std::vector<Warning> Monitor::final_warnings() const {
  impl_->warnings();
  return impl_->driver_check().final_warnings();
}

void Monitor::expect_samples() {
  impl_->driver_check().expect_samples();
}

std::vector<Cause> Monitor::causes(std::span<const ChipConfig> chips, bool failed) const {
  const std::vector<Warning> all = final_warnings();
  return monitor::diagnose(
      {impl_->decoder().type(), impl_->driver_check().final_evidence(), all, chips, failed});
}

std::vector<Transfer> Monitor::transfers() const {
  const std::optional<Transfer>& open = impl_->decoder().open_transfer();
  std::vector<Transfer> latest(impl_->transfers.begin(), impl_->transfers.end());
  if (open && !open->text.empty()) latest.push_back(*open);
  if (latest.size() > kTransfersKept) latest.erase(latest.begin());
  return latest;
}

void Monitor::on_transfer(std::function<void(const Transfer&)> listener) {
  impl_->listener = std::move(listener);
}

void Monitor::on_annotation(std::function<void(const Annotation&)> listener) {
  impl_->decoder().on_annotation(std::move(listener));
}

void Monitor::finish() {
  impl_->finish();
}

std::vector<Probe> Monitor::probes() const {
  Impl* impl = impl_.get();
  const auto number = [impl, shown = std::string(),
                       value = monitor::caption_number("-")]() mutable {
    const std::string& text = impl->decoder().caption();
    if (text != shown) value = monitor::caption_number(monitor::caption_tail(shown = text));
    return value;
  };
  const auto words = [impl](std::int64_t /*the present value*/) {
    return monitor::caption_tail(impl->decoder().caption());
  };
  const auto warning_count = [impl] {
    std::uint64_t count = 0;
    for (const Warning& warning : impl->warnings()) count += warning.count;
    return static_cast<std::int64_t>(count & 0xFFFF'FFFF);
  };
  return {{"Bus", "transfer", 32, number, words}, {"Bus", "warnings", 32, warning_count}};
}

}  // namespace bqemu
