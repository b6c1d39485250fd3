// Properties that every valid graph has, tried on graphs that a seed builds.
#include <fmt/format.h>

#include "engine/text/literal.hpp"
#include "tapegraph/engine/random.hpp"
#include "tests/support/harness.hpp"

namespace tapegraph::test {
namespace {

/// Builds from parts that each take audio and give audio, so that every graph is valid.
class Builder {
 public:
  /// If `transparent`, only from parts that leave the signal as it is, once latency is out.
  Builder(std::uint64_t seed, bool transparent, std::size_t channels = 1)
      : random_(seed), transparent_(transparent), channels_(channels) {
    const std::string first = part("in", 0, 1);
    wire(transparent || pick(4) > 0 ? first : leaf(reel(first)), "out");
  }

  [[nodiscard]] std::string text() const {
    return fmt::format(
        "params: {{side: {{default: b, choices: [a, b]}}}}\nnodes:\n{}{}connect:\n{}automation: "
        "{{{}}}",
        nodes_, controls_, wires_, automation_);
  }

 private:
  std::size_t pick(std::size_t count) { return random_.bits() % count; }
  void wire(const std::string& from, const std::string& to) {
    wires_ += fmt::format("  - {} -> {}\n", from, to);
  }

  std::string add(const std::string& from, const std::string& node) {
    std::string id = fmt::format("n{}", count_++);
    nodes_ +=
        pick(10) > 0
            ? fmt::format("  {}: {{type: {}}}\n", id, node)
            : fmt::format("  {}: {{by: side, a: {{graph: tc260}}, b: {{type: {}}}}}\n", id, node);
    if (!from.empty()) wire(from, id);
    if (!from.empty() && pick(12) == 0) {  // a meter that nothing listens to
      controls_ += fmt::format("  m{}: {{type: meter}}\n", id);
      wire(from, "m" + id);
    }
    return id;
  }

  /// With its free numbers within a factor of two of their defaults, and now and then one that
  /// is automated, follows a signal, or has a list.
  std::string add_any(const std::string& from, std::string_view type_name) {
    std::string node(type_name);
    const NodeType& type = *registry().find(type_name);
    for (const Param& param : type.params) {
      if (param.kind != Param::Kind::number || param.is_fixed || param.is_optional || pick(2) == 0)
        continue;
      const auto value = [&] {
        return std::clamp(param.initial * std::exp2(2 * random_.uniform() - 1), param.range.min,
                          param.range.max);
      };
      const std::size_t form = pick(12);
      std::string text = fmt::format("{}", value());
      if (form == 1)
        text = fmt::format("'= {} * (1 - @{} / 4)'", value() * param.range.unit.scale,
                           add_control(from));
      if (form == 2 && !type.mixes_channels) {
        for (std::size_t c = 1; c < channels_; ++c) text += fmt::format(", {}", value());
        text = fmt::format("[{}]", text);
      }
      node += fmt::format(", {}: {}", param.name, text);
      if (form > 0) continue;
      const double first = value();
      automation_ +=
          fmt::format("n{}.{}: [[2 ms, {}], [9 ms, {}]], ", count_, param.name, first, value());
    }
    return add(from, node);
  }

  /// An oscillator, or an envelope or a meter at `from`, or at the graph's input.
  std::string add_control(const std::string& from, bool at_its_rate = false) {
    std::string id = fmt::format("c{}", controls_.size());
    const std::array types{"lfo, rate: 80 Hz", "envelope, attack: 1 ms", "meter, reference: 20 dB",
                           "meter, mode: peak, band: treble, reference: 20 dB"};
    const std::size_t kind = pick(at_its_rate ? 2 : types.size());  // a meter reads at the host's
    controls_ += fmt::format("  {}: {{type: {}}}\n", id, types[kind]);
    if (kind > 0) wire(from.empty() ? "in" : from, id);
    return id;
  }

  /// It cannot lie in a loop, so it comes only at the end.
  std::string reel(const std::string& from) {
    std::string id =
        add(from, fmt::format("reel, speed: {} ips, direction: {}", 7 + 25 * random_.uniform(),
                              pick(2) == 0 ? "forward" : "backward"));
    if (pick(2) == 0) wire(add_any("", "wow"), id + ".speed");
    return id;
  }

  /// A whole deck, with its meters, on one of the stocks.
  std::string deck(const std::string& from) {
    const std::array stocks{"ferric", "sm468", "sm900", "type_1", "type_2", "type_4"};
    std::string id = fmt::format("n{}", count_++);
    nodes_ += fmt::format("  {}: {{graph: parts/deck, tape.stock: {}}}\n", id,
                          stocks[pick(stocks.size())]);
    wire(from, id);
    return id;
  }

  std::string leaf(const std::string& from) {
    if (transparent_) {
      const std::array nodes{
          fmt::format("transport, range: {} ms", 3 * random_.uniform()),
          fmt::format("loss_filter, spacing: 0, thickness: 0, gap: 0, taps: {}", 1 + 2 * pick(40)),
          std::string("azimuth, angle: 0"), std::string("loss_filter, bypass: true"),
          std::string("print_through, turn: 10 ms, pre_echo: true, amount: 0")};
      return add(from, nodes[pick(nodes.size())]);
    }
    for (;;) {
      const NodeType& type = *registry().types()[pick(registry().types().size())];
      const auto is_audio = [](std::span<const Port> ports) {
        return !ports.empty() &&
               (ports[0].signal == Signal::any || ports[0].signal == Signal::audio);
      };
      const bool shapes_the_plan = type.name == "resampler" || type.name == "channels" ||
                                   type.name == "mid_side" || type.replays;
      if (shapes_the_plan || !is_audio(type.inputs) || !is_audio(type.outputs) ||
          type.name == "mix")
        continue;
      std::string id = add_any(from, type.name);
      if (type.name == "multiply") wire(add_control(from, true), id + ".by");
      return id;
    }
  }

  /// Returns the id of its last node. `factor` is the rate against the host's.
  std::string part(const std::string& from, int depth, int factor) {
    const auto inner = [&](const std::string& start) { return part(start, depth + 1, factor); };
    switch (depth > 3 ? 0 : (depth == 0 ? 1 : 0) + pick(transparent_ ? 4 : 7)) {
      case 1:
        return inner(inner(from));
      case 2: {
        const std::string first = inner(from);
        std::string sum = add(inner(from), "gain, scale: 0.5");
        wire(first, sum);
        return sum;
      }
      case 3: {
        const int other = 1 << pick(4);
        const std::string there = add(from, fmt::format("resampler, to: {}x", other));
        return add(part(there, depth + 1, other), fmt::format("resampler, to: {}x", factor));
      }
      default:
        if (transparent_ || depth > 3) return leaf(from);
        return factor == 1 && pick(6) == 0 ? deck(from) : effect(from, inner);
    }
  }

  template <class Inner>
  std::string effect(const std::string& from, Inner inner) {
    switch (pick(4)) {
      case 0: {
        const std::array tapes{"hysteresis", "hysteresis, solver: rk4", "hysteresis, solver: nr4",
                               "hysteresis, solver: stn", "spatial_tape, depths: 16"};
        const std::string head = add_any(from, "record_head");
        return add_any(add(head, tapes[pick(tapes.size())]), "play_head");
      }
      case 1: {
        std::string reels = add_any(from, "transport");
        wire(add_any("", std::array{"wow", "flutter", "ou_drift"}[pick(3)]), reels + ".speed");
        return reels;
      }
      case 2: {
        const std::string sum = add(from, "saturator");
        std::string last = leaf(sum);
        const std::string head =
            add(last, fmt::format("delay, time: {} ms", 50 + 4 * random_.uniform()));
        if (pick(2) == 0) wire(add_any("", "flutter"), head + ".speed");
        wire(add(head, "gain, scale: 0.5"), sum);
        return last;
      }
      default:
        return inner(leaf(from));
    }
  }

  Random random_;
  bool transparent_;
  std::size_t channels_;
  std::string controls_;  // nodes that make control signals
  int count_ = 0;
  std::string nodes_;
  std::string wires_;
  std::string automation_;
};

/// TAPEGRAPH_SEEDS asks for a longer search.
std::uint64_t seeds() {
  const char* asked = std::getenv("TAPEGRAPH_SEEDS");
  return asked != nullptr ? std::stoull(asked) : 100;
}

double rate_of(std::uint64_t seed) { return std::array{8000, 44100, 48000, 96000}[seed % 4]; }

}  // namespace

TEST_CASE(
    "a random graph gives finite output, and the same samples and readings at any block size") {
  const std::uint64_t seed = GENERATE(range<std::uint64_t>(0, seeds()));
  const std::string graph = Builder(seed, false, 1 + seed % 3).text();
  CAPTURE(seed, graph);
  const Audio input = with_channels(music(0.07, rate_of(seed)), 1 + seed % 3);
  const auto plan = plan_of(request_of(graph, {}, input.rate, input.channels.size()));
  const Audio whole = run(*plan, input);
  const auto peaks = [&] {
    std::vector<double> all;
    for (const Meter& meter : plan->meters()) all.push_back(meter.peak);
    return all;
  };
  const std::vector<double> first_peaks = peaks();
  for (const Incident& incident : plan->incidents()) CHECK(incident.where != "out");
  plan->reset();
  CHECK((run(*plan, input, 1 + seed % 97) == whole));
  CHECK(peaks() == first_peaks);
}

TEST_CASE("a random graph of parts that only have latency gives its input back, in step") {
  const std::uint64_t seed = GENERATE(range<std::uint64_t>(0, seeds()));
  const std::string graph = Builder(seed, true).text();
  CAPTURE(seed, graph);
  // One frame's slip at 8x would leave an error of -22 dB.
  const double rate = rate_of(seed);
  const Samples input = sine(rate / 10, 0.5, 2000 / rate, rate);
  const Samples error = difference(through(graph, input, rate), input);
  CHECK(to_db(peak(View(error).subspan(600, 800))) < -70);
}

}  // namespace tapegraph::test
