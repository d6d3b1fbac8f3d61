#include "monitor_generator.hpp"

namespace bqemu::reference {
namespace {

class Bq2019Generator : public MonitorGenerator {
 public:
  explicit Bq2019Generator(std::uint64_t seed) : MonitorGenerator(seed) {}

 private:
  static constexpr std::uint8_t kFcmd = 0x62, kClr = 0x63, kMode = 0x64, kCal = 0x77;

  void add_chips() override { add_chip(bq2019_type(), 5000); }

  void add_survey() override {
    read(0x63, 0x6E);
    read(0x75, 0x77);
  }

  void add_episode() override {
    switch (between(0, 19)) {
      case 0:
      case 1:
      case 2: return add_current();
      case 3: return percent(30) ? add_offset() : add_survey();
      case 4: return add(HdqWrite{kClr, clr_value()});
      case 5: return add_mode();
      case 6:
      case 7: return add_program();
      case 8: return add_page_command();
      case 9: return percent(20) ? add_time_out() : add_calibration();
      case 10: return add_sleep();
      case 11: return add_compensation();
      case 12:
      case 13:
      case 14: {
        const auto address = percent(50) ? byte(0, 0x7F) : byte(0x60, 0x77);
        add_hdq_fragment(address, byte());
        return add(HdqRead{address});
      }
      case 15:
      case 16:
      case 17: {
        const auto address = byte(0, 0x7F);
        add(HdqWrite{address, byte()});
        return add(HdqRead{address});
      }
      default:
        for (int count = 0; count < 6; ++count) add(HdqRead{byte(0, 0x7F)});
    }
  }

  void read(int first, int last) {
    for (int address = first; address <= last; ++address) add(HdqRead{std::uint8_t(address)});
  }

  void add_mode() { add(HdqWrite{kMode, byte(0, percent(20) ? 0xFF : 0x7F)}); }

  void add_program() {
    const auto address = percent(30) ? byte(0x74, 0x78) : byte(0, percent(80) ? 0x5F : 0xFF);
    add(HdqWrite{0x70, address});
    add(HdqWrite{0x6F, byte()});
    add(HdqWrite{kFcmd, 0x0F});
    add(HdqRead{std::uint8_t(address & 0x7F)});
  }

  void add_page_command() {
    const auto code = one_of<std::uint8_t>({0x40, 0x41, 0x42, 0x43, 0x45, 0x45, 0x48, byte()});
    add(HdqWrite{kFcmd, code});
    if (code != 0x43 && percent(30)) add_power_loss(within_page_operation(80us));
    const int page = code == 0x41 || code == 0x42 ? (code - 0x40) * 32 : 0;
    read(page, page + 31);
  }

  /// Around the WOE thresholds, or below them all.
  void add_low_current() {
    add_load(percent(30) ? 0 : either_sign(spread(percent(50) ? 4000 : 30, 40'000)));
  }

  void add_calibration() {
    if (percent(50)) add_mode();
    if (percent(80)) add_low_current();
    add(percent(60) ? HdqWrite{kCal, std::uint8_t(byte() | 0x40)} : HdqWrite{kFcmd, 0xF7});
    for (auto looks = between(1, 3); looks > 0; --looks) {
      wait(5s, std::min<Duration>(3 * longest_wait_, 50min));
      percent(25) ? add_low_current() : read(0x75, 0x77);
    }
    add_survey();
  }

  /// Below 8.6 uV the pulses are too far apart. Compensation, if it is on, then shows the sign.
  void add_time_out() {
    set_offset(either_sign(between(0, percent(50) ? 40 : 90)));
    add(HdqWrite{kMode, byte(0, 0x7F)});
    percent(60) ? add_ripple(0, true) : add_load(percent(60) ? 0 : between(-30, 30));
    add(HdqWrite{kCal, std::uint8_t(byte() | 0x40)});
    wait(22min, 23min);
    add_survey();
    if (percent(25)) wait(22min, 70min);
    add_survey();
    add_offset();
  }

  void add_sleep() {
    if (percent(50)) add_mode();
    if (percent(70)) add_low_current();
    add(HdqWrite{kFcmd, 0xF6});
    wait(1s, 1min);
    add_current();
    wait(1s, 1min);
    add_survey();
  }

  /// Compensation needs CALOK, which a calibration or the shadow flash gives.
  void add_compensation() {
    if (percent(25)) {
      add(HdqWrite{0x70, kCal});
      add(HdqWrite{0x6F, std::uint8_t(byte() & 0xDF)});
      add(HdqWrite{kFcmd, 0x0F});
      add_power_loss();
    }
    if (percent(70)) add(HdqWrite{0x76, byte(0, 2)});
    if (percent(70)) add(HdqWrite{0x75, byte(0, percent(30) ? 3 : 0xFF)});
    add(HdqWrite{kCal, one_of<std::uint8_t>({0x80, 0x90})});
  }
};

}  // namespace

Scenario random_bq2019(std::uint64_t seed) {
  return Bq2019Generator(seed).generate();
}

}  // namespace bqemu::reference
