#include "engine/compile/settings.hpp"

#include <fmt/format.h>

#include "engine/text/literal.hpp"
#include "engine/text/words.hpp"

namespace tapegraph {

void open_own_defaults(const GraphFile& file, std::size_t scope, std::vector<Assignment>& all,
                       Library& library, Diagnostics& diagnostics) {
  for (const PanelParam& choice : file.params) {
    const Assignment* given = choice.defaults_in.empty() ? nullptr : last_for(all, choice.name);
    if (given == nullptr || !is_preset_path(trim(given->entry.value->text))) continue;
    const YamlPtr path = given->entry.value;
    take(all, choice.name);
    for (const YamlEntry& entry :
         library.open_settings(std::string(trim(path->text)), path->place, diagnostics))
      all.insert(all.begin(), {entry, scope});
  }
}

SettingsByNode route(std::vector<Assignment> all, Scope& scope, Diagnostics& diagnostics) {
  const GraphFile& file = *scope.file;
  SettingsByNode by_node;
  for (Assignment& assignment : all) {
    YamlEntry& entry = assignment.entry;
    const std::size_t dot = entry.name.find('.');
    const std::string head = entry.name.substr(0, dot);
    const bool is_node = index_of(file.nodes, head) < file.nodes.size();
    if (dot != std::string::npos && is_node) {
      entry.name.erase(0, dot + 1);
      by_node[head].push_back(std::move(assignment));
    } else if (dot != std::string::npos) {
      diagnostics.error(entry.place,
                        fmt::format("{} has no node {}{}", scope.title(), quote(head),
                                    suggest(head, names_of(file.nodes))),
                        Code::unknown_name);
    } else if (index_of(file.params, head) < file.params.size()) {
      scope.given.push_back(std::move(assignment));
    } else {
      diagnostics.error(entry.place,
                        fmt::format("{} has no parameter {}{}", scope.title(), quote(head),
                                    is_node ? "; a node's parameter is written '" + head + ".NAME'"
                                            : suggest_key(entry, names_of(file.params))),
                        Code::unknown_name);
    }
  }
  return by_node;
}

}  // namespace tapegraph
