// yaml-cpp's own tree accepts duplicate keys, ignores `<<` and has no limits, so the tree is built
// here from the parser's events.
#include "engine/text/yaml.hpp"

#include <fmt/format.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <sstream>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "engine/limits.hpp"
#include "engine/text/words.hpp"
#include "engine/text/yaml_syntax.hpp"

namespace tapegraph {
namespace {

class TreeBuilder final : public YAML::EventHandler {
 public:
  TreeBuilder(SourcePtr source, Diagnostics& diagnostics)
      : source_(std::move(source)), diagnostics_(diagnostics) {}

  [[nodiscard]] const YamlPtr& root() const { return root_; }

  void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
  void OnDocumentEnd() override {}

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    Yaml value;
    value.place = place(mark, 1);
    deliver({std::make_shared<const Yaml>(std::move(value)), 1}, anchor);
  }

  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto found = anchors_.find(anchor);
    if (found == anchors_.end()) throw SyntaxError{offset(mark), "this alias is inside its anchor"};
    deliver(found->second, YAML::NullAnchor);
  }

  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& text) override {
    Yaml value;
    value.kind = Yaml::Kind::scalar;
    value.text = text;
    value.place = place(mark, scalar_length(source_->text, offset(mark), text.size()));
    deliver({std::make_shared<const Yaml>(std::move(value)), 1}, anchor);
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open(Yaml::Kind::list, mark, anchor);
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open(Yaml::Kind::map, mark, anchor);
  }
  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override { close(); }

 private:
  struct Weighed {
    YamlPtr value;
    std::size_t weight = 0;  // values in it, with aliases written out
  };

  struct Open {
    Yaml value;
    YAML::anchor_t anchor = YAML::NullAnchor;
    std::size_t weight = 1;
  };

  static std::size_t offset(const YAML::Mark& mark) {
    return static_cast<std::size_t>(std::max(mark.pos, 0));
  }
  [[nodiscard]] Place place(const YAML::Mark& mark, std::size_t length) const {
    return {source_, offset(mark), length};
  }

  void open(Yaml::Kind kind, const YAML::Mark& mark, YAML::anchor_t anchor) {
    if (open_.size() == limits::depth) {
      throw SyntaxError{offset(mark),
                        fmt::format("nesting is deeper than the limit of {}", limits::depth)};
    }
    Open& top = open_.emplace_back();
    top.value.kind = kind;
    top.value.place = place(mark, 1);
    top.anchor = anchor;
  }

  void close() {
    Open top = std::move(open_.back());
    open_.pop_back();
    if (top.value.kind == Yaml::Kind::map) pair_up(top.value);
    deliver({std::make_shared<const Yaml>(std::move(top.value)), top.weight}, top.anchor);
  }

  void deliver(const Weighed& done, YAML::anchor_t anchor) {
    if (anchor != YAML::NullAnchor) anchors_[anchor] = done;
    if (open_.empty()) {
      root_ = done.value;
      return;
    }
    Open& top = open_.back();
    top.value.items.push_back(done.value);
    top.weight += done.weight;
    if (top.weight > limits::yaml_values) {
      throw SyntaxError{
          top.value.place.offset,
          fmt::format("aliases expand to more than the limit of {} values", limits::yaml_values)};
    }
  }

  /// Turns a map's alternating keys and values into entries.
  void pair_up(Yaml& map) {
    const std::vector<YamlPtr> items = std::exchange(map.items, {});
    std::unordered_set<std::string_view> seen;
    std::vector<YamlPtr> merged;
    for (std::size_t i = 0; i + 1 < items.size(); i += 2) {
      const Yaml& key = *items[i];
      YamlPtr value = items[i + 1];
      if (value->kind == Yaml::Kind::empty && i > 0 && splits_call(*items[i - 1]))
        throw SyntaxError{items[i - 1]->place.offset,
                          "a comma ends a value here; put an expression in double quotes"};
      if (key.kind != Yaml::Kind::scalar) {
        diagnostics_.error(key.place, "a key must be a word", Code::syntax);
      } else if (key.text == "<<") {
        if (value->kind != Yaml::Kind::list) merged.push_back(value);
        merged.insert(merged.end(), value->items.begin(), value->items.end());
      } else if (value->kind == Yaml::Kind::empty && i > 0 && splits_number(*items[i - 1], key)) {
        diagnostics_.error(key.place, "a comma ends a value here; write decimals with a point",
                           Code::syntax);
      } else if (!seen.insert(key.text).second) {
        diagnostics_.error(key.place, fmt::format("duplicate key {}", quote(key.text)),
                           Code::syntax);
      } else {
        if (value->kind == Yaml::Kind::empty) {  // the parser marks whatever follows it
          value = std::make_shared<const Yaml>(Yaml{Yaml::Kind::empty, key.place, {}, {}, {}});
        }
        map.entries.push_back({key.text, key.place, std::move(value)});
      }
    }
    for (const YamlPtr& other : merged) {
      if (other->kind != Yaml::Kind::map)
        diagnostics_.error(other->place, "'<<' merges only maps", Code::syntax);
      for (const YamlEntry& entry : other->entries) {
        if (seen.insert(entry.name).second) map.entries.push_back(entry);
      }
    }
  }

  /// In braces, `speed: 7,5` is the value 7 and then the key 5.
  static bool splits_number(const Yaml& value, const Yaml& key) {
    return !value.text.empty() && is_digit(value.text.back()) && !key.text.empty() &&
           is_digit(key.text.front());
  }

  /// And `gain: = min(1, 2)` or `curve: min(x, 2)`, with no quotes, is cut at its comma.
  [[nodiscard]] bool splits_call(const Yaml& value) const {
    return !value.text.empty() && source_->text[value.place.offset] == value.text[0] &&
           (value.text[0] == '=' || value.text.find('(') < value.text.find(' ')) &&
           std::ranges::count(value.text, '(') > std::ranges::count(value.text, ')');
  }

  SourcePtr source_;
  Diagnostics& diagnostics_;
  std::vector<Open> open_;
  std::unordered_map<YAML::anchor_t, Weighed> anchors_;
  YamlPtr root_ = std::make_shared<const Yaml>(Yaml{Yaml::Kind::empty, {source_}, {}, {}, {}});
};

YamlPtr parse_document(const SourcePtr& source, Diagnostics& diagnostics) {
  refuse_tabs(source->text);
  try {
    std::istringstream stream(source->text);
    YAML::Parser parser(stream);
    TreeBuilder first(source, diagnostics);
    parser.HandleNextDocument(first);
    // A closing `---` is an empty document, and harmless. A stray comma is empty documents for
    // ever.
    for (int extra = 0; extra < 3; ++extra) {
      TreeBuilder next(source, diagnostics);
      if (!parser.HandleNextDocument(next)) return first.root();
      if (next.root()->kind != Yaml::Kind::empty || extra == 2) {
        throw SyntaxError{next.root()->place.offset,
                          "a second document or stray text starts here; a file holds one document"};
      }
    }
    return nullptr;
  } catch (const YAML::Exception& error) {
    throw explain(source->text, static_cast<std::size_t>(std::max(error.mark.pos, 0)), error.msg);
  }
}

}  // namespace

const YamlEntry* Yaml::find(std::string_view name) const {
  const std::size_t index = index_of(entries, name);
  return index < entries.size() ? &entries[index] : nullptr;
}

Place Yaml::place_of(std::string_view part) const {
  const auto index = static_cast<std::size_t>(part.data() - text.data());
  const std::string_view file = place.source->text;
  for (const std::size_t start : {place.offset, place.offset + 1}) {  // plain, or quoted
    if (start <= file.size() && file.substr(start).starts_with(text)) {
      return {place.source, start + index, part.size()};
    }
  }
  return place;
}

YamlPtr parse_yaml(const SourcePtr& source, Diagnostics& diagnostics) {
  try {
    return parse_document(source, diagnostics);
  } catch (const SyntaxError& error) {
    diagnostics.error({source, error.offset, 1}, error.message, Code::syntax);
    return nullptr;
  }
}

YamlPtr scalar_at(const Place& place) {
  const std::string text = place.source->text.substr(place.offset, place.length);
  const auto kind = trim(text).empty() ? Yaml::Kind::empty : Yaml::Kind::scalar;
  return std::make_shared<const Yaml>(Yaml{kind, place, text, {}, {}});
}

YamlPtr made_scalar(std::string text, const Place& place) {
  return std::make_shared<const Yaml>(Yaml{Yaml::Kind::scalar, place, std::move(text), {}, {}});
}

std::string_view text_of(const Yaml& map, std::string_view key, Diagnostics& diagnostics) {
  const YamlEntry* entry = map.find(key);
  if (entry == nullptr) return {};
  if (entry->value->kind == Yaml::Kind::list || entry->value->kind == Yaml::Kind::map)
    diagnostics.error(entry->place, fmt::format("'{}' must be text", key));
  return entry->value->text;
}

std::string flow_text(const Yaml& value, std::string (*spell)(const std::string&)) {
  std::string text;
  const auto add = [&](const std::string& part) {
    text.append(text.empty() ? "" : ", ").append(part);
  };
  for (const YamlPtr& item : value.items) add(flow_text(*item, spell));
  for (const YamlEntry& entry : value.entries)
    add(spell(entry.name) + ": " + flow_text(*entry.value, spell));
  if (value.kind == Yaml::Kind::map) return "{" + text + "}";
  return value.kind == Yaml::Kind::list ? "[" + text + "]" : spell(value.text);
}

void check_keys(const Yaml& map, const std::vector<std::string_view>& known, std::string_view what,
                Diagnostics& diagnostics) {
  for (const YamlEntry& entry : map.entries) {
    if (std::find(known.begin(), known.end(), entry.name) != known.end()) continue;
    diagnostics.error(
        entry.place,
        fmt::format("{} has no key {}{}", what, quote(entry.name), suggest_key(entry, known)),
        Code::unknown_name);
  }
}

std::string suggest_key(const YamlEntry& entry, const std::vector<std::string_view>& known) {
  if (entry.value->kind == Yaml::Kind::empty) {
    if (entry.name.find(':') != std::string::npos) return "; put a space after the colon";
    if (entry.name.find(' ') != std::string::npos) {
      return "; write 'key: value', and put text that holds a comma in double quotes";
    }
  }
  return suggest(entry.name, known);
}

}  // namespace tapegraph
