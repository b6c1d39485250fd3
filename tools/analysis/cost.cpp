#include "tools/analysis/cost.hpp"

#include <chrono>
#include <ctime>

namespace tapegraph::analysis {
namespace {

using Clock = std::chrono::steady_clock;

class Stopwatch final : public Probe {
 public:
  explicit Stopwatch(std::size_t nodes) : spent(nodes) {
    constexpr int readings = 1000;  // reading the clock takes time too
    const Clock::time_point start = Clock::now();
    for (int i = 0; i < readings; ++i) last_ = Clock::now();
    reading_ = (last_ - start) / readings;
  }

  void step_done(std::size_t node, const Block* /*block*/) noexcept override {
    const Clock::time_point now = Clock::now();
    spent[node] += now - last_ - reading_;
    last_ = now;
  }

  std::vector<Clock::duration> spent;

 private:
  Clock::time_point last_;
  Clock::duration reading_{};
};

}  // namespace

double thread_seconds() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

std::vector<NodeCost> cost_by_node(Plan& plan, const Audio& input) {
  const Outline& outline = plan.outline();
  Stopwatch stopwatch(outline.nodes.size());
  plan.reset();
  run(plan, input, Stream::chunk, &stopwatch);

  std::vector<NodeCost> costs;
  for (std::size_t n = 0; n < outline.nodes.size(); ++n) {
    const Outline::Node& node = outline.nodes[n];
    if (node.role != Role::node) continue;  // the time between slices falls to `in`
    const double seconds = std::chrono::duration<double>(stopwatch.spent[n]).count();
    costs.push_back(
        {node.id, std::string(node.type->name), std::max(seconds, 0.0) / input.seconds()});
  }
  std::stable_sort(costs.begin(), costs.end(),
                   [](const NodeCost& a, const NodeCost& b) { return a.cost > b.cost; });
  return costs;
}

}  // namespace tapegraph::analysis
