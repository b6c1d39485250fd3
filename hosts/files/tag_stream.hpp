// An open file, for TagLib. It could not open one again that has no name, or that Windows lets only
// us write.
#pragma once

#include <taglib.h>
#include <tiostream.h>

#include <algorithm>
#include <limits>

#include "engine/platform/file.hpp"

namespace tapegraph {

class TagStream final : public TagLib::IOStream {
 public:
#if TAGLIB_MAJOR_VERSION < 2
  using Offset = long;
  using Start = unsigned long;
  using Size = unsigned long;
#else
  using Offset = TagLib::offset_t;
  using Start = TagLib::offset_t;
  using Size = std::size_t;
#endif

  explicit TagStream(platform::File& file) : file_(file) {}

  [[nodiscard]] TagLib::FileName name() const override { return ""; }
  [[nodiscard]] bool readOnly() const override { return false; }
  [[nodiscard]] bool isOpen() const override { return true; }
  [[nodiscard]] Offset tell() const override { return static_cast<Offset>(position_); }
  Offset length() override { return static_cast<Offset>(size()); }
  void truncate(Offset length) override { file_.resize(static_cast<std::uint64_t>(length)); }

  void seek(Offset offset, Position from) override {
    const std::int64_t wanted = static_cast<std::int64_t>(from == Beginning ? 0
                                                          : from == Current ? position_
                                                                            : size()) +
                                offset;
    if (wanted >= 0) position_ = static_cast<std::uint64_t>(wanted);
  }

  TagLib::ByteVector readBlock(Size length) override {
    const std::string bytes = file_.read(
        position_, std::min<std::uint64_t>(length, size() - std::min(position_, size())));
    position_ += bytes.size();
    return {bytes.data(), static_cast<unsigned>(bytes.size())};
  }

  void writeBlock(const TagLib::ByteVector& bytes) override {
    file_.write({bytes.data(), bytes.size()}, position_);
    position_ += bytes.size();
  }

  void removeBlock(Start start, Size length) override { insert({}, start, length); }

  void insert(const TagLib::ByteVector& bytes, Start start, Size replaced) override {
    position_ = static_cast<std::uint64_t>(start);
    const std::uint64_t from = std::min<std::uint64_t>(position_ + replaced, file_.size());
    const std::uint64_t to = position_ + bytes.size();
    const std::uint64_t rest = file_.size() - from;
    for (std::uint64_t done = 0; done < rest && from != to;) {  // what moves up goes from the end
      const std::uint64_t count = std::min<std::uint64_t>(rest - done, 1 << 16);
      const std::uint64_t at = to > from ? rest - done - count : done;
      file_.write(file_.read(from + at, count), to + at);
      done += count;
    }
    writeBlock(bytes);
    if (to < from) file_.resize(to + rest);
  }

 private:
  /// As far as TagLib can count.
  [[nodiscard]] std::uint64_t size() const {
    return std::min<std::uint64_t>(file_.size(), std::numeric_limits<Offset>::max());
  }

  platform::File& file_;
  std::uint64_t position_ = 0;
};

}  // namespace tapegraph
