#include "bqemu/instruments.hpp"

#include "bqemu/error.hpp"
#include "bqemu/output_file.hpp"

namespace bqemu {

Instruments::Instruments(Bench& bench, std::vector<ChipConfig> chips)
    : bench_(bench), chips_(std::move(chips)), monitor_(bench, *chips_.at(0).type) {}

void Instruments::record(const std::filesystem::path& wave, const std::filesystem::path& view) {
  if (wave.empty()) return;
  if (waveform_) throw InputError("a waveform is being recorded already");
  if (!view.empty()) OutputFile{view};  // a bad path is refused before the run, not after it
  waveform_.emplace(bench_, wave, chips_).show(monitor_);
  view_ = view;
}

void Instruments::finish(Duration focus) {
  monitor_.finish();
  if (!waveform_) return;
  if (view_.empty()) {
    waveform_->close();
  } else {
    waveform_->close_with_view(view_, focus);
  }
  waveform_.reset();
}

}  // namespace bqemu
