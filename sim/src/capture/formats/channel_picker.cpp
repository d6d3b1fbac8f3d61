#include "capture/formats/channel_picker.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "bqemu/error.hpp"
#include "text/text.hpp"

namespace bqemu::capture {
namespace {

constexpr std::size_t kMostChoicesListed = 16;
constexpr double kMostVolts = 1e6;

// An analyser may record one probe both ways.
std::vector<const Channel*> preferring_logic(std::vector<const Channel*> channels) {
  if (!std::ranges::all_of(channels, &Channel::analog)) {
    std::erase_if(channels, [](const Channel* channel) { return channel->analog; });
  }
  return channels;
}

bool are_one_signal(const std::vector<const Channel*>& channels) {
  return !channels.empty() && std::ranges::all_of(channels, [&](const Channel* channel) {
    return channel->signal == channels.front()->signal;
  });
}

}  // namespace

void ChannelPicker::declare(std::vector<Channel> channels) {
  channels_ = std::move(channels);
  if (channels_.empty()) throw InputError("the capture has no one-bit channel");
  std::vector<const Channel*> all;
  for (const Channel& channel : channels_) {
    all.push_back(&channel);
    signals_.resize(std::max(signals_.size(), channel.signal + 1));
    signals_[channel.signal].analog = channel.analog;
  }

  if (const std::string& wanted = source_.channel; !wanted.empty()) {
    std::vector<const Channel*> matches = named(wanted);
    if (matches.empty()) matches = named("Channel " + wanted);  // Saleae's
    if (matches.empty()) matches = named("D" + wanted);         // sigrok's
    if (matches.empty()) {
      throw InputError(fmt::format("there is no channel {}: use {}", quote(wanted), choices(all)));
    }
    matches = preferring_logic(matches);
    if (!are_one_signal(matches)) {
      throw InputError(
          fmt::format("several channels are called {}: use {}", quote(wanted), choices(matches)));
    }
    return choose_by_name(matches);
  }
  std::vector<const Channel*> buses;
  for (const std::string_view name : {"dq", "hdq", "sdq", "owr"}) {
    for (const Channel* channel : named(name)) buses.push_back(channel);
  }
  buses = preferring_logic(buses);
  if (are_one_signal(buses)) choose_by_name(buses);
  if (are_one_signal(all)) choose_by_name(all);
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
    throw InputError(
        fmt::format("time runs backwards, from {} to {}", to_string(now_), to_string(time)));
  }
  if (time > now_) flush();
  if (!start_) start_ = time;
  now_ = time;
  rows_.note(time);
}

void ChannelPicker::set(std::size_t signal, bool high) {
  if (!wants(signal)) return;
  if (!start_) advance(0);
  Signal& state = signals_[signal];
  state.high = high;
  if (!state.first || state.first->time == now_) state.first = {now_, high};
  if (high == state.first->high) return;
  state.changed = true;
  if (chosen_ && signal != chosen_) refuse_two(*chosen_, signal);
  chosen_ = signal;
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
  if (++analog_samples_ > CaptureSource::kMostAnalogSamples) {
    throw InputError(
        fmt::format("a capture has at most {} analog samples: give --channel, or export a part",
                    CaptureSource::kMostAnalogSamples));
  }
  if (tracks_.size() == CaptureSource::kMostAnalogChannels && !tracks_.contains(signal)) {
    throw InputError(fmt::format("with more than {} analog channels, choose the bus with --channel",
                                 CaptureSource::kMostAnalogChannels));
  }
  if (!start_) start_ = time;
  tracks_[signal].add(time, volts);
}

CaptureSummary ChannelPicker::finish() {
  if (!start_) throw InputError("the capture has no samples");
  if (!chosen_) choose_at_end();
  if (const auto track = tracks_.find(*chosen_); track != tracks_.end())
    return finish_analog(track->second);
  signals_[*chosen_].changed = true;  // its first level is due in any case
  flush();
  if (!reported_) throw InputError("channel " + quote(name_of(*chosen_)) + " is never 0 or 1");
  return {.channel = name_of(*chosen_),
          .start = *start_,
          .end = now_,
          .sample_period = sample_period()};
}

void ChannelPicker::choose_at_end() {
  for (const auto& [signal, track] : tracks_) {
    if (!track.find_dwell().swings) continue;
    if (chosen_) refuse_two(*chosen_, signal);
    chosen_ = signal;
  }
  if (chosen_) return;
  std::vector<const Channel*> all;
  for (const Channel& channel : channels_) all.push_back(&channel);
  if (!are_one_signal(preferring_logic(all))) {
    throw InputError(
        "no channel ever changes, so the bus is dead or on none of them: --channel takes " +
        choices(all));
  }
  chosen_ = preferring_logic(all).front()->signal;
}

CaptureSummary ChannelPicker::finish_analog(const AnalogTrack& track) {
  const Duration period = track.spacing().period();
  const AnalogLevels levels = track.digitise(
      track.find_dwell(), [&](const Level& level) { report_(level, period); }, source_.on_volts);
  return {.channel = name_of(*chosen_),
          .start = *start_,
          .end = track.last_time(),
          .sample_period = period,
          .analog = levels};
}

// Rows that are only there for a change say nothing of the rate.
Duration ChannelPicker::sample_period() const {
  return std::max(resolution_, rows_.count() > 2 * changes_ ? rows_.period() : Duration{});
}

void ChannelPicker::refuse_two(std::size_t first, std::size_t second) const {
  throw InputError(fmt::format("both {} and {} change: choose the bus with --channel",
                               quote(name_of(first)), quote(name_of(second))));
}

std::vector<const Channel*> ChannelPicker::named(std::string_view name) const {
  std::vector<const Channel*> matches;
  for (const Channel& channel : channels_) {
    if (same_ignoring_case(channel.name, name) || same_ignoring_case(channel.path, name)) {
      matches.push_back(&channel);
    }
  }
  return matches;
}

void ChannelPicker::choose_by_name(const std::vector<const Channel*>& matches) {
  chosen_ = matches.front()->signal;
  named_ = true;
}

void ChannelPicker::flush() {
  if (!chosen_ || !signals_[*chosen_].first || !signals_[*chosen_].changed) return;
  const auto pass_on = [&](const Level& level) {
    ++changes_;
    report_(level, sample_period());
    reported_ = level.high;
  };
  const Signal& bus = signals_[*chosen_];
  if (!reported_) pass_on(*bus.first);
  if (bus.high != *reported_) pass_on({now_, bus.high});
}

std::string ChannelPicker::name_of(std::size_t signal) const {
  return std::ranges::find(channels_, signal, &Channel::signal)->name;
}

std::string ChannelPicker::choices(const std::vector<const Channel*>& channels) const {
  std::vector<std::string> names;
  for (const Channel* channel : channels) {
    if (names.size() == kMostChoicesListed) {
      names.push_back(fmt::format("one of {} more", channels.size() - names.size()));
      break;
    }
    const bool unique = named(channel->name).size() == 1 || channel->path.empty();
    names.push_back(quote(unique ? channel->name : channel->path));
  }
  return list_choices(names);
}

}  // namespace bqemu::capture
