#include <fmt/format.h>

#include <algorithm>

#include "bqemu/output_file.hpp"
#include "bqemu/pack_file.hpp"
#include "script/statement.hpp"
#include "text/text.hpp"

namespace bqemu::script {
namespace {

// These keys say where a pack comes from and how it stands on the bench. The rest describe its
// chip.
const std::vector<std::string> kPackKeys{"load", "name", "inserted"};

Settings take_chip_keys(Words& words, const ChipType& type) {
  std::vector<std::string> known = type.keys;
  known.insert(known.end(), kPackKeys.begin(), kPackKeys.end());
  Settings keys;
  while (!words.empty()) {
    const std::string key = lower(words.take("a key"));
    words.expect("=");
    if (std::ranges::count(known, key) == 0) {
      throw InputError(fmt::format("the {} has no key {}: {}", type.name, quote(key),
                                   advise_choice(key, known)));
    }
    const bool is_word = key == "flash" || key == "id" || key == "load" || key == "name";
    const std::string value = key == "inserted" ? words.choose("an answer", {"yes", "no"})
                              : is_word         ? words.take("the value")
                                                : words.take_quantity("the value");
    if (value.empty())
      throw InputError(
          fmt::format("{}= needs {}", key, key == "name" ? "a word" : "the name of a file"));
    if (!keys.emplace(key, value).second) throw InputError(quote(key) + " is given twice");
  }
  return keys;
}

ChipConfig new_chip(const ChipType& type, const Context& context) {
  ChipConfig config(type);
  if (type.bus == Bus::Sdq) {
    // Chips that give no ID still need different ones: serial numbers count from 1.
    const std::size_t serial = context.chips.size() + 1;
    config.id[1] = static_cast<std::uint8_t>(serial);
    config.id[2] = static_cast<std::uint8_t>(serial >> 8);
  }
  return config;
}

ChipConfig loaded_chip(const ChipType& type, const std::string& name, Context& context) {
  context.other_inputs.push_back(context.beside_script(name));
  return context.read_file([&] { return load_pack(context.other_inputs.back(), type); });
}

void check_name(const std::string& name, const Context& context) {
  const auto is_plain = [](unsigned char c) { return c > ' ' && c != 0x7F; };
  if (same_ignoring_case(name, "all") || !std::ranges::all_of(name, is_plain)) {
    throw InputError(quote(name) + " cannot name a pack: use one word, other than 'all'");
  }
  for (const ChipLine& other : context.chips) {
    if (same_ignoring_case(other.config.name, name))
      throw InputError(fmt::format("another pack is called {}", quote(name)));
  }
}

void check_flash_file(const std::filesystem::path& path, const Context& context) {
  for (const ChipLine& other : context.chips) {
    if (!other.flash_file.empty() && same_file(other.flash_file, path)) {
      throw InputError(
          fmt::format("another chip has the flash image {} already", quote(path.string())));
    }
  }
  Context::require_folder(path, "flash image");
}

void check_shares_wire(const ChipConfig& chip, const ChipConfig& other, Context& context) {
  const bool named = !chip.name.empty() && !other.name.empty();
  if (chip.type->bus == Bus::Hdq && (!named || (chip.inserted && other.inserted))) {
    throw InputError(
        "an HDQ chip must be alone on its wire: give each pack a name=, and all but one "
        "inserted=no");
  }
  if (chip.type->bus == Bus::Sdq && other.id == chip.id)
    context.warn("another chip has this ID already");
  if (!named && other.rsense && chip.rsense && other.rsense->ohms != chip.rsense->ohms) {
    throw InputError("chips without a name see one sense voltage, so they share one rsense");
  }
}

}  // namespace

void parse_chip(Words& words, Context& context) {
  const ChipType& type = chip_type(words.take("the chip's name"));
  if (!context.chips.empty() && &type != &context.type()) {
    throw InputError(fmt::format(
        "all packs must have the same kind of chip, and the first has a {}", context.type().name));
  }
  if (context.chips.size() == Script::kMostChips) {
    throw InputError(fmt::format("a wire takes at most {} chips", Script::kMostChips));
  }
  const Settings keys = take_chip_keys(words, type);
  ChipLine chip{
      keys.contains("load") ? loaded_chip(type, keys.at("load"), context) : new_chip(type, context),
      {}};
  for (const auto& [key, value] : keys) {
    if (std::ranges::count(kPackKeys, key) == 0) chip.config.set(key, value);
  }
  chip.gives_response = keys.contains("response");
  if (keys.contains("name")) check_name(chip.config.name = keys.at("name"), context);
  chip.config.inserted = !keys.contains("inserted") || keys.at("inserted") == "yes";
  if (!chip.config.inserted && chip.config.name.empty()) {
    throw InputError("a pack that is not inserted needs a name=, so that it can be");
  }
  if (keys.contains("flash")) {
    check_flash_file(chip.flash_file = context.beside_script(keys.at("flash")), context);
    chip.config.flash = load_flash_image(chip.flash_file, type.flash_bytes);
  }
  if (const auto amiss =
          type.check_image != nullptr ? type.check_image(chip.config.flash) : std::nullopt) {
    context.warn(*amiss);
  }
  for (const ChipLine& other : context.chips) check_shares_wire(chip.config, other.config, context);

  if (chip.config.state && chip.config.state->cell) {
    if (!chip.config.rsense)
      throw InputError("this pack has a cell, so it needs its sense resistor: add rsense=20mOhm");
    context.has_cell = true;
  }
  context.chips.push_back(std::move(chip));
}

}  // namespace bqemu::script
