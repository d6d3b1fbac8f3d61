#include "wave/spool.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <system_error>
#include <utility>

#include "bqemu/error.hpp"
#include "bqemu/output_file.hpp"

namespace bqemu::wave {
namespace {

constexpr std::size_t kChunkBytes = 4096, kLinkBytes = sizeof(std::int64_t);
constexpr std::size_t kPayloadBytes = kChunkBytes - kLinkBytes;

Descriptor open_unnamed(const std::filesystem::path& folder) {
  std::string name = (folder / ".bqemu-XXXXXX").string();
  Descriptor descriptor(mkostemp(name.data(), O_CLOEXEC));
  if (descriptor) unlink(name.c_str());
  return descriptor;
}

}  // namespace

Spool::Spool(std::filesystem::path output)
    : output_(std::move(output)), descriptor_(open_unnamed(resolved_path(output_).parent_path())) {
  std::error_code ignored;  // the output may be a device, in a folder that takes no files
  if (!descriptor_) descriptor_ = open_unnamed(std::filesystem::temp_directory_path(ignored));
  if (!descriptor_) fail(errno);
}

void Spool::add_stream() {
  const std::int64_t place = reserve_chunk();
  streams_.push_back({place, place, {}});
}

// Seven bits a byte, with the sign in the lowest, so that a small step takes one byte.
void Spool::put(std::size_t stream, std::int64_t number) {
  std::string& bytes = streams_[stream].unwritten;
  std::uint64_t bits =
      static_cast<std::uint64_t>(number) << 1 ^ static_cast<std::uint64_t>(number >> 63);
  for (; bits >= 0x80; bits >>= 7) bytes += static_cast<char>(bits | 0x80);
  bytes += static_cast<char>(bits);
  if (bytes.size() >= kPayloadBytes) write_chunks(streams_[stream]);
}

void Spool::put(std::size_t stream, std::string_view text) {
  put(stream, std::ssize(text));
  streams_[stream].unwritten += text;  // the next number writes it
}

std::int64_t Spool::reserve_chunk() {
  return std::exchange(size_, size_ + std::int64_t{kChunkBytes});
}

void Spool::write_chunks(Stream& stream) {
  for (; stream.unwritten.size() >= kPayloadBytes; stream.unwritten.erase(0, kPayloadBytes)) {
    const std::int64_t place = std::exchange(stream.next, reserve_chunk());
    std::string chunk(kLinkBytes, '\0');
    std::memcpy(chunk.data(), &stream.next, kLinkBytes);
    chunk.append(stream.unwritten, 0, kPayloadBytes);
    if (error_ != 0) continue;
    const ssize_t written = pwrite(descriptor_.get(), chunk.data(), chunk.size(), place);
    if (written != std::ssize(chunk)) error_ = written < 0 ? errno : ENOSPC;
  }
}

void Spool::fail(int error) const {
  throw InputError({output_.string()}, "cannot write: " + std::generic_category().message(error));
}

Spool::Reader::Reader(const Spool& spool, std::size_t stream)
    : spool_(&spool), stream_(stream), next_(spool.streams_[stream].first) {
  if (spool.error_ != 0) spool.fail(spool.error_);
}

bool Spool::Reader::load_chunk() {
  if (next_ < 0) return false;
  const Stream& stream = spool_->streams_[stream_];
  if (next_ == stream.next) {
    chunk_ = stream.unwritten;
    used_ = 0;
    next_ = -1;
    return !chunk_.empty();
  }
  chunk_.resize(kChunkBytes);
  const ssize_t size = pread(spool_->descriptor_.get(), chunk_.data(), kChunkBytes, next_);
  if (size != std::ssize(chunk_)) spool_->fail(size < 0 ? errno : EIO);
  std::memcpy(&next_, chunk_.data(), kLinkBytes);
  used_ = kLinkBytes;
  return true;
}

std::int64_t Spool::Reader::number() {
  std::uint64_t bits = 0;
  for (int shift = 0; shift < 64; shift += 7) {
    const auto part = static_cast<unsigned char>(byte());
    bits |= std::uint64_t{part & 0x7FU} << shift;
    if (part < 0x80) break;
  }
  return static_cast<std::int64_t>(bits >> 1) ^ -static_cast<std::int64_t>(bits & 1);
}

void Spool::Reader::text(std::string& into) {
  into.resize(static_cast<std::size_t>(number()));
  for (char& letter : into) letter = byte();
}

}  // namespace bqemu::wave
