#include "tools/compare/compare.hpp"

#include <fmt/format.h>

#include "engine/text/words.hpp"
#include "tools/compare/better_baseline.hpp"

namespace tapegraph::tools {
namespace {

/// Equal for two plans whose nodes get the same values. If any value moves, the panel's values
/// count too.
std::string signature_of(const Compiled& compiled) {
  const Outline& outline = compiled.plan->outline();
  const bool moves = std::ranges::any_of(compiled.statements, &Statement::moves);
  std::set<std::string> idle;  // the values of panels
  const auto add_panel = [&](const std::string& prefix,
                             const std::vector<Outline::Setting>& panel) {
    for (const Outline::Setting& each : panel) {
      if (!moves || !each.used) idle.insert(prefix + std::string(each.name));
    }
  };
  add_panel("", outline.panel);
  for (const Outline::SubGraph& part : outline.sub_graphs) add_panel(part.id + ".", part.settings);
  std::string text = fmt::format("{} {}", compiled.plan->seed(), compiled.plan->track());
  for (const Statement& each : compiled.statements) {
    if (each.kind != Statement::Kind::value || !idle.contains(each.name))
      text += fmt::format("\n{} {} {}", each.name, each.text, each.moves ? each.written : "");
  }
  return text;
}

class ComparisonPlanner {
 public:
  ComparisonPlanner(const CompareJob& job, const Target& target,
                    std::vector<Diagnostic>& diagnostics)
      : job_(job), entrants_(entrants_of(job)), diagnostics_(diagnostics), result_{{}, target} {
    Settings all;
    for (const Entrant& entrant : entrants_)
      all.insert(all.end(), entrant.settings.begin(), entrant.settings.end());
    if (job.baseline.find('=') != std::string::npos && labelled(job.baseline) == nullptr)
      all.push_back(axes_of({job.baseline})[0][0]);
    for (const Setting& setting : all) {
      if (std::ranges::count(varied_, setting.name) == 0) varied_.push_back(setting.name);
      if (setting.name.ends_with(".type")) types_.push_back(setting);
    }
  }

  Comparison run() {
    std::vector<Candidate> rows;
    rows.reserve(entrants_.size());
    for (const Entrant& entrant : entrants_) rows.push_back(make(entrant, true));
    // A setting that changes nothing is worth showing, if there is nothing else to show.
    merges_ = std::ranges::any_of(
                  rows, [&](const Candidate& row) { return row.identity != rows[0].identity; }) ||
              !job_.listed.empty();
    for (const Candidate& row : rows)
      top_rates_[row.entrant.machine] =
          std::max(top_rates_[row.entrant.machine], oversampling_of(*row.variant.plan));
    for (Candidate& row : rows) add_with_baseline(std::move(row));

    const std::vector<Variant>& variants = result_.variants;
    if (variants.size() < 2)
      throw UsageError(
          "there is nothing to compare: name two graphs and a file, or use --vary NAME=A,B or "
          "--variant");
    std::set<std::string> labels;
    for (const Variant& variant : variants) {
      if (!labels.insert(variant.label).second && !job_.listed.empty())
        throw UsageError("two variants have the label " + quote(variant.label));
      if (variant.plan->output_channels() == variants[0].plan->output_channels()) continue;
      throw UsageError(fmt::format("{} and {} give different numbers of channels",
                                   quote(variants[0].label), quote(variant.label)));
    }
    return std::move(result_);
  }

 private:
  struct Candidate {
    Entrant entrant;
    Variant variant;
    std::string identity;
  };

  void add_with_baseline(Candidate row) {
    const std::optional<Entrant> exact = most_exact_of(row);
    const std::optional<Entrant> wanted = job_.baseline.empty() ? exact : as_named(row.entrant);
    if (wanted) {
      Candidate baseline = make(*wanted, false);
      const std::optional<Entrant> own_exact = most_exact_of(baseline);
      row.variant.has_better_baseline =
          exact && own_exact && is_as_exact(*baseline.variant.plan, *row.variant.plan) &&
          (job_.baseline.empty() ||
           make(*exact, false).identity == make(*own_exact, false).identity);
      row.variant.baseline = place_of(baseline);
      if (row.variant.baseline == places_.size()) {
        baseline.variant.baseline = places_.size();
        add(std::move(baseline), false);
      }
    }
    const std::size_t place = place_of(row);
    if (place == places_.size()) return add(std::move(row), true);

    Seat& known = places_[place];
    std::string& label = result_.variants[place].label;
    const bool yields = !known.was_asked_for || (!known.entrant.is_listed && row.entrant.is_listed);
    if (yields) label = row.entrant.label;
    if (!yields && label != row.entrant.label)
      diagnostics_.push_back(note(fmt::format("{} is left out, since it is the same as {}",
                                              quote(row.entrant.label), quote(label))));
    if (yields) known = {row.entrant, row.identity, true};
  }

  [[nodiscard]] std::size_t place_of(const Candidate& row) const {
    const auto is_it = [&](const Seat& known) {
      return known.identity == row.identity &&
             (merges_ || known.entrant.settings == row.entrant.settings);
    };
    return static_cast<std::size_t>(std::ranges::find_if(places_, is_it) - places_.begin());
  }

  void add(Candidate row, bool was_asked_for) {
    places_.push_back({std::move(row.entrant), std::move(row.identity), was_asked_for});
    result_.variants.push_back(std::move(row.variant));
  }

  /// With twice the highest oversampling of any variant, if the machine takes that.
  std::optional<Entrant> most_exact_of(const Candidate& row) {
    const double top = std::max(top_rates_[row.entrant.machine], 1.0);
    for (const double factor : {2 * top, top}) {
      const Settings exact =
          most_exact(varied_, row.variant.plan->outline(), fmt::format("{:g}x", factor));
      if (exact.empty()) break;
      Entrant entrant = relabelled(row.entrant.with(exact));
      const std::string key = entrant.machine + " " + label_of(entrant.settings);
      if (!compiles_.contains(key))
        compiles_[key] = compile(patch_of(entrant), result_.target).plan != nullptr;
      if (compiles_[key]) return entrant;
    }
    return std::nullopt;
  }

  [[nodiscard]] Entrant relabelled(Entrant entrant) const {
    const bool names_machine = std::ranges::any_of(entrants_, [&](const Entrant& each) {
      return !each.is_dry() && each.machine != entrant.machine;
    });
    entrant.label = trim((names_machine || entrant.settings.empty() ? entrant.machine + " " : "") +
                         label_of(entrant.settings));
    return entrant;
  }

  [[nodiscard]] const Entrant* labelled(const std::string& label) const {
    const auto found = std::ranges::find_if(
        entrants_, [&](const Entrant& each) { return each.is_listed && each.label == label; });
    return found != entrants_.end() ? &*found : nullptr;
  }

  [[nodiscard]] Entrant as_named(Entrant entrant) const {
    const std::string& named = job_.baseline;
    if (const Entrant* listed = labelled(named)) return *listed;
    if (entrant.is_dry()) entrant = entrants_[0];
    if (index_of(job_.machines, named) < job_.machines.size())
      return relabelled({named, entrant.is_listed ? Settings() : entrant.settings});
    if (named.find('=') != std::string::npos)
      return relabelled(entrant.with({axes_of({named})[0][0]}));
    std::vector<std::string_view> known = names_of(job_.machines);
    for (const Entrant& each : entrants_) {
      if (each.is_listed) known.emplace_back(each.label);
      for (const Setting& setting : each.settings) {
        if (setting.value == named) return relabelled(entrant.with({setting}));
        if (std::ranges::count(known, setting.value) == 0) known.emplace_back(setting.value);
      }
    }
    throw UsageError(fmt::format(
        "--baseline: {} is no graph, label, varied value or audio file here, and not NAME=VALUE{}",
        quote(named), suggest(named, known)));
  }

  /// `tape.steps=4` is for those of the varied types of `tape` that have such a parameter.
  [[nodiscard]] Patch patch_of(const Entrant& entrant) const {
    Patch patch = entrant.patch(job_);
    const Settings all = patch.settings;
    std::erase_if(patch.settings, [&](const Setting& setting) {
      const std::size_t key = setting.name.rfind('.') + 1;
      const std::string type_name = setting.name.substr(0, key) + "type";
      const auto has_it = [&](const Setting& typed) {
        const NodeType* type = patch.sources.types().find(typed.value);
        return typed.name == type_name && type != nullptr &&
               index_of(type->params, setting.name.substr(key)) < type->params.size();
      };
      return index_of(all, type_name) < all.size() && std::ranges::any_of(types_, has_it) &&
             std::ranges::none_of(all, has_it);
    });
    return patch;
  }

  Candidate make(const Entrant& entrant, bool was_asked_for) {
    Variant variant{entrant.label, patch_of(entrant), nullptr};
    variant.is_dry =
        entrant.is_dry() && index_of(job_.machines, entrant.machine) == job_.machines.size();
    Target target = result_.target_of(variant);
    target.lists_statements = true;
    Compiled compiled = compile_or_throw(variant.patch, target);
    for (Diagnostic& each : compiled.diagnostics) {
      if (each.code != Code::unused_setting || std::ranges::count(varied_, each.place.text()) == 0)
        continue;
      each.severity = Diagnostic::Severity::warning;
      each.message += ", so varying it changes nothing";
    }
    // A baseline that we add may set the solver twice, so an unused setting is no mistake.
    if (!was_asked_for)
      std::erase_if(compiled.diagnostics,
                    [](const Diagnostic& each) { return each.code == Code::unused_setting; });
    add_new(diagnostics_, compiled.diagnostics);
    std::string identity = entrant.machine + "\n" + signature_of(compiled);
    variant.plan = std::move(compiled.plan);
    return {entrant, std::move(variant), std::move(identity)};
  }

  struct Seat {
    Entrant entrant;
    std::string identity;
    bool was_asked_for;  // and not only added as a baseline
  };

  const CompareJob& job_;
  std::vector<Entrant> entrants_;
  std::vector<Diagnostic>& diagnostics_;
  std::vector<std::string> varied_;          // the names of the settings
  Settings types_;                           // those that swap a node's type
  std::map<std::string, double> top_rates_;  // by machine
  std::map<std::string, bool> compiles_;
  bool merges_ = true;
  std::vector<Seat> places_;  // by variant
  Comparison result_;
};

}  // namespace

Comparison plan_comparison(const CompareJob& job, const Target& target,
                           std::vector<Diagnostic>& diagnostics) {
  return ComparisonPlanner(job, target, diagnostics).run();
}

}  // namespace tapegraph::tools
