#include "capture/formats/sigrok_cli.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <memory>
#include <system_error>

#include "text/text.hpp"

namespace bqemu::capture {
namespace {

// sigrok-cli, started without a shell, with its output in a pipe.
class SigrokCli {
 public:
  SigrokCli(const std::filesystem::path& session, const std::string& request) {
    std::array<int, 2> ends{};
    if (!messages_ || pipe2(ends.data(), O_CLOEXEC) != 0) {
      throw std::system_error(errno, std::generic_category(), "cannot start sigrok-cli");
    }
    output_ = ends[0];
    const int error = spawn(std::filesystem::absolute(session), request, ends[1]);
    close(ends[1]);
    if (error == 0) return;
    close(output_);
    throw InputError({session.string()},
                     fmt::format("cannot start sigrok-cli ({}): install it, or export a VCD",
                                 std::generic_category().message(error)));
  }

  ~SigrokCli() {
    close(output_);
    if (process_ == 0) return;
    kill(process_, SIGKILL);
    succeeds();
  }

  SigrokCli(const SigrokCli&) = delete;
  SigrokCli& operator=(const SigrokCli&) = delete;

  std::filesystem::path output() const { return fmt::format("/dev/fd/{}", output_); }

  /// Waits for its end.
  bool succeeds() {
    int status = 0;
    while (waitpid(process_, &status, 0) < 0 && errno == EINTR) {
    }
    process_ = 0;
    return status == 0;
  }

  std::string first_message() const {
    std::array<char, 200> bytes{};
    const ssize_t size = pread(fileno(messages_.get()), bytes.data(), bytes.size(), 0);
    const std::string_view text(bytes.data(), size > 0 ? static_cast<std::size_t>(size) : 0);
    return std::string(trim(text.substr(0, text.find('\n'))));
  }

 private:
  int spawn(const std::filesystem::path& session, const std::string& request, int output) {
    std::array<std::string, 4> words{"sigrok-cli", "-i", session.string(), request};
    std::array<char*, words.size() + 1> arguments{};
    for (std::size_t i = 0; i < words.size(); ++i) arguments[i] = words[i].data();
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(messages_.get()), STDERR_FILENO);
    const int error =
        posix_spawnp(&process_, arguments[0], &actions, nullptr, arguments.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    return error;
  }

  struct CloseFile {
    void operator()(std::FILE* file) const { std::fclose(file); }
  };

  std::unique_ptr<std::FILE, CloseFile> messages_{std::tmpfile()};
  int output_ = -1;
  pid_t process_ = 0;
};

}  // namespace

void ask_sigrok(const std::filesystem::path& session, const std::string& request,
                const std::function<void(LineReader&)>& read) {
  SigrokCli sigrok(session, request);
  const auto failure = [&] {
    return InputError({session.string()},
                      "sigrok-cli cannot read this session: " + quote(sigrok.first_message()));
  };
  LineReader lines(sigrok.output());
  try {
    read(lines);
  } catch (const InputError& error) {
    // A line of the stream means nothing to the user, and no line at all is sigrok-cli's failure.
    if (lines.line() == 0 && !sigrok.first_message().empty()) throw failure();
    throw InputError({session.string()}, error.cause());
  }
  if (!sigrok.succeeds()) throw failure();
}

}  // namespace bqemu::capture
