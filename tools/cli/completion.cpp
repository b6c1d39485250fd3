#include "tools/cli/completion.hpp"

#include <algorithm>

#include "engine/text/words.hpp"

namespace tapegraph::tools::cli {
namespace {

using Candidates = std::vector<std::string>;

template <class Words>
void offer(Candidates& candidates, const std::string& before, const Words& words,
           const std::string& after = {}) {
  for (const auto& word : words) {
    std::string& candidate = candidates.emplace_back(before).append(word).append(after);
    std::erase(candidate, ' ');  // "700kHz" needs no quotes
  }
}

/// The panel's names and the nodes' ids; after an id, that node's parameters; after "=", the
/// choices.
Candidates settings_of(const Outline& outline, const Registry& registry, const std::string& word) {
  Candidates candidates;
  const std::size_t equals = word.find('=');
  const std::string name = word.substr(0, equals);
  const std::string owner = name.substr(0, name.rfind('.') + 1);
  const std::string typed = word.substr(0, word.find_last_of("=,") + 1);
  const auto add = [&](const Param& param) {
    if (equals == std::string::npos) return offer(candidates, owner, std::array{param.name}, "=");
    if (owner + std::string(param.name) != name) return;
    offer(candidates, typed, param.choices);
    if (param.kind == Param::Kind::toggle) offer(candidates, typed, std::array{"true", "false"});
  };
  const std::vector<std::string_view> types = names_of(registry.types());
  for (const Outline::Setting& setting : outline.panel) {
    if (owner.empty()) add(*setting.param);
  }
  for (const Outline::SubGraph& sub_graph : outline.sub_graphs) {
    for (const Outline::Setting& setting : sub_graph.settings) {
      if (owner == sub_graph.id + ".") add(*setting.param);
    }
  }
  for (const Outline::Node& node : outline.nodes) {
    if (node.kind != NodeKind::node) continue;
    const std::string prefix = node.id + ".";
    if (prefix == owner) {
      std::ranges::for_each(node.type->params, add);
      add(choice("type", types, {}));
      add(toggle("bypass", false, {}));
    } else if (prefix.starts_with(owner) && equals == std::string::npos) {
      candidates.push_back(prefix.substr(0, prefix.find('.', owner.size()) + 1));
    }
  }
  return candidates;
}

Candidates values_for(const CommandSyntax::Option& option, const std::string& graph,
                      const std::string& word, const Context& context) {
  Candidates candidates;
  if (option.name.starts_with("GRAPH") || option.value == "GRAPH")
    offer(candidates, {}, context.sources.list());
  if (option.name == "TYPE" || option.value == "TYPE")
    offer(candidates, {}, names_of(context.sources.types().types()));
  if (option.value == "FORMAT") offer(candidates, {}, std::span(sample_format_names).subspan(1));
  if (option.name == "--preset") offer(candidates, {}, context.sources.presets(graph));

  const bool is_setting = option.name == "--set" || option.name == "--vary";
  if (!is_setting && option.name != "--tap" && option.name != "--open") return candidates;
  const auto plan = compile({context.sources, graph}, {}).plan;
  if (!plan) return {};
  if (is_setting) return settings_of(plan->outline(), context.sources.types(), word);
  for (const auto& [id, outlet] : plan->outline().outlets) {
    if (option.name == "--tap") candidates.push_back(id + "=");
  }
  for (const Outline::SubGraph& sub_graph : plan->outline().sub_graphs) {
    if (option.name == "--open") candidates.push_back(sub_graph.id);
  }
  return candidates;
}

Candidates all_for(const CommandSyntax& command, const std::vector<std::string>& words,
                   Context& context) try {
  const auto& options = command.options;
  const CommandSyntax::Option* waiting = nullptr;  // for its value
  std::vector<std::string> arguments;
  for (const std::string& word : std::span(words).subspan(1, words.size() - 2)) {
    const std::size_t index = index_of(options, word);
    if (waiting != nullptr && waiting->name == "--modules") context.module_folders.push_back(word);
    if (waiting == nullptr && !word.starts_with('-')) arguments.push_back(word);
    waiting = waiting == nullptr && index < options.size() && !options[index].value.empty()
                  ? &options[index]
                  : nullptr;
  }
  context.load_sources();
  const std::string graph = arguments.empty() ? "" : arguments.front();
  if (waiting != nullptr) return values_for(*waiting, graph, words.back(), context);

  Candidates flags;
  for (const CommandSyntax::Option& option : options) {
    if (option.name.starts_with("--")) flags.push_back(option.name);
    const bool is_first_argument = !option.name.starts_with('-') && arguments.empty();
    if (is_first_argument && !words.back().starts_with('-'))
      return values_for(option, graph, words.back(), context);
  }
  return words.back().starts_with('-') ? flags : Candidates{};
} catch (const UsageError&) {  // the command will say what is wrong
  return {};
}

}  // namespace

std::vector<std::string> completions(const std::vector<CommandSyntax>& commands,
                                     const std::vector<std::string>& words, Context& context) {
  Candidates candidates;
  if (words.empty()) return candidates;
  if (words.size() == 1) {
    offer(candidates, {}, names_of(commands));
  } else if (const std::size_t index = index_of(commands, words.front()); index < commands.size()) {
    candidates = all_for(commands[index], words, context);
  }
  std::erase_if(candidates,
                [&](const std::string& each) { return !each.starts_with(words.back()); });
  std::ranges::sort(candidates);
  candidates.erase(std::unique(candidates.begin(), candidates.end()), candidates.end());
  return candidates;
}

}  // namespace tapegraph::tools::cli
