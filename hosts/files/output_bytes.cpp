#include "hosts/files/output_bytes.hpp"

#include <sndfile.h>

#include <algorithm>
#include <utility>

namespace tapegraph {

SNDFILE* OutputBytes::open(const AudioFormat& format) {
  static constexpr auto sink = [](void* data) { return static_cast<OutputBytes*>(data); };
  SF_VIRTUAL_IO io{
      [](void* data) -> sf_count_t { return sink(data)->size_; },
      [](sf_count_t offset, int whence, void* data) -> sf_count_t {
        OutputBytes& self = *sink(data);
        return self.position_ = offset + (whence == SEEK_SET   ? 0
                                          : whence == SEEK_CUR ? self.position_
                                                               : self.size_);
      },
      [](void* to, sf_count_t bytes, void* data) -> sf_count_t {
        OutputBytes& self = *sink(data);
        if (!self.can_seek_ || self.file_.kind() != platform::File::Kind::plain) return 0;
        self.flush();
        const auto got = static_cast<sf_count_t>(
            self.file_.read({static_cast<char*>(to), static_cast<std::size_t>(bytes)},
                            self.position_ + self.shift_));
        self.position_ += got;
        return got;
      },
      [](const void* from, sf_count_t bytes, void* data) -> sf_count_t {
        return sink(data)->take({static_cast<const char*>(from), static_cast<std::size_t>(bytes)});
      },
      [](void* data) -> sf_count_t { return sink(data)->position_; },
  };
  SF_INFO info{0, format.rate, static_cast<int>(format.channels), format.code, 0, 0};
  return sf_open_virtual(&io, SFM_WRITE, &info, this);
}

std::int64_t OutputBytes::take(std::string_view bytes) {
  const auto at = static_cast<std::size_t>(position_);
  if (holding_) head_.resize(std::max(head_.size(), at + bytes.size()));
  const std::size_t held = at < head_.size() ? bytes.copy(&head_[at], head_.size() - at) : 0;
  const bool wanted = !closed_ && (can_seek_ || position_ >= size_);
  // A failure is kept by the file. Told of it, libsndfile would try again, and leak.
  if (wanted) put(bytes.substr(held), position_ + static_cast<std::int64_t>(held) + shift_);
  position_ += std::ssize(bytes);
  size_ = std::max(size_, position_);
  return std::ssize(bytes);
}

void OutputBytes::send_head(std::string_view bytes) {
  holding_ = false;
  shift_ = std::ssize(bytes) - std::ssize(head_);
  unsent_ = bytes;
}

void OutputBytes::mend_head(std::string_view bytes) {
  const std::string first = std::exchange(unsent_, {});
  put(can_seek_ ? bytes : first, 0);
}

void OutputBytes::put(std::string_view bytes, std::int64_t at) {
  // sox cannot tell a pipe's format from a short first write.
  if (!unsent_.empty() && !bytes.empty()) {
    const std::string both = std::exchange(unsent_, {}).append(bytes);
    return put(both, 0);
  }
  if (!can_seek_) return file_.write(bytes, std::nullopt);
  if (bytes.empty()) return;
  if (std::cmp_not_equal(at, gathered_at_ + gathered_.size())) {
    flush();
    gathered_at_ = static_cast<std::uint64_t>(at);
  }
  gathered_ += bytes;
  // The system takes long, aligned stretches at a third of the cost of short ones.
  constexpr std::uint64_t stretch = 1 << 17;
  const std::uint64_t end = (gathered_at_ + gathered_.size()) / stretch * stretch;
  if (end > gathered_at_) send_gathered(end - gathered_at_);
}

void OutputBytes::send_gathered(std::size_t count) {
  file_.write(std::string_view(gathered_).substr(0, count), gathered_at_);
  gathered_.erase(0, count);
  gathered_at_ += count;
}

}  // namespace tapegraph
