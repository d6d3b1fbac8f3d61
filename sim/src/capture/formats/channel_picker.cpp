#include "capture/formats/channel_picker.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "text/cells.hpp"
#include "text/text.hpp"

namespace bqemu::capture {
namespace {

constexpr std::size_t kMostChoicesListed = 16;
constexpr double kMostVolts = 1e6;

// The one signal that they all name. An analyser may record a probe as both logic and volts.
std::optional<std::size_t> only_signal(std::vector<Channel> channels) {
  if (!std::ranges::all_of(channels, &Channel::analog))
    std::erase_if(channels, std::mem_fn(&Channel::analog));
  const auto differs = [&](const Channel& one) { return one.signal != channels[0].signal; };
  if (channels.empty() || std::ranges::any_of(channels, differs)) return std::nullopt;
  return channels[0].signal;
}

}  // namespace

void ChannelPicker::declare(std::vector<Channel> channels) {
  channels_ = std::move(channels);
  if (channels_.empty()) throw InputError("the capture has no one-bit channel");
  for (const Channel& channel : channels_) {
    signals_.resize(std::max(signals_.size(), channel.signal + 1));
    signals_[channel.signal].analog = channel.analog;
  }
  std::vector<Channel> matches = channels_;
  if (wanted().empty()) {
    const auto is_other = [&](const Channel& one) { return one.signal != channels_[0].signal; };
    const auto is_no_bus = [](const Channel& one) {
      return !is_listed(lower(one.name), "dq hdq sdq owr");
    };
    if (std::ranges::any_of(channels_, is_other)) std::erase_if(matches, is_no_bus);
  } else {
    matches = named(wanted());
    if (matches.empty()) matches = named("Channel " + wanted());  // Saleae's
    if (matches.empty()) matches = named("D" + wanted());         // sigrok's
  }
  chosen_ = only_signal(matches);
  if (!chosen_ && !wanted().empty()) {
    throw InputError(fmt::format(
        "{} {}: use {}", matches.empty() ? "there is no channel" : "several channels are called",
        quote(wanted()), choices(matches.empty() ? channels_ : matches)));
  }
  named_ = chosen_.has_value();
}

void ChannelPicker::set_resolution(long double nanoseconds) {
  resolution_ = Duration{std::llround(std::min(nanoseconds, 1e9L))};
}

void ChannelPicker::advance(long double nanoseconds) {
  if (!(std::abs(nanoseconds) <= static_cast<long double>(kLongestRun.count()))) {
    throw InputError("a time in a capture is at most " + to_string(kLongestRun));
  }
  const Duration time{std::llround(nanoseconds)};
  if (start_ && time < now_) {
    throw InputError("time runs backwards, from " + to_string(now_) + " to " + to_string(time));
  }
  if (time > now_) flush();
  if (!start_) start_ = time;
  now_ = time;
  rows_.note(time);
}

void ChannelPicker::set(std::size_t signal, bool high) {
  if (!wants(signal) || !recording_) return;
  if (!start_) advance(0);
  Signal& state = signals_[signal];
  state.high = high;
  state.unknown = false;
  if (!state.first || state.first->time == now_) state.first = {now_, high};
  if (high == state.first->high) return;
  state.changed = true;
  choose(signal);
}

// Every simulation starts with unknowns, so only those after a known level count.
void ChannelPicker::set_unknown(std::size_t signal) {
  Signal& state = signals_[signal];
  if (recording_ && signal == chosen_ && state.first && state.first->time < now_)
    state.unknown = state.changed = true;
}

void ChannelPicker::set_recording(bool recording) {
  if (std::exchange(recording_, recording) == recording) return;
  flush();
  in_cut_pulse_ = true;
  if (!held_ || held_->high || changes_ == 1) return;
  held_.reset();
  passed_on_ = {now_, true};
}

bool ChannelPicker::turn_analog(std::size_t signal, double volts_of_one) {
  Signal& state = signals_[signal];
  if (state.changed) return false;
  state.analog = true;
  if (const std::optional<Level> first = std::exchange(state.first, std::nullopt)) {
    const auto rows_before =
        std::max<std::int64_t>(1, static_cast<std::int64_t>(rows_.count()) - 1);
    const Duration step = std::max(Duration{1}, (now_ - first->time) / rows_before);
    const double volts = first->high ? volts_of_one : 0;
    for (Duration time = first->time; time + step / 2 < now_; time += step)
      set_volts(signal, time, volts);
  }
  return true;
}

void ChannelPicker::set_volts(std::size_t signal, Duration time, double volts) {
  if (chosen_ && signal != chosen_) return;
  if (!(std::abs(volts) <= kMostVolts)) {
    throw InputError(
        fmt::format("channel {} has {:g}, which is no voltage", quote(name_of(signal)), volts));
  }
  check_limit(++analog_samples_, CaptureSource::kMostAnalogSamples,
              "a capture has at most {} analog samples: give --channel, or export a part");
  if (!start_) start_ = time;
  tracks_[signal].add(time, volts);
  check_limit(tracks_.size(), CaptureSource::kMostAnalogChannels,
              "with more than {} analog channels, choose the bus with --channel");
}

CaptureSummary ChannelPicker::finish() {
  if (!start_) throw InputError("the capture has no samples");
  if (!chosen_) choose_at_end();
  const std::string name = name_of(*chosen_);
  if (tracks_.contains(*chosen_)) {
    const AnalogTrack& track = tracks_.at(*chosen_);
    const Duration period = track.spacing().period();
    const AnalogLevels levels = track.digitise(
        track.find_dwell(), [&](const Level& level) { report_(level, period); }, source_.on_volts);
    return {"", name, *start_, track.last_time(), period, levels};
  }
  signals_[*chosen_].changed = true;  // its first level is due in any case
  flush();
  if (!passed_on_) throw InputError("channel " + quote(name) + " is never 0 or 1");
  if (held_) report_(*held_, sample_period());
  return {"", name, *start_, now_, sample_period()};
}

void ChannelPicker::choose_at_end() {
  for (const auto& [signal, track] : tracks_) {
    if (track.find_dwell().swings) choose(signal);
  }
  if (chosen_) return;
  std::vector<Channel> used = channels_;
  std::erase_if(used, [&](const Channel& one) {
    return !signals_[one.signal].first && !tracks_.contains(one.signal);
  });
  if ((chosen_ = only_signal(used))) return;
  throw InputError(
      "no channel ever changes, so the bus is dead or on none of them: --channel takes " +
      choices(channels_));
}

// Rows that are only there for a change say nothing of the rate.
Duration ChannelPicker::sample_period() const {
  return std::max(resolution_, rows_.count() > 2 * changes_ ? rows_.period() : Duration{});
}

void ChannelPicker::choose(std::size_t signal) {
  if (const auto before = std::exchange(chosen_, signal); before && before != signal) {
    throw InputError(fmt::format("both {} and {} change: choose the bus with --channel",
                                 quote(name_of(*before)), quote(name_of(signal))));
  }
}

// Those that have this name or path.
std::vector<Channel> ChannelPicker::named(std::string_view name) const {
  std::vector<Channel> matches;
  std::ranges::copy_if(channels_, std::back_inserter(matches), [&](const Channel& one) {
    return same_ignoring_case(one.name, name) || same_ignoring_case(one.path, name);
  });
  return matches;
}

void ChannelPicker::flush() {
  if (!chosen_ || !signals_[*chosen_].first || !signals_[*chosen_].changed) return;
  const auto pass_on = [&](const Level& level) {
    ++changes_;
    if (held_) report_(*held_, sample_period());
    passed_on_ = held_ = level;
  };
  const Signal& bus = signals_[*chosen_];
  if (!passed_on_) pass_on(*bus.first);
  in_cut_pulse_ = in_cut_pulse_ && !bus.high;
  if (!in_cut_pulse_ && (bus.high != passed_on_->high || bus.unknown != passed_on_->unknown)) {
    pass_on({.time = now_, .high = bus.high, .unknown = bus.unknown});
  }
}

std::string ChannelPicker::name_of(std::size_t signal) const {
  return std::ranges::find(channels_, signal, &Channel::signal)->name;
}

std::string ChannelPicker::choices(const std::vector<Channel>& channels) const {
  std::vector<std::string> names;
  for (const Channel& one :
       std::span(channels).first(std::min(channels.size(), kMostChoicesListed))) {
    names.push_back(quote(one.path.empty() || named(one.name).size() == 1 ? one.name : one.path));
  }
  if (const std::size_t more = channels.size() - names.size(); more > 0)
    names.push_back(fmt::format("one of {} more", more));
  return list_choices(names);
}

}  // namespace bqemu::capture
