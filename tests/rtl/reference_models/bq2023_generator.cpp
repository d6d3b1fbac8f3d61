#include "bqemu/sdq_host.hpp"
#include "monitor_generator.hpp"

namespace bqemu::reference {
namespace {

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

Scenario random_bq2023(std::uint64_t seed) {
  return Bq2023Generator(seed).generate();
}

}  // namespace bqemu::reference
