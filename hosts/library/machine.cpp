// The installed library: the engine and the built-in nodes, behind tapegraph.hpp.
#include "engine/compile.hpp"
#include "engine/modules/loader.hpp"
#include "engine/text/words.hpp"
#include "nodes/builtin.hpp"
#include "tapegraph/tapegraph.hpp"

namespace tapegraph {
namespace {

/// Found as the library is loaded, since its path may be relative to the working folder.
const Installation installation = Installation::around(library_holding(&installation));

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
  std::unique_ptr<Plan> plan;
  std::vector<std::string> warnings;
};

Machine::Machine(const std::string& graph, const Options& options)
    : state_(std::make_unique<State>()) {
  Registry registry;
  try {
    registry = builtin_nodes();
  } catch (const std::invalid_argument& failure) {
    throw Error(failure.what());
  }
  if (const std::string problem =
          load_modules(registry, options.state_->module_folders, installation);
      !problem.empty())
    throw Error(problem);
  Request request = options.state_->request;
  request.graph = graph;
  request.folders = installation.graph_folders;
  Compiled compiled = compile(request, registry);
  std::string all;
  for (const Diagnostic& diagnostic : compiled.diagnostics)
    all += state_->warnings.emplace_back(diagnostic.text());
  if (!compiled.plan) throw Error(all);
  state_->plan = std::move(compiled.plan);
}

Machine::Machine(Machine&&) noexcept = default;
Machine& Machine::operator=(Machine&&) noexcept = default;
Machine::~Machine() = default;

std::size_t Machine::latency() const noexcept { return state_->plan->latency(); }
std::size_t Machine::output_channels() const noexcept { return state_->plan->output_channels(); }
std::vector<std::string> Machine::warnings() const { return state_->warnings; }

Machine::Setting Machine::setting(const std::string& name, const std::string& value) const {
  const Result<Change> change = state_->plan->change(name, value);
  if (!change) throw Error(change.reason());
  if (change->needs_new_plan)
    throw Error(quote(name) + " shapes the plan; give it to Options::set, and make a new Machine");
  return {change->control, change->value};
}

void Machine::apply(Setting setting) noexcept {
  state_->plan->apply({setting.index, setting.value});
}
void Machine::process(const float* const* in, float* const* out, std::size_t frames) noexcept {
  state_->plan->process(in, out, frames);
}
void Machine::reset() noexcept { state_->plan->reset(); }

}  // namespace tapegraph
