#include "wave/recording.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "wave/fill.hpp"

namespace bqemu::wave {
namespace {

using namespace std::chrono_literals;

// From here on a recording has more to show of the battery than of the bus.
constexpr Duration kLongRecording = 10s;

// Checks of several pins follow each other sooner than this.
constexpr Duration kSameMoment = 100us;
constexpr std::size_t kLongestJoinedText = 400;

// Markers at many failures would leave GTKWave none for the warnings.
constexpr std::size_t kMostFailureMarkers = 13;

}  // namespace

void Recording::add_chips(const Bench& bench, const std::vector<ChipConfig>& chips) {
  bench_ = &bench;
  for (std::size_t i = 0; i < chips.size(); ++i) {
    const std::string scope =
        std::string(chips[i].type->name) + (chips.size() > 1 ? fmt::format("_{}", i + 1) : "");
    const std::string name = bench.pack(i).name();
    chip_names_.push_back({scope, name.empty() ? scope : fmt::format("{} {}", scope, name)});
    chip_ids_.push_back(chips[i].id);
    for (Probe& probe : bench.chip(i).probes()) add_probe({scope, std::move(probe)});
    for (Probe& probe : bench.pack(i).probes()) {
      pack_tracks_.emplace(&bench.pack(i), add_probe({scope, std::move(probe)}, true));
    }
  }
}

TrackId Recording::add_probe(Signal signal, bool is_optional) {
  auto read = std::exchange(signal.probe.read, nullptr);
  const std::int64_t value = signal.value = read();
  sampled_.push_back({std::move(read), value, timeline_.add(std::move(signal), is_optional)});
  return sampled_.back().track;
}

void Recording::sample(Duration time) {
  for (Sampled& probe : sampled_) {
    const std::int64_t value = probe.read();
    if (value != probe.value) timeline_.set(probe.track, time, probe.value = value);
  }
}

void Recording::add_decode() {
  bus_.emplace(timeline_);
  statement_ = timeline_.add_labels("script", "Script", "statement");
  failure_ = timeline_.add_labels("script", "Script", "failure");
}

void Recording::show(const Annotation& annotation) {
  if (bus_)
    bus_->show(annotation,
               annotation.transfer != nullptr ? addressed_chip(*annotation.transfer) : 0);
}

void Recording::show_statement(const Label& statement) {
  if (bus_) timeline_.label(statement_, statement);
}

void Recording::show_failure(const Subject& subject, std::string name, std::string text) {
  if (failures_.size() < kMostFailures)
    failures_.push_back({subject, std::move(name), std::move(text)});
}

std::size_t Recording::chip_in_view() const {
  for (std::size_t i = 0; i < chip_ids_.size(); ++i) {
    if (&bench_->pack(i) == bench_->packs_in_view().front()) return i;
  }
  return 0;
}

std::size_t Recording::addressed_chip(const Transfer& transfer) const {
  std::optional<std::size_t> first_inserted;
  for (std::size_t i = 0; i < chip_ids_.size(); ++i) {
    const Bytes& id = chip_ids_[i];
    if (transfer.rom.size() > id.size() && std::equal(id.begin(), id.end(), transfer.rom.begin()))
      return i;
    if (!first_inserted && bench_->pack(i).inserted()) first_inserted = i;
  }
  return first_inserted.value_or(0);
}

bool Recording::is_long() const {
  return end_ - start_ >= kLongRecording && !chip_names_.empty();
}

void Recording::close(const Ending& ending) {
  start_ = ending.start;
  end_ = ending.end;
  Duration file_end = end_;
  // A pack has its cell's probes before it has a cell, and may never get one.
  for (const auto& [pack, track] : pack_tracks_) {
    if (pack->has_cell()) timeline_.keep(track);
  }
  if (bus_) {
    bus_->flush();
    choose_subject(ending);
    frame_ = frame_for({});
    label_failures();
    label_advice();
    label_summary(ending);

    std::vector<Remark> causes, of_packs;
    for (const Cause& cause : ending.causes) causes.push_back({cause.time, to_string(cause)});
    for (const Warning& warning : ending.warnings)
      markers_.push_back({warning.time, warning.parameter});
    for (const PackWarning& warning : ending.pack_warnings) {
      of_packs.push_back({warning.time, to_string(warning)});
      markers_.push_back({warning.time, warning.id});
    }
    label_remarks({timeline_, "Trouble", "pack_warning", kWarningFill}, of_packs);
    label_remarks({timeline_, "Trouble", "cause", kFailureFill}, causes);
    if (ending.has_view) file_end = end_with_room_for(frame_for(ending.focus));
    is_drawn_on_ = file_end > end_;
  }
  timeline_.write(start_, file_end);
}

void Recording::choose_subject(const Ending& ending) {
  const auto consider = [&](std::optional<Duration> time, bool is_on_bus, std::size_t chip = 0) {
    // The monitor and the bench may have begun before the recording.
    if (!subject_ && time && *time >= start_) subject_ = Subject{*time, *time, is_on_bus, chip};
  };
  if (!failures_.empty()) subject_ = failures_.front().subject;
  for (const Warning& warning : ending.warnings) consider(warning.time, true);
  for (const PackWarning& warning : ending.pack_warnings) {
    std::size_t chip = 0;
    while (chip + 1 < chip_names_.size() && bench_->pack(chip).name() != warning.pack) ++chip;
    consider(warning.time, false, chip);
  }
  for (const Cause& cause : ending.causes) consider(cause.time, true);
}

Frame Recording::frame_for(Duration focus) const {
  const bool has_focus = focus > std::max(start_, 0ns);
  const Duration from = has_focus ? focus : start_;
  if (!bus_) return {from, from + kPlainSpan, from};
  Frame frame = subject_ ? frame_of(*subject_, timeline_, *bus_) : Frame{};
  const bool looks_elsewhere =
      has_focus && subject_ && focus != subject_->start && !frame.contains(focus);
  if (!subject_ || looks_elsewhere) frame = frame_from(from, timeline_, *bus_);
  if (frame.from < start_) frame.to += start_ - std::exchange(frame.from, start_);
  return frame;
}

// GTKWave goes to time 0 if its window would reach past the end of the file, as it would for a run
// that ends on its failure. So the file goes on for a while, enough for a window twice as wide.
Duration Recording::end_with_room_for(const Frame& frame) const {
  if (frame.from > start_) return std::max(end_, frame.to + (frame.to - frame.from));
  return subject_ ? std::max(end_, frame.to) : end_;
}

// The first fills the frame, so that all its text shows. Failures close together share a label.
void Recording::label_failures() {
  Label label;
  for (std::size_t i = 0; i < failures_.size(); ++i) {
    const auto& [subject, name, text] = failures_[i];
    const bool joins = i > 0 && subject.start - failures_[i - 1].subject.start < kSameMoment &&
                       label.text.size() < kLongestJoinedText;
    if (joins) {
      label.text += "  |  " + text;
    } else {
      label.start = i == 0 ? std::min(subject.start, frame_.from) : subject.start;
      label.text = filled(kFailureFill, text);
      if (i < kMostFailureMarkers) markers_.push_back({i == 0 ? frame_.cursor : subject.end, name});
    }
    label.end =
        std::max(subject.end,
                 frame_.contains(subject.start) || i == 0 ? frame_.to : subject.start + kPlainSpan);
    timeline_.label(failure_, label);
  }
}

// Each kind of warning that has a part in what the view opens on, in full.
void Recording::label_advice() {
  Notes advice(timeline_, "Trouble", "advice", kWarningFill);
  if (!bus_ || !subject_) return;
  const Duration from = std::min(frame_.from, subject_->start);
  std::set<std::int64_t> told;
  timeline_.for_each(bus_->warnings(), [&](const Label& warning) {
    if (warning.start < from || warning.start > frame_.to || !told.insert(warning.tag).second)
      return;
    advice.add(frame_.from, frame_.to, without_fill(warning.text));
  });
}

void Recording::label_remarks(Notes notes, const std::vector<Remark>& remarks) {
  std::multimap<Duration, Label> labels;
  for (const auto& [time, text] : remarks) {
    labels.emplace(frame_.from, Label{frame_.from, frame_.to, text});
    if (!time || frame_.contains(*time)) continue;
    const Duration end = *time + kPlainSpan;
    labels.emplace(*time,
                   Label{*time, *time < frame_.from ? std::min(end, frame_.from) : end, text});
  }
  for (const auto& [start, label] : labels) notes.add(start, label.end, label.text);
}

// In the overview, nothing that lasts only a transfer is wide enough for its text.
void Recording::label_summary(const Ending& ending) {
  if (!is_long()) return;
  if (!failures_.empty()) {
    const Failed& first = failures_.front();
    Notes(timeline_, "Summary", "first_failure", kFailureFill)
        .add(start_, end_, fmt::format("at {}: {}", to_string(first.subject.end), first.text));
  }
  Notes warnings(timeline_, "Summary", "all_warnings", kWarningFill);
  for (const PackWarning& warning : ending.pack_warnings)
    warnings.add(start_, end_, to_string(warning));
  for (const Warning& warning : ending.warnings) warnings.add(start_, end_, to_string(warning));
}

void Recording::write_view(const std::filesystem::path& path, Duration focus,
                           const std::vector<Marker>& markers) const {
  View view{frame_for(focus), markers_, chip_names_};
  view.markers.insert(view.markers.end(), markers.begin(), markers.end());
  View detail = view;
  const bool hides_a_name =
      std::chrono::abs(end_ - view.frame.cursor) < (view.frame.to - view.frame.from) / 30;
  if (is_drawn_on_ && !hides_a_name) detail.markers.push_back({end_, "end"});
  write_detail_view(path, timeline_, detail);

  if (!is_long() || !is_regular_file(path)) return;
  view.frame = {start_, end_ + (end_ - start_) / 50, subject_ ? frame_.cursor : end_,
                view.frame.chip};
  write_overview(overview_of(path), timeline_, view);
}

}  // namespace bqemu::wave
