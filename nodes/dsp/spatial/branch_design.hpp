// Sorts a coating's particles into a few branches, for one bias and one speed.
//
// Two particles that the bias holds differ in three ways: where it lets go of them, how deep they
// lie, and how fast its swing then dies away. The first two are linear: a delay, and exp(-k y) on
// replay. Only the third is inside the non-linearity, and it spans only a factor of about three.
//
// So each particle is shared between the two branches whose rates of decay are nearest its own. A
// branch runs the play operator once, with its own decay (branch_kernel.hpp). One filter then
// stands for the sum of their delays and depth losses. The particles that the bias never holds make
// one more, *loose* branch: a curve without memory, and a filter.
//
// Only strong treble makes the held branches differ. So the middle one's filter stands for all
// their particles, and the fast and the slow one add just their difference from it, which is mostly
// zero.
#pragma once

#include <array>
#include <vector>

#include "nodes/dsp/fir_design.hpp"
#include "nodes/dsp/spatial/branch_kernel.hpp"
#include "nodes/dsp/spatial/spatial_solver.hpp"

namespace tapegraph::dsp {

constexpr std::size_t held_branches = 3;                 // middle, fast and slow
constexpr std::size_t all_branches = held_branches + 1;  // the loose one is the last

/// All that comes before the filters.
struct BranchShapes {
  double per_field = 0;  // u for 1 A/m
  float limit = 0;       // of u
  std::array<Decay, held_branches> decays;
  LooseCurve loose{};

  /// Becomes a + share (b - a).
  void blend(const BranchShapes& a, const BranchShapes& b, float share) noexcept;
};

using BranchFilters = std::array<std::vector<float>, all_branches>;

/// The work comes in steps of similar cost, as in `FirDesign`. Only the constructor allocates.
class BranchDesign {
 public:
  BranchDesign(const SpatialSetup& setup, std::size_t trail_frames, std::size_t taps);

  [[nodiscard]] std::size_t steps() const;
  void take_step(std::size_t step, const Motion& motion) noexcept;

  /// These are good after the last step.
  [[nodiscard]] const BranchShapes& shapes() const { return shapes_; }
  [[nodiscard]] const BranchFilters& filters() const { return filters_; }

 private:
  struct ParticleShares {
    double advance = 0;   // how far past the mean release it is recorded, in metres
    double slowness = 0;  // of its decay, in standard deviations from the mean
    double weight = 0;    // its part in that mean; 0 if it is loose
    std::array<float, all_branches> shares{};
  };

  /// A complex gain in each of the sampler's bins.
  struct Gains {
    std::vector<float> real;
    std::vector<float> imaginary;
  };

  void sort_particles(const Motion& motion) noexcept;
  void find_decays(const Motion& motion) noexcept;
  void find_loose_curve(const Motion& motion) noexcept;
  void add_layer(const Layer& layer, const Motion& motion) noexcept;

  double trail_time_;  // seconds
  std::shared_ptr<const Coating> coating_;
  std::vector<Layer> layers_;
  double rate_;
  double output_rate_;
  ResponseSampler sampler_;
  std::vector<ParticleShares> entries_;
  std::array<Gains, all_branches> gains_;
  std::vector<float> common_gains_;  // of all layers, by bin
  std::vector<float> losses_;        // of one layer, by bin

  BranchShapes shapes_;
  BranchFilters filters_;
};

}  // namespace tapegraph::dsp
