#include "bqemu/script.hpp"

#include <fmt/format.h>

#include <set>

#include "bqemu/pack_file.hpp"
#include "script/program.hpp"

namespace bqemu {
namespace {

using script::Session;
using script::Step;

// False if a transfer broke down.
bool run_statement(const Step& step, Session& session) {
  bool complete = true;
  if (!step.action.at_once) session.host().finish();
  session.enter(step.where, step.text);
  try {
    step.action.run(session);
  } catch (const BusError& error) {
    session.check(false, "a complete transfer", error.what());
    complete = false;
  } catch (const InputError& error) {
    session.leave();
    if (!error.where().file.empty() && error.where().file == step.where.file) throw;
    throw InputError(step.where, error.what());
  }
  session.leave();
  return complete;
}

// `keep_pace` is set on a real wire.
void run_steps(const std::vector<Step>& steps, Session& session,
               const std::function<void()>& keep_pace) {
  ScriptResult& result = session.result();
  for (const Step& step : steps) {
    if (result.failures.size() >= Script::kMostFailures) result.stopped_early = true;
    if (result.stopped_early) return;
    if (step.action.run) {
      const bool complete = run_statement(step, session);
      if (keep_pace && !complete) result.stopped_early = true;
      if (keep_pace && complete) keep_pace();
    }
    for (std::int64_t i = 0; i < step.repeats && !result.stopped_early; ++i) {
      run_steps(step.body, session, keep_pace);
    }
  }
}

// A loop has shown all that it can once a round begins as an earlier one did.
void rehearse_steps(const std::vector<Step>& steps, script::Rehearsal& rehearsal) {
  for (const Step& step : steps) {
    try {
      if (step.action.run && !step.action.rehearse) script::Rehearsal::needs_simulator();
      if (step.action.run) step.action.rehearse(rehearsal);
    } catch (const InputError& error) {
      throw InputError(step.where, fmt::format("{} {}", quote(step.text), error.cause()));
    }
    std::set<script::Rehearsal::State> begun;
    for (std::int64_t i = 0; i < step.repeats && begun.insert(rehearsal.state()).second; ++i) {
      rehearse_steps(step.body, rehearsal);
    }
  }
}

}  // namespace

std::string to_string(const Failure& failure) {
  return fmt::format("{}: at {}: {}: expected {}, got {}", to_string(failure.where),
                     to_string(failure.end), failure.statement, failure.expected, failure.actual);
}

std::string to_string(const Reading& reading) {
  return fmt::format("{}: at {}: {} = {}", to_string(reading.where), to_string(reading.time),
                     reading.name, reading.text);
}

Script Script::load(const std::filesystem::path& path) {
  LineReader lines(path);
  return Script(std::make_shared<Program>(script::parse_program(lines)));
}

Script Script::parse(std::string text, const std::string& name) {
  LineReader lines(name, std::move(text));
  return Script(std::make_shared<Program>(script::parse_program(lines)));
}

Script Script::of_pack(const std::filesystem::path& path) {
  auto program = std::make_shared<Program>();
  program->name = path.string();
  program->other_inputs = {path};
  try {
    program->chips.push_back({load_pack(path, chip_type(chip_in_pack_file(path))), {}});
  } catch (const InputError& error) {
    if (!error.where().file.empty()) throw;
    throw InputError({program->name}, error.cause());
  }
  return Script(std::move(program));
}

Script Script::followed_by(std::string text, const std::string& name) const {
  LineReader lines(name, std::move(text));
  return Script(std::make_shared<Program>(script::parse_program(lines, program_->chips)));
}

Script Script::at_corner(Corner corner) const {
  auto program = std::make_shared<Program>(*program_);
  for (script::ChipLine& chip : program->chips) chip.config.corner = corner;
  return Script(std::move(program));
}

const std::string& Script::name() const {
  return program_->name;
}

Bus Script::bus() const {
  return program_->type().bus;
}

std::vector<std::filesystem::path> Script::flash_files() const {
  std::vector<std::filesystem::path> files;
  for (const script::ChipLine& chip : program_->chips) {
    if (!chip.flash_file.empty()) files.push_back(chip.flash_file);
  }
  return files;
}

const std::vector<std::filesystem::path>& Script::log_files() const {
  return program_->logs;
}

std::vector<std::filesystem::path> Script::input_files() const {
  std::vector<std::filesystem::path> files = flash_files();
  files.insert(files.end(), log_files().begin(), log_files().end());
  files.insert(files.end(), program_->other_inputs.begin(), program_->other_inputs.end());
  return files;
}

const std::vector<std::filesystem::path>& Script::output_files() const {
  return program_->outputs;
}

const std::vector<std::string>& Script::warnings() const {
  return program_->warnings;
}

Duration Script::expected_duration() const {
  return std::chrono::round<Duration>(std::chrono::duration<double>(program_->seconds));
}

ScriptResult Script::run(Bench& bench, const std::function<void(const Reading&)>& report) const {
  ScriptResult result;
  run(bench, report, result);
  return result;
}

void Script::run(Bench& bench, const std::function<void(const Reading&)>& report,
                 ScriptResult& result) const {
  run(*make_host(bus(), bench), bench, {}, report, result);
}

void Script::run(Host& host, Bench& stand_in, const std::function<void()>& keep_pace,
                 const std::function<void(const Reading&)>& report, ScriptResult& result) const {
  Session session(stand_in, host, program_->type(), report, result);
  result.stopped_early = false;
  run_steps(program_->steps, session, keep_pace);
  host.finish();
}

void Script::check_for_port(const PortRights& rights) const {
  script::Rehearsal rehearsal(program_->type(), rights);
  rehearse_steps(program_->steps, rehearsal);
}

}  // namespace bqemu
