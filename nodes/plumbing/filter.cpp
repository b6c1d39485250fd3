// The usual filters of an amplifier, by the bilinear transform with the corner in its true place
// (Bristow-Johnson, "Audio EQ Cookbook").
#include <fmt/format.h>

#include <cmath>

#include "nodes/filter_node.hpp"
#include "tapegraph/engine/node_type.hpp"

namespace tapegraph::nodes::filter {
namespace {

enum class Mode : std::uint8_t {
  lowpass,
  highpass,
  bandpass,
  notch,
  peak,
  low_shelf,
  high_shelf,
  allpass
};
constexpr std::array<std::string_view, 8> modes{"lowpass", "highpass",  "bandpass",   "notch",
                                                "peak",    "low_shelf", "high_shelf", "allpass"};
constexpr int highest_order = 8;

constexpr std::array table{
    choice("mode", modes, "The shape of the response"),
    number("frequency", {unit::hz, 0.01, 1e6}, 1000,
           "The corner or the centre; a shelf has half its gain here. Held below Nyquist"),
    integer("order", 1, highest_order, 2,
            "The filter order: up to 8 for a Butterworth lowpass or highpass; 1 or 2 for a shelf "
            "or an allpass"),
    number("q", {unit::none, 0.05, 100}, 0.7071068, "The Q (resonance); used at order 2"),
    number("gain", {unit::db, -60, 60}, 0, "The gain of a peak or a shelf"),
};

namespace keys {
constexpr Key mode = key(table, "mode");
constexpr Key frequency = key(table, "frequency");
constexpr Key order = key(table, "order");
constexpr Key q = key(table, "q");
constexpr Key gain = key(table, "gain");
}  // namespace keys

dsp::Section first_order(Mode mode, double g, double gain) {
  switch (mode) {
    case Mode::low_shelf:
      return dsp::first_order(g / std::sqrt(gain), gain, 1);
    case Mode::high_shelf:
      return dsp::first_order(g * std::sqrt(gain), 1, gain);
    default:
      return dsp::first_order(g, 1, -1);
  }
}

dsp::Section second_order(Mode mode, double g, double q, double gain) {
  const double k = 1 / q;
  const double half = std::sqrt(gain);
  switch (mode) {
    case Mode::lowpass:
      return {g, k, 1, 0, 0};
    case Mode::highpass:
      return {g, k, 0, 0, 1};
    case Mode::bandpass:
      return {g, k, 0, k, 0};
    case Mode::notch:
      return {g, k, 1, 0, 1};
    case Mode::peak:
      return dsp::peak(g, q, gain);
    case Mode::low_shelf:
      return {g / std::sqrt(half), k, gain, k * half, 1};
    case Mode::high_shelf:
      return {g * std::sqrt(half), k, 1, k * half, gain};
    case Mode::allpass:
      break;
  }
  return {g, k, 1, -k, 1};
}

bool is_butterworth(Mode mode) { return mode == Mode::lowpass || mode == Mode::highpass; }

class Filter final : public FilterNode {
 public:
  void prepare(Setup& setup) override {
    const auto mode = setup.params.as<Mode>(keys::mode);
    const std::size_t order = setup.params.count(keys::order);
    const bool shelf = mode == Mode::low_shelf || mode == Mode::high_shelf;
    const bool has_first = shelf || mode == Mode::allpass;
    const std::string_view name = modes[setup.params.count(keys::mode)];
    if (!is_butterworth(mode) && order != 2 && !(has_first && order == 1)) {
      setup.refuse(keys::order,
                   fmt::format("mode {} has order {}", name, has_first ? "1 or 2" : "2"));
    }
    if (setup.params.given(keys::q) && order != 2)
      setup.warn(keys::q, "'q' has no effect unless the order is 2");
    if (setup.params[keys::gain] != 0 && !shelf && mode != Mode::peak) {
      setup.warn(keys::gain, fmt::format("'gain' has no effect in mode {}", name));
    }
    cascade().prepare((order + 1) / 2, setup.channels, dsp::rounding_for(setup));
  }

  void update(const Params& params) noexcept override {
    const auto mode = params.as<Mode>(keys::mode);
    const std::size_t order = params.count(keys::order);
    const double g = dsp::warp(params[keys::frequency], params.rate());
    const double gain = from_db(params[keys::gain]);
    std::array<dsp::Section, highest_order / 2> sections;
    if (order == 2) {
      sections[0] = second_order(mode, g, params[keys::q], gain);
    } else if (is_butterworth(mode)) {
      dsp::butterworth(sections, order, g, mode == Mode::highpass);
    } else {
      sections[0] = first_order(mode, g, gain);
    }
    cascade().aim(sections, params.glide());
  }
};

}  // namespace

extern const NodeType type{
    .name = "filter",
    .stage = "plumbing",
    .help = "A lowpass, highpass, bandpass, notch, peak, shelf or allpass",
    .inputs = any_input,
    .outputs = any_output,
    .params = table,
    .factory = factory_of<Filter>,
    .example = R"(
nodes:
  rumble: {type: filter, mode: highpass, frequency: 40 Hz, order: 4}
connect: in -> rumble -> out
)",
};

}  // namespace tapegraph::nodes::filter
