#include "engine/live_machine.hpp"

#include "engine/text/words.hpp"

namespace tapegraph {

namespace {

Target as_live(Target target) {
  target.live = true;
  return target;
}

}  // namespace

LiveMachine::LiveMachine(const Patch& patch, const Target& target)
    : LiveMachine(patch, as_live(target), compile_or_throw(patch, as_live(target))) {}

LiveMachine::LiveMachine(Patch patch, Target target, Compiled first)
    : LivePlan(std::move(first.plan)),
      patch_(std::move(patch)),
      target_(std::move(target)),
      warnings_(std::move(first.diagnostics)),
      files_(std::move(first.files)) {
  target_.channels = newest().outline().input_channels;
}

const Patch& LiveMachine::patch() {
  for (const Setting& applied : take_applied()) {
    const Result<Change> asked = change(applied.name, applied.value);
    const Outline::Setting* compiled = newest().outline().find(applied.name);
    if (asked && (!asked->needs_new_plan || (compiled != nullptr && compiled->is_plain() &&
                                             compiled->value.number == asked->value))) {
      patch_.set(applied);
    } else if (index_of(edits_, applied.name) == edits_.size()) {
      stage(applied);
    }
  }
  return patch_;
}

void LiveMachine::check(const Setting& setting) const {
  // A change that waits may bring the parameter, or another range for it.
  const Result<Change> asked = change(setting.name, setting.value);
  if (!asked && !stale_) throw UsageError(asked.reason());
}

void LiveMachine::set(const Setting& setting) {
  check(setting);
  const Result<Change> asked = change(setting.name, setting.value);
  if (!asked || asked->needs_new_plan) return stage(setting);
  std::erase_if(edits_, [&](const Edit& old) { return old.name == setting.name; });
  send(*asked);
  patch_.set(setting);
}

void LiveMachine::unset(const std::string& name) {
  const Settings& known = patch().settings;
  if (index_of(known, name) == known.size() && index_of(edits_, name) == edits_.size())
    throw UsageError(quote(name) + " has not been set" + suggest(name, names_of(known)));
  edit({name, std::nullopt});
}

void LiveMachine::edit(Edit next) {
  std::erase_if(edits_, [&](const Edit& old) { return old.name == next.name; });
  edits_.push_back(std::move(next));
  stale_ = true;
}

/// If the edits do not compile together, each half gets its own try.
void LiveMachine::try_edits(Revision& good, std::span<const Edit> edits) {
  Patch trial = good.patch;
  for (const auto& [name, setting] : edits) setting ? trial.set(*setting) : void(trial.unset(name));
  std::vector<Diagnostic> dropped;
  Compiled compiled;
  for (bool again = true; std::exchange(again, false);) {
    compiled = compile(trial, target_);
    for (const std::string& name : compiled.bad_settings) {
      if (index_of(edits, name) < edits.size() || !trial.unset(name)) continue;
      dropped.push_back(
          warning("the setting of " + quote(name) + " no longer fits the graph, so it is dropped"));
      again = true;
    }
  }
  files_ = compiled.files;
  if (compiled.plan) {
    add_new(compiled.diagnostics, dropped);
    good = {std::move(trial), std::move(compiled.plan), std::move(compiled.diagnostics),
            good.errors};
  } else if (edits.size() > 1) {
    try_edits(good, edits.first(edits.size() / 2));
    try_edits(good, edits.subspan(edits.size() / 2));
  } else {
    add_new(good.errors, compiled.diagnostics);
  }
}

LiveMachine::Revision LiveMachine::prepare() {
  stale_ = true;
  Revision next{patch()};
  if (!edits_.empty()) try_edits(next, std::exchange(edits_, {}));
  if (std::exchange(reload_, false) && !next.plan) try_edits(next, {});
  return next;
}

void LiveMachine::adopt(Revision next) {
  if (next.plan) {
    replace(std::move(next.plan));
    patch_ = std::move(next.patch);
    warnings_ = std::move(next.warnings);
  }
  stale_ = false;
}

std::vector<Diagnostic> LiveMachine::service() {
  settled();
  if (!waits()) return {};
  Revision next = prepare();
  std::vector<Diagnostic> all = next.errors;
  add_new(all, next.warnings);
  adopt(std::move(next));
  return all;
}

}  // namespace tapegraph
