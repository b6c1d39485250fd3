#include "engine/modules/validation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "engine/limits.hpp"
#include "engine/modules/foreign_type.hpp"
#include "engine/text/result.hpp"
#include "engine/text/words.hpp"
#include "tapegraph/engine/node_type.hpp"

namespace tapegraph {
namespace {

// The numbers of module.h are cast to and from these enumerations.
template <class Enum>
constexpr bool same(int number, Enum member) {
  return number == static_cast<int>(member);
}
static_assert(same(TAPEGRAPH_DIMENSION_NONE, Dimension::none) &&
              same(TAPEGRAPH_DIMENSION_LEVEL, Dimension::level) &&
              same(TAPEGRAPH_DIMENSION_FREQUENCY, Dimension::frequency) &&
              same(TAPEGRAPH_DIMENSION_TIME, Dimension::time) &&
              same(TAPEGRAPH_DIMENSION_LENGTH, Dimension::length) &&
              same(TAPEGRAPH_DIMENSION_SPEED, Dimension::speed) &&
              same(TAPEGRAPH_DIMENSION_FIELD, Dimension::field) &&
              same(TAPEGRAPH_DIMENSION_CURRENT, Dimension::current) &&
              same(TAPEGRAPH_DIMENSION_VOLTAGE, Dimension::voltage) &&
              same(TAPEGRAPH_DIMENSION_ANGLE, Dimension::angle) &&
              same(TAPEGRAPH_DIMENSION_MULTIPLE, Dimension::multiple));
static_assert(same(TAPEGRAPH_PARAM_NUMBER, Param::Kind::number) &&
              same(TAPEGRAPH_PARAM_INTEGER, Param::Kind::integer) &&
              same(TAPEGRAPH_PARAM_TOGGLE, Param::Kind::toggle) &&
              same(TAPEGRAPH_PARAM_CHOICE, Param::Kind::choice) &&
              same(TAPEGRAPH_PARAM_MATRIX, Param::Kind::matrix));
static_assert(same(TAPEGRAPH_SIGNAL_ANY, Signal::any) &&
              same(TAPEGRAPH_SIGNAL_AUDIO, Signal::audio) &&
              same(TAPEGRAPH_SIGNAL_FIELD, Signal::field) &&
              same(TAPEGRAPH_SIGNAL_MAGNETISATION, Signal::magnetisation) &&
              same(TAPEGRAPH_SIGNAL_CONTROL, Signal::control));
static_assert(same(TAPEGRAPH_CHANNELS_SHARED, Port::Channels::shared) &&
              same(TAPEGRAPH_CHANNELS_ONE, Port::Channels::one) &&
              same(TAPEGRAPH_CHANNELS_OWN, Port::Channels::own));
static_assert(same(TAPEGRAPH_REMARK_NOTE, Remark::Kind::note) &&
              same(TAPEGRAPH_REMARK_WARNING, Remark::Kind::warning) &&
              same(TAPEGRAPH_REMARK_REFUSAL, Remark::Kind::refusal));
static_assert(TAPEGRAPH_BUFFER_PADDING == buffer_padding);

/// What is being checked, such as "parameter 'gain' of its node type 'amp'".
struct Checked {
  std::string title;

  /// Throws the message if the field is wrong.
  void require(bool right, std::string_view field, std::string_view complaint) const {
    if (!right) throw Failure{fmt::format("the '{}' of {} {}", field, title, complaint)};
  }

  void require_constant(std::uint32_t value, int last, std::string_view field) const {
    require(value <= static_cast<std::uint32_t>(last), field,
            fmt::format("is {}, and module.h has no such constant", value));
  }

  template <class Item>
  std::span<const Item> list(const Item* items, std::size_t count, std::string_view field) const {
    require(items != nullptr || count == 0, field, "is null, but its count is not 0");
    require(count <= limits::module_list, field,
            fmt::format("has more than the limit of {} items", limits::module_list));
    return {items, count};
  }

  /// An item of one of those lists, by its name, which it must have.
  [[nodiscard]] Checked item(std::string_view kind, const char* name, std::size_t index) const {
    const Checked unnamed{fmt::format("{} {} of {}", kind, index + 1, title)};
    unnamed.require(name != nullptr, "name", "is null");
    return {fmt::format("{} {} of {}", kind, quote(name), title)};
  }

  void require_word(std::string_view name) const {
    require(!name.empty() && std::ranges::all_of(name, is_name_letter), "name",
            "must be of letters, digits and '_'");
  }
};

void validate(const tapegraph_range& range, const std::string& field, const Checked& param) {
  param.require_constant(range.dimension, TAPEGRAPH_DIMENSION_MULTIPLE, field + ".dimension");
  param.require(range.scale > 0 && std::isfinite(range.scale), field + ".scale", "must be above 0");
  param.require(range.min <= range.max, field + ".min", "must be at most its 'max'");
}

void validate(const tapegraph_param& param, const Checked& checked) {
  checked.require_constant(param.kind, TAPEGRAPH_PARAM_MATRIX, "kind");
  const auto choices = checked.list(param.choices, param.choice_count, "choices");
  checked.require(std::ranges::count(choices, nullptr) == 0, "choices", "has a null word");
  double least = 0;
  double most = 1;
  if (param.kind == TAPEGRAPH_PARAM_CHOICE) {
    checked.require(!choices.empty(), "choices", "is empty");
    most = static_cast<double>(choices.size() - 1);
  } else if (param.kind != TAPEGRAPH_PARAM_TOGGLE) {
    validate(param.range, "range", checked);
    if (param.other_range.unit != nullptr) validate(param.other_range, "other_range", checked);
    least = param.range.min;
    most = param.range.max;
  }
  const bool unused = param.optional != 0 && param.kind != TAPEGRAPH_PARAM_CHOICE;
  checked.require(unused || (param.initial >= least && param.initial <= most), "initial",
                  "is outside its range");
}

void validate(std::span<const tapegraph_port> ports, std::string_view side, const Checked& type) {
  for (std::size_t i = 0; i < ports.size(); ++i) {
    const Checked port = type.item(side, ports[i].name, i);
    port.require_constant(ports[i].signal, TAPEGRAPH_SIGNAL_CONTROL, "signal");
    port.require_constant(ports[i].channels, TAPEGRAPH_CHANNELS_OWN, "channels");
  }
}

void validate(const tapegraph_node_type& type, const Checked& checked) {
  checked.require_word(type.name);
  checked.require(type.prepare != nullptr, "prepare", "is null");
  checked.require(type.process != nullptr, "process", "is null");
  checked.require(type.output_count > 0, "outputs", "is empty");
  validate(checked.list(type.inputs, type.input_count, "inputs"), "input", checked);
  validate(checked.list(type.outputs, type.output_count, "outputs"), "output", checked);

  std::set<std::string_view> taken{"type", "graph", "bypass"};
  const auto params = checked.list(type.params, type.param_count, "params");
  for (std::size_t i = 0; i < params.size(); ++i) {
    const Checked param = checked.item("parameter", params[i].name, i);
    param.require_word(params[i].name);
    param.require(taken.insert(params[i].name).second, "name", "is reserved, or used twice");
    validate(params[i], param);
  }
}

}  // namespace

std::string first_fault(const tapegraph_module& module,
                        decltype(&tapegraph_module_extension) extension) try {
  const Checked whole{"the module"};
  const auto types = whole.list(module.types, module.type_count, "types");
  for (std::size_t i = 0; i < types.size(); ++i) {
    const Checked type = whole.item("node type", types[i].name, i);
    validate(types[i], type);
    const auto check = [&](const char* name, const auto* table, auto function, const char* field) {
      if (table == nullptr) return;
      const Checked checked{fmt::format("extension '{}' of {}", name, type.title)};
      checked.require(table->size >= sizeof *table, "size", "is too small");
      checked.require(table->*function != nullptr, field, "is null");
    };
    const ForeignFunctions all(types[i], extension);
    check(TAPEGRAPH_EXTENSION_TAKE_OVER, all.taking, &tapegraph_take_over::take_over, "take_over");
    check(TAPEGRAPH_EXTENSION_TAIL, all.tail, &tapegraph_tail::seconds, "seconds");
  }
  return {};
} catch (const Failure& fault) {
  return fault.reason;
}

}  // namespace tapegraph
