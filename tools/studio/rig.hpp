// One clip in a loop, through one or two machines on the signal path of `play`.
#pragma once

#include <mutex>

#include "hosts/realtime/signal_path.hpp"
#include "tools/studio/clip.hpp"
#include "tools/studio/scope.hpp"

namespace tapegraph::tools::studio {

/// One thread controls it, and another may run its audio meanwhile.
class Rig final : public realtime::Callback {
  Audio input_;  // first, as the path may record it ahead

 public:
  /// Throws `GraphError`.
  Rig(const std::vector<Patch>& patches, std::shared_ptr<const Clip> played, double rate,
      std::size_t channels);

  /// [audio] To one or two channels.
  void process(Input in, Output out, std::size_t frames, bool underrun) noexcept override;

  /// In seconds. Under a twentieth of a second means the whole clip.
  void loop(double from, double to);
  [[nodiscard]] double seconds() const { return static_cast<double>(at_) / input_.rate; }
  void go_on_from(const Rig& old) { at_ = old.at_.load(); }

  /// Gives a variant that design, of which `patch` is made. Settings glide where the machine can,
  /// and anything else fades to a new plan. False if it does not compile for this rig's channels.
  bool follow(std::size_t variant, const Json& design, const Patch& patch);

  const std::shared_ptr<const Clip> clip;
  realtime::SignalPath path;
  std::vector<Json> designs;                     // that the variants play
  std::array<std::shared_ptr<Scope>, 2> scopes;  // on their newest plans
  std::size_t heard = 0;                         // the variant that the meters and the scope show
  std::mutex pulling;                            // if several threads might run its audio

 private:
  Planar chunk_;
  std::atomic<std::size_t> from_ = 0;  // frames of the clip
  std::atomic<std::size_t> to_;
  std::atomic<std::size_t> at_ = 0;
};

}  // namespace tapegraph::tools::studio
