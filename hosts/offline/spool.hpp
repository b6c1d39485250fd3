// Holds a whole render on disk until its peak is known.
#pragma once

#include <string>

#include "hosts/files/audio_writer.hpp"
#include "hosts/planar.hpp"

namespace tapegraph {

class Spool {
 public:
  /// The spool lies beside `output`, where there must be room anyway.
  Spool(const std::string& output, std::size_t channels);

  void write(Input in, std::size_t frames);
  [[nodiscard]] float peak() const { return peak_; }
  void replay(AudioWriter& writer, float gain);

 private:
  PendingFile file_;  // never committed
  std::size_t channels_;
  float peak_ = 0;
};

}  // namespace tapegraph
