// The sound that goes into the machine, in memory.
#pragma once

#include <memory>

#include "hosts/audio.hpp"
#include "tools/report/json_value.hpp"

namespace tapegraph::tools::studio {

/// All of these throw `UsageError` and `FileError`.
struct Clip {
  static constexpr std::size_t most_samples = std::size_t{1} << 26;  // of all channels together

  std::string name;
  std::string path;  // by which a command can read it; empty if it was made here
  Audio audio;

  /// One of `built_in`.
  static Clip made(const std::string& name);
  static std::vector<std::string> built_in();
  static Clip read(const std::string& path);
  /// `scratch` is a path at which its bytes may lie for a moment.
  static Clip uploaded(const std::string& name, std::string_view bytes, const std::string& scratch);

  /// Its name and length, and its peaks for a picture.
  [[nodiscard]] Json describe() const;
};

}  // namespace tapegraph::tools::studio
