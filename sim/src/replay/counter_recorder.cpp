#include <fmt/format.h>

#include "replay/recorder.hpp"

namespace bqemu {
namespace {

constexpr int kChargeColour = 0, kDischargeColour = 1;

// Follows a 16-bit counter through its wraps.
class Total {
 public:
  double update(std::int64_t reading) {
    counts_ += static_cast<std::uint16_t>(reading - counts_);
    return static_cast<double>(counts_);
  }

 private:
  std::int64_t counts_ = 0;
};

class CounterRecorder final : public Recorder {
 public:
  explicit CounterRecorder(Resistance rsense)
      : mah_per_count_(CounterDriver::kVoltHoursPerCount / rsense.ohms * 1e3) {}

  void read(Driver& driver, Poll& poll) override {
    for (const char* name : {"DCR", "CCR", "SCR", "DTC", "CTC", "MODE", "TEMP"}) {
      poll.registers.emplace_back(name, driver.read(name));
    }
    const auto reading = [&](const char* name) { return std::llround(poll.value(name)); };
    poll.figures = {{"charge_mah", charge_.update(reading("CCR")) * mah_per_count_},
                    {"discharge_mah", discharge_.update(reading("DCR")) * mah_per_count_}};
  }

  std::vector<Panel> panels(const std::vector<Poll>& polls) const override {
    Panel counted{"Counted charge (mAh)", {}};
    Panel error{
        fmt::format("Counted less the log's integral (mAh; one count is {:.3g})", mah_per_count_),
        {}};
    const auto add = [&](const char* name, const char* figure, double Poll::* logged, int colour) {
      counted.series.push_back(
          series_of(name, colour, polls, [&](const Poll& poll) { return poll.value(figure); }));
      counted.series.push_back(
          series_of("log", colour, polls, [&](const Poll& poll) { return poll.*logged; }));
      counted.series.back().dashed = true;
      error.series.push_back(series_of(name, colour, polls, [&](const Poll& poll) {
        return poll.value(figure) - poll.*logged;
      }));
    };
    add("in (CCR)", "charge_mah", &Poll::log_mah_in, kChargeColour);
    add("out (DCR)", "discharge_mah", &Poll::log_mah_out, kDischargeColour);
    return {counted, error};
  }

 private:
  double mah_per_count_;
  Total charge_, discharge_;
};

}  // namespace

std::unique_ptr<Recorder> make_counter_recorder(Resistance rsense) {
  return std::make_unique<CounterRecorder>(rsense);
}

}  // namespace bqemu
