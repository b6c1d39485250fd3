// The lowest track that no other running plug-in in this process has, so that their hiss differs.
#pragma once

#include <array>
#include <atomic>

#include "hosts/plugin/bundle.hpp"

namespace tapegraph::plugin {

/// Every bundle has its own copy of the binary. The GNU loader makes one object of an exported
/// inline variable, so they all share this.
[[gnu::visibility("default")]] inline std::array<std::atomic<bool>, highest_port_track + 1>
    claimed_tracks{};

class TrackClaim {
 public:
  TrackClaim() noexcept {
    while (track_ < claimed_tracks.size() && claimed_tracks[track_].exchange(true)) ++track_;
  }
  TrackClaim(const TrackClaim&) = delete;
  TrackClaim& operator=(const TrackClaim&) = delete;
  ~TrackClaim() {
    if (track_ < claimed_tracks.size()) claimed_tracks[track_] = false;
  }

  [[nodiscard]] std::size_t track() const noexcept { return track_; }

 private:
  std::size_t track_ = 0;
};

}  // namespace tapegraph::plugin
