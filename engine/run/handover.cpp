#include "engine/run/handover.hpp"

#include <algorithm>
#include <unordered_map>

namespace tapegraph {
namespace {

constexpr double taking_time = 0.015;    // seconds
constexpr std::size_t taking_step = 64;  // frames
constexpr double settling_time = 0.03;
constexpr double fade_time = 0.03;

Step& step_that_feeds(Program& program, const RunningNode& running) {
  return *std::find_if(program.steps.begin(), program.steps.end(), [&](const Step& step) {
    return step.node == running.spec().node && step.action != Step::Action::emit;
  });
}

}  // namespace

Handover::Handover(Plan& from, Plan& to)
    : from_(from),
      to_(to),
      shares_(most_frames),
      old_samples_(most_frames * from.output_channels()),
      taking_frames_(static_cast<std::size_t>(taking_time * to.rate())),
      fade_start_(taking_frames_ + 2 * to.latency() +
                  static_cast<std::size_t>(settling_time * to.rate())),
      fade_frames_(static_cast<std::size_t>(fade_time * to.rate())) {
  for (std::size_t c = 0; c < from.output_channels(); ++c)
    old_out_.push_back(&old_samples_[c * most_frames]);

  std::unordered_map<std::string_view, const RunningNode*> by_signature;
  for (const RunningNode& old : from.program_->running)
    by_signature.emplace(old.spec().signature, &old);
  for (RunningNode& next : to.program_->running) {
    const auto twin = by_signature.find(next.spec().signature);
    if (twin == by_signature.end()) continue;
    twins_.emplace_back(twin->second, &next);
    if (!next.spec().type->factory.delays) continue;
    input_fades_.emplace_back(step_that_feeds(*from.program_, *twin->second),
                              step_that_feeds(*to.program_, next), shares_);
  }
}

void Handover::begin() noexcept {
  to_.skip_to(from_.position_);
  for (InputFade& fade : input_fades_) fade.attach(true);
}

std::size_t Handover::room() const noexcept {
  return elapsed_frames_ < taking_frames_ ? taking_step - elapsed_frames_ % taking_step
                                          : fade_start_ + fade_frames_ - elapsed_frames_;
}

void Handover::process(const float* const* in, float* const* out, std::size_t frames) noexcept {
  while (twins_taken_ < twins_.size() &&
         (twins_taken_ + 1) * taking_frames_ <= twins_.size() * (elapsed_frames_ + room())) {
    const auto [old, next] = twins_[twins_taken_++];
    next->take_over(*old);
  }

  // Frames into the fade. They are whole numbers, so a float holds them exactly while they matter.
  const auto first =
      static_cast<float>(static_cast<double>(elapsed_frames_) - static_cast<double>(fade_start_));
  const float per_frame = 1 / static_cast<float>(fade_frames_);
  for (int i = 0; i < static_cast<int>(frames); ++i) {
    const float x = std::min(std::max((first + static_cast<float>(i)) * per_frame, 0.0F), 1.0F);
    shares_[static_cast<std::size_t>(i)] = x * x * (3 - 2 * x);
  }

  for (InputFade& fade : input_fades_) fade.expect(true);
  from_.process(in, old_out_.data(), frames);
  for (InputFade& fade : input_fades_) fade.expect(false);
  to_.process(in, out, frames);
  for (std::size_t c = 0; c < to_.output_channels(); ++c)
    cross_fade(old_out_[c % old_out_.size()], out[c], shares_.data(), 1, out[c], frames);

  elapsed_frames_ += frames;
  if (done()) cancel();
}

void Handover::cancel() noexcept {
  elapsed_frames_ = fade_start_ + fade_frames_;
  for (InputFade& fade : input_fades_) fade.attach(false);
}

}  // namespace tapegraph
