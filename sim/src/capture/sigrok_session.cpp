#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <memory>
#include <system_error>

#include "capture/csv_clock.hpp"
#include "capture/formats.hpp"
#include "support/text.hpp"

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

struct SessionContents {
  long double sample_hz = 0;
  bool has_logic = false;
  std::vector<Channel> analog;
};

// From lines such as "Samplerate: 1000000" and "- A0: analog".
SessionContents read_contents(LineReader& lines) {
  constexpr std::string_view kRate = "Samplerate: ", kItem = "- ", kAnalog = ": analog";
  SessionContents contents;
  while (const std::optional<std::string_view> line = lines.next()) {
    if (line->starts_with(kRate))
      contents.sample_hz = parse_decimal(line->substr(kRate.size())).value_or(0);
    if (!line->starts_with(kItem)) continue;
    if (line->ends_with(kAnalog)) {
      const std::string name(
          line->substr(kItem.size(), line->size() - kItem.size() - kAnalog.size()));
      contents.analog.push_back({name, "", kFirstSessionTrack + contents.analog.size(), true});
    } else {
      contents.has_logic = true;
    }
  }
  if (!contents.has_logic && contents.analog.empty())
    throw InputError("the session has no channel");
  if (contents.sample_hz < 1) throw InputError("the session has no sample rate");
  return contents;
}

void read_logic(LineReader& lines, const SessionContents& contents, ChannelPicker& picker) {
  std::optional<std::string_view> line = lines.next();
  while (line && !line->starts_with('$')) line = lines.next();
  if (!line) throw InputError("the capture is empty");
  read_vcd(*line, lines, picker, contents.analog);
}

void read_volts(LineReader& lines, const SessionContents& contents, ChannelPicker& picker) {
  std::vector<std::uint64_t> counts(contents.analog.size());
  while (const std::optional<std::string_view> line = lines.next()) {
    if (line->starts_with("META ") || line->starts_with("FRAME-")) continue;
    const std::optional<double> sample = parse_sigrok_sample(*line);
    const auto channel = std::ranges::find_if(
        contents.analog, [&](const Channel& one) { return line->starts_with(one.name + ": "); });
    if (channel == contents.analog.end() || !picker.wants(channel->signal)) continue;
    if (!sample)
      throw InputError(quote(*line) + " is no sample in volts: choose the bus with --channel");
    const auto index = static_cast<long double>(counts[channel->signal - kFirstSessionTrack]++);
    picker.set_volts(channel->signal, Duration{std::llround(index * 1e9L / contents.sample_hz)},
                     *sample);
  }
}

}  // namespace

std::optional<double> parse_sigrok_sample(std::string_view line) {
  const std::size_t colon = line.rfind(": ");
  if (colon == std::string_view::npos) return std::nullopt;
  const std::vector<std::string> words = split_words(line.substr(colon + 1));
  if (words.size() < 2) return std::nullopt;
  const std::optional<long double> number = parse_decimal(words[0]);
  const std::optional<double> unit = volts_in(words[1]);
  if (!number || !unit) return std::nullopt;
  return static_cast<double>(*number) * *unit;
}

CaptureSummary read_session(const std::filesystem::path& session, ChannelPicker& picker) {
  const LineReader refuses_what_cannot_be_opened(session);
  SessionContents contents;
  ask_sigrok(session, "--show", [&](LineReader& lines) { contents = read_contents(lines); });
  try {
    if (contents.has_logic) {
      ask_sigrok(session, "--output-format=vcd",
                 [&](LineReader& lines) { read_logic(lines, contents, picker); });
    } else {
      picker.declare(contents.analog);
    }
    if (!contents.analog.empty() && picker.wants_volts()) {
      // Any format prints the analog samples, and the one called "analog" then fails at its exit.
      ask_sigrok(session, "--output-format=null",
                 [&](LineReader& lines) { read_volts(lines, contents, picker); });
    }
    CaptureSummary summary = picker.finish();
    summary.format = "sigrok session";
    return summary;
  } catch (const InputError& error) {
    if (!error.where().file.empty()) throw;
    throw InputError({session.string()}, error.cause());
  }
}

}  // namespace bqemu::capture
