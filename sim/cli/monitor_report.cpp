#include "monitor_report.hpp"

#include <fmt/format.h>

#include <array>
#include <nlohmann/json.hpp>

namespace bqemu::cli {

std::string describe(const std::string& file, const Warning& warning) {
  return fmt::format("{}: warning: {}", file, to_string(warning));
}

std::string describe(const std::string& file, const Cause& cause) {
  return fmt::format("{}: likely cause: {}", file, to_string(cause));
}

std::string_view verdict_word(bool passed, bool nothing_to_report) {
  if (!passed) return "FAIL";
  return nothing_to_report ? "PASS" : "WARN";
}

void print_warnings(const std::string& file, const std::vector<Warning>& warnings) {
  for (const Warning& warning : warnings) print_note(describe(file, warning));
}

Json to_json(const std::vector<Warning>& warnings) {
  Json list = Json::array();
  for (const Warning& warning : warnings) {
    Json& json = list.emplace_back(Json{{"parameter", warning.parameter},
                                        {"time_s", to_seconds(warning.time)},
                                        {"count", warning.count},
                                        {"text", warning.text},
                                        {"id", warning.id}});
    if (!warning.timing) continue;
    json["measured_s"] = to_seconds(warning.timing->measured);
    json["limit_s"] = to_seconds(warning.timing->limit);
    json["worst_s"] = to_seconds(warning.timing->worst);
  }
  return list;
}

Json to_json(const std::vector<Cause>& causes) {
  Json list = Json::array();
  for (const Cause& cause : causes) list.push_back({{"id", cause.id}, {"text", cause.text}});
  return list;
}

Json to_json(const Transfer& transfer) {
  constexpr std::array kKinds{"other", "read", "write", "erase"};
  Json json{{"time_s", to_seconds(transfer.start)},
            {"end_s", to_seconds(transfer.end)},
            {"kind", kKinds.at(static_cast<std::size_t>(transfer.kind))},
            {"text", transfer.text}};
  if (transfer.address) {
    json["address"] = *transfer.address;
    json["data"] = transfer.data;
  }
  std::string rom;
  for (const std::uint8_t byte : transfer.rom) rom += fmt::format("{:02X}", byte);
  if (!rom.empty()) json["rom"] = rom;
  return json;
}

}  // namespace bqemu::cli
