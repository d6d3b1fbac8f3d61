#include "script/rehearsal.hpp"

#include <fmt/format.h>

#include "chips/part_profile.hpp"
#include "model/sdq_codes.hpp"

namespace bqemu::script {

// A host on a port begins with a break or a reset.
Rehearsal::Rehearsal(const ChipType& type, const PortRights& rights)
    : type_(type), rights_(rights), lock_address_(part_profile(type).lock_address) {
  reset();
}

void Rehearsal::needs_simulator() {
  throw InputError("needs the simulator, so it cannot run with --port");
}

void Rehearsal::needs_board() const {
  if (rights_.board) return;
  throw InputError("needs the simulator, or an FPGA board whose control port --board names");
}

void Rehearsal::needs_writes() const {
  if (rights_.writes) return;
  throw InputError("can change the part, so it needs --allow-writes, which saves a dump first");
}

void Rehearsal::expect(Stage stage, int bits) {
  stage_ = stage;
  bits_ = bits_left_ = bits;
  field_ = 0;
}

void Rehearsal::reset() {
  expect(type_.bus == Bus::Hdq ? Stage::kHdqCommand : Stage::kRomCommand, 8);
}

void Rehearsal::read() {
  type_.bus == Bus::Hdq ? reset() : expect(Stage::kHarmless, 0);
}

// On SDQ the part then waits for the next address's byte.
void Rehearsal::write(const Register& reg, std::int64_t value) {
  needs_writes();
  if (type_.bus == Bus::Hdq) return reset();
  address_ = reg.address;
  for (int i = 0; i < reg.bytes(); ++i) take_data(static_cast<std::uint8_t>(value >> 8 * i));
  expect(Stage::kData, 8);
}

// The part that it found last is selected.
void Rehearsal::search() {
  expect(Stage::kCommand, 8);
}

void Rehearsal::send(unsigned bits, int count) {
  for (int i = 0; i < count && stage_ != Stage::kHarmless; ++i) {
    const int place = bits_ - bits_left_;
    if (place < 16) field_ |= (bits >> i & 1) << place;
    if (--bits_left_ == 0) take_field();
  }
}

// To an SDQ part a read slot is a 1. An HDQ host only listens.
void Rehearsal::receive(std::size_t count) {
  for (std::size_t i = 0; i < count && type_.bus == Bus::Sdq; ++i) send(1, 1);
}

void Rehearsal::take_field() {
  switch (stage_) {
    case Stage::kHdqCommand:
      if ((field_ & 0x80) == 0) return reset();
      needs_writes();
      return expect(Stage::kHdqData, 8);
    case Stage::kHdqData: return reset();
    case Stage::kRomCommand: return take_rom_command();
    case Stage::kRom: return expect(Stage::kCommand, 8);
    case Stage::kCommand: return take_command();
    case Stage::kAddress: address_ = static_cast<std::uint16_t>(field_); [[fallthrough]];
    case Stage::kAfterData: return expect(Stage::kData, 8);
    case Stage::kData: {
      const bool has_code = type_.sdq_memory.is_flash(address_);
      take_data(static_cast<std::uint8_t>(field_));
      return expect(Stage::kAfterData, has_code ? 24 : 16);  // the CRC, the code, the read-back
    }
    case Stage::kHarmless: return;
  }
}

// Any other may select the part, as Skip ROM does.
void Rehearsal::take_rom_command() {
  if (field_ == sdq::kReadRom || field_ == sdq::kMatchRom) return expect(Stage::kRom, 64);
  field_ == sdq::kSearchRom ? expect(Stage::kRom, 3 * 64) : expect(Stage::kCommand, 8);
}

void Rehearsal::take_command() {
  constexpr unsigned kReadSlots = 0xFF;
  if (field_ == sdq::kReadPages || field_ == sdq::kReadField || field_ == sdq::kProgramProfile ||
      field_ == kReadSlots) {
    return expect(Stage::kHarmless, 0);
  }
  needs_writes();
  const FlashCommand* command = type_.flash_command(static_cast<std::uint8_t>(field_));
  const bool programs = command != nullptr && command->kind == FlashCommand::Kind::Program;
  programs ? expect(Stage::kAddress, 16) : expect(Stage::kHarmless, 0);
}

// Silicon may go on where the RTL ends a write, and may not decode all of an address's high byte.
void Rehearsal::take_data(std::uint8_t byte) {
  const std::uint16_t address = address_++;
  const bool may_lock =
      lock_address_ && address >= *lock_address_ && (address & 0xFF) == (*lock_address_ & 0xFF);
  if (!may_lock || byte == 0xFF || rights_.locks) return;
  throw InputError(
      fmt::format("can lock a flash page for good through {}, so it needs --allow-lock",
                  type_.name_of(*lock_address_)));
}

}  // namespace bqemu::script
