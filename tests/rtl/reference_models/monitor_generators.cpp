// Scenarios for the two battery monitors, the bq2019 and the bq2023.

#include "bqemu/sdq_host.hpp"
#include "generator.hpp"

namespace bqemu::reference {
namespace {

class MonitorGenerator : public Generator {
 protected:
  using Generator::Generator;

  /// From nothing to past full scale.
  void add_current() {
    if (percent(25)) return add_wild_load();
    add_load(percent(15) ? 0 : either_sign(spread(percent(30) ? 1 : 5000, 1'500'000)));
  }
  void add_offset() { set_offset(either_sign(spread(10, 30'000))); }

  /// Counters are cleared seldom, so that they get to carry and wrap.
  std::uint8_t clr_value() {
    const auto bits = byte();
    return percent(50) ? bits : bits & (0xE0 | 1 << between(0, 4));
  }

  /// In the middle between two bytes of a page operation, or after it.
  Duration within_page_operation(Duration lead) { return lead + 22us + 45us * between(3, 36); }
};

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

void append_sent(std::vector<Slots>& slots, const Bytes& bytes) {
  for (const auto value : bytes) slots.push_back({false, value});
}

void append_reads(std::vector<Slots>& slots, std::int64_t bytes) {
  slots.insert(slots.end(), bytes, {true, 0});
}

void append_header(std::vector<Slots>& slots, std::uint8_t command, std::int64_t address) {
  append_sent(slots, {command, std::uint8_t(address), std::uint8_t(address >> 8)});
}

class Bq2023Generator : public MonitorGenerator {
 public:
  explicit Bq2023Generator(std::uint64_t seed) : MonitorGenerator(seed) {}

 private:
  void add_chips() override {
    for (auto count = one_of({1, 1, 1, 2, 2, 4}); count > 0; --count) {
      Bytes& id = add_chip(bq2023_type(), 5000).id;
      if (scenario_.chips.size() == 1 || percent(50)) continue;
      id = scenario_.chips.front().id;  // a near twin parts late in a match or a search
      const auto bit = between(0, 55);
      id[bit / 8] ^= 1 << bit % 8;
    }
  }

  void add_survey() override {
    for (const auto& chip : scenario_.chips) {
      slots_ = {{false, 0xCC}};
      if (scenario_.chips.size() > 1) match(rom_id(chip.id));
      append_header(slots_, 0xF0, 0x101);
      append_reads(slots_, 17);
      add(SdqTransfer{true, slots_});
    }
  }

  void add_episode() override {
    switch (between(0, 24)) {
      case 0:
      case 1:
      case 2: return add_current();
      case 3: return percent(20) ? add_offset() : add_survey();
      case 4: return add_pack_removal();
      case 5:
        return longest_wait_ > 2min || percent(10) ? add_sleep() : add(Set{"pdet", percent(70)});
      case 6: return add_write(0x104, {clr_value()});
      case 7: return add_write(0x105, {byte()});
      case 8: return add_erase();
      case 9: return add_stray_command();
      case 10: return add_random_write(between(0xFE, 0x107), between(2, 5));
      default:
        for (int count = 0; count < 4; ++count) {
          if (percent(50)) {
            add_read();
          } else {
            const auto first = address();
            add_random_write(first, spread(1, 4));
          }
        }
    }
  }

  void match(const RomId& rom) {
    slots_ = {{false, 0x55}};
    append_sent(slots_, {rom.begin(), rom.end()});
  }

  void select() {
    RomId rom = rom_id(scenario_.chips[between(0, std::ssize(scenario_.chips) - 1)].id);
    if (percent(10)) {
      const auto bit = between(0, 63);
      rom[bit / 8] ^= 1 << bit % 8;
    }
    const auto kind = between(0, 99);
    if (kind < (scenario_.chips.size() > 1 ? 40 : 10)) return match(rom);
    if (kind < 94) {
      slots_ = {{false, 0xCC}};
    } else if (kind < 97) {
      slots_ = {{false, 0x33}};
      append_reads(slots_, 8);
    } else {
      slots_ = {{false, 0xF0}};
      for (int bit = 0; bit < 64; ++bit) {
        slots_.push_back({true, 0, 2});
        slots_.push_back({false, std::uint8_t(rom[bit / 8] >> bit % 8 & 1), 1});
      }
    }
  }

  /// Now and then the transfer is cut off, garbled, or held up half way.
  void add_transfer() {
    const auto place = slots_.begin() + between(0, std::ssize(slots_) - 1);
    const auto fate = between(0, 99);
    if (fate < 10) {
      place->count = percent(40) ? 7 : byte(1, 7);
      slots_.erase(place + 1, slots_.end());
    } else if (fate < 14) {
      *place = {false, byte(), byte(7, 8)};
    } else if (fate < 18) {
      add(SdqTransfer{true, {slots_.begin(), place}});
      percent(20) ? add_power_loss() : wait(1ms, 10s);
      return add(SdqTransfer{false, {place, slots_.end()}});
    }
    add(SdqTransfer{true, slots_});
  }

  std::int64_t address() {
    const auto kind = between(0, 9);
    if (kind < 3) return between(0, 0xFF);
    if (kind < 6) return 32 * between(1, 8) - between(1, 3);
    if (kind < 8) return between(0x100, 0x112);
    const auto high = one_of({1, 1, 2, 0x80, 0xFE});
    return high << 8 | (percent(50) ? byte() : one_of({0x1F, 0x20, 0xDF, 0xFE, 0xFF, 0x01}));
  }

  void add_read() {
    select();
    const auto command = one_of<std::uint8_t>({0xC3, 0xF0});
    append_header(slots_, command, address());
    append_reads(slots_, percent(1) ? between(40, 290) : spread(2, 12));
    add_transfer();
  }

  void add_write(std::int64_t address, const Bytes& data) {
    select();
    append_header(slots_, 0x0F, address);
    for (const auto value : data) {
      append_sent(slots_, {value});
      append_reads(slots_, 1);
      const bool is_register = address >= 0x100 && address < 0x120;
      if (is_register ? address == 0x101 : (address & 0xFF) < 0xE0) append_program_code();
      append_reads(slots_, 1);
      ++address;
    }
    add_transfer();
  }

  void add_random_write(std::int64_t first, std::int64_t bytes) {
    Bytes data(bytes);
    for (auto& value : data) {
      // FED loses one bit at a time, or every page would soon be locked.
      value = first++ == 0x101 ? ~(1 << between(0, 7)) : byte();
    }
    add_write(first - std::ssize(data), data);
  }

  void append_program_code() {
    append_sent(slots_, {std::uint8_t(percent(92) ? 0x5A : 0x5A ^ 1 << between(0, 7))});
  }

  void add_erase() {
    const auto code = percent(75) ? 32 * between(0, 9) : address();
    select();
    append_header(slots_, 0x40, code);
    append_reads(slots_, 1);
    append_program_code();
    add_transfer();
    if (percent(30)) add_power_loss(within_page_operation(60us));
    slots_ = {{false, 0xCC}};
    append_header(slots_, 0xC3, code & 0xE0);
    append_reads(slots_, 34);
    add(SdqTransfer{true, slots_});
  }

  void add_stray_command() {
    select();
    append_sent(slots_, {percent(50) ? std::uint8_t{0x99} : byte()});
    append_reads(slots_, 3);
    add_transfer();
  }

  void add_pack_removal() {
    add(Set{"pdet", 0});
    add(CheckPins{});
    if (percent(50)) add_write(0x105, {byte()});
    wait(1s, 1min);
    add(Set{"pdet", 1});
    wait(1s, 1min);
    add_survey();
  }

  /// A current near the WOE thresholds for about an hour, then one that shows who is asleep.
  void add_sleep() {
    add(Set{"pdet", 1});
    add_write(0x105, {std::uint8_t(byte() | (percent(80) ? 0x40 : 0))});
    const auto level = either_sign(between(0, 300));
    percent(50) ? add_ripple(level, true) : add_load(level);
    wait(55min, 80min);
    add_load(either_sign(500'000));
    percent(50) ? add_pack_removal() : wait(1s, 1min);
    add_survey();
  }

  std::vector<Slots> slots_;
};

}  // namespace

Scenario random_bq2019(std::uint64_t seed) {
  return Bq2019Generator(seed).generate();
}

Scenario random_bq2023(std::uint64_t seed) {
  return Bq2023Generator(seed).generate();
}

Scenario rollover_scenario(const ChipType& type, bool charge) {
  Scenario scenario;
  scenario.chips.emplace_back(type);
  auto& steps = scenario.steps;
  const auto look_after = [&](Duration time) {
    steps.emplace_back(Wait{time});
    if (type.bus == Bus::Hdq) {
      for (std::uint8_t address = 0x64; address <= 0x6E; ++address) {
        steps.emplace_back(HdqRead{address});
      }
    } else {
      SdqTransfer transfer{true, {{false, 0xCC}}};
      append_header(transfer.slots, 0xF0, 0x105);
      append_reads(transfer.slots, 13);
      steps.emplace_back(transfer);
    }
  };
  steps = {Set{"temp", celsius(65).millikelvin}, Load{millivolts(charge ? 1 : -1)}};
  // 16 hours, then 4096 more: a look a day, and one a second across each rollover.
  look_after(16h - 5s);
  for (int look = 0; look < 10; ++look) look_after(1s);
  for (int day = 0; day < 170; ++day) look_after(24h);
  look_after(16h - 30s);
  for (int look = 0; look < 60; ++look) look_after(1s);
  look_after(1h);
  return scenario;
}

}  // namespace bqemu::reference
