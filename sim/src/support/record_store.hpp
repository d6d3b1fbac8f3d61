#pragma once

#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <memory>
#include <optional>
#include <stdexcept>
#include <type_traits>
#include <vector>

namespace bqemu {

/// Keeps records for a later pass, in constant memory: all but the last block of them wait in a
/// temporary file that has no name.
template <typename Record>
class RecordStore {
 public:
  static_assert(std::is_trivially_copyable_v<Record>);

  void add(const Record& record) {
    if (last_block_.size() == kBlockRecords) write_block();
    last_block_.push_back(record);
  }

  /// False if the records were too many, or if the file could not be written.
  bool is_whole() const { return whole_; }

  /// A function that gives each record in turn, and then nothing. It may outlive the store.
  auto reader() const {
    return [store = *this, block = std::vector<Record>(), next = std::size_t{0}]() mutable {
      const std::size_t number = next / kBlockRecords, place = next % kBlockRecords;
      if (number < store.blocks_ && place == 0) store.read_block(number, block);
      const std::vector<Record>& from = number < store.blocks_ ? block : store.last_block_;
      if (number > store.blocks_ || place == from.size()) return std::optional<Record>();
      ++next;
      return std::optional(from[place]);
    };
  }

 private:
  static constexpr std::size_t kBlockRecords = 1024, kBlockBytes = kBlockRecords * sizeof(Record);

  // /tmp may be small, or held in memory.
  static constexpr std::size_t kMostBytes = std::size_t{512} << 20;

  void write_block() {
    if (blocks_++ == 0) {
      if (std::FILE* file = std::tmpfile()) file_.reset(file, std::fclose);
    }
    whole_ = file_ && blocks_ * kBlockBytes <= kMostBytes &&
             write(fileno(file_.get()), last_block_.data(), kBlockBytes) == ssize_t{kBlockBytes};
    if (!whole_) file_.reset();
    last_block_.clear();
  }

  void read_block(std::size_t number, std::vector<Record>& block) const {
    block.resize(kBlockRecords);
    const auto at = static_cast<off_t>(number * kBlockBytes);
    if (pread(fileno(file_.get()), block.data(), kBlockBytes, at) == ssize_t{kBlockBytes}) return;
    throw std::runtime_error("cannot read a temporary file back");
  }

  std::shared_ptr<std::FILE> file_;
  std::size_t blocks_ = 0;  // in the file
  std::vector<Record> last_block_;
  bool whole_ = true;
};

}  // namespace bqemu
