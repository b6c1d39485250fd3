#include "tools/measure/machine_under_test.hpp"

#include <fmt/format.h>

#include <boost/math/tools/minima.hpp>
#include <cmath>

#include "engine/errors.hpp"
#include "engine/text/quantity.hpp"
#include "engine/text/words.hpp"
#include "hosts/parallel.hpp"

namespace tapegraph::tools {
namespace {

constexpr int least_bias = -24;  // dB
constexpr int most_bias = 12;

}  // namespace

std::unique_ptr<Plan> compile_or_throw(const Request& request, const Registry& registry) {
  Compiled compiled = compile(request, registry);
  if (!compiled.plan) {
    throw UsageError(
        fmt::format("the graph cannot be set to {}: {}",
                    request.settings.empty() ? "its defaults" : request.settings.back(),
                    compiled.first_error().message));
  }
  return std::move(compiled.plan);
}

MachineUnderTest::MachineUnderTest(Request request, const Registry& registry)
    : request_(std::move(request)), registry_(registry) {}

MachineUnderTest::MachineUnderTest(const MachineUnderTest& other)
    : request_(other.request_),
      registry_(other.registry_),
      quietened_(other.quietened_),
      point_(other.point_) {}

std::vector<double> MachineUnderTest::map(
    const std::vector<double>& xs, const std::function<double(MachineUnderTest&, double)>& read) {
  std::vector<double> values(xs.size());
  in_parallel(xs.size(), [&](std::size_t i) {
    MachineUnderTest copy(*this);
    values[i] = read(copy, xs[i]);
  });
  return values;
}

/// The lowest point of a function of the bias: the best of a sweep, and then a search around it.
/// The sweep keeps within the knob's range.
std::optional<double> MachineUnderTest::lowest(
    const std::function<double(MachineUnderTest&, double)>& read, int step) {
  const std::vector<Outline::Setting>& panel = outline().panel;
  const std::size_t knob = index_of(panel, "bias");
  const Range range =
      knob < panel.size() ? panel[knob].param->range : Range{unit::db, least_bias, most_bias};
  std::vector<double> biases;
  for (int bias = least_bias; bias <= most_bias; bias += step) {
    if (bias >= range.min && bias <= range.max) biases.push_back(bias);
  }
  const std::vector<double> values = map(biases, read);
  const auto best = static_cast<std::size_t>(std::ranges::min_element(values) - values.begin());
  if (best == 0 || best + 1 == values.size()) return std::nullopt;
  std::uintmax_t tries = 10;
  return boost::math::tools::brent_find_minima([&](double bias) { return read(*this, bias); },
                                               biases[best - 1], biases[best + 1], 10, tries)
      .first;
}

Plan& MachineUnderTest::plan() {
  while (!plan_) {
    plan_ = compile_or_throw(request_, registry_);
    if (std::exchange(quietened_, true)) break;
    const std::unique_ptr<Plan> first = std::move(plan_);
    const std::vector<Outline::Setting>& panel = first->outline().panel;
    for (const auto& [name, value] :
         {std::pair{"noise", 0}, {"wobble", 0}, {"feedback", 0}, {"mix", 1}}) {
      if (index_of(panel, name) < panel.size()) set(name, value, unit::none);
    }
  }
  return *plan_;
}

bool MachineUnderTest::has_level_knob(std::string_view name) {
  const std::size_t index = index_of(outline().panel, name);
  return index < outline().panel.size() &&
         outline().panel[index].value.dimension == Dimension::level;
}

std::vector<const Outline::Node*> MachineUnderTest::nodes_of(std::string_view type) {
  std::vector<const Outline::Node*> nodes;
  for (const std::size_t index : outline().order) {
    const Outline::Node& node = outline().nodes[index];
    if (node.type->name == type && node.type->origin.empty()) nodes.push_back(&node);
  }
  return nodes;
}

void MachineUnderTest::set(const std::string& name, double value, const Unit& unit) {
  request_.set(name, format_quantity(value, unit));
  plan_.reset();
}

double MachineUnderTest::gain_at(double bias, double frequency) {
  set("bias", bias);
  return bench().gain_at(frequency);
}

std::optional<double> MachineUnderTest::peak_bias(double frequency) {
  return lowest(
      [=](MachineUnderTest& machine, double bias) { return -machine.gain_at(bias, frequency); }, 3);
}

std::optional<double> MachineUnderTest::overbias(double frequency, double peak, double fall) {
  const double wanted = gain_at(peak, frequency) - fall;
  double low = peak;
  double high = most_bias;
  if (gain_at(high, frequency) > wanted) return std::nullopt;
  while (high - low > 0.04) {
    const double middle = (low + high) / 2;
    (gain_at(middle, frequency) > wanted ? low : high) = middle;
  }
  return (low + high) / 2;
}

std::optional<double> MachineUnderTest::fall_from_peak(double frequency) {
  const double gain = bench().gain_at(frequency);
  const std::optional<double> peak = peak_bias(frequency);
  return peak ? std::optional(gain_at(*peak, frequency) - gain) : std::nullopt;
}

double MachineUnderTest::tilt_at(double bias, double frequency) {
  const double gain = gain_at(bias, frequency);
  return gain - bench().gain_at(test_tone);
}

std::optional<double> MachineUnderTest::cleanest_bias() {
  // The output is held 14 dB under saturation, which no knob moves.
  constexpr double flood = 30;  // dBFS
  set("bias", 0);
  const double output = flood + bench().gain_at(test_tone, flood) - 14;
  return lowest(
      [=](MachineUnderTest& machine, double bias) {
        const double level = std::min(output - machine.gain_at(bias, test_tone), flood);
        return machine.bench().distortion_at(level).total;
      },
      2);
}

}  // namespace tapegraph::tools
