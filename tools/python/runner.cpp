#include "tools/python/runner.hpp"

#include <fmt/format.h>

namespace tapegraph::tools::python {

Runner::Runner(const Patch& patch) {
  const Snapshot files(patch);
  adopt(files.patch, compile_or_throw(files.patch, {}));
}

void Runner::adopt(Patch patch, Compiled compiled) {
  note(compiled.diagnostics);
  patch_ = std::move(patch);
  patch_.seed = compiled.plan->seed();
  patch_.track = compiled.plan->track();
  target_.channels = compiled.plan->input_channels();
  ++version_;
  idle_.clear();
  idle_.push_back(std::move(compiled.plan));
}

void Runner::note(const std::vector<Diagnostic>& diagnostics) {
  const platform::ForkSafeLock lock(mutex_);
  for (const Diagnostic& each : diagnostics) {
    if (any_warning({each}) && known_warnings_.insert(each.full_message()).second)
      new_warnings_.push_back(each.full_message());
  }
}

std::vector<std::string> Runner::take_warnings() {
  const platform::ForkSafeLock lock(mutex_);
  return std::exchange(new_warnings_, {});
}

std::vector<Meter> Runner::meters() const {
  const platform::ForkSafeLock lock(mutex_);
  return stream_ ? stream_->newest().meters() : last_meters_;
}

Patch Runner::patch() const {
  const platform::ForkSafeLock lock(mutex_);
  return patch_;
}

std::shared_ptr<Plan> Runner::borrow(std::optional<double> rate,
                                     std::optional<std::size_t> channels) {
  constexpr std::size_t most_idle = 64;
  platform::ForkSafeLock lock(mutex_);
  const Target target{rate.value_or(target_.rate), channels.value_or(target_.channels)};
  const std::uint64_t version = version_;
  Compiled compiled;
  const auto found = std::ranges::find_if(idle_, [&](const auto& each) {
    return each->rate() == target.rate && each->input_channels() == target.channels;
  });
  if (found != idle_.end()) {
    compiled.plan = std::move(*found);
    idle_.erase(found);
  } else {
    const Patch patch = patch_;
    lock.unlock();
    compiled = compile_or_throw(patch, target);
    lock.lock();
    note(compiled.diagnostics);
  }
  target_ = target;
  return {compiled.plan.release(), [this, version](Plan* used) {
            std::unique_ptr<Plan> back(used);
            const platform::ForkSafeLock again(mutex_);
            if (version == version_ && idle_.size() < most_idle) idle_.push_back(std::move(back));
          }};
}

Audio Runner::run(const Audio& input, const Randomness& randomness, const std::string& tap,
                  std::vector<std::string>& warnings) {
  end_stream();
  std::shared_ptr<Plan> plan = borrow(input.rate, input.channels.size());
  Patch own = patch();
  const bool reseeds = randomness.seed.value_or(own.seed) != own.seed;
  own.seed = randomness.seed.value_or(own.seed);
  const auto is_foreign = [](const Outline::Node& node) { return !node.type->origin.empty(); };
  if (reseeds && std::ranges::any_of(plan->outline().nodes, is_foreign))  // it takes its seed once
    plan = compile_or_throw(own, {input.rate, input.channels.size()}).plan;
  plan->reseed(own.seed, randomness.track.value_or(own.track));
  plan->reset();
  Audio output;
  Audio tapped;
  RenderJob job{.input = input, .output = output};
  if (!tap.empty()) job.taps = {{tap, tapped}};
  const RenderResult result = render(*plan, job);
  const platform::ForkSafeLock lock(mutex_);
  last_meters_ = result.meters;
  warnings = take_warnings();
  for (const Diagnostic& each : result.diagnostics) warnings.push_back(each.full_message());
  return std::move(tap.empty() ? output : tapped);
}

/// The lock is given up between pieces, so that Ctrl-C and a fork need not wait for a long block.
Audio Runner::stream(const Audio& input, const Randomness& randomness,
                     std::vector<std::string>& warnings) {
  Audio output{input.rate, {}};
  std::size_t at = 0;
  do {
    Cancellation::check();
    const platform::ForkSafeLock lock(mutex_);
    join_stream(input, randomness);
    while (output.channels.size() < stream_->output_channels())
      output.channels.emplace_back(input.frames());
    const std::size_t frames = std::min(Stream::chunk, input.frames() - at);
    stream_->process(later_by(Input(input.inputs()), at).data(),
                     later_by(Output(output.outputs()), at).data(), frames);
    stream_->service();
    for (const Incident& incident : stream_->newest().incidents()) {
      if (stream_incidents_.insert(incident.where).second) warnings.push_back(describe(incident));
    }
    at += frames;
  } while (at < input.frames());
  std::ranges::move(take_warnings(), std::back_inserter(warnings));
  return output;
}

void Runner::join_stream(const Audio& input, const Randomness& randomness) {
  if (!stream_) {
    Patch own = patch_;
    own.seed = randomness.seed.value_or(own.seed);
    own.track = randomness.track.value_or(own.track);
    note(stream_.emplace(own, Target{input.rate, input.channels.size()}).warnings());
    target_ = stream_->target();
  }
  const auto form = [&](std::size_t channels, double rate, const Randomness& given) {
    return fmt::format("{} channels at {:g} Hz, seed {}, track {}", channels, rate,
                       given.seed.value_or(stream_->newest().seed()),
                       given.track.value_or(stream_->newest().track()));
  };
  const std::string has = form(stream_->target().channels, stream_->target().rate, {});
  if (const std::string block = form(input.channels.size(), input.rate, randomness); block != has)
    throw Error("the stream has " + has + ", and this block has " + block +
                "; call reset() to begin another");
}

void Runner::end_stream() {
  const platform::ForkSafeLock lock(mutex_);
  stream_.reset();
  stream_incidents_.clear();
}

void Runner::set(const Settings& settings) {
  const platform::ForkSafeLock lock(mutex_);
  const Patch next = patch_.with(settings);
  Compiled compiled = compile(next, {target_.rate, target_.channels});
  // A list may be for other channels than the last call had, unless a stream is under way.
  if (!compiled.plan && stream_) throw GraphError(compiled.diagnostics);
  adopt(next, compiled.plan ? std::move(compiled) : compile_or_throw(next, {target_.rate}));
  if (!stream_) return;
  for (const Setting& setting : settings)
    stream_->change(setting.name, setting.value) ? stream_->set(setting) : stream_->stage(setting);
  note(stream_->service());
}

}  // namespace tapegraph::tools::python
