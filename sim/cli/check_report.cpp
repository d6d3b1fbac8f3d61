#include "check_report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <nlohmann/json.hpp>
#include <system_error>

#include "monitor/causes/diagnosis.hpp"
#include "monitor_report.hpp"

namespace bqemu::cli {
namespace {

std::uint64_t uncompared_bits(const CaptureCheck& check) {
  std::uint64_t bits = 0;
  for (const Uncompared& part : check.uncompared) bits += part.bits;
  return bits;
}

// "12 uncompared (9 before the first reset, 3 taken for noise)"
std::string uncompared_words(const CaptureCheck& check) {
  std::string reasons;
  for (const auto& [bits, reason] : check.uncompared) {
    reasons += fmt::format("{}{} {}", reasons.empty() ? "" : ", ", bits, reason);
  }
  return fmt::format("{} uncompared{}", uncompared_bits(check),
                     reasons.empty() ? "" : " (" + reasons + ")");
}

std::string comparison_words(const CaptureCheck& check) {
  if (check.difference)
    return "the RTL differs after " + counted(check.matching_bits, "matching bit");
  if (check.matching_bits == 0)
    return "no bit of the device to compare, " + uncompared_words(check);
  return fmt::format("the RTL matches in {} of the device, {}", counted(check.matching_bits, "bit"),
                     uncompared_words(check));
}

Json comparison_json(const CaptureCheck& check) {
  Json uncompared = Json::array(), difference;
  for (const auto& [bits, reason] : check.uncompared) {
    uncompared.push_back({{"bits", bits}, {"reason", reason}});
  }
  if (check.difference) {
    difference = {{"time_s", to_seconds(check.difference->time)},
                  {"transfer", check.difference->transfer},
                  {"position", check.difference->position},
                  {"recorded", check.difference->recorded},
                  {"simulated", check.difference->simulated}};
  }
  return {{"matching_bits", check.matching_bits},
          {"uncompared_bits", uncompared_bits(check)},
          {"uncompared", uncompared},
          {"difference", difference}};
}

}  // namespace

// Holds the transfers in a temporary file, so that memory stays flat and an error prints no JSON.
class CheckReport::TransferSpool {
 public:
  void add(const Transfer& transfer) {
    const std::string text = (count_++ == 0 ? "\n    " : ",\n    ") + to_json(transfer).dump();
    if (!file_ || std::fputs(text.c_str(), file_.get()) < 0) fail();
  }

  /// Prints `object` with the transfers as its last member.
  void print_within(const Json& object) {
    if (count_ > 0 && std::fflush(file_.get()) != 0) fail();
    std::string members = object.dump(2, ' ', false, Json::error_handler_t::replace);
    members.resize(members.rfind('\n'));
    print_text(members + ",\n  \"transfers\": [");
    if (count_ > 0) {
      std::rewind(file_.get());
      std::array<char, 1 << 16> chunk{};
      while (const std::size_t size = std::fread(chunk.data(), 1, chunk.size(), file_.get())) {
        print_text({chunk.data(), size});
      }
    }
    print_result("\n  ]\n}");
  }

 private:
  [[noreturn]] static void fail() {
    throw InputError({P_tmpdir}, "cannot write a temporary file for the transfers: " +
                                     std::generic_category().message(errno));
  }

  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{std::tmpfile(), std::fclose};
  std::uint64_t count_ = 0;
};

CheckReport::CheckReport(std::string name, const Style& style)
    : name_(std::move(name)), style_(style) {
  if (style.json && style.trace) spool_ = std::make_unique<TransferSpool>();
}

CheckReport::~CheckReport() = default;

void CheckReport::add(const Transfer& transfer) {
  if (spool_) return spool_->add(transfer);
  if (style_.trace) print_text(to_string(transfer) + "\n");
}

ExitStatus CheckReport::finish(const CaptureCheck& check, const Json* more) {
  flush_results();
  print_source(check);
  print_warnings(name_, check.warnings);
  if (style_.json) {
    Json json = as_json(check);
    if (more != nullptr) json.update(*more);
    spool_ ? spool_->print_within(json) : print_json(json);
  } else {
    print_verdict(check);
  }
  return passed(check) ? kPassed : kFailed;
}

bool CheckReport::passed(const CaptureCheck& check) const {
  if (cut_short_) return false;
  if (style_.strict && (!check.warnings.empty() || !check.causes.empty() || check.transfers == 0))
    return false;
  // Comparing nothing proves nothing.
  return !setup_failures_ ||
         (setup_failures_->empty() && !check.difference && check.matching_bits > 0);
}

std::string_view CheckReport::verdict(const CaptureCheck& check) const {
  if (cut_short_) return "ERROR";
  return verdict_word(passed(check), setup_warnings_.empty() && check.warnings.empty() &&
                                         check.causes.empty() && check.transfers > 0);
}

Json CheckReport::as_json(const CaptureCheck& check) const {
  const CaptureSummary& summary = check.summary;
  Json json{{"file", name_},
            {"passed", passed(check)},
            {"verdict", verdict(check)},
            {"format", summary.format},
            {"channel", summary.channel},
            {"bus", check.type->bus == Bus::Hdq ? "hdq" : "sdq"},
            {"chip", check.type->name},
            {"duration_s", to_seconds(summary.end - summary.start)},
            {"transfer_count", check.transfers},
            {"bus_warnings", to_json(check.warnings)},
            {"causes", to_json(check.causes)}};
  if (const std::optional<AnalogLevels>& analog = summary.analog) {
    json["analog"] = {
        {"low_v", analog->low.volts()},
        {"high_v", analog->high.volts()},
        {"rise_time_s", analog->rise_time ? Json(to_seconds(*analog->rise_time)) : Json()}};
  }
  if (!setup_failures_) return json;
  json["setup_warnings"] = setup_warnings_;
  Json& failures = json["setup_failures"] = Json::array();
  for (const Failure& failure : *setup_failures_) failures.push_back(to_string(failure));
  json.update(comparison_json(check));
  return json;
}

void CheckReport::print_source(const CaptureCheck& check) const {
  const CaptureSummary& summary = check.summary;
  print_note(fmt::format("{}: {}, channel {}, {} long, read as a {} on {}", name_, summary.format,
                         quote(summary.channel), to_string(summary.end - summary.start),
                         check.type->name, to_string(check.type->bus)));
  if (const std::optional<AnalogLevels>& analog = summary.analog) {
    std::string rise = "no full rise";
    if (analog->rise_time) {
      const bool resolved = *analog->rise_time >= 2 * summary.sample_period;
      rise = resolved
                 ? "rise time " + to_string(*analog->rise_time) + " (10 to 90 %)"
                 : "rise time under " + to_string(2 * summary.sample_period) + " (two samples)";
    }
    print_note(fmt::format("{}: low {:.2f}V, high {:.2f}V, {}", name_, analog->low.volts(),
                           analog->high.volts(), rise));
  }
  if (check.transfers == 0) print_note(name_ + ": warning: no transfer on this channel");
}

void CheckReport::print_verdict(const CaptureCheck& check) const {
  if (setup_failures_) {
    for (const Failure& failure : *setup_failures_) print_result(to_string(failure));
  }
  if (check.difference) print_result(fmt::format("{}: {}", name_, to_string(*check.difference)));
  for (const Cause& cause : check.causes) print_result(describe(name_, cause));
  const bool undecoded = std::ranges::any_of(check.warnings, [](const Warning& warning) {
    return monitor::is_any_of(warning, monitor::kind::kUndecoded);
  });
  if (undecoded && check.causes.empty()) {
    print_result(name_ + ": not all was decoded, and the evidence fits no known cause");
  }
  print_result(
      fmt::format("{} {}: {}, {}{}{}", verdict(check), name_, counted(check.transfers, "transfer"),
                  counted(check.warnings.size(), "bus warning"),
                  check.causes.empty() ? "" : ", " + counted(check.causes.size(), "likely cause"),
                  setup_failures_ ? "; " + comparison_words(check) : ""));
}

}  // namespace bqemu::cli
