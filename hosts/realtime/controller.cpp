#include "hosts/realtime/controller.hpp"

#include <fmt/format.h>

#include "engine/text/words.hpp"

namespace tapegraph::realtime {

Controller::Controller(Player& player, Settings varied, Matcher matcher, Report report)
    : player_(player),
      varied_(std::move(varied)),
      matcher_(std::move(matcher)),
      report_(std::move(report)) {
  watch_files();
}

void Controller::refuse_varied(const std::string& name) const {
  if (index_of(varied_, name) < varied_.size())
    throw UsageError(quote(name) + " is what the variants differ in; use 'next'");
}

void Controller::set(const Setting& setting) {
  refuse_varied(setting.name);
  for (const LiveMachine& variant : player_.variants) variant.check(setting);
  for (LiveMachine& variant : player_.variants) variant.set(setting);
  loudness_stale_ = true;
}

void Controller::unset(const std::string& name) {
  refuse_varied(name);
  for (LiveMachine& variant : player_.variants) variant.unset(name);
}

void Controller::service() {
  const bool saved = watcher_.poll();
  bool settled = true;
  for (LiveMachine& variant : player_.variants) {
    if (saved) variant.reload();
    settled = variant.settled() && settled;
  }
  if (settled && std::ranges::any_of(player_.variants, &LiveMachine::waits)) compile();
  match_loudness();
}

/// The variants change together or not at all, so that they differ only in what is varied.
void Controller::compile() {
  std::vector<std::pair<LiveMachine*, LiveMachine::Revision>> revisions;
  std::vector<Diagnostic> diagnostics;
  bool ok = true;
  for (LiveMachine& variant : player_.variants) {
    if (!variant.waits()) continue;
    const LiveMachine::Revision& next = revisions.emplace_back(&variant, variant.prepare()).second;
    ok = ok && next.plan && next.errors.size() == revisions[0].second.errors.size();
    add_new(diagnostics, next.errors);
  }
  const LiveMachine::Revision& first = revisions[0].second;
  failed_reloads += diagnostics.empty() ? 0U : 1U;
  reloads += ok ? 1U : 0U;
  if (ok) add_new(diagnostics, first.warnings);
  if (ok && first.plan->output_channels() != revisions[0].first->newest().output_channels())
    diagnostics.push_back(
        warning(fmt::format("the graph now gives {} channels, and the device stays at {}",
                            first.plan->output_channels(), player_.channels())));
  for (auto& [variant, next] : revisions)
    variant->adopt(ok ? std::move(next) : LiveMachine::Revision());
  loudness_stale_ = loudness_stale_ || ok;
  watch_files();
  if (ok || !diagnostics.empty()) report_(diagnostics, ok);
}

void Controller::watch_files() {
  std::vector<std::string> files;
  for (const LiveMachine& variant : player_.variants)
    files.insert(files.end(), variant.files().begin(), variant.files().end());
  watcher_.watch(files);
}

void Controller::match_loudness() {
  if (player_.variants.size() < 2 || !matcher_) return;
  if (gains_.valid() && gains_.wait_for(std::chrono::seconds(0)) == std::future_status::ready) {
    const std::vector<double> gains = gains_.get();
    for (std::size_t v = 0; v < gains.size(); ++v) player_.set_gain(v, gains[v]);
  }
  if (gains_.valid() || !std::exchange(loudness_stale_, false)) return;
  std::vector<Patch> patches;
  patches.reserve(player_.variants.size());
  for (LiveMachine& variant : player_.variants) patches.push_back(variant.patch());
  gains_ = std::async(std::launch::async, matcher_, patches, player_.variants[0].target());
}

}  // namespace tapegraph::realtime
