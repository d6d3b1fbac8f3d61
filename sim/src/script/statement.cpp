#include "script/statement.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "bqemu/bq2023.hpp"

namespace bqemu::script {

void Context::require(Bus bus, std::string_view statement) const {
  if (type().bus == bus) return;
  throw InputError(fmt::format("'{}' is for {}, and the {} is on {}", statement, to_string(bus),
                               type().name, to_string(type().bus)));
}

void Context::warn(const std::string& text) {
  warnings.push_back(fmt::format("{}: warning: {}", to_string(where), text));
}

void Context::require_folder(const std::filesystem::path& path, std::string_view what) {
  std::error_code ignored;
  if (std::filesystem::is_directory(std::filesystem::absolute(path).parent_path(), ignored)) return;
  throw InputError(
      fmt::format("the folder of the {} {} does not exist", what, quote(path.string())));
}

Resistance Context::rsense() const {
  for (const ChipLine& chip : chips) {
    if (chip.config.rsense) return *chip.config.rsense;
  }
  throw InputError(fmt::format("a current needs the sense resistor: write 'chip {} rsense=20mOhm'",
                               type().name));
}

void Context::require_cell(std::string_view what) const {
  if (has_cell || follows_a_script) return;
  throw InputError(fmt::format("{} needs a cell before it, such as 'cell liion 1800mAh'", what));
}

Session::Session(Bench& bench, Host& host, const ChipType& type,
                 std::function<void(const Reading&)> report, ScriptResult& result)
    : bench_(bench),
      host_(host),
      driver_(type.make_driver(host)),
      report_(std::move(report)),
      result_(result) {}

void Session::enter(const Location& where, const std::string& statement) {
  where_ = &where;
  statement_ = &statement;
  start_ = bench_.now();
  for (Observer* observer : bench_.observers()) observer->statement_began(start_, where, statement);
}

void Session::leave() {
  for (Observer* observer : bench_.observers()) observer->statement_ended(bench_.now());
}

void Session::check(bool passed, const std::string& expected, const std::string& actual) {
  ++result_.checks;
  if (passed) return;
  result_.failures.push_back({*where_, *statement_, start_, bench_.now(), expected, actual});
  for (Observer* observer : bench_.observers())
    observer->statement_failed(bench_.now(), expected, actual);
}

void Session::report(std::string name, std::string text, std::optional<std::int64_t> value,
                     std::optional<double> real) {
  if (report_) report_({*where_, bench_.now(), std::move(name), std::move(text), value, real});
}

void Session::select(const std::optional<RomId>& id) {
  dynamic_cast<Bq2023&>(*driver_).select(id);
  selected_ = id;
}

std::vector<Pack*> Session::packs_in_view() const {
  const std::vector<Pack*> packs = bench_.packs_in_view();
  const auto addressed = std::ranges::find_if(packs, [&](const Pack* pack) {
    return selected_ && pack->config() && rom_id(pack->config()->id) == *selected_;
  });
  return addressed == packs.end() ? packs : std::vector{*addressed};
}

}  // namespace bqemu::script
