#include "port/stand_in.hpp"

#include <algorithm>
#include <chrono>
#include <utility>

#include "board/pins.hpp"
#include "bqemu/output_file.hpp"

namespace bqemu {
namespace {

using namespace std::chrono_literals;

constexpr Duration kLongestNap = 100ms;

// A board runs so fast that the rest of a wait takes this many looks at its clock.
constexpr int kLooksLeft = 24;

}  // namespace

// Takes the chip's place on the bench, and passes its inputs on when their time has come.
class StandIn::Inputs final : public Model {
 public:
  Inputs(StandIn& owner, const ChipConfig& chip) : owner_(owner), chip_(chip) {}

  void start(const Bench& bench) {
    bench_ = &bench;
    apply(environment_);
  }

  Response clock(Ticks /*ticks*/, bool /*dq*/) override { return {false, Need::GaugeTick}; }

  void apply(const Environment& environment) override {
    environment_ = environment;
    if (bench_ == nullptr || owner_.board_ == nullptr) return;
    const Voltage full_scale = chip_.type->full_scale;
    BoardSettings wanted{.sense = std::clamp(environment.sense, -full_scale, full_scale),
                         .offset = environment.offset.value_or(chip_.offset),
                         .temperature = environment.temperature,
                         .supply = environment.supply,
                         .pdet = environment.pdet,
                         .disp = environment.disp,
                         .sb = environment.sb,
                         .ts = environment.ts.value_or(owner_.settings_.ts),
                         .vpfc = chip_.vpfc,
                         .prog = chip_.prog};
    if (wanted == owner_.settings_) return;
    owner_.wait_until(bench_->now());
    owner_.give(wanted);
  }

  void set_sb(Voltage sb) override {
    Environment changed = environment_;
    changed.sb = sb;
    apply(changed);
  }

  bool pin(std::string_view name) const override {
    const BoardStatus status = owner_.board_->status();
    const std::optional<bool> high = board_pin(name, status.stat_high, status.leds_lit);
    return high ? *high : Model::pin(name);
  }

 private:
  StandIn& owner_;
  ChipConfig chip_;
  Environment environment_;
  const Bench* bench_ = nullptr;
};

StandIn::StandIn(Host& host, Board* board, Heed heed)
    : host_(host), board_(board), heed_(std::move(heed)) {}

void StandIn::run(const Script& script, const std::function<void(const Reading&)>& report,
                  ScriptResult& result) {
  const ChipConfig chip = script.chips().front();
  auto model = std::make_unique<Inputs>(*this, chip);
  Inputs& inputs = *model;
  Bench bench(std::move(model), chip, {});

  if (board_ != nullptr) settings_ = board_->settings();
  has_gauge_time_ = board_ != nullptr && board_->status().gauge_time;
  const BoardSettings before = settings_;
  longest_overrun_ = {};
  DeferredErrors errors;
  errors.attempt([&] {
    inputs.start(bench);
    origin_.reset();
    now();
    script.run(
        host_, bench,
        [&] {
          wait_until(bench.now());
          bench.wait_until(std::max(bench.now(), now()));
        },
        report, result);
    now();
  });
  if (board_ != nullptr) errors.attempt([&] { board_->set(before); });
  errors.rethrow();
}

Duration StandIn::now() {
  heed_(elapsed_);
  const Duration clock = has_gauge_time_ ? *board_->status().gauge_time
                                         : std::chrono::steady_clock::now().time_since_epoch();
  if (!origin_) origin_ = clock;
  elapsed_ = clock - *origin_;
  return elapsed_;
}

void StandIn::wait_until(Duration time) {
  if (has_gauge_time_) return hurry_until(time);
  for (Duration left = time - now(); left > 0s; left = time - now()) {
    host_.pause(std::min(left, kLongestNap));
  }
}

// The speed falls as the end nears, so that the wait ends at true speed and on time.
void StandIn::hurry_until(Duration time) {
  Duration seen = now(), look = kGaugeTick;  // the longest, in the board's own time
  BoardSettings settings = settings_;
  while (seen < time) {
    const int was = settings.speed;
    settings.speed = static_cast<int>(
        std::clamp<std::int64_t>((time - seen) / (kLooksLeft * look), 1, BoardSettings::kFastest));
    give(settings);
    const Duration before = std::exchange(seen, now());
    look = std::max(look, (seen - before) / std::max(was, settings.speed));
  }
  const bool was_fast = std::exchange(settings.speed, 1) > 1;
  give(settings);
  if (was_fast) longest_overrun_ = std::max(longest_overrun_, now() - time);
}

void StandIn::give(const BoardSettings& settings) {
  if (settings == settings_) return;
  board_->set(settings);
  settings_ = settings;
}

}  // namespace bqemu
