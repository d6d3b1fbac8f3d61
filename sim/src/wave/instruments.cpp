#include "bqemu/instruments.hpp"

#include "bqemu/error.hpp"
#include "bqemu/output_file.hpp"
#include "wave/wave_file.hpp"

namespace bqemu {

Instruments::Instruments(Bench& bench, std::vector<ChipConfig> chips)
    : bench_(bench), chips_(std::move(chips)), monitor_(bench, *chips_.at(0).type) {}

void Instruments::record(const std::filesystem::path& wave, const std::filesystem::path& view) {
  if (wave.empty()) return;
  if (waveform_) throw InputError("a waveform is being recorded already");
  if (!view.empty()) OutputFile{view};  // a bad path is refused before the run, not after it
  waveform_.emplace(bench_, wave, chips_, monitor_.probes());
  view_ = view;
}

void Instruments::finish(Duration focus) {
  monitor_.finish();
  if (!waveform_) return;
  waveform_->close();
  if (!view_.empty()) waveform_->write_view(view_, focus, markers_at(monitor_.warnings()));
  waveform_.reset();
}

}  // namespace bqemu
