// Holds a whole render on disk until its gain is known.
#pragma once

#include <string>

#include "hosts/offline/stream.hpp"
#include "hosts/pending_file.hpp"
#include "hosts/planar.hpp"

namespace tapegraph {

class Spool {
 public:
  /// The spool lies beside `output`, where there must be room anyway.
  Spool(const std::string& output, std::size_t channels);

  void write(Input in, std::size_t frames);
  [[nodiscard]] float peak() const { return peak_; }
  void replay(const Sink& sink);

 private:
  PendingFile file_;  // never committed
  std::size_t channels_;
  float peak_ = 0;
};

}  // namespace tapegraph
