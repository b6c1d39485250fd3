#include "engine/modules/foreign_type.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "engine/limits.hpp"
#include "engine/text/words.hpp"

namespace tapegraph {
namespace {

const tapegraph_node_type& foreign_of(const void* context) {
  return *static_cast<const tapegraph_node_type*>(context);
}

/// The arguments of a call into a module, with room for its remarks.
struct ModuleCall {
  ModuleCall(const tapegraph_node_type& foreign, const Params& params,
             std::span<const std::size_t> input_channels)
      : type(foreign) {
    for (const Value& value : params.values()) {
      std::vector<double>& flat = matrices.emplace_back();
      for (const auto& row : value.rows) flat.insert(flat.end(), row.begin(), row.end());
      values.push_back({value.number, static_cast<uint32_t>(value.dimension), value.given,
                        flat.data(), value.rows.size(),
                        value.rows.empty() ? 0 : value.rows[0].size()});
    }
    setup.values = values.data();
    setup.input_channels = input_channels.data();
    setup.rate = params.rate();
    setup.host = this;
    setup.remark = [](void* host, uint32_t kind, const char* param, const char* text) noexcept {
      ModuleCall& self = *static_cast<ModuleCall*>(host);
      const std::span table(self.type.params, self.type.param_count);
      const std::size_t index = index_of(table, param);  // the table's name outlives the call
      self.remarks.push_back({static_cast<Remark::Kind>(std::min(kind, 2U)),
                              index < table.size() ? table[index].name : "", text});
    };
  }

  const tapegraph_node_type& type;
  std::deque<std::vector<double>> matrices;
  std::vector<tapegraph_value> values;
  tapegraph_setup setup{};
  std::vector<Remark> remarks;
};

class ForeignNode final : public Node {
 public:
  explicit ForeignNode(const tapegraph_node_type& type)
      : type_(type), node_(nullptr, type.destroy), in_(type.input_count), out_(type.output_count) {}

  void prepare(Setup& setup) override {
    tapegraph_setup& arguments = call_.emplace(type_, setup.params, setup.input_channels).setup;
    arguments.output_rate = setup.output_rate;
    arguments.channels = setup.channels;
    arguments.max_frames = setup.max_frames;
    arguments.seed = setup.seed;
    node_.reset(type_.prepare(type_.context, &arguments));
    setup.remarks = call_->remarks;
    const auto refuses = [](const Remark& remark) { return remark.kind == Remark::Kind::refusal; };
    if (!node_ && std::none_of(setup.remarks.begin(), setup.remarks.end(), refuses))
      setup.refuse({}, "its module could not make it");
    setup.latency = arguments.latency;
    setup.settling_time = arguments.settling_time;
    setup.reservations.emplace_back(nullptr, arguments.reserved_floats);
  }

  void update(const Params& params) noexcept override {
    std::vector<tapegraph_value>& values = call_->values;
    for (std::size_t i = 0; i < values.size(); ++i) values[i].number = params.values()[i].number;
    type_.update(node_.get(), values.data(), params.glide());
  }

  void reset() noexcept override { type_.reset(node_.get()); }

  void process(const Block& block) noexcept override {
    for (std::size_t i = 0; i < in_.size(); ++i)
      in_[i] = {const_cast<float* const*>(block.in[i].data()), block.in[i].size()};
    for (std::size_t i = 0; i < out_.size(); ++i)
      out_[i] = {block.out[i].data(), block.out[i].size()};
    const tapegraph_block samples{in_.data(), out_.data(), block.frames, block.output_frames,
                                  block.position};
    type_.process(node_.get(), &samples);
  }

  [[nodiscard]] Interventions interventions() const noexcept override {
    const char* what = "";
    std::size_t size = 0;
    const std::uint64_t count = type_.interventions(node_.get(), &what, &size);
    return {count, {what, size}};
  }

  static void copy_state(Node& to, const Node& from) {
    auto& self = static_cast<ForeignNode&>(to);
    self.type_.copy_state(self.node_.get(), static_cast<const ForeignNode&>(from).node_.get());
  }

 private:
  const tapegraph_node_type& type_;
  std::unique_ptr<void, void (*)(void*)> node_;
  std::optional<ModuleCall> call_;
  std::vector<tapegraph_samples> in_;
  std::vector<tapegraph_samples> out_;
};

void call_layout(Layout& layout) {
  ModuleCall call(foreign_of(layout.context), layout.params, layout.input_channels);
  tapegraph_setup& arguments = call.setup;
  arguments.host_rate = layout.host_rate;
  arguments.host_channels = layout.host_channels;
  arguments.output_channels = layout.output_channels.data();
  call.type.layout(call.type.context, &arguments);
  if (arguments.output_factor > limits::oversampling ||
      std::popcount(arguments.output_factor) > 1) {
    layout.error = "its module asks for a rate that is no power of two up to 128x";
  } else {
    layout.output_factor = arguments.output_factor;
  }
  for (std::size_t& channels : layout.output_channels)
    channels = std::max<std::size_t>(channels, 1);
  for (const Remark& remark : call.remarks)
    std::tie(layout.error_param, layout.error) = std::tie(remark.param, remark.text);
}

Range range_of(const tapegraph_range& range) {
  return {{range.unit, static_cast<Dimension>(range.dimension), range.scale}, range.min, range.max};
}

std::vector<Port> ports_of(std::span<const tapegraph_port> ports) {
  std::vector<Port> result;
  for (const tapegraph_port& port : ports) {
    result.push_back({port.name, static_cast<Signal>(port.signal), port.help, port.optional != 0,
                      static_cast<Port::Channels>(port.channels)});
  }
  return result;
}

}  // namespace

ForeignType::ForeignType(const tapegraph_node_type& foreign, std::string origin)
    : origin_(std::move(origin)),
      inputs_(ports_of({foreign.inputs, foreign.input_count})),
      outputs_(ports_of({foreign.outputs, foreign.output_count})) {
  for (const tapegraph_param& param : std::span(foreign.params, foreign.param_count)) {
    params_.push_back(
        {param.name, static_cast<Param::Kind>(param.kind), range_of(param.range), param.initial,
         param.help, choices_.emplace_back(param.choices, param.choices + param.choice_count),
         param.other_range.unit != nullptr ? std::optional(range_of(param.other_range))
                                           : std::nullopt,
         param.fixed != 0, param.optional != 0});
  }
  const NodeType::Factory factory{[](const NodeType& type) -> std::unique_ptr<Node> {
                                    return std::make_unique<ForeignNode>(foreign_of(type.context));
                                  },
                                  ForeignNode::copy_state};
  type_ = {
      foreign.name, foreign.stage, foreign.help, inputs_,
      outputs_,     params_,       factory,      foreign.layout != nullptr ? call_layout : nullptr,
      &foreign,     origin_};
}

std::string ForeignType::problem() const {
  const auto wrong = [&](std::string_view what) {
    return fmt::format("its node type {} {}", quote(type_.name), what);
  };
  const auto is_word = [](std::string_view name) {
    return !name.empty() && std::all_of(name.begin(), name.end(), is_name_letter);
  };
  if (!is_word(type_.name)) return wrong("needs a name of letters, digits and '_'");
  if (outputs_.empty()) return wrong("has no output");
  for (const Param& param : params_) {
    const bool reserved = param.name == "type" || param.name == "graph" || param.name == "bypass";
    if (!is_word(param.name) || reserved || &params_[index_of(params_, param.name)] != &param) {
      return wrong("cannot have a parameter named " + quote(param.name));
    }
    if (!param.is_optional &&
        !(param.initial >= param.range.min && param.initial <= param.range.max)) {
      return wrong("has a default for " + quote(param.name) + " that is outside its range");
    }
  }
  return {};
}

}  // namespace tapegraph
