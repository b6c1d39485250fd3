// Reads what was written for a parameter, and makes the controls that hold its value.
//
// A graph's parameters and `let`s get theirs when they are first needed. So `expand` can ask what a
// choice is, before the rest of the graph is known.
#pragma once

#include <deque>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "engine/compile/flat_graph.hpp"

namespace tapegraph {

class Values {
 public:
  Values(FlatGraph& graph, Diagnostics& diagnostics)
      : graph_(graph), controls_(graph.controls), diagnostics_(diagnostics) {}

  /// Makes the controls of one parameter, or of a `let` if `param` is null. `title` starts an
  /// error. `owner` is where its node or its declaration was written.
  ByChannel add(const std::string& name, const Param* param, const Assignment* given,
                const std::string& title, const Place& owner = {});

  /// Those of a graph's parameter or `let`.
  const ByChannel& named(std::string_view word, std::size_t scope);

  /// For what must be the same on all channels: the entry that a table gives, or the word that
  /// "$choice" stands for. Anything else is returned as it is. Null after an error.
  YamlPtr choose(const YamlPtr& yaml, std::size_t scope, const std::string& title,
                 bool takes_list = false);

  /// The controls that automation or a signal moves, and where that was written.
  [[nodiscard]] const auto& moved() const { return moved_; }

 private:
  /// An empty message means that the cause is already reported.
  struct BadValue {
    Place place;
    std::string message;
  };

  struct Name {
    const PanelParam* panel = nullptr;
    const YamlEntry* let = nullptr;
    enum class State : std::uint8_t { waiting, in_hand, done } state = State::waiting;
    ByChannel controls;
  };

  /// A value is read once for each channel. The first reading finds out how many there are.
  struct Reading {
    std::size_t scope = 0;
    std::size_t channel = 0;
    std::size_t channels = 1;
    std::vector<std::size_t> controls{};  // that were looked up
    const Yaml* chosen = nullptr;         // the entry that a table gave

    /// The item of a list of `count` that is this channel's.
    std::size_t among(std::size_t count, const Place& place);
  };

  void state(const ByChannel& controls, const Assignment* given, const Place& place) const;
  static bool is_choice(const Param* param) {
    return param != nullptr && param->kind == Param::Kind::choice;
  }
  static Value need(Result<Value> value, const Place& place);
  std::unordered_map<std::string_view, Name>& names_in(std::size_t scope);
  std::size_t look_up(std::string_view word, Reading& reading, const Place& place);
  std::size_t signal_named(std::string_view id, std::size_t scope, const Place& place);
  const YamlPtr& entry_of(const Yaml& table, Reading& reading);

  // In scalar_values.cpp.
  Control read(const Param* param, const Yaml& yaml, Reading& reading);
  Control read_reference(const Param& param, const Yaml& yaml, std::string_view name,
                         Reading& reading);
  Control read_formula(const Param* param, const Yaml& yaml, std::string_view text,
                       Reading& reading);
  /// Binds every variable except `free`. Each one that can move becomes an input of the control.
  Control bind_formula(const Yaml& yaml, std::string_view text, Reading& reading,
                       std::string_view free = {});
  void drop_idle_switch(Control& control) const;

  // In compound_values.cpp.
  void fix_inputs(const Control& control, const Place& place);
  double read_once(const Param& param, const Yaml& yaml, Reading& reading);
  Value read_matrix(const Param& param, const Yaml& yaml, Reading& reading);
  Value read_function(const Yaml& yaml, Reading& reading);
  Control read_automation(const Param& param, const Yaml& yaml, Reading& reading);

  FlatGraph& graph_;
  Controls& controls_;
  Diagnostics& diagnostics_;
  std::deque<std::unordered_map<std::string_view, Name>> names_;          // by scope
  std::unordered_map<std::string_view, Result<Expression>> expressions_;  // parsing is slow
  std::unordered_map<std::string, std::size_t> signals_;                  // controls, by node id
  std::vector<std::pair<std::size_t, Place>> moved_;
  std::size_t depth_ = 0;             // of names being read; 0 for a node's own parameter
  std::size_t further_channels_ = 0;  // the controls that lists have added
};

}  // namespace tapegraph
