// The files that feed a graph's further inputs, such as `in.key`.
#pragma once

#include "engine/compile.hpp"
#include "hosts/files/audio_reader.hpp"

namespace tapegraph {

struct SideFile {
  std::string name;  // "key"
  std::string path;

  bool operator==(const SideFile&) const = default;
};

class SideInputs {
 public:
  /// Opens the files, and adds them to the target. Its rate must be set. Throws `FileError` and
  /// `UsageError`.
  SideInputs(const std::vector<SideFile>& files, Target& target);

  /// Fills the channels of all the files, in order. Past its end a file is silent.
  void read(Output out, std::size_t frames);

  [[nodiscard]] std::vector<Diagnostic> warnings() const;

 private:
  std::deque<AudioReader> readers_;
  std::vector<bool> ended_;
};

}  // namespace tapegraph
