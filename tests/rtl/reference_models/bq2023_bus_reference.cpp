#include "bq2023_reference.hpp"

namespace bqemu::reference {
namespace {

constexpr std::uint8_t kReadPages = 0xC3, kReadField = 0xF0, kWrite = 0x0F, kErase = 0x40;

/// X^8 + X^5 + X^4 + 1, least significant bit first.
std::uint8_t shift_into_crc(std::uint8_t crc, std::uint8_t byte) {
  crc ^= byte;
  for (int bit = 0; bit < 8; ++bit) crc = (crc >> 1) ^ (crc & 1 ? 0x8C : 0);
  return crc;
}

/// Every byte that has this bit set.
const Allowed& bytes_with_bit(int bit) {
  static const auto table = [] {
    std::array<Allowed, 8> sets;
    for (int byte = 0; byte < 256; ++byte) {
      for (int index = 0; index < 8; ++index) sets[index][byte] = byte >> index & 1;
    }
    return sets;
  }();
  return table[bit];
}

}  // namespace

Bq2023Reference::Bq2023Reference(const ChipConfig& config)
    : gauge_(config.offset), rom_(config.id) {
  std::uint8_t crc = 0;
  for (const auto byte : rom_) crc = shift_into_crc(crc, byte);
  rom_.push_back(crc);
}

void Bq2023Reference::apply(const Environment& environment) {
  gauge_.apply(environment);
  if (!gauge_.powered()) enter(Phase::Silent);
}

void Bq2023Reference::enter(Phase phase, const Allowed& sends) {
  phase_ = phase;
  sends_ = sends;
  slots_ = 0;
}

Allowed Bq2023Reference::level() const {
  if (phase_ == Phase::ReadRom) return only(rom_bit(slots_));
  if (phase_ == Phase::SearchRom) {
    return only(slots_ % 3 == 2 || rom_bit(slots_ / 3) == (slots_ % 3 == 0));
  }
  const Allowed& ones = bytes_with_bit(slots_ % 8);
  return Allowed{}.set(0, (sends_ & ~ones).any()).set(1, (sends_ & ones).any());
}

void Bq2023Reference::gave(bool level) {
  if (sends_.count() == 1) return;
  sends_ &= level ? bytes_with_bit(slots_) : ~bytes_with_bit(slots_);
}

void Bq2023Reference::slot(bool bit) {
  if (phase_ >= Phase::ReadRom && phase_ <= Phase::SearchRom) return rom_slot(bit);
  received_ = received_ >> 1 | bit << 7;
  if (++slots_ == 8) end_byte(received_);
}

void Bq2023Reference::rom_slot(bool bit) {
  const int slots_a_bit = phase_ == Phase::SearchRom ? 3 : 1;
  const bool compares = phase_ != Phase::ReadRom && slots_ % slots_a_bit == slots_a_bit - 1;
  if (compares && bit != rom_bit(slots_ / slots_a_bit)) return enter(Phase::Silent);
  if (++slots_ == 64 * slots_a_bit) enter(Phase::Command);
}

void Bq2023Reference::end_byte(std::uint8_t received) {
  crc_ = shift_into_crc(phase_ == Phase::Command ? 0 : crc_, received);
  switch (phase_) {
    case Phase::RomCommand:
      if (received == 0x33) return enter(Phase::ReadRom);
      if (received == 0x55) return enter(Phase::MatchRom);
      if (received == 0xF0) return enter(Phase::SearchRom);
      if (received == 0xCC) return enter(Phase::Command);
      break;
    case Phase::Command:
      command_ = received;
      if (received == 0x99) return enter(Phase::Profile, only(0x55));
      for (const auto known : {kReadPages, kReadField, kWrite, kErase}) {
        if (received == known) return enter(Phase::AddressLow);
      }
      break;
    case Phase::AddressLow: address_ = received; return enter(Phase::AddressHigh);
    case Phase::AddressHigh:
      address_ |= received << 8;
      return command_ == kWrite ? enter(Phase::WriteData) : enter(Phase::HeaderCrc, only(crc_));
    case Phase::WriteData: data_ = received; return enter(Phase::HeaderCrc, only(crc_));
    case Phase::HeaderCrc: return end_header();
    case Phase::ReadData: return end_data_byte();
    case Phase::DataCrc:
      if (Bq2023Gauge::exists(address_)) return begin_run();
      break;
    case Phase::ProgramCode:
      if (received != 0x5A) break;
      if (command_ == kWrite) return write_and_read_back();
      gauge_.erase(address_);
      break;
    case Phase::ReadBack:
      if (!Bq2023Gauge::write_goes_on_after(address_)) return enter(Phase::WriteRefused);
      crc_ = ++address_ & 0xFF;
      return enter(Phase::WriteData);
    case Phase::WriteRefused:
      if (address_ < 0x10F) ++gauge_.reached[rare::kWriteStops];
      break;
    default: break;
  }
  enter(Phase::Silent);
}

void Bq2023Reference::end_header() {
  if (!Bq2023Gauge::exists(address_)) return enter(Phase::Silent);
  if (command_ == kReadPages || command_ == kReadField) return begin_run();
  if (command_ == kErase || Bq2023Gauge::is_flash(address_)) return enter(Phase::ProgramCode);
  write_and_read_back();
}

void Bq2023Reference::begin_run() {
  crcs_ = only(0);
  enter(Phase::ReadData, gauge_.read(address_));
}

void Bq2023Reference::end_data_byte() {
  // Where another chip or the host hid some bits, the byte and so the CRC have several values.
  Allowed crcs;
  for (int crc = 0; crc < 256; ++crc) {
    if (!crcs_[crc]) continue;
    for (int byte = 0; byte < 256; ++byte) {
      if (sends_[byte]) crcs.set(shift_into_crc(crc, byte));
    }
  }
  crcs_ = crcs;
  const bool page_ends = ++address_ % Flash::kPage == 0 && command_ == kReadPages;
  if (page_ends || !Bq2023Gauge::exists(address_)) return enter(Phase::DataCrc, crcs_);
  enter(Phase::ReadData, gauge_.read(address_));
}

void Bq2023Reference::write_and_read_back() {
  gauge_.write(address_, data_);
  enter(Phase::ReadBack, gauge_.read(address_));
}

}  // namespace bqemu::reference
