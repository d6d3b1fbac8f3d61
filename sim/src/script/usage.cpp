#include "script/usage.hpp"

#include <fmt/format.h>

#include <sstream>

#include "script/program.hpp"
#include "text/text.hpp"

namespace bqemu::script {
namespace {

StatementUsage usage_of(const StatementKind& kind, std::string_view parent = "") {
  StatementUsage usage{std::string(kind.summary), {}};
  std::istringstream lines(fmt::format("{}\n", kind.examples));
  for (std::string words; std::getline(lines, words);) {
    usage.examples.emplace_back(trim(fmt::format("{} {} {}", parent, kind.name, words)));
  }
  return usage;
}

}  // namespace

std::vector<StatementUsage> statement_usage() {
  std::vector<StatementUsage> all;
  for (const StatementKind& kind : statement_kinds()) {
    if (kind.forms == nullptr) {
      all.push_back(usage_of(kind));
    } else {
      for (const StatementKind& form : kind.forms()) all.push_back(usage_of(form, kind.name));
    }
  }
  return all;
}

}  // namespace bqemu::script
