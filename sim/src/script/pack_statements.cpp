#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>

#include "bqemu/output_file.hpp"
#include "bqemu/pack_file.hpp"
#include "script/expectation.hpp"
#include "text/text.hpp"

namespace bqemu::script {
namespace {

std::string take_pack_name(Words& words, const Context& context,
                           std::vector<std::string> names = {}) {
  for (const ChipLine& chip : context.chips) {
    if (!chip.config.name.empty()) names.push_back(chip.config.name);
  }
  if (names.empty()) {
    throw InputError(
        fmt::format("no pack has a name: write 'chip {} name=A'", context.type().name));
  }
  return words.choose("a pack's name", names);
}

Action parse_pack(Words& words, Context& context) {
  const std::string name = take_pack_name(words, context, {"all"});
  context.pack = name == "all" ? "" : name;
  const auto run = [name = context.pack](Session& session) {
    session.bench().select_pack(name.empty() ? nullptr : &session.bench().pack(name));
  };
  return {.run = run, .at_once = true};
}

// Inserts or removes the pack that is named next, now or after the time that follows its name.
Action moving_pack(Words& words, const Context& context, bool inserts) {
  const std::string name = take_pack_name(words, context);
  const Duration after =
      words.accept("after") ? parse_duration(words.take_quantity("a duration")) : Duration{};
  const Settings keys = inserts ? words.take_settings({"bounce"}) : Settings{};
  const Duration bounce =
      keys.empty() ? Duration{}
                   : within<Duration>(parse_duration(keys.at("bounce")), {}, Pack::kLongestBounce);
  return {[=, where = context.where](Session& session) {
    const auto move = [=, &pack = session.bench().pack(name)] {
      try {
        inserts ? pack.insert(bounce) : pack.remove();
      } catch (const InputError& error) {
        throw InputError(where, error.cause());  // another statement may be running by then
      }
    };
    after == Duration{} ? move() : session.bench().at(session.bench().now() + after, move);
  }};
}

Action parse_remove(Words& words, Context& context) {
  return moving_pack(words, context, false);
}

Action parse_insert(Words& words, Context& context) {
  return moving_pack(words, context, true);
}

// A value is checked in each pack in view, and reported for each.
template <typename Judge, typename What>
Action peeking(Judge judge, What what) {
  const auto run = [judge, what](Session& session) {
    for (const Pack* pack : session.packs_in_view()) judge(session, pack->peek(what));
  };
  return {.run = run, .at_once = true};
}

Action parse_peek(Words& words, Context& context) {
  const ChipType& type = context.type();
  const std::string word = words.peek();
  const bool is_address =
      !word.empty() && std::isdigit(static_cast<unsigned char>(word.front())) != 0;
  if (is_address || find_named(type.registers, word) != nullptr) {
    const Register reg = take_register(words, type);
    // Only a tolerance in percent may have a fraction in a check of whole numbers.
    const bool has_fraction =
        !is_address && words.text().find('.') != std::string::npos && !words.text().ends_with('%');
    if (has_fraction) return peeking(take_number_check(words, word), word);
    return peeking(take_register_check(words, reg, type), reg);
  }
  std::vector<std::string> names = Pack::peek_names();
  for (const Register& reg : type.registers) names.emplace_back(reg.name);
  const std::string name = words.choose("something to peek at", names);
  return peeking(take_number_check(words, name), name);
}

Action parse_save(Words& words, Context& context) {
  const std::string name = words.take("a file");
  if (name.empty()) throw InputError("'save' needs the name of a file");
  const std::filesystem::path path = context.beside_script(name);
  context.outputs.push_back(path);
  Context::require_folder(path, "pack file");
  std::vector<std::filesystem::path> in_use{context.where.file};
  for (const ChipLine& chip : context.chips) in_use.push_back(chip.flash_file);
  check_outputs({Output::pack(path)}, in_use);
  return {[path](Session& session) {
    const std::vector<Pack*> packs = session.packs_in_view();
    if (packs.size() > 1) throw InputError("a file holds one pack: choose it with 'pack NAME'");
    save_pack(path, packs.front()->snapshot());
  }};
}

constexpr std::array<StatementKind, 5> kPackStatements{{
    {"peek", parse_peek, "Prints or checks the truth or a register, without the bus",
     "soc_percent > 95\nDCR"},
    {"pack", parse_pack, "Later statements about the battery are for this pack, or all", "A"},
    {"remove", parse_remove, "Takes a pack off the wire", "A after 3ms"},
    {"insert", parse_insert, "Puts it back", "A bounce=20ms"},
    {"save", parse_save, "Writes a pack file, for 'chip ... load='", "aged.json"},
}};

}  // namespace

std::span<const StatementKind> pack_statements() {
  return kPackStatements;
}

}  // namespace bqemu::script
