#include <fmt/format.h>

#include <algorithm>

#include "bqemu/board.hpp"
#include "bqemu/error.hpp"
#include "bqemu/pack_file.hpp"

namespace bqemu {

std::vector<std::string> beyond_any_board(const ChipConfig& pack) {
  std::vector<std::string> parts;
  if (pack.state && !pack.state->chip.values.empty()) parts.emplace_back("registers");
  if (pack.state && !pack.state->chip.ram.empty()) parts.emplace_back("ram");
  if (pack.state && pack.state->cell) parts.emplace_back("cell");
  if (pack.gain != 0) parts.emplace_back("gain");
  if (pack.timer != 0) parts.emplace_back("timer");
  if (pack.startup != Duration{}) parts.emplace_back("startup");
  return parts;
}

LoadedPack load_pack(Board& board, const ChipConfig& pack) {
  const ChipType& chip = board.chip();
  if (pack.type != &chip) {
    throw InputError(fmt::format("{}: the board is a {}, and the pack has a {}",
                                 board.link().name(), chip.name, pack.type->name));
  }
  pack.check();
  const BoardStatus status = board.status();
  LoadedPack loaded{.left_behind = beyond_any_board(pack)};
  std::vector<std::string>& stored =
      status.store == StoreState::Absent ? loaded.until_power_off : loaded.kept;
  if (!pack.id.empty()) (status.has_id ? stored : loaded.need_bitstream).emplace_back("id");
  if (chip.flash_bytes != 0) stored.emplace_back("flash");
  if (pack.corner != Corner::Typical) loaded.need_bitstream.emplace_back("corner");
  if (pack.response != chip.default_response) loaded.need_bitstream.emplace_back("response");

  // The gauge reads its flash, and a bq2016 its levels, only as it starts without RBI.
  BoardSettings settings = board.settings();
  settings.supply = Supply::Off;
  settings.offset = pack.offset;
  loaded.until_power_off.emplace_back("offset");
  if (pack.state && !settings.measure_temperature) {
    settings.temperature = pack.state->temperature;
    loaded.until_power_off.emplace_back("temp");
  }
  if (std::ranges::find(chip.keys, "vpfc") != chip.keys.end()) {
    settings.vpfc = pack.vpfc;
    settings.prog = pack.prog;
    loaded.until_power_off.insert(loaded.until_power_off.end(), {"vpfc", "prog"});
  }
  board.set(settings);
  if (chip.flash_bytes != 0) board.write_memory(pack.flash, status.has_id ? pack.id : Bytes{});
  settings.supply = Supply::On;
  board.set(settings);
  board.await_saved();
  return loaded;
}

}  // namespace bqemu
