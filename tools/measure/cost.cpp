#include "tools/measure/cost.hpp"

#include <chrono>

namespace tapegraph::tools {
namespace {

using Clock = std::chrono::steady_clock;

/// The thread's own clock is too slow to read after every step. So the wall clock times the steps,
/// and the thread's is asked only after one that was long enough to have lost the processor to
/// another.
class Stopwatch final : public Probe {
 public:
  explicit Stopwatch(std::size_t nodes) : spent(nodes) {
    constexpr int readings = 1000;  // reading the clock takes time too
    const double start = platform::thread_seconds();
    for (int i = 0; i < readings; ++i) last_ = Clock::now();
    reading_ = std::chrono::duration_cast<Clock::duration>(
        std::chrono::duration<double>(platform::thread_seconds() - start) / readings);
    check();
  }

  void step_done(std::size_t node, const Block* /*block*/) noexcept override {
    const Clock::time_point now = Clock::now();
    spent[node] += now - last_ - reading_;
    if (now - last_ < std::chrono::microseconds(50)) {
      last_ = now;
      return;
    }
    const std::chrono::duration<double> used(platform::thread_seconds() - used_at_check_);
    const auto lost = std::chrono::duration_cast<Clock::duration>(now - checked_ - used);
    spent[node] -= std::clamp(lost, Clock::duration{}, now - last_);
    check();
  }

  std::vector<Clock::duration> spent;

 private:
  void check() {
    used_at_check_ = platform::thread_seconds();
    last_ = checked_ = Clock::now();
  }

  double used_at_check_ = 0;
  Clock::time_point checked_;
  Clock::time_point last_;
  Clock::duration reading_{};
};

}  // namespace

std::vector<NodeCost> cost_by_node(Plan& plan, const Audio& input) {
  const Outline& outline = plan.outline();
  // Other work on the machine can only add to a time, so the least of several runs counts.
  constexpr int most_runs = 5;
  constexpr double enough_seconds = 1;
  std::vector<Clock::duration> spent(outline.nodes.size(), Clock::duration::max());
  const double start = platform::thread_seconds();
  for (int i = 0; i < most_runs && platform::thread_seconds() - start < enough_seconds; ++i) {
    plan.reset();
    Stopwatch stopwatch(spent.size());
    run(plan, input, Stream::chunk, &stopwatch);
    for (std::size_t n = 0; n < spent.size(); ++n)
      spent[n] = std::min(spent[n], stopwatch.spent[n]);
  }

  std::vector<NodeCost> costs;
  for (std::size_t n = 0; n < outline.nodes.size(); ++n) {
    const Outline::Node& node = outline.nodes[n];
    if (node.kind != NodeKind::node) continue;  // the time between slices falls to `in`
    const double seconds = std::chrono::duration<double>(spent[n]).count();
    auto entry = std::ranges::find(costs, node.id, &NodeCost::id);  // a list makes copies of a node
    if (entry == costs.end()) entry = costs.insert(entry, {node.id, std::string(node.type->name)});
    entry->cost += std::max(seconds, 0.0) / input.seconds();
  }
  std::stable_sort(costs.begin(), costs.end(),
                   [](const NodeCost& a, const NodeCost& b) { return a.cost > b.cost; });
  return costs;
}

}  // namespace tapegraph::tools
