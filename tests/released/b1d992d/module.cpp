// A module that uses what this release added to the headers: keys, the model of jiles_atherton.hpp,
// a ramp's `fill`, `take_over`, and a type's further fields.
#include <tapegraph/jiles_atherton.hpp>
#include <tapegraph/module.hpp>

namespace {

using namespace tapegraph;

constexpr Key saturation = key(JilesAtherton::table, "saturation");

class Euler final : public Node {
 public:
  void prepare(Setup& setup) override {
    tracks_.resize(setup.channels);
    limits_.resize(setup.max_frames);
    if (!setup.params.given(saturation)) setup.warn(saturation, "it is the default");
  }

  void update(const Params& params) noexcept override {
    tape_ = JilesAtherton(params);
    limit_.aim(params[saturation], params.glide());
  }

  void reset() noexcept override { std::fill(tracks_.begin(), tracks_.end(), Track{}); }
  void take_over(Euler& twin) noexcept { std::ranges::copy(twin.tracks_, tracks_.begin()); }

  void process(const Block& block) noexcept override {
    limit_.fill(limits_.data(), 0, block.frames);
    limit_.advance(block.frames);
    for (std::size_t c = 0; c < tracks_.size(); ++c) {
      auto& [h, m] = tracks_[c];
      for (std::size_t i = 0; i < block.frames; ++i) {
        const double dh = block.in[0][c][i] - h;
        m = std::clamp<double>(m + tape_.slope(h, m, dh) * dh, -limits_[i], limits_[i]);
        h += dh;
        block.out[0][c][i] = static_cast<float>(m);
      }
    }
  }

 private:
  struct Track {
    double h = 0;
    double m = 0;
  };

  std::vector<Track> tracks_;
  std::vector<float> limits_;
  JilesAtherton tape_;
  Ramp limit_;
};

constexpr NodeType euler{.name = "euler",
                         .stage = "tape",
                         .help = "Hysteresis by Euler's method",
                         .inputs = JilesAtherton::inputs,
                         .outputs = JilesAtherton::outputs,
                         .params = JilesAtherton::table,
                         .factory = factory_of<Euler>,
                         .mixes_channels = false,
                         .example = "connect: in -> out"};

}  // namespace

TAPEGRAPH_MODULE(euler)
