// The installed library: the engine and the built-in nodes, behind tapegraph.hpp.
#include <atomic>
#include <limits>
#include <mutex>
#include <optional>

#include "engine/installation.hpp"
#include "engine/live_machine.hpp"
#include "engine/platform/library.hpp"
#include "engine/text/words.hpp"
#include "hosts/parameter.hpp"
#include "hosts/worker.hpp"
#include "nodes/builtin.hpp"

namespace tapegraph {
namespace {

/// Found as the library is loaded, since its path may be relative to the working folder.
const Installation installation = Installation::around(platform::library_holding(&installation));

/// A setting's index has its machine's serial in the upper half, and its parameter's number below.
constexpr int number_bits = std::numeric_limits<std::size_t>::digits / 2;
constexpr std::size_t number_mask = (std::size_t{1} << number_bits) - 1;
std::atomic<std::size_t> machines_made = 0;

}  // namespace

struct Options::State {
  Patch patch;
  Target target{.channels = 2};
  std::string graph_text;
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
  state_->target.rate = hertz;
  return *this;
}

Options& Options::channels(std::size_t count) {
  state_->target.channels = count;
  return *this;
}

Options& Options::seed(std::uint64_t seed) {
  state_->patch.seed = seed;
  return *this;
}

Options& Options::track(std::uint64_t track) {
  state_->patch.track = track;
  return *this;
}

Options& Options::graph_text(const std::string& yaml) {
  state_->graph_text = yaml;
  return *this;
}

Options& Options::preset(const std::string& preset) {
  state_->patch.preset = preset;
  return *this;
}

Options& Options::modules(const std::string& folder) {
  state_->module_folders.push_back(folder);
  return *this;
}

Options& Options::set(const std::string& name, const std::string& value) {
  state_->patch.settings.push_back({name, value});
  return *this;
}

struct Machine::State {
  const std::size_t serial = ++machines_made << number_bits;
  std::optional<LiveMachine> machine;

  std::mutex mutex;  // for the machine's controlling side and all below; never the audio thread
  std::map<std::string, std::string> handed_out;  // a value for each `Setting`'s parameter
  std::optional<Worker> worker;  // only once a `Setting` that was handed out cannot glide
};

Machine::Machine(const std::string& graph, const Options& options)
    : state_(std::make_unique<State>()) {
  const Options::State& given = *options.state_;
  Patch patch = given.patch;
  patch.sources = installation.sources(builtin_nodes(), given.module_folders);
  patch.graph = graph;
  // The text gets a path of its own, so that it can use the graph of its name.
  if (!given.graph_text.empty())
    patch.sources.put(patch.graph += " (text)", decode_source(graph, given.graph_text));
  state_->machine.emplace(patch, given.target);
}

Machine::Machine(Machine&&) noexcept = default;
Machine& Machine::operator=(Machine&&) noexcept = default;
Machine::~Machine() = default;

std::size_t Machine::latency() const noexcept { return state_->machine->latency(); }
std::size_t Machine::output_channels() const noexcept { return state_->machine->output_channels(); }

std::vector<std::string> Machine::warnings() const {
  const std::lock_guard lock(state_->mutex);
  std::vector<std::string> texts;
  for (const Diagnostic& each : state_->machine->warnings()) texts.push_back(each.text());
  return texts;
}

std::vector<Parameter> Machine::parameters() const {
  const std::lock_guard lock(state_->mutex);
  const Plan& plan = state_->machine->newest();
  std::vector<Parameter> all;
  for (const Outline::Setting& setting : plan.outline().panel)
    all.push_back(parameter_of(plan, setting, std::string(setting.name)));
  return all;
}

std::vector<Meter> Machine::meters() const {
  const std::lock_guard lock(state_->mutex);
  return state_->machine->newest().meters();
}

Machine::Setting Machine::setting(const std::string& name, const std::string& value) const {
  const std::lock_guard lock(state_->mutex);
  const Result<Change> change = state_->machine->change(name, value);
  if (!change) throw Error(change.reason());
  if (change->needs_new_plan)
    throw Error(quote(name) + " shapes the plan; change it with Machine::reconfigure");
  state_->handed_out[name] = value;
  return {state_->serial | change->control, change->value};
}

void Machine::apply(Setting setting) noexcept {
  if ((setting.index & ~number_mask) != state_->serial) return;
  state_->machine->apply({setting.index & number_mask, setting.value});
}

void Machine::reconfigure(const std::string& name, const std::string& value) {
  const std::lock_guard lock(state_->mutex);
  LiveMachine& machine = *state_->machine;
  machine.stage({name, value});
  LiveMachine::Revision next = machine.prepare();
  if (!next.errors.empty() || next.plan->output_channels() != output_channels()) {
    machine.adopt({});
    if (!next.errors.empty()) throw GraphError(next.errors);
    throw Error(quote(name) + " would change the number of output channels; make a new Machine");
  }
  machine.adopt(std::move(next));
  for (const auto& [handed, example] : state_->handed_out) {
    if (state_->worker || !machine.change(handed, example)->needs_new_plan) continue;
    state_->worker.emplace(std::chrono::milliseconds(10), [&state = *state_] {
      const std::lock_guard serving(state.mutex);
      state.machine->service();
    });
  }
}

void Machine::process(const float* const* in, float* const* out, std::size_t frames) noexcept {
  state_->machine->process(in, out, frames);
}
void Machine::reset() noexcept { state_->machine->reset(); }

void Machine::reseed(std::uint64_t seed, std::uint64_t track) noexcept {
  state_->machine->reseed(seed, track);
  reset();
}

}  // namespace tapegraph
