// Tape that moves past the head. A point at the distance x from the middle of the gap g, and y from
// the head's face, feels Karlqvist's field (Chowdhury, DAFx-19, eq. 1):
//
//   Hx / H = (atan((g/2 + x) / y) + atan((g/2 - x) / y)) / pi
//
// In each frame a new point enters at every depth. It keeps what it has when the field has died
// away (dsp/particles.hpp). Replay hears the depth y of a wave of number k with the weight
// exp(-k y).
//
// More bias reaches deeper, so bass gains from it for longer than treble, which only the surface
// gives. It also moves the place of recording away from the gap, and smears it.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "nodes/dsp/depth_loss.hpp"
#include "nodes/dsp/fir.hpp"
#include "nodes/dsp/fir_design.hpp"
#include "nodes/dsp/gain.hpp"
#include "nodes/dsp/particles.hpp"
#include "tapegraph/engine/node_type.hpp"

namespace tapegraph::nodes::spatial_tape {
namespace {

constexpr std::array inputs{Port{"in", Signal::field, "The field in the gap"}};
constexpr std::array outputs{
    Port{"out", Signal::magnetisation, "The remanence, as a play head with no gap hears it"}};

constexpr std::array table{
    number("bias", {unit::ka_per_m, 0, 2000}, 230,
           "The peak in the gap of a bias too fast to be sampled; 0 if the input has its own"),
    number("speed", {unit::ips, 1, 60}, 15, "The tape's speed").fixed(),
    number("gap", {unit::um, 1, 20}, 5, "Of the record head").fixed(),
    number("spacing", {unit::um, 0.05, 5}, 0.2, "Between the tape and either head").fixed(),
    number("thickness", {unit::um, 1, 30}, 17.5, "Of the magnetic coating").fixed(),
    number("coercivity", {unit::ka_per_m, 5, 200}, 27, "Of the median particle").fixed(),
    number("spread", {unit::percent, 0, 60}, 18,
           "The standard deviation of the coercivity's logarithm")
        .fixed(),
    number("interaction", {unit::none, 0.1, 1}, 1,
           "The most that a particle's neighbours add to its field, in coercivities")
        .fixed(),
    number("remanence", {unit::ka_per_m, 1, 1000}, 111, "With every particle flipped one way"),
    integer("depths", 16, 1024, 256, "How many are followed; each has one coercivity"),
};

namespace keys {
constexpr Key bias = key(table, "bias");
constexpr Key speed = key(table, "speed");
constexpr Key gap = key(table, "gap");
constexpr Key spacing = key(table, "spacing");
constexpr Key thickness = key(table, "thickness");
constexpr Key coercivity = key(table, "coercivity");
constexpr Key spread = key(table, "spread");
constexpr Key interaction = key(table, "interaction");
constexpr Key remanence = key(table, "remanence");
constexpr Key depths = key(table, "depths");
}  // namespace keys

constexpr std::size_t layer_count = 8;  // the depths of one layer share a replay filter
constexpr std::size_t most_steps = 2048;

double karlqvist(double x, double y, double gap) {
  return (std::atan((gap / 2 + x) / y) + std::atan((gap / 2 - x) / y)) / pi;
}

/// Standard scores in an order that spreads them evenly over any few neighbouring depths: the
/// golden ratio's multiples, through Tukey's approximation of the normal quantile.
double score_of(std::size_t index) {
  const double share = 0.01 + 0.98 * std::fmod(0.5 + 0.6180339887 * static_cast<double>(index), 1);
  return 4.91 * (std::pow(share, 0.14) - std::pow(1 - share, 0.14));
}

/// How far the field and the replay reach, in frames.
struct Extent {
  double lead;   // before the place of recording
  double trail;  // after it
  std::size_t steps;
  std::size_t replay;  // to each side

  explicit Extent(const Params& params) {
    const double step = params[keys::speed] / params.rate();
    lead = std::ceil((params[keys::gap] + 2 * params[keys::thickness]) / step);
    trail = std::ceil((2 * params[keys::gap] + 2 * params[keys::thickness]) / step);
    steps = static_cast<std::size_t>(lead + trail) + 1;
    const double seconds = std::min(50 * params[keys::thickness] / params[keys::speed], 0.0025);
    replay = static_cast<std::size_t>(std::ceil(seconds * params.rate()));
  }
};

std::size_t footprint(const Setup& setup) {
  const Extent extent(setup.params);
  return std::min(extent.steps, most_steps) * setup.params.count(keys::depths) +
         layer_count * setup.channels * (2 * extent.replay + setup.max_frames);
}

class SpatialTape final : public Node {
 public:
  void prepare(Setup& setup) override {
    const Params& params = setup.params;
    const double step = params[keys::speed] / setup.rate;
    const auto [lead, trail, steps, reach] = Extent(params);
    steps_ = steps;
    if (steps_ > most_steps) {
      return setup.refuse(keys::speed,
                          fmt::format("the tape takes {} frames to pass the head, and the "
                                      "limit is {}; oversample less",
                                      steps_, most_steps));
    }
    // The recording is made past the gap. Frames are counted from there, so that it is not early.
    double start = -lead * step;
    for (int round = 0; round < 3; ++round) {
      lay_passages(params, start, step);
      start += (mean_release().value_or(lead) - lead) * step;
    }
    lay_layers(setup, reach);
    fields_.assign(setup.channels, dsp::History(steps_, setup.max_frames));
    scratch_.resize(setup.max_frames + buffer_padding);
    interaction_ = static_cast<float>(params[keys::interaction]);
    setup.latency = static_cast<std::size_t>(trail) + reach;
    setup.note(fmt::format("{} steps of {:.3g} um", steps_, 1e6 * step));
  }

  void update(const Params& params) noexcept override {
    remanence_.aim(params[keys::remanence] / static_cast<double>(passages_.size()), params.glide());
    if (static_cast<float>(params[keys::bias]) == bias_.peak) return;
    std::swap(bias_, old_bias_);
    bias_.set(params[keys::bias], passages_);
    dsp::start_fade(old_share_, params.glide());
  }

  void reset() noexcept override {
    for (dsp::History& field : fields_) field.clear();
    for (Layer& layer : layers_) {
      for (dsp::History& track : layer.tracks) track.clear();
    }
  }

  /// The passages are placed for the bias that each plan starts with, so they are not taken.
  void take_over(SpatialTape& twin) noexcept {
    fields_ = twin.fields_;
    for (std::size_t n = 0; n < layers_.size(); ++n) layers_[n].tracks = twin.layers_[n].tracks;
  }

  void process(const Block& block) noexcept override {
    const Output out = block.out[0];
    clear(out, block.frames);
    for (std::size_t c = 0; c < out.size(); ++c) {
      std::copy_n(block.in[0][c], block.frames, fields_[c].now());
      const std::span<const float> met(fields_[c].now() - (steps_ - 1), steps_ - 1 + block.frames);
      float peak = 0;
      for (const float field : met) peak = std::max(peak, std::abs(field));
      for (Layer& layer : layers_) {
        dsp::History& track = layer.tracks[c];
        const auto record = [&](const Bias& bias, float* remanence) {
          std::fill_n(remanence, block.frames + buffer_padding, 0.0F);
          dsp::record_points({met.data(), peak, bias.peak, interaction_},
                             std::span(passages_).subspan(layer.first, layer.count),
                             std::span(bias.releases).subspan(layer.first), remanence,
                             block.frames);
        };
        record(bias_, track.now());
        if (old_share_.moving()) {
          record(old_bias_, scratch_.data());
          dsp::fade_from(scratch_.data(), old_share_, track.now(), block.frames);
        }
        dsp::convolve({track.now(), layer.replay}, scratch_.data(), block.frames);
        dsp::add(std::array{scratch_.data()}, out.subspan(c, 1), block.frames);
        track.advance(block.frames);
      }
      fields_[c].advance(block.frames);
    }
    old_share_.advance(block.frames);
    dsp::scale(as_input(out), remanence_, out, block.frames);
  }

 private:
  struct Bias {
    float peak = 0;
    std::vector<dsp::Release> releases;  // by passage

    void set(double field, std::span<const dsp::Passage> passages) noexcept {
      peak = static_cast<float>(field);
      for (std::size_t i = 0; i < passages.size(); ++i) releases[i] = {passages[i], peak};
    }
  };

  struct Layer {
    std::size_t first = 0;  // of the passages
    std::size_t count = 0;
    std::vector<float> replay;
    std::vector<dsp::History> tracks;  // the remanence, by channel
  };

  void lay_passages(const Params& params, double start, double step) {
    passages_.resize(params.count(keys::depths));
    const double pitch = params[keys::thickness] / params[keys::depths];
    const double gap = params[keys::gap];
    for (std::size_t i = 0; i < passages_.size(); ++i) {
      const double y = params[keys::spacing] + (static_cast<double>(i) + 0.5) * pitch;
      const double coercivity =
          params[keys::coercivity] * std::exp(params[keys::spread] * score_of(i));
      passages_[i].resize(steps_);
      for (std::size_t n = 0; n < steps_; ++n) {
        const double x = start + static_cast<double>(n) * step;
        passages_[i][n] = static_cast<float>(karlqvist(x, y, gap) / coercivity);
      }
    }
    dsp::even_out(passages_);
    bias_.releases.resize(passages_.size());
    bias_.set(params[keys::bias], passages_);
    old_bias_ = bias_;
  }

  /// The step at which the bias lets go, over the passages that it holds.
  [[nodiscard]] std::optional<double> mean_release() const {
    double sum = 0;
    double weight = 0;
    for (const auto& [release, frozen, strongest] : bias_.releases) {
      sum += static_cast<double>(release) * (frozen[0] + frozen[1]) + frozen[1];
      weight += frozen[0] + frozen[1];
    }
    return weight > 0 ? std::optional(sum / weight) : std::nullopt;
  }

  /// Thin at the surface, where the treble is.
  void lay_layers(const Setup& setup, std::size_t reach) {
    const Params& params = setup.params;
    dsp::ResponseSampler sampler(2 * reach + 1, dsp::Phase::linear);
    const double pitch = params[keys::thickness] / params[keys::depths];
    std::size_t first = 0;
    for (std::size_t n = 1; n <= layer_count; ++n) {
      const double share = std::pow(static_cast<double>(n) / layer_count, 1.5);
      const auto end = static_cast<std::size_t>(std::ceil(share * params[keys::depths]));
      const double top = params[keys::spacing] + static_cast<double>(first) * pitch;
      const double height = static_cast<double>(end - first) * pitch;
      const double per_cycle = 2 * pi * setup.rate / params[keys::speed];
      const std::span<const double> taps = sampler.design([&](double cycles_per_sample) {
        return dsp::depth_loss(per_cycle * cycles_per_sample, top, height);
      });
      layers_.push_back({first, end - first, {taps.begin(), taps.end()}, {}});
      layers_.back().tracks.assign(setup.channels, dsp::History(taps.size(), setup.max_frames));
      first = end;
    }
  }

  std::size_t steps_ = 0;  // the frames in which a point passes the head
  std::vector<dsp::Passage> passages_;
  std::vector<Layer> layers_;
  std::vector<dsp::History> fields_;
  std::vector<float> scratch_;
  Bias bias_;
  Bias old_bias_;
  Ramp old_share_;
  float interaction_ = 1;
  Ramp remanence_;
};

}  // namespace

extern const NodeType type{
    .name = "spatial_tape",
    .stage = "tape",
    .help = "Tape that passes the head, at many depths: bias acts on it as on real tape",
    .inputs = inputs,
    .outputs = outputs,
    .params = table,
    .factory = factory_of<SpatialTape>,
    .footprint = footprint,
    .updates_rarely = true,
};

}  // namespace tapegraph::nodes::spatial_tape
