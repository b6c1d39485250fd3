#include "tools/studio/scope.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "tools/signal/meters.hpp"
#include "tools/signal/signals.hpp"

namespace tapegraph::tools::studio {

namespace {

constexpr std::size_t caught_frames = 4096;
constexpr std::size_t shown_frames = 1024;

/// To four digits, which keeps the message short.
double brief(double value) {
  if (!std::isnormal(value)) return 0;
  const double scale = std::pow(10, 3 - std::floor(std::log10(std::abs(value))));
  return std::round(value * scale) / scale;
}

/// Where a tone rises through zero, so that it stands still on the screen. In host frames.
std::size_t trigger_of(View samples, std::size_t factor) {
  const auto mean = [&](std::size_t frame) {
    const View part = samples.subspan(frame * factor, 8 * factor);
    return std::accumulate(part.begin(), part.end(), 0.0);
  };
  for (std::size_t frame = 1; frame < caught_frames - shown_frames - 8; ++frame) {
    if (mean(frame - 1) < 0 && mean(frame) >= 0) return frame;
  }
  return 0;
}

/// The lowest and the highest sample of each column in turn, against milliseconds.
Json waveform(View samples, double rate) {
  constexpr std::size_t columns = 256;
  const std::size_t width = samples.size() / columns;
  Json points = Json::array();
  for (std::size_t at = 0; at < samples.size(); at += width) {
    const auto [low, high] = std::ranges::minmax_element(samples.subspan(at, width));
    for (const auto sample : {std::min(low, high), std::max(low, high)})
      points.push_back(
          {brief(1000 * static_cast<double>(sample - samples.begin()) / rate), brief(*sample)});
  }
  return points;
}

/// A tone reads its peak level, in dB against 1.
Json spectrum_curve(View samples, double rate) {
  const Spectrum power = spectrum(samples, rate, samples.size());
  Json points = Json::array();
  for (const double frequency : log_spaced(30, 0.49 * rate, 200)) {
    const double half = std::max(0.025 * frequency, 2 * power.bin_width);
    points.push_back(
        {brief(frequency),
         brief(power_db(2 * power.band(std::max(frequency - half, 0.0), frequency + half)))});
  }
  return points;
}

/// One signal against another of the same duration, at the lower of their rates. A point is kept
/// once the path has moved, so a bias tone gives a few of its loops in full, and a low tone all of
/// its own.
Json path_of(View x, View y) {
  constexpr std::size_t most_points = 1500;
  constexpr float least_move = 0.02F;
  const std::size_t count = std::min(x.size(), y.size());
  const std::array least{least_move * peak_of(x), least_move * peak_of(y)};
  std::array last{HUGE_VALF, HUGE_VALF};
  Json points = Json::array();
  for (std::size_t i = 0; i < count && points.size() < most_points; ++i) {
    const std::array point{x[i * (x.size() / count)], y[i * (y.size() / count)]};
    if (std::abs(point[0] - last[0]) <= least[0] && std::abs(point[1] - last[1]) <= least[1])
      continue;
    points.push_back({brief(point[0]), brief(point[1])});
    last = point;
  }
  return points;
}

}  // namespace

void Scope::step_done(std::size_t node, const Block* block) noexcept {
  if (block == nullptr || !listening_.load(std::memory_order_acquire)) return;
  for (Trace& trace : traces_) {
    if (trace.source.node != node) continue;
    const auto factor = static_cast<std::int64_t>(trace.factor);
    // No node is further on than the plan's input, and all have yet to run the next slice.
    constexpr std::int64_t slice = 1024;
    if (!start_)
      start_ = block->position / factor + std::llround(plan_.outline().nodes[node].latency) + slice;
    const std::int64_t first = block->position - *start_ * factor;
    const std::int64_t end = std::min<std::int64_t>(
        first + static_cast<std::int64_t>(block->output_frames), std::ssize(trace.samples));
    for (std::int64_t i = std::max<std::int64_t>(first, 0); i < end; ++i)
      trace.samples[static_cast<std::size_t>(i)] = block->out[trace.source.port][0][i - first];
    trace.is_full = end == std::ssize(trace.samples);
  }
  if (std::ranges::all_of(traces_, &Trace::is_full))
    listening_.store(false, std::memory_order_release);
}

Json Scope::take(const std::vector<std::string>& wires) {
  if (listening_.load(std::memory_order_acquire)) return nullptr;
  Json caught = curves();
  listen_to(wires);
  return caught;
}

void Scope::listen_to(const std::vector<std::string>& wires) {
  const Outline& outline = plan_.outline();
  traces_.clear();
  start_.reset();
  for (const std::string& name : wires) {
    Outline::End source{static_cast<std::size_t>(
        std::ranges::find(outline.nodes, name, &Outline::Node::id) - outline.nodes.begin())};
    if (outline.outlets.contains(name)) source = outline.outlets.at(name);
    if (source.node == outline.nodes.size()) continue;
    const Outline::Node& node = outline.nodes[source.node];
    if (node.signals.empty() || node.pass + 1 < plan_.passes()) continue;
    const auto factor = static_cast<std::size_t>(std::lround(node.rate / plan_.rate()));
    traces_.push_back({name, source, factor, Samples(caught_frames * factor)});
  }
  listening_.store(!traces_.empty(), std::memory_order_release);
}

Json Scope::curves() const {
  Json json{{"traces", Json::array()}, {"against", Json::array()}};
  if (traces_.empty()) return json;
  const std::size_t trigger = trigger_of(traces_[0].samples, traces_[0].factor);
  const auto shown = [&](const Trace& trace) {
    return View(trace.samples).subspan(trigger * trace.factor, shown_frames * trace.factor);
  };
  for (const Trace& trace : traces_) {
    const Outline::Node& node = plan_.outline().nodes[trace.source.node];
    json["traces"].push_back({{"name", trace.name},
                              {"signal", name_of(node.signals[trace.source.port])},
                              {"wave", waveform(shown(trace), node.rate)},
                              {"spectrum", spectrum_curve(trace.samples, node.rate)}});
  }
  if (traces_.size() > 1) json["against"] = path_of(shown(traces_[1]), shown(traces_[0]));
  return json;
}

}  // namespace tapegraph::tools::studio
