#include "wave/timeline.hpp"

namespace bqemu {

Timeline::Timeline(std::filesystem::path path, std::vector<Signal> signals, Duration start)
    : path_(std::move(path)),
      signals_(std::move(signals)),
      file_(open_wave(path_, signals_)),
      written_until_(start) {
  file_->advance(start);
  for (std::size_t i = 0; i < signals_.size(); ++i) file_->record(i);
}

void Timeline::set(std::size_t index, Duration time, std::int64_t value, std::string words) {
  changes_.emplace(time, Change{index, value, std::move(words)});
}

void Timeline::write_until(Duration time) {
  for (; !changes_.empty() && changes_.begin()->first <= time; changes_.erase(changes_.begin())) {
    auto& [when, change] = *changes_.begin();
    Signal& signal = signals_[change.index];
    if (change.value == signal.value) continue;
    if (when > written_until_) file_->advance(written_until_ = when);
    signal.value = change.value;
    if (!change.words.empty()) {
      signal.probe.words = [words = std::move(change.words)](std::int64_t) { return words; };
    }
    file_->record(change.index);
  }
}

void Timeline::close(Duration end) {
  write_until(Duration::max());
  if (end > written_until_) file_->advance(end);
  file_->close();
}

void Timeline::write_view(const std::filesystem::path& path, const ViewFrame& frame) const {
  write_gtkwave_view(path, path_, *file_, signals_, frame);
}

}  // namespace bqemu
