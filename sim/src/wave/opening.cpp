#include "wave/opening.hpp"

#include <algorithm>
#include <deque>

namespace bqemu::wave {
namespace {

using namespace std::chrono_literals;

// The three HDQ reads of a counter fit in. Of a statement that takes longer, its last transfers
// show.
constexpr Duration kSeveralTransfers = 13ms;

// A read of a chip's whole memory fits in. A transfer that takes longer is mostly a pause.
constexpr Duration kLongestTransfer = 250ms;

// A failure off the bus is shown with the transfer that ended this shortly before it.
constexpr Duration kJustBefore = 2ms;

std::size_t chip_of(const Label& transfer) {
  return static_cast<std::size_t>(transfer.tag - 1);
}

// The last ones of those that have a part in [start, end).
std::deque<Label> transfers_during(Duration start, Duration end, const Timeline& timeline,
                                   const BusTracks& bus) {
  std::deque<Label> found;
  timeline.for_each(bus.transfers(), [&](const Label& transfer) {
    if (transfer.end <= start || transfer.start >= end) return;
    found.push_back(transfer);
    while (found.size() > 1 && transfer.end - found.front().start > kSeveralTransfers)
      found.pop_front();
  });
  return found;
}

// The middle of the first wrong byte, or else of the chip's first data, or else the end.
Duration place_of_result(Duration start, Duration end, const Timeline& timeline,
                         const BusTracks& bus) {
  Label best{end, end, "", BusTracks::kPlainByte};
  timeline.for_each(bus.bytes(), [&](const Label& byte) {
    if (byte.start >= start && byte.start < end && byte.tag > best.tag) best = byte;
  });
  return std::min(best.start + (best.end - best.start) / 2, end);
}

Frame off_the_bus(const Subject& subject, const Timeline& timeline, const BusTracks& bus) {
  const Duration time = subject.end;
  const std::deque<Label> before = transfers_during(time - kJustBefore, time, timeline, bus);
  const bool shows_transfer = !before.empty() && time - before.back().start <= kLongestTransfer;
  const Duration from = shows_transfer ? before.back().start : time - kPlainSpan;
  return {from, time + (time - from) / 4, time, subject.chip, false, shows_transfer};
}

// With a margin, so that the first and the last edge show.
Frame around(const Label& first, const Label& last, Duration cursor) {
  Duration from = first.start, to = last.end;
  if (to - from > kLongestTransfer) {
    from = std::max(from, cursor - kSeveralTransfers / 2);
    to = from + kSeveralTransfers;
  }
  from = std::min(from, cursor);
  to = std::max(to, cursor);
  const Duration margin = std::max<Duration>((to - from) / 50, 20us);
  return {from - margin, to + margin, cursor, chip_of(last)};
}

}  // namespace

Frame frame_of(const Subject& subject, const Timeline& timeline, const BusTracks& bus) {
  if (!subject.is_on_bus) return off_the_bus(subject, timeline, bus);
  const bool is_moment = subject.start == subject.end;
  std::deque<Label> transfers =
      transfers_during(subject.start, subject.end + (is_moment ? 1ns : 0ns), timeline, bus);
  if (transfers.empty()) {  // the high time after a transfer is part of it
    transfers = transfers_during(subject.start - kJustBefore, subject.start, timeline, bus);
  }
  if (transfers.empty()) {
    return {subject.end - kPlainSpan / 2, subject.end + kPlainSpan / 2, subject.end, subject.chip};
  }
  const Duration last_part = std::max(subject.start, transfers.back().start);
  const Duration cursor =
      is_moment ? subject.start : place_of_result(last_part, subject.end, timeline, bus);
  return around(transfers.front(), transfers.back(), cursor);
}

Frame frame_from(Duration time, const Timeline& timeline, const BusTracks& bus) {
  std::optional<Label> first;
  timeline.for_each(bus.transfers(), [&](const Label& transfer) {
    if (!first && transfer.end > time) first = transfer;
  });
  if (!first) return {time, time + kPlainSpan, time};
  return around(*first, *first, std::max(time, first->start));
}

}  // namespace bqemu::wave
