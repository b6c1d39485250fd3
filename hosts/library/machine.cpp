// The installed library: the engine and the built-in nodes, behind tapegraph.hpp.
#include <atomic>
#include <limits>
#include <mutex>
#include <optional>

#include "engine/live_plan.hpp"
#include "engine/platform/library.hpp"
#include "engine/text/words.hpp"
#include "hosts/library/loading.hpp"

namespace tapegraph {
namespace {

/// Found as the library is loaded, since its path may be relative to the working folder.
const Installation installation = Installation::around(platform::library_holding(&installation));

/// A setting's index has its machine's serial in the upper half, and its parameter's number below.
constexpr int number_bits = std::numeric_limits<std::size_t>::digits / 2;
constexpr std::size_t number_mask = (std::size_t{1} << number_bits) - 1;
std::atomic<std::size_t> machines_made = 0;

std::vector<std::string> texts_of(const std::vector<Diagnostic>& diagnostics) {
  std::vector<std::string> texts;
  texts.reserve(diagnostics.size());
  for (const Diagnostic& diagnostic : diagnostics) texts.push_back(diagnostic.text());
  return texts;
}

}  // namespace

struct Options::State {
  Request request{.graph = {}, .live = true};
  std::vector<std::string> module_folders;
};

Options::Options() : state_(std::make_unique<State>()) {}
Options::Options(const Options& other) : state_(std::make_unique<State>(*other.state_)) {}
Options::~Options() = default;

Options& Options::operator=(const Options& other) {
  if (this != &other) *state_ = *other.state_;
  return *this;
}

Options& Options::rate(double hertz) {
  state_->request.rate = hertz;
  return *this;
}

Options& Options::channels(std::size_t count) {
  state_->request.channels = count;
  return *this;
}

Options& Options::seed(std::uint64_t seed) {
  state_->request.seed = seed;
  return *this;
}

Options& Options::track(std::uint64_t track) {
  state_->request.track = track;
  return *this;
}

Options& Options::graph_text(const std::string& yaml) {
  state_->request.graph_text = yaml;
  return *this;
}

Options& Options::preset(const std::string& preset) {
  state_->request.preset = preset;
  return *this;
}

Options& Options::modules(const std::string& folder) {
  state_->module_folders.push_back(folder);
  return *this;
}

Options& Options::set(const std::string& name, const std::string& value) {
  state_->request.settings.push_back(name + "=" + value);
  return *this;
}

struct Machine::State {
  const std::size_t serial = ++machines_made << number_bits;
  Registry registry;
  std::optional<LivePlan> plan;

  std::mutex mutex;  // for the plan's controlling side and all below; never the audio thread
  Request request;
  std::vector<std::string> warnings;
};

Machine::Machine(const std::string& graph, const Options& options)
    : state_(std::make_unique<State>()) {
  state_->registry = library::registry_with(options.state_->module_folders, installation);
  state_->request = options.state_->request;
  state_->request.graph = graph;
  state_->request.folders = installation.graph_folders;
  Compiled compiled = library::compile_or_throw(state_->request, state_->registry);
  state_->warnings = texts_of(compiled.diagnostics);
  state_->plan.emplace(std::move(compiled.plan));
}

Machine::Machine(Machine&&) noexcept = default;
Machine& Machine::operator=(Machine&&) noexcept = default;
Machine::~Machine() = default;

std::size_t Machine::latency() const noexcept { return state_->plan->latency(); }
std::size_t Machine::output_channels() const noexcept { return state_->plan->output_channels(); }

std::vector<std::string> Machine::warnings() const {
  const std::lock_guard lock(state_->mutex);
  return state_->warnings;
}

std::vector<Parameter> Machine::parameters() const {
  const std::lock_guard lock(state_->mutex);
  const Plan& plan = state_->plan->newest();
  std::vector<Parameter> all;
  for (const Outline::Setting& setting : plan.outline().panel)
    all.push_back(library::parameter_of(plan, setting));
  return all;
}

Machine::Setting Machine::setting(const std::string& name, const std::string& value) const {
  const std::lock_guard lock(state_->mutex);
  const Result<Change> change = state_->plan->change(name, value);
  if (!change) throw Error(change.reason());
  if (change->needs_new_plan)
    throw Error(quote(name) + " shapes the plan; change it with Machine::reconfigure");
  return {state_->serial | change->control, change->value};
}

void Machine::apply(Setting setting) noexcept {
  if ((setting.index & ~number_mask) != state_->serial) return;
  state_->plan->apply({setting.index & number_mask, setting.value});
}

void Machine::reconfigure(const std::string& name, const std::string& value) {
  const std::lock_guard lock(state_->mutex);
  Request request = state_->request;
  request.set(name, value);
  Compiled compiled = library::compile_or_throw(request, state_->registry);
  if (compiled.plan->output_channels() != output_channels())
    throw Error(quote(name) + " would change the number of output channels; make a new Machine");
  state_->plan->replace(std::move(compiled.plan), {name});
  state_->request = std::move(request);
  state_->warnings = texts_of(compiled.diagnostics);
}

void Machine::process(const float* const* in, float* const* out, std::size_t frames) noexcept {
  state_->plan->process(in, out, frames);
}
void Machine::reset() noexcept { state_->plan->reset(); }

void Machine::reseed(std::uint64_t seed, std::uint64_t track) noexcept {
  state_->plan->reseed(seed, track);
  reset();
}

}  // namespace tapegraph
