// A plan cut into stages, so that several threads can each work on another stretch of one stream.
//
// A stage is a run of the plan's steps, with buffers of its own. The signals that cross a cut
// travel in a parcel. Every node gets the same samples in the same order as in the whole plan, so
// the output is the same to the bit.
#pragma once

#include <array>
#include <chrono>
#include <vector>

#include "engine/plan.hpp"

namespace tapegraph {

class Stages {
 public:
  /// Give this to `Plan::process` for a while, to find where the time goes.
  class Timer final : public Probe {
   public:
    explicit Timer(const Plan& plan);
    void step_done(std::size_t node, const Block* block) noexcept override;

   private:
    friend class Stages;
    std::vector<double> seconds_;  // by step
    std::size_t next_ = 0;
    std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
  };

  /// Goes with one stretch of audio through all the stages.
  struct Parcel {
    std::array<std::vector<float>, 2> signals;  // a stage reads one and fills the other
  };

  /// The stages go on from where the plan stands. Do not run the plan itself while they live. No
  /// cut falls inside a feedback loop.
  Stages(Plan& plan, const Timer& timer, std::size_t threads);
  Stages(const Stages&) = delete;
  Stages& operator=(const Stages&) = delete;
  ~Stages();

  [[nodiscard]] std::size_t size() const;
  /// For its incidents.
  [[nodiscard]] const Plan& plan(std::size_t stage) const;

  /// Each stage takes the stretches in order, and on one thread at a time. `in` and `out` must not
  /// be the same.
  void process(std::size_t stage, const float* const* in, float* const* out, std::size_t frames,
               Parcel& parcel);

 private:
  class Relay;
  struct Stage;

  void add_stage(std::size_t first, std::size_t end);

  Plan& whole_;
  std::vector<Stage> stages_;  // none if it stays in one piece
};

}  // namespace tapegraph
