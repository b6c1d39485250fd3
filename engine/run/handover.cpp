#include "engine/handover.hpp"

#include <algorithm>
#include <unordered_map>

#include "engine/run/program.hpp"

namespace tapegraph {
namespace {

constexpr std::size_t chunk = 256;      // host frames
constexpr double settling_time = 0.03;  // seconds
constexpr double fade_time = 0.03;

Step& step_that_feeds(Program& program, const Node* node) {
  return *std::find_if(program.steps.begin(), program.steps.end(), [&](const Step& step) {
    return step.node == node && step.action != Step::Action::emit;
  });
}

}  // namespace

/// Keeps what goes into a delay in the old plan, and fades from it to what goes in in the new one.
class Handover::Seam final : public Splice {
 public:
  Seam(const Handover& handover, Step& old_step, Step& new_step)
      : handover_(handover),
        steps_{&old_step, &new_step},
        stride_(chunk * new_step.factor + buffer_padding),
        ports_(new_step.in.all().begin(), new_step.in.all().end()),
        channels_(ports_[0].size()),
        samples_(stride_ * channels_.size()),
        blended_(samples_.size()) {
    for (std::size_t c = 0; c < channels_.size(); ++c) channels_[c] = &blended_[c * stride_];
    ports_[0] = channels_;
  }

  void attach(bool on) noexcept {
    for (Step* step : steps_) step->splice = on ? this : nullptr;
  }

  /// Call before each plan runs a chunk.
  void expect(bool old_plan) noexcept {
    recording_ = old_plan;
    at_ = 0;
  }

  std::span<const Input> pass(const Block& block) noexcept override {
    const auto factor = static_cast<double>(steps_[1]->factor);
    for (std::size_t c = 0; c < channels_.size(); ++c) {
      float* old = &samples_[c * stride_ + at_];
      if (recording_) std::copy_n(block.in[0][c], block.frames, old);
      for (std::size_t i = 0; !recording_ && i < block.frames; ++i) {
        blended_[c * stride_ + i] =
            old[i] +
            handover_.share(static_cast<double>(at_ + i) / factor) * (block.in[0][c][i] - old[i]);
      }
    }
    at_ += block.frames;
    return recording_ ? block.in : ports_;
  }

 private:
  const Handover& handover_;
  std::array<Step*, 2> steps_;
  std::size_t stride_;
  std::vector<Input> ports_;
  std::vector<const float*> channels_;
  std::vector<float> samples_;
  std::vector<float> blended_;
  std::size_t at_ = 0;
  bool recording_ = false;
};

Handover::Handover(Plan& from, Plan& to)
    : from_(from),
      to_(to),
      old_samples_(chunk * from.output_channels()),
      in_(to.input_channels()),
      out_(to.output_channels()),
      warm_up_(2 * to.latency() + static_cast<std::size_t>(settling_time * to.rate())),
      fade_(static_cast<std::size_t>(fade_time * to.rate())) {
  for (std::size_t c = 0; c < from.output_channels(); ++c)
    old_out_.push_back(&old_samples_[c * chunk]);

  Program& old_program = *from.program_;
  Program& new_program = *to.program_;
  std::unordered_map<std::string_view, std::size_t> by_signature;
  for (std::size_t m = 0; m < old_program.running.size(); ++m)
    by_signature.emplace(old_program.running[m].signature, m);
  for (std::size_t m = 0; m < new_program.running.size(); ++m) {
    const RunningNode& running = new_program.running[m];
    const auto twin = by_signature.find(running.signature);
    if (twin == by_signature.end()) continue;
    twins_.emplace_back(twin->second, m);
    if (!to.outline().nodes[running.index].type->factory.delays) continue;
    seams_.push_back(std::make_unique<Seam>(
        *this, step_that_feeds(old_program, old_program.running[twin->second].node),
        step_that_feeds(new_program, running.node)));
  }
}

Handover::~Handover() = default;

void Handover::begin() noexcept {
  Program& program = *to_.program_;
  for (const auto& [old_index, new_index] : twins_) {
    const RunningNode& running = program.running[new_index];
    const NodeType::Factory& factory = program.outline.nodes[running.index].type->factory;
    Node& twin = *from_.program_->running[old_index].node;
    factory.take_over != nullptr ? factory.take_over(*running.node, twin)
                                 : factory.copy_state(*running.node, twin);
    if (running.loop_latency)
      static_cast<DelayingNode*>(running.node)->close_loop(*running.loop_latency, running.factor);
  }
  to_.position_ = from_.position_;
  program.controls.seek(static_cast<double>(to_.position_) / to_.rate(), to_.rate());
  to_.update_nodes(true);
  for (const auto& seam : seams_) seam->attach(true);
  started_ = true;
}

/// The new plan's share at a frame of the present chunk.
float Handover::share(double frame) const noexcept {
  const double x =
      std::clamp((static_cast<double>(elapsed_) + frame - static_cast<double>(warm_up_)) /
                     static_cast<double>(fade_),
                 0.0, 1.0);
  return static_cast<float>(x * x * (3 - 2 * x));
}

void Handover::process(const float* const* in, float* const* out, std::size_t frames) noexcept {
  if (!started_) begin();
  for (std::size_t at = 0; at < frames;) {
    for (std::size_t c = 0; c < in_.size(); ++c) in_[c] = in[c] + at;
    for (std::size_t c = 0; c < out_.size(); ++c) out_[c] = out[c] + at;
    if (done()) return to_.process(in_.data(), out_.data(), frames - at);

    const std::size_t count = std::min(chunk, frames - at);
    for (const auto& seam : seams_) seam->expect(true);
    from_.process(in_.data(), old_out_.data(), count);
    for (const auto& seam : seams_) seam->expect(false);
    to_.process(in_.data(), out_.data(), count);
    for (std::size_t c = 0; c < out_.size(); ++c) {
      const float* old = old_out_[c % old_out_.size()];
      for (std::size_t i = 0; i < count; ++i)
        out_[c][i] = old[i] + share(static_cast<double>(i)) * (out_[c][i] - old[i]);
    }
    at += count;
    elapsed_ += count;
    for (const auto& seam : seams_) seam->attach(!done());
  }
}

}  // namespace tapegraph
