// Format 1 of the pack file. docs/guide/packs.md describes it, and every later release must read
// it.

#include "bqemu/pack_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "bqemu/output_file.hpp"
#include "pack/json_file.hpp"
#include "text/hex.hpp"
#include "text/text.hpp"
#include "text/within.hpp"

namespace bqemu {
namespace {

constexpr std::size_t kBytesInRow = 16;
constexpr std::int64_t kMostErases = 1'000'000'000;

// The bits that a value of this name can hold in a pack file.
struct ValueShape {
  std::string name;
  int bits = 0;
  bool is_signed = false;
};

std::vector<ValueShape> value_shapes(const ChipType& type, bool of_registers) {
  std::vector<ValueShape> shapes;
  for (const StateField& field : type.state_fields) {
    const Register* reg = find_named(type.registers, field.name);
    if (!field.kept() || (reg != nullptr) != of_registers) continue;
    if (find_named(shapes, field.name) == nullptr) {
      shapes.push_back({field.name, reg != nullptr ? reg->bits : field.bits, field.is_signed()});
    }
  }
  return shapes;
}

// The numbers of a cell, each with the factor from the member to the file.
struct CellNumber {
  std::string_view name;
  double& (*member)(Cell&);
  double scale = 1;
};

constexpr std::array<CellNumber, 9> kCellNumbers{{
    {"nominal_mah", [](Cell& cell) -> double& { return cell.nominal_mah; }},
    {"capacity_mah", [](Cell& cell) -> double& { return cell.state.capacity_mah; }},
    {"soc_percent", [](Cell& cell) -> double& { return cell.state.soc; }, 100},
    {"r_ohm", [](Cell& cell) -> double& { return cell.r_ohms; }},
    {"r1_ohm", [](Cell& cell) -> double& { return cell.r1_ohms; }},
    {"tau_s", [](Cell& cell) -> double& { return cell.tau_s; }},
    {"rc_v", [](Cell& cell) -> double& { return cell.state.rc_volts; }},
    {"fade_percent", [](Cell& cell) -> double& { return cell.fade; }, 100},
    {"leak_percent", [](Cell& cell) -> double& { return cell.leak; }, 100},
}};

// ---- Reading

// Rows of hex bytes, each named by the address of its first.
Bytes read_bytes(const JsonValue& rows, std::size_t size, std::uint8_t blank) {
  Bytes bytes(size, blank);
  std::vector<bool> given(size);
  for (const JsonValue& row : rows.members()) {
    row.attempt([&] {
      auto at = static_cast<std::size_t>(parse_integer(row.name(), 0, 0xFFFF));
      for (const std::string& word : split_words(row.text())) {
        for (const std::uint8_t byte : parse_hex(word)) {
          if (at >= size)
            throw InputError(fmt::format("it goes beyond the {} bytes that there are", size));
          if (given[at]) throw InputError(fmt::format("another row has byte 0x{:02X} already", at));
          given[at] = true;
          bytes[at++] = byte;
        }
      }
    });
  }
  return bytes;
}

void read_values(const JsonValue& object, const std::vector<ValueShape>& shapes, ChipState& state) {
  for (const JsonValue& value : object.members(names_of(shapes))) {
    const ValueShape& shape = *find_named(shapes, value.name());
    const std::int64_t range = std::int64_t{1} << shape.bits,
                       least = shape.is_signed ? -range / 2 : 0;
    state.values[shape.name] = value.integer(least, least + range - 1);
  }
}

void read_settings(const JsonValue& object, ChipConfig& pack) {
  std::vector<std::string> keys = pack.type->keys;
  std::erase_if(keys, [](const std::string& key) { return key == "id" || key == "flash"; });
  for (const JsonValue& value : object.members(keys)) {
    const bool is_level = value.name() == "vpfc" || value.name() == "prog";
    value.attempt([&] {
      pack.set(value.name(), is_level ? std::to_string(value.integer(0, 99)) : value.text());
    });
  }
}

Cell read_cell(const JsonValue& object) {
  std::optional<Cell> cell;
  const JsonValue chemistry = object.at("chemistry");
  object.attempt([&] { cell.emplace(chemistry.text(), object.at("nominal_mah").number()); });

  std::vector<std::string> names = names_of(kCellNumbers);
  names.insert(names.end(), {"chemistry", "series", "divider", "ocv"});
  for (const JsonValue& value : object.members(names)) {
    if (const CellNumber* number = find_named(kCellNumbers, value.name())) {
      number->member(*cell) = value.number() / number->scale;
    }
    if (value.name() == "series")
      cell->series = static_cast<int>(value.integer(1, Cell::kMostInSeries));
    if (value.name() == "divider") cell->divider = value.number();
    if (value.name() == "ocv") {
      cell->ocv.clear();
      for (const JsonValue& point : value.elements()) {
        const std::vector<JsonValue> pair = point.elements();
        if (pair.size() != 2) point.fail("each point is [state of charge in percent, volts]");
        cell->ocv.push_back({pair[0].number(), pair[1].number()});
      }
    }
    value.attempt([&] { cell->check(); });
  }
  return *cell;
}

double read_total(const JsonValue& value) {
  if (value.number() < 0 || value.number() > 1e15) value.fail("a total is from 0 to 1e15 mAh");
  return value.number();
}

void read_member(const JsonValue& value, ChipConfig& pack, PackState& state) {
  const ChipType& type = *pack.type;
  const std::string& name = value.name();
  if (name == "id") pack.set("id", value.text());
  if (name == "settings") read_settings(value, pack);
  if (name == "registers") read_values(value, value_shapes(type, true), state.chip);
  if (name == "internal") read_values(value, value_shapes(type, false), state.chip);
  if (name == "ram") state.chip.ram = read_bytes(value, type.ram_bytes, 0);
  if (name == "flash") pack.flash = read_bytes(value, type.flash_bytes, 0xFF);
  if (name == "erases") {
    for (const JsonValue& count : value.elements())
      state.chip.erases.push_back(count.integer(0, kMostErases));
    if (state.chip.erases.size() != type.flash_pages) {
      value.fail(fmt::format("the {} has {}", type.name, counted(type.flash_pages, "flash page")));
    }
  }
  if (name == "temperature_c") {
    const double degrees = value.number();
    state.temperature = within(celsius(std::clamp(degrees, -1e6, 1e6)), type.coldest, type.hottest);
  }
  if (name == "charge_mah") state.charge_mah = read_total(value);
  if (name == "discharge_mah") state.discharge_mah = read_total(value);
  if (name == "cell") state.cell = read_cell(value);
}

JsonValue open_pack_file(const std::filesystem::path& path) {
  JsonValue root = JsonValue::load(path, kLargestPackFile);
  if (!root.find("format")) root.fail("this is no pack file, as it has no \"format\"");
  const JsonValue format = root.at("format");
  if (const std::int64_t number = format.integer(1, 1'000'000); number > kPackFormat) {
    format.fail(fmt::format("format {} is from a later bqemu; this one reads up to {}", number,
                            kPackFormat));
  }
  return root;
}

// ---- Writing

// Twelve digits hide the last bits of binary fractions, and lose nothing that a gauge could count.
double tidy(double value) {
  return parse_decimal(fmt::format("{:.12g}", value));
}

Json bytes_json(const Bytes& bytes) {
  Json rows = Json::object();
  for (std::size_t at = 0; at < bytes.size(); at += kBytesInRow) {
    const std::span row = std::span(bytes).subspan(at, std::min(kBytesInRow, bytes.size() - at));
    rows[fmt::format("0x{:02X}", at)] = to_hex(row, " ");
  }
  return rows;
}

Json values_json(const ChipState& state, const std::vector<ValueShape>& shapes) {
  Json values = Json::object();
  for (const ValueShape& shape : shapes) {
    if (state.values.contains(shape.name)) values[shape.name] = state.values.at(shape.name);
  }
  return values;
}

Json settings_json(const ChipConfig& pack) {
  const auto percent = [](double share) { return fmt::format("{}%", tidy(100 * share)); };
  Json all{{"offset", to_string(pack.offset)},
           {"corner", to_string(pack.corner)},
           {"gain", percent(pack.gain)},
           {"timer", percent(pack.timer)},
           {"startup", to_string(pack.startup)},
           {"response", to_string(pack.response)},
           {"vpfc", pack.vpfc},
           {"prog", pack.prog}};
  if (pack.rsense) all["rsense"] = fmt::format("{}mOhm", tidy(1000 * pack.rsense->ohms));
  Json settings = Json::object();
  for (const std::string& key : pack.type->keys) {
    if (all.contains(key)) settings[key] = all[key];
  }
  return settings;
}

Json cell_json(Cell cell) {
  Json json{{"chemistry", cell.chemistry}, {"series", cell.series}};
  for (const CellNumber& number : kCellNumbers) {
    json[std::string(number.name)] = tidy(number.member(cell) * number.scale);
  }
  if (cell.divider) json["divider"] = *cell.divider;
  for (const Cell::Point& point : cell.ocv) json["ocv"].push_back({point.soc_percent, point.volts});
  return json;
}

// As Json::dump(2), but each list stays on one line.
std::string laid_out(const Json& value,
                     const std::string& indent = "") {  // NOLINT(misc-no-recursion)
  if (!value.is_object() || value.empty()) return value.dump();
  std::string text;
  for (const auto& [name, member] : value.items()) {
    text += fmt::format("{}\n{}  \"{}\": {}", text.empty() ? "{" : ",", indent, name,
                        laid_out(member, indent + "  "));
  }
  return fmt::format("{}\n{}}}", text, indent);
}

}  // namespace

std::string chip_in_pack_file(const std::filesystem::path& path) {
  return open_pack_file(path).at("chip").text();
}

ChipConfig load_pack(const std::filesystem::path& path, const ChipType& type) {
  const JsonValue root = open_pack_file(path);
  if (const JsonValue chip = root.at("chip"); !same_ignoring_case(chip.text(), type.name)) {
    chip.fail(fmt::format("this pack has a {}, not a {}", quote(chip.text()), type.name));
  }
  ChipConfig pack(type);
  auto state = std::make_shared<PackState>();
  for (const JsonValue& value :
       root.members({"format", "chip", "note", "id", "settings", "temperature_c", "charge_mah",
                     "discharge_mah", "cell", "registers", "ram", "flash", "erases", "internal"})) {
    value.attempt([&] { read_member(value, pack, *state); });
  }
  pack.state = std::move(state);
  return pack;
}

void save_pack(const std::filesystem::path& path, const ChipConfig& pack) {
  const ChipType& type = *pack.type;
  const PackState state = pack.state ? *pack.state : PackState{};
  Json json{{"format", kPackFormat}, {"chip", type.name}};
  if (!pack.id.empty()) json["id"] = to_hex(pack.id);
  json["settings"] = settings_json(pack);
  json["temperature_c"] = state.temperature.celsius();
  json["charge_mah"] = tidy(state.charge_mah);
  json["discharge_mah"] = tidy(state.discharge_mah);
  if (state.cell) json["cell"] = cell_json(*state.cell);
  json["registers"] = values_json(state.chip, value_shapes(type, true));
  if (!state.chip.ram.empty()) json["ram"] = bytes_json(state.chip.ram);
  if (!pack.flash.empty()) json["flash"] = bytes_json(pack.flash);
  if (!state.chip.erases.empty()) json["erases"] = state.chip.erases;
  json["internal"] = values_json(state.chip, value_shapes(type, false));

  OutputFile file(path);
  file.write(laid_out(json) + "\n");
  file.commit();
}

}  // namespace bqemu
