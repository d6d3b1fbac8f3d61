#include "capture/channel_picker.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "bqemu/error.hpp"
#include "support/text.hpp"

namespace bqemu::capture {
namespace {

constexpr std::size_t kMostChoicesListed = 16;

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
  }

  if (!wanted_.empty()) {
    std::vector<const Channel*> matches = named(wanted_);
    if (matches.empty()) matches = named("Channel " + wanted_);  // Saleae's
    if (matches.empty()) matches = named("D" + wanted_);         // sigrok's
    if (matches.empty()) {
      throw InputError(fmt::format("there is no channel {}: use {}", quote(wanted_), choices(all)));
    }
    if (!are_one_signal(matches)) {
      throw InputError(
          fmt::format("several channels are called {}: use {}", quote(wanted_), choices(matches)));
    }
    return choose_by_name(matches);
  }
  std::vector<const Channel*> buses;
  for (const std::string_view name : {"dq", "hdq", "sdq", "owr"}) {
    for (const Channel* channel : named(name)) buses.push_back(channel);
  }
  if (are_one_signal(buses)) choose_by_name(buses);
  if (are_one_signal(all)) choose_by_name(all);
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
}

void ChannelPicker::set(std::size_t signal, bool high) {
  if (!wants(signal)) return;
  if (!start_) advance(0);
  Signal& state = signals_[signal];
  state.high = high;
  if (!state.first || state.first->time == now_) state.first = {now_, high};
  if (high == state.first->high || signal == chosen_) return;
  if (chosen_) {
    throw InputError(fmt::format("both {} and {} change: choose the bus with --channel",
                                 quote(name_of(*chosen_)), quote(name_of(signal))));
  }
  chosen_ = signal;
}

CaptureSummary ChannelPicker::finish() {
  if (!start_) throw InputError("the capture has no samples");
  if (!chosen_) throw InputError("no channel ever changes");
  flush();
  if (!reported_) throw InputError("channel " + quote(name_of(*chosen_)) + " is never 0 or 1");
  return {.channel = name_of(*chosen_), .start = *start_, .end = now_};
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
  if (!chosen_ || !signals_[*chosen_].first) return;
  const auto pass_on = [&](const Level& level) {
    if (report_) report_(level);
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
