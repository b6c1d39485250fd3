#include "tools/fit/deck.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "engine/text/quantity.hpp"
#include "engine/text/words.hpp"
#include "hosts/offline/ring_out.hpp"

namespace tapegraph::tools {
namespace {

struct DeckPart {
  std::string_view id;
  std::string_view graph;
  std::string_view panel;  // what the panel feeds it
};

constexpr std::array<DeckPart, 3> deck_parts{
    {{"record", "record_amplifier", "speed drive oversampling"},
     {"tape", "coating", "speed solver noise print_through"},
     {"replay", "replay_amplifier", "speed drive"}}};

/// A knob of the panel moves these, so parts/deck takes them under a name. Empty for any other.
std::string_view let_of(const Deck::Value& value) {
  return value.key == "bias" ? "bias_field" : value.key == "wander" ? "head_wander" : "";
}

}  // namespace

std::string rounded(double number, const Unit& unit, int digits) {
  const std::string text = fmt::format("{:.{}g}", number / unit.scale, digits);
  std::string_view digits_read = text;
  return std::string(trim(fmt::format("{:g} {}", *take_number(digits_read) + 0.0, unit.symbol)));
}

std::string Deck::Value::text() const { return word.empty() ? rounded(number, unit, 4) : word; }

Deck::Deck(const Patch& start) : sources_(start.sources) {
  const auto plan = compile_or_throw(start, {}).plan;
  const Outline& outline = plan->outline();
  const std::string kept =
      "kept from " + printable(std::filesystem::path(start.graph).stem().string());
  if (outline.has_feedback() || total_delay(outline) > 0) {
    throw UsageError(fmt::format(
        "a fit makes a plain deck, and {} is an echo; 'tapegraph tune' fits any graph as it is",
        quote(start.graph)));
  }
  for (const DeckPart& part : deck_parts) {
    const auto found = std::ranges::find(outline.sub_graphs, part.graph, &Outline::SubGraph::graph);
    if (found == outline.sub_graphs.end()) {
      throw UsageError(
          fmt::format("a fit cannot start from {}, which is not made of parts/{}; use one of the "
                      "current decks in 'tapegraph machines'",
                      quote(start.graph), part.graph));
    }
    for (const Outline::Setting& setting : found->settings) {
      if (setting.name == "speed") speed_ = setting.value.number;
      if (std::ranges::count(split(part.panel, " "), setting.name) > 0) continue;
      values.push_back({std::string(part.id), std::string(setting.name),
                        setting.param->choices.empty() ? "" : setting.text(), setting.value.number,
                        setting.param->range.unit, kept});
    }
    const auto eq = std::ranges::find(outline.nodes, found->id + ".eq", &Outline::Node::id);
    if (part.id != "replay") continue;
    if (eq == outline.nodes.end())
      throw UsageError(fmt::format("a fit cannot start from {}, whose replay amplifier has no 'eq'",
                                   quote(start.graph)));
    if (const Outline::Setting* high = eq->find("high"))
      values.push_back(
          {"replay", "eq.high", {}, high->value.number, high->param->range.unit, kept});
  }
  values.push_back({"tape", "particles.amount", {}, 1, unit::none, kept});
  values.push_back({"replay", "contour.ripple", {}, 1, unit::none, kept});

  transport = {"reels", "type: transport", "steady, as the start has none of the shipped drives"};
  for (const Outline::SubGraph& drive : outline.sub_graphs) {
    if (drive.graph != "capstan_drive" && drive.graph != "belt_drive") continue;
    transport.settings = fmt::format("graph: parts/{}, speed: $speed", drive.graph);
    for (const Outline::Setting& setting : drive.settings) {
      const bool wobbles_it = setting.name == "depth" || setting.name == "amount";
      if (setting.name != "speed")
        transport.settings += fmt::format(", {}: {}{}{}", setting.name, wobbles_it ? "\"= " : "",
                                          setting.text(), wobbles_it ? " * unsteadiness\"" : "");
    }
  }
}

std::size_t Deck::index_of(std::string_view key) const {
  const auto found = std::ranges::find_if(
      values, [&](const Value& value) { return value.part + "." + value.key == key; });
  if (found == values.end())
    throw UsageError("a fit cannot start from a machine whose parts lack " + quote(key));
  return static_cast<std::size_t>(found - values.begin());
}

double Deck::operator[](std::string_view key) const { return values[index_of(key)].number; }

void Deck::set(std::string_view key, double number, const std::string& source) {
  Value& value = values[index_of(key)];
  value.number = number;
  value.source = source;
}

void Deck::clip_in_amplifier(const std::string& source) {
  constexpr double spare = 6;  // times the tape's usual headroom
  Value& clipping = values[index_of("record.clipping")];
  clipping.word = "soft";
  clipping.source = source;
  const std::string why = "low, so that the tape stays clean";
  set("record.full_scale", (*this)["record.full_scale"] / spare, why);
  set("tape.flux", (*this)["tape.flux"] / spare, why);
  set("tape.particles.amount", (*this)["tape.particles.amount"] / spare, why);
  for (const char* part : {"record", "replay"})
    values.push_back({part, "eq.low", {}, 0, unit::us, "no bass lift before the clipping"});
}

std::string Deck::yaml(const std::string& heading) const {
  std::string text;
  for (const std::string_view line : split(heading, "\n"))
    text += line.empty() ? "" : "# " + printable(line) + "\n";
  std::string title = printable(as_utf8(name));
  replace_all(title, "'", "''");
  const auto speed_text = [&](double times) {
    return rounded(std::clamp(speed_ * times, 0.25 * unit::ips.scale, 60 * unit::ips.scale),
                   unit::ips, 4);
  };
  text += fmt::format(R"(tapegraph: 1
name: '{}'
description: Fitted to recordings at {}
extends: parts/deck

params:
  wear:  {{default: 0, min: 0, max: 4, help: "Dropouts and dirt: 0 is the deck as it was recorded"}}
  speed: {{from: parts/deck, default: {}, min: {}, max: {}}}

let:
  pace: "= speed / {}"
)",
                      title, speed_text(1), speed_text(1), speed_text(0.5), speed_text(2),
                      speed_text(1));
  const auto add_line = [&](const std::string& line, const std::string& source) {
    text += fmt::format("{:<42}  # {}\n", line, source);
  };
  for (const Value& value : values) {
    if (!let_of(value).empty())
      add_line(fmt::format("  {}: {}", let_of(value), value.text()), value.source);
  }
  text += "\nnodes:\n";
  const bool clips = values[index_of("record.clipping")].word != "none";
  for (const DeckPart& part : deck_parts) {
    text += fmt::format("  {}:\n", part.id);
    for (const Value& value : values) {
      const bool is_idle =
          !clips && (value.key == "clipping" || value.key == "ceiling" || value.key == "knee");
      if (value.part != part.id || is_idle || !let_of(value).empty()) continue;
      add_line(value.key == "particles.amount"
                   ? fmt::format("    {}: \"= {} * noise\"", value.key, value.text())
                   : fmt::format("    {}: {}", value.key, value.text()),
               value.source);
    }
  }
  text += R"(  worn: {graph: parts/wear, speed: $speed, amount: $wear, bypass: "= wear == 0"})"
          "\n";
  std::string chain = "replay -> worn";
  std::string speeds;
  for (const auto* nodes : {&filters, &noises, &wobbles}) {
    for (const Node& node : *nodes) {
      add_line(fmt::format("  {}: {{{}}}", node.id, node.settings), node.source);
      nodes == & wobbles ? speeds += "  - " + node.id + " -> reels.speed\n"
                         : chain += " -> " + node.id;
    }
  }
  add_line(fmt::format("  reels: {{{}, bypass: \"= half.both && mix == 0\"}}", transport.settings),
           transport.source);
  if (inverts)
    add_line("  flip: {type: gain, scale: -1}",
             "as the recording is, or a partial mix would cancel");
  return text + fmt::format("\nconnect:\n  - {} -> blend.wet\n{}{}", chain,
                            inverts ? "  - in -> flip -> blend.dry\n" : "", speeds);
}

Audio Deck::run(const std::string& text, const Audio& input, const Settings& settings) const {
  Patch patch{sources_, "<fit>", {}, settings};
  patch.sources.put_text(patch.graph, text);
  return tapegraph::run(*compile_or_throw(patch, {input.rate, input.channels.size()}).plan, input);
}

Audio Deck::play(const Audio& input, const Settings& settings) const {
  return run(yaml(), input,
             Patch{.settings = {{"noise", "0"}, {"wobble", "0"}}}.with(settings).settings);
}

Audio Deck::play_node(const std::string& settings, const Audio& input) const {
  return run("tapegraph: 1\nnodes: {one: {" + settings + "}}\nconnect: in -> one -> out", input,
             {});
}

}  // namespace tapegraph::tools
