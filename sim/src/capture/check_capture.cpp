#include <algorithm>
#include <utility>

#include "capture/comparison.hpp"
#include "capture/detect/detector.hpp"
#include "capture/formats/formats.hpp"
#include "monitor/causes/diagnosis.hpp"

namespace bqemu {

class CaptureChecker::Impl {
 public:
  // Decides how to read the capture, and reads what has waited for that.
  void end_survey(Duration end) {
    const Level first = surveyed.front();
    const capture::Survey survey(surveyed, end, sample_period, options.invert);
    auto [how, other_bus] = capture::detect(survey, options.type);
    if (!options.chips.empty()) how.expected_response = options.chips.front().response_at_corner();
    result.type = how.type;
    monitor::Decoder& decoder = interpreter.emplace(how, first.time).decoder();
    if (wave) wave->start(first, decoder);
    decoder.on_transfer = [this](const Transfer& transfer) {
      ++result.transfers;
      if (options.report) options.report(transfer);
    };
    if (options.against != nullptr) {
      comparison.emplace(options, first.time, result, wave ? &*wave : nullptr);
      decoder.on_symbol = [&](const monitor::Symbol& symbol) { comparison->take(symbol, decoder); };
    }
    decoder.evidence().other_bus = other_bus;
    decoder.evidence().raw = survey.raw;
    if (how.inverted != options.invert) {
      decoder.warnings().add(monitor::kind::kInverted, first.time,
                             "the line rests low, so it is read upside down");
    }
    for (const Level& level : std::exchange(surveyed, {})) interpret(level);
  }

  void interpret(const Level& level) {
    if (wave) wave->show(level);
    interpreter->take(level);
  }

  CheckOptions options;
  Duration sample_period{};
  std::vector<Level> surveyed;  // until there is an interpreter
  std::optional<capture::Interpreter> interpreter;
  std::optional<capture::CaptureWave> wave;
  std::optional<capture::Comparison> comparison;
  CaptureCheck result;
};

CaptureChecker::CaptureChecker(CheckOptions options) : impl_(std::make_unique<Impl>()) {
  if (options.type == nullptr && !options.chips.empty()) options.type = options.chips.front().type;
  impl_->options = std::move(options);
  if (!impl_->options.wave.empty()) impl_->wave.emplace(impl_->options);
}

CaptureChecker::~CaptureChecker() = default;

void CaptureChecker::set_sample_period(Duration period) {
  impl_->sample_period = period;
}

void CaptureChecker::take(const Level& level) {
  if (impl_->interpreter) return impl_->interpret(level);
  impl_->surveyed.push_back(level);
  if (impl_->surveyed.size() == kSurveyedLevels) impl_->end_survey(level.time);
}

void CaptureChecker::take_volts(Duration time, Voltage voltage) {
  if (impl_->wave) impl_->wave->show_volts(time, voltage);
}

void CaptureChecker::catch_up(Duration time) {
  const bool has_pulse = impl_->surveyed.size() > 2;
  if (has_pulse && time - impl_->surveyed.back().time > capture::kLongestWait)
    impl_->end_survey(time);
  if (impl_->interpreter) impl_->interpreter->catch_up(time);
}

CaptureCheck CaptureChecker::finish(const CaptureSummary& summary) {
  if (!impl_->interpreter) {
    set_sample_period(std::max(impl_->sample_period, summary.sample_period));
    if (impl_->surveyed.empty()) take({summary.start});
    impl_->end_survey(summary.end);
  }
  impl_->interpreter->finish(summary.end);
  monitor::Decoder& decoder = impl_->interpreter->decoder();
  decoder.evidence().analog = summary.analog;
  CaptureCheck& result = impl_->result;
  result.summary = summary;
  result.warnings = decoder.warnings().all();
  result.causes = monitor::diagnose(
      {decoder.type(), decoder.evidence(), result.warnings, impl_->options.chips});
  if (impl_->comparison) impl_->comparison->finish(decoder);
  if (impl_->wave) impl_->wave->finish(result);
  return result;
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
