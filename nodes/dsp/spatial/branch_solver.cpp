// The `branches` solver of `spatial_tape`. branch_design.hpp has the method. For each branch:
//
//   the play operator, at the input's rate -> down to the output's rate -> the branch's filter
#include <algorithm>
#include <bit>

#include "nodes/dsp/design_rounds.hpp"
#include "nodes/dsp/fir.hpp"
#include "nodes/dsp/gain.hpp"
#include "nodes/dsp/octave_resampler.hpp"
#include "nodes/dsp/spatial/branch_design.hpp"

namespace tapegraph::dsp {
namespace {

class BranchSolver final : public SpatialSolver {
 public:
  explicit BranchSolver(const SpatialSetup& setup)
      : factor_(static_cast<std::size_t>(std::lround(setup.rate / setup.output_rate))),
        trail_frames_(factor_ *
                      static_cast<std::size_t>(std::ceil(setup.trail_time() * setup.output_rate))),
        reach_frames_(static_cast<std::size_t>(std::ceil(setup.replay_time() * setup.output_rate))),
        interaction_(static_cast<float>(setup.coating.interaction)),
        design_(setup, trail_frames_, 2 * reach_frames_ + 1),
        shapes_(design_.shapes()),
        old_shapes_(shapes_),
        new_shapes_(shapes_),
        filters_(design_.filters()),
        old_filters_(filters_),
        signals_(setup.channels, History(trail_frames_, setup.max_frames + 1)),
        ringing_frames_(setup.channels),
        sum_(setup.max_frames + buffer_padding),
        old_output_(sum_) {
    remanences_.fill(sum_);
    constexpr double round_time = 0.1;  // seconds
    rounds_.prepare(round_time, setup.output_rate);
    const double pass = std::min(20'000 / setup.output_rate, OctaveResampler::widest_band);
    for (Branch& branch : branches_) {
      branch.down.prepare({.up = false,
                           .octaves = static_cast<std::size_t>(std::countr_zero(factor_)),
                           .pass = pass,
                           .stop = OctaveResampler::stop_for(pass),
                           .rejection = 90,  // the tape's own aliases are far stronger
                           .channels = setup.channels,
                           .max_frames = setup.max_frames,
                           .rounding = Rounding::fastest});
      branch.kept.assign(setup.channels,
                         History(2 * reach_frames_ + 1, setup.max_frames / factor_));
    }
  }

  [[nodiscard]] std::size_t latency() const override {
    return trail_frames_ + branches_[0].down.latency() + reach_frames_ * factor_;
  }

  void aim(const Motion& motion, std::size_t glide) noexcept override {
    // A machine's equalisers follow its speed at once, so the tape must not fall far behind them.
    const auto differ = [](double a, double b) { return std::abs(a - b) > 0.08 * std::min(a, b); };
    const Motion& designed = rounds_.setting();
    rounds_.aim(motion, glide > 0,
                differ(motion.speed, designed.speed) ? 4
                : differ(motion.bias, designed.bias) ? 2
                                                     : 1);
  }

  void reset() noexcept override {
    if (rounds_.catch_up()) {
      for (std::size_t step = 0; step < design_.steps(); ++step)
        design_.take_step(step, rounds_.setting());
    }
    fade_to_design(0);
    for (History& signal : signals_) signal.clear();
    std::ranges::fill(ringing_frames_, 0);
    for (Branch& branch : branches_) {
      branch.down.reset();
      for (History& kept : branch.kept) kept.clear();
    }
  }

  void copy_history(const SpatialSolver& twin) noexcept override {
    const auto& other = static_cast<const BranchSolver&>(twin);
    signals_ = other.signals_;
    branches_ = other.branches_;
    ringing_frames_ = other.ringing_frames_;
  }

  void process(Input in, Output out, std::size_t frames) noexcept override {
    const auto take_step = [&](std::size_t step) { design_.take_step(step, rounds_.setting()); };
    for (std::size_t done = 0; done < frames / factor_;) {
      const std::size_t count = blend_shapes(rounds_.frames_to_run(frames / factor_ - done));
      for (std::size_t c = 0; c < out.size(); ++c) {
        take_in(c, in[c] + done * factor_, count * factor_);
        record(c, count * factor_);
        replay(c, out[c] + done, count);
      }
      per_field_.advance(count * factor_);
      old_share_.advance(count);
      faded_frames_ += count;
      if (rounds_.work(count, design_.steps(), take_step)) fade_to_design(rounds_.fade_frames());
      done += count;
    }
  }

 private:
  struct Branch {
    OctaveResampler down;
    std::vector<History> kept;  // the remanence at the output's rate, by channel
  };

  /// From the field to u.
  void take_in(std::size_t channel, const float* field, std::size_t points) {
    float* u = signals_[channel].now();
    if (!per_field_.moving())
      return limit_signal(field, static_cast<float>(per_field_.target()), shapes_.limit, u, points);
    Ramp gain = per_field_;
    scale({&field, 1}, gain, {&u, 1}, points);
    limit_signal(u, 1, shapes_.limit, u, points);
  }

  /// From the channel's new u to what each branch keeps.
  void record(std::size_t channel, std::size_t points) {
    History& signal = signals_[channel];
    const float* released = signal.now() - trail_frames_;
    std::array<float*, all_branches> remanences{};
    for (std::size_t k = 0; k < all_branches; ++k) remanences[k] = remanences_[k].data();
    if (record_branches(released, shapes_.decays, interaction_, remanences, points)) {
      ringing_frames_[channel] = (points + 2 * latency()) / factor_;
    } else if (ringing_frames_[channel] > 0) {
      clear(std::span(remanences).subspan(1, held_branches - 1), points);
    }
    record_loose(released, shapes_.loose, remanences.back(), points);
    for (const std::size_t k : branches_to_run(channel))
      branches_[k].down.process(channel, remanences[k], branches_[k].kept[channel].now(), points);
    signal.advance(points);
  }

  /// While the filters of the fast and the slow branch hold only zeros, both are left out.
  /// That changes no sample.
  [[nodiscard]] std::span<const std::size_t> branches_to_run(std::size_t channel) const {
    static constexpr std::array<std::size_t, all_branches> order{0, 3, 1, 2};
    return std::span(order).first(ringing_frames_[channel] > 0 ? 4 : 2);
  }

  void replay(std::size_t channel, float* out, std::size_t frames) {
    const std::span<const std::size_t> running = branches_to_run(channel);
    const auto sum_with = [&](const BranchFilters& filters, float* sum) {
      const auto of = [&](std::size_t k) {
        return Convolution{branches_[k].kept[channel].now(), filters[k], Rounding::fastest};
      };
      convolve_sum(of(running[0]), of(running[1]), sum, frames);
      if (running.size() == 2) return;
      convolve_sum(of(running[2]), of(running[3]), sum_.data(), frames);
      add(std::array{sum_.data()}, std::array{sum}, frames);
    };
    sum_with(filters_, out);
    if (old_share_.moving()) {
      sum_with(old_filters_, old_output_.data());
      fade_from(old_output_.data(), old_share_, out, frames);
    }
    for (const std::size_t k : running) branches_[k].kept[channel].advance(frames);
    ringing_frames_[channel] -= std::min(ringing_frames_[channel], frames);
  }

  void fade_to_design(std::size_t frames) {
    std::swap(old_shapes_, new_shapes_);
    new_shapes_ = design_.shapes();
    if (frames == 0) shapes_ = new_shapes_;
    fade_frames_ = frames;
    faded_frames_ = 0;
    if (frames == 0) per_field_.aim(new_shapes_.per_field, 0);
    std::swap(old_filters_, filters_);
    filters_ = design_.filters();
    start_fade(old_share_, frames);
  }

  /// The shapes act only on strong signals, so steps in them are not heard as those of a gain are.
  /// Returns how many frames come before the next.
  std::size_t blend_shapes(std::size_t most) {
    constexpr std::size_t step_frames = 128;
    if (faded_frames_ >= fade_frames_) return most;
    const std::size_t next =
        std::min((faded_frames_ / step_frames + 1) * step_frames, fade_frames_);
    if (faded_frames_ % step_frames == 0) {
      shapes_.blend(old_shapes_, new_shapes_,
                    static_cast<float>(next) / static_cast<float>(fade_frames_));
      if (next == fade_frames_) shapes_ = new_shapes_;
      per_field_.aim(shapes_.per_field, (next - faded_frames_) * factor_);
    }
    return std::min(most, next - faded_frames_);
  }

  std::size_t factor_;        // the input's rate over the output's
  std::size_t trail_frames_;  // of input
  std::size_t reach_frames_;  // of output, as are all other frames here
  float interaction_;
  BranchDesign design_;
  DesignRounds<Motion> rounds_;

  BranchShapes shapes_;
  BranchShapes old_shapes_;
  BranchShapes new_shapes_;
  std::size_t fade_frames_ = 0;
  std::size_t faded_frames_ = 0;
  Ramp per_field_;
  BranchFilters filters_;
  BranchFilters old_filters_;
  Ramp old_share_;

  std::vector<History> signals_;             // u, by channel
  std::vector<std::size_t> ringing_frames_;  // until the fast and the slow branch rest, by channel
  std::array<Branch, all_branches> branches_;
  // Scratch memory, for one channel at a time.
  std::array<Buffer, all_branches> remanences_;
  Buffer sum_;
  Buffer old_output_;
};

}  // namespace

std::unique_ptr<SpatialSolver> make_branch_solver(const SpatialSetup& setup) {
  return std::make_unique<BranchSolver>(setup);
}

}  // namespace tapegraph::dsp
