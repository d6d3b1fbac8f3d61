#include "bqemu/output_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <system_error>

#include "bqemu/error.hpp"

namespace bqemu {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kBufferBytes = 1 << 16;
constexpr int kMostLinks = 40;

fs::path descriptor_path(int descriptor) {
  return fmt::format("/proc/self/fd/{}", descriptor);
}

// Negative where the file system, or a missing /proc, does not allow it.
int open_nameless(const fs::path& folder) {
  const int descriptor = open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
  if (descriptor < 0 || access(descriptor_path(descriptor).c_str(), F_OK) == 0) return descriptor;
  close(descriptor);
  return -1;
}

}  // namespace

OutputFile::OutputFile(const fs::path& path) : name_(path), target_(path), draft_(path) {
  static std::atomic<unsigned> serial;
  struct stat old{};
  const bool exists = stat(path.c_str(), &old) == 0;
  if (exists && access(path.c_str(), W_OK) != 0) fail();
  if (exists && !S_ISREG(old.st_mode)) {
    descriptor_ = open(path.c_str(), O_WRONLY | O_CLOEXEC);
  } else {
    target_ = resolved_path(path);  // a symbolic link stays one
    draft_ = target_.parent_path() / fmt::format(".bqemu-{}-{}.tmp", getpid(), serial++);
    descriptor_ = open_nameless(target_.parent_path());
    nameless_ = descriptor_ >= 0;
    if (!nameless_)
      descriptor_ = open(draft_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (exists && descriptor_ >= 0) fchmod(descriptor_, old.st_mode & 07777);
  }
  if (descriptor_ < 0) fail();
}

OutputFile::~OutputFile() {
  close(descriptor_);
  if (draft_ != target_ && !nameless_) unlink(draft_.c_str());
}

void OutputFile::write(std::string_view text) {
  buffer_ += text;
  if (buffer_.size() >= kBufferBytes) flush();
}

void OutputFile::overwrite(std::size_t offset, std::string_view text) {
  flush();
  if (lseek(descriptor_, static_cast<off_t>(offset), SEEK_SET) < 0) return;
  buffer_ = text;
  flush();
  if (lseek(descriptor_, 0, SEEK_END) < 0) fail();
}

void OutputFile::commit() {
  flush();
  if (draft_ == target_) return;
  if (fsync(descriptor_) != 0) fail();
  name_draft();
  if (rename(draft_.c_str(), target_.c_str()) != 0) fail();
  draft_ = target_;
}

const fs::path& OutputFile::draft() const {
  name_draft();
  return draft_;
}

void OutputFile::name_draft() const {
  if (!nameless_) return;
  const fs::path from = descriptor_path(descriptor_);
  if (linkat(AT_FDCWD, from.c_str(), AT_FDCWD, draft_.c_str(), AT_SYMLINK_FOLLOW) != 0) fail();
  nameless_ = false;
}

void OutputFile::flush() {
  if (error_ != 0) fail();
  for (std::string_view rest = buffer_; !rest.empty();) {
    const ssize_t written = ::write(descriptor_, rest.data(), rest.size());
    if (written < 0 && errno != EINTR) fail();
    if (written > 0) rest.remove_prefix(static_cast<std::size_t>(written));
  }
  buffer_.clear();
}

void OutputFile::fail() const {
  if (error_ == 0) error_ = errno;
  const std::string cause = std::generic_category().message(error_);
  throw InputError({name_.string()}, "cannot write: " + cause);
}

void DeferredErrors::keep(const std::exception& error) {
  if (!first_) first_ = std::current_exception();
  if (std::ranges::count(texts_, error.what()) == 0) texts_.emplace_back(error.what());
}

void DeferredErrors::rethrow() const {
  if (texts_.size() > 1) throw InputError(fmt::format("{}", fmt::join(texts_, "\n")));
  if (first_) std::rethrow_exception(first_);
}

fs::path resolved_path(const fs::path& path) {
  std::error_code error;
  fs::path full = fs::weakly_canonical(fs::absolute(path, error), error);
  if (error) return path;
  // That leaves a link alone if its file is yet to be written.
  for (int links = 0; links < kMostLinks && fs::is_symlink(full, error); ++links) {
    const fs::path next = full.parent_path() / fs::read_symlink(full, error);
    full = fs::weakly_canonical(next, error);
    if (error) return path;
  }
  return full;
}

bool same_file(const fs::path& a, const fs::path& b) {
  std::error_code ignored;
  return fs::equivalent(a, b, ignored) || resolved_path(a) == resolved_path(b);
}

}  // namespace bqemu
