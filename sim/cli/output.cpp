#include "output.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <condition_variable>
#include <csignal>
#include <cstdio>
#include <mutex>
#include <nlohmann/json.hpp>
#include <system_error>
#include <utility>
#include <vector>

namespace bqemu::cli {
namespace {

using namespace std::chrono_literals;

std::mutex terminal_mutex;                 // for the next two, the bars' members, and each write
std::vector<const ProgressBar*> due_bars;  // those that are over a second old
const ProgressBar* drawn_bar = nullptr;

int stdout_error = 0;  // the errno of the first write that failed
bool stdout_error_thrown = false;

void note_write(bool succeeded) {
  if (!succeeded && stdout_error == 0) stdout_error = errno;
}

int percent_of(double done) {
  return static_cast<int>(std::clamp(done, 0.0, 1.0) * 100);
}

void erase_progress() {
  if (std::exchange(drawn_bar, nullptr) != nullptr) std::fputs("\r\x1B[K", stderr);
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
  const std::scoped_lock lock(terminal_mutex);
  erase_progress();
  note_write(std::fwrite(text.data(), 1, text.size(), stdout) == text.size());
}

void print_result(const std::string& line) {
  print_text(line + "\n");
  flush_results();
}

void print_json(const Json& object) {
  print_result(json_text(object));
}

std::string json_text(const Json& object) {
  return object.dump(2, ' ', false, Json::error_handler_t::replace);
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
  const std::scoped_lock lock(terminal_mutex);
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

Duration parse_timeout(const std::string& value) {
  const Duration time = parse_flag("--timeout", value, parse_duration);
  if (time < 10ms || time > 1min) throw InputError("--timeout is from 10ms to 1min");
  return time;
}

ProgressBar::ProgressBar(std::string label) : label_(std::move(label)) {
  if (isatty(STDERR_FILENO) == 0) return;
  redrawer_ = std::jthread([this](const std::stop_token& stop) {
    std::condition_variable_any only_by_stop;
    std::unique_lock held(terminal_mutex);
    const auto lasts = [&](std::chrono::milliseconds time) {
      return !only_by_stop.wait_for(held, stop, time, [&] { return stop.stop_requested(); });
    };
    if (lasts(1s)) {
      due_bars.push_back(this);
      do {
        if (std::ranges::max(due_bars, {}, &ProgressBar::start_) == this) draw();
      } while (lasts(200ms));
      std::erase(due_bars, this);
    }
    if (drawn_bar == this) erase_progress();
  });
}

void ProgressBar::show(double done) {
  if (!redrawer_.joinable()) return;
  const std::scoped_lock lock(terminal_mutex);
  if (std::exchange(percent_, percent_of(done)) != percent_of(done)) draw();
}

void ProgressBar::show(Duration reached, Duration expected) {
  if (!redrawer_.joinable()) return;
  const std::scoped_lock lock(terminal_mutex);
  reached_ = std::chrono::floor<std::chrono::seconds>(reached);
  percent_.reset();
  if (reached < expected) percent_ = percent_of(to_seconds(reached) / to_seconds(expected));
}

void ProgressBar::draw() const {
  constexpr int kWidth = 30;
  std::string line = "\r" + label_;
  if (percent_) {
    const std::string filled(static_cast<std::size_t>(*percent_ * kWidth / 100), '#');
    line += fmt::format(" [{:<{}}] {:3}%", filled, kWidth, *percent_);
  } else if (reached_) {
    line += " at " + to_string(*reached_);
  }
  line += fmt::format(" ({} s)\x1B[K", (std::chrono::steady_clock::now() - start_) / 1s);
  std::fputs(line.c_str(), stderr);
  drawn_bar = this;
}

}  // namespace bqemu::cli
