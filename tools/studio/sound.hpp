// The studio's sound: a clip in a loop, through the live host of `play`. Either the page pulls it,
// or a device does.
#pragma once

#include <mutex>

#include "tools/studio/rig.hpp"
#include "tools/studio/workspace.hpp"

namespace tapegraph::tools::studio {

/// All calls throw `Error`. Any threads may share it.
class Sound {
 public:
  /// With a device, even "" for the default one, it plays there.
  Sound(const Workspace& workspace, const std::optional<std::string>& device);

  [[nodiscard]] std::string device_name() const;
  /// At which that clip would play.
  [[nodiscard]] double rate_for(const Clip& clip) const;

  /// Brings the sound to what a page wants, and makes it that page's: {tab, a, b, listen, gain,
  /// loop}, where `a` is a design and `b` one or null. It starts anew only if it must, and else
  /// glides or fades.
  void follow(const Json& wish, const std::shared_ptr<const Clip>& clip);
  void stop(const std::string& tab);

  /// So many frames of the left channel and then of the right, as floats. Empty if the sound is
  /// not that page's.
  std::string pull(const std::string& tab, std::size_t frames);
  /// The meters, the place in the clip, and what the scope has caught of those wires.
  Json read(const std::string& tab, const std::vector<std::string>& wires);

 private:
  std::shared_ptr<Rig> rig_of(const std::string& tab);
  void set_rig(std::shared_ptr<Rig> rig, const std::string& tab);

  const Workspace& workspace_;
  std::optional<realtime::PortAudio> audio_;
  realtime::Device device_;

  std::mutex control_;  // for the rig's machines. Pulling the sound never waits for it.
  std::mutex holding_;  // for `rig_` and `tab_`
  std::shared_ptr<Rig> rig_;
  std::string tab_;
};

}  // namespace tapegraph::tools::studio
