#include <fmt/format.h>

#include <set>

#include "bqemu/output_file.hpp"
#include "script/statement.hpp"
#include "text/text.hpp"

namespace bqemu::script {
namespace {

void check_shares_wire(const ChipType& type, const Context& context) {
  if (context.chips.empty()) return;
  if (type.bus == Bus::Hdq || context.type().bus == Bus::Hdq) {
    throw InputError("an HDQ chip must be alone on its wire; only bq2023s can share one");
  }
  if (context.chips.size() == Script::kMostChips) {
    throw InputError(fmt::format("a wire takes at most {} chips", Script::kMostChips));
  }
}

std::filesystem::path checked_flash_file(const std::string& name, const ChipType& type,
                                         const Context& context) {
  if (name.empty()) throw InputError("flash= needs the name of a file");
  std::filesystem::path path = context.beside_script(name);
  for (const ChipLine& other : context.chips) {
    if (!other.flash_file.empty() && same_file(other.flash_file, path)) {
      throw InputError(fmt::format("another chip has the flash image {} already", quote(name)));
    }
  }
  std::error_code ignored;
  if (!std::filesystem::is_directory(std::filesystem::absolute(path).parent_path(), ignored)) {
    throw InputError(fmt::format("the folder of the flash image {} does not exist", quote(name)));
  }
  load_flash_image(path, type.flash_bytes);
  return path;
}

}  // namespace

void parse_chip(Words& words, Context& context) {
  const ChipType& type = chip_type(words.take("the chip's name"));
  check_shares_wire(type, context);
  ChipLine chip{ChipConfig(type), {}};
  if (type.bus == Bus::Sdq) {
    // Chips that give no ID still need different ones: serial numbers count from 1.
    const std::size_t serial = context.chips.size() + 1;
    chip.config.id[1] = static_cast<std::uint8_t>(serial);
    chip.config.id[2] = static_cast<std::uint8_t>(serial >> 8);
  }

  std::set<std::string> keys;
  while (!words.empty()) {
    const std::string key = lower(words.take("a key"));
    words.expect("=");
    const std::string value =
        key == "flash" || key == "id" ? words.take("the value") : words.take_quantity("the value");
    if (!keys.insert(key).second) throw InputError(quote(key) + " is given twice");
    chip.config.set(key, value);
    if (key == "flash") chip.flash_file = checked_flash_file(value, type, context);
  }

  for (const ChipLine& other : context.chips) {
    if (other.config.id == chip.config.id) context.warn("another chip has this ID already");
    if (other.config.rsense && chip.config.rsense &&
        other.config.rsense->ohms != chip.config.rsense->ohms) {
      throw InputError("the chips on a wire see one sense voltage, so they share one rsense");
    }
  }
  context.chips.push_back(std::move(chip));
}

}  // namespace bqemu::script
