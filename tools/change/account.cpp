#include "tools/change/account.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "engine/text/words.hpp"

namespace tapegraph::tools {
namespace {

constexpr std::size_t most_listed = Account::most_listed;

/// For a node that no edit explains.
std::string cause_of(const Outline::Node& node, const Companion& old, const Companion& fresh) {
  if (!node.type->origin.empty())
    return "; its values are the same, so the module " +
           quote(std::filesystem::path(node.type->origin).filename().string()) + " has changed";
  return old.maker != fresh.maker
             ? fmt::format("; its values are the same, and tapegraph went from {} to {}",
                           printable(old.maker), fresh.maker)
             : "; its values are the same, so tapegraph itself has changed";
}

void add_list(std::vector<Row>& rows, const std::string& name,
              const std::vector<std::string>& texts) {
  for (std::size_t i = 0; i < std::min(texts.size(), most_listed); ++i)
    rows.push_back({i == 0 ? name : "", texts[i]});
  if (texts.size() > most_listed)
    rows.push_back(
        {"", fmt::format("and {} more, which --json lists", texts.size() - most_listed)});
}

}  // namespace

Account::Account(const Audio& old, const Companion* companion, const Examination& now)
    : knows_graph(companion != nullptr),
      effects(now.input, old, knows_graph ? *companion : now.companion, now.output, now.companion) {
  if (!knows_graph) return;
  edits = edits_between(*companion, now.companion);
  const Outline& outline = now.plan().outline();
  std::vector<std::string> marked;
  for (const std::size_t n : first_to_differ(*companion, now.companion, outline)) {
    const Outline::Node& node = outline.nodes[n];
    const std::string where = now.where(node.place);
    std::string text =
        fmt::format("{} ({}), at {}", node.id,
                    node.kind == NodeKind::fader ? "its bypass" : node.type->name, where);
    if (edits.empty()) text += cause_of(node, *companion, now.companion);
    first_nodes.push_back(
        {node.id,
         node.kind == NodeKind::input ? node.id + ": the input itself is not what it was" : text,
         where});
    marked.push_back(node.id);
  }
  marked.resize(std::min(marked.size(), most_listed));
  if (!marked.empty()) diagram_ = Diagram(now.plan(), marked);

  why_no_node_ = old == now.output ? "none; the renders are identical" : "none, beyond rounding";
  if (companion->processor != now.companion.processor && edits.empty())
    why_no_node_ += fmt::format("; the golden file was made with {}, and this render with {}",
                                printable(companion->processor), now.companion.processor);
  try_edits_alone(now);
}

void Account::try_edits_alone(const Examination& now) {
  constexpr std::size_t most_tried = 6;
  if (edits.size() < 2 || edits.size() > most_tried ||
      !std::ranges::all_of(edits,
                           [](const Edit& each) { return each.kind == Statement::Kind::value; }))
    return;
  const std::optional<Audio> with_all = now.render_with({});
  for (Edit& edit : edits) {
    const Settings undo{{edit.name, edit.undoing}};
    const std::optional<Audio> without =
        edit.undoing.empty() ? std::nullopt : now.render_with(undo);
    if (!without || !with_all) continue;
    edit.effect =
        Effects(now.input, *without, now.noise_with(undo), *with_all, now.noise_with({})).largest();
    if (edit.effect.empty()) edit.effect = "it changes nothing here";
  }
}

std::vector<Row> Account::rows() const {
  std::vector<Row> rows;
  if (knows_graph) {
    std::vector<std::string> texts;
    std::ranges::transform(edits, std::back_inserter(texts), &Edit::text);
    add_list(rows, "Edited", texts.empty() ? std::vector<std::string>{"nothing"} : texts);
    texts.clear();
    std::ranges::transform(first_nodes, std::back_inserter(texts), &Node::text);
    add_list(rows, "First to differ", texts.empty() ? std::vector{why_no_node_} : texts);
  }
  for (const Effect& each : effects.all) {
    rows.push_back({each.aspect, effects.all.size() > 1
                                     ? fmt::format("{}; {}", each.text, each.size_text())
                                     : each.text});
    rows.back()[0][0] = static_cast<char>(std::toupper(each.aspect[0]));
  }
  if (!effects.all.empty())
    rows.push_back({"In all", (effects.all.size() > 1 ? "mainly " : "") + effects.largest()});
  add_list(rows, "Note", notes);
  return rows;
}

Json Account::json() const {
  constexpr std::array kinds{"value", "node", "wire"};
  constexpr std::array sizes{"inaudible", "slight", "clear"};
  Json json{{"edits", knows_graph ? Json::array() : Json()},
            {"first_nodes", knows_graph ? Json::array() : Json()},
            {"sound", Json::array()},
            {"summary", effects.largest()},
            {"notes", notes}};
  for (const Edit& each : edits) {
    json["edits"].push_back({{"kind", kinds[static_cast<std::size_t>(each.kind)]},
                             {"name", each.name},
                             {"from", or_null(each.from)},
                             {"to", or_null(each.to)},
                             {"where", each.where},
                             {"text", each.text()}});
  }
  for (const auto& [id, text, where] : first_nodes)
    json["first_nodes"].push_back({{"id", id}, {"where", where}, {"text", text}});
  for (const Effect& each : effects.all) {
    json["sound"].push_back({{"aspect", each.aspect},
                             {"size", sizes[static_cast<std::size_t>(each.size)]},
                             {"text", each.text}});
    json["sound"].back().update(each.figures);
  }
  return json;
}

void Account::draw(Page& page) const {
  if (first_nodes.empty()) return;
  page.paragraph("What differs first is marked in orange.");
  page.diagram(diagram_);
}

Plot Account::tone_plot() const {
  Plot plot{"The change of tone, with the change of level taken out",
            frequency_axis(),
            {"New against old (dB)", false, {}, {}, 0.2}};
  if (std::ranges::count(effects.all, "tone", &Effect::aspect) > 0 && effects.response.size() > 1)
    plot.series.push_back({{}, effects.response});
  return plot;
}

}  // namespace tapegraph::tools
