#include "hosts/files/input_bytes.hpp"

#include "engine/errors.hpp"
#include "engine/text/words.hpp"
#include "hosts/pending_file.hpp"

namespace tapegraph {

using platform::File;

InputBytes::InputBytes(std::string path)
    : path_(std::move(path)),
      file_(File::to_read(path_)),
      is_pipe_(file_.kind() != File::Kind::plain) {
  check();
  if (file_.kind() == File::Kind::folder) fail("it is a folder");
  if (file_.kind() == File::Kind::terminal) fail("it is a terminal; pipe audio into it");
}

ReadAt InputBytes::reader() {
  return [this](std::uint64_t at, std::size_t size) {
    if (!is_pipe_) return file_.read(at, size);
    if (const std::size_t had = head_.size(); !head_ended_ && at + size > had) {
      head_.resize(at + size);
      head_.resize(had + file_.read(std::span(head_).subspan(had)));
    }
    return std::string(part_of(head_, at, size));
  };
}

std::uint64_t InputBytes::make_seekable() {
  if (file_.kind() == File::Kind::device && !head_.empty())
    fail("it is a device, and gives no audio file");
  if (std::exchange(is_pipe_, false)) {
    PendingFile copy(scratch_path("input"));
    for (std::string bytes = head_; !bytes.empty(); bytes.resize(file_.read(bytes))) {
      copy.write(bytes);
      bytes.resize(1 << 16);
    }
    check();
    file_ = std::move(copy.file());
  }
  if (file_.size() == 0) fail("it is empty");
  return file_.size();
}

void InputBytes::check() const {
  if (file_.error()) fail(file_.error().message());
}

void InputBytes::fail(const std::string& why) const {
  throw FileError("cannot read " + quote(path_) + ": " + why);
}

}  // namespace tapegraph
