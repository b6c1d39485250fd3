#include "tools/compare/variants.hpp"

#include <algorithm>

#include <set>

#include "engine/errors.hpp"
#include "engine/text/words.hpp"

namespace tapegraph::tools {

std::vector<std::string_view> values_in(std::string_view varied) {
  std::vector<std::string_view> values;
  std::size_t start = varied.find('=') + 1;
  int depth = 0;
  for (std::size_t at = start; at < varied.size(); ++at) {
    depth += varied[at] == '[' || varied[at] == '('   ? 1
             : varied[at] == ']' || varied[at] == ')' ? -1
                                                      : 0;
    if (varied[at] != ',' || depth > 0) continue;
    values.push_back(trim(varied.substr(start, at - start)));
    start = at + 1;
  }
  values.push_back(trim(varied.substr(start)));
  return values;
}

std::vector<Settings> grid_of(const std::vector<std::string>& varied) {
  constexpr std::size_t most_variants = 256;
  std::vector<Settings> grid{{}};
  std::set<std::string> names;
  for (const std::string& text : varied) {
    const std::size_t equals = text.find('=');
    if (equals == 0 || equals == std::string::npos)
      throw UsageError(quote(text) + " is not written as --vary NAME=A,B,C");
    const std::string name(trim(std::string_view(text).substr(0, equals)));
    if (!names.insert(name).second) throw UsageError("--vary names " + quote(name) + " twice");
    std::vector<Settings> larger;
    for (const Settings& settings : grid) {
      for (const std::string_view value : values_in(text)) {
        larger.emplace_back(settings).push_back(name + "=" + std::string(value));
      }
      if (larger.size() > most_variants)
        throw UsageError("--vary makes more than the limit of 256 variants");
    }
    grid = std::move(larger);
  }
  return grid;
}

std::string label_of(const Settings& settings) {
  std::string label;
  for (const std::string& setting : settings) label += (label.empty() ? "" : " ") + setting;
  return label;
}

}  // namespace tapegraph::tools
