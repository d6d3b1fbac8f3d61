#pragma once

#include <map>
#include <mutex>
#include <string>
#include <vector>

#include "script/statement.hpp"
#include "text/line_reader.hpp"

namespace bqemu {
namespace script {

/// A statement, or with no action a loop.
struct Step {
  Location where;
  std::string text;
  Action action;
  std::int64_t repeats = 0;
  std::vector<Step> body;
};

/// What Script::chips() read last, and what each bench has saved of it since.
struct FlashHistory {
  std::mutex mutex;
  std::optional<FlashFiles> read;
  std::map<const Bench*, FlashFiles> saved;
};

}  // namespace script

struct Script::Program {
  std::string name;
  std::vector<script::ChipLine> chips;
  std::vector<script::Step> steps;
  std::vector<std::string> warnings;
  double seconds = 0;
  std::vector<std::filesystem::path> logs, other_inputs, outputs;
  std::shared_ptr<script::FlashHistory> flash_history = std::make_shared<script::FlashHistory>();

  const ChipType& type() const { return *chips.front().config.type; }
};

namespace script {

const std::vector<StatementKind>& statement_kinds();

/// With `chips`, the lines go on from a script that named those.
Script::Program parse_program(LineReader& lines, std::vector<ChipLine> chips = {});

}  // namespace script
}  // namespace bqemu
