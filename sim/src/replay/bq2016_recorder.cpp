#include <array>

#include "bqemu/bq2016.hpp"
#include "replay/recorder.hpp"

namespace bqemu {
namespace {

struct FlagBit {
  const char* name;
  const char* in;
  int bit;
};

constexpr std::array<FlagBit, 9> kFlags{{{"CHGS", "FLAGS1", 7},
                                         {"VQ", "FLAGS3", 3},
                                         {"VDQ", "FLAGS1", 3},
                                         {"EDV", "FLAGS1", 1},
                                         {"OVLD", "FLAGS2", 0},
                                         {"MCV", "FLAGS1", 5},
                                         {"CI", "FLAGS1", 4},
                                         {"BRP", "FLAGS1", 6},
                                         {"OCE", "FLAGS1", 0}}};

class Bq2016Recorder final : public Recorder {
 public:
  explicit Bq2016Recorder(Resistance rsense) : rsense_(rsense) {}

  void read(Driver& driver, Poll& poll) override {
    if (!mah_per_step_) {
      mah_per_step_ = dynamic_cast<Bq2016&>(driver).volt_hours_per_step() / rsense_.ohms * 1e3;
    }
    for (const char* name : {"NAC", "LMD", "DCR", "PFC", "CPI", "FULCNT", "FLAGS1", "FLAGS2",
                             "FLAGS3", "TEMP", "VSB", "VSR"}) {
      poll.registers.emplace_back(name, driver.read(name));
    }
    poll.figures = {{"nac_mah", poll.value("NAC") * *mah_per_step_},
                    {"lmd_mah", poll.value("LMD") * *mah_per_step_},
                    {"dcr_mah", poll.value("DCR") * *mah_per_step_}};
  }

  std::vector<Panel> panels(const std::vector<Poll>& polls) const override {
    const auto line = [&](const char* name, const char* value, int colour, bool dashed = false) {
      Series series =
          series_of(name, colour, polls, [&](const Poll& poll) { return poll.value(value); });
      series.dashed = dashed;
      return series;
    };
    Panel flags{.title = "Flags", .series = {}, .lanes = true};
    for (const FlagBit& flag : kFlags) {
      flags.series.push_back(series_of(flag.name, 0, polls, [&](const Poll& poll) {
        return static_cast<double>(std::llround(poll.value(flag.in)) >> flag.bit & 1);
      }));
    }
    return {
        {"Voltage at SB (mV; EDV is 450)", {line("", "VSB", 3)}},
        {"Capacity (mAh)",
         {line("DCR", "dcr_mah", 4), line("NAC", "nac_mah", 0), line("LMD", "lmd_mah", 1, true)}},
        flags};
  }

 private:
  Resistance rsense_;
  std::optional<double> mah_per_step_;
};

}  // namespace

std::unique_ptr<Recorder> make_bq2016_recorder(Resistance rsense) {
  return std::make_unique<Bq2016Recorder>(rsense);
}

}  // namespace bqemu
