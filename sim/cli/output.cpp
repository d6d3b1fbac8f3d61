#include "output.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <nlohmann/json.hpp>
#include <system_error>
#include <utility>

namespace bqemu::cli {
namespace {

using namespace std::chrono_literals;

std::atomic<bool> progress_drawn = false;
int stdout_error = 0;  // the errno of the first write that failed
bool stdout_error_thrown = false;

void note_write(bool succeeded) {
  if (!succeeded && stdout_error == 0) stdout_error = errno;
}

std::string bar(double done) {
  constexpr int kWidth = 40;
  const std::string filled(static_cast<std::size_t>(done * kWidth), '#');
  return fmt::format("[{:<{}}] {:3}%", filled, kWidth, static_cast<int>(done * 100));
}

void draw_progress(const std::string& label, const std::string& state) {
  std::fputs(fmt::format("\r{} {}\x1B[K", label, state).c_str(), stderr);
  progress_drawn = true;
}

void erase_progress() {
  if (progress_drawn.exchange(false)) std::fputs("\r\x1B[K", stderr);
}

}  // namespace

void prepare_streams() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  // Otherwise the next file to be opened would take a closed stream's place, and get its text.
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(stream, F_GETFD) < 0) open("/dev/null", O_RDONLY);
  }
}

void print_text(std::string_view text) {
  erase_progress();
  note_write(std::fwrite(text.data(), 1, text.size(), stdout) == text.size());
}

void print_result(const std::string& line) {
  print_text(line + "\n");
  flush_results();
}

void print_json(const Json& object) {
  print_result(object.dump(2, ' ', false, Json::error_handler_t::replace));
}

bool flush_results() {
  note_write(std::fflush(stdout) == 0);
  return stdout_error == 0;
}

void check_results_written() {
  if (stdout_error == 0 || std::exchange(stdout_error_thrown, true)) return;
  throw InputError({"standard output"},
                   "cannot write: " + std::generic_category().message(stdout_error));
}

void print_note(const std::string& line) {
  erase_progress();
  const std::string text = line + "\n";
  std::fwrite(text.data(), 1, text.size(), stderr);
}

std::string describe(const std::exception& error) {
  const auto* input = dynamic_cast<const InputError*>(&error);
  if (input == nullptr || input->where().file.empty()) {
    return fmt::format("bqemu: error: {}", error.what());
  }
  return fmt::format("{}: error: {}", to_string(input->where()), input->cause());
}

void print_error(const std::exception& error) {
  print_note(describe(error));
}

ProgressBar::ProgressBar(std::string label)
    : label_(std::move(label)),
      on_terminal_(isatty(STDERR_FILENO) != 0),
      next_redraw_(std::chrono::steady_clock::now() + 1s) {}

ProgressBar::~ProgressBar() {
  erase_progress();
}

void ProgressBar::show(double done) {
  const int percent = static_cast<int>(done * 100);
  if (on_terminal_ && std::exchange(percent_, percent) != percent) draw_progress(label_, bar(done));
}

void ProgressBar::show(Duration reached, Duration expected) {
  if (!on_terminal_ || std::chrono::steady_clock::now() < next_redraw_) return;
  next_redraw_ = std::chrono::steady_clock::now() + 200ms;
  draw_progress(label_, reached < expected
                            ? bar(to_seconds(reached) / to_seconds(expected))
                            : "at " + to_string(std::chrono::floor<std::chrono::seconds>(reached)));
}

}  // namespace bqemu::cli
