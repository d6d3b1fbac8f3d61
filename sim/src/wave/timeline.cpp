#include "wave/timeline.hpp"

#include <algorithm>
#include <queue>
#include <utility>

#include "monitor/decode/caption.hpp"

namespace bqemu::wave {
namespace {

const std::filesystem::path& checked(const std::filesystem::path& path) {
  check_wave_name(path);
  return path;
}

// The spool holds steps, which may wrap.
std::int64_t step_between(std::int64_t from, std::int64_t to) {
  return static_cast<std::int64_t>(static_cast<std::uint64_t>(to) -
                                   static_cast<std::uint64_t>(from));
}

// A viewer would join two labels in a row that had one number.
std::int64_t number_of_label(std::string_view text, std::int64_t previous) {
  const std::int64_t number = monitor::caption_number(std::string(text));
  return number == previous ? number ^ 1 : number;
}

}  // namespace

// Steps through a track's changes, from its starting value.
class Timeline::Cursor {
 public:
  Cursor(const Timeline& timeline, TrackId id)
      : value(timeline.tracks_[id].signal.value),
        reader_(timeline.spool_, id),
        ends_at_(timeline.tails_[id].ends_at),
        has_text_(static_cast<bool>(timeline.tracks_[id].signal.probe.words)) {
    if (has_text_) reader_.text(text);
    find_next(Duration{0});
  }

  void step() {
    const Duration time = next.value_or(Duration{0});
    if (reader_.at_end()) {
      value = 0;
      text.clear();
    } else {
      value = step_between(reader_.number(), value);
      if (has_text_) reader_.text(text);
    }
    find_next(time);
  }

  std::int64_t value;
  std::string text;
  std::optional<Duration> next;  // the time of the next change

 private:
  void find_next(Duration time) {
    next = reader_.at_end() ? std::exchange(ends_at_, std::nullopt)
                            : time + Duration{reader_.number()};
  }

  Spool::Reader reader_;
  std::optional<Duration> ends_at_;
  bool has_text_;
};

Timeline::Timeline(std::filesystem::path path)
    : path_(std::move(path)), claim_(std::in_place, checked(path_)), spool_(path_) {}

TrackId Timeline::add(Signal signal, bool is_optional) {
  const TrackId id = tracks_.size();
  const std::int64_t value = signal.value;
  spool_.add_stream();
  if (signal.probe.words) spool_.put(id, signal.probe.words(value));
  tracks_.push_back({.signal = std::move(signal), .is_optional = is_optional});
  tails_.push_back({.value = value});
  return id;
}

TrackId Timeline::add_labels(std::string scope, std::string group, std::string name,
                             bool is_optional) {
  const auto gap = [](std::int64_t /*tag*/) { return std::string(); };
  const TrackId id =
      add({std::move(scope), {std::move(group), std::move(name), 32, {}, gap}}, is_optional);
  tracks_[id].is_labels = true;
  return id;
}

void Timeline::set(TrackId id, Duration time, std::int64_t value) {
  if (value == tails_[id].value) return;
  const Probe& probe = tracks_[id].signal.probe;
  if (!probe.words) return append(id, time, value, {});
  append(id, time, value, probe.words(value));
}

void Timeline::pulse(TrackId id, Duration start, Duration end) {
  end_before(id, start);
  set(id, start, 1);
  Tail& tail = tails_[id];
  tail.ends_at = std::max({end, tail.ends_at.value_or(end), tail.time.value_or(end)});
}

void Timeline::label(TrackId id, const Label& label, Duration bridge) {
  end_before(id, label.start - bridge);
  append(id, label.start, label.tag, label.text);
  tails_[id].ends_at = std::max(label.end, tails_[id].time.value_or(label.end));
}

void Timeline::end_before(TrackId id, Duration time) {
  std::optional<Duration>& end = tails_[id].ends_at;
  if (!end || *end >= time) return;
  append(id, *end, 0, "");
  end.reset();
}

void Timeline::append(TrackId id, Duration time, std::int64_t value, std::string_view text) {
  Track& track = tracks_[id];
  Tail& tail = tails_[id];
  time = std::max(time, tail.time.value_or(time));
  spool_.put(id, (time - tail.time.value_or(Duration{0})).count());
  spool_.put(id, step_between(value, tail.value));
  if (track.signal.probe.words) spool_.put(id, text);
  tail.time = time;
  tail.value = value;
  track.changed = true;
}

void Timeline::for_each(TrackId id, const std::function<void(const Label&)>& visit) const {
  for (Cursor cursor(*this, id); cursor.next;) {
    const Duration start = *cursor.next;
    cursor.step();
    if (cursor.value != 0)
      visit({start, cursor.next.value_or(Duration::max()), cursor.text, cursor.value});
  }
}

// A file wants the signals of one scope together.
void Timeline::declare_signals() {
  std::vector<std::string_view> scopes;
  for (const Track& track : tracks_) {
    if (std::ranges::count(scopes, track.signal.scope) == 0)
      scopes.emplace_back(track.signal.scope);
  }
  for (const std::string_view scope : scopes) {
    for (TrackId id = 0; id < tracks_.size(); ++id) {
      if (tracks_[id].signal.scope != scope || !tracks_[id].is_in_file()) continue;
      written_.push_back(id);
      Probe& probe = signals_.emplace_back(tracks_[id].signal).probe;
      if (probe.words) probe.words = [this](std::int64_t /*value*/) { return std::string(text_); };
    }
  }
}

void Timeline::write(Duration start, Duration end) {
  shift_ = std::max(-start, Duration{0});
  declare_signals();
  std::vector<Cursor> cursors;
  cursors.reserve(written_.size());
  using Due = std::pair<Duration, std::size_t>;
  std::priority_queue<Due, std::vector<Due>, std::greater<>> due;
  for (const TrackId id : written_) {
    due.emplace(start, cursors.size());
    cursors.emplace_back(*this, id);
  }

  file_ = open_wave(path_, signals_);
  const bool numbers_labels = file_->stores_reals();
  Duration now = start;
  file_->advance(now + shift_);
  while (!due.empty()) {
    const auto [time, index] = due.top();
    due.pop();
    Cursor& cursor = cursors[index];
    while (cursor.next && *cursor.next <= time) cursor.step();
    Track& track = tracks_[written_[index]];
    track.least = time == start ? cursor.value : std::min(track.least, cursor.value);
    track.most = time == start ? cursor.value : std::max(track.most, cursor.value);
    const bool is_labels = track.is_labels;
    if (is_labels && cursor.value == 0 && time == end && time > start)
      continue;  // the last label stays
    if (cursor.next && *cursor.next <= end) due.emplace(*cursor.next, index);

    if (time > now) file_->advance((now = time) + shift_);
    text_ = is_labels && cursor.value == 0 ? kGapText : std::string_view(cursor.text);
    std::int64_t& value = signals_[index].value;
    value = is_labels && numbers_labels ? number_of_label(text_, value) : cursor.value;
    file_->record(index);
  }
  if (end > now) file_->advance(end + shift_);
  file_->close();
  claim_.reset();
}

std::map<std::int64_t, std::string> Timeline::words_of(TrackId id) const {
  return file_->words_of(
      static_cast<std::size_t>(std::ranges::find(written_, id) - written_.begin()));
}

}  // namespace bqemu::wave
