#include "tools/measure/machine_under_test.hpp"

#include <boost/math/tools/minima.hpp>

#include "engine/text/quantity.hpp"
#include "hosts/parallel.hpp"

namespace tapegraph::tools {
namespace {

constexpr int least_bias = -24;  // dB
constexpr int most_bias = 12;

}  // namespace

MachineUnderTest::MachineUnderTest(Patch patch, Target target)
    : patch_(std::move(patch)), target_(std::move(target)) {}

MachineUnderTest::MachineUnderTest(const MachineUnderTest& other)
    : patch_(other.patch_),
      target_(other.target_),
      names_(other.names_),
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
  const Outline::Setting* knob = outline().find(Role::bias);
  const Range range = knob != nullptr ? knob->param->range : Range{unit::db, least_bias, most_bias};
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
    plan_ = compile_or_throw(patch_, target_).plan;
    if (std::exchange(quietened_, true)) break;
    const std::unique_ptr<Plan> first = std::move(plan_);
    for (const Outline::Setting& knob : first->outline().panel) {
      const Role role = knob.role();
      if (first->outline().find(role) == &knob) names_[role] = knob.name;
      if (role == Role::noise || role == Role::wobble || role == Role::feedback ||
          role == Role::mix)
        set(std::string(knob.name), role == Role::mix ? 1 : 0, unit::none);
    }
  }
  return *plan_;
}

bool MachineUnderTest::has_level_knob(Role role) {
  const Outline::Setting* knob = outline().find(role);
  return knob != nullptr && knob->value.dimension == Dimension::level;
}

std::string MachineUnderTest::name_of(Role role) {
  if (!quietened_) plan();
  return names_.try_emplace(role, tapegraph::name_of(role)).first->second;
}

std::vector<const Outline::Node*> MachineUnderTest::nodes_with(Role role) {
  std::vector<const Outline::Node*> nodes;
  for (const std::size_t index : outline().order) {
    if (outline().nodes[index].find(role) != nullptr) nodes.push_back(&outline().nodes[index]);
  }
  return nodes;
}

void MachineUnderTest::set(const std::string& name, double value, const Unit& unit) {
  patch_.set({name, format_quantity(value, unit)});
  plan_.reset();
}

double MachineUnderTest::gain_at(double bias, double frequency) {
  set(Role::bias, bias);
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
  set(Role::bias, 0);
  const double output = flood + bench().gain_at(test_tone, flood) - 14;
  return lowest(
      [=](MachineUnderTest& machine, double bias) {
        const double level = std::min(output - machine.gain_at(bias, test_tone), flood);
        return machine.bench().distortion_at(level).total;
      },
      2);
}

}  // namespace tapegraph::tools
