// A few numbers that stand for a signal, and that rounding hardly moves.
//
// Each sample is added to one of four sums, with a sign, both picked by a hash of its place (the
// count sketch of Charikar, Chen and Farach-Colton). The squares of the sums then estimate the
// signal's energy. The sums are linear, so those of two signals estimate the energy of their
// difference too. Each stretch of time has its own four, and is twice as long as the one before.
#pragma once

#include <array>
#include <map>
#include <optional>

#include "engine/plan.hpp"

namespace tapegraph::tools {

class Fingerprint {
 public:
  /// `track` tells channels and ports apart. Frames before 0 are left out.
  void add(std::span<const float> samples, std::int64_t first_frame, std::size_t track);

  struct Difference {
    std::vector<double> by_stretch;  // its RMS, over that of the whole signal
    double energy = 0;               // over that of both signals
  };
  /// As far as both go.
  [[nodiscard]] Difference against(const Fingerprint& other) const;

  /// The frames, and then a word for each stretch.
  [[nodiscard]] std::string text() const;
  static std::optional<Fingerprint> read(std::string_view text);

 private:
  using Sums = std::array<double, 4>;
  [[nodiscard]] double energy() const;

  std::vector<Sums> stretches_;
  std::uint64_t frames_ = 0;
};

using Fingerprints = std::map<std::string, Fingerprint>;

/// The name under which a node has a fingerprint. Empty if it only passes on what others give.
std::string printed_name(const Outline::Node& node);

/// Takes the fingerprints of all the nodes' outputs.
class FingerprintProbe final : public Probe {
 public:
  FingerprintProbe(const Outline& outline, Fingerprints& prints);
  void step_done(std::size_t node, const Block* block) noexcept override;

 private:
  const Outline& outline_;
  std::vector<Fingerprint*> prints_;  // by node
};

}  // namespace tapegraph::tools
