#include "tools/change/edits.hpp"

#include <fmt/format.h>

#include <set>

#include "engine/compile/topology.hpp"

namespace tapegraph::tools {
namespace {

using Kind = Statement::Kind;
using Entry = Companion::Entry;

/// Calls `visit` with the old and the new entry of each name that is not the same in both. One may
/// be null.
template <class Visit>
void each_difference(const Companion& old, const Companion& fresh, Kind kind, Visit visit) {
  std::map<std::string_view, const Entry*> unmatched;
  for (const Entry& each : old.entries) {
    if (each.statement.kind == kind) unmatched[each.statement.name] = &each;
  }
  const std::map<std::string_view, const Entry*> before = unmatched;
  for (const Entry& now : fresh.entries) {
    if (now.statement.kind != kind) continue;
    const auto found = before.find(now.statement.name);
    const Entry* was = found != before.end() ? found->second : nullptr;
    unmatched.erase(now.statement.name);
    if (was == nullptr || was->statement.text != now.statement.text ||
        was->statement.written != now.statement.written)
      visit(was, &now);
  }
  for (const auto& [name, was] : unmatched) visit(was, nullptr);
}

const Statement& either(const Entry* was, const Entry* now) {
  return (now != nullptr ? now : was)->statement;  // NOLINT(*UndefReturn): one of them is there
}
std::string owner_of(const std::string& name) {
  return name.substr(0, std::min(name.rfind('.'), name.size()));
}

bool is_edit(const Entry* was, const Entry* now) {
  if (was == nullptr || now == nullptr) return either(was, now).written != Statement::by_default;
  const Statement& a = was->statement;
  const Statement& b = now->statement;
  if (a.written != b.written) return a.text != b.text || b.moves;
  return b.written.empty() || b.written == Statement::by_default;
}

std::optional<std::string> shown(const Entry* entry) {
  if (entry == nullptr) return std::nullopt;
  const Statement& each = entry->statement;
  if (each.written == Statement::by_default) return each.text + " (the default)";
  // A table is long, and its place shows it.
  if (each.written.empty() ||
      (each.written.find("by: ") != std::string::npos && !each.text.ends_with("first")))
    return each.text;
  const bool is_formula = each.written.starts_with('=') || each.written.starts_with('$');
  return is_formula ? fmt::format("\"{}\" ({})", each.written, each.text) : each.written;
}

}  // namespace

std::string Edit::text() const {
  std::string what;
  if (from && to) {
    what = fmt::format("{}: from {} to {}", name, *from, *to);
  } else {
    constexpr std::array forms{"{}: {}", "the node {} ({})", "the wire {}{}"};
    what = (to ? "added " : "removed ") +
           fmt::format(fmt::runtime(forms[static_cast<std::size_t>(kind)]), name,
                       to ? *to : from.value_or(""));
  }
  if (!where.empty()) what += (to ? ", at " : ", which was at ") + where;
  return effect.empty() ? what : what + "; " + effect;
}

std::vector<Edit> edits_between(const Companion& old, const Companion& fresh) {
  std::set<std::string> replaced;  // nodes and parts
  const auto is_in_replaced = [&](const std::string& path) {
    for (std::size_t dot = path.find('.'); dot != std::string::npos;
         dot = path.find('.', dot + 1)) {
      if (replaced.contains(path.substr(0, dot))) return true;
    }
    return false;
  };
  each_difference(old, fresh, Kind::node, [&](const Entry* was, const Entry* now) {
    replaced.insert(either(was, now).name);
  });

  std::vector<Edit> edits;
  for (const Kind kind : {Kind::value, Kind::node, Kind::wire}) {
    each_difference(old, fresh, kind, [&](const Entry* was, const Entry* now) {
      const std::string& name = either(was, now).name;
      // A wire lies in the graph whose id both its ends start with.
      const std::string_view from = std::string_view(name).substr(0, name.find(' '));
      const std::string_view to = std::string_view(name).substr(name.rfind(' ') + 1);
      const std::string shared(from.begin(), std::ranges::mismatch(from, to).in1);
      if (is_in_replaced(kind == Kind::wire ? shared : name) ||
          (kind == Kind::value && !is_edit(was, now)))
        return;
      Edit& edit = edits.emplace_back(
          Edit{kind, name, shown(was), shown(now), (now != nullptr ? now : was)->where});
      if (kind == Kind::value && was != nullptr) edit.undoing = was->statement.text;
    });
  }
  return edits;
}

std::vector<std::size_t> first_to_differ(const Companion& old, const Companion& fresh,
                                         const Outline& outline) {
  // Rounding moves a node's output by far less than `clearly`. One whose values changed needs less
  // proof.
  constexpr double barely = 1e-7;
  const double clearly = old.processor == fresh.processor && old.maker == fresh.maker ? 3e-6 : 1e-4;
  std::set<std::string> touched;
  each_difference(old, fresh, Kind::node, [&](const Entry* was, const Entry* now) {
    touched.insert(either(was, now).name);
  });
  each_difference(old, fresh, Kind::value, [&](const Entry* was, const Entry* now) {
    if (was == nullptr || now == nullptr
            ? is_edit(was, now)
            : was->statement.text != now->statement.text || now->statement.moves)
      touched.insert(owner_of(either(was, now).name));
  });

  const std::size_t count = outline.nodes.size();
  std::vector<std::optional<std::size_t>> onsets(count);  // the first stretch that differs
  std::vector<std::size_t> outputs;
  for (std::size_t n = 0; n < count; ++n) {
    const Outline::Node& node = outline.nodes[n];
    if (node.kind == NodeKind::output) outputs.push_back(n);
    const std::string name = printed_name(node);
    if (name.empty()) continue;
    if (!old.outputs.contains(name)) {
      if (node.kind != NodeKind::fader) onsets[n] = 0;
      continue;
    }
    const std::vector<double> errors =
        fresh.outputs.at(name).against(old.outputs.at(name)).by_stretch;
    const auto first = std::ranges::find_if(errors, [&](double error) {
      return error > (touched.contains(node.id) ? barely : clearly);
    });
    if (first != errors.end()) onsets[n] = static_cast<std::size_t>(first - errors.begin());
  }

  Digraph forward{count, {}};
  Digraph backward{count, {}};
  for (const Outline::Wire& wire : outline.wires) {
    forward.edges.emplace_back(wire.from.node, wire.to.node);
    backward.edges.emplace_back(wire.to.node, wire.from.node);
  }
  const std::vector<bool> is_heard = reaches(forward, outputs);
  const std::vector<std::size_t> loops = strong_components(forward);

  // In a feedback loop every node feeds every other. There the first is one whose values changed,
  // or else the one that differs soonest.
  const auto rank = [&](std::size_t n) {
    return std::pair(!touched.contains(outline.nodes[n].id), onsets[n]);
  };
  std::map<std::size_t, std::size_t> first_of_loop;
  for (const std::size_t n : outline.order) {
    if (!onsets[n] || !is_heard[n]) continue;
    std::size_t& first = first_of_loop.try_emplace(loops[n], n).first->second;
    if (rank(n) < rank(first)) first = n;
  }
  std::vector<std::size_t> fed;
  for (const auto& [from, to] : forward.edges) {
    if (first_of_loop.contains(loops[from]) && loops[to] != loops[from]) fed.push_back(to);
  }
  const std::vector<bool> follows = reaches(backward, fed);

  std::vector<std::size_t> firsts;
  std::set<std::string> ids;  // a list makes a copy of a node for each channel
  for (const std::size_t n : outline.order) {
    if (!follows[n] && first_of_loop.contains(loops[n]) && first_of_loop[loops[n]] == n &&
        ids.insert(outline.nodes[n].id).second)
      firsts.push_back(n);
  }
  // An edit can reach back, as a resampler's rate does to the oscillator beside it.
  const auto edited = std::ranges::find_if(
      outline.order, [&](std::size_t n) { return onsets[n] && is_heard[n] && !rank(n).first; });
  if (edited != outline.order.end() &&
      std::ranges::all_of(firsts, [&](std::size_t n) { return rank(n).first; }))
    firsts.push_back(*edited);
  std::ranges::stable_sort(firsts, {}, rank);
  return firsts;
}

}  // namespace tapegraph::tools
