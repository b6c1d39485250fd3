// The lowest track that no other running plug-in in this process has, so that their hiss differs.
#pragma once

#include "engine/platform/claimed_tracks.hpp"

namespace tapegraph::plugin {

class TrackClaim {
 public:
  TrackClaim() noexcept {
    while (track_ < lv2::claimed_tracks.size() && lv2::claimed_tracks[track_].exchange(true))
      ++track_;
  }
  TrackClaim(const TrackClaim&) = delete;
  TrackClaim& operator=(const TrackClaim&) = delete;
  ~TrackClaim() {
    if (track_ < lv2::claimed_tracks.size()) lv2::claimed_tracks[track_] = false;
  }

  [[nodiscard]] std::size_t track() const noexcept { return track_; }

 private:
  std::size_t track_ = 0;
};

}  // namespace tapegraph::plugin
