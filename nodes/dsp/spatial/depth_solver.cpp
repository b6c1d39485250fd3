// The `reference` solver of `spatial_tape`: the plain sum over depths. In each frame a new point of
// tape enters at every depth, and keeps what it has when the field has died away (particles.hpp).
// Replay hears the depth y of a wave of number k with the weight exp(-k y).
#include <algorithm>
#include <optional>

#include "nodes/dsp/depth_loss.hpp"
#include "nodes/dsp/fir.hpp"
#include "nodes/dsp/fir_design.hpp"
#include "nodes/dsp/gain.hpp"
#include "nodes/dsp/spatial/particles.hpp"
#include "nodes/dsp/spatial/spatial_solver.hpp"
#include "tapegraph/engine/units.hpp"

namespace tapegraph::dsp {
namespace {

class DepthSolver final : public SpatialSolver {
 public:
  explicit DepthSolver(const SpatialSetup& setup)
      : extent_(setup),
        interaction_(static_cast<float>(setup.coating.interaction)),
        passages_(setup.coating.depths, Passage(extent_.steps())),
        fields_(setup.channels, History(extent_.steps(), setup.max_frames)),
        scratch_(setup.max_frames + buffer_padding) {
    bias_.releases.resize(passages_.size());
    setup.coating.perpendicular > 0 ? lay_long_passages(setup) : lay_short_passages(setup);
    old_bias_ = bias_;

    ResponseSampler sampler(2 * extent_.replay + 1, Phase::linear);
    const double per_cycle = 2 * pi * setup.rate / setup.motion.speed;
    for (const Layer& layer : layers_of(setup.coating)) {
      const std::span<const double> taps = sampler.design([&](double cycles_per_sample) {
        return depth_loss(per_cycle * cycles_per_sample, layer.top, layer.height) *
               setup.band_gain(cycles_per_sample * setup.rate);
      });
      tracks_.push_back({layer,
                         {taps.begin(), taps.end()},
                         std::vector(setup.channels, History(taps.size(), setup.max_frames))});
    }
  }

  [[nodiscard]] std::size_t latency() const override { return extent_.trail + extent_.replay; }

  void aim(const Motion& motion, std::size_t glide) noexcept override {
    if (coating_)
      strongest_signal_ = static_cast<float>(coating_->strongest_signal(motion.bias, last_x_));
    if (static_cast<float>(motion.bias) == bias_.peak) return;
    std::swap(bias_, old_bias_);
    bias_.set(motion.bias, passages_);
    start_fade(old_share_, glide);
  }

  void reset() noexcept override {
    for (History& field : fields_) field.clear();
    for (Track& track : tracks_) {
      for (History& remanence : track.remanences) remanence.clear();
    }
  }

  /// The passages are placed for the bias that each plan starts with, so they are not taken.
  void copy_history(const SpatialSolver& twin) noexcept override {
    const auto& other = static_cast<const DepthSolver&>(twin);
    fields_ = other.fields_;
    for (std::size_t n = 0; n < tracks_.size(); ++n)
      tracks_[n].remanences = other.tracks_[n].remanences;
  }

  void process(Input in, Output out, std::size_t frames) noexcept override {
    clear(out, frames);
    for (std::size_t c = 0; c < out.size(); ++c) {
      std::transform(in[c], in[c] + frames, fields_[c].now(), [&](float field) {
        return std::clamp(field, -strongest_signal_, strongest_signal_);
      });
      const std::size_t past = extent_.steps() - 1;
      const std::span<const float> met(fields_[c].now() - past, past + frames);
      float peak = 0;
      for (const float field : met) peak = std::max(peak, std::abs(field));
      for (auto& [layer, replay, remanences] : tracks_) {
        record(met.data(), peak, layer, bias_, remanences[c].now(), frames);
        if (old_share_.moving()) {
          record(met.data(), peak, layer, old_bias_, scratch_.data(), frames);
          fade_from(scratch_.data(), old_share_, remanences[c].now(), frames);
        }
        convolve({remanences[c].now(), replay}, scratch_.data(), frames);
        add(std::array{scratch_.data()}, out.subspan(c, 1), frames);
        remanences[c].advance(frames);
      }
      fields_[c].advance(frames);
    }
    old_share_.advance(frames);
  }

 private:
  struct Bias {
    float peak = 0;
    bool reciprocal = false;        // as `Release` has it
    std::vector<Release> releases;  // by passage

    void set(double field, std::span<const Passage> passages) noexcept {
      peak = static_cast<float>(field);
      for (std::size_t i = 0; i < passages.size(); ++i)
        releases[i] = {passages[i], peak, reciprocal};
    }
  };

  /// What a layer keeps, and how replay hears it.
  struct Track {
    Layer layer;
    std::vector<float> replay;
    std::vector<History> remanences;  // by channel
  };

  void record(const float* signal, float peak, const Layer& layer, const Bias& bias,
              float* remanence, std::size_t frames) const {
    std::fill_n(remanence, frames + buffer_padding, 0.0F);
    record_points({signal, peak, bias.peak, interaction_},
                  std::span(passages_).subspan(layer.first, layer.end - layer.first),
                  std::span(bias.releases).subspan(layer.first), remanence, frames);
  }

  /// The field along the tape soon dies away. The recording is made past the gap, and frames are
  /// counted from there, so that it is not early.
  void lay_short_passages(const SpatialSetup& setup) {
    const double step = setup.motion.speed / setup.rate;
    const auto lead = static_cast<double>(extent_.lead);
    double start = -lead * step;
    for (int round = 0; round < 3; ++round) {
      for (std::size_t i = 0; i < passages_.size(); ++i) {
        const double y = setup.coating.depth_of(i);
        const double coercivity = setup.coating.coercivity_of(i);
        for (std::size_t n = 0; n < extent_.steps(); ++n)
          passages_[i][n] = static_cast<float>(
              setup.coating.field_at(start + static_cast<double>(n) * step, y) / coercivity);
      }
      even_out(passages_);
      bias_.set(setup.motion.bias, passages_);
      start += (mean_release_step().value_or(lead) - lead) * step;
    }
  }

  /// The field across the coating lasts to the end of the passage, so the signal is limited to what
  /// has finished there. It also has a sharp peak at the gap's edge, which no step may miss.
  void lay_long_passages(const SpatialSetup& setup) {
    coating_ = Coating::of(setup.coating);
    const Coating& coating = *coating_;
    const double step = setup.motion.speed / setup.rate;
    const double start =
        coating.mean_release(setup.motion.bias) - static_cast<double>(extent_.lead) * step;
    bias_.reciprocal = true;
    last_x_ = start + static_cast<double>(extent_.steps() - 1) * step;
    for (std::size_t i = 0; i < passages_.size(); ++i) {
      for (std::size_t n = 0; n < extent_.steps(); ++n)
        passages_[i][n] =
            static_cast<float>(coating.gain_at(i, start + static_cast<double>(n) * step));
      const Coating::Particle& particle = coating.particles()[i];
      const double nearest = std::max(std::floor((particle.peak_x - start) / step), 0.0);
      passages_[i][static_cast<std::size_t>(nearest)] = static_cast<float>(particle.peak_gain);
    }
    bias_.set(setup.motion.bias, passages_);
  }

  /// Over the passages that the bias holds.
  [[nodiscard]] std::optional<double> mean_release_step() const {
    double sum = 0;
    double weight = 0;
    for (const auto& [release, frozen, strongest] : bias_.releases) {
      sum += static_cast<double>(release) * (frozen[0] + frozen[1]) + frozen[1];
      weight += frozen[0] + frozen[1];
    }
    return weight > 0 ? std::optional(sum / weight) : std::nullopt;
  }

  DepthExtent extent_;
  float interaction_;
  std::vector<Passage> passages_;
  std::vector<Track> tracks_;
  std::vector<History> fields_;
  std::vector<float> scratch_;
  Bias bias_;
  Bias old_bias_;
  Ramp old_share_;

  std::shared_ptr<const Coating> coating_;  // for long passages
  double last_x_ = 0;
  float strongest_signal_ = HUGE_VALF;
};

}  // namespace

DepthExtent::DepthExtent(const SpatialSetup& setup) {
  const auto whole = [](double frames) { return static_cast<std::size_t>(std::ceil(frames)); };
  const double gap = setup.coating.gap;
  const double thickness = setup.coating.thickness;
  const double step = setup.motion.speed / setup.rate;
  if (setup.coating.perpendicular > 0) {
    lead = whole((4 * gap + 2 * thickness) / step);
    trail = whole(setup.trail_time() * setup.rate);
    replay = whole(setup.replay_time() * setup.rate);
  } else {
    lead = whole((gap + 2 * thickness) / step);
    trail = whole((2 * gap + 2 * thickness) / step);
    replay = whole(std::min(50 * thickness / setup.motion.speed, setup.replay_time()) * setup.rate);
  }
}

std::unique_ptr<SpatialSolver> make_depth_solver(const SpatialSetup& setup) {
  return std::make_unique<DepthSolver>(setup);
}

}  // namespace tapegraph::dsp
