#include "hosts/offline/render.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>

#include "engine/errors.hpp"
#include "engine/text/words.hpp"
#include "hosts/files/pending_file.hpp"
#include "hosts/offline/leveller.hpp"
#include "hosts/offline/loop.hpp"
#include "hosts/offline/ring_out.hpp"
#include "hosts/rate_converter.hpp"

namespace tapegraph {
namespace {

/// The output may replace the input, since it is renamed last. A tap that did would lose audio.
void check_paths(const RenderJob& job) {
  std::set<std::string> taken{identity_of(job.input), identity_of(job.output)};
  for (const SideFile& side : job.side_inputs) {
    if (identity_of(side.path) == identity_of(job.output) &&
        identity_of(side.path) != identity_of(job.input))
      throw UsageError(fmt::format("the output would replace the input {}", quote(side.name)));
    taken.insert(identity_of(side.path));
  }
  for (const TapRequest& tap : job.taps) {
    if (tap.path == "-") throw UsageError("--tap: only the output can go to standard output");
    if (taken.insert(identity_of(tap.path)).second) continue;
    throw UsageError(
        fmt::format("--tap: {} is already the input, the output or another tap", quote(tap.path)));
  }
}

void warn(RenderResult& result, std::string message) {
  result.diagnostics.push_back(warning(std::move(message)));
}

/// From the inputs through the plan, to the leveller at the output's rate. Returns false if
/// echoes outlasted the wait for them.
bool stream_through(const RenderJob& job, Plan& plan, Pieces& pieces, SideInputs& sides,
                    Leveller& leveller, Taps& taps, IncidentLog& log) {
  const double output_rate = job.rate.value_or(plan.rate());
  Stream stream{{}, [&](Input in, std::size_t frames) { leveller.write(in, frames); }, job.block};
  stream.read = [&](Output out, std::size_t frames) {
    const std::size_t got = pieces.read(out, frames);
    leveller.measure_input(as_input(out), got);
    return got;
  };
  stream.threads = job.threads;
  stream.read_sides = [&](Output out, std::size_t frames) { sides.read(out, frames); };
  if (job.loop) return run_loop(plan, stream, output_rate);

  RateConverter converter(plan.rate(), output_rate, plan.output_channels(), stream.write);
  const Sink convert = [&](Input in, std::size_t frames) { converter.write(in, frames); };
  std::optional<RingOut> ring_out;
  if (job.automatic_tail) ring_out.emplace(plan);
  const std::optional<std::uint64_t> length = pieces.input_format().frames;
  std::uint64_t written = 0;
  stream.tail = static_cast<std::uint64_t>(
      std::llround((ring_out ? RingOut::longest : job.tail) * plan.rate()));
  stream.probe = job.taps.empty() ? nullptr : &taps;
  stream.overrun = taps.overrun();
  stream.log = &log;
  if (ring_out) stream.is_over = [&] { return ring_out->is_over(); };
  stream.write = [&](Input in, std::size_t frames) {
    const std::size_t body =
        ring_out ? std::min<std::uint64_t>(
                       frames, pieces.frames_read() - std::min(written, pieces.frames_read()))
                 : frames;
    convert(in, body);
    if (body < frames) ring_out->pass(later_by(in, body), frames - body, convert);
    taps.flush(pieces.frames_read() + stream.tail);
    written += frames;
    if (!job.progress) return;
    job.progress(static_cast<double>(written) / plan.rate(),
                 length ? std::optional(static_cast<double>(*length) / plan.rate() + job.tail)
                        : std::nullopt);
  };
  run_stream(plan, stream);
  converter.finish();
  return !ring_out || ring_out->is_over();
}

}  // namespace

std::string describe(const Incident& incident) {
  return fmt::format("{}: {} ({} {}{})", quote(incident.where), incident.what, incident.count,
                     incident.count == 1 ? "time" : "times",
                     incident.first ? fmt::format(", from about {:.1f} s", *incident.first) : "");
}

RenderResult render(const RenderJob& job, const Registry& registry) {
  if (const std::string conflict = job.conflict(); !conflict.empty()) throw UsageError(conflict);
  check_paths(job);
  Pieces pieces(job);
  Request request = job.request;
  request.rate = pieces.input_format().rate;
  request.channels = pieces.input_format().channels;
  SideInputs sides(job.side_inputs, request);
  Compiled compiled = compile(request, registry);

  RenderResult result;
  result.diagnostics = std::move(compiled.diagnostics);
  if (!compiled.plan || (job.strict && any_warning(result.diagnostics))) {
    result.status = compiled.plan ? RenderResult::Status::warned : RenderResult::Status::bad_graph;
    return result;
  }
  Plan& plan = *compiled.plan;

  pieces.open_outputs(plan);
  std::optional<std::uint64_t> frames = pieces.input_format().frames;
  if (frames) *frames += static_cast<std::uint64_t>(std::llround(job.tail * plan.rate()));
  Taps taps(plan, job.taps, frames);
  Leveller leveller(job, plan, pieces);
  IncidentLog log;
  if (!stream_through(job, plan, pieces, sides, leveller, taps, log))
    warn(result, fmt::format("the echoes had not died after {:g} s, so {}", RingOut::longest,
                             job.loop ? "the loop's level may jump at its seam; use less feedback"
                                      : "the tail ends there; give --tail a time"));
  for (std::string& text : leveller.finish()) warn(result, std::move(text));

  std::vector<AudioWriter*> writers = taps.writers();
  const std::size_t tap_count = writers.size();
  for (AudioWriter& writer : pieces.writers()) {
    writers.push_back(&writer);
    result.peak = std::max<double>(result.peak, writer.peak());
    result.clipped += writer.clipped();
  }
  result.format = writers[tap_count]->format();
  result.format.frames = writers[tap_count]->frames();
  result.seed = plan.seed();
  result.track = plan.track();
  result.latency = plan.latency();
  result.incidents = log.incidents(plan);

  std::vector<std::string> file_warnings = pieces.warnings();
  for (std::string& text : sides.warnings()) file_warnings.push_back(std::move(text));
  for (const std::string& text : file_warnings) warn(result, text);
  for (const Incident& incident : result.incidents) warn(result, describe(incident));
  for (std::size_t w = 0; w < writers.size(); ++w) {
    AudioWriter* each = writers[w];
    each->finish();
    if (each->clipped() == 0) continue;
    warn(result,
         fmt::format("{} samples of {} were clipped, from {:.1f} s; the peak was {:+.2f} dBFS. {}",
                     each->clipped(), quote(each->path()),
                     static_cast<double>(each->first_clipped()) / each->format().rate,
                     to_db(each->peak()),
                     w >= tap_count ? "Use --normalize, or --format float"
                                    : "Tap to a .wav file, which holds floats"));
  }
  if (job.strict && any_warning(result.diagnostics)) {
    result.status =
        file_warnings.empty() ? RenderResult::Status::warned : RenderResult::Status::bad_file;
    return result;
  }
  for (AudioWriter* each : writers) each->commit();
  return result;
}

}  // namespace tapegraph
