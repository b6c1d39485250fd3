#include "tools/measure/solver_bench.hpp"

#include <fmt/format.h>

#include <fmt/ranges.h>
#include <boost/math/statistics/linear_regression.hpp>
#include <cmath>

#include "engine/text/words.hpp"
#include "tools/signal/signals.hpp"

namespace tapegraph::tools {
namespace {

constexpr double loop_frequency = 2000;
constexpr double loop_start = 0.01;      // seconds
constexpr double rounding_floor = -115;  // dB: about where floats end
constexpr double least_fall = 2;         // dB, for a doubling of the rate

/// What the solver did at one rate, besides its output.
struct Conduct {
  std::string notes;
  bool intervened = false;
};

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
  [[nodiscard]] Samples cycle(const std::string& id, double rate, double factor, bool reference,
                              Conduct* conduct = nullptr) const {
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
    if (conduct != nullptr) {
      const Outline& outline = plan->outline();
      *conduct = {fmt::to_string(fmt::join(outline.nodes[outline.outlet("tape").node].notes, ", ")),
                  !plan->incidents().empty()};
    }
    const View part = all.part(0, loop_start, loop_start + 1 / loop_frequency + 1 / all.rate);
    return {part.begin(), part.end()};
  }

 private:
  NodeType tested_;
  Patch patch_;
  double field_ = 0;
};

/// For each doubling of the rate that takes little or nothing off the error.
std::vector<std::string> turns_of(const SolverFigures& figures,
                                  const std::vector<Conduct>& conducts) {
  const Curve& curve = figures.convergence;
  const double deepest = curve.empty() ? 0 : std::ranges::min(curve, {}, &Point::y).y;
  // Each with the rates that it holds for.
  std::vector<std::pair<std::string, std::vector<Span>>> reasons;
  for (std::size_t i = 1; i < curve.size(); ++i) {
    if (curve[i].y < curve[i - 1].y - least_fall) continue;
    const Conduct& slower = conducts[i - 1];
    std::string reason =
        "an error that no shorter step removes has taken over, as from an approximation or from "
        "too few passes";
    if (slower.notes != conducts[i].notes) {
      reason = fmt::format("it changes its method, from {} to {}", quote(slower.notes),
                           quote(conducts[i].notes));
    } else if (curve[i].y < std::min(rounding_floor + 10, deepest + 10)) {
      reason = "what is left is the rounding of 32-bit floats";
    } else if (slower.intervened) {
      reason = "at the lower rate it splits its long steps, so they are short already";
    } else if (curve[i].y > -20) {
      reason = "its steps are still too long to follow the loop";
    }
    if (index_of(reasons, reason) == reasons.size()) reasons.push_back({reason, {}});
    std::vector<Span>& spans = reasons[index_of(reasons, reason)].second;
    if (spans.empty() || spans.back().to != curve[i - 1].x) spans.push_back({curve[i - 1].x});
    spans.back().to = curve[i].x;
  }
  std::vector<std::string> remarks;
  for (const auto& [reason, spans] : reasons) {
    std::string where;
    for (const Span& span : spans)
      where +=
          fmt::format("{} from {:g}x to {:g}x", where.empty() ? "" : " or", span.from, span.to);
    remarks.push_back(
        fmt::format("The error of {} does not fall{}: {}.", figures.name, where, reason));
  }
  return remarks;
}

/// The longest stretch over which each doubling of the rate takes something off the error.
Curve steady_fall(const Curve& convergence) {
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

bool is_tape(const NodeType& type) {
  return !type.inputs.empty() && !type.outputs.empty() && type.inputs[0].signal == Signal::field &&
         type.outputs[0].signal == Signal::magnetisation;
}

bool is_hysteresis(const NodeType& type) {
  return is_tape(type) && index_of(type.params, "depths") == type.params.size();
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
  const Outline::Setting* solver = node.type->origin.empty() ? node.find("solver") : nullptr;
  return std::string(solver != nullptr ? solver->choice() : node.type->name);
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

  std::vector<Conduct> conducts;
  for (const double factor : {1, 2, 4, 8, 16, 32, 64}) {
    Conduct conduct;
    const Samples exact = rig.cycle("tape", 48000, factor, true);
    const Samples miss = difference(rig.cycle("tape", 48000, factor, false, &conduct), exact);
    if (miss.empty()) continue;
    figures.convergence.push_back({factor, floored_db(rms(miss) / rms(exact))});
    conducts.push_back(conduct);
  }
  figures.remarks = turns_of(figures, conducts);
  if (const Curve fall = steady_fall(figures.convergence); fall.size() >= 3) {
    figures.order = order_of(fall);
    figures.order_until = fall.back().x;
  }
  return figures;
}

}  // namespace tapegraph::tools
