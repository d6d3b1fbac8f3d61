#include "script/statement.hpp"

#include <fmt/format.h>

namespace bqemu::script {

void Context::require(Bus bus, std::string_view statement) const {
  if (type().bus == bus) return;
  throw InputError(fmt::format("'{}' is for {}, and the {} is on {}", statement, to_string(bus),
                               type().name, to_string(type().bus)));
}

void Context::warn(const std::string& text) {
  warnings.push_back(fmt::format("{}: warning: {}", to_string(where), text));
}

Session::Session(Bench& bench, const ChipType& type, std::function<void(const Reading&)> report,
                 ScriptResult& result)
    : bench_(bench),
      host_(make_host(type.bus, bench)),
      driver_(type.make_driver(*host_)),
      report_(std::move(report)),
      result_(result) {}

void Session::enter(const Location& where, const std::string& statement) {
  where_ = &where;
  statement_ = &statement;
  start_ = bench_.now();
}

void Session::check(bool passed, const std::string& expected, const std::string& actual) {
  ++result_.checks;
  if (passed) return;
  result_.failures.push_back({*where_, *statement_, start_, bench_.now(), expected, actual});
}

void Session::report(std::string name, std::string text, std::optional<std::int64_t> value) {
  if (report_) report_({*where_, bench_.now(), std::move(name), std::move(text), value});
}

}  // namespace bqemu::script
