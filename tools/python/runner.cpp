#include "tools/python/runner.hpp"

#include <fmt/format.h>

#include "engine/text/words.hpp"
#include "hosts/offline/render.hpp"

namespace tapegraph::tools::python {

Runner::Runner(Request request, const std::vector<std::string>& module_folders,
               const Installation& installation)
    : registry_(library::registry_with(module_folders, installation)),
      request_(std::move(request)) {
  request_.folders = installation.graph_folders;
  request_.channels = Request::as_stated;
  const Plan& plan = *idle_.emplace_back(compile_noting(request_));
  request_.channels = plan.input_channels();
  request_.seed = plan.seed();
  request_.track = plan.track();
}

std::unique_ptr<Plan> Runner::compile_noting(const Request& request) {
  Compiled compiled = library::compile_or_throw(request, registry_);
  const std::lock_guard lock(mutex_);
  for (const Diagnostic& each : compiled.diagnostics) {
    if (each.severity == Diagnostic::Severity::warning) warn_once(each.message);
  }
  for (const std::string& file : compiled.files) {
    std::error_code ignored;
    const auto time = std::filesystem::last_write_time(file, ignored);
    if (file_times_.try_emplace(file, time).first->second != time)
      warn_once(
          quote(file) +
          " has changed, so this machine may mix its old and its new version; make a new Machine");
  }
  return std::move(compiled.plan);
}

void Runner::warn_once(const std::string& message) {
  if (known_warnings_.insert(message).second) new_warnings_.push_back(message);
}

std::vector<std::string> Runner::take_warnings() {
  const std::lock_guard lock(mutex_);
  return std::exchange(new_warnings_, {});
}

Request Runner::request() const {
  const std::lock_guard lock(mutex_);
  return request_;
}

std::shared_ptr<Plan> Runner::borrow(double rate, std::size_t channels) {
  constexpr std::size_t most_idle = 64;
  std::unique_lock lock(mutex_);
  Request request = request_;
  request.rate = rate;
  request.channels = channels;
  const std::uint64_t version = version_;
  std::unique_ptr<Plan> plan;
  const auto found = std::ranges::find_if(idle_, [&](const auto& each) {
    return each->rate() == rate && each->input_channels() == channels;
  });
  if (found != idle_.end()) {
    plan = std::move(*found);
    idle_.erase(found);
  } else {
    lock.unlock();
    plan = compile_noting(request);
    lock.lock();
  }
  request_.rate = rate;
  request_.channels = channels;
  return {plan.release(), [this, version](Plan* used) {
            std::unique_ptr<Plan> back(used);
            const std::lock_guard again(mutex_);
            if (version == version_ && idle_.size() < most_idle) idle_.push_back(std::move(back));
          }};
}

Rendering Runner::run(const Audio& input, const Randomness& randomness, const std::string& tap) {
  end_stream();
  std::shared_ptr<Plan> plan = borrow(input.rate, input.channels.size());
  Request own = request();
  const std::uint64_t seed = randomness.seed.value_or(own.seed);
  const auto is_foreign = [](const Outline::Node& node) { return !node.type->origin.empty(); };
  if (seed != own.seed && std::ranges::any_of(plan->outline().nodes,
                                              is_foreign)) {  // a module takes its seed only once
    own.rate = input.rate;
    own.channels = input.channels.size();
    own.seed = seed;
    plan = compile_noting(own);
  }
  const auto& outlets = plan->outline().outlets;
  if (!tap.empty() && !outlets.contains(tap)) {
    std::vector<std::string_view> known;
    known.reserve(outlets.size());
    for (const auto& outlet : outlets) known.emplace_back(outlet.first);
    throw Error("the graph has no node " + quote(tap) + suggest(tap, known));
  }
  plan->reseed(seed, randomness.track.value_or(own.track));
  plan->reset();
  IncidentLog log;
  Rendering take{tap.empty() ? tapegraph::run(*plan, input, Stream::chunk, nullptr, &log)
                             : tapegraph::tap(*plan, input, tap),
                 take_warnings()};
  for (const Incident& incident : log.incidents(*plan)) take.warnings.push_back(describe(incident));
  return take;
}

Rendering Runner::stream(const Audio& input, const Randomness& randomness) {
  const std::lock_guard lock(mutex_);
  Request wanted = request_;
  wanted.rate = input.rate;
  wanted.channels = input.channels.size();
  wanted.seed = randomness.seed.value_or(stream_ ? stream_request_.seed : request_.seed);
  wanted.track = randomness.track.value_or(stream_ ? stream_request_.track : request_.track);
  wanted.live = true;
  const auto form = [](const Request& each) {
    return fmt::format("{} channels at {:g} Hz, seed {}, track {}", each.channels, each.rate,
                       each.seed, each.track);
  };
  if (!stream_) {
    stream_.emplace(compile_noting(wanted));
    stream_request_ = wanted;
    request_.rate = wanted.rate;
    request_.channels = wanted.channels;
  } else if (form(wanted) != form(stream_request_)) {
    throw Error(
        fmt::format("the stream has {}, and this block has {}; call reset() to begin another",
                    form(stream_request_), form(wanted)));
  }
  Rendering take{Audio::of(Samples(input.frames()), input.rate, stream_->output_channels()),
                 take_warnings()};
  stream_->process(input.inputs().data(), take.audio.outputs().data(), input.frames());
  stream_->settled();
  for (const Incident& incident : stream_->newest().incidents()) {
    if (stream_incidents_.insert(incident.where).second)
      take.warnings.push_back(describe(incident));
  }
  return take;
}

void Runner::end_stream() {
  const std::lock_guard lock(mutex_);
  stream_.reset();
  stream_incidents_.clear();
}

void Runner::set(const std::vector<std::pair<std::string, std::string>>& settings) {
  const std::lock_guard lock(mutex_);
  Request next = request_;
  for (const auto& [name, value] : settings) next.set(name, value);
  std::unique_ptr<Plan> plan = compile_noting(next);
  for (const auto& [name, value] : settings) {
    if (!stream_) break;
    stream_request_.set(name, value);
    if (const Result<Change> change = stream_->change(name, value);
        change && !change->needs_new_plan) {
      stream_->apply(*change);
    } else {
      stream_->replace(compile_noting(stream_request_), {name});
    }
  }
  request_ = std::move(next);
  request_.seed = plan->seed();
  request_.track = plan->track();
  ++version_;
  idle_.clear();
  idle_.push_back(std::move(plan));
}

}  // namespace tapegraph::tools::python
