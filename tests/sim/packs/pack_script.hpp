#pragma once

#include <fmt/format.h>

#include <string>

#include "bqemu/simulation.hpp"
#include "support/files.hpp"
#include "support/rig.hpp"

namespace bqemu::test {

/// A script in a folder of its own, which more statements can follow.
struct PackScript {
  /// `files` are pairs of a name and its contents.
  explicit PackScript(const std::string& text,
                      const std::vector<std::pair<std::string, std::string>>& files = {})
      : simulation(parsed(text, files)) {
    expect_no_failure(simulation.run());
  }

  void run(const std::string& statements) { expect_no_failure(attempt(statements)); }
  ScriptResult attempt(const std::string& statements) { return simulation.run(statements, name()); }

  double peek(std::string_view what) { return simulation.bench().peek(what); }
  double seconds() { return to_seconds(simulation.bench().now()); }

  std::string warnings() {
    std::string text;
    for (const std::string& line : simulation.findings().warnings) text += line + "\n";
    return text;
  }

  ScratchDir folder;
  Simulation simulation;

 private:
  std::string name() const { return (folder / "test.bq").string(); }

  Script parsed(const std::string& text,
                const std::vector<std::pair<std::string, std::string>>& files) {
    for (const auto& [file, contents] : files) folder.write(file, contents);
    return Script::parse(text, name());
  }

  static void expect_no_failure(const ScriptResult& result) {
    std::string text;
    for (const Failure& failure : result.failures) text += to_string(failure) + "\n";
    CHECK_THAT(text, Equals(""));
  }
};

/// 3 V when empty and 4 V when full, behind 100 mOhm, so that every answer has a closed form.
inline PackScript straight_cell(const std::string& keys = "r1=0Ohm") {
  return PackScript("chip bq2019 rsense=10mOhm\ncell liion 1000mAh ocv=line.csv r=100mOhm " + keys,
                    {{"line.csv", "soc_percent,voltage_v\n0,3\n100,4\n"}});
}

}  // namespace bqemu::test
