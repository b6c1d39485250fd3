// All that a module needs. Write a node as a built-in one is written, and end the file with
//
//   TAPEGRAPH_MODULE(my_type, my_other_type)
//
// Everything in `detail` carries those types across module.h, and may change.
#pragma once

#include <deque>
#include <exception>
#include <initializer_list>
#include <string>
#include <vector>

#include "engine/node_type.hpp"
#include "engine/ramp.hpp"
#include "engine/random.hpp"
#include "module.h"

#define TAPEGRAPH_MODULE(...)                                                        \
  extern "C" const tapegraph_module* tapegraph_module_entry(void) try {              \
    static const ::tapegraph::detail::Exports exports{__VA_ARGS__};                  \
    return &exports.module;                                                          \
  } catch (...) {                                                                    \
    return nullptr;                                                                  \
  }                                                                                  \
  extern "C" const void* tapegraph_module_extension(const tapegraph_node_type* type, \
                                                    const char* name) {              \
    return ::tapegraph::detail::NodeAdapter::extension(*type, name);                 \
  }

namespace tapegraph::detail {

inline std::vector<Value> values_of(const NodeType& type, const tapegraph_value* given) {
  std::vector<Value> values;
  for (const tapegraph_value& each : std::span(given, type.params.size())) {
    values.push_back({each.number, static_cast<Dimension>(each.dimension), each.given != 0, {}});
    for (std::size_t row = 0; row < each.rows; ++row) {
      values.back().rows.emplace_back(each.matrix + row * each.columns,
                                      each.matrix + (row + 1) * each.columns);
    }
  }
  return values;
}

inline void say(const tapegraph_setup& setup, Remark::Kind kind, std::string_view param,
                const std::string& text) {
  setup.remark(setup.host, static_cast<uint32_t>(kind), std::string(param).c_str(), text.c_str());
}

/// Turns an exception into a refusal.
template <class Work>
void guarded(const tapegraph_setup& setup, Work work) noexcept {
  try {
    work();
  } catch (const std::exception& error) {
    setup.remark(setup.host, TAPEGRAPH_REMARK_REFUSAL, "", error.what());
  } catch (...) {
    setup.remark(setup.host, TAPEGRAPH_REMARK_REFUSAL, "", "the module threw an exception");
  }
}

inline std::string describe(const Params::UnknownName& name) {
  return std::string("its module asked for '") + name.data() + "', which is not in its table";
}

/// One node, behind the functions of `tapegraph_node_type`.
struct NodeAdapter {
  const NodeType& type;
  std::unique_ptr<Node> node;
  std::vector<Value> values;
  double rate;
  std::vector<Input> in;
  std::vector<Output> out;
  Params::UnknownName unknown{};
  mutable std::string complaint{};
  double tail = -1;

  Params params(std::size_t glide) { return {type.params, values, rate, glide, &unknown}; }

  static void layout(const void* context, tapegraph_setup* call) noexcept {
    guarded(*call, [&] {
      const auto& kind = *static_cast<const NodeType*>(context);
      const std::vector<Value> given = values_of(kind, call->values);
      Params::UnknownName unknown{};
      Layout layout{Params(kind.params, given, call->rate, 0, &unknown),
                    call->host_rate,
                    call->host_channels,
                    {call->input_channels, kind.inputs.size()},
                    {call->output_channels, kind.outputs.size()}};
      layout.context = kind.context;
      kind.layout(layout);
      call->output_factor = layout.output_factor;
      if (unknown.front() != 0) layout.error = describe(unknown);
      if (!layout.error.empty())
        say(*call, Remark::Kind::refusal, layout.error_param, layout.error);
    });
  }

  static void* prepare(const void* context, tapegraph_setup* call) noexcept {
    NodeAdapter* result = nullptr;
    guarded(*call, [&] {
      const auto& kind = *static_cast<const NodeType*>(context);
      auto self = std::make_unique<NodeAdapter>(NodeAdapter{
          kind, kind.factory.create(kind), values_of(kind, call->values), call->rate,
          std::vector<Input>(kind.inputs.size()), std::vector<Output>(kind.outputs.size())});
      Setup setup{self->params(0),
                  call->rate,
                  call->output_rate,
                  call->channels,
                  {call->input_channels, kind.inputs.size()},
                  call->max_frames,
                  call->seed};
      self->node->prepare(setup);
      bool refused = self->unknown.front() != 0;
      for (const Remark& remark : setup.remarks) {
        say(*call, remark.kind, remark.param, remark.text);
        refused = refused || remark.kind == Remark::Kind::refusal;
      }
      if (!refused) {
        for (const auto& [memory, floats] : setup.reservations) {
          memory->resize(floats);
          call->reserved_floats += floats;
        }
        self->node->update(self->params(0));  // here a misspelt name can still be refused
      }
      if (self->unknown.front() != 0)
        say(*call, Remark::Kind::refusal, {}, describe(self->unknown));
      call->latency = setup.latency;
      call->settling_time = setup.settling_time;
      self->tail = setup.tail.value_or(-1);
      result = self.release();
    });
    return result;
  }

  static NodeAdapter& of(void* node) { return *static_cast<NodeAdapter*>(node); }
  static void destroy(void* node) noexcept { delete &of(node); }
  static void reset(void* node) noexcept { of(node).node->reset(); }

  static void update(void* node, const tapegraph_value* given, std::size_t glide) noexcept {
    NodeAdapter& self = of(node);
    for (std::size_t i = 0; i < self.values.size(); ++i) self.values[i].number = given[i].number;
    self.node->update(self.params(glide));
  }

  static void process(void* node, const tapegraph_block* block) noexcept {
    NodeAdapter& self = of(node);
    for (std::size_t i = 0; i < self.in.size(); ++i)
      self.in[i] = {block->in[i].channels, block->in[i].count};
    for (std::size_t i = 0; i < self.out.size(); ++i)
      self.out[i] = {block->out[i].channels, block->out[i].count};
    self.node->process({self.in, self.out, block->frames, block->output_frames, block->position});
  }

  static void copy_state(void* node, const void* twin) noexcept {
    if (const auto copy = of(node).type.factory.copy_state)
      copy(*of(node).node, *static_cast<const NodeAdapter*>(twin)->node);
  }

  static void take_over(void* node, void* twin) noexcept {
    of(node).type.factory.take_over(*of(node).node, *of(twin).node);
  }

  static const void* extension(const tapegraph_node_type& type, std::string_view name) noexcept {
    static constexpr tapegraph_take_over taking{sizeof(tapegraph_take_over), take_over};
    static constexpr tapegraph_tail telling{sizeof(tapegraph_tail), [](const void* node) {
                                              return static_cast<const NodeAdapter*>(node)->tail;
                                            }};
    if (name == TAPEGRAPH_EXTENSION_TAIL) return &telling;
    const bool takes = static_cast<const NodeType*>(type.context)->factory.take_over != nullptr;
    return name == TAPEGRAPH_EXTENSION_TAKE_OVER && takes ? &taking : nullptr;
  }

  static uint64_t interventions(const void* node, const char** what,
                                std::size_t* what_size) noexcept {
    const auto& self = *static_cast<const NodeAdapter*>(node);
    Interventions found = self.node->interventions();
    if (self.unknown.front() != 0) found = {1, self.complaint = describe(self.unknown)};
    *what = found.what.data();
    *what_size = found.what.size();
    return found.count;
  }
};

/// The C descriptions of some node types, and all that they point to.
class Exports {
 public:
  Exports(std::initializer_list<NodeType> types) : types_(types) {
    for (const NodeType& type : types_) {
      exported_.push_back(
          {keep(type.name), keep(type.stage), keep(type.help), keep(type.inputs),
           type.inputs.size(), keep(type.outputs), type.outputs.size(), keep(type.params),
           type.params.size(), &type, type.layout != nullptr ? NodeAdapter::layout : nullptr,
           NodeAdapter::prepare, NodeAdapter::destroy, NodeAdapter::update, NodeAdapter::reset,
           NodeAdapter::process, NodeAdapter::copy_state, NodeAdapter::interventions});
    }
    module = {TAPEGRAPH_MODULE_VERSION, exported_.data(), exported_.size()};
  }

  tapegraph_module module{};

 private:
  const char* keep(std::string_view text) { return texts_.emplace_back(text).c_str(); }

  tapegraph_range keep(const Range& range) {
    return {keep(range.unit.symbol), static_cast<uint32_t>(range.unit.dimension), range.unit.scale,
            range.min, range.max};
  }

  const tapegraph_port* keep(std::span<const Port> ports) {
    auto& kept = ports_.emplace_back();
    for (const Port& port : ports) {
      kept.push_back({keep(port.name), keep(port.help), static_cast<uint32_t>(port.signal),
                      port.optional, static_cast<uint32_t>(port.channels)});
    }
    return kept.data();
  }

  const tapegraph_param* keep(std::span<const Param> params) {
    auto& kept = params_.emplace_back();
    for (const Param& param : params) {
      auto& choices = choices_.emplace_back();
      for (const std::string_view word : param.choices) choices.push_back(keep(word));
      kept.push_back({keep(param.name), keep(param.help), static_cast<uint32_t>(param.kind),
                      param.is_fixed, param.is_optional, keep(param.range),
                      param.other_range ? keep(*param.other_range) : tapegraph_range{},
                      param.initial, choices.data(), choices.size()});
    }
    return kept.data();
  }

  std::vector<NodeType> types_;
  std::vector<tapegraph_node_type> exported_;
  std::deque<std::string> texts_;
  std::deque<std::vector<tapegraph_port>> ports_;
  std::deque<std::vector<tapegraph_param>> params_;
  std::deque<std::vector<const char*>> choices_;
};

}  // namespace tapegraph::detail
