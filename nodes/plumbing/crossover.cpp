// A Linkwitz-Riley crossover: each band is a Butterworth filter taken twice, so both are 6 dB down
// at the frequency and in phase everywhere, and their sum is an allpass (Linkwitz, "Active
// Crossover Networks for Noncoincident Drivers").
#include "nodes/dsp/cascade.hpp"
#include "tapegraph/engine/node_type.hpp"

namespace tapegraph::nodes::crossover {
namespace {

constexpr std::array outputs{Port{"low"}, Port{"high"}};
constexpr std::array<std::string_view, 3> orders{"4", "2", "8"};

constexpr std::array table{
    number("frequency", {unit::hz, 1, 1e6}, 1000, "Where the bands meet; held below Nyquist")
        .as(Param::Role::crossover),
    choice("order", orders,
           "The filter order (4 is 24 dB an octave); at 2 the high band is inverted, so that the "
           "sum stays flat"),
};

namespace keys {
constexpr Key frequency = key(table, "frequency");
constexpr Key order = key(table, "order");
}  // namespace keys

std::size_t order_of(const Params& params) {
  return static_cast<std::size_t>(orders[params.count(keys::order)][0] - '0');
}

class Crossover final : public Node {
 public:
  void prepare(Setup& setup) override {
    for (dsp::Cascade& band : bands_)
      band.prepare(order_of(setup.params) / 2, setup.channels, dsp::rounding_for(setup));
  }

  void update(const Params& params) noexcept override {
    const std::size_t order = order_of(params);
    const double g = dsp::warp(params[keys::frequency], params.rate());
    for (const bool high : {false, true}) {
      std::array<dsp::Section, 4> sections;
      if (order == 2) {
        sections[0] = {g, 2, high ? 0.0 : 1.0, 0, high ? -1.0 : 0.0};
      } else {
        dsp::butterworth(sections, order / 2, g, high);
        std::copy_n(sections.begin(), order / 4, sections.begin() + order / 4);
      }
      bands_[high ? 1 : 0].aim(sections, params.glide());
    }
  }

  void reset() noexcept override {
    for (dsp::Cascade& band : bands_) band.reset();
  }

  void process(const Block& block) noexcept override {
    for (std::size_t b = 0; b < bands_.size(); ++b)
      bands_[b].process(block.in[0], block.out[b], block.frames);
  }

 private:
  std::array<dsp::Cascade, 2> bands_;
};

}  // namespace

extern const NodeType type{
    .name = "crossover",
    .stage = "plumbing",
    .help = "Splits the signal into two bands that add up flat",
    .inputs = any_input,
    .outputs = outputs,
    .params = table,
    .factory = factory_of<Crossover>,
    .example = R"(
nodes:
  split: {type: crossover, frequency: 800 Hz}
  clip: {type: saturator, drive: 4}
connect:
  - in -> split.low -> out
  - split.high -> clip -> out
)",
};

}  // namespace tapegraph::nodes::crossover
