#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "support/descriptor.hpp"

namespace bqemu::wave {

/// Streams of numbers and texts that grow side by side in one temporary file, so that memory does
/// not. The file has no name, and goes with the process.
class Spool {
 public:
  /// It is kept on the disk that `output` goes to, and its errors name that file.
  explicit Spool(std::filesystem::path output);

  /// Streams are numbered from 0.
  void add_stream();

  /// These never throw, as that would cut a host's pulse short. A Reader throws in their place.
  void put(std::size_t stream, std::int64_t number);
  void put(std::size_t stream, std::string_view text);

  /// Reads a stream from its start. Throws InputError if any write or read has failed.
  class Reader {
   public:
    Reader(const Spool& spool, std::size_t stream);

    bool at_end() { return used_ == chunk_.size() && !load_chunk(); }
    std::int64_t number();
    void text(std::string& into);

   private:
    bool load_chunk();
    char byte() { return at_end() ? '\0' : chunk_[used_++]; }

    const Spool* spool_;
    std::size_t stream_;
    std::int64_t next_;  // negative once the part that is still in memory has been taken
    std::string chunk_;
    std::size_t used_ = 0;
  };

 private:
  // In the file, each chunk starts with the place of its stream's next.
  struct Stream {
    std::int64_t first = 0, next = 0;
    std::string unwritten;
  };

  std::int64_t reserve_chunk();
  void write_chunks(Stream& stream);
  [[noreturn]] void fail(int error) const;

  std::filesystem::path output_;
  Descriptor descriptor_;
  int error_ = 0;
  std::int64_t size_ = 0;
  std::vector<Stream> streams_;
};

}  // namespace bqemu::wave
