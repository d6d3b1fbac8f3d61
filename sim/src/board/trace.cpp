#include <fmt/format.h>

#include <algorithm>

#include "board/gap_trimmer.hpp"
#include "board/protocol.hpp"
#include "bqemu/board_trace.hpp"
#include "bqemu/error.hpp"
#include "bqemu/output_file.hpp"

namespace bqemu {
namespace {

using namespace std::chrono_literals;
using protocol::TraceEntry;
using protocol::TraceState;

// The board times its own pull in whole microseconds, and sees the wire some clocks late.
constexpr Duration kPullStarts = 300ns, kPullDoubt = 2us;

constexpr Duration kIdlePoll = 20ms;

class TraceReader {
 public:
  TraceReader(Board& board, CheckOptions options)
      : board_(board),
        checker_(std::move(options)),
        trimmer_(board.chip().bus, [this](const Level& level) { pass_on(level); }) {
    take_state(board_.exchange(protocol::kTraceBlock, Board::Block{}));
    if (state_.clock_khz == 0)
      throw BusError(board_.link().name() + ": the trace has no clock rate");
    checker_.set_sample_period(time_of(1));
    cursor_ = state_.kept - state_.in_ring;
  }

  /// Reads up to the newest edge that is known of.
  void read_ring() {
    while (cursor_ != state_.kept) {
      const std::vector<TraceEntry> entries = window();
      if (entries.empty()) skip_overwritten();
      for (const TraceEntry& entry : entries) {
        if (cursor_ != state_.kept) take_entry(entry);
      }
    }
  }

  /// Asks for news. The window tells the board that all before it has been read.
  void poll() {
    window();
    take_state(board_.exchange(protocol::kTraceBlock));
    if (cursor_ != state_.kept) return;
    const Duration now = time_of(clocks_ + state_.now.clocks);
    if (state_.now.after_gap) return note_gap(now);
    trimmer_.catch_up(now);
    if (last_ && last_->high && high_) checker_.catch_up(now);
    board_.link().read(kIdlePoll);
  }

  void sign_off() { window(); }
  bool has_edges() const { return clocks_ > 0; }

  /// Needs nothing more of the board.
  BoardTrace finish() {
    const bool up_to_date = cursor_ == state_.kept;
    const Duration end = time_of(clocks_ + (up_to_date ? state_.now.clocks : 0));
    if (state_.now.after_gap || !up_to_date) note_gap(end);
    trimmer_.finish();
    if (!last_) checker_.take({0s, state_.now.high, false});
    BoardTrace result{checker_.finish({"board trace", "dq", 0s, end, time_of(1)}), passed_,
                      seen_ - passed_};
    if (result.lost_edges > 0) result.check.warnings.push_back(overflow(result.lost_edges));
    return result;
  }

 private:
  // The windows are alike. Taking them in turn tells a late reply from the one that is due.
  std::vector<TraceEntry> window() {
    window_ = (window_ + 1) % protocol::kWindows;
    return protocol::decode_window(
        board_.exchange(protocol::kFirstWindow + window_, protocol::encode_cursor(cursor_)));
  }

  void take_state(const Board::Block& block) {
    const TraceState next = protocol::decode_trace_state(block);
    const bool first = state_.clock_khz == 0;
    if (!first && static_cast<std::int32_t>(next.kept - state_.kept) < 0) {
      throw BusError(board_.link().name() + ": the board has restarted");
    }
    const TraceState before = std::exchange(state_, next);
    seen_ += state_.kept - before.kept;
    seen_ += (state_.dropped - before.dropped) & TraceState::kDroppedMask;
  }

  // The board stops waiting for a PC that is silent for a second. The edges' times go with them.
  void skip_overwritten() {
    take_state(board_.exchange(protocol::kTraceBlock, Board::Block{}));
    if (state_.kept - cursor_ <= state_.in_ring) {
      throw BusError(board_.link().name() + ": the board withholds its trace");
    }
    cursor_ = state_.kept - state_.in_ring;
    clocks_ += state_.clock_khz * 1000;
    note_gap(time_of(clocks_));
    after_skip_ = true;
  }

  void take_entry(const TraceEntry& entry) {
    const bool first = clocks_ == 0;
    const Duration before = time_of(clocks_), time = time_of(clocks_ += entry.clocks);
    // The edge before the oldest one is lost too, unless the ring has never been full.
    if (entry.after_gap || std::exchange(after_skip_, false) || (first && cursor_ != 0)) {
      note_gap(time);
    } else if (first && entry.high) {
      trimmer_.take({0s, false, false});
    } else if (entry.high && entry.pulled_us > 0) {
      add_pull(before, time, std::chrono::microseconds{entry.pulled_us - 1});
    }
    trimmer_.take({time, entry.high, !entry.high && entry.pulled_us > 0});
    high_ = entry.high;
    in_gap_ = false;
    ++cursor_;
  }

  void add_pull(Duration fall, Duration rise, Duration length) {
    trimmer_.take({std::min(fall + kPullStarts, rise), false, true});
    const Duration release = fall + std::max(length, kPullStarts);
    if (release + kPullDoubt < rise) trimmer_.take({release, false, false});
  }

  void note_gap(Duration time) {
    trimmer_.note_gap(time);
    if (passed_ > 0 && !std::exchange(in_gap_, true) && gaps_++ == 0) first_gap_ = time;
  }

  void pass_on(const Level& level) {
    if (!last_ && level.time > 0s) checker_.take(*(last_ = Level{0s, true, false}));
    if (last_ && last_->high != level.high) ++passed_;
    checker_.take(*(last_ = level));
  }

  Warning overflow(std::uint64_t lost) const {
    std::string text = fmt::format("{} of the {} since the board's power-up are not shown", lost,
                                   counted(seen_, "edge"));
    text += gaps_ == 0 ? ", as it keeps only the latest"
                       : fmt::format("; the bus outran the control port, which left {}",
                                     counted(gaps_, "gap"));
    return {.parameter = "overflow", .text = text, .time = first_gap_, .id = "overflow"};
  }

  Duration time_of(std::int64_t clocks) const {
    return Duration{std::llround(static_cast<long double>(clocks) * 1e6L / state_.clock_khz)};
  }

  Board& board_;
  CaptureChecker checker_;
  GapTrimmer trimmer_;
  TraceState state_;
  std::uint32_t cursor_ = 0;  // the number of the next edge to read
  std::int64_t clocks_ = 0;   // until the last edge read
  int window_ = 0;
  bool high_ = true, in_gap_ = false, after_skip_ = false;
  std::optional<Level> last_;  // that the monitor got
  std::uint64_t seen_ = 0, passed_ = 0, gaps_ = 0;
  Duration first_gap_{};
};

}  // namespace

BoardTrace trace(Board& board, CheckOptions options, const std::function<bool()>& follow) {
  std::optional<BoardTrace> result;
  trace(board, std::move(options), follow, result);
  return std::move(result).value_or(BoardTrace{});
}

void trace(Board& board, CheckOptions options, const std::function<bool()>& follow,
           std::optional<BoardTrace>& result) {
  if (!board.status().has_trace) {
    throw InputError(board.link().name() +
                     ": this bitstream keeps no trace; an iCEstick has no room for one, and on "
                     "other boards it needs building again");
  }
  options.type = &board.chip();
  TraceReader reader(board, std::move(options));
  DeferredErrors errors;
  errors.attempt([&] {
    reader.read_ring();
    while (follow && follow()) {
      reader.poll();
      reader.read_ring();
    }
    reader.sign_off();
  });
  if (!errors.any() || reader.has_edges()) errors.attempt([&] { result = reader.finish(); });
  errors.rethrow();
}

}  // namespace bqemu
