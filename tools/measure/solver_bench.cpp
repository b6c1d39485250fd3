#include "tools/measure/solver_bench.hpp"

#include <fmt/format.h>

#include <boost/math/statistics/linear_regression.hpp>
#include <cmath>

#include "tools/signal/signals.hpp"

namespace tapegraph::tools {
namespace {

constexpr double loop_frequency = 2000;
constexpr double loop_start = 0.01;      // seconds
constexpr double rounding_floor = -115;  // dB: about where floats end

class SolverRig {
 public:
  SolverRig(const Outline::Node& node, const Registry& registry) : tested_(*node.type) {
    tested_.name = "tested";  // it may hide a built-in type
    Registry types;
    types.add(tested_);
    for (const char* name : {"resampler", "record_head", "hysteresis", "play_head"})
      types.add(*registry.find_built_in(name));
    patch_ = {{types, {}}, "solver bench"};
    for (const Outline::Setting& setting : node.settings) {
      if (setting.value.given) patch_.set({"tape." + std::string(setting.name), setting.text()});
    }
    const Outline::Setting* coercivity = node.find("coercivity");
    const bool known = coercivity != nullptr && coercivity->value.dimension == Dimension::field;
    field_ = known ? 4 * coercivity->value.number : 100e3;
  }

  /// One settled cycle at a node. Empty if the graph does not compile.
  [[nodiscard]] Samples cycle(const std::string& id, double rate, double factor,
                              bool reference) const {
    Patch patch = reference
                      ? patch_.with({{"tape.type", "hysteresis"}, {"tape.solver", "reference"}})
                      : patch_;
    patch.sources.put_text(patch.graph, fmt::format(R"(tapegraph: 1
nodes:
  up: {{type: resampler, to: {}x}}
  head: {{type: record_head, turns: 100, efficiency: 0.1, gap: 6 um, current: {} A}}
  tape: {{type: tested}}
  play: {{type: play_head}}
  down: {{type: resampler}}
connect: in -> up -> head -> tape -> play -> down -> out)",
                                                    factor, field_ * 6e-7));
    const auto plan = compile(patch, {rate, 1}).plan;
    if (!plan) return {};
    const Audio all =
        tap(*plan, Audio::of(sine(loop_frequency, 1, 2 * loop_start, rate), rate), id);
    const View part = all.part(0, loop_start, loop_start + 1 / loop_frequency + 1 / all.rate);
    return {part.begin(), part.end()};
  }

 private:
  NodeType tested_;
  Patch patch_;
  double field_ = 0;
};

/// The longest stretch over which each doubling of the rate takes something off the error.
Curve steady_fall(const Curve& convergence) {
  constexpr double least_fall = 2;  // dB
  Curve longest;
  Curve stretch;
  for (const Point& point : convergence) {
    if (point.y < rounding_floor) break;
    if (!stretch.empty() && point.y > stretch.back().y - least_fall) stretch.clear();
    stretch.push_back(point);
    if (stretch.size() > longest.size()) longest = stretch;
  }
  return longest;
}

/// From the last four points, where the steps are smallest.
double order_of(const Curve& fall) {
  std::vector<double> octaves;
  std::vector<double> errors;
  for (const auto& [factor, error] : std::span(fall).last(std::min<std::size_t>(fall.size(), 4))) {
    octaves.push_back(std::log2(factor));
    errors.push_back(error);
  }
  return -boost::math::statistics::simple_ordinary_least_squares(octaves, errors).second / to_db(2);
}

}  // namespace

bool is_hysteresis(const NodeType& type) {
  return !type.inputs.empty() && !type.outputs.empty() && type.inputs[0].signal == Signal::field &&
         type.outputs[0].signal == Signal::magnetisation &&
         (type.name == "hysteresis" || !type.origin.empty());
}

const Outline::Node* first_hysteresis(const Outline& outline,
                                      const std::vector<std::string>& preferred) {
  const Outline::Node* first = nullptr;
  for (const std::size_t index : outline.order) {
    const Outline::Node& node = outline.nodes[index];
    if (!is_hysteresis(*node.type)) continue;
    if (std::ranges::count(preferred, node.id) > 0) return &node;
    if (first == nullptr) first = &node;
  }
  return first;
}

std::string solver_name(const Outline::Node& node) {
  return std::string(node.type->origin.empty() ? node.find("solver")->choice() : node.type->name);
}

SolverFigures measure_solver(const Outline::Node& node, const Registry& registry,
                             double host_rate) {
  const SolverRig rig(node, registry);
  SolverFigures figures{solver_name(node), {}, {}, {}, {}};
  const double own_factor = std::round(node.rate / host_rate);
  const Samples h = rig.cycle("head", host_rate, own_factor, false);
  const Samples m = rig.cycle("tape", host_rate, own_factor, false);
  const Samples error = difference(m, rig.cycle("tape", host_rate, own_factor, true));
  for (std::size_t i = 0; i < m.size(); ++i) figures.loop.push_back({h[i] / 1000, m[i] / 1000});
  if (figures.name == "reference") return figures;
  for (std::size_t i = 0; i < error.size(); ++i)
    figures.loop_error.push_back({h[i] / 1000, error[i] / 1000});

  for (const double factor : {1, 2, 4, 8, 16, 32, 64}) {
    const Samples exact = rig.cycle("tape", 48000, factor, true);
    const Samples miss = difference(rig.cycle("tape", 48000, factor, false), exact);
    if (!miss.empty()) figures.convergence.push_back({factor, floored_db(rms(miss) / rms(exact))});
  }
  if (const Curve fall = steady_fall(figures.convergence); fall.size() >= 3) {
    figures.order = order_of(fall);
    figures.order_until = fall.back().x;
  }
  return figures;
}

}  // namespace tapegraph::tools
