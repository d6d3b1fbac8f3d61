#pragma once

#include <string>
#include <vector>

namespace bqemu::script {

struct StatementUsage {
  std::string summary;
  std::vector<std::string> examples;  // whole lines
};

/// Every statement, from the tables that the parser uses.
std::vector<StatementUsage> statement_usage();

}  // namespace bqemu::script
