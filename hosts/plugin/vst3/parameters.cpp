#include "hosts/plugin/vst3/parameters.hpp"

namespace tapegraph::plugin::vst3 {
namespace {

using Source = HostParameter::Source;

constexpr std::string_view latency_name = "host.latency";
constexpr std::string_view preset_name = "host.preset";

HostParameter whole_number(std::string_view name, const char* label, Source source, double most) {
  const Range range{unit::none, 0, most};
  return {std::string(name), label, {}, source, Param::Kind::integer, range, 0, {range, 0, true}};
}

}  // namespace

Parameters::Parameters(Effect& effect) : effect_(effect), all_(effect.parameters) {
  all_.push_back(whole_number(latency_name, "latency meter", Source::meter, 1 << 22));
  if (const std::vector<Preset>& presets = effect.bundle.presets; !presets.empty()) {
    HostParameter& added = all_.emplace_back(
        whole_number(preset_name, "Preset", Source::plugin, static_cast<double>(presets.size())));
    added.kind = Param::Kind::choice;
    added.choices = {"Default"};
    for (const Preset& each : presets) added.choices.push_back(each.name);
  }
  sent_.assign(all_.size(), -1);
  cursors_.reserve(all_.size());
}

const HostParameter* Parameters::find(v3_param_id id) const noexcept {
  const auto found =
      std::ranges::find(all_, id, [](const HostParameter& each) { return id_of(each.name); });
  return found != all_.end() ? &*found : nullptr;
}

const HostParameter* Parameters::preset() const noexcept {
  return all_.back().name == preset_name ? &all_.back() : nullptr;
}

v3_param_info Parameters::info_of(const HostParameter& parameter) const {
  const Travel& travel = parameter.travel;
  v3_param_info info{};
  info.param_id = id_of(parameter.name);
  copy_wide(parameter.label, info.title);
  copy_wide(parameter.label, info.short_title);
  copy_wide(parameter.range.unit.symbol, info.units);
  if (parameter.is_stepped() && parameter.source != Source::meter)
    info.step_count =
        static_cast<std::int32_t>(std::min<double>(travel.high - travel.low, INT32_MAX));
  info.default_normalised_value = travel.position_of(parameter.initial);
  info.flags = parameter.source == Source::meter ? V3_PARAM_READ_ONLY
               : &parameter == preset()          ? V3_PARAM_PROGRAM_CHANGE
                                                 : V3_PARAM_CAN_AUTOMATE;
  if (parameter.kind == Param::Kind::choice) info.flags |= V3_PARAM_IS_LIST;
  if (parameter.name == own::bypass) info.flags |= V3_PARAM_IS_BYPASS;
  if (parameter.name == latency_name) info.flags |= V3_PARAM_IS_HIDDEN;
  return info;
}

double Parameters::position_of(const HostParameter& parameter) const noexcept {
  const std::size_t index = index_of(parameter);
  return parameter.travel.position_of(index < effect_.parameters.size() ? effect_.value(index)
                                      : &parameter == preset()
                                          ? static_cast<double>(effect_.preset())
                                          : effect_.latency());
}

/// A host that opens a project may send the saved preset again, which must not undo the other
/// values.
void Parameters::choose_preset(double position) noexcept {
  const auto number = static_cast<std::size_t>(preset()->value_at(position));
  if (number == effect_.preset()) return;
  effect_.choose_preset(number);
  has_news_ = true;
}

void Parameters::note(v3_param_id id, double position) noexcept {
  const HostParameter* parameter = find(id);
  if (parameter == nullptr) return;
  if (parameter == preset()) return choose_preset(position);
  if (position != position_of(*parameter))
    effect_.note(index_of(*parameter), parameter->value_at(position));
}

bool Parameters::Cursor::advance() noexcept {
  const v3_param_value_queue& points = *v3_cpp_obj(queue);
  return next < points.get_point_count(queue) &&
         points.get_point(queue, next++, &frame, &position) == V3_OK;
}

void Parameters::take(v3_param_changes** changes, std::size_t frames) noexcept {
  const std::int32_t count = changes != nullptr ? v3_cpp_obj(changes)->get_param_count(changes) : 0;
  for (std::int32_t i = 0; i < count && cursors_.size() < all_.size(); ++i) {
    v3_param_value_queue** queue = v3_cpp_obj(changes)->get_param_data(changes, i);
    if (queue == nullptr) continue;
    Cursor cursor{queue, find(v3_cpp_obj(queue)->get_param_id(queue))};
    if (cursor.parameter == nullptr || !cursor.advance()) continue;
    // A preset goes before the other values of its frame.
    cursors_.insert(cursor.parameter == preset() ? cursors_.begin() : cursors_.end(), cursor);
  }
  while (!cursors_.empty()) {
    const auto first = std::ranges::min_element(cursors_, {}, &Cursor::frame);
    if (frames > 0)
      effect_.run_to(std::min(static_cast<std::size_t>(std::max(first->frame, 0)), frames));
    if (first->parameter == preset()) {
      choose_preset(first->position);
    } else {
      effect_.set(index_of(*first->parameter), first->parameter->value_at(first->position));
    }
    if (!first->advance()) cursors_.erase(first);
  }
}

void Parameters::send(v3_param_changes** changes, bool has_meters) noexcept {
  if (changes == nullptr) return;
  const std::size_t latency = effect_.parameters.size();
  for (std::size_t i = has_meters ? 0 : latency; i <= latency; ++i) {
    if (all_[i].source != Source::meter) continue;
    const double position = position_of(all_[i]);
    if (position == sent_[i]) continue;
    v3_param_id id = id_of(all_[i].name);
    std::int32_t place = 0;
    v3_param_value_queue** queue = v3_cpp_obj(changes)->add_param_data(changes, &id, &place);
    if (queue != nullptr && v3_cpp_obj(queue)->add_point(queue, 0, position, &place) == V3_OK)
      sent_[i] = position;
  }
}

}  // namespace tapegraph::plugin::vst3
