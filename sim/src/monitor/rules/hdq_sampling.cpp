// Finds the answers on an HDQ wire, and has each one judged.

#include <optional>
#include <set>
#include <utility>

#include "monitor/decode/pulse.hpp"
#include "monitor/rules/hdq_answer.hpp"

namespace bqemu::monitor {
namespace {

using namespace std::chrono_literals;

// After this long without a pulse, no more of the answer will come.
constexpr Duration kAnswerIsOver = 1ms;

class HdqSampling final : public DriverRule {
 public:
  HdqSampling(const ChipType& type, Advise advise) : type_(type), advise_(std::move(advise)) {}

  void wire_changed(Duration time, const WireState& wire) override {
    const WireState was = std::exchange(wire_, wire);
    const bool pulls = wire.host == HostDrive::Low, pulled = was.host == HostDrive::Low;
    if (pulls && !pulled) {
      conclude(true);
      host_fall_ = time;
    } else if (pulled && !pulls) {
      take_host_pulse(time - host_fall_);
    } else if (answer_ && was.high && !wire.high) {
      chip_fall_ = time;
      if (wire.chip_low) return;
      conclude(false);
      forget();  // noise, which misleads the best of hosts
    } else if (answer_ && !was.high && wire.high && chip_fall_ > answer_->asked &&
               answer_->bits.size() < HdqAnswer::kBits) {
      answer_->bits.push_back({chip_fall_, time});
    }
  }

  void sampled(Duration time, bool high) override {
    if (is_over(time)) conclude(true);
    if (!answer_) return;
    answer_->samples.add_sample(time, high);
    answer_->samples_known = true;
  }

  void watched(const EdgeWait& wait) override {
    if (is_over(wait.from)) conclude(true);
    if (answer_) answer_->samples.add_wait(wait);
  }

  void expect_samples() override { expects_samples_ = true; }

  void catch_up(Duration now) override { conclude(is_over(now)); }

  std::vector<Advice> outstanding() const override { return untold(true); }

  void forget() override {
    answer_.reset();
    told_.clear();
  }

 private:
  bool is_over(Duration time) const {
    return answer_ && time > answer_->last_fall() + kAnswerIsOver;
  }

  // A command whose last bit is 0 is a read; after a 1 come eight bits of data.
  void take_host_pulse(Duration low) {
    host_bits_ = low >= shortest_reset(Bus::Hdq) ? 0 : (host_bits_ + 1) % 16;
    if (host_bits_ != 8 || low < shortest_zero(Bus::Hdq)) return;
    host_bits_ = 0;
    answer_ = HdqAnswer{.asked = host_fall_, .samples_known = expects_samples_};
  }

  std::vector<Advice> untold(bool over) const {
    if (!answer_) return {};
    std::vector<Advice> all = judge(*answer_, type_.hdq, over);
    std::erase_if(all, [&](const Advice& advice) { return told_.contains(advice.kind.id); });
    return all;
  }

  void conclude(bool over) {
    for (const Advice& advice : untold(over)) {
      told_.insert(advice.kind.id);
      advise_(advice);
    }
    if (over) forget();
  }

  const ChipType& type_;
  Advise advise_;
  WireState wire_;
  Duration host_fall_{}, chip_fall_{};
  unsigned host_bits_ = 0;
  bool expects_samples_ = false;
  std::optional<HdqAnswer> answer_;
  std::set<std::string_view> told_;  // the ids of the advice on that answer so far
};

}  // namespace

std::unique_ptr<DriverRule> make_hdq_sampling_rule(const ChipType& type, Advise advise) {
  return std::make_unique<HdqSampling>(type, std::move(advise));
}

}  // namespace bqemu::monitor
