#include "board_pack.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "bqemu/pack_file.hpp"
#include "bqemu/script.hpp"
#include "output.hpp"
#include "text/hex.hpp"

namespace bqemu::cli {

void warn_of_image(const std::filesystem::path& file, const ChipType& chip,
                   const FlashImage& image) {
  if (chip.check_image == nullptr) return;
  if (const auto amiss = chip.check_image(image))
    print_note(fmt::format("{}: warning: {}", file.string(), *amiss));
}

ExitStatus load_pack_file(Board& board, const std::filesystem::path& file, bool as_json) {
  const ChipConfig pack = load_pack(file, board.chip());
  warn_of_image(file, board.chip(), pack.flash);
  const LoadedPack loaded = load_pack(board, pack);

  Json object;
  const auto add = [&](const char* key, const char* words, const std::vector<std::string>& parts) {
    object[key] = parts;
    if (!as_json && !parts.empty())
      print_result(fmt::format("{}: {}", words, fmt::join(parts, ", ")));
  };
  add("kept", "Kept across power cycles", loaded.kept);
  add("until_power_off", "Set until the board loses power", loaded.until_power_off);
  add("need_bitstream", "Not set, as that needs `make bitstream PACK=FILE`", loaded.need_bitstream);
  add("left_behind", "Not taken over by any board", loaded.left_behind);
  if (as_json) print_json(object);
  // A host would refuse a pack with the wrong ID.
  return std::ranges::count(loaded.need_bitstream, "id") != 0 ? kFailed : kPassed;
}

ExitStatus print_pack_variables(const std::filesystem::path& file) {
  const ChipConfig pack = Script::of_pack(file).chips().front();
  const ChipType& chip = *pack.type;
  warn_of_image(file, chip, pack.flash);

  Json variables{{"OFFSET", fmt::format("{:.3f}uV", pack.offset.volts() * 1e6)},
                 {"TEMP", fmt::format("{:.3f}C", pack.state->temperature.celsius())},
                 {"CORNER", to_string(pack.corner)}};
  if (!pack.id.empty()) variables["ID"] = to_hex(pack.id);
  if (pack.response != chip.default_response)
    variables["RESPONSE"] = fmt::format("{:.3f}us", to_seconds(pack.response) * 1e6);
  if (std::ranges::count(chip.keys, "vpfc") != 0) {
    variables["VPFC"] = std::to_string(pack.vpfc);
    variables["PROG"] = std::to_string(pack.prog);
  }
  print_json({{"chip", chip.name},
              {"variables", variables},
              {"flash", to_hex(pack.flash)},
              {"left_behind", beyond_any_board(pack)}});
  return kPassed;
}

}  // namespace bqemu::cli
