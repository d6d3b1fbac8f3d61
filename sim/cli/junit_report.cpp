#include "junit_report.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "bqemu/xml.hpp"

namespace bqemu::cli {
namespace {

std::string junit_case(const Outcome& outcome) {
  std::string xml = fmt::format("    <testcase classname=\"bqemu\" name=\"{}\" time=\"{:.3f}\">\n",
                                escape_xml(outcome.name()), outcome.wall_seconds);
  std::string failures, readings, warnings;
  for (const Failure& failure : outcome.result.failures) failures += to_string(failure) + "\n";
  for (const Reading& reading : outcome.readings) readings += to_string(reading) + "\n";
  for (const std::string& warning : outcome.warning_lines()) warnings += warning + "\n";
  if (outcome.strict) {
    for (const Warning& warning : outcome.bus_warnings) failures += to_string(warning) + "\n";
  }
  for (const Cause& cause : outcome.causes) {
    (outcome.passed() ? warnings : failures) += describe(outcome.name(), cause) + "\n";
  }
  if (outcome.has_error()) {
    xml += fmt::format("      <error message=\"{}\">{}</error>\n", escape_xml(outcome.error),
                       escape_xml(failures + outcome.error + "\n"));
  } else if (!outcome.passed()) {
    xml += fmt::format("      <failure message=\"{}\">{}</failure>\n",
                       escape_xml(outcome.summary()), escape_xml(failures));
  }
  if (!readings.empty()) xml += "      <system-out>" + escape_xml(readings) + "</system-out>\n";
  if (!warnings.empty()) xml += "      <system-err>" + escape_xml(warnings) + "</system-err>\n";
  return xml + "    </testcase>\n";
}

}  // namespace

std::string junit_xml(const std::vector<Outcome>& outcomes) {
  const auto errors = std::ranges::count_if(outcomes, &Outcome::has_error);
  const auto passes = std::ranges::count_if(outcomes, &Outcome::passed);
  const std::string counts = fmt::format(R"(tests="{}" failures="{}" errors="{}")", outcomes.size(),
                                         std::ssize(outcomes) - passes - errors, errors);
  std::string xml = fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {0}>\n  <testsuite name=\"bqemu\" "
      "{0}>\n",
      counts);
  for (const Outcome& outcome : outcomes) xml += junit_case(outcome);
  return xml + "  </testsuite>\n</testsuites>\n";
}

}  // namespace bqemu::cli
