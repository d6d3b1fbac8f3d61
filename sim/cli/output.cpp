#include "output.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <nlohmann/json.hpp>
#include <system_error>
#include <utility>

namespace bqemu::cli {
namespace {

int stdout_error = 0;  // the errno of the first write that failed
bool stdout_error_thrown = false;

void note_write(bool succeeded) {
  if (!succeeded && stdout_error == 0) stdout_error = errno;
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
    : label_(std::move(label)), on_terminal_(isatty(STDERR_FILENO) != 0) {}

ProgressBar::~ProgressBar() {
  if (percent_ >= 0) std::fputs("\r\x1B[K", stderr);
}

void ProgressBar::show(double done) {
  constexpr int kWidth = 40;
  const int percent = static_cast<int>(done * 100);
  if (!on_terminal_ || percent == percent_) return;
  percent_ = percent;
  const std::string filled(static_cast<std::size_t>(percent * kWidth / 100), '#');
  fmt::print(stderr, "\r{} [{:<{}}] {:3}%", label_, filled, kWidth, percent);
}

}  // namespace bqemu::cli
