#include "tools/compare/variants.hpp"

#include "engine/errors.hpp"
#include "engine/text/words.hpp"

namespace tapegraph::tools {

std::vector<Settings> axes_of(const std::vector<std::string>& varied) {
  std::vector<Settings> axes;
  std::size_t variants = 1;
  for (const std::string& text : varied) {
    if (text.starts_with('=') || text.find('=') == std::string::npos)
      throw UsageError(quote(text) + " is not written as --vary NAME=A,B,C");
    const Setting all = Setting::parse(text + ",", "--vary");
    if (std::ranges::any_of(axes, [&](const Settings& axis) { return axis[0].name == all.name; }))
      throw UsageError("--vary names " + quote(all.name) + " twice");
    Settings& axis = axes.emplace_back();
    int depth = 0;  // a comma in brackets ends no value
    for (std::size_t start = 0, at = 0; at < all.value.size(); ++at) {
      const char letter = all.value[at];
      depth += letter == '[' || letter == '(' ? 1 : letter == ']' || letter == ')' ? -1 : 0;
      if (letter != ',' || (depth > 0 && at + 1 < all.value.size())) continue;
      axis.push_back(
          {all.name, std::string(trim(all.value.substr(start, at - start))), all.origin});
      start = at + 1;
    }
    variants *= axis.size();
    if (variants > 256) throw UsageError("--vary makes more than the limit of 256 variants");
  }
  return axes;
}

std::string label_of(const Settings& settings) {
  std::string label;
  for (const Setting& setting : settings) label += (label.empty() ? "" : " ") + setting.text();
  return label;
}

}  // namespace tapegraph::tools
