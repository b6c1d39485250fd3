#include "engine/run/modulation.hpp"

#include <cmath>
#include <map>

namespace tapegraph {

Modulation::Modulation(const Controls& all, std::span<const Source> sources,
                       double ticks_per_second, std::vector<std::size_t>& controls,
                       std::vector<Value>& values)
    : ticks_per_second_(ticks_per_second), samples_(sources.size()) {
  const std::vector<std::size_t> parameters = controls;
  std::map<std::size_t, std::size_t> own_index;
  const auto add_plain_input = [&](std::size_t index) {
    Control input;
    input.kind = Control::Kind::signal;
    input.param = all[index].param;
    input.value = all[index].value;
    plain_inputs_.push_back({values.size(), own_.size()});
    controls.push_back(index);
    values.push_back(input.value);
    own_index[index] = own_.add(std::move(input));
  };
  for (const std::size_t index : all.modulated_behind(parameters)) {
    Control copy = all[index];
    copy.dependents.clear();
    copy.coarse = copy.has_inertia = false;  // the node's ticks are then that slow themselves
    for (Control::Input& input : copy.inputs) {
      if (!own_index.contains(input.control)) add_plain_input(input.control);
      input.control = own_index[input.control];
    }
    own_index[index] = own_.add(std::move(copy));
  }
  for (const auto& [control, factor] : sources) sources_.push_back({own_index[control], factor});
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    if (all[parameters[i]].modulated) results_.push_back({i, own_index[parameters[i]]});
  }
}

void Modulation::reset(std::span<Value> values) noexcept {
  std::fill(samples_.begin(), samples_.end(), 0);
  feed(values);
  own_.reset(ticks_per_second_ * Controls::grid);
  give(values);
}

void Modulation::listen(std::span<const Input> signals, std::size_t frames) noexcept {
  for (std::size_t s = 0; s < sources_.size(); ++s)
    samples_[s] = signals[s][0][frames * sources_[s].factor - 1];
}

bool Modulation::tick(std::span<Value> values) noexcept {
  feed(values);
  own_.tick(0, true);
  return give(values);
}

void Modulation::feed(std::span<const Value> values) noexcept {
  const auto set = [&](std::size_t control, double number) {
    if (number != own_[control].value.number) own_.set(control, number);
  };
  for (std::size_t s = 0; s < sources_.size(); ++s) set(sources_[s].control, samples_[s]);
  for (const auto& [value, control] : plain_inputs_) {
    const double number = values[value].number;
    set(control, own_[control].is_toggle() ? std::round(number) : number);
  }
}

bool Modulation::give(std::span<Value> values) const noexcept {
  bool changed = false;
  for (const auto& [value, control] : results_) {
    changed = changed || values[value].number != own_[control].smoothed;
    values[value].number = own_[control].smoothed;
  }
  return changed;
}

}  // namespace tapegraph
