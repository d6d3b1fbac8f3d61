#include <fmt/core.h>

#include "bqemu/capture.hpp"
#include "capture/host_replay.hpp"

namespace bqemu {
namespace {

using monitor::Symbol;

std::string answer_words(const Symbol& symbol, std::optional<bool> answer) {
  if (!answer) return "no answer";
  if (symbol.kind == Symbol::kPresence) return *answer ? "one" : "none";
  return *answer ? "1" : "0";
}

class CaptureChecker {
 public:
  CaptureChecker(const ChipType& type, Bench* bench,
                 const std::function<void(const Transfer&)>& report)
      : decoder_(monitor::make_decoder(type)), bench_(bench) {
    decoder_->on_transfer = [this, &report](const Transfer& transfer) {
      ++result_.transfers;
      if (report) report(transfer);
    };
    if (bench != nullptr) decoder_->on_symbol = [this](const Symbol& symbol) { compare(symbol); };
  }

  void take(const Level& level) {
    if (!started_) {
      decoder_->join(level.time);
      if (bench_ != nullptr) replay_.emplace(*bench_, level.time);
    }
    if (!level.high) {
      low_ = {.fall = level.time, .cut = !started_};
    } else if (low_) {
      low_->rise = level.time;
      decoder_->take(*low_);
      low_.reset();
    }
    started_ = true;
  }

  CaptureCheck finish(const CaptureSummary& summary) {
    decoder_->idle_until(low_ ? low_->fall : summary.end);
    decoder_->finish();
    if (low_ && low_->cut)
      decoder_->warnings().add("stuck line", low_->fall, "the line is never high");
    result_.summary = summary;
    result_.warnings = decoder_->warnings().all();
    return result_;
  }

 private:
  void compare(const Symbol& symbol) {
    if (result_.difference) return;
    const std::optional<bool> simulated = replay_->play(symbol);
    if (symbol.kind == Symbol::kHostPulse) return;
    std::optional<bool> recorded;
    if (symbol.kind != Symbol::kSilence) recorded = symbol.value;
    if (simulated != recorded) {
      result_.difference = {symbol.time, result_.transfers + 1, decoder_->position(),
                            answer_words(symbol, recorded), answer_words(symbol, simulated)};
    } else if (recorded) {
      ++result_.matching_bits;
    }
  }

  std::unique_ptr<monitor::Decoder> decoder_;
  Bench* bench_;
  std::optional<capture::HostReplay> replay_;
  std::optional<monitor::Pulse> low_;  // while the wire is low
  bool started_ = false;
  CaptureCheck result_;
};

}  // namespace

std::string to_string(const Difference& difference) {
  return fmt::format("at {}: transfer {}, {}: the capture has {}, the RTL {}",
                     to_string(difference.time), difference.transfer, difference.position,
                     difference.recorded, difference.simulated);
}

CaptureCheck check_capture(const CaptureSource& source, const ChipType& type, Bench* against,
                           const std::function<void(const Transfer&)>& report) {
  CaptureChecker checker(type, against, report);
  return checker.finish(read_capture(source, [&](const Level& level) { checker.take(level); }));
}

}  // namespace bqemu
