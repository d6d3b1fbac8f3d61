#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <stdexcept>

#include "bqemu/board_logic.hpp"
#include "bqemu/error.hpp"
#include "chip_list.hpp"
#include "chips/part_profile.hpp"
#include "text/text.hpp"

namespace bqemu {

// The build makes the list from rtl/chips.txt, and each chip's files define its functions.
#define BQEMU_DECLARE(chip)      \
  const ChipType& chip##_type(); \
  const PartProfile& chip##_profile();
#define BQEMU_PROFILE(chip) {&chip##_type(), &chip##_profile()},
#define BQEMU_ADDRESS(chip) &chip##_type(),
BQEMU_FOR_EACH_CHIP(BQEMU_DECLARE)  // NOLINT(readability-redundant-declaration)

std::span<const ChipType* const> chip_types() {
  static const std::array all{BQEMU_FOR_EACH_CHIP(BQEMU_ADDRESS)};
  return all;
}

const PartProfile& part_profile(const ChipType& type) {
  static const std::map<const ChipType*, const PartProfile*> all{
      BQEMU_FOR_EACH_CHIP(BQEMU_PROFILE)};
  return *all.at(&type);
}

const ChipType& chip_type(std::string_view name) {
  std::vector<std::string> names;
  for (const ChipType* type : chip_types()) {
    if (same_ignoring_case(type->name, name)) return *type;
    names.emplace_back(type->name);
  }
  throw InputError(fmt::format("unknown chip {}: {}", quote(name), advise_choice(name, names)));
}

const ChipType& first_chip_on(Bus bus) {
  const auto found = std::ranges::find(chip_types(), bus, &ChipType::bus);
  if (found == chip_types().end()) throw std::logic_error("no chip has the bus " + to_string(bus));
  return **found;
}

std::unique_ptr<BoardLogic> make_board_logic(const ChipConfig& chip) {
  chip.check();
  if (chip.corner != Corner::Typical || chip.gain != 0 || chip.timer != 0) {
    throw InputError("the virtual board is a typical part: leave out corner, gain and timer");
  }
  return chip.type->make_board(chip);
}

}  // namespace bqemu
