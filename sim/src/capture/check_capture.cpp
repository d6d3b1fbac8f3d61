#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "bqemu/capture.hpp"

#include "capture/capture_wave.hpp"
#include "capture/detect/detector.hpp"
#include "capture/formats/formats.hpp"
#include "capture/host_replay.hpp"
#include "monitor/causes/diagnosis.hpp"

namespace bqemu {
namespace {

using monitor::Symbol;

std::string answer_words(const Symbol& symbol, std::optional<bool> answer) {
  if (!answer) return "no answer";
  if (symbol.kind == Symbol::kPresence) return *answer ? "one" : "none";
  return *answer ? "1" : "0";
}

}  // namespace

class CaptureChecker::Impl {
 public:
  explicit Impl(CheckOptions options) : options_(std::move(options)) {
    if (options_.type == nullptr && !options_.chips.empty())
      options_.type = options_.chips.front().type;
    if (!options_.wave.empty()) wave_.emplace(options_);
  }

  void take(const Level& level) {
    if (interpreter_) return interpret(level);
    excerpt_.push_back(level);
    if (excerpt_.size() == kSurveyedLevels) end_detection(level.time);
  }

  void take_volts(Duration time, Voltage voltage) {
    if (wave_) wave_->show_volts(time, voltage);
  }

  void catch_up(Duration time) {
    if (!interpreter_) {
      if (excerpt_.size() < 3 || time - excerpt_.back().time <= capture::Framer::kLongestWait)
        return;
      end_detection(time);
    }
    interpreter_->catch_up(time);
  }

  CaptureCheck finish(const CaptureSummary& summary) {
    if (!interpreter_) {
      sample_period = std::max(sample_period, summary.sample_period);
      if (excerpt_.empty()) excerpt_.push_back({summary.start});
      end_detection(summary.end);
    }
    interpreter_->finish(summary.end);
    monitor::Decoder& decoder = interpreter_->decoder();
    decoder.evidence().analog = summary.analog;
    result_.summary = summary;
    result_.warnings = decoder.warnings().all();
    result_.causes =
        monitor::diagnose({decoder.type(), decoder.evidence(), result_.warnings, options_.chips});
    if (replay_) {
      for (const auto& [reason, bits] : decoder.unattributed()) {
        result_.uncompared.push_back({bits, reason});
      }
      if (ignored_bits_ > 0) result_.uncompared.push_back({ignored_bits_, "in ignored registers"});
      if (after_difference_ > 0) {
        result_.uncompared.push_back({after_difference_, "after the first difference"});
      }
    }
    if (wave_) wave_->finish(result_);
    return result_;
  }

  Duration sample_period{};

 private:
  void end_detection(Duration end) {
    const Level first = excerpt_.front();
    capture::Detection detection =
        capture::detect({excerpt_, end, sample_period, options_.type, options_.invert});
    if (!options_.chips.empty()) {
      detection.best.calibration.expected_response = options_.chips.front().response_at_corner();
    }
    result_.type = detection.best.type;
    monitor::Decoder& decoder = interpreter_.emplace(detection.best, first.time).decoder();
    if (wave_) wave_->start(first, decoder);
    decoder.on_transfer = [this](const Transfer& transfer) {
      ++result_.transfers;
      if (options_.report) options_.report(transfer);
    };
    if (options_.against != nullptr) {
      replay_.emplace(*options_.against, first.time);
      decoder.on_symbol = [this](const Symbol& symbol) { compare(symbol); };
    }
    decoder.evidence().other_bus = detection.other_bus;
    decoder.evidence().raw = detection.raw;
    decoder.evidence().inverted = detection.best.inverted != options_.invert;
    if (decoder.evidence().inverted) {
      decoder.warnings().add(monitor::kind::kInverted, first.time,
                             "the line rests low, so it is read upside down");
    }
    for (const Level& level : std::exchange(excerpt_, {})) interpret(level);
  }

  void interpret(const Level& level) {
    if (wave_) wave_->show(level);
    interpreter_->take(level);
  }

  bool is_ignored(const Symbol& symbol) {
    if (symbol.in_data_crc) return crc_covers_ignored_;
    const bool ignored =
        symbol.address && std::ranges::count(options_.ignored, *symbol.address) != 0;
    crc_covers_ignored_ = ignored || (crc_covers_ignored_ && symbol.address && !after_crc_);
    return ignored;
  }

  // A waveform shows how the RTL goes on after a difference.
  void compare(const Symbol& symbol) {
    const bool is_bit = symbol.kind != Symbol::kHostPulse && symbol.kind != Symbol::kSilence;
    if (result_.difference && is_bit) ++after_difference_;
    if (result_.difference && !wave_) return;
    const std::optional<bool> simulated = replay_->play(symbol);
    const std::optional<bool> recorded = is_bit ? std::optional(symbol.value) : std::nullopt;
    const bool ignored = is_ignored(symbol) && simulated.has_value();
    after_crc_ = symbol.in_data_crc;
    if (wave_) wave_->show_comparison(symbol.time, !ignored && simulated != recorded);
    if (result_.difference) return;
    if (ignored) {
      ++ignored_bits_;
    } else if (simulated != recorded) {
      result_.difference = {symbol.time, result_.transfers + 1, interpreter_->decoder().position(),
                            answer_words(symbol, recorded), answer_words(symbol, simulated)};
    } else if (is_bit) {
      ++result_.matching_bits;
    }
  }

  CheckOptions options_;
  std::vector<Level> excerpt_;  // until the bus has been detected
  std::optional<capture::Interpreter> interpreter_;
  std::optional<capture::HostReplay> replay_;
  std::optional<capture::CaptureWave> wave_;
  std::uint64_t after_difference_ = 0, ignored_bits_ = 0;
  bool crc_covers_ignored_ = false, after_crc_ = false;
  CaptureCheck result_;
};

CaptureChecker::CaptureChecker(CheckOptions options)
    : impl_(std::make_unique<Impl>(std::move(options))) {}

CaptureChecker::~CaptureChecker() = default;

void CaptureChecker::set_sample_period(Duration period) {
  impl_->sample_period = period;
}

void CaptureChecker::take(const Level& level) {
  impl_->take(level);
}

void CaptureChecker::take_volts(Duration time, Voltage voltage) {
  impl_->take_volts(time, voltage);
}

void CaptureChecker::catch_up(Duration time) {
  impl_->catch_up(time);
}

CaptureCheck CaptureChecker::finish(const CaptureSummary& summary) {
  return impl_->finish(summary);
}

std::string to_string(const Difference& difference) {
  return fmt::format("at {}: transfer {}, {}: the capture has {}, the RTL {}",
                     to_string(difference.time), difference.transfer, difference.position,
                     difference.recorded, difference.simulated);
}

CaptureCheck check_capture(const CaptureSource& source, const CheckOptions& options) {
  CaptureChecker checker(options);
  CaptureSource with_volts = source;
  with_volts.on_volts = [&](Duration time, Voltage voltage) {
    if (source.on_volts) source.on_volts(time, voltage);
    checker.take_volts(time, voltage);
  };
  return checker.finish(capture::read_levels(with_volts, [&](const Level& level, Duration period) {
    checker.set_sample_period(period);
    checker.take(level);
  }));
}

CaptureCheck check_capture(const CaptureSource& source, const ChipType& type, Bench* against,
                           const std::function<void(const Transfer&)>& report) {
  return check_capture(source, {.type = &type, .against = against, .report = report});
}

}  // namespace bqemu
